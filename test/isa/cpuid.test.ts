import { expect, test } from "vitest";
import { cpuWith, decodeCpuid, detectX64 } from "../../isa/index.js";
import { cpuidRows } from "../support/cpuid-rows.js";

// Each set by the names that Debian's cpuid tool prints, with all that it rests on. Nothing here comes from isa/.
const SSE2 = ["SSE", "SSE2"];
const SSE42 = [...SSE2, "SSE3", "SSSE3", "SSE4.1", "SSE4.2"];
const AVX = [...SSE42, "OSXSAVE", "ymm state", "AVX"];
const AVX512 = [...AVX, "AVX2", "FMA", "zmm state", "AVX512F", "AVX512BW", "AVX512CD", "AVX512DQ", "AVX512VL"];
const NEEDS = {
  sse2: SSE2,
  sse3: SSE42.slice(0, 3),
  ssse3: SSE42.slice(0, 4),
  "sse4.1": SSE42.slice(0, 5),
  "sse4.2": SSE42,
  popcnt: [...SSE42, "POPCNT"],
  lzcnt: [...SSE2, "LZCNT"],
  movbe: [...SSE2, "MOVBE"],
  aes: [...SSE2, "AES"],
  pclmul: [...SSE2, "PCLMULDQ"],
  sha: [...SSE2, "SHA"],
  gfni: [...SSE2, "GFNI"],
  serialize: [...SSE2, "SERIALIZE"],
  avx: AVX,
  f16c: [...AVX, "F16C"],
  fma: [...AVX, "FMA"],
  bmi: [...AVX, "BMI1"],
  bmi2: [...AVX, "BMI2"],
  avx2: [...AVX, "AVX2"],
  avxvnni: [...AVX, "AVX2", "AVX-VNNI"],
  vaes: [...AVX, "AES", "VAES"],
  vpclmul: [...AVX, "PCLMULDQ", "VPCLMULQDQ"],
  avx512: AVX512,
  avx512vbmi: [...AVX512, "AVX512VBMI"],
  avx512vbmi2: [...AVX512, "AVX512_VBMI2"],
  avx512vnni: [...AVX512, "AVX512_VNNI"],
  avx512vpopcntdq: [...AVX512, "AVX512_VPOPCNTDQ"],
  avx512bitalg: [...AVX512, "AVX512_BITALG"],
  avx512ifma: [...AVX512, "AVX512IFMA"],
  avx512bf16: [...AVX512, "AVX512_BF16"],
};

/** Leaf, register (0 is EAX) and bit of each flag that another set rests on, from Intel's manual. */
const PREREQUISITES = {
  SSE: [1, 3, 25],
  SSE2: [1, 3, 26],
  SSE3: [1, 2, 0],
  PCLMULDQ: [1, 2, 1],
  SSSE3: [1, 2, 9],
  FMA: [1, 2, 12],
  "SSE4.1": [1, 2, 19],
  "SSE4.2": [1, 2, 20],
  AES: [1, 2, 25],
  OSXSAVE: [1, 2, 27],
  AVX: [1, 2, 28],
  AVX2: [7, 1, 5],
  AVX512F: [7, 1, 16],
  AVX512DQ: [7, 1, 17],
  AVX512CD: [7, 1, 28],
  AVX512BW: [7, 1, 30],
  AVX512VL: [7, 1, 31],
};

const STATES = [
  [0xe7, ["ymm state", "zmm state"]],
  [0x07, ["ymm state"]],
  [0x03, []],
];

const usable = (flags) => Object.keys(NEEDS).filter((set) => NEEDS[set].every((flag) => flags.includes(flag)));

const withBitCleared =
  (cpuid, [leaf, register, bit]) =>
  (asked, subleaf) =>
    cpuid(asked, subleaf).map((value, index) =>
      asked === leaf && subleaf === 0 && index === register ? value & ~(1 << bit) : value,
    );

const rowNamed = (context, part) => cpuidRows(context).find(({ name }) => name.includes(part));

test("every real CPU decodes as the cpuid tool reads it, under each XCR0", (context) => {
  const rows = cpuidRows(context);
  expect(rows).toHaveLength(360);
  for (const { name, cpuid, decoded } of rows) {
    for (const [xcr0, state] of STATES) {
      expect(
        decodeCpuid(cpuid, () => xcr0),
        `${name}, XCR0 ${xcr0}`,
      ).toEqual(usable([...decoded, ...state]));
    }
  }
});

