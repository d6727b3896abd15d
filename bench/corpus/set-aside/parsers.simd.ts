import type { i32, int } from "lanegen/intrinsics";

export function countLines(text: Uint8Array): int {
  let lines = 0;
  for (const byte of text) {
    if (byte === 10) lines++;
  }
  return lines;
}

export function countWords(text: Uint8Array): int {
  let words = 0;
  let inWord = false;
  for (const byte of text) {
    const isSpace = byte === 32 || byte === 9 || byte === 10;
    if (!isSpace && !inWord) words++;
    inWord = !isSpace;
  }
  return words;
}

export function escapeString(out: Uint8Array, text: Uint8Array): int {
  let at = 0;
  for (const byte of text) {
    if (byte === 34 || byte === 92) {
      out[at++] = 92;
      out[at++] = byte;
    } else if (byte === 10) {
      out[at++] = 92;
      out[at++] = 110;
    } else out[at++] = byte;
  }
  return at;
}

function hexValue(byte: i32): i32 {
  if (byte <= 57) return byte - 48;
  if (byte <= 70) return byte - 55;
  return byte - 87;
}

export function readHex(out: Uint8Array, text: Uint8Array): void {
  for (let i = 0; i < text.length >> 1; i++) out[i] = hexValue(text[2 * i]) * 16 + hexValue(text[2 * i + 1]);
}

export function commonPrefix(a: Uint8Array, b: Uint8Array): int {
  const limit = Math.min(a.length, b.length);
  let i = 0;
  while (i < limit && a[i] === b[i]) i++;
  return i;
}

export function collapseSpaces(out: Uint8Array, text: Uint8Array): int {
  let at = 0;
  let previous: i32 = 32;
  for (const byte of text) {
    if (byte !== 32 || previous !== 32) out[at++] = byte;
    previous = byte;
  }
  return at;
}
