import { expect, test } from "vitest";
import { planTargets } from "../../aot/targets.js";
import {
  availableSets,
  InstructionSetError,
  inTableOrder,
  listGenerations,
  parseCpu,
  parseDisabled,
  parseSetList,
  parseVectorBits,
} from "../../isa/index.js";

const SSE42 = "sse2 sse3 ssse3 sse4.1 sse4.2";
const V3 = `${SSE42} popcnt lzcnt movbe avx f16c fma bmi bmi2 avx2`;

const native = () => ({ ...parseCpu("x64", "x86-64-v4 avx512vnni"), unusable: [], slowAt512: true });
const shown = (sets, arch = "x64") => inTableOrder(arch, sets).join(" ");

test.each([
  ["", "sse2"],
  ["base,sse", "sse2"],
  ["avx2,bmi", `${SSE42} avx bmi avx2`],
  [" AVX2 ,  + Bmi1 ", `${SSE42} avx bmi avx2`],
  [["avx2", "bmi"], `${SSE42} avx bmi avx2`],
  ["x86-64-v3", V3],
  ["x86-x64-v3", V3],
  ["Skylake", V3],
  ["x86-64-v3,-fma", V3.replace(" fma", "")],
  ["-fma,x86-64-v3", V3],
  ["aes,-aes", "sse2"],
  ["-aes,+aes", "sse2 aes"],
  ["avx512bw_vl", `${SSE42} avx fma avx2 avx512`],
  ["avx512v2", `${SSE42} avx fma avx2 avx512 avx512vbmi avx512ifma`],
  ["x86serialize", "sse2 serialize"],
  ["x86-64-v4,-x86-64-v4", V3],
  ["native", `${V3} avx512 avx512vnni`],
  ["native,-avx512", V3],
  ["native,-avx", `${SSE42} popcnt lzcnt movbe`],
])("%j is %s", (list, expected) => {
  expect(shown(parseSetList("x64", list, native).sets)).toBe(expected);
});

test("arm64 has its own names", () => {
  expect(shown(parseSetList("arm64", "apple-m1,sve2").sets, "arm64")).toBe("neon crc lse rdma dotprod rcpc sve sve2");
});

test.each([
  ["avx2,-sse4.2", /avx2 implies sse4\.2/],
  ["-avx,fma", /fma implies avx/],
  ["-sse2", /cannot remove sse2/],
  ["avx3", /unknown instruction set "avx3"; did you mean avx, avx2/],
  ["x86_64_v3", /did you mean x86-64-v3/],
  ["constructor", /x64 has sse2, sse3/],
  ["neon", /of arm64, but the target is x64/],
  ["-native", /cannot be removed/],
  ["avx,-", /unknown instruction set "-"/],
])("%j is refused", (list, message) => {
  expect(() => parseSetList("x64", list, native)).toThrow(message);
  expect(() => parseSetList("x64", list, native)).toThrow(InstructionSetError);
});

test("native needs a machine of the target's architecture", () => {
  expect(() => parseSetList("arm64", "native", native)).toThrow(/this one is x64/);
  expect(parseCpu("x64", "native", { native }).vectorBits).toBe(256);
});

test.each([
  ["", `${SSE42} popcnt lzcnt movbe aes pclmul`],
  ["-sse4.2,-aes", "sse2 sse3 ssse3 sse4.1 lzcnt movbe pclmul"],
  ["avx", `${SSE42} popcnt lzcnt movbe aes pclmul avx fma bmi bmi2`],
  ["native", `${V3} avx512 avx512vnni`],
  [
    "avx512",
    `${SSE42} popcnt lzcnt movbe aes pclmul gfni avx fma bmi bmi2 avx2 vaes vpclmul avx512 avx512vbmi avx512vbmi2 ` +
      "avx512vnni avx512vpopcntdq avx512bitalg avx512ifma avx512bf16",
  ],
])("with the default optimistic set, %j may use %s", (list, expected) => {
  expect(shown(availableSets("x64", parseSetList("x64", list, native)))).toBe(expected);
});

test("an explicit optimistic set adds to native, but not what the baseline removes", () => {
  const available = availableSets("x64", parseSetList("x64", "native,-aes", native), ["sha", "aes"]);
  expect([available.has("sha"), available.has("aes")]).toEqual([true, false]);
});

test("a disable list skips another architecture's names, but not unknown ones", () => {
  expect(parseDisabled("x64", "AVX512F, sve fma")).toEqual(["avx512", "fma"]);
  expect(() => parseDisabled("x64", "avx513")).toThrow(/did you mean avx512/);
});

test("a vector width is one of three, or 0 for no cap", () => {
  expect([undefined, 0, "256", 512].map((value) => parseVectorBits(value, "cap"))).toEqual([
    undefined,
    undefined,
    256,
    512,
  ]);
  for (const value of [64, 300, "wide", -128]) expect(() => parseVectorBits(value, "cap")).toThrow(/cap must be 128/);
});

