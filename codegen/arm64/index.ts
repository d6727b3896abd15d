import type { Backend } from "../backend.js";
import { shapeAddresses } from "./addresses.js";
import { Assembler, type Observer } from "./emit/assembler.js";
import { Arm64Emitter } from "./emit/emitter.js";
import { Frame } from "./emit/frame.js";
import { lowerPlatform } from "./lower/platform.js";
import { Arm64Scalars, packedTwin } from "./lower/scalars.js";
import { NeonVectors } from "./lower/vectors.js";
import { Arm64Selector } from "./select/selector.js";
import { SveAssembler } from "./sve/assembler.js";
import { SveEmitter } from "./sve/emitter.js";
import { SveNodes } from "./sve/nodes.js";
import { SveIntrinsic } from "./sve/platform.js";
import { SveSelector } from "./sve/selector.js";
import { SveVectors } from "./sve/vectors.js";
import { compileThunk } from "./thunk.js";

export const ARM64: Backend = {
  lowering(builder, target) {
    const nodes = new SveNodes(builder, target);
    const vectors = target.opportunistically("sve") ? new SveVectors(nodes) : new NeonVectors(nodes);
    return {
      scalars: new Arm64Scalars(nodes),
      vectors,
      loops: () => ({
        bits: 128,
        pairsAccesses: true,
        shuffles: true,
        packed: (node) => (node.op === "machine" ? packedTwin(nodes, node) : undefined),
      }),
      platform: (overload, args, arrays) =>
        overload.predicates
          ? new SveIntrinsic(nodes, vectors, overload, args).lower(arrays)
          : lowerPlatform(nodes, arrays, overload, args),
    };
  },

  shapeAddresses,

  select(flow, target) {
    const hasSve = target.opportunistically("sve");
    const selector = hasSve ? new SveSelector(flow, target) : new Arm64Selector(flow);
    selector.run();
    const { code } = selector;
    const emit = () => {
      const observe: Observer = (form, at) => target.uses(form.needs, at, form.mnemonic);
      const frame = new Frame(code, selector.frameNeeds);
      if (!hasSve) return new Arm64Emitter(code, frame, new Assembler(observe)).run();
      return new SveEmitter(code, frame, new SveAssembler(observe, target.opportunisticVectorBits / 8)).run();
    };
    return { code, emit };
  },

  thunk: compileThunk,
};
