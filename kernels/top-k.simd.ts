// The rows of a matrix that best match a query.
//
// Each row gets a cost: its distance, or its similarity negated. The caller's two arrays hold the best rows so far as
// a binary heap with the worst at its root, so most rows are dismissed by one comparison. A heapsort ends the search.
//
// A cost that is not ordinary may have overflowed or underflowed, and is computed again in f64. The heap has room only
// for an f32, and holds such costs as keys that keep their order.

import type { f32, f64, int } from "lanegen/intrinsics";
import { otherDimension, requireSameLength } from "./checks.simd.js";
import { type Four, rowOf, sumFourRows } from "./matrix-vector.simd.js";
import { cosineOf, sumOfSquares, wideCosine } from "./reductions.simd.js";
import {
  GREATEST_ORDINARY,
  isOrdinary,
  LEAST_ORDINARY,
  PRODUCT,
  SQUARE,
  SQUARED_DIFFERENCE,
  wideTotal,
} from "./sums.simd.js";

const DISTANCE = 0;
const DOT = 1;
const COSINE = 2;

const MAX_ROWS = 2 ** 31;

/** Of two rows that cost the same, the later is worse. */
function isWorse(cost: f32, row: int, otherCost: f32, otherRow: int): boolean {
  return cost > otherCost || (cost === otherCost && row > otherRow);
}

/** Puts a row in place of the root of a heap of `size` rows. */
function replaceWorst(indices: Int32Array, costs: Float32Array, size: int, row: int, cost: f32): void {
  let hole = 0;
  for (let child = 1; child < size; child = 2 * hole + 1) {
    if (child + 1 < size && isWorse(costs[child + 1], indices[child + 1], costs[child], indices[child])) child++;
    if (!isWorse(costs[child], indices[child], cost, row)) break;
    indices[hole] = indices[child];
    costs[hole] = costs[child];
    hole = child;
  }
  indices[hole] = row;
  costs[hole] = cost;
}

/** Adds a row to a heap of `size` rows. */
function append(indices: Int32Array, costs: Float32Array, size: int, row: int, cost: f32): void {
  let hole = size;
  while (hole > 0) {
    const parent = (hole - 1) >> 1;
    if (!isWorse(cost, row, costs[parent], indices[parent])) break;
    indices[hole] = indices[parent];
    costs[hole] = costs[parent];
    hole = parent;
  }
  indices[hole] = row;
  costs[hole] = cost;
}

/** Orders a heap from best to worst. */
function sortHeap(indices: Int32Array, costs: Float32Array, size: int): void {
  for (let last = size - 1; last > 0; last--) {
    const [row, cost] = [indices[last], costs[last]];
    indices[last] = indices[0];
    costs[last] = costs[0];
    replaceWorst(indices, costs, last, row, cost);
  }
}

/** @noinline */
function wideCost(metric: int, matrix: Float32Array, row: int, query: Float32Array): f64 {
  const values = rowOf(matrix, row, query.length);
  if (metric === DISTANCE) return wideTotal(SQUARED_DIFFERENCE, values, query);
  return metric === DOT ? -wideTotal(PRODUCT, values, query) : -wideCosine(values, query);
}

/**
 * The key of a row whose cost in f32 cannot be trusted. A cosine or an ordinary cost is its own key. Beyond those, an
 * eighth root brings every sum of products into the range of f32.
 * @noinline
 */
function wideKey(metric: int, matrix: Float32Array, row: int, query: Float32Array): f32 {
  const cost = wideCost(metric, matrix, row, query);
  if (metric === COSINE) return Math.fround(cost);
  const edge = Math.min(Math.max(Math.abs(cost), LEAST_ORDINARY), GREATEST_ORDINARY);
  return Math.fround(Math.sign(cost) * edge * Math.sqrt(Math.sqrt(Math.sqrt(Math.abs(cost) / edge))));
}

/** A row that costs this much or more in f32 cannot beat one with this key. NaN dismisses no row. */
function barFor(metric: int, key: f32): f32 {
  if (metric === COSINE || isOrdinary(key)) return key;
  if (key > GREATEST_ORDINARY) return Number.NaN;
  return key < -GREATEST_ORDINARY ? -GREATEST_ORDINARY : LEAST_ORDINARY;
}

