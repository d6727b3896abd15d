// Finds the comparisons that would only set the flags as they already are.

import type { Instruction } from "../../machine/code.js";
import type { Operand, Operation } from "../operations.js";

type Instructions = readonly Instruction<Operation>[];

/** These leave the zero flag as a test of their result would. */
const SETS_ZERO_FLAG = /^(add|sub|and|or|xor|neg|andn|blsr)$/;
const KEEPS_FLAGS = /^(cmov|set|movzx$|lea$)/;

const formOf = ({ payload }: Instruction<Operation>) => (payload.kind === "encoded" ? payload.choice.form : undefined);

/** A test for zero of what the instruction just before computed. */
function testsLastResult(instructions: Instructions, position: number): boolean {
  const [previous, test] = [instructions[position - 1], instructions[position]];
  const reader = instructions[position + 1].payload;
  const source = formOf(previous);
  return (
    (reader.kind === "branch" || reader.kind === "guard") &&
    (reader.code === "e" || reader.code === "ne") &&
    source !== undefined &&
    SETS_ZERO_FLAG.test(source.mnemonic) &&
    source.size === formOf(test)?.size &&
    test.uses.length === 2 &&
    test.uses.every(({ value }) => value === previous.definitions[0]?.value)
  );
}

const sameOperand = (one: Operand, other: Operand): boolean =>
  typeof one === "bigint" || typeof other === "bigint"
    ? one === other
    : "value" in one && "value" in other && one.value === other.value;

/** The same comparison again, as when one condition makes several selections. */
function repeatsComparison(instructions: Instructions, position: number): boolean {
  const { payload } = instructions[position];
  for (let earlier = position - 1; earlier >= 0 && payload.kind === "encoded"; earlier--) {
    const { payload: other, before, after } = instructions[earlier];
    if (other.kind !== "encoded" || after.length > 0) return false;
    if (other.choice.form === payload.choice.form)
      return other.operands.every((operand, slot) => sameOperand(operand, payload.operands[slot]));
    // A constant may be made by `xor`.
    if (!KEEPS_FLAGS.test(other.choice.form.mnemonic) || before.some(({ source }) => source.constant)) return false;
  }
  return false;
}

export function reusesFlags(instructions: Instructions, position: number): boolean {
  const mnemonic = formOf(instructions[position])?.mnemonic;
  if ((mnemonic !== "test" && mnemonic !== "cmp") || position === 0 || instructions[position].before.length > 0)
    return false;
  return (mnemonic === "test" && testsLastResult(instructions, position)) || repeatsComparison(instructions, position);
}