test.each(["x64", "arm64"])("no %s generation follows one whose sets are a subset of its own", (arch) => {
  const generations = listGenerations(arch);
  for (const [index, { name, cpu }] of generations.entries()) {
    const poorer = generations.slice(0, index).filter((earlier) => [...earlier.cpu.sets].every((s) => cpu.sets.has(s)));
    expect(poorer, name).toEqual([]);
  }
});

// The public names in dotnet/runtime's InstructionSetDesc.txt, from .NET 8 to 10.
const CROSSGEN2 = {
  x64: `base sse sse2 sse3 ssse3 sse4.1 sse4.2 avx avx2 aes bmi bmi2 fma lzcnt pclmul vpclmul vpclmul_v512 popcnt avxvnni
    movbe serialize x86serialize evex avx512 avx512f avx512f_vl avx512bw avx512bw_vl avx512cd avx512cd_vl avx512dq
    avx512dq_vl avx512vbmi avx512vbmi_vl avx512v2 avx512v3 avx10v1 avx10v1_v512 avx10v2 avx10v2_v512 apx aes_v256 aes_v512
    avx512vp2intersect avxifma avxvnniint avxvnniint_v512 gfni gfni_v256 gfni_v512 sha waitpkg vectort128 vectort256
    vectort512 x86-x64 x86-x64-v2 x86-x64-v3 x86-x64-v4 skylake x86-64 x86-64-v2 x86-64-v3 x86-64-v4 optimistic`,
  arm64: `base neon aes crc dotprod rdma sha1 sha2 lse rcpc rcpc2 sve sve2 vectort128 armv8-a armv8.1-a armv8.2-a armv8.3-a
    armv8.4-a armv8.5-a armv8.6-a apple-m1 optimistic`,
};

test.each(["x64", "arm64"])("every name that Crossgen2 has for %s is accepted", (arch) => {
  for (const name of CROSSGEN2[arch].split(/\s+/)) expect(() => parseSetList(arch, name), name).not.toThrow();
});

test.each([
  ["x64", "vpclmul_v512", "avx512,vpclmul"],
  ["x64", "evex", "avx512"],
  ["x64", "x86-64-v4,-evex", "x86-64-v3"],
  ["x64", "avx10v1", "avx10v1,avx512v3,avx512bf16"],
  ["x64", "avx10v2", "avx10v1"],
  ["x64", "avxvnniint,apx", "avx2"],
  ["x64", "x86-64-v4,-avx512vp2intersect,-avxifma,-apx", "x86-64-v4"],
  ["x64", "vectort256", "avx2"],
  ["arm64", "rcpc2", "rcpc"],
  ["arm64", "armv8.4-a,-rcpc2", "armv8.4-a"],
])("on %s, %j has the sets of %j", (arch, list, same) => {
  expect(parseSetList(arch, list).sets).toEqual(parseSetList(arch, same).sets);
});

test.each([
  [{ instructionSet: "x86-64-v4,vectort256" }, [256]],
  [{ instructionSet: "x86-64-v4,-vectort512" }, [256]],
  [{ instructionSet: "x86-64-v3,vectort128" }, [128]],
  [{ instructionSet: "x86-64-v3,-vectort256" }, [128]],
  [{ instructionSet: "native,vectort512" }, [512]],
  [{ instructionSet: "vectort512", maxVectorTBitwidth: 256 }, [256]],
  [{ instructionSet: "vectort256", variants: ["avx512", "avx512vnni,vectort512"] }, [256, 512, 256]],
  [{ instructionSet: "sve,vectort128", targetArch: "arm64" }, [128]],
])("%j gives Vector<T> the widths %j", (options, widths) => {
  expect(planTargets(options, native).targets.map(({ vectorBits }) => vectorBits)).toEqual(widths);
});

test("`optimistic` stands for the default optimistic set", () => {
  const hoped = (options) => planTargets(options, native).optimistic;
  expect(hoped({ instructionSet: "x86-64-v2,-optimistic" })).toEqual([]);
  expect(hoped({ instructionSet: "x86-64-v2,+optimistic" })).toEqual(["lzcnt", "movbe", "aes", "pclmul"]);
  expect(hoped({ instructionSet: "native,optimistic" })).toContain("avx512vbmi");
  const extended = { instructionSet: "x86-64-v2", optimisticInstructionSet: "optimistic,sha,-aes" };
  expect(hoped(extended)).toEqual(["lzcnt", "movbe", "pclmul", "sha"]);
  const [variant] = planTargets({ instructionSet: "-optimistic", variants: ["avx"] }).targets;
  expect(variant.sets.join(" ")).toBe(`${SSE42} avx`);
});

test("a width is neither a set to disable, nor removable below 128 bits", () => {
  expect(() => parseDisabled("x64", "vectort512")).toThrow(/set maxVectorBits/);
  expect(() => parseSetList("x64", "-vectort128")).toThrow(/never narrower/);
  expect(() => parseSetList("x64", "vectort265")).toThrow(/did you mean vectort256/);
});
