import type { f32, i32, int } from "lanegen/intrinsics";

export function smoothLine(a: Float64Array, b: Float64Array, steps: int): void {
  for (let t = 0; t < steps; t++) {
    for (let i = 1; i < a.length - 1; i++) b[i] = (a[i - 1] + a[i] + a[i + 1]) * 0.33333;
    for (let i = 1; i < a.length - 1; i++) a[i] = (b[i - 1] + b[i] + b[i + 1]) * 0.33333;
  }
}

export function implicitSweeps(out: Float64Array, u: Float64Array, p: Float64Array, q: Float64Array, n: int): void {
  for (let i = 0; i < n; i++) {
    p[i * n] = 0;
    q[i * n] = 1;
    for (let j = 1; j < n; j++) {
      const pivot = 3 - p[i * n + j - 1];
      p[i * n + j] = 1 / pivot;
      q[i * n + j] = (u[j * n + i] + q[i * n + j - 1]) / pivot;
    }
    out[(n - 1) * n + i] = 1;
    for (let j = n - 2; j >= 0; j--) out[j * n + i] = p[i * n + j] * out[(j + 1) * n + i] + q[i * n + j];
  }
}

export function recursiveBlur(out: Float32Array, image: Float32Array, n: int, decay: f32): void {
  for (let i = 0; i < n; i++) {
    let state: f32 = 0;
    for (let j = 0; j < n; j++) {
      state = image[i * n + j] + decay * state;
      out[i * n + j] = state;
    }
    state = 0;
    for (let j = n - 1; j >= 0; j--) {
      state = image[i * n + j] + decay * state;
      out[i * n + j] += state;
    }
  }
}

export function foldSequence(table: Int32Array, bases: Uint8Array, n: int): i32 {
  for (let i = 0; i < n * n; i++) table[i] = 0;
  for (let i = n - 2; i >= 0; i--) {
    for (let j = i + 1; j < n; j++) {
      const pairs: i32 = bases[i] + bases[j] === 3 ? 1 : 0;
      table[i * n + j] = table[(i + 1) * n + j - 1] + pairs;
      for (let k = i; k < j; k++)
        table[i * n + j] = Math.max(table[i * n + j], table[i * n + k] + table[(k + 1) * n + j]);
    }
  }
  return table[n - 1];
}

export function widestRoutes(best: Int32Array, capacity: Int32Array, n: int): void {
  for (let i = 0; i < n * n; i++) best[i] = capacity[i];
  for (let k = 0; k < n; k++) {
    for (let i = 0; i < n; i++) {
      for (let j = 0; j < n; j++)
        best[i * n + j] = Math.max(best[i * n + j], Math.min(best[i * n + k], best[k * n + j]));
    }
  }
}
