import type { u32 } from "lanegen/intrinsics";

export function bitwiseChecksum(bytes: Uint8Array): u32 {
  let sum: u32 = 0xffff;
  for (const byte of bytes) {
    sum ^= byte;
    for (let bit = 0; bit < 8; bit++) sum = (sum & 1) !== 0 ? (sum >>> 1) ^ 0xa001 : sum >>> 1;
  }
  return sum;
}

export function scrambleKeys(out: Uint32Array, keys: Uint32Array): void {
  for (let i = 0; i < keys.length; i++) {
    let key = keys[i];
    key = (key ^ (key >>> 16)) * 0x7feb352d;
    key = (key ^ (key >>> 15)) * 0x846ca68b;
    out[i] = key ^ (key >>> 16);
  }
}
