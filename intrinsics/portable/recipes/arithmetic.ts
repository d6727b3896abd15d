import { integerRange, isFloat, isSigned } from "../../types.js";
import type { Recipe, Term } from "../term.js";

/** The end of the range on the side of `left`, wherever the top bit of `overflow` is set. */
function saturateSigned(result: Term, left: Term, overflow: Term): Term {
  const [, greatest] = integerRange(left.lane);
  return result.except(overflow.isNegative(), left.shiftRightLogical(left.laneBits - 1).add(greatest));
}

const addSaturate: Recipe = ([left, right]) => {
  if (isFloat(left.lane)) return left.add(right);
  if (!isSigned(left.lane)) return left.min(right.onesComplement()).add(right);
  const sum = left.add(right);
  return saturateSigned(sum, left, sum.xor(left).andNot(left.xor(right)));
};

const subtractSaturate: Recipe = ([left, right]) => {
  if (isFloat(left.lane)) return left.subtract(right);
  if (!isSigned(left.lane)) return left.max(right).subtract(right);
  const difference = left.subtract(right);
  return saturateSigned(difference, left, difference.xor(left).bitwiseAnd(left.xor(right)));
};

/** As unsigned, the magnitude of a signed integer's minimum is right too. */
const magnitude = (value: Term): Term => (isFloat(value.lane) ? value.abs() : value.abs().asUnsigned());

const byMagnitude =
  (extreme: "min" | "max"): Recipe =>
  ([left, right]) => {
    const [first, second] = [magnitude(left), magnitude(right)];
    const [ifLess, ifGreater] = extreme === "min" ? [left, right] : [right, left];
    return left[extreme](right).except(first.lessThan(second), ifLess).except(second.lessThan(first), ifGreater);
  };

const preferringNumbers =
  (operation: "min" | "max" | "minMagnitude" | "maxMagnitude"): Recipe =>
  ([left, right]) => {
    const result = left[operation](right);
    return isFloat(left.lane) ? result.except(left.isNaN(), right).except(right.isNaN(), left) : result;
  };

const copySign: Recipe = ([value, sign]) => {
  if (isFloat(value.lane)) return value.abs().bitwiseOr(sign.bitwiseAnd(-0));
  if (!isSigned(value.lane)) return value;
  const differs = value.xor(sign).isNegative();
  return value.xor(differs).subtract(differs);
};

export const ARITHMETIC = {
  addSaturate,
  subtractSaturate,
  minNative: ([left, right]) => (isFloat(left.lane) ? right.except(left.lessThan(right), left) : left.min(right)),
  maxNative: ([left, right]) => (isFloat(left.lane) ? right.except(right.lessThan(left), left) : left.max(right)),
  minMagnitude: byMagnitude("min"),
  maxMagnitude: byMagnitude("max"),
  minNumber: preferringNumbers("min"),
  maxNumber: preferringNumbers("max"),
  minMagnitudeNumber: preferringNumbers("minMagnitude"),
  maxMagnitudeNumber: preferringNumbers("maxMagnitude"),
  clamp: ([value, min, max]) => value.max(min).min(max),
  clampNative: ([value, min, max]) => value.maxNative(min).minNative(max),
  copySign,
  squareRoot: ([value]) => value.sqrt(),
  dot: ([left, right]) => left.multiply(right).sum(),
  lerp: ([from, to, amount]) => from.multiply(amount.like(1).subtract(amount)).add(to.multiply(amount)),
  degreesToRadians: ([value]) => value.multiply(Math.PI).divide(180),
  radiansToDegrees: ([value]) => value.multiply(180).divide(Math.PI),
} satisfies Record<string, Recipe>;
