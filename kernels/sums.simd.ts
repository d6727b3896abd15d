// Sums over arrays of floats, which the other kernels build on.
//
// They share one loop, which takes the term to accumulate as an argument. It is a constant once the loop is inlined,
// so each kernel keeps only its own arithmetic and loads. Every term is zero for zeros, which pad the last vector.
//
// Terms are added in f32, which is fast but has two limits. Rounding errors grow with the number of additions, so a
// long sum is cut into runs whose totals are added in f64. And a term may overflow or underflow, which shows in the
// total, so a total that is not ordinary is computed again with every term in f64.

import { BitConverter, type f32, type f64, type i32, type int, u32, Vector } from "lanegen/intrinsics";
import { requireSameLength } from "./checks.simd.js";

/** The most terms that one f32 total takes. Their rounding errors come to less than 5e-5 of their magnitudes' sum. */
export const MAX_TERMS = 768;

/** The length of a run whose terms are spread over so many vectors of totals. */
export const runLength = (vectors: int): int => MAX_TERMS * vectors * Vector.laneCount<f32>();

export const LEAST_ORDINARY = 2 ** -100;
export const GREATEST_ORDINARY = 2 ** 100;

/** Magnitudes are ordered as their bits are, so one comparison of those tests a range. */
const magnitudeBits = (value: f32): u32 => BitConverter.singleToUInt32Bits(value) << 1;

/** Whether no term of a total can have overflowed, or lost anything that matters to underflow. */
export function isOrdinary(total: f32): boolean {
  return (
    u32(magnitudeBits(total) - magnitudeBits(LEAST_ORDINARY)) <=
    magnitudeBits(GREATEST_ORDINARY) - magnitudeBits(LEAST_ORDINARY)
  );
}

export const VALUE = 0;
export const MAGNITUDE = 1;
export const SQUARE = 2;
export const PRODUCT = 3;
export const SQUARED_DIFFERENCE = 4;

/** @inline */
export function accumulate(term: int, total: Vector<f32>, a: Vector<f32>, b: Vector<f32>): Vector<f32> {
  switch (term) {
    case VALUE:
      return total.add(a);
    case MAGNITUDE:
      // Magnitudes are ordered as their bits are, with NaN above all. That takes one instruction, and `max` several.
      return total.as<i32>().max(a.abs().as<i32>()).as<f32>();
    case SQUARE:
      return a.multiplyAddEstimate(a, total);
    case PRODUCT:
      return a.multiplyAddEstimate(b, total);
    default: {
      const difference = a.subtract(b);
      return difference.multiplyAddEstimate(difference, total);
    }
  }
}

/** @inline */
function step(term: int, total: Vector<f32>, a: Float32Array, b: Float32Array, i: int): Vector<f32> {
  return accumulate(term, total, Vector.load(a, i), Vector.load(b, i));
}

/** @inline */
function merge(term: int, first: Vector<f32>, second: Vector<f32>): Vector<f32> {
  return accumulate(term === MAGNITUDE ? MAGNITUDE : VALUE, first, second, second);
}

/**
 * Eight totals keep two arithmetic units busy through a latency of four cycles. Without `hasRest`, the arrays are
 * whole blocks of eight vectors.
 * @inline
 */
export function reduce(term: int, hasRest: boolean, a: Float32Array, b: Float32Array): Vector<f32> {
  requireSameLength(a.length, b.length);
  const lanes = Vector.laneCount<f32>();
  const zero = Vector.zero<f32>();
  let [t0, t1, t2, t3, t4, t5, t6, t7] = [zero, zero, zero, zero, zero, zero, zero, zero];
  let i = 0;
  for (; i + 8 * lanes <= a.length; i += 8 * lanes) {
    t0 = step(term, t0, a, b, i);
    t1 = step(term, t1, a, b, i + lanes);
    t2 = step(term, t2, a, b, i + 2 * lanes);
    t3 = step(term, t3, a, b, i + 3 * lanes);
    t4 = step(term, t4, a, b, i + 4 * lanes);
    t5 = step(term, t5, a, b, i + 5 * lanes);
    t6 = step(term, t6, a, b, i + 6 * lanes);
    t7 = step(term, t7, a, b, i + 7 * lanes);
  }
  if (hasRest) {
    for (; i + lanes <= a.length; i += lanes) t0 = step(term, t0, a, b, i);
    const rest = a.length - i;
    if (rest > 0) t1 = accumulate(term, t1, Vector.loadPartial(a, i, rest), Vector.loadPartial(b, i, rest));
  }
  const low = merge(term, merge(term, t0, t1), merge(term, t2, t3));
  const high = merge(term, merge(term, t4, t5), merge(term, t6, t7));
  return merge(term, low, high);
}

