// Sine, cosine and tangent.
//
// An angle is a whole number of steps, plus a rest r. A double's steps are π/32. With S and C their sine and cosine, from a
// table, the sine of the angle is S + C r + C (sin r - r) + S (cos r - 1). A single's steps are quarter turns, which only
// choose between the two Taylor series.
//
// Near a multiple of π/2 the result is about r, so r needs full precision however much cancels. Moderate angles lose their
// steps in a few exact products (Cody and Waite). Large ones are multiplied by just those digits of 1/2π that give more
// than whole turns (Payne and Hanek), in code that runs only if a lane needs it.

import type { Recipe, Term } from "../term.js";
import { DIGIT_BITS, STEPS_PER_TURN, turnParts } from "./constants.js";
import {
  exponentOf,
  factorial,
  halves,
  orderedSum,
  polynomial,
  powerOfTwo,
  roundingShift,
  roundTo,
  type Sum,
  shallowPolynomial,
  tableRow,
} from "./precision.js";

const BASE = 2 ** DIGIT_BITS;

/**
 * The turns in a double of at least 1, less whole ones, as six exact terms, each in units 2^26 times finer than the last.
 * The angle is three digits times a power of the base, and each term is a column of their long multiplication by 1/2π.
 */
function turnTerms(angle: Term): Term[] {
  const shift = roundingShift(angle);
  const place = exponentOf(angle.abs())
    .subtract((DIGIT_BITS - 1) / 2)
    .multiply(1 / DIGIT_BITS)
    .add(shift);
  const whole = angle.multiply(powerOfTwo(place.subtract(shift + 2).multiply(-DIGIT_BITS)));
  const top = roundTo(whole, BASE ** 2);
  const rest = whole.subtract(top);
  const middle = roundTo(rest, BASE);
  const digits = [rest.subtract(middle), middle.multiply(1 / BASE), top.multiply(1 / BASE ** 2)];
  const factors = tableRow("turnsPerRadian", place, { from: 0, bits: 6, stride: 1, count: 8 });
  return Array.from({ length: 6 }, (_, column) =>
    digits
      .map((digit, index) => digit.multiply(factors[column + index]))
      .reduce((sum, product) => sum.add(product))
      .multiply(2 ** (-DIGIT_BITS * (column + 1))),
  );
}

/** The steps and the rest of a large double. No double comes closer than 2^-64 of a turn to a multiple of π/2. */
function reduceLarge(angle: Term, stepsPerTurn: number): [steps: Term, ...rest: Sum] {
  const [first, second, third, fourth, fifth, sixth] = turnTerms(angle);
  const fraction = (term: Term): Term => term.subtract(roundTo(term, 1));
  const coarse = fraction(first).add(fraction(second));
  const stepped = roundTo(coarse.add(third), 1 / stepsPerTurn);
  const [rough, roughError] = orderedSum(coarse.subtract(stepped), third);
  const [turns, error] = orderedSum(rough, fourth);
  const [upper, lower] = halves(turns);
  const [high, low] = turnParts(1, 23);
  const tail = lower.add(roughError.add(error).add(fifth.add(sixth)));
  const rest = orderedSum(upper.multiply(high), upper.multiply(low).add(tail.multiply(high + low)));
  return [stepped.multiply(stepsPerTurn), ...rest];
}

/** The nearest number of steps, and the same in the low bits of a float. */
function stepsIn(angle: Term, stepsPerTurn: number): [count: Term, shifted: Term] {
  const shifted = angle.multiply(stepsPerTurn / (2 * Math.PI)).add(roundingShift(angle));
  return [shifted.subtract(roundingShift(angle)), shifted];
}

const lessProducts = (angle: Term, count: Term, parts: readonly number[]): Term =>
  parts.reduce((left, part) => left.subtract(count.multiply(part)), angle);

/** The terms after the first of the series of sin r / r, or with a `first` power of 2 that of cos r, over r². */
const seriesTerm = (first: 2 | 3) => (power: number) => (power % 2 === 0 ? -1 : 1) / factorial(2 * power + first);

