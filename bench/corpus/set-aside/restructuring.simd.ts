import type { int } from "lanegen/intrinsics";

export function readBeforeWritten(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  for (let i = 1; i < a.length - 1; i++) {
    a[i] = b[i - 1] + c[i] * d[i];
    b[i] = b[i + 1] - c[i] * d[i];
  }
}

export function useOldNeighbour(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  for (let i = 0; i < a.length - 1; i++) {
    a[i] = c[i] * d[i];
    b[i] += a[i + 1] * d[i];
  }
}

export function partlyRecurrent(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  for (let i = 1; i < a.length; i++) {
    a[i] += c[i] * d[i];
    b[i] = b[i - 1] + a[i] + d[i];
  }
}

export function imperfectColumns(
  m: Float32Array,
  b: Float32Array,
  weights: Float32Array,
  c: Float32Array,
  n: int,
): void {
  for (let column = 0; column < n; column++) {
    weights[column] = c[column] * 3;
    for (let row = 0; row < n; row++) m[row * n + column] += b[row * n + column] * weights[column];
  }
}

export function twoPrevious(out: Float32Array, a: Float32Array): void {
  let one = a[a.length - 1];
  let two = a[a.length - 2];
  for (let i = 0; i < a.length; i++) {
    out[i] = (a[i] + one + two) * 0.333;
    two = one;
    one = a[i];
  }
}

export function firstOrderRecurrence(a: Float32Array, b: Float32Array, c: Float32Array): void {
  for (let i = 1; i < a.length; i++) a[i] = c[i] + a[i - 1] * b[i];
}

export function coupledRecurrence(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  for (let i = 1; i < a.length; i++) {
    a[i] = b[i - 1] + c[i] * d[i];
    b[i] = a[i] + c[i];
  }
}