/** @inline */
function accumulateWide(term: int, total: Vector<f64>, a: Vector<f64>, b: Vector<f64>): Vector<f64> {
  if (term === VALUE) return total.add(a);
  const first = term === SQUARED_DIFFERENCE ? a.subtract(b) : a;
  return total.add(first.multiply(term === PRODUCT ? b : first));
}

/**
 * The sum in f64, which no product of floats can overflow or underflow.
 * @noinline
 */
export function wideTotal(term: int, a: Float32Array, b: Float32Array): f64 {
  const lanes = Vector.laneCount<f32>();
  let [lower, upper] = [Vector.zero<f64>(), Vector.zero<f64>()];
  for (let i = 0; i < a.length; i += lanes) {
    const rest = a.length - i;
    const x = rest >= lanes ? Vector.load(a, i) : Vector.loadPartial(a, i, rest);
    const y = rest >= lanes ? Vector.load(b, i) : Vector.loadPartial(b, i, rest);
    lower = accumulateWide(term, lower, x.widenLower(), y.widenLower());
    upper = accumulateWide(term, upper, x.widenUpper(), y.widenUpper());
  }
  return lower.add(upper).sum();
}

/** @noinline */
function totalInRuns(term: int, a: Float32Array, b: Float32Array): f32 {
  const whole = a.length - (a.length % (8 * Vector.laneCount<f32>()));
  let result = wideTotal(term, a.subarray(whole), b.subarray(whole));
  for (let start = 0; start < whole; start += runLength(8)) {
    const end = Math.min(start + runLength(8), whole);
    const [x, y] = [a.subarray(start, end), b.subarray(start, end)];
    if (term === VALUE) result += reduce(VALUE, false, x, x).sum();
    else if (term === SQUARE) result += reduce(SQUARE, false, x, x).sum();
    else if (term === PRODUCT) result += reduce(PRODUCT, false, x, y).sum();
    else result += reduce(SQUARED_DIFFERENCE, false, x, y).sum();
  }
  return trusted(term, a, b, Math.fround(result));
}

/** So many terms that each underflow to zero still sum to less than the least normal float. */
const MAX_VANISHING_TERMS = 2 ** 24;

/**
 * A total that was added in f32, or the right one if it cannot be trusted.
 * @noinline
 */
function trusted(term: int, a: Float32Array, b: Float32Array, result: f32): f32 {
  if (isOrdinary(result) || (result === 0 && a.length <= MAX_VANISHING_TERMS)) return result;
  return Math.fround(wideTotal(term, a, b));
}

/**
 * The sum of a term over two arrays of the same length.
 * @inline
 */
export function total(term: int, a: Float32Array, b: Float32Array): f32 {
  if (a.length > runLength(8)) return totalInRuns(term, a, b);
  const result = reduce(term, true, a, b).sum();
  if (isOrdinary(result)) return result;
  return trusted(term, a, b, result);
}

/** For kernels with many totals: adds those of one run to `wide`. */
export function addRun(wide: Float64Array, run: Float32Array): void {
  for (let i = 0; i < run.length; i++) wide[i] += run[i];
}

/** Moves the totals out of `wide`, and leaves it cleared. */
export function takeTotals(output: Float32Array, wide: Float64Array): void {
  for (let i = 0; i < output.length; i++) {
    output[i] = wide[i];
    wide[i] = 0;
  }
}