/** The sine of the angle plus each number of quarter turns. */
function sinesOfSingles(angle: Term, offsets: readonly number[]): Term[] {
  const [count, shifted] = stepsIn(angle, 4);
  const large = (): Term[] => {
    const [lower, upper] = [angle.widenLower(), angle.widenUpper()].map((half) => reduceLarge(half, 4));
    return [lower[0].narrow(upper[0]).add(roundingShift(angle)), lower[1].narrow(upper[1])];
  };
  const usual = [shifted, lessProducts(angle, count, turnParts(4, 11, 23, 35))];
  const [quarters, rest] = angle.abs().greaterThan(6000).rarely(large, usual);
  const square = rest.multiply(rest);
  const series = (terms: number, first: 2 | 3): Term => polynomial(square, terms, seriesTerm(first)).multiply(square);
  // The sine has the sign of the rest, which the addition would lose for -0.
  const sine = rest.add(series(4, 3).multiply(rest)).bitwiseOr(rest.bitwiseAnd(-0));
  const cosine = series(5, 2).add(1);
  return offsets.map((offset) => {
    const turned = offset === 0 ? quarters.asUnsigned() : quarters.asUnsigned().add(offset);
    const toTop = (bit: number): Term => turned.shiftLeft(31 - bit).as("f32");
    return sine.except(toTop(0).isNegative(), cosine).xor(toTop(1).bitwiseAnd(-0));
  });
}

/** Up to 2^24 steps, the products with the first three parts of a step are exact, and so are two of the differences. */
function reduceDoubles(angle: Term): Term[] {
  const [count, shifted] = stepsIn(angle, STEPS_PER_TURN);
  const [first, second, third, fourth] = turnParts(STEPS_PER_TURN, 30, 57, 86);
  const [head, error] = orderedSum(lessProducts(angle, count, [first, second]), count.multiply(-third));
  const large = (): Term[] => {
    const [steps, ...rest] = reduceLarge(angle, STEPS_PER_TURN);
    return [steps.add(roundingShift(angle)), ...rest];
  };
  return angle
    .abs()
    .greaterThan(2 ** 20)
    .rarely(large, [shifted, head, lessProducts(error, count, [fourth])]);
}

/** The sine of the angle plus each number of quarter turns, which is 0 or 1. */
function sinesOfDoubles(angle: Term, offsets: readonly number[]): Sum[] {
  const [steps, r, tail] = reduceDoubles(angle);
  const row = tableRow("sines", steps, { from: 0, bits: Math.log2(STEPS_PER_TURN), stride: 4, count: 4 });
  const [upper, lower] = halves(r);
  const square = r.multiply(r);
  const sineRest = lower.add(tail).add(square.multiply(r).multiply(shallowPolynomial(square, 4, seriesTerm(3))));
  const cosineRest = square.multiply(shallowPolynomial(square, 4, seriesTerm(2)));
  return offsets.map((offset) => {
    const [sHead, sTail, cHead, cTail] = offset === 0 ? row : [row[2], row[3], row[0].negate(), row[1].negate()];
    const [head, error] = orderedSum(sHead, cHead.multiply(upper));
    const curved = cHead.add(cTail).multiply(sineRest).add(sHead.add(sTail).multiply(cosineRest));
    return [head, error.add(sTail.add(cTail.multiply(upper))).add(curved)];
  });
}

function sines(angle: Term, ...offsets: number[]): Term[] {
  if (angle.lane === "f32") return sinesOfSingles(angle, offsets);
  return sinesOfDoubles(angle, offsets).map(([head, tail], position) =>
    offsets[position] === 0 ? head.add(tail).except(angle.isZero(), angle) : head.add(tail),
  );
}

/** A short quotient, corrected by its exact residual. */
const tan: Recipe = ([angle]) => {
  const [[sine, sineTail], [cosine, cosineTail]] = sinesOfDoubles(angle, [0, 1]).map((sum) => orderedSum(...sum));
  const reciprocal = angle.like(1).divide(cosine);
  const [[short], [upper, lower]] = [halves(sine.multiply(reciprocal)), halves(cosine)];
  const residual = sine.subtract(short.multiply(upper)).add(sineTail.subtract(short.multiply(lower.add(cosineTail))));
  return short.add(residual.multiply(reciprocal)).except(angle.isZero(), angle);
};

export const CIRCULAR = {
  sin: ([angle]) => sines(angle, 0),
  cos: ([angle]) => sines(angle, 1),
  sinCos: ([angle]) => sines(angle, 0, 1),
  tan,
} satisfies Record<string, Recipe>;
