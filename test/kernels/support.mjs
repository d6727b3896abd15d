// What the checks of the kernel library share. They are plain scripts, so that they also run under an emulator.
import assert from "node:assert/strict";
import { createRequire } from "node:module";
import { hostCpu, load } from "lanegen/loader";

export const IMAGE = createRequire(import.meta.url).resolve("lanegen/kernels.r2r");

const ZEN_3 = ["avx512", "avxvnni", "gfni"];
const HASWELL = [...ZEN_3, "vpclmul", "vaes", "sha"];
const SKYLAKE_X = ["avx512vbmi", "avx512vnni", "avx512vpopcntdq", "avxvnni", "vpclmul"];

/** Between them these reach every `isSupported` branch of the library. */
export const TIERS = {
  host: {},
  "host at 256 bits": { maxVectorBits: 256 },
  "host at 128 bits": { maxVectorBits: 128 },
  "Skylake-X at 512 bits": { disable: SKYLAKE_X, maxVectorBits: 512 },
  "Alder Lake": { disable: ["avx512"] },
  "Zen 3": { disable: ZEN_3 },
  Haswell: { disable: HASWELL },
  "Ivy Bridge": { disable: [...HASWELL, "avx2", "fma", "bmi", "bmi2", "lzcnt"] },
  Westmere: { disable: ["avx", "lzcnt"] },
  Nehalem: { disable: ["avx", "pclmul", "lzcnt"] },
  "Core 2": { disable: ["sse4.1", "pclmul", "lzcnt"] },
  "Athlon 64": { disable: ["sse3", "pclmul", "lzcnt"] },
};

/** The tiers that differ on this machine, and the interpreter. */
export function tiers() {
  const distinct = new Map();
  for (const [name, options] of Object.entries(TIERS)) {
    const { sets, vectorBits } = hostCpu(options);
    distinct.set(`${vectorBits} ${[...sets]}`, { name, options });
  }
  const all = [...distinct.values(), { name: "interpreter", options: { mode: "interpreter" } }];
  return all.map(({ name, options }) => ({ name, kernels: load(IMAGE, options).exports, isSlow: "mode" in options }));
}

export const range = (count) => Array.from({ length: count }, (_, index) => index);

/** Every short length, then those around the ends of unrolled loops. */
export function lengths(isSlow) {
  if (isSlow) return [0, 1, 2, 3, 5, 15, 16, 17, 35, 67, 131, 300];
  return [
    ...range(200),
    ...[256, 320, 384, 512, 768, 1024, 3072].flatMap((edge) => [edge - 1, edge, edge + 1, edge + 77]),
  ];
}

const GUARD = 70;
const GUARD_VALUE = 91;

/** A typed array at an odd offset in its buffer, between guard values that would spoil a result that read them. */
export function view(Type, length, valueAt = () => GUARD_VALUE) {
  const start = GUARD + 1 + 2 * (length % 7);
  const array = new Type(start + length + GUARD).fill(GUARD_VALUE).subarray(start, start + length);
  for (let i = 0; i < length; i++) array[i] = valueAt(i);
  return array;
}

export const viewOf = (Type, values) => view(Type, values.length, (i) => values[i]);

/** Asserts that a `view` starts with these values, and has guard values after them and before it. Zeros are equal. */
export function assertHolds(array, expected) {
  const whole = new array.constructor(array.buffer);
  const start = array.byteOffset / array.BYTES_PER_ELEMENT;
  for (let i = -start; i < whole.length - start; i++) {
    const wanted = i >= 0 && i < expected.length ? expected[i] : GUARD_VALUE;
    if (whole[start + i] !== wanted)
      assert.fail(`element ${i} of ${array.length} is ${whole[start + i]}, not ${wanted}`);
  }
}

export const total = (length, termAt) => range(length).reduce((sum, i) => sum + termAt(i), 0);

/** Seeded data. Sums of its small whole numbers are exact in f32, in any order, fused or not. */
export function dataFrom(random) {
  const below = (limit) => Math.floor(random() * limit);
  return {
    below,
    bytes: (length, Type = Uint8Array) => view(Type, length, () => below(256)),
    wholes: (length) => view(Float32Array, length, () => below(17) - 8),
    reals: (length) => view(Float32Array, length, () => 2 * random() - 1),
  };
}
