// Calls every export of a fixture, and compares with what JavaScript makes of the same. A plain script, so that it
// also runs under an emulator.

import { deepStrictEqual as same, throws } from "node:assert";
import { allocate } from "lanegen/loader";

const range = (count, at = (index) => index) => Array.from({ length: count }, (_, index) => at(index));

/** What a kernel leaves in the array that is its last argument. */
function filled(kernel, array, ...args) {
  kernel(...args, array);
  return [...array];
}

function scalars(kernels) {
  const [x, y] = [-1234567, 12];
  same(filled(kernels.integers, new Int32Array(20), x, y), [
    ...[x + y, x - y, x * y, Math.trunc(x / y), x % y, -x, -x, x, y],
    ...[x & y, x | y, x ^ y, ~x, x << y, x >> y, x >>> y, (x << y) | (x >>> (32 - y))],
    ...[28, 2, (x >>> 0).toString(2).replaceAll("0", "").length],
  ]);
  const [p, q] = [-300.7, 6.25];
  same(filled(kernels.floats, new Float64Array(17), p, q), [
    ...[p + q, p - q, p * q, p / q, -p, -p, p, q, 2.5],
    ...[-301, -300, -300, Math.fround(p), -300, 0, -300, 0x40c80000],
  ]);
  same([kernels.compare(1, 1), kernels.compare(1, 2), kernels.compare(2, 1), kernels.compare(NaN, 1)], [9, 14, 2, 2]);
  same(kernels.narrow(0x1f0f0), -16 + 0xf0 - 0x0f10 + 0xf0f0);
  same([kernels.signed(-(2n ** 62n)), kernels.unsigned(2n ** 64n - 4n)], [2n ** 59n / 7n, 2n ** 64n - 2n]);
  same(
    [true, false].map((yes) => kernels.everyScalar(-1, 2, 3, 4, 5, 6, 7, 10.5, yes)),
    [true, false],
  );

  const clamped = Uint8ClampedArray.of(255, 0);
  const arrays = [
    ...[Int8Array.of(-1), Uint8Array.of(255), clamped, Int16Array.of(-2), Uint16Array.of(65535), Int32Array.of(-3)],
    ...[Uint32Array.of(-1), BigInt64Array.of(-4n), BigUint64Array.of(-1n), Float32Array.of(0.25), Float64Array.of(2.5)],
  ];
  same([kernels.everyArray(...arrays), clamped[1]], [-1 + 510 - 2 + 65535 - 3 + (2 ** 32 - 1) - 4 + 15 + 2.75, 2]);
  same(kernels.control(Uint8Array.of(9, 7, 0, 2, 4, 5, 255, 3, 9)), -300 + 2 * 20 + 2);
  same(filled(kernels.shift, Int16Array.of(1, 2, 3)), [1, 1, 2]);
  same(kernels.first(Float32Array.of(1.5)), 1.5);
}

function vectors(kernels, arch) {
  const squares = (36 * 37 * 73) / 6;
  const [floats, longs] = [Float32Array.from(range(37)), BigInt64Array.from(range(37, BigInt))];
  same([kernels.dotFloats(floats, floats), kernels.dotLongs(longs, longs)], [squares, BigInt(squares)]);

  const bytes = Uint8Array.from(range(16, (index) => 16 * index));
  const expected = [...bytes].reverse().map((byte, index) => (index < 8 ? (byte << 1) & 255 : byte >> 1));
  same([kernels.bytes(bytes), [...bytes]], [9 + expected[1], expected]);
  const doubles = Float64Array.of(9, -2.5, 0.25, -3.5, 16);
  same([kernels.doubles(doubles), [...doubles]], [9 + 3 * 5, [7, -2, 2, -4, 9]]);

  // The check value of CRC-32C.
  same(~Buffer.from("123456789").reduce((crc, byte) => kernels.checksum(crc, byte), 0xffffffff) >>> 0, 0xe3069283);
  same([kernels.doubled(Int32Array.from(range(16))), kernels.below(floats, 3)], [240, 3]);
  for (const [owner, kernel, instructionSet] of [
    ["x64", kernels.onX64, "sse2"],
    ["arm64", kernels.onArm64, "neon"],
  ]) {
    if (owner === arch) same(kernel(), 8);
    else throws(kernel, { name: "PlatformNotSupportedError", instructionSet });
  }
}

function calls(kernels) {
  const [values, out] = [Int32Array.of(1000, 2000, 3000, 4000), new Float64Array(13)];
  same(kernels.across(values, 2, out), 12 + 2);
  same([...out], [10 + 34 + 54 + 84 + 110 + 3000, 12, 13, 14, 15, 16, 19, 20, 4, 101, 107, 0.5 + 15 + 25.5, 1.5]);
  throws(() => kernels.across(values, 9, out), /^RangeError: calls\.simd\.ts:10: index 9 .* length 4$/);

  same([kernels.depth(16383), kernels.delete(5)], [16383, 5]);
  throws(() => kernels.depth(16384), /^RangeError: calls\.simd\.ts:\d+: the recursion is too deep$/);
  const misaligned = allocate(Int32Array, 5).subarray(1);
  const faults = [
    /^RangeError: .*index 4 is out of range .* length 4$/,
    /^RangeError: .*elements from index 1 .* length 4$/,
    /^RangeError: .*lane 4 .* 4 lanes$/,
    /^RangeError: .*division by zero$/,
    /^RangeError: .*index 0 is not aligned to 16 bytes$/,
    /^RangeError: .*: out of reach$/,
    /^Error: .*: größe$/,
  ];
  for (const [how, fault] of faults.entries()) throws(() => kernels.fail(how, misaligned), fault);
}

/** Throws at the first wrong result. `arch` is `null` for the interpreter, which has no platform intrinsics. */
export async function exercise(kernels, arch) {
  scalars(kernels);
  vectors(kernels, arch);
  calls(kernels);
  same(await kernels.depth.async(7), 7);
}
