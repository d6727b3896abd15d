// Kernels that reduce arrays of floats to one number.

import { BitConverter, type f32, f64, type i32, Vector } from "lanegen/intrinsics";
import { requireSameLength } from "./checks.simd.js";
import {
  isOrdinary,
  MAGNITUDE,
  PRODUCT,
  reduce,
  runLength,
  SQUARE,
  SQUARED_DIFFERENCE,
  total,
  VALUE,
  wideTotal,
} from "./sums.simd.js";

/** The sum of the values. */
export function sum(values: Float32Array): f32 {
  return total(VALUE, values, values);
}

/** The sum of the squares of the values. */
export function sumOfSquares(values: Float32Array): f32 {
  return total(SQUARE, values, values);
}

/** The greatest magnitude among the values: 0 if there are none, and NaN if any is NaN. */
export function maxAbs(values: Float32Array): f32 {
  const magnitudes = reduce(MAGNITUDE, true, values, values).as<i32>();
  return BitConverter.int32BitsToSingle(foldMax(foldMax(foldMax(foldMax(magnitudes, 8), 4), 2), 1).toScalar());
}

/** The greater of each lane and the one `distance` away, if the vector is that wide. */
function foldMax(values: Vector<i32>, distance: i32): Vector<i32> {
  if (distance >= Vector.laneCount<i32>()) return values;
  return values.max(values.shuffle(Vector.indices<i32>().xor(Vector.create<i32>(distance))));
}

/** The dot product of two arrays of the same length. */
export function dot(a: Float32Array, b: Float32Array): f32 {
  requireSameLength(a.length, b.length);
  return total(PRODUCT, a, b);
}

/** The square of the Euclidean distance between two arrays of the same length. */
export function squaredDistance(a: Float32Array, b: Float32Array): f32 {
  requireSameLength(a.length, b.length);
  return total(SQUARED_DIFFERENCE, a, b);
}

/** The cosine, given the dot product of two vectors and their sums of squares. */
export function cosineOf(product: f64, firstSquares: f64, secondSquares: f64): f32 {
  const lengths = Math.sqrt(firstSquares * secondSquares);
  if (lengths === 0) return 0;
  return Math.min(Math.max(Math.fround(product / lengths), -1), 1);
}

/**
 * The cosine, whatever the magnitudes.
 * @noinline
 */
export function wideCosine(a: Float32Array, b: Float32Array): f32 {
  return cosineOf(wideTotal(PRODUCT, a, b), wideTotal(SQUARE, a, a), wideTotal(SQUARE, b, b));
}

/**
 * The cosine of the angle between two arrays of the same length, from -1 to 1. It is 0 if either is all zeros.
 * The cosine distance is 1 minus this.
 */
export function cosine(a: Float32Array, b: Float32Array): f32 {
  requireSameLength(a.length, b.length);
  if (a.length > runLength(2)) return cosineInRuns(a, b);
  const [ab, aa, bb] = sumProducts(a, b);
  return isOrdinary(aa) && isOrdinary(bb) ? cosineOf(ab, aa, bb) : wideCosine(a, b);
}

/** @noinline */
function cosineInRuns(a: Float32Array, b: Float32Array): f32 {
  let [ab, aa, bb] = [f64(0), f64(0), f64(0)];
  for (let start = 0; start < a.length; start += runLength(2)) {
    const end = Math.min(start + runLength(2), a.length);
    const run = sumProducts(a.subarray(start, end), b.subarray(start, end));
    [ab, aa, bb] = [ab + run[0], aa + run[1], bb + run[2]];
  }
  return isOrdinary(Math.fround(aa)) && isOrdinary(Math.fround(bb)) ? cosineOf(ab, aa, bb) : wideCosine(a, b);
}

/**
 * The dot product, and each array's sum of squares.
 * @inline
 */
function sumProducts(a: Float32Array, b: Float32Array): [f32, f32, f32] {
  requireSameLength(a.length, b.length);
  const lanes = Vector.laneCount<f32>();
  const zero = Vector.zero<f32>();
  let [ab0, aa0, bb0, ab1, aa1, bb1] = [zero, zero, zero, zero, zero, zero];
  let i = 0;
  for (; i + 2 * lanes <= a.length; i += 2 * lanes) {
    [ab0, aa0, bb0] = addProducts(ab0, aa0, bb0, Vector.load(a, i), Vector.load(b, i));
    [ab1, aa1, bb1] = addProducts(ab1, aa1, bb1, Vector.load(a, i + lanes), Vector.load(b, i + lanes));
  }
  for (; i < a.length; i += lanes) {
    const rest = a.length - i;
    [ab0, aa0, bb0] = addProducts(ab0, aa0, bb0, Vector.loadPartial(a, i, rest), Vector.loadPartial(b, i, rest));
  }
  return [ab0.add(ab1).sum(), aa0.add(aa1).sum(), bb0.add(bb1).sum()];
}

function addProducts(
  ab: Vector<f32>,
  aa: Vector<f32>,
  bb: Vector<f32>,
  a: Vector<f32>,
  b: Vector<f32>,
): [Vector<f32>, Vector<f32>, Vector<f32>] {
  return [a.multiplyAddEstimate(b, ab), a.multiplyAddEstimate(a, aa), b.multiplyAddEstimate(b, bb)];
}
