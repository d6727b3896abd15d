import { f32, i16, type i32, type int, type u8 } from "lanegen/intrinsics";

export function saxpy(x: Float32Array, y: Float32Array, factor: f32): void {
  for (let i = 0; i < x.length; i++) y[i] += factor * x[i];
}

export function rectify(input: Float32Array, output: Float32Array): void {
  // biome-ignore lint/complexity/useMathMinMax: Math.max would keep a NaN, and the C does not
  for (let i = 0; i < input.length; i++) output[i] = input[i] > 0 ? input[i] : 0;
}

export function brighten(input: Uint8Array, output: Uint8Array, amount: u8): void {
  for (let i = 0; i < input.length; i++) output[i] = Math.min(input[i] + amount, 255);
}

export function blend(a: Uint8Array, b: Uint8Array, output: Uint8Array, weight: u8): void {
  for (let i = 0; i < a.length; i++) output[i] = (a[i] * weight + b[i] * (255 - weight) + 128) >> 8;
}

export function upperCase(input: Uint8Array, output: Uint8Array): void {
  for (let i = 0; i < input.length; i++) {
    const code = input[i];
    if (code >= 97 && code <= 122) output[i] = code - 32;
    else output[i] = code;
  }
}

export function mixAudio(a: Int16Array, b: Int16Array, output: Int16Array): void {
  for (let i = 0; i < a.length; i++) output[i] = Math.max(-32768, Math.min(32767, a[i] + b[i]));
}

export function toUnit(input: Uint8Array, output: Float32Array): void {
  for (let i = 0; i < input.length; i++) output[i] = f32(input[i]) * 0.00390625;
}

export function toSamples(input: Float32Array, output: Int16Array): void {
  for (let i = 0; i < input.length; i++) output[i] = i16(input[i] * 32767);
}

export function raiseTo(values: Int32Array, floors: Int32Array): void {
  for (let i = 0; i < values.length; i++) if (values[i] < floors[i]) values[i] = floors[i];
}

export function absoluteDifferences(a: Uint8Array, b: Uint8Array): i32 {
  let total: i32 = 0;
  for (let i = 0; i < a.length; i++) total += Math.abs(a[i] - b[i]);
  return total;
}

export function countBetween(values: Int32Array, low: i32, high: i32): int {
  let count = 0;
  for (let i = 0; i < values.length; i++) if (values[i] >= low && values[i] <= high) count++;
  return count;
}

export function spread(values: Int32Array): i32 {
  let least = values[0];
  let greatest = values[0];
  for (let i = 0; i < values.length; i++) {
    if (values[i] < least) least = values[i];
    if (values[i] > greatest) greatest = values[i];
  }
  return greatest - least;
}

export function correlate(a: Int16Array, b: Int16Array): i32 {
  let total: i32 = 0;
  for (let i = 0; i < a.length; i++) total += a[i] * b[i];
  return total;
}

export function reverse(input: Int32Array, output: Int32Array): void {
  for (let i = 0; i < input.length; i++) output[i] = input[input.length - 1 - i];
}

export function magnitudes(complex: Float32Array, output: Float32Array): void {
  for (let i = 0; i < output.length; i++) {
    output[i] = Math.sqrt(complex[2 * i] * complex[2 * i] + complex[2 * i + 1] * complex[2 * i + 1]);
  }
}

export function indexOfLargest(values: Float32Array): int {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

export function keepAbove(input: Int32Array, output: Int32Array, limit: i32): int {
  let count = 0;
  for (let i = 0; i < input.length; i++) if (input[i] > limit) output[count++] = input[i];
  return count;
}
