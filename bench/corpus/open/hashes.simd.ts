import { BitOperations, type i32, type int, u32, u64 } from "lanegen/intrinsics";

export function tableChecksum(bytes: Uint8Array, table: Uint32Array): u32 {
  let sum: u32 = 0xffffffff;
  for (const byte of bytes) sum = table[(sum ^ byte) & 255] ^ (sum >>> 8);
  return ~sum;
}

function rotated(word: u32, count: i32): u32 {
  return (word << count) | (word >>> (32 - count));
}

function wordAt(bytes: Uint8Array, at: int): u32 {
  return u32(bytes[at]) | (u32(bytes[at + 1]) << 8) | (u32(bytes[at + 2]) << 16) | (u32(bytes[at + 3]) << 24);
}

export function hashWords(bytes: Uint8Array, seed: u32): u32 {
  let hash = seed;
  for (let i = 0; i + 4 <= bytes.length; i += 4) {
    hash ^= rotated(wordAt(bytes, i) * 0xcc9e2d51, 15) * 0x1b873593;
    hash = rotated(hash, 13) * 5 + 0xe6546b64;
  }
  return hash;
}

export function fourAccumulators(words: Uint32Array): u32 {
  const lanes = new Uint32Array(4);
  for (let i = 0; i + 4 <= words.length; i += 4) {
    for (let k = 0; k < 4; k++) lanes[k] = rotated(lanes[k] + words[i + k] * 0x85ebca77, 13) * 0x9e3779b1;
  }
  return lanes[0] ^ lanes[1] ^ lanes[2] ^ lanes[3];
}

export function wideRandoms(out: BigUint64Array, seed: u32): void {
  let state = u64(seed);
  for (let i = 0; i < out.length; i++) {
    state += 0x9e3779b97f4a7c15n;
    let mixed = (state ^ (state >> 30n)) * 0xbf58476d1ce4e5b9n;
    mixed = (mixed ^ (mixed >> 27n)) * 0x94d049bb133111ebn;
    out[i] = mixed ^ (mixed >> 31n);
  }
}

export function expandSchedule(words: Uint32Array): u32 {
  const w = new Uint32Array(64);
  let folded: u32 = 0;
  for (let block = 0; block < words.length; block += 16) {
    for (let t = 0; t < 16; t++) w[t] = words[block + t];
    for (let t = 16; t < 64; t++) {
      const far = w[t - 15];
      const near = w[t - 2];
      w[t] =
        w[t - 16] +
        (rotated(far, 25) ^ rotated(far, 14) ^ (far >>> 3)) +
        w[t - 7] +
        (rotated(near, 15) ^ rotated(near, 13) ^ (near >>> 10));
    }
    folded ^= w[63];
  }
  return folded;
}

function quarterRound(x: Uint32Array, a: int, b: int, c: int, d: int): void {
  x[a] += x[b];
  x[d] = rotated(x[d] ^ x[a], 16);
  x[c] += x[d];
  x[b] = rotated(x[b] ^ x[c], 12);
  x[a] += x[b];
  x[d] = rotated(x[d] ^ x[a], 8);
  x[c] += x[d];
  x[b] = rotated(x[b] ^ x[c], 7);
}

export function keyStream(out: Uint32Array, key: Uint32Array): void {
  const x = new Uint32Array(16);
  for (let block = 0; block < out.length; block += 16) {
    for (let k = 0; k < 16; k++) x[k] = key[k];
    x[12] = block;
    for (let round = 0; round < 10; round++) {
      quarterRound(x, 0, 4, 8, 12);
      quarterRound(x, 1, 5, 9, 13);
      quarterRound(x, 2, 6, 10, 14);
      quarterRound(x, 3, 7, 11, 15);
      quarterRound(x, 0, 5, 10, 15);
      quarterRound(x, 1, 6, 11, 12);
      quarterRound(x, 2, 7, 8, 13);
      quarterRound(x, 3, 4, 9, 14);
    }
    for (let k = 0; k < 16; k++) out[block + k] = x[k] + key[k];
  }
}

export function onesComplementSum(bytes: Uint8Array): u32 {
  let total: u32 = 0;
  for (let i = 0; i + 1 < bytes.length; i += 2) total += (bytes[i] << 8) | bytes[i + 1];
  while (total > 0xffff) total = (total & 0xffff) + (total >>> 16);
  return total;
}

export function chunkBoundaries(cuts: Int32Array, bytes: Uint8Array, gear: Uint32Array): int {
  let hash: u32 = 0;
  let count = 0;
  for (let i = 0; i < bytes.length; i++) {
    hash = (hash << 1) + gear[bytes[i]];
    if (hash >>> 26 === 0) cuts[count++] = i;
  }
  return count;
}

export function differingBits(a: Uint32Array, b: Uint32Array): int {
  let total = 0;
  for (let i = 0; i < a.length; i++) total += BitOperations.popCount(a[i] ^ b[i]);
  return total;
}
