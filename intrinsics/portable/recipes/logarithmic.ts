// Logarithms and powers.
//
// Write x = 2^k × z, with z from about 0.75 to 1.5. The first bits of z pick a short number c close to 1/z, such that
// r = zc - 1 is exact and below 0.006. Then ln x = (k ln 2 - ln c) + ln(1 + r): a table gives the first term, the anchor,
// and a Taylor series the second. Near x = 1 the anchor is zero, so nothing cancels. Singles divide instead of looking up.

import type { Recipe, Term } from "../term.js";
import { LOGARITHM_END, ln2Parts, logOfEParts } from "./constants.js";
import { expOfSum, ORDINARY } from "./exponential.js";
import {
  decompose,
  exactSum,
  exponentOf,
  halves,
  orderedSum,
  polynomial,
  type Sum,
  shallowPolynomial,
  tableRow,
} from "./precision.js";

const hasFiniteLog = (x: Term): Term => x.greaterThan(0).bitwiseAnd(x.lessThan(Infinity));
const nonFiniteLog = (x: Term): Term => x.except(x.lessThan(0), Number.NaN).except(x.isZero(), -Infinity);

/**
 * With `value = (1 + excess) * 2 ** exponent`, the logarithm of `1 + excess` is `excess - shortfall`. It is twice the
 * inverse hyperbolic tangent of `ratio`, rearranged so that rounding errors reach only the small part.
 */
function ofSingles(value: Term, combine: (exponent: Term, excess: Term, shortfall: Term) => Term): Term {
  const { mantissa, exponent } = decompose(value, Math.SQRT1_2);
  const excess = mantissa.subtract(1);
  const ratio = excess.divide(excess.add(2));
  const square = ratio.multiply(ratio);
  const series = polynomial(square, 4, (power) => 2 / (2 * power + 3)).multiply(square);
  const halfSquare = excess.multiply(excess).multiply(0.5);
  const result = combine(exponent, excess, halfSquare.subtract(ratio.multiply(halfSquare.add(series))));
  return nonFiniteLog(value).except(hasFiniteLog(value), result);
}

/** The bits of 1, and of the least z: 0.75, less half a row. */
const ONE = 0x3ff0000000000000n;
const LEAST_Z = 0x3fe7f00000000000n;

/** k in the exponent field, the table's row in the next 7 bits, then the rest of z. */
const keyOf = (x: Term): Term =>
  x
    .asUnsigned()
    .add(ONE - LEAST_Z)
    .as("f64");

/** The anchor and r. Where the logarithm is not finite, the anchor's tail is that value and all else is finite. */
function reduce(x: Term): { anchor: Sum; r: Term } {
  const unusual = (): Term[] => {
    const raised = keyOf(x.multiply(2 ** 52));
    const exponent = exponentOf(raised).subtract(52);
    return [raised, exponent, nonFiniteLog(x).except(hasFiniteLog(x), exponent)];
  };
  const isNormal = x.greaterThanOrEqual(2 ** -1022).bitwiseAnd(x.lessThan(Infinity));
  const usualKey = keyOf(x);
  const usualK = exponentOf(usualKey);
  const [key, k, kOrSpecial] = isNormal.onesComplement().rarely(unusual, [usualKey, usualK, usualK]);
  const [c, head, tail] = tableRow("logarithms", key, { from: 45, bits: 7, stride: 4, count: 3 });
  const [upper, lower] = halves(
    key
      .asUnsigned()
      .bitwiseAnd(2 ** 52 - 1)
      .add(LEAST_Z)
      .as("f64"),
  );
  const [high, low] = ln2Parts(1, LOGARITHM_END);
  return {
    anchor: [k.multiply(high).add(head), kOrSpecial.multiply(low).add(tail)],
    r: upper.multiply(c).subtract(1).add(lower.multiply(c)),
  };
}

/** The terms of ln(1 + r) from the cube to the power `last`. */
function seriesFromCube(r: Term, last: number): Term {
  const coefficientAt = (power: number): number => (power % 2 === 0 ? 1 : -1) / (power + 3);
  return r
    .multiply(r)
    .multiply(r)
    .multiply(shallowPolynomial(r, last - 2, coefficientAt));
}

