// Plain loops that become vector code.
import { type f32, i16, type i32, type int, type u8 } from "lanegen/intrinsics";

// X64-V3: vmulps ymm
// X64-V4: vmulps zmm
// X64-V4: vmovdqu32 {{.*}}{k
export function scale(values: Float32Array, factor: f32): void {
  for (let i = 0; i < values.length; i++) values[i] *= factor;
}

// X64: paddusb
export function brighten(pixels: Uint8Array, amount: u8): void {
  for (let i = 0; i < pixels.length; i++) pixels[i] = Math.min(pixels[i] + amount, 255);
}

// The sum has 17 bits, but only its low 16 reach the result.
// X64: pmullw
// X64-NOT: pmulld
export function blend(a: Uint8Array, b: Uint8Array, weight: u8): void {
  for (let i = 0; i < a.length; i++) a[i] = (a[i] * weight + b[i] * (255 - weight) + 128) >> 8;
}

// Both arms store, so no mask is needed.
// X64-V3: vpblendvb ymm
export function upperCase(input: Uint8Array, output: Uint8Array): void {
  for (let i = 0; i < input.length; i++) {
    if (input[i] >= 97 && input[i] <= 122) output[i] = input[i] - 32;
    else output[i] = input[i];
  }
}

// An element that is not assigned must not be rewritten.
// X64-V3-NOT: vmovups [
// X64-V3: vmaskmovps [
// X64-V4: vpcmp{{\w+}} [[MASK:k\d]]
// X64-V4-NEXT: vmovdqu32 {{.*}}{[[MASK]]}
export function raiseTo(values: Int32Array, floor: i32): void {
  for (let i = 0; i < values.length; i++) if (values[i] < floor) values[i] = floor;
}

// X64-NOT: pmaxub
// X64: psadbw
export function absoluteDifferences(a: Uint8Array, b: Uint8Array): int {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += Math.abs(a[i] - b[i]);
  return total;
}

// X64: pmaddwd
export function correlate(a: Int16Array, b: Int16Array): i32 {
  let total: i32 = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

// X64: cvttps2dq
export function toSamples(input: Float32Array, output: Int16Array): void {
  for (let i = 0; i < input.length; i++) output[i] = i16(input[i] * 32767);
}

// X64-V4: vpermt2d zmm
export function realParts(complex: Float32Array, output: Float32Array): void {
  for (let i = 0; i < output.length; i++) output[i] = complex[2 * i];
}

// X64-V3: vpermd ymm
export function reverse(input: Int32Array, output: Int32Array): void {
  for (let i = 0; i < input.length; i++) output[i] = input[input.length - 1 - i];
}

// X64-V4: vpmullq zmm
export function mix(keys: BigUint64Array): void {
  for (let i = 0; i < keys.length; i++) keys[i] = (keys[i] ^ (keys[i] >> 31n)) * 0x9e3779b97f4a7c15n;
}

// X64-V3: vpor ymm
export function hasNegative(values: Int32Array): boolean {
  let found = false;
  for (const value of values) if (value < 0) found = true;
  return found;
}
