import { lowerWith } from "../lower/index.js";
import { assignRegisters } from "../machine/allocate.js";
import { moveCode } from "../passes/code-motion.js";
import type { Backend } from "../target/backend.js";
import type { TargetQueries } from "../target/queries.js";
import { x64Costs } from "./costs.js";
import { Assembler } from "./emit/assembler.js";
import { X64Emitter } from "./emit/emitter.js";
import { FormFinder } from "./encoding/forms.js";
import { X64Scalars } from "./lower/floats.js";
import { Nodes } from "./lower/nodes.js";
import { lowerPlatform } from "./lower/platform.js";
import { Call } from "./lower/platform-call.js";
import { X64Vectors } from "./lower/vectors.js";
import { X64Selector } from "./select/selector.js";
import { compileThunk } from "./thunk.js";

const formsFor = (target: TargetQueries): FormFinder => new FormFinder((set) => target.opportunistically(set));

const lower = lowerWith((builder, target) => {
  const nodes = new Nodes(builder, formsFor(target));
  const vectors = new X64Vectors(nodes);
  return {
    scalars: new X64Scalars(nodes),
    vectors,
    intrinsic: (call) => lowerPlatform(new Call(nodes, vectors, call)),
  };
});

export const X64: Backend = {
  costs: x64Costs,
  passes: [lower, { name: "move-code", run: moveCode }],

  generate(flow, generation) {
    const { target, step } = generation;
    const forms = formsFor(target);
    const selector = step("select", () => new X64Selector(flow, forms).run());
    const { code } = selector;
    assignRegisters(code, generation);
    // What a body requires comes from the rows of the instructions in it, so no use of a set can go unrecorded.
    const assembler = new Assembler(forms, (form, at) => {
      for (const set of form.needs) target.uses(set, at, form.mnemonic);
    });
    return step("emit", () => new X64Emitter(code, selector.frameNeeds, assembler).run());
  },

  thunk: compileThunk,
};
