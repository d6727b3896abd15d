// Hypotenuses. Singles take the root of the sum of squares. Doubles correct that by its exact residual.

import type { Recipe, Term } from "../term.js";
import { halves } from "./precision.js";

const sumOfSquares = (x: Term, y: Term): Term => x.multiply(x).add(y.multiply(y));

/** Scales by a power of two, so that the square of the larger operand is a normal number. */
function scaled(left: Term, right: Term, moderate: (x: Term, y: Term) => Term): Term {
  const [limit, down, up] = left.lane === "f32" ? [2 ** 50, 2 ** -70, 2 ** 90] : [2 ** 400, 2 ** -600, 2 ** 700];
  const [first, second] = [left.abs(), right.abs()];
  const rough = first.add(second);
  const [isLarge, isSmall] = [rough.greaterThan(limit), rough.lessThan(1 / limit)];
  const factor = (ifLarge: number, ifSmall: number): Term =>
    left.like(1).except(isLarge, ifLarge).except(isSmall, ifSmall);
  const scale = factor(down, up);
  const root = moderate(first.multiply(scale), second.multiply(scale));
  const isInfinite = first.equals(Infinity).bitwiseOr(second.equals(Infinity));
  return root.multiply(factor(1 / down, 1 / up)).except(isInfinite, Infinity);
}

/** With `short` the root cut to 26 bits, the result is `short + (x² + y² - short²) / (root + short)`. Zeros give NaN. */
function corrected(x: Term, y: Term): Term {
  const root = sumOfSquares(x, y).sqrt();
  const [short] = halves(root);
  const [[xHead, xTail], [yHead, yTail]] = [x, y].map((side) => {
    const [upper, lower] = halves(side);
    return [upper.multiply(upper), lower.multiply(side.add(upper))];
  });
  const isSteep = xHead.lessThan(yHead);
  const [larger, smaller] = [xHead.except(isSteep, yHead), yHead.except(isSteep, xHead)];
  const residual = larger.subtract(short.multiply(short)).add(smaller).add(xTail.add(yTail));
  return short.add(residual.divide(root.add(short)));
}

export const hypot: Recipe = ([left, right]) => {
  if (left.lane === "f32") return scaled(left, right, (x, y) => sumOfSquares(x, y).sqrt());
  const sum = sumOfSquares(left, right);
  const isModerate = sum.greaterThan(2 ** -800).bitwiseAnd(sum.lessThan(2 ** 800));
  const extreme = (): Term[] => [scaled(left, right, corrected).andNot(left.bitwiseOr(right).isZero())];
  return isModerate.onesComplement().rarely(extreme, [corrected(left, right)]);
};
