// Kernels on a sparse vector, whose element `indices[i]` is `values[i]`.
//
// They are scalar. Each index must be checked anyway, an index may repeat, and on AMD and on Intel with its
// mitigation for Downfall a gather is slower than its loads.

import type { f32, f64 } from "lanegen/intrinsics";
import { requireSameLength } from "./checks.simd.js";
import { MAX_TERMS } from "./sums.simd.js";
import { requireThreshold } from "./updates.simd.js";

const RUN_LENGTH = 4 * MAX_TERMS;

/** The sum of `dense[indices[i]] * values[i]`. An index outside `dense` throws a RangeError. */
export function dotSparse(dense: Float32Array, values: Float32Array, indices: Int32Array): f32 {
  requireSameLength(values.length, indices.length);
  if (indices.length > RUN_LENGTH) return dotInRuns(dense, values, indices);
  const result = dotRun(dense, values, indices);
  return Number.isFinite(result) ? result : wideDot(dense, values, indices);
}

/** @noinline */
function wideDot(dense: Float32Array, values: Float32Array, indices: Int32Array): f32 {
  let total: f64 = 0;
  for (let i = 0; i < indices.length; i++) total += Number(dense[indices[i]]) * values[i];
  return Math.fround(total);
}

/** @noinline */
function dotInRuns(dense: Float32Array, values: Float32Array, indices: Int32Array): f32 {
  let total: f64 = 0;
  for (let start = 0; start < indices.length; start += RUN_LENGTH) {
    const end = Math.min(start + RUN_LENGTH, indices.length);
    total += dotRun(dense, values.subarray(start, end), indices.subarray(start, end));
  }
  return Number.isFinite(total) ? Math.fround(total) : wideDot(dense, values, indices);
}

/** @inline */
function dotRun(dense: Float32Array, values: Float32Array, indices: Int32Array): f32 {
  requireSameLength(values.length, indices.length);
  let t0: f32 = 0;
  let [t1, t2, t3] = [t0, t0, t0];
  let i = 0;
  for (; i + 4 <= indices.length; i += 4) {
    t0 += dense[indices[i]] * values[i];
    t1 += dense[indices[i + 1]] * values[i + 1];
    t2 += dense[indices[i + 2]] * values[i + 2];
    t3 += dense[indices[i + 3]] * values[i + 3];
  }
  for (; i < indices.length; i++) t0 += dense[indices[i]] * values[i];
  return t0 + t1 + (t2 + t3);
}

/**
 * `target[indices[i]] += values[i] * factor`, in order. An index outside `target` throws a RangeError, after the
 * updates before it.
 */
export function addScaleSparse(target: Float32Array, values: Float32Array, indices: Int32Array, factor: f32): void {
  requireSameLength(values.length, indices.length);
  for (let i = 0; i < indices.length; i++) target[indices[i]] += values[i] * factor;
}

/** `sdcaL1Update` with a sparse source. It changes only the elements that `indices` names. */
export function sdcaL1UpdateSparse(
  weights: Float32Array,
  totals: Float32Array,
  values: Float32Array,
  indices: Int32Array,
  factor: f32,
  threshold: f32,
): void {
  requireSameLength(totals.length, weights.length);
  requireSameLength(values.length, indices.length);
  requireThreshold(threshold);

  for (let i = 0; i < indices.length; i++) {
    const index = indices[i];
    const updated = totals[index] + values[i] * factor;
    totals[index] = updated;
    // The vector form has no branch to mispredict.
    const shrunk = updated - (updated < 0 ? -threshold : threshold);
    weights[index] = Math.abs(updated) > threshold ? shrunk : 0;
  }
}
