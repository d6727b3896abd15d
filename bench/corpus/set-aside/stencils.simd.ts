import type { int } from "lanegen/intrinsics";

export function smoothInPlace(a: Float64Array, n: int): void {
  for (let i = 1; i < n - 1; i++) {
    for (let j = 1; j < n - 1; j++) {
      const at = i * n + j;
      a[at] =
        (a[at - n - 1] +
          a[at - n] +
          a[at - n + 1] +
          a[at - 1] +
          a[at] +
          a[at + 1] +
          a[at + n - 1] +
          a[at + n] +
          a[at + n + 1]) /
        9;
    }
  }
}

export function diffuseVolume(out: Float32Array, a: Float32Array, n: int): void {
  for (let i = 1; i < n - 1; i++) {
    for (let j = 1; j < n - 1; j++) {
      for (let k = 1; k < n - 1; k++) {
        const at = (i * n + j) * n + k;
        out[at] =
          a[at] + 0.125 * (a[at - n * n] + a[at + n * n] + a[at - n] + a[at + n] + a[at - 1] + a[at + 1] - 6 * a[at]);
      }
    }
  }
}

export function stepFields(ex: Float32Array, ey: Float32Array, hz: Float32Array, n: int): void {
  for (let i = 1; i < n; i++) {
    for (let j = 0; j < n; j++) ey[i * n + j] -= 0.5 * (hz[i * n + j] - hz[(i - 1) * n + j]);
  }
  for (let i = 0; i < n; i++) {
    for (let j = 1; j < n; j++) ex[i * n + j] -= 0.5 * (hz[i * n + j] - hz[i * n + j - 1]);
  }
  for (let i = 0; i < n - 1; i++) {
    for (let j = 0; j < n - 1; j++)
      hz[i * n + j] -= 0.7 * (ex[i * n + j + 1] - ex[i * n + j] + ey[(i + 1) * n + j] - ey[i * n + j]);
  }
}
