export function copyElements(out: Float64Array, a: Float64Array): void {
  for (let i = 0; i < a.length; i++) out[i] = a[i];
}

export function logistic(out: Float64Array, a: Float64Array): void {
  for (let i = 0; i < a.length; i++) out[i] = 1 / (1 + Math.exp(-a[i]));
}

export function complexProducts(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i + 1 < a.length; i += 2) {
    const real = a[i] * b[i] - a[i + 1] * b[i + 1];
    const imaginary = a[i] * b[i + 1] + a[i + 1] * b[i];
    out[i] = real;
    out[i + 1] = imaginary;
  }
}
