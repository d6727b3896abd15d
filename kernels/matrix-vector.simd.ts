// A matrix against a vector. Matrices are stored row after row.

import { type f32, type int, Vector } from "lanegen/intrinsics";
import { otherDimension, requireRoom, requireSameLength } from "./checks.simd.js";
import {
  accumulate,
  addRun,
  MAX_TERMS,
  PRODUCT,
  runLength,
  SQUARE,
  SQUARED_DIFFERENCE,
  takeTotals,
  wideTotal,
} from "./sums.simd.js";
import { addScale } from "./updates.simd.js";

export type Four = [f32, f32, f32, f32];

/** A row of a matrix, or its last row in place of any beyond it. */
export function rowOf(matrix: Float32Array, row: int, columns: int): Float32Array {
  const start = Math.min(row * columns, matrix.length - columns);
  return matrix.subarray(start, start + columns);
}

/**
 * Sums a term over each of four rows, which share the loads of `vector`. The last rows of a matrix take this path as
 * well, so equal rows give equal sums wherever they lie.
 * @inline
 */
export function sumFourRows(term: int, matrix: Float32Array, row: int, vector: Float32Array): Four {
  const columns = vector.length;
  if (columns > runLength(2)) return sumFourLongRows(term, matrix, row, vector);
  const [first, last] = [row * columns, matrix.length - columns];
  const a = partOf(matrix, first, columns);
  const b = partOf(matrix, Math.min(first + columns, last), columns);
  const c = partOf(matrix, Math.min(first + 2 * columns, last), columns);
  const d = partOf(matrix, Math.min(first + 3 * columns, last), columns);
  return sumFourRuns(term, true, a, b, c, d, vector);
}

/** @noinline */
function sumFourLongRows(term: int, matrix: Float32Array, row: int, vector: Float32Array): Four {
  const columns = vector.length;
  const whole = columns - (columns % (2 * Vector.laneCount<f32>()));
  const totals = new Float64Array(4);
  for (let start = 0; start < whole; start += runLength(2)) {
    const part = partOf(vector, start, Math.min(runLength(2), whole - start));
    const a = partOf(rowOf(matrix, row, columns), start, part.length);
    const b = partOf(rowOf(matrix, row + 1, columns), start, part.length);
    const c = partOf(rowOf(matrix, row + 2, columns), start, part.length);
    const d = partOf(rowOf(matrix, row + 3, columns), start, part.length);
    // This holds, and spares the loops their bounds checks.
    requireSameLength(a.length, part.length);
    requireSameLength(b.length, part.length);
    requireSameLength(c.length, part.length);
    requireSameLength(d.length, part.length);
    let run: Four;
    if (term === PRODUCT) run = sumFourRuns(PRODUCT, false, a, b, c, d, part);
    else if (term === SQUARE) run = sumFourRuns(SQUARE, false, a, b, c, d, part);
    else run = sumFourRuns(SQUARED_DIFFERENCE, false, a, b, c, d, part);
    totals[0] += run[0];
    totals[1] += run[1];
    totals[2] += run[2];
    totals[3] += run[3];
  }
  for (let i = 0; i < 4 && whole < columns; i++) {
    totals[i] += wideTotal(term, rowOf(matrix, row + i, columns).subarray(whole), vector.subarray(whole));
  }
  return [Math.fround(totals[0]), Math.fround(totals[1]), Math.fround(totals[2]), Math.fround(totals[3])];
}

/**
 * Without `hasRest`, the runs are whole pairs of vectors.
 * @inline
 */
function sumFourRuns(
  term: int,
  hasRest: boolean,
  a: Float32Array,
  b: Float32Array,
  c: Float32Array,
  d: Float32Array,
  vector: Float32Array,
): Four {
  const lanes = Vector.laneCount<f32>();
  const columns = vector.length;
  const zero = Vector.zero<f32>();
  let [a0, a1, b0, b1, c0, c1, d0, d1] = [zero, zero, zero, zero, zero, zero, zero, zero];
  let i = 0;
  for (; i + 2 * lanes <= columns; i += 2 * lanes) {
    const [first, second] = [Vector.load(vector, i), Vector.load(vector, i + lanes)];
    a0 = accumulate(term, a0, Vector.load(a, i), first);
    a1 = accumulate(term, a1, Vector.load(a, i + lanes), second);
    b0 = accumulate(term, b0, Vector.load(b, i), first);
    b1 = accumulate(term, b1, Vector.load(b, i + lanes), second);
    c0 = accumulate(term, c0, Vector.load(c, i), first);
    c1 = accumulate(term, c1, Vector.load(c, i + lanes), second);
    d0 = accumulate(term, d0, Vector.load(d, i), first);
    d1 = accumulate(term, d1, Vector.load(d, i + lanes), second);
  }
  for (; hasRest && i < columns; i += lanes) {
    const rest = columns - i;
    const last = Vector.loadPartial(vector, i, rest);
    a0 = accumulate(term, a0, Vector.loadPartial(a, i, rest), last);
    b0 = accumulate(term, b0, Vector.loadPartial(b, i, rest), last);
    c0 = accumulate(term, c0, Vector.loadPartial(c, i, rest), last);
    d0 = accumulate(term, d0, Vector.loadPartial(d, i, rest), last);
  }
  return [a0.add(a1).sum(), b0.add(b1).sum(), c0.add(c1).sum(), d0.add(d1).sum()];
}

