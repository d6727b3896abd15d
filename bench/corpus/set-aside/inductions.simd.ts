import { f32, int } from "lanegen/intrinsics";

export function flatCounter(out: Float32Array, a: Float32Array, b: Float32Array, n: int): void {
  let k = 0;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      out[k] = a[i * n + j] + b[i * n + j] * a[i * n + j];
      k++;
    }
  }
}

export function unitRuntimeStride(a: Float32Array, b: Float32Array, stride: int): void {
  const count = int(a.length / stride);
  for (let i = 0; i < count; i++) a[i * stride] += b[i];
}

export function timesIndex(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i++) out[i] = a[i] + b[i] * f32(i + 1);
}

export function addToDiagonal(m: Float32Array, a: Float32Array, b: Float32Array, n: int): void {
  for (let i = 0; i < n; i++) m[i * n + i] += a[i] * b[i];
}
