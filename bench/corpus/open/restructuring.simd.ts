import type { f32, i32, int } from "lanegen/intrinsics";

export function downTheColumns(m: Float32Array, b: Float32Array, n: int): void {
  for (let column = 0; column < n; column++) {
    for (let row = 1; row < n; row++) m[row * n + column] = m[(row - 1) * n + column] + b[row * n + column];
  }
}

export function wavefront(m: Float32Array, b: Float32Array, n: int): void {
  for (let i = 1; i < n; i++) {
    for (let j = 1; j < n; j++) m[i * n + j] = (m[i * n + j - 1] + m[(i - 1) * n + j]) * 0.5 + b[i * n + j];
  }
}

export function overwrittenNext(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  for (let i = 0; i < a.length - 1; i++) {
    a[i] = b[i] + c[i] * d[i];
    d[i] = c[i] + b[i];
    a[i + 1] = d[i] + a[i + 1] * c[i];
  }
}

export function reusedTemporary(a: Float32Array, b: Float32Array, c: Float32Array, d: Float32Array): void {
  let t: f32 = 0;
  for (let i = 0; i < a.length; i++) {
    t = c[i] + d[i];
    a[i] = t * t;
    t = c[i] - d[i];
    b[i] = t * a[i];
  }
}

export function previousProduct(out: Float32Array, a: Float32Array, b: Float32Array): void {
  let previous: f32 = 0;
  for (let i = 0; i < a.length; i++) {
    const product = a[i] * b[i];
    out[i] = product + previous;
    previous = product;
  }
}

export function wrapAroundIndex(out: Float32Array, a: Float32Array): void {
  let before = a.length - 1;
  for (let i = 0; i < a.length; i++) {
    out[i] = (a[i] + a[before]) * 0.5;
    before = i;
  }
}

export function unrolledByFive(a: Float32Array, b: Float32Array, factor: f32): void {
  for (let i = 0; i + 4 < a.length; i += 5) {
    a[i] += factor * b[i];
    a[i + 1] += factor * b[i + 1];
    a[i + 2] += factor * b[i + 2];
    a[i + 3] += factor * b[i + 3];
    a[i + 4] += factor * b[i + 4];
  }
}

export function unrolledDot(a: Int32Array, b: Int32Array): i32 {
  let total: i32 = 0;
  for (let i = 0; i + 3 < a.length; i += 4)
    total += a[i] * b[i] + a[i + 1] * b[i + 1] + a[i + 2] * b[i + 2] + a[i + 3] * b[i + 3];
  return total;
}

export function secondOrderRecurrence(a: Float64Array, b: Float64Array, c: Float64Array): void {
  for (let i = 2; i < a.length; i++) a[i] = c[i] + a[i - 1] * b[i] * 0.5 + a[i - 2] * 0.25;
}
