// The product of two matrices, blocked for registers and for two levels of cache.
//
// A tile of the output, six rows by two vectors, stays in twelve registers while it gathers up to 256 terms. Each term
// costs two loads and six broadcasts for twelve multiply-adds, and needs 15 of AVX2's 16 registers. The columns of `b`
// that a tile reads are first copied into a contiguous panel, which stays in the first-level cache while all the tiles
// of a block of rows use it. That block of `a` stays in the second-level cache from one panel to the next.

import { type f32, type int, Vector } from "lanegen/intrinsics";
import { otherDimension, requireRoom } from "./checks.simd.js";
import { addRun, MAX_TERMS, takeTotals } from "./sums.simd.js";

const TILE_ROWS = 6;
const BLOCK_ROWS = 32 * TILE_ROWS;
const MAX_DEPTH = 256;
/** Two of the widest vectors. */
const MAX_TILE_COLUMNS = 32;
/** Each panel adds one term to an element of the output. */
const RUN_LENGTH = MAX_TERMS * MAX_DEPTH;
/** The columns of a block of the output whose runs are added in f64. */
const WIDE_COLUMNS = 128;

type Pair = [Vector<f32>, Vector<f32>];
/** The rows of a product, the terms of each element, and its columns. */
type Shape = [int, int, int];

/**
 * Sets `output` to the product of `a`, which has `inner` columns, and `b`, which has `inner` rows. All three are stored
 * row after row.
 */
export function matrixProduct(a: Float32Array, b: Float32Array, inner: int, output: Float32Array): void {
  const rows = otherDimension(a.length, inner);
  const columns = otherDimension(b.length, inner);
  if (rows === 0 || columns === 0) return;
  // A quotient, because the product of the two could overflow.
  requireRoom(Math.trunc(output.length / columns), rows);
  if (inner > RUN_LENGTH) {
    multiplyInRuns(a, b, rows, inner, columns, output);
    return;
  }
  const shape: Shape = [rows, inner, columns];
  // A scratch array starts cleared, and clearing a whole panel would take longer than a small product does.
  if (inner <= 8) multiply(a, b, shape, inner, columns, output, new Float32Array(8 * MAX_TILE_COLUMNS));
  else if (inner <= 64) multiply(a, b, shape, inner, columns, output, new Float32Array(64 * MAX_TILE_COLUMNS));
  else multiply(a, b, shape, inner, columns, output, new Float32Array(MAX_DEPTH * MAX_TILE_COLUMNS));
}

/** @noinline */
function multiplyInRuns(
  a: Float32Array,
  b: Float32Array,
  rows: int,
  inner: int,
  columns: int,
  output: Float32Array,
): void {
  const wide = new Float64Array(BLOCK_ROWS * WIDE_COLUMNS);
  const storage = new Float32Array(MAX_DEPTH * MAX_TILE_COLUMNS);
  for (let top = 0; top < rows; top += BLOCK_ROWS) {
    for (let left = 0; left < columns; left += WIDE_COLUMNS) {
      const [height, width] = [Math.min(BLOCK_ROWS, rows - top), Math.min(WIDE_COLUMNS, columns - left)];
      const block = output.subarray(top * columns + left);
      for (let k = 0; k < inner; k += RUN_LENGTH) {
        const shape: Shape = [height, Math.min(RUN_LENGTH, inner - k), width];
        multiply(a.subarray(top * inner + k), b.subarray(k * columns + left), shape, inner, columns, block, storage);
        for (let row = 0; row < height; row++) {
          const [wideRow, totals] = [wide.subarray(row * width), block.subarray(row * columns, row * columns + width)];
          addRun(wideRow, totals);
          if (k + RUN_LENGTH >= inner) takeTotals(totals, wideRow);
        }
      }
    }
  }
}

/**
 * Multiplies parts of matrices. Rows of `a` start every `inner` elements, and the others' every `columns`.
 * @noinline
 */
function multiply(
  a: Float32Array,
  b: Float32Array,
  shape: Shape,
  inner: int,
  columns: int,
  output: Float32Array,
  storage: Float32Array,
): void {
  const [rows, depth, right] = shape;
  const tileColumns = 2 * Vector.laneCount<f32>();
  const spare = new Float32Array(TILE_ROWS * MAX_TILE_COLUMNS);
  for (let k = 0; k < depth; k += MAX_DEPTH) {
    const panel = storage.subarray(0, Math.min(MAX_DEPTH, depth - k) * tileColumns);
    for (let top = 0; top < rows; top += BLOCK_ROWS) {
      const bottom = Math.min(top + BLOCK_ROWS, rows);
      for (let column = 0; column < right; column += tileColumns) {
        const width = Math.min(tileColumns, right - column);
        pack(panel, b.subarray(k * columns + column), columns, width);
        for (let row = top; row < bottom; row += TILE_ROWS) {
          const factors = a.subarray(row * inner + k, bottom * inner);
          const tile = output.subarray(row * columns + column, Math.min(row + TILE_ROWS, bottom) * columns);
          if (width === tileColumns) {
            multiplyTile(factors, inner, panel, tile, columns, k > 0);
          } else {
            multiplyTile(factors, inner, panel, spare, tileColumns, false);
            copyNarrowTile(spare, tile, columns, width, k > 0);
          }
        }
      }
    }
  }
}