function logOfReduced({ anchor, r }: ReturnType<typeof reduce>): Sum {
  const [head, error] = orderedSum(anchor[0], r);
  return [head, error.add(anchor[1]).add(seriesFromCube(r, 8)).add(r.multiply(r).multiply(-0.5))];
}

/** The head of 1 / ln `base` has 26 bits. */
function logToBase(base: 2 | 10, x: Term): Term {
  const [high, low] = logOfEParts(base, base === 2 ? 25 : 27);
  const [head, tail] = logOfReduced(reduce(x));
  const [upper, lower] = halves(head);
  return upper.multiply(high).add(upper.multiply(low).add(lower.add(tail).multiply(high + low)));
}

const log: Recipe = ([x]) => {
  if (x.lane === "f64") {
    const [head, tail] = logOfReduced(reduce(x));
    return head.add(tail);
  }
  const [high, low] = ln2Parts(1, 9);
  return ofSingles(x, (exponent, excess, shortfall) =>
    exponent.multiply(high).add(excess.subtract(shortfall.subtract(exponent.multiply(low)))),
  );
};

const log2: Recipe = ([x]) => {
  if (x.lane === "f64") return logToBase(2, x);
  return ofSingles(x, (exponent, excess, shortfall) => {
    const fraction = excess.subtract(shortfall);
    return exponent.add(fraction.multiply(Math.LOG2E - 1).add(fraction));
  });
};

/** Where the anchor is zero, r is x itself. Elsewhere, what 1 + x loses in rounding is put back to first order. */
const log1p: Recipe = ([x]) => {
  const [sum, error] = exactSum(x.like(1), x);
  const { anchor, r } = reduce(sum);
  const isSmall = x.abs().lessThan(2 ** -10);
  const [head, tail] = logOfReduced({ anchor, r: r.except(isSmall, x) });
  const correction = error.divide(sum).bitwiseAnd(hasFiniteLog(sum).andNot(isSmall));
  return head.add(tail.add(correction)).except(x.isZero(), x);
};

/** The exponential magnifies an error in y ln x by up to 745, so the logarithm needs 68 bits, and r²/2 must be exact. */
function preciseLog(x: Term): Sum {
  const { anchor, r } = reduce(x);
  const [upper, lower] = halves(r);
  const [linear, linearError] = orderedSum(anchor[0], r);
  const [head, squareError] = orderedSum(linear, upper.multiply(-0.5).multiply(upper));
  const squareTail = squareError.add(lower.multiply(-0.5).multiply(r.add(upper)));
  return [head, linearError.add(anchor[1]).add(squareTail).add(seriesFromCube(r, 9))];
}

const pow: Recipe = ([x, y]) => {
  const [head, tail] = preciseLog(x.abs());
  const logarithm = head.add(tail);
  const [[upper], [yUpper, yLower]] = [halves(logarithm), halves(y)];
  const product = yUpper.multiply(upper);
  const { ordinary, anywhere } = expOfSum(
    product,
    yLower.multiply(upper).add(y.multiply(head.subtract(upper).add(tail))),
  );
  const unusual = (): Term[] => {
    const isInteger = y.floor().equals(y);
    const half = y.multiply(0.5);
    const sign = x.bitwiseAnd(-0).bitwiseAnd(isInteger).andNot(half.floor().equals(half));
    const isComplex = hasFiniteLog(x.negate()).andNot(isInteger);
    return [anywhere(y.multiply(logarithm)).bitwiseOr(sign).except(isComplex, Number.NaN).except(y.isZero(), 1)];
  };
  const isUsual = product.abs().lessThan(ORDINARY).bitwiseAnd(x.greaterThan(0));
  return isUsual.onesComplement().rarely(unusual, [ordinary]);
};

export const LOGARITHMIC = {
  log,
  log1p,
  log2,
  log10: ([x]) => logToBase(10, x),
  pow,
} satisfies Record<string, Recipe>;
