import type { f32, f64, int } from "lanegen/intrinsics";

export function twoStepsEach(out: Float32Array, a: Float32Array, b: Float32Array): void {
  let j = -1;
  for (let i = 0; i < a.length; i++) {
    j++;
    out[j] = a[i] + b[i];
    j++;
    out[j] = a[i] * b[i];
  }
}

export function stepInBothArms(out: Float32Array, a: Float32Array, b: Float32Array): void {
  let j = 0;
  for (let i = 0; i < a.length; i++) {
    if (a[i] > 0) {
      out[j] = a[i] + b[i];
      j++;
    } else {
      out[j] = a[i] - b[i] * b[i];
      j++;
    }
  }
}

export function sometimesTwoSteps(out: Float32Array, a: Float32Array, b: Float32Array): int {
  let j = 0;
  for (let i = 0; i < a.length; i++) {
    out[j++] = a[i] * 2;
    if (b[i] > 0) out[j++] = a[i] + b[i];
  }
  return j;
}

export function countDownOther(a: Float32Array, b: Float32Array, step: int): void {
  let k = b.length;
  for (let i = 0; i < a.length; i += step) {
    k--;
    a[i] += b[k];
  }
}

export function stridedAxpy(
  x: Float64Array,
  y: Float64Array,
  count: int,
  xStride: int,
  yStride: int,
  factor: f64,
): void {
  let p = 0;
  let q = 0;
  for (let i = 0; i < count; i++) {
    y[q] += factor * x[p];
    p += xStride;
    q += yStride;
  }
}

export function floatCounter(out: Float32Array, a: Float32Array): void {
  let weight: f32 = 0;
  for (let i = 0; i < a.length; i++) {
    weight += 2;
    out[i] = weight * a[i];
  }
}

export function packedTriangle(packed: Float32Array, m: Float32Array, n: int): void {
  let k = 0;
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) packed[k++] += m[i * n + j];
  }
}

function productPlus(x: f32, y: f32, z: f32): f32 {
  return x * y + z;
}

export function throughCall(a: Float32Array, b: Float32Array, c: Float32Array): void {
  for (let i = 0; i < a.length; i++) a[i] = productPlus(b[i], c[i], a[i]);
}

function accumulateAt(a: Float32Array, b: Float32Array, at: int): void {
  a[at] += b[at] * b[at];
}

export function storeInCall(a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i++) accumulateAt(a, b, i);
}
