import { type f32, type f64, int } from "lanegen/intrinsics";

export function gatherAndAdd(out: Float32Array, a: Float32Array, order: Int32Array, factor: f32): void {
  for (let i = 0; i < out.length; i++) out[i] += a[order[i]] * factor;
}

export function scatterProducts(out: Float32Array, a: Float32Array, b: Float32Array, order: Int32Array): void {
  for (let i = 0; i < a.length; i++) out[order[i]] = a[i] * b[i];
}

export function gatherAndScatter(out: Float32Array, a: Float32Array, from: Int32Array, to: Int32Array): void {
  for (let i = 0; i < from.length; i++) out[to[i]] = a[from[i]] + 1;
}

export function indexedDot(a: Float64Array, b: Float64Array, order: Int32Array): f64 {
  let total: f64 = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[order[i]];
  return total;
}

export function halfSpeedRead(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < out.length; i++) out[i] = a[i] + b[int(i / 2)];
}

export function sumByGroup(totals: Float64Array, values: Float64Array, group: Uint8Array): void {
  for (let i = 0; i < values.length; i++) totals[group[i]] += values[i];
}