/** NaN, unless the row's sum of squares is ordinary. */
function cosineCost(product: f32, rowSquares: f32, querySquares: f32): f32 {
  return isOrdinary(rowSquares) ? -cosineOf(product, rowSquares, querySquares) : Number.NaN;
}

/** @inline */
function costFourRows(metric: int, matrix: Float32Array, row: int, query: Float32Array, squares: f32): Four {
  if (metric === DISTANCE) return sumFourRows(SQUARED_DIFFERENCE, matrix, row, query);
  const [a, b, c, d] = sumFourRows(PRODUCT, matrix, row, query);
  if (metric === DOT) return [-a, -b, -c, -d];
  const [aa, bb, cc, dd] = sumFourRows(SQUARE, matrix, row, query);
  return [
    cosineCost(a, aa, squares),
    cosineCost(b, bb, squares),
    cosineCost(c, cc, squares),
    cosineCost(d, dd, squares),
  ];
}

/** @inline */
function search(metric: int, matrix: Float32Array, query: Float32Array, indices: Int32Array, costs: Float32Array): int {
  requireSameLength(indices.length, costs.length);
  const rows = otherDimension(matrix.length, query.length);
  if (rows > MAX_ROWS) throw new RangeError("the matrix has more rows than an Int32Array can number");
  if (costs.length === 0) return 0;
  let squares: f32 = metric === COSINE ? sumOfSquares(query) : 0;
  if (!isOrdinary(squares)) squares = Number.NaN;
  const batch = new Float32Array(4);
  let size = 0;
  let bar: f32 = Number.NaN;
  for (let first = 0; first < rows; first += 4) {
    const [a, b, c, d] = costFourRows(metric, matrix, first, query, squares);
    // Products can cancel, so a dot product that overflowed may yet be the best.
    if (a >= bar && b >= bar && c >= bar && d >= bar && (metric !== DOT || a + b + (c + d) < Infinity)) continue;
    batch[0] = a;
    batch[1] = b;
    batch[2] = c;
    batch[3] = d;
    for (let row = first; row < Math.min(first + 4, rows); row++) {
      let key = batch[row - first];
      if (metric === COSINE ? Number.isNaN(key) : !isOrdinary(key)) {
        key = wideKey(metric, matrix, row, query);
        if (Number.isNaN(key)) continue;
      }
      if (size < costs.length) append(indices, costs, size++, row, key);
      else if (key < costs[0]) replaceWorst(indices, costs, size, row, key);
    }
    if (size === costs.length) bar = barFor(metric, costs[0]);
  }
  sortHeap(indices, costs, size);
  for (let i = 0; i < size; i++) {
    let cost = costs[i];
    if (metric !== COSINE && !isOrdinary(cost)) cost = Math.fround(wideCost(metric, matrix, indices[i], query));
    costs[i] = metric === DISTANCE ? cost : -cost;
  }
  return size;
}

/**
 * Finds the k rows of `matrix` that are nearest to `query`, where k is the length of both `indices` and `scores`.
 * It stores their numbers and squared distances, nearest first, and returns how many it found. Each row is as long as
 * `query`. Ties go to the earlier row, and a row whose score is NaN is left out.
 */
export function topKByDistance(
  matrix: Float32Array,
  query: Float32Array,
  indices: Int32Array,
  scores: Float32Array,
): int {
  return search(DISTANCE, matrix, query, indices, scores);
}

/** As `topKByDistance`, for the rows whose dot product with `query` is greatest. */
export function topKByDot(matrix: Float32Array, query: Float32Array, indices: Int32Array, scores: Float32Array): int {
  return search(DOT, matrix, query, indices, scores);
}

/** As `topKByDistance`, for the rows whose `cosine` with `query` is greatest. */
export function topKByCosine(
  matrix: Float32Array,
  query: Float32Array,
  indices: Int32Array,
  scores: Float32Array,
): int {
  return search(COSINE, matrix, query, indices, scores);
}
