// Faults to plant in the compiler, to show that the fuzzer can fail. Each replaces some text as the builder is bundled.

import type { Architecture, InstructionSet } from "../../isa/index.js";

export interface Fault {
  readonly name: string;
  readonly file: string;
  /** Text that the file holds exactly once. */
  readonly right: string;
  readonly wrong: string;
  /** Default: x64. */
  readonly arch?: Architecture;
  /** A set without which the faulty code never runs. */
  readonly needs?: InstructionSet;
  /** The topic of the only programs that are likely to show it. */
  readonly focus?: string;
}

export const FAULTS: readonly Fault[] = [
  {
    name: "wrong-mask-size",
    file: "codegen/x64/lower/masks.ts",
    needs: "avx512",
    right: "laneMaskBitsOf(vector) === laneBits ? maskBehind(vector) : undefined",
    wrong: "maskBehind(vector)",
  },
  {
    name: "narrow-mask-instruction",
    file: "codegen/x64/lower/masks.ts",
    needs: "avx512",
    right: "sizeLetter(Math.max(8, widthOf(type) / laneBits))",
    wrong: "sizeLetter(8)",
  },
  {
    name: "dropped-bounds-check",
    file: "codegen/passes/prove.ts",
    right: "isNatural && prover.atMost(index, gap, length, block)",
    wrong: "isNatural && prover.atMost(index, gap - 1n, length, block)",
  },
  {
    name: "short-vector-check",
    file: "codegen/ssa/arrays.ts",
    right: "length, count - 1)",
    wrong: "length, Math.max(count - 2, 0))",
  },
  {
    name: "dropped-requires",
    file: "codegen/x64/index.ts",
    right: "for (const set of form.needs) target.uses",
    wrong: 'for (const set of form.needs) if (set !== "bmi2") target.uses',
  },
  {
    name: "dropped-vector-bits",
    file: "codegen/target/queries.ts",
    right: 'this.record({ record: "vectorBits", set: null, at, cause });',
    wrong: "",
  },
  {
    name: "arguments-never-overlap",
    file: "codegen/ssa/memory.ts",
    right: '=== 0 ? "argument" : undefined',
    wrong: "=== 0 ? base : undefined",
  },
  {
    name: "wrong-sign-forwarded",
    file: "codegen/ssa/memory.ts",
    right: "builder.extend(type, value, bytes * 8, signed)",
    wrong: "builder.extend(type, value, bytes * 8, false)",
  },
  {
    name: "dropped-arm64-requires",
    file: "codegen/arm64/index.ts",
    right: "target.uses(form.needs, at, form.mnemonic)",
    wrong: "{}",
    arch: "arm64",
  },
  {
    name: "unsigned-arm64-loads",
    file: "codegen/arm64/select/memory.ts",
    right: "const extendsSign = signed &&",
    wrong: "const extendsSign = false &&",
    arch: "arm64",
  },
  {
    name: "alias-check-too-short",
    file: "codegen/vectorise/requirements.ts",
    focus: "elementwise",
    right: "lanes * abreast * bytes + spread - 1",
    wrong: "(lanes - 1) * abreast * bytes + spread - 1",
  },
  {
    name: "alias-check-ignores-pairs",
    file: "codegen/vectorise/requirements.ts",
    focus: "elementwise",
    right: "lanes * abreast * bytes + spread - 1",
    wrong: "lanes * bytes + spread - 1",
    arch: "arm64",
  },
  {
    name: "store-then-load-unchecked",
    file: "codegen/analysis/dependence.ts",
    focus: "elementwise",
    right: '(one.op === "load" && other.op === "load")',
    wrong: 'other.op === "load"',
  },
  {
    name: "lanes-too-narrow-to-shift",
    file: "codegen/vectorise/widening.ts",
    focus: "elementwise",
    right: "if (demanded + amount <= bits)",
    wrong: "if (demanded <= bits)",
  },
  {
    name: "any-clamp-saturates",
    file: "codegen/vectorise/widening.ts",
    focus: "elementwise",
    right: "this.rangeOf(sum).every(agrees)",
    wrong: "this.rangeOf(sum).some(agrees)",
  },
  {
    name: "wrong-sign-widened",
    file: "codegen/vectorise/body.ts",
    focus: "elementwise",
    right: "plan.widenings.bitsOf(value), signed)",
    wrong: "plan.widenings.bitsOf(value), true)",
  },
  {
    name: "tail-gathers-idle-lanes",
    file: "codegen/vectorise/body.ts",
    focus: "elementwise",
    right: "active ? builder.select(this.maskFor(type, active)",
    wrong: "false ? builder.select(this.maskFor(type, active)",
    arch: "arm64",
  },
  {
    name: "interleaved-totals-lost",
    file: "codegen/vectorise/index.ts",
    focus: "elementwise",
    right: "builder.apply(kind as Reducer, one[slot], other[slot])",
    wrong: "one[slot]",
  },
  {
    name: "wrong-path-selected",
    file: "codegen/vectorise/flatten.ts",
    focus: "elementwise",
    right: "this.selectExtreme(both(test, ifTrue.args[0])",
    wrong: "this.selectExtreme(either(test, ifTrue.args[0])",
  },
  {
    name: "unrolled-count-not-rounded",
    file: "codegen/loops/unroll.ts",
    right: '"and", args[0], -copies)',
    wrong: '"and", args[0], -2)',
  },
  {
    name: "stale-value-forwarded",
    file: "codegen/analysis/dependence.ts",
    focus: "elementwise",
    right: "if (!own || !other || own === other) return undefined;",
    wrong: "if (!own || !other || own === other) continue;",
  },
  {
    name: "narrow-element-promoted-whole",
    file: "codegen/passes/promote-scratch.ts",
    focus: "elementwise",
    right: "return bytes < 4 ?",
    wrong: "return bytes < 0 ?",
  },
  {
    name: "float-limit-rounded-down",
    file: "codegen/loops/specialise.ts",
    focus: "elementwise",
    right: '? "ceiling" : "floor"',
    wrong: '? "floor" : "floor"',
  },
  {
    name: "last-record-wins-a-tie",
    file: "codegen/vectorise/reductions.ts",
    focus: "elementwise",
    right: "step > 0n ? ([",
    wrong: "step < 0n ? ([",
  },
  {
    name: "early-load-overtakes-store",
    file: "codegen/vectorise/requirements.ts",
    focus: "elementwise",
    right: "later.some(({ isEarly }) => isEarly)",
    wrong: "false",
  },
  {
    name: "unlike-fields-rerolled",
    file: "codegen/vectorise/reroll.ts",
    focus: "elementwise",
    right: "return sameInfo(one, other) &&",
    wrong: "return",
  },
  {
    name: "exit-not-handed-over",
    file: "codegen/vectorise/index.ts",
    focus: "elementwise",
    right: "this.copies[plan.count.id] = done;",
    wrong: "",
  },
  {
    name: "partial-pieces-misplaced",
    file: "codegen/lower/accesses.ts",
    right: '"and", count, -2 * lanes)',
    wrong: '"and", count, -4 * lanes)',
  },
];
