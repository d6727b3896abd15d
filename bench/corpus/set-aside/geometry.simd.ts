import { type f32, i32 } from "lanegen/intrinsics";

export function normaliseVectors(out: Float32Array, v: Float32Array): void {
  for (let i = 0; i < v.length; i += 3) {
    const scale = 1 / Math.sqrt(v[i] * v[i] + v[i + 1] * v[i + 1] + v[i + 2] * v[i + 2]);
    out[i] = v[i] * scale;
    out[i + 1] = v[i + 1] * scale;
    out[i + 2] = v[i + 2] * scale;
  }
}

export function crossProducts(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i += 3) {
    out[i] = a[i + 1] * b[i + 2] - a[i + 2] * b[i + 1];
    out[i + 1] = a[i + 2] * b[i] - a[i] * b[i + 2];
    out[i + 2] = a[i] * b[i + 1] - a[i + 1] * b[i];
  }
}

export function gridCells(cells: Int32Array, x: Float32Array, y: Float32Array, scale: f32): void {
  for (let i = 0; i < x.length; i++) cells[i] = i32(Math.floor(y[i] * scale)) * 64 + i32(Math.floor(x[i] * scale));
}
