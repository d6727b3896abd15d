import type { f64, int } from "lanegen/intrinsics";

export function scaledProduct(c: Float64Array, a: Float64Array, b: Float64Array, n: int, alpha: f64, beta: f64): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) c[i * n + j] *= beta;
    for (let k = 0; k < n; k++) {
      for (let j = 0; j < n; j++) c[i * n + j] += alpha * a[i * n + k] * b[k * n + j];
    }
  }
}

export function chainedProducts(
  out: Float64Array,
  between: Float64Array,
  a: Float64Array,
  b: Float64Array,
  c: Float64Array,
  n: int,
): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      between[i * n + j] = 0;
      for (let k = 0; k < n; k++) between[i * n + j] += a[i * n + k] * b[k * n + j];
    }
  }
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      out[i * n + j] = 0;
      for (let k = 0; k < n; k++) out[i * n + j] += between[i * n + k] * c[k * n + j];
    }
  }
}

export function normalEquations(y: Float64Array, a: Float64Array, x: Float64Array, t: Float64Array, n: int): void {
  for (let j = 0; j < n; j++) y[j] = 0;
  for (let i = 0; i < n; i++) {
    t[i] = 0;
    for (let j = 0; j < n; j++) t[i] += a[i * n + j] * x[j];
    for (let j = 0; j < n; j++) y[j] += a[i * n + j] * t[i];
  }
}

export function transposedTimesVector(x: Float64Array, a: Float64Array, y: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) x[i] += a[j * n + i] * y[j];
  }
}

export function rankTwoUpdate(
  a: Float64Array,
  u: Float64Array,
  v: Float64Array,
  p: Float64Array,
  q: Float64Array,
  n: int,
): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) a[i * n + j] += u[i] * v[j] + p[i] * q[j];
  }
}

export function twoMatrixSum(
  y: Float64Array,
  t: Float64Array,
  a: Float64Array,
  b: Float64Array,
  x: Float64Array,
  n: int,
  alpha: f64,
): void {
  for (let i = 0; i < n; i++) {
    t[i] = 0;
    y[i] = 0;
    for (let j = 0; j < n; j++) {
      t[i] += a[i * n + j] * x[j];
      y[i] += b[i * n + j] * x[j];
    }
    y[i] += alpha * t[i];
  }
}

export function triangularProduct(out: Float64Array, a: Float64Array, b: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      out[i * n + j] = b[i * n + j];
      for (let k = i + 1; k < n; k++) out[i * n + j] += a[k * n + i] * b[k * n + j];
    }
  }
}

export function choleskyFactor(l: Float64Array, a: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    for (let j = 0; j <= i; j++) {
      let rest = a[i * n + j];
      for (let k = 0; k < j; k++) rest -= l[i * n + k] * l[j * n + k];
      l[i * n + j] = i === j ? Math.sqrt(rest) : rest / l[j * n + j];
    }
  }
}

export function orthogonalise(q: Float64Array, r: Float64Array, a: Float64Array, n: int): void {
  for (let i = 0; i < n * n; i++) q[i] = a[i];
  for (let k = 0; k < n; k++) {
    let norm: f64 = 0;
    for (let i = 0; i < n; i++) norm += q[i * n + k] * q[i * n + k];
    r[k * n + k] = Math.sqrt(norm);
    for (let i = 0; i < n; i++) q[i * n + k] /= r[k * n + k];
    for (let j = k + 1; j < n; j++) {
      r[k * n + j] = 0;
      for (let i = 0; i < n; i++) r[k * n + j] += q[i * n + k] * q[i * n + j];
      for (let i = 0; i < n; i++) q[i * n + j] -= q[i * n + k] * r[k * n + j];
    }
  }
}

export function solveToeplitz(y: Float64Array, z: Float64Array, r: Float64Array): void {
  let alpha = -r[0];
  let beta: f64 = 1;
  y[0] = alpha;
  for (let k = 1; k < r.length; k++) {
    beta *= 1 - alpha * alpha;
    let total: f64 = 0;
    for (let i = 0; i < k; i++) total += r[k - i - 1] * y[i];
    alpha = -(r[k] + total) / beta;
    for (let i = 0; i < k; i++) z[i] = y[i] + alpha * y[k - i - 1];
    for (let i = 0; i < k; i++) y[i] = z[i];
    y[k] = alpha;
  }
}

export function covariances(out: Float64Array, means: Float64Array, data: Float64Array, n: int): void {
  for (let j = 0; j < n; j++) {
    means[j] = 0;
    for (let i = 0; i < n; i++) means[j] += data[i * n + j];
    means[j] /= n;
  }
  for (let i = 0; i < n; i++) {
    for (let j = i; j < n; j++) {
      let total: f64 = 0;
      for (let k = 0; k < n; k++) total += (data[k * n + i] - means[i]) * (data[k * n + j] - means[j]);
      out[i * n + j] = total / (n - 1);
      out[j * n + i] = out[i * n + j];
    }
  }
}