/** Sets `output[row]` to the dot product of that row of `matrix` with `vector`. Each row is as long as `vector`. */
export function matrixTimesVector(matrix: Float32Array, vector: Float32Array, output: Float32Array): void {
  const rows = otherDimension(matrix.length, vector.length);
  requireRoom(output.length, rows);
  // This sum is finite only if every product is.
  let check: f32 = 0;
  for (let row = 0; row < rows; row += 4) {
    const [first, second, third, fourth] = sumFourRows(PRODUCT, matrix, row, vector);
    check += first + second + (third + fourth);
    output[row] = first;
    if (row + 1 < rows) output[row + 1] = second;
    if (row + 2 < rows) output[row + 2] = third;
    if (row + 3 < rows) output[row + 3] = fourth;
  }
  if (!Number.isFinite(check)) redoOverflowed(matrix, vector, rows, output);
}

/** @noinline */
function redoOverflowed(matrix: Float32Array, vector: Float32Array, rows: int, output: Float32Array): void {
  for (let row = 0; row < rows; row++) {
    if (!Number.isFinite(output[row])) output[row] = wideTotal(PRODUCT, rowOf(matrix, row, vector.length), vector);
  }
}

/**
 * Sets `output[column]` to the dot product of that column of `matrix` with `vector`. There is a row for each element
 * of `vector`.
 */
export function transposeTimesVector(matrix: Float32Array, vector: Float32Array, output: Float32Array): void {
  const columns = otherDimension(matrix.length, vector.length);
  requireRoom(output.length, columns);
  const totals = output.subarray(0, columns);
  if (vector.length <= MAX_TERMS) sumColumns(totals, matrix, columns, vector);
  else sumLongColumns(totals, matrix, vector);
}

/** @noinline */
function sumLongColumns(totals: Float32Array, matrix: Float32Array, factors: Float32Array): void {
  // A scratch array starts cleared, and clearing a large one would take longer than a narrow matrix does.
  if (totals.length <= 128) sumColumnsInRuns(totals, matrix, factors, new Float64Array(128));
  else if (totals.length <= 2048) sumColumnsInRuns(totals, matrix, factors, new Float64Array(2048));
  else sumColumnsInRuns(totals, matrix, factors, new Float64Array(16384));
}

/**
 * Takes as many columns at a time as `wide` holds, which starts cleared, and their rows in runs.
 * @noinline
 */
function sumColumnsInRuns(totals: Float32Array, matrix: Float32Array, factors: Float32Array, wide: Float64Array): void {
  const columns = totals.length;
  for (let left = 0; left < columns; left += wide.length) {
    const strip = totals.subarray(left, left + wide.length);
    for (let top = 0; top < factors.length; top += MAX_TERMS) {
      sumColumns(strip, matrix.subarray(top * columns + left), columns, factors.subarray(top, top + MAX_TERMS));
      addRun(wide, strip);
    }
    takeTotals(strip, wide);
  }
}

/**
 * Sets `totals` to the sum of the rows that start every `stride` elements, each times its factor.
 * @noinline
 */
function sumColumns(totals: Float32Array, matrix: Float32Array, stride: int, factors: Float32Array): void {
  const lanes = Vector.laneCount<f32>();
  let i = 0;
  for (; i + lanes <= totals.length; i += lanes) Vector.zero<f32>().store(totals, i);
  totals.fill(0, i);
  let row = 0;
  for (; row + 4 <= factors.length; row += 4) addFourRows(totals, matrix, row, stride, factors);
  for (; row < factors.length; row++) addScale(totals, partOf(matrix, row * stride, totals.length), factors[row]);
}

const partOf = (values: Float32Array, start: int, length: int): Float32Array => values.subarray(start, start + length);

/** Four rows at a time need a quarter of the loads and stores of `totals`. */
function addFourRows(totals: Float32Array, matrix: Float32Array, row: int, stride: int, factors: Float32Array): void {
  const lanes = Vector.laneCount<f32>();
  const columns = totals.length;
  const [a, b] = [partOf(matrix, row * stride, columns), partOf(matrix, (row + 1) * stride, columns)];
  const [c, d] = [partOf(matrix, (row + 2) * stride, columns), partOf(matrix, (row + 3) * stride, columns)];
  const [aFactor, bFactor] = [Vector.create<f32>(factors[row]), Vector.create<f32>(factors[row + 1])];
  const [cFactor, dFactor] = [Vector.create<f32>(factors[row + 2]), Vector.create<f32>(factors[row + 3])];
  let i = 0;
  for (; i + lanes <= columns; i += lanes) {
    let total = Vector.load(a, i).multiplyAddEstimate(aFactor, Vector.load(totals, i));
    total = Vector.load(b, i).multiplyAddEstimate(bFactor, total);
    total = Vector.load(c, i).multiplyAddEstimate(cFactor, total);
    Vector.load(d, i).multiplyAddEstimate(dFactor, total).store(totals, i);
  }
  const rest = columns - i;
  if (rest === 0) return;
  let last = Vector.loadPartial(a, i, rest).multiplyAddEstimate(aFactor, Vector.loadPartial(totals, i, rest));
  last = Vector.loadPartial(b, i, rest).multiplyAddEstimate(bFactor, last);
  last = Vector.loadPartial(c, i, rest).multiplyAddEstimate(cFactor, last);
  Vector.loadPartial(d, i, rest).multiplyAddEstimate(dFactor, last).storePartial(totals, i, rest);
}
