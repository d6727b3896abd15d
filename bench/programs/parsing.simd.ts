import type { i32, int, u32 } from "lanegen/intrinsics";

/** Runs a program for a machine with two registers. */
export function interpret(code: Uint8Array): u32 {
  let a: u32 = 1;
  let b: u32 = 2;
  for (let at = 0; at < code.length; at++) {
    switch (code[at]) {
      case 0:
        a += b;
        break;
      case 1:
        a -= b;
        break;
      case 2:
        a *= 3;
        break;
      case 3:
        a ^= b;
        break;
      case 4:
        b += a;
        break;
      case 5:
        b ^= a >>> 3;
        break;
      case 6:
        a <<= 1;
        break;
      case 7:
        b |= 1;
        break;
      case 8:
        b = a + 7;
        break;
      case 9:
        a = b * 5;
        break;
      case 10:
        a &= b;
        break;
      case 11:
        b -= 9;
        break;
    }
  }
  return a ^ b;
}

/** Adds up the decimal numbers in a text. */
export function sumNumbers(text: Uint8Array): i32 {
  let total: i32 = 0;
  let value: i32 = 0;
  for (let i = 0; i < text.length; i++) {
    if (text[i] >= 48 && text[i] <= 57) {
      value = value * 10 + (text[i] - 48);
    } else {
      total += value;
      value = 0;
    }
  }
  return total + value;
}

export function countMatches(text: Uint8Array, word: Uint8Array): int {
  let matches = 0;
  for (let i = 0; i + word.length <= text.length; i++) {
    let same = 0;
    while (same < word.length && text[i + same] === word[same]) same++;
    if (same === word.length) matches++;
  }
  return matches;
}

/** Writes each run of equal bytes as its length and its byte. */
export function encodeRuns(input: Uint8Array, output: Uint8Array): int {
  let written = 0;
  for (let i = 0; i < input.length; ) {
    let run = 1;
    while (i + run < input.length && run < 255 && input[i + run] === input[i]) run++;
    output[written++] = run;
    output[written++] = input[i];
    i += run;
  }
  return written;
}

export function merge(a: Int32Array, b: Int32Array, output: Int32Array): void {
  let [i, j, k] = [0, 0, 0];
  while (i < a.length && j < b.length) output[k++] = a[i] <= b[j] ? a[i++] : b[j++];
  while (i < a.length) output[k++] = a[i++];
  while (j < b.length) output[k++] = b[j++];
}
