import type { Literal } from "../../il/module.js";

/** `below` and `above` compare integers as unsigned. With a NaN operand, only the float conditions with `Not` hold. */
export type Condition = IntegerCondition | FloatCondition;

export type IntegerCondition =
  | "equal"
  | "notEqual"
  | "less"
  | "lessOrEqual"
  | "greater"
  | "greaterOrEqual"
  | "below"
  | "belowOrEqual"
  | "above"
  | "aboveOrEqual";

export type FloatCondition =
  "floatEqual" | "floatNotEqual" | "floatLess" | "floatNotLess" | "floatLessOrEqual" | "floatNotLessOrEqual";

export const isFloatCondition = (condition: Condition): condition is FloatCondition => condition[0] === "f";

/** `less`, `greater` or one of their `OrEqual` forms. */
export const isSignedOrder = (condition: Condition): boolean => condition[0] === "l" || condition[0] === "g";

/** `below`, `above` or one of their `OrEqual` forms. */
export const isUnsignedOrder = (condition: Condition): boolean => condition[0] === "b" || condition[0] === "a";

/** One that fails for a NaN. */
export const isFloatOrder = (condition: Condition): boolean =>
  condition === "floatLess" || condition === "floatLessOrEqual";

export const isOrder = (condition: Condition): boolean =>
  isSignedOrder(condition) || isUnsignedOrder(condition) || isFloatOrder(condition);

export const isStrictOrder = (condition: Condition): boolean => isOrder(condition) && !condition.endsWith("Equal");

/** An order, of any kind, that puts its left operand first. */
export const isAscending = (condition: Condition): boolean =>
  condition[0] === "l" || condition[0] === "b" || isFloatOrder(condition);

export const NEGATED: Readonly<Record<Condition, Condition>> = {
  equal: "notEqual",
  notEqual: "equal",
  less: "greaterOrEqual",
  lessOrEqual: "greater",
  greater: "lessOrEqual",
  greaterOrEqual: "less",
  below: "aboveOrEqual",
  belowOrEqual: "above",
  above: "belowOrEqual",
  aboveOrEqual: "below",
  floatEqual: "floatNotEqual",
  floatNotEqual: "floatEqual",
  floatLess: "floatNotLess",
  floatNotLess: "floatLess",
  floatLessOrEqual: "floatNotLessOrEqual",
  floatNotLessOrEqual: "floatLessOrEqual",
};

/** The condition that says the same of the operands in the other order. */
export const SWAPPED: Readonly<Record<IntegerCondition, IntegerCondition>> = {
  equal: "equal",
  notEqual: "notEqual",
  less: "greater",
  lessOrEqual: "greaterOrEqual",
  greater: "less",
  greaterOrEqual: "lessOrEqual",
  below: "above",
  belowOrEqual: "aboveOrEqual",
  above: "below",
  aboveOrEqual: "belowOrEqual",
};

/** Evaluates a condition on two integers held as signed values. */
export function holds(condition: IntegerCondition, left: bigint, right: bigint): boolean {
  switch (condition) {
    case "equal":
      return left === right;
    case "less":
      return left < right;
    case "below":
      return BigInt.asUintN(64, left) < BigInt.asUintN(64, right);
    case "greater":
    case "above":
      return holds(SWAPPED[condition], right, left);
    default:
      return !holds(NEGATED[condition] as IntegerCondition, left, right);
  }
}

export function holdsOfFloats(condition: FloatCondition, left: Literal, right: Literal): boolean {
  if (condition === "floatEqual") return left === right;
  if (condition === "floatLess") return left < right;
  if (condition === "floatLessOrEqual") return left <= right;
  return !holdsOfFloats(NEGATED[condition] as FloatCondition, left, right);
}
