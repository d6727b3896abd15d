import { type i32, type int, u32 } from "lanegen/intrinsics";

export function bestBlockMatch(block: Uint8Array, frame: Uint8Array, n: int): i32 {
  let best: i32 = 2147483647;
  for (let top = 0; top < 8; top++) {
    for (let left = 0; left < 8; left++) {
      let cost: i32 = 0;
      for (let y = 0; y < 16; y++) {
        for (let x = 0; x < 16; x++) cost += Math.abs(block[y * n + x] - frame[(top + y) * n + left + x]);
      }
      if (cost < best) best = cost;
    }
  }
  return best;
}

export function transformRowsOfFour(out: Int16Array, input: Int16Array): void {
  for (let i = 0; i < input.length; i += 4) {
    const outer = input[i] + input[i + 3];
    const inner = input[i + 1] + input[i + 2];
    const outerGap = input[i] - input[i + 3];
    const innerGap = input[i + 1] - input[i + 2];
    out[i] = outer + inner;
    out[i + 1] = 2 * outerGap + innerGap;
    out[i + 2] = outer - inner;
    out[i + 3] = outerGap - 2 * innerGap;
  }
}

function paeth(left: i32, up: i32, corner: i32): i32 {
  const guess = left + up - corner;
  const toLeft = Math.abs(guess - left);
  const toUp = Math.abs(guess - up);
  const toCorner = Math.abs(guess - corner);
  if (toLeft <= toUp && toLeft <= toCorner) return left;
  return toUp <= toCorner ? up : corner;
}

export function undoPaeth(row: Uint8Array, filtered: Uint8Array, above: Uint8Array): void {
  for (let i = 0; i < 4; i++) row[i] = filtered[i] + above[i];
  for (let i = 4; i < row.length; i++) row[i] = filtered[i] + paeth(row[i - 4], above[i], above[i - 4]);
}

export function zigzagDeltas(out: Uint32Array, values: Int32Array): void {
  let previous: i32 = 0;
  for (let i = 0; i < values.length; i++) {
    const delta = values[i] - previous;
    out[i] = (delta * 2) ^ (delta >> 31);
    previous = values[i];
  }
}

export function writeVarints(out: Uint8Array, values: Uint32Array): int {
  let at = 0;
  for (let i = 0; i < values.length; i++) {
    let rest = values[i];
    while (rest >= 128) {
      out[at++] = rest | 128;
      rest >>>= 7;
    }
    out[at++] = rest;
  }
  return at;
}

export function unpackTwelveBits(out: Uint16Array, packed: Uint8Array): void {
  for (let i = 0, j = 0; i + 2 < packed.length; i += 3, j += 2) {
    out[j] = packed[i] | ((packed[i + 1] & 15) << 8);
    out[j + 1] = (packed[i + 1] >> 4) | (packed[i + 2] << 4);
  }
}

export function readBigEndian(out: Uint32Array, bytes: Uint8Array): void {
  for (let i = 0; i < out.length; i++)
    out[i] =
      (u32(bytes[4 * i]) << 24) | (u32(bytes[4 * i + 1]) << 16) | (u32(bytes[4 * i + 2]) << 8) | bytes[4 * i + 3];
}

export function compand(out: Uint8Array, samples: Int16Array): void {
  for (let i = 0; i < samples.length; i++) {
    const sign: i32 = samples[i] < 0 ? 128 : 0;
    const size = Math.min(Math.abs(samples[i]), 32635) + 132;
    const exponent = 24 - Math.clz32(size);
    out[i] = ~(sign | (exponent << 4) | ((size >> (exponent + 3)) & 15));
  }
}

export function copyMatches(out: Uint8Array, sizes: Uint8Array, distances: Uint8Array): int {
  let at = 64;
  for (let i = 0; i < sizes.length; i++) {
    const from = at - distances[i];
    const size = sizes[i];
    for (let k = 0; k < size; k++) out[at + k] = out[from + k];
    at += size;
  }
  return at;
}

export function adaptiveDeltas(out: Int16Array, codes: Uint8Array): void {
  let sample: i32 = 0;
  let step: i32 = 16;
  for (let i = 0; i < codes.length; i++) {
    const size = codes[i] & 7;
    const change = ((2 * size + 1) * step) >> 3;
    if ((codes[i] & 8) !== 0) sample -= change;
    else sample += change;
    sample = Math.max(-32768, Math.min(32767, sample));
    step = size >= 4 ? Math.min(step + (step >> 2), 8000) : Math.max(step - (step >> 2), 8);
    out[i] = sample;
  }
}
