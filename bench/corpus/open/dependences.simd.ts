import type { int } from "lanegen/intrinsics";

export function oddFromEven(a: Float32Array, b: Float32Array): void {
  for (let i = 1; i < a.length; i += 2) a[i] = a[i - 1] + b[i];
}

export function addFirstElement(a: Float32Array, b: Float32Array): void {
  for (let i = 1; i < a.length; i++) a[i] = a[0] + b[i];
}

export function addMiddleElement(a: Float32Array, b: Float32Array): void {
  const middle = a.length >> 1;
  for (let i = 0; i < a.length; i++) a[i] = a[middle] + b[i];
}

export function spreadToEven(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i++) out[2 * i] = a[i] * b[i] + a[i] * a[i];
}

export function fourBehind(a: Float32Array, b: Float32Array): void {
  for (let i = 4; i < a.length; i++) a[i] = a[i - 4] + b[i];
}

export function readAhead(a: Float32Array, b: Float32Array, ahead: int): void {
  for (let i = 0; i < a.length - ahead; i++) a[i] = a[i + ahead] + b[i];
}

export function upperFromLower(a: Float64Array, b: Float64Array): void {
  const half = a.length >> 1;
  for (let i = 0; i < half; i++) a[i + half] = a[i] + b[i];
}
