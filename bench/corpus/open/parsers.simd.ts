import type { f64, i32, int } from "lanegen/intrinsics";

export function fieldEnds(ends: Int32Array, text: Uint8Array): int {
  let count = 0;
  let quoted = false;
  for (let i = 0; i < text.length; i++) {
    const byte = text[i];
    if (byte === 34) quoted = !quoted;
    else if (!quoted && (byte === 44 || byte === 10)) ends[count++] = i;
  }
  return count;
}

export function tallyTokens(counts: Int32Array, text: Uint8Array): i32 {
  let depth: i32 = 0;
  for (let kind = 0; kind < 4; kind++) counts[kind] = 0;
  for (const byte of text) {
    switch (byte) {
      case 123:
      case 91:
        depth++;
        break;
      case 125:
      case 93:
        depth--;
        break;
      case 58:
        counts[0]++;
        break;
      case 44:
        counts[1]++;
        break;
      case 34:
        counts[2]++;
        break;
      case 32:
        break;
      default:
        counts[3]++;
    }
  }
  return depth;
}

export function readFixedWidth(out: Int32Array, text: Uint8Array): void {
  for (let i = 0; i < text.length >> 3; i++) {
    let value: i32 = 0;
    for (let k = 0; k < 8; k++) value = value * 10 + text[8 * i + k] - 48;
    out[i] = value;
  }
}

export function readDecimals(out: Float64Array, text: Uint8Array): int {
  let count = 0;
  let value: f64 = 0;
  let scale: f64 = 1;
  let inFraction = false;
  for (const byte of text) {
    if (byte === 44) {
      out[count++] = value / scale;
      value = 0;
      scale = 1;
      inFraction = false;
    } else if (byte === 46) inFraction = true;
    else {
      value = value * 10 + (byte - 48);
      if (inFraction) scale *= 10;
    }
  }
  return count;
}

export function runAutomaton(text: Uint8Array, classes: Uint8Array, moves: Uint8Array): int {
  let state = 0;
  let accepted = 0;
  for (const byte of text) {
    state = moves[state * 8 + classes[byte]];
    if (state < 4) accepted++;
  }
  return accepted;
}

export function encodedLength(units: Uint16Array): int {
  let total = 0;
  for (const unit of units) {
    if (unit < 0x80) total += 1;
    else if (unit < 0x800) total += 2;
    else total += 3;
  }
  return total;
}
