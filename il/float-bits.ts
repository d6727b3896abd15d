// Floats to and from their bits. An f32 is held as the double of the same value. The hardware's conversions between the
// two would quiet a signalling NaN, so a NaN's sign and payload are moved by hand.

const scratch = new DataView(new ArrayBuffer(8));
const double = new Float64Array(1);
const doubleBits = new BigUint64Array(double.buffer);

export function singleFromBits(bits: number): number {
  if ((bits & 0x7fffffff) <= 0x7f800000) {
    scratch.setUint32(0, bits);
    return scratch.getFloat32(0);
  }
  scratch.setUint32(0, (bits & 0x80000000) | 0x7ff00000 | ((bits & 0x7fffff) >>> 3));
  scratch.setUint32(4, bits << 29);
  return scratch.getFloat64(0);
}

export function singleToBits(value: number): number {
  if (!Number.isNaN(value)) {
    scratch.setFloat32(0, value);
    return scratch.getUint32(0);
  }
  scratch.setBigUint64(0, doubleToBits(value));
  const high = scratch.getUint32(0);
  const payload = ((high & 0xfffff) << 3) | (scratch.getUint32(4) >>> 29);
  // Without a payload, the bits would be an infinity's.
  return ((high & 0x80000000) | 0x7f800000 | (payload || 0x400000)) >>> 0;
}

export function doubleFromBits(bits: bigint): number {
  scratch.setBigUint64(0, bits);
  return scratch.getFloat64(0);
}

export function doubleToBits(value: number): bigint {
  // In Node.js 26, a plain store quiets a signalling NaN once V8 has optimised it. `fill` never does.
  double.fill(value);
  return doubleBits[0];
}
