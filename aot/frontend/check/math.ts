// `Math`. What is exact, and `sqrt`, keeps its operand's type; the rest is done in f64.

import type { ScalarOperation } from "../../../il/scalar-operations.js";
import { isSigned } from "../../../intrinsics/types.js";
import { cast, conditional, type Expression, INVALID, scalar, small, using } from "../tree.js";
import { isFloatType, type NumberType } from "../types.js";
import { type Builtin, unary } from "./builtin.js";
import { callMath } from "./calls.js";
import { floatLiteral, numberLiteral } from "./literals.js";
import { force, isInvalid, type Operand, settle } from "./operands.js";
import { binaryOperator } from "./operators.js";
import { mathValue, power } from "./prelude-values.js";

export const MATH_CONSTANTS = ["E", "LN10", "LN2", "LOG10E", "LOG2E", "PI", "SQRT1_2", "SQRT2"] as const;

const UNARY_IN_DOUBLES = [
  ...["exp", "expm1", "log", "log1p", "log2", "log10", "cbrt"],
  ...["sin", "cos", "tan", "asin", "acos", "atan", "sinh", "cosh", "tanh", "asinh", "acosh", "atanh"],
];

/** JavaScript's own function serves where its result is defined to the last bit. */
function folderOf(name: string): (...values: number[]) => number {
  if (name === "pow") return power;
  if (name === "hypot") return (first = 0, second = 0) => mathValue(name, [first, second]);
  if (name === "atan2" || UNARY_IN_DOUBLES.includes(name)) return (...values) => mathValue(name, values);
  return Math[name as keyof Math] as (...values: number[]) => number;
}

/** Works out a call on literals so that the result is a literal too. */
function foldingLiterals(name: string, isWhole: (operands: Operand[]) => boolean, builtin: Builtin): Builtin {
  const fold = folderOf(name);
  return {
    ...builtin,
    build(context, operands, call) {
      const values = operands.flatMap((operand) => {
        const isExact = operand.kind === "untyped" && (operand.exact === null || Number.isSafeInteger(operand.value));
        return isExact && operand.flavour !== "bigint" ? [operand.value] : [];
      });
      if (values.length < operands.length || values.length > 2) return builtin.build(context, operands, call);
      return (isWhole(operands) ? numberLiteral : floatLiteral)(fold(...values));
    },
  };
}

const always = (): boolean => true;
const never = (): boolean => false;
const ifIntegers = (operands: Operand[]): boolean =>
  operands.every((operand) => operand.kind === "untyped" && operand.flavour === "integer");

const rounding = (round: (value: Expression, type: NumberType) => Expression): Builtin =>
  unary("numbers", (value, type) => (isFloatType(type) ? round(value, type) : value));

const roundingBy = (operation: ScalarOperation): Builtin => rounding((value) => scalar(operation, [value]));

/** Adding a half first would round twice, and lose the sign of a zero. */
const roundHalfUp = (value: Expression, type: NumberType): Expression =>
  using(value, (held) =>
    using(scalar("ceiling", [held]), (above) => {
      const isTooHigh = scalar("less", [held, scalar("subtract", [above, small(type, 0.5)])]);
      return scalar("subtract", [above, cast(isTooHigh, type)]);
    }),
  );

const sign = (value: Expression, type: NumberType): Expression =>
  using(value, (held) => {
    const zero = small(type, 0);
    const isPositive = scalar("less", [zero, held]);
    if (!isFloatType(type) && !isSigned(type)) return cast(isPositive, type);
    return conditional(isPositive, small(type, 1), conditional(scalar("less", [held, zero]), small(type, -1), held));
  });

/** Combines neighbours, so that a long list of arguments makes a shallow tree. */
function reduce(operands: readonly Operand[], combine: (left: Operand, right: Operand) => Operand): Operand {
  if (operands.length === 1) return operands[0];
  const half = Math.ceil(operands.length / 2);
  const [left, right] = [reduce(operands.slice(0, half), combine), reduce(operands.slice(half), combine)];
  return isInvalid(left) || isInvalid(right) ? INVALID : combine(left, right);
}

const extreme = (operator: "min" | "max"): Builtin => ({
  arity: null,
  takes: "numbers",
  build(context, operands, { node }) {
    if (operands.length === 0) return floatLiteral(Math[operator]());
    return reduce(operands, (left, right) => binaryOperator(context, operator, left, right, { node }));
  },
});

const inDoubles = (name: string, arity: number): Builtin => ({
  arity,
  takes: "numbers",
  build: (context, operands, { node }) => callMath(context, name, operands, node),
});

const hypot: Builtin = {
  arity: null,
  takes: "numbers",
  build(context, operands, { node }) {
    if (operands.length === 1) return scalar("abs", [force(operands[0], "f64")]);
    return reduce(operands, (left, right) => callMath(context, "hypot", [left, right], node));
  },
};

const FOLDED: readonly (readonly [string, (operands: Operand[]) => boolean, Builtin])[] = [
  ["abs", ifIntegers, unary("numbers", (value) => scalar("abs", [value]))],
  ["sign", ifIntegers, unary("numbers", sign)],
  ["floor", always, roundingBy("floor")],
  ["ceil", always, roundingBy("ceiling")],
  ["trunc", always, roundingBy("truncate")],
  ["round", always, rounding(roundHalfUp)],
  ["sqrt", never, unary("numbers", (value, type) => scalar("sqrt", [isFloatType(type) ? value : cast(value, "f64")]))],
  ["hypot", never, hypot],
  ["pow", ifIntegers, inDoubles("pow", 2)],
  ["atan2", never, inDoubles("atan2", 2)],
  ...UNARY_IN_DOUBLES.map((name) => [name, never, inDoubles(name, 1)] as const),
];

export const MATH: Readonly<Record<string, Builtin>> = {
  ...Object.fromEntries(FOLDED.map(([name, isWhole, builtin]) => [name, foldingLiterals(name, isWhole, builtin)])),
  min: extreme("min"),
  max: extreme("max"),
  fround: {
    arity: 1,
    takes: "numbers",
    build: (context, [operand], { node }) => cast(settle(context, operand, node), "f32"),
  },
  clz32: unary("integers", (value) => scalar("leadingZeros", [cast(value, "i32")])),
  imul: {
    arity: 2,
    takes: "integers",
    build: (_, [left, right]) => scalar("multiply", [force(left, "i32"), force(right, "i32")]),
  },
};
