// Exponentials. With n the integer nearest to 128x / ln 2, e^x = 2^(n/128) × e^r, where |r| ≤ ln 2 / 256. A table and the
// exponent field give the first factor, the anchor, and a short Taylor series the second. Singles need no table: their
// steps are whole doublings.

import type { Recipe, Term } from "../term.js";
import { ln2Parts, STEPS_PER_DOUBLING } from "./constants.js";
import {
  exactSum,
  factorial,
  halves,
  orderedSum,
  polynomial,
  powerOfTwo,
  roundingShift,
  roundTo,
  shallowPolynomial,
  tableRow,
} from "./precision.js";

/** Up to this magnitude of x, neither the anchor nor the correction to it overflows or loses bits that matter. */
export const ORDINARY = 690;

const seriesFromSquare = (power: number): number => 1 / factorial(power + 2);

function expOfSingles(value: Term): Term {
  const [high, low] = ln2Parts(1, 9);
  const clamped = value.clamp(-105, 89);
  const doublings = roundTo(clamped.multiply(Math.LOG2E), 1);
  const rest = clamped.subtract(doublings.multiply(high)).subtract(doublings.multiply(low));
  const near = polynomial(rest, 6, seriesFromSquare).multiply(rest.multiply(rest)).add(rest).add(1);
  // The whole power of two may be beyond the normal range.
  const half = roundTo(doublings.multiply(0.5), 1);
  return near.multiply(powerOfTwo(half)).multiply(powerOfTwo(doublings.subtract(half)));
}

/** e^x is `anchor × (1 + shortfall) × e^(head + tail)`. Beyond the ordinary range, the anchor's exponent has wrapped. */
function reduce(x: Term): Record<"anchor" | "shortfall" | "head" | "tail", Term> {
  const bits = Math.log2(STEPS_PER_DOUBLING);
  const [high, low] = ln2Parts(STEPS_PER_DOUBLING, 42);
  const shifted = x.multiply(STEPS_PER_DOUBLING * Math.LOG2E).add(roundingShift(x));
  const steps = shifted.subtract(roundingShift(x));
  const [power, shortfall] = tableRow("powersOfTwo", shifted, { from: 0, bits, stride: 2, count: 2 });
  const anchor = power.asUnsigned().add(shifted.asUnsigned().shiftLeft(52 - bits));
  return { anchor: anchor.as("f64"), shortfall, head: x.subtract(steps.multiply(high)), tail: steps.multiply(-low) };
}

const grown = (anchor: Term, excess: Term): Term => anchor.add(anchor.multiply(excess));

/** `grown` for an anchor that may have wrapped. `x` is roughly the argument. */
function extreme(x: Term, anchor: Term, excess: Term): Term {
  const isPositive = x.greaterThan(0);
  const shift = x
    .asSigned()
    .like(300n << 52n)
    .except(isPositive, -300n << 52n);
  const moderate = grown(anchor.asSigned().add(shift).as("f64"), excess);
  const result = moderate.multiply(x.like(2 ** -300).except(isPositive, 2 ** 300));
  return result.except(x.greaterThan(710), Infinity).andNot(x.lessThan(-746));
}

/** e^(x + small), where |small| < 2^-12: for an x of ordinary size, and for any x, given roughly the sum. */
export function expOfSum(x: Term, small?: Term): { ordinary: Term; anywhere(rough: Term): Term } {
  const { anchor, shortfall, head, tail } = reduce(x);
  const r = head.add(small ? tail.add(small) : tail);
  const excess = r.add(shortfall).add(r.multiply(r).multiply(shallowPolynomial(r, 4, seriesFromSquare)));
  return { ordinary: grown(anchor, excess), anywhere: (rough) => extreme(rough, anchor, excess) };
}

const exp: Recipe = ([x]) => {
  if (x.lane === "f32") return expOfSingles(x);
  const { ordinary, anywhere } = expOfSum(x);
  return x
    .abs()
    .greaterThan(ORDINARY)
    .rarely(() => [anywhere(x)], [ordinary]);
};

/** Near zero, `anchor - 1` and `anchor × r` may cancel, so their leading parts are added exactly. */
const expm1: Recipe = ([x]) => {
  const { anchor, shortfall, head, tail } = reduce(x);
  const r = head.add(tail);
  const [[upper, lower], [anchorUpper, anchorLower]] = [halves(head), halves(anchor)];
  const series = r.multiply(r).multiply(shallowPolynomial(r, 5, seriesFromSquare));
  const rest = lower.add(tail).add(grown(shortfall, r)).add(series);
  const [less, lessError] = exactSum(anchor, x.like(-1));
  const [sum, sumError] = orderedSum(less, anchorUpper.multiply(upper));
  const result = sum.add(lessError.add(sumError).add(anchorLower.multiply(upper)).add(anchor.multiply(rest)));
  const rare = (): Term[] => [extreme(x, anchor, upper.add(rest)).subtract(1)];
  return x
    .abs()
    .greaterThan(ORDINARY)
    .rarely(rare, [result.except(x.isZero(), x)]);
};

export const EXPONENTIAL = { exp, expm1 } satisfies Record<string, Recipe>;