test("clearing a prerequisite removes all that rests on it, and XGETBV is never asked without OSXSAVE", (context) => {
  for (const { name, cpuid, decoded } of cpuidRows(context)) {
    for (const [cleared, position] of Object.entries(PREREQUISITES)) {
      const flags = [...decoded.filter((flag) => flag !== cleared), "ymm state", "zmm state"];
      const xgetbv = () => (flags.includes("OSXSAVE") ? 0xe7n : expect.unreachable("XGETBV would fault"));
      expect(decodeCpuid(withBitCleared(cpuid, position), xgetbv), `${name} without ${cleared}`).toEqual(usable(flags));
    }
  }
});

test("leaves and subleaves beyond the greatest are not believed", () => {
  const ones = 0xffffffff;
  const limited = (maxLeaf, maxSubleaf, maxExtended) => (leaf, subleaf) => {
    const eax = { 0: maxLeaf, 7: subleaf === 0 ? maxSubleaf : ones, 2147483648: maxExtended }[leaf] ?? ones;
    return [eax, ones, ones, ones];
  };
  const decode = (...limits) => decodeCpuid(limited(...limits), () => 0xe7);
  const lost = (...limits) => Object.keys(NEEDS).filter((set) => !decode(...limits).includes(set));
  expect(lost(7, 1, 0x80000001)).toEqual([]);
  expect(lost(7, 0, 0x80000001)).toEqual(["avxvnni", "avx512bf16"]);
  expect(lost(7, 1, 0x80000000)).toEqual(["lzcnt"]);
  expect(lost(6, 1, 0x80000001)).toContain("avx2");
});

test("a set that is present but unusable says why", (context) => {
  const { cpuid } = rowNamed(context, "Skylake-X");
  const reason = (cpu, set) => cpu.unusable.find((entry) => entry.set === set).reason;
  const without = (flag) => detectX64(withBitCleared(cpuid, PREREQUISITES[flag]), () => 0xe7);
  expect(detectX64(cpuid, () => 0xe7).unusable).toEqual([]);
  expect(
    reason(
      detectX64(cpuid, () => 7),
      "avx512",
    ),
  ).toContain("XCR0 is 0x7");
  expect(reason(without("OSXSAVE"), "avx")).toContain("OSXSAVE is clear");
  expect(reason(without("AVX"), "avx2")).toBe("it needs avx");
  expect(reason(without("AVX512VL"), "avx512")).toContain("only part");
});

test.for([
  ["Skylake-X", undefined, 256],
  ["Cannon Lake", undefined, 256],
  ["Skylake-X", 512, 512],
  ["Skylake-X", 128, 128],
  ["Raphael", undefined, 512],
  ["Raphael", 256, 256],
  ["Rembrandt", 512, 256],
  ["Core i5 (Sandy Bridge)", undefined, 128],
])("Vector<T> on %s with a cap of %s is %i bits", ([part, maxVectorBits, expected], context) => {
  const { sets, slowAt512 } = detectX64(rowNamed(context, part).cpuid, () => 0xe7);
  expect(cpuWith("x64", sets, { slowAt512, maxVectorBits }).vectorBits).toBe(expected);
});

// Intel's AVX10 specification: leaf 7, subleaf 1 has its bit in EDX, and leaf 0x24 its version and widths in EBX.
test.for([
  ["version 1", {}, true],
  ["version 2", { ebx24: 0x70002 }, true],
  ["version 0", { ebx24: 0x70000 }, false],
  ["no 512-bit vectors", { ebx24: 0x30001 }, false],
  ["its own bit clear", { edx71: 0 }, false],
  ["leaf 0x24 beyond the greatest", { maxLeaf: 0x23 }, false],
  ["no zmm state", { xcr0: 0x07 }, false],
  ["AVX512F hidden", { ebx7: ~(1 << 16) }, false],
])("AVX10.1 with %s", ([, changes, isUsable]) => {
  const { maxLeaf = 0x24, ebx7 = -1, edx71 = 1 << 19, ebx24 = 0x70001, xcr0 = 0xe7 } = changes;
  const leaves = {
    "0.0": [maxLeaf, 0, 0, 0],
    "1.0": [0, 0, -1, -1],
    "7.0": [1, ebx7, -1, -1],
    7.1: [-1, 0, 0, edx71],
    "24.0": [0, ebx24, 0, 0],
  };
  const cpuid = (leaf, subleaf) => leaves[`${leaf.toString(16)}.${subleaf}`] ?? [0, 0, 0, 0];
  expect(decodeCpuid(cpuid, () => xcr0).includes("avx10v1")).toBe(isUsable);
});
