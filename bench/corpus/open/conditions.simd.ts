import type { f32, i32, int } from "lanegen/intrinsics";

export function storeIfPositive(out: Float32Array, a: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] > 0) out[i] = a[i];
  }
}

export function eitherArray(low: Float32Array, high: Float32Array, a: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] < 0) low[i] += a[i] * a[i];
    else high[i] += a[i];
  }
}

export function nestedGuards(out: Float32Array, a: Float32Array, b: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] < 0.3) {
      if (b[i] > a[i]) out[i] += a[i] * b[i];
    }
  }
}

export function threeWaySign(out: Float32Array, a: Float32Array, sign: Int8Array): void {
  for (let i = 0; i < a.length; i++) {
    if (sign[i] < 0) out[i] += a[i];
    else if (sign[i] === 0) out[i] += a[i] * a[i];
    else out[i] -= a[i];
  }
}

export function switchOnCode(out: Float32Array, a: Float32Array, choice: Uint8Array): void {
  for (let i = 0; i < a.length; i++) {
    switch (choice[i]) {
      case 0:
        out[i] = a[i] + 1;
        break;
      case 1:
        out[i] = a[i] * a[i];
        break;
      case 2:
        out[i] = -a[i];
        break;
      default:
        out[i] = a[i] * 3;
    }
  }
}

export function loadIfFlagged(out: Int32Array, a: Int32Array, flags: Uint8Array): void {
  for (let i = 0; i < out.length; i++) out[i] = flags[i] !== 0 ? a[i] : -1;
}

export function splitAtIndex(out: Float32Array, a: Float32Array, b: Float32Array, c: Float32Array, split: int): void {
  for (let i = 0; i < out.length; i++) {
    if (i < split) out[i] += a[i] * b[i];
    else out[i] += a[i] * c[i];
  }
}

export function invariantChoice(out: Float32Array, a: Float32Array, b: Float32Array, mode: i32): void {
  for (let i = 0; i < out.length; i++) {
    if (mode > 0) out[i] = a[i] + b[i];
    else out[i] = a[i] * b[i];
  }
}

export function skipWithContinue(out: Float64Array, a: Float64Array): void {
  for (let i = 0; i < a.length; i++) {
    if (a[i] <= 0) continue;
    out[i] = Math.sqrt(a[i]) + 1;
  }
}

export function dependentArms(a: Float32Array, b: Float32Array, test: Float32Array): void {
  for (let i = 0; i < a.length - 1; i++) {
    if (test[i] >= 0) a[i] = b[i] + test[i];
    else b[i + 1] = a[i] * 0.5 + test[i];
  }
}

export function updateUntilNegative(a: Float32Array, b: Float32Array, stop: Float32Array): void {
  for (let i = 0; i < a.length; i++) {
    if (stop[i] < 0) break;
    a[i] += b[i] * stop[i];
  }
}

export function firstAbove(a: Float32Array, limit: f32): int {
  for (let i = 0; i < a.length; i++) {
    if (a[i] > limit) return i;
  }
  return -1;
}

export function packPositive(out: Float32Array, a: Float32Array): int {
  let count = 0;
  for (const value of a) {
    if (value > 0) out[count++] = value;
  }
  return count;
}
