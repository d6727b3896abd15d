// Every name that users may type for instruction sets: the sets' own, groups, and other tools' spellings.

import { type Architecture, type InstructionSet, SETS } from "./sets.js";

/** A mistake in a list of instruction sets or in a vector width. Its message is fit to show as it is. */
export class InstructionSetError extends Error {
  override readonly name = "InstructionSetError";
}

/** What a name stands for. Adding it adds both parts; removing it removes only its own sets. */
export interface Meaning {
  readonly own: readonly InstructionSet[];
  readonly inherited: readonly InstructionSet[];
  /** The length of SVE vectors, if the name gives one. */
  readonly sveBits?: number;
  /** The width of `Vector<T>`, if the name gives one. */
  readonly vectorBits?: number;
  /** The name stands for the default optimistic set. */
  readonly isOptimistic?: boolean;
}

const level = (below: Meaning | null, ...own: InstructionSet[]): Meaning => ({
  own,
  inherited: below ? [...below.inherited, ...below.own] : [],
});

const V1 = level(null, "sse2");
const V2 = level(V1, "sse3", "ssse3", "sse4.1", "sse4.2", "popcnt");
const V3 = level(V2, "lzcnt", "movbe", "avx", "f16c", "fma", "bmi", "bmi2", "avx2");
const V4 = level(V3, "avx512");
const AVX512_V2 = level(null, "avx512vbmi", "avx512ifma");
const ARMV8_0 = level(null, "neon");
const ARMV8_1 = level(ARMV8_0, "crc", "lse", "rdma");
const ARMV8_3 = level(ARMV8_1, "rcpc");
const ARMV8_4 = level(ARMV8_3, "dotprod");
const sveOf = (sveBits: number): Meaning => ({ ...level(ARMV8_0, "sve"), sveBits });

/** A set that Lanegen neither emits nor detects stands for those that it implies. Removing it removes nothing. */
const implying = (...inherited: InstructionSet[]): Meaning => ({ own: [], inherited });
const vectorTOf = (vectorBits: number, set: InstructionSet): Meaning => ({ ...implying(set), vectorBits });
const OPTIMISTIC: Meaning = { ...implying(), isOptimistic: true };

const GROUPS: Readonly<Record<Architecture, Readonly<Record<string, Meaning>>>> = {
  x64: { "x86-64": V1, "x86-64-v2": V2, "x86-64-v3": V3, "x86-64-v4": V4 },
  arm64: {
    "armv8-a": ARMV8_0,
    "armv8.1-a": ARMV8_1,
    "armv8.2-a": ARMV8_1,
    "armv8.3-a": ARMV8_3,
    "armv8.4-a": ARMV8_4,
    "armv8.5-a": ARMV8_4,
    "armv8.6-a": ARMV8_4,
    "apple-m1": ARMV8_4,
    sve128: sveOf(128),
    sve256: sveOf(256),
    sve512: sveOf(512),
  },
};

/** Crossgen2's spellings in .NET 8, 9 and 10, and a few of Linux's. */
const ALIASES: Readonly<Record<Architecture, readonly (readonly [spellings: string, meaning: Meaning])[]>> = {
  x64: [
    ["base sse x86-x64", V1],
    ["x86-x64-v2", V2],
    ["x86-x64-v3 skylake", V3],
    ["x86-x64-v4", V4],
    ["sse41 sse4_1", level(null, "sse4.1")],
    ["sse42 sse4_2", level(null, "sse4.2")],
    ["bmi1", level(null, "bmi")],
    ["pclmulqdq", level(null, "pclmul")],
    ["x86serialize", level(null, "serialize")],
    ["aes_v256", level(null, "vaes")],
    ["aes_v512", level(level(null, "avx512"), "vaes")],
    ["pclmul_v256 vpclmulqdq", level(null, "vpclmul")],
    ["pclmul_v512 vpclmul_v512", level(level(null, "avx512"), "vpclmul")],
    ["gfni_v256", level(level(null, "avx"), "gfni")],
    ["gfni_v512", level(level(null, "avx512"), "gfni")],
    ["evex avx512f avx512bw avx512cd avx512dq avx512vl", level(null, "avx512")],
    ["avx512f_vl avx512bw_vl avx512cd_vl avx512dq_vl", level(null, "avx512")],
    ["avx512vbmi_vl", level(null, "avx512vbmi")],
    ["avx512vbmi2_vl", level(null, "avx512vbmi2")],
    ["avx512vpopcntdq_vl", level(null, "avx512vpopcntdq")],
    ["avx512bitalg_vl", level(null, "avx512bitalg")],
    ["avx512bf16_vl", level(null, "avx512bf16")],
    ["avx512v2", AVX512_V2],
    ["avx512v3", level(AVX512_V2, "avx512vbmi2", "avx512vnni", "avx512vpopcntdq", "avx512bitalg")],
    ["avxvnni_v512", level(null, "avx512vnni")],
    ["avx10v1_v512", level(null, "avx10v1")],
    ["apx waitpkg", implying("sse2")],
    ["avxifma avxvnniint", implying("avx2")],
    ["avx512fp16 avx512fp16_vl avx512vp2intersect avx512vp2intersect_vl", implying("avx512")],
    ["avx10v2 avx10v2_v512 avxvnniint_v512", implying("avx10v1")],
    ["vectort128", vectorTOf(128, "sse2")],
    ["vectort256", vectorTOf(256, "avx2")],
    ["vectort512", vectorTOf(512, "avx512")],
    ["optimistic", OPTIMISTIC],
  ],
  arm64: [
    ["base advsimd asimd", ARMV8_0],
    ["crc32", level(null, "crc")],
    ["sha256", level(null, "sha2")],
    ["atomics", level(null, "lse")],
    ["rdm", level(null, "rdma")],
    ["rcpc2", implying("rcpc")],
    ["vectort128", vectorTOf(128, "neon")],
    ["optimistic", OPTIMISTIC],
  ],
};

