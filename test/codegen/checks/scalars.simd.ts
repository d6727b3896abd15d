// Selection of scalar instructions.
import { BitOperations, type f64, type i32, int, u32, type u64 } from "lanegen/intrinsics";

// X64-NOT: div
export function byConstants(signed: int, unsigned: u32): int {
  return int(signed / 7) + (signed % 10) + u32(unsigned / 3);
}

// X64: test {{\w+}}, 1
// X64-NEXT: cmov
export function collatzStep(value: int): int {
  if (value % 2 === 0) value >>= 1;
  else value = 3 * value + 1;
  return value;
}

// X64: lea rax, [rdi+rdi*2+1]
export function tripleAndOne(value: int): int {
  return 3 * value + 1;
}

// X64: minsd
// X64-NOT: comisd
export function lesser(left: f64, right: f64): f64 {
  return left < right ? left : right;
}

// X64: add dword ptr [rdi+rdx*4], 1
export function bump(counts: Int32Array, index: int): void {
  counts[index]++;
}

// X64-V1: rol
// X64-V3: rorx
export function rotated(value: u32): u32 {
  return (value << 5) | (value >>> 27);
}

// X64-V2: bsr
// X64-V3: lzcnt
// X64-V3-NOT: cmov
export function leadingZeros(value: u64): i32 {
  return BitOperations.leadingZeroCount(value);
}

// X64-V3: blsr
export function withoutLowestBit(value: u32): u32 {
  return value & (value - 1);
}

// The load after the store is the stored value.
// X64: mov [rdi], edx
// X64-NOT: [rdi]
export function forwarded(values: Int32Array, value: i32): i32 {
  values[0] = value;
  return values[0] + 1;
}

function isSpace(byte: i32): boolean {
  if (byte === 32) return true;
  if (byte > 13) return false;
  return byte >= 9;
}

// Inlining leaves no call, and no boolean to test again.
// X64-NOT: call
export function firstSpace(bytes: Uint8Array): int {
  for (let i = 0; i < bytes.length; i++) if (isSpace(bytes[i])) return i;
  return -1;
}

// X64: addsd
// X64: mulsd
// X64-NOT: divsd
export function powersOfTwo(value: f64): f64 {
  return (2 * value + 1) / 8;
}

// A view that is in range costs two branches; the clamping lies after the return.
// X64-NOT: cmov
// X64: ret
export function viewLength(values: Int32Array, begin: int, end: int): int {
  return values.subarray(begin, end).length;
}

// The last failure falls into the exit that all of them share.
// X64: mov r11, {{\w+}}
// X64-NEXT: ret
export function oneFailure(values: Int32Array, index: int): i32 {
  return values[index];
}

// A range is one comparison, and serves both selections.
// X64: cmp {{.*}}, 9
// X64-NEXT: cmov
// X64-NEXT: cmov
export function takeDigit(code: i32, value: i32, total: i32): i32 {
  let [next, sum] = [value, total];
  if (code >= 48 && code <= 57) next = value + code;
  else sum = total + value;
  return next ^ sum;
}

// A selection here would make each load wait for the last.
// X64-NOT: cmov
export function indexOfLargest(values: Int32Array): int {
  let best = 0;
  for (let i = 1; i < values.length; i++) if (values[i] > values[best]) best = i;
  return best;
}

// X64-NOT: imul
export function hashStep(hash: i32, code: i32): i32 {
  return (hash * 31 + code) * 10;
}

// The base case returns before any register is saved.
// X64-NOT: push
// X64: ret
// X64: push
export function ways(steps: int): int {
  return steps < 2 ? 1 : ways(steps - 1) + ways(steps - 3);
}
