// Bounds checks that are proved away. Every failure path loads its status with `mov r11`, so there must be none.
import { type f32, type f64, type int, type u8, type u32, Vector } from "lanegen/intrinsics";

// X64-NOT: mov r11, 0x
export function rising(values: Float64Array): f64 {
  let total: f64 = 0;
  for (let i = 0; i < values.length; i++) total += values[i];
  return total;
}

// X64-NOT: mov r11, 0x
export function fallingPairs(values: Float64Array): void {
  for (let i = values.length - 1; i > 0; i--) values[i] = values[i - 1] / values[i];
}

// X64-NOT: mov r11, 0x
export function equalLengths(left: Float64Array, right: Float64Array): f64 {
  if (left.length !== right.length) return 0;
  let total: f64 = 0;
  for (let i = 0; i < left.length; i++) total += left[i] * right[i];
  return total;
}

// X64-NOT: mov r11, 0x
export function triangle(values: Float64Array): f64 {
  let total: f64 = 0;
  for (let i = 0; i < values.length; i++) for (let j = 0; j <= i; j++) total += values[i] * values[j];
  return total;
}

// X64-NOT: mov r11, 0x
export function narrowIndex(byte: u8, word: u32): u32 {
  const counts = new Uint32Array(256);
  counts[byte] = 1;
  counts[word >>> 24] += 2;
  return counts[word % 200] + counts[word & 0xff];
}

// X64-NOT: mov r11, 0x
export function shorterOfTwo(left: Uint8Array, right: Uint8Array): int {
  const length = Math.min(left.length, right.length);
  for (let i = 0; i < length; i++) if (left[i] !== right[i]) return i;
  return length;
}

// The first check vouches for the second.
// X64: jae
// X64-NOT: jae
export function repeated(values: Int32Array, index: int): void {
  values[index] = values[index] * 7;
}

// X64-NOT: mov r11, 0x
export function slidingWindow(text: Uint8Array, word: Uint8Array): int {
  let same = 0;
  for (let i = 0; i + word.length <= text.length; i++) {
    for (let j = 0; j < word.length && text[i + j] === word[j]; j++) same++;
  }
  return same;
}

// What is left after a loop lies within the array, and is less than a vector.
// X64-V4-NOT: cmov
// X64-V4-NOT: mov r11, 0x
export function tail(values: Float32Array): f32 {
  const lanes = Vector.laneCount<f32>();
  let total = Vector.zero<f32>();
  let i = 0;
  for (; i + lanes <= values.length; i += lanes) total = total.add(Vector.load(values, i));
  return total.add(Vector.loadPartial(values, i, values.length - i)).sum();
}

// Neighbours share one test.
// X64-V3: jae
// X64-V3-NEXT: vmovsd
// X64-V3-NEXT: vaddsd
// X64-V3-NEXT: vaddsd
// X64-V3-NEXT: vaddsd
export function neighbours(values: Float64Array, i: int): f64 {
  return values[i] + values[i + 1] + values[i + 2] + values[i - 1];
}

// Two rows of one width need one check between them.
// X64-V3: vmovsd [[FIRST:xmm\d+]], [r
// X64-V3-NEXT: vmulsd {{xmm\d+}}, [[FIRST]], [r
export function rowsOfOneWidth(matrix: Float64Array, rows: int, width: int, column: int): f64 {
  let total: f64 = 0;
  for (let row = 0; row < rows; row++) {
    const upper = matrix.subarray(row * width, row * width + width);
    const lower = matrix.subarray((row + 1) * width, (row + 1) * width + width);
    total += upper[column] * lower[column];
  }
  return total;
}
