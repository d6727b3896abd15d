import type { Backend } from "../backend.js";
import type { TargetQueries } from "../target-queries.js";
import { Assembler } from "./emit/assembler.js";
import { X64Emitter } from "./emit/emitter.js";
import { Frame } from "./emit/frame.js";
import { FormFinder } from "./form-finder.js";
import { carryMasks } from "./lower/carry-masks.js";
import { loopLowering } from "./lower/loops.js";
import { Nodes } from "./lower/nodes.js";
import { lowerPlatform } from "./lower/platform/index.js";
import { X64Scalars } from "./lower/scalars.js";
import { X64Vectors } from "./lower/vectors.js";
import { X64Selector } from "./select/selector.js";
import { compileThunk } from "./thunk.js";

const formsFor = (target: TargetQueries): FormFinder => new FormFinder((set) => target.opportunistically(set));

export const X64: Backend = {
  lowering(builder, target) {
    const nodes = new Nodes(builder, target, formsFor(target));
    const vectors = new X64Vectors(nodes);
    return {
      scalars: new X64Scalars(nodes),
      vectors,
      loops: () => loopLowering(nodes),
      platform: (overload, args, arrays) => lowerPlatform(nodes, vectors, arrays, overload, args),
    };
  },

  carryMasks: (flow, target) =>
    target.opportunistically("avx512")
      ? carryMasks(flow, (builder) => new Nodes(builder, target, formsFor(target)))
      : undefined,

  select(flow, target) {
    const forms = formsFor(target);
    const selector = new X64Selector(flow, forms);
    selector.run();
    const { code } = selector;
    const emit = () => {
      // What a body requires comes from the rows of the instructions in it, so no use of a set can go unrecorded.
      const assembler = new Assembler(forms, (form, at) => {
        for (const set of form.needs) target.uses(set, at, form.mnemonic);
      });
      return new X64Emitter(code, new Frame(code, selector.frameNeeds), assembler).run();
    };
    return { code, emit };
  },

  thunk: compileThunk,
};
