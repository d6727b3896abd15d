import type { f32, f64, int } from "lanegen/intrinsics";

export function bothSidedProducts(
  s: Float64Array,
  q: Float64Array,
  a: Float64Array,
  p: Float64Array,
  r: Float64Array,
  n: int,
): void {
  for (let j = 0; j < n; j++) s[j] = 0;
  for (let i = 0; i < n; i++) {
    q[i] = 0;
    for (let j = 0; j < n; j++) {
      s[j] += r[i] * a[i * n + j];
      q[i] += a[i * n + j] * p[j];
    }
  }
}

export function symmetricRankUpdate(c: Float64Array, a: Float64Array, n: int, alpha: f64): void {
  for (let i = 0; i < n; i++) {
    for (let k = 0; k < n; k++) {
      for (let j = 0; j <= i; j++) c[i * n + j] += alpha * a[i * n + k] * a[j * n + k];
    }
  }
}

export function symmetricProduct(c: Float64Array, a: Float64Array, b: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      let above: f64 = 0;
      for (let k = 0; k < i; k++) {
        c[k * n + j] += b[i * n + j] * a[i * n + k];
        above += b[k * n + j] * a[i * n + k];
      }
      c[i * n + j] = b[i * n + j] * a[i * n + i] + above;
    }
  }
}

export function contractTensor(out: Float64Array, tensor: Float64Array, m: Float64Array, n: int): void {
  const sums = new Float64Array(32);
  for (let r = 0; r < n; r++) {
    for (let q = 0; q < n; q++) {
      for (let p = 0; p < n; p++) {
        sums[p] = 0;
        for (let s = 0; s < n; s++) sums[p] += tensor[(r * n + q) * n + s] * m[s * n + p];
      }
      for (let p = 0; p < n; p++) out[(r * n + q) * n + p] = sums[p];
    }
  }
}

export function forwardSubstitution(x: Float64Array, lower: Float64Array, b: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    x[i] = b[i];
    for (let j = 0; j < i; j++) x[i] -= lower[i * n + j] * x[j];
    x[i] /= lower[i * n + i];
  }
}

export function eliminate(lu: Float64Array, a: Float64Array, n: int): void {
  for (let i = 0; i < n * n; i++) lu[i] = a[i];
  for (let k = 0; k < n; k++) {
    for (let i = k + 1; i < n; i++) {
      lu[i * n + k] /= lu[k * n + k];
      for (let j = k + 1; j < n; j++) lu[i * n + j] -= lu[i * n + k] * lu[k * n + j];
    }
  }
}

export function standardise(
  out: Float32Array,
  data: Float32Array,
  means: Float32Array,
  deviations: Float32Array,
  n: int,
): void {
  for (let j = 0; j < n; j++) {
    let total: f32 = 0;
    for (let i = 0; i < n; i++) total += (data[i * n + j] - means[j]) * (data[i * n + j] - means[j]);
    deviations[j] = Math.sqrt(total / n);
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) out[i * n + j] = (data[i * n + j] - means[j]) / deviations[j];
  }
}