/** The set that every CPU of an architecture has. */
export const lowestSet = (arch: Architecture): InstructionSet => SETS[arch][0].name;

export const otherArchitecture = (arch: Architecture): Architecture => (arch === "x64" ? "arm64" : "x64");

/** The groups of an architecture, from the lowest up, with their sets. */
export function listGroups(arch: Architecture): { name: string; sets: InstructionSet[] }[] {
  return Object.entries(GROUPS[arch]).map(([name, { inherited, own }]) => ({ name, sets: [...inherited, ...own] }));
}

/** What a name in lower case stands for, if anything. */
export function findName(arch: Architecture, name: string): Meaning | undefined {
  const set = SETS[arch].find((row) => row.name === name);
  if (set) return level(null, set.name);
  if (Object.hasOwn(GROUPS[arch], name)) return GROUPS[arch][name];
  return ALIASES[arch].find(([spellings]) => spellings.split(" ").includes(name))?.[1];
}

/** The same, but an unknown name is an error that lists the near ones. */
export function resolveName(arch: Architecture, name: string): Meaning {
  const meaning = findName(arch, name);
  if (meaning) return meaning;
  const other = otherArchitecture(arch);
  if (findName(other, name)) {
    throw new InstructionSetError(`"${name}" is an instruction set of ${other}, but the target is ${arch}`);
  }
  const known = [...SETS[arch].map((row) => row.name), ...Object.keys(GROUPS[arch])];
  const spellings = ALIASES[arch].flatMap(([names]) => names.split(" "));
  const ownNear = nearNames(name, [...known, "native"]);
  const near = ownNear.length > 0 ? ownNear : nearNames(name, spellings);
  const advice = near.length > 0 ? `did you mean ${near.join(", ")}?` : `${arch} has ${known.join(", ")}`;
  throw new InstructionSetError(`unknown instruction set ${JSON.stringify(name)}; ${advice}`);
}

/** Up to four of the known names that are at most two edits away, the nearest first. */
function nearNames(name: string, known: readonly string[]): string[] {
  return known
    .filter((candidate) => Math.abs(candidate.length - name.length) <= 2)
    .map((candidate) => ({ candidate, distance: editDistance(name, candidate) }))
    .filter(({ distance }) => distance <= 2)
    .sort((a, b) => a.distance - b.distance)
    .slice(0, 4)
    .map(({ candidate }) => candidate);
}

/** How many characters must be inserted, deleted or replaced to turn one text into the other. */
export function editDistance(from: string, to: string): number {
  let previous = Array.from({ length: to.length + 1 }, (_, column) => column);
  for (let row = 0; row < from.length; row++) {
    const current = [row + 1];
    for (let column = 0; column < to.length; column++) {
      const replace = previous[column] + (from[row] === to[column] ? 0 : 1);
      current.push(Math.min(replace, previous[column + 1] + 1, current[column] + 1));
    }
    previous = current;
  }
  return previous[to.length];
}