/** Fills the panel with the first `width` elements of each row of `source`, padded with zeros. */
function pack(panel: Float32Array, source: Float32Array, stride: int, width: int): void {
  const lanes = Vector.laneCount<f32>();
  for (let i = 0, at = 0; i + 2 * lanes <= panel.length; i += 2 * lanes, at += stride) {
    if (width === 2 * lanes) {
      Vector.load(source, at).store(panel, i);
      Vector.load(source, at + lanes).store(panel, i + lanes);
    } else {
      Vector.loadPartial(source, at, width).store(panel, i);
      Vector.loadPartial(source, at + lanes, width - lanes).store(panel, i + lanes);
    }
  }
}

/** Stores or adds the first `width` columns of a whole tile. */
function copyNarrowTile(whole: Float32Array, tile: Float32Array, stride: int, width: int, adds: boolean): void {
  const lanes = Vector.laneCount<f32>();
  for (let i = 0, at = 0; at < tile.length; i += 2 * lanes, at += stride) {
    for (let x = 0; x < width; x += lanes) {
      const totals = Vector.load(whole, i + x);
      (adds ? totals.add(Vector.loadPartial(tile, at + x, width - x)) : totals).storePartial(tile, at + x, width - x);
    }
  }
}

/** @inline */
function addTerm(totals: Pair, factor: f32, left: Vector<f32>, right: Vector<f32>): Pair {
  const factors = Vector.create<f32>(factor);
  return [left.multiplyAddEstimate(factors, totals[0]), right.multiplyAddEstimate(factors, totals[1])];
}

/**
 * Stores a row of a tile, unless the tile ends before it.
 * @inline
 */
function storeRow(totals: Pair, tile: Float32Array, at: int, adds: boolean): void {
  if (at >= tile.length) return;
  const lanes = Vector.laneCount<f32>();
  let [left, right] = totals;
  if (adds) [left, right] = [left.add(Vector.load(tile, at)), right.add(Vector.load(tile, at + lanes))];
  left.store(tile, at);
  right.store(tile, at + lanes);
}

/** The elements from `start` on. Past the last row the first stands in, and its results are not stored. */
function rowAt(a: Float32Array, start: int): Float32Array {
  return a.subarray(start < a.length ? start : 0);
}

/**
 * Multiplies up to six rows of `a` by the panel, and stores the result in the tile or adds it.
 * @noinline
 */
function multiplyTile(
  a: Float32Array,
  aStride: int,
  panel: Float32Array,
  tile: Float32Array,
  tileStride: int,
  adds: boolean,
): void {
  const lanes = Vector.laneCount<f32>();
  const depth = Math.trunc(panel.length / (2 * lanes));
  const [a1, a2, a3] = [rowAt(a, aStride), rowAt(a, 2 * aStride), rowAt(a, 3 * aStride)];
  const [a4, a5] = [rowAt(a, 4 * aStride), rowAt(a, 5 * aStride)];
  const zeros: Pair = [Vector.zero<f32>(), Vector.zero<f32>()];
  let t0 = zeros;
  let t1 = zeros;
  let t2 = zeros;
  let t3 = zeros;
  let t4 = zeros;
  let t5 = zeros;
  for (let k = 0; k < depth; k++) {
    const [left, right] = [Vector.load(panel, 2 * lanes * k), Vector.load(panel, 2 * lanes * k + lanes)];
    t0 = addTerm(t0, a[k], left, right);
    t1 = addTerm(t1, a1[k], left, right);
    t2 = addTerm(t2, a2[k], left, right);
    t3 = addTerm(t3, a3[k], left, right);
    t4 = addTerm(t4, a4[k], left, right);
    t5 = addTerm(t5, a5[k], left, right);
  }
  storeRow(t0, tile, 0, adds);
  storeRow(t1, tile, tileStride, adds);
  storeRow(t2, tile, 2 * tileStride, adds);
  storeRow(t3, tile, 3 * tileStride, adds);
  storeRow(t4, tile, 4 * tileStride, adds);
  storeRow(t5, tile, 5 * tileStride, adds);
}
