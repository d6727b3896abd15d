import type { f32, i32, int } from "lanegen/intrinsics";

export function widenedSum(a: Int32Array): int {
  let total = 0;
  for (const value of a) total += value;
  return total;
}

export function largestMagnitude(a: Float32Array): f32 {
  let largest: f32 = 0;
  for (const value of a) largest = Math.max(largest, Math.abs(value));
  return largest;
}

export function lastNegative(a: Float32Array): int {
  let last = -1;
  for (let i = 0; i < a.length; i++) {
    if (a[i] < 0) last = i;
  }
  return last;
}

export function runningMaximum(out: Int32Array, a: Int32Array): void {
  let best = a[0];
  for (let i = 0; i < a.length; i++) {
    best = Math.max(best, a[i]);
    out[i] = best;
  }
}

export function sumWhileStoring(sums: Int32Array, a: Int32Array, b: Int32Array): i32 {
  let total: i32 = 0;
  for (let i = 0; i < a.length; i++) {
    sums[i] = a[i] + b[i];
    total += sums[i];
  }
  return total;
}

export function anyOutOfRange(a: Int16Array, limit: i32): boolean {
  let found = false;
  for (const value of a) {
    if (value > limit || value < -limit) found = true;
  }
  return found;
}
