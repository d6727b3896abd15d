import type { int } from "lanegen/intrinsics";

export function shiftUpBackwards(a: Float32Array, b: Float32Array): void {
  for (let i = a.length - 2; i >= 0; i--) a[i + 1] = a[i] + b[i];
}

export function mirrorTriangle(m: Float32Array, offsets: Float32Array, n: int): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < i; j++) m[i * n + j] = m[j * n + i] + offsets[i * n + j];
  }
}

export function fromUpperLeft(m: Float32Array, b: Float32Array, n: int): void {
  for (let i = 1; i < n; i++) {
    for (let j = 1; j < n; j++) m[i * n + j] = m[(i - 1) * n + j - 1] + b[i * n + j];
  }
}

export function crossOver(a: Float32Array, b: Float32Array): void {
  const last = a.length - 1;
  for (let i = 0; i <= last; i++) a[i] = a[last - i] * 0.5 + b[i];
}

export function overlappingViews(target: Float32Array, source: Float32Array, b: Float32Array): void {
  for (let i = 0; i < source.length; i++) target[i] = source[i] + b[i];
}
