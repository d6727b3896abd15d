import type { i32, int } from "lanegen/intrinsics";

export function accumulateIfGreater(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] > b[i]) out[i] += a[i] * b[i];
  }
}

export function guardedColumns(m: Float32Array, b: Float32Array, n: int): void {
  for (let column = 0; column < n; column++) {
    if (b[column] > 0) {
      for (let row = 1; row < n; row++) m[row * n + column] = m[(row - 1) * n + column] + b[row * n + column];
    }
  }
}

export function findKey(a: Int32Array, key: i32): int {
  let i = 0;
  while (i < a.length && a[i] !== key) i++;
  return i;
}

export function unpackWherePositive(out: Float32Array, packed: Float32Array, test: Float32Array): void {
  let next = 0;
  for (let i = 0; i < out.length; i++) {
    if (test[i] > 0) out[i] = packed[next++];
  }
}
