import { lowerWith } from "../lower/index.js";
import { assignRegisters } from "../machine/allocate.js";
import { moveCode } from "../passes/code-motion.js";
import type { Backend } from "../target/backend.js";
import { shapeAddresses } from "./addresses.js";
import { arm64Costs } from "./costs.js";
import { Assembler, type Observer } from "./emit/assembler.js";
import { Arm64Emitter } from "./emit/emitter.js";
import { Arm64Scalars, lowerPlatform } from "./lower/nodes.js";
import { NeonVectors } from "./lower/vectors.js";
import { Arm64Selector } from "./select/selector.js";
import { SveAssembler, SveEmitter } from "./sve/emitter.js";
import { SveNodes } from "./sve/nodes.js";
import { SveIntrinsic } from "./sve/platform.js";
import { SveSelector } from "./sve/selector.js";
import { SveVectors } from "./sve/vectors.js";
import { compileThunk } from "./thunk.js";

const lower = lowerWith((builder, target) => {
  const nodes = new SveNodes(builder, target);
  const vectors = target.opportunistically("sve") ? new SveVectors(nodes) : new NeonVectors(nodes);
  return {
    scalars: new Arm64Scalars(nodes),
    vectors,
    intrinsic: (call) =>
      call.overload.predicates
        ? new SveIntrinsic(nodes, vectors, call.overload, call.args).lower(call.arrays)
        : lowerPlatform(nodes, call),
  };
});

export const ARM64: Backend = {
  costs: arm64Costs,
  passes: [lower, { name: "shape-addresses", run: shapeAddresses }, { name: "move-code", run: moveCode }],

  generate(flow, generation) {
    const { target, step } = generation;
    const hasSve = target.opportunistically("sve");
    const selector = step("select", () => (hasSve ? new SveSelector(flow, target) : new Arm64Selector(flow)).run());
    const { code } = selector;
    assignRegisters(code, generation);
    return step("emit", () => {
      const { frameNeeds } = selector;
      const observe: Observer = (form, at) => target.uses(form.needs, at, form.mnemonic);

      if (!hasSve) return new Arm64Emitter(code, frameNeeds, new Assembler(observe)).run();
      return new SveEmitter(code, frameNeeds, new SveAssembler(observe, target.opportunisticVectorBits / 8)).run();
    });
  },

  thunk: compileThunk,
};
