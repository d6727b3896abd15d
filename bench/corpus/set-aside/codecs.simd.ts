import { i32, type int, u32 } from "lanegen/intrinsics";

export function quantiseBlocks(out: Int16Array, input: Float32Array, steps: Float32Array): void {
  for (let block = 0; block < input.length; block += 64) {
    for (let k = 0; k < 64; k++) out[block + k] = i32(Math.round(input[block + k] / steps[k]));
  }
}

export function writeCodes(out: Uint8Array, symbols: Uint8Array, codes: Uint16Array, sizes: Uint8Array): int {
  let pending: u32 = 0;
  let count: i32 = 0;
  let at = 0;
  for (const symbol of symbols) {
    const size = sizes[symbol];
    pending |= (codes[symbol] & ((u32(1) << size) - 1)) << count;
    count += size;
    while (count >= 8) {
      out[at++] = pending;
      pending >>>= 8;
      count -= 8;
    }
  }
  return at;
}

function hexDigit(nibble: i32): i32 {
  return nibble < 10 ? nibble + 48 : nibble + 87;
}

export function writeHex(out: Uint8Array, bytes: Uint8Array): void {
  for (let i = 0; i < bytes.length; i++) {
    out[2 * i] = hexDigit(bytes[i] >> 4);
    out[2 * i + 1] = hexDigit(bytes[i] & 15);
  }
}
