import { compile } from "lanegen";
import { hostCpu, load } from "lanegen/loader";
import { expect, test } from "vitest";
import { bodyPlanner } from "../../aot/bodies.js";
import { planTargets } from "../../aot/targets.js";
import { ImageFile } from "../../image-format/index.js";
import { chooseBody, cpuWith, detectX64 } from "../../isa/index.js";
import { CRC, DOT, imageOf } from "../loader/support.js";
import { cpuidRows } from "../support/cpuid-rows.js";

const PORTABLE = `${DOT}
import { Vector128, Vector256, type i32, type u32, type u8 } from "lanegen/intrinsics";
export function bits(x: u32, by: i32): u32 { return (x << by) + (x >>> Math.clz32(x)); }
export function fixed(a: Int32Array): i32 { return Vector256.load(a, 0).multiply(Vector256.load(a, 8)).abs().sum(); }
export function bytes(a: Uint8Array): void { Vector128.load(a, 0).multiply(Vector128.create<u8>(3)).store(a, 0); }`;

const methodsOf = (source, options) => new ImageFile(imageOf(source, options)).methods();
const realCpus = (context, xcr0) =>
  cpuidRows(context).map(({ name, cpuid }) => {
    const { sets, slowAt512 } = detectX64(cpuid, () => xcr0);
    return { name, cpu: cpuWith("x64", sets, { slowAt512 }) };
  });
const rejectedOn = (file, cpu) =>
  file
    .methods()
    .filter(({ bodies }) => chooseBody(file, bodies, cpu).body === null)
    .map(({ name }) => name);

test("a default build of portable kernels needs no JIT on any real CPU", (context) => {
  const { image, summary } = compile(PORTABLE);
  expect(summary).toMatchObject({ baseline: ["sse2"], methods: 4, needsJit: [] });
  const file = new ImageFile(image);
  for (const xcr0 of [0xe7, 0x07, 0x03]) {
    for (const { name, cpu } of realCpus(context, xcr0)) expect(rejectedOn(file, cpu), name).toEqual([]);
  }
});

test("a build for exactly one real CPU has nothing rejected on it", (context) => {
  const distinct = new Map(realCpus(context, 0xe7).map((row) => [[...row.cpu.sets].join(), row]));
  for (const [instructionSet, { name, cpu }] of distinct) {
    const options = { instructionSet, optimisticInstructionSet: "none", maxVectorTBitwidth: cpu.vectorBits };
    for (const source of [DOT, CRC]) expect(rejectedOn(new ImageFile(imageOf(source, options)), cpu), name).toEqual([]);
  }
});

test("native builds for this machine", () => {
  const image = imageOf(DOT, { instructionSet: "native" });
  expect(new ImageFile(image)).toMatchObject({ baseline: [...hostCpu().sets], optimistic: [] });
  expect(load(image).status("dot").source).toBe("image");
});

test.each([{ instructionSet: "avx2" }, { optimisticInstructionSet: "none" }, { instructionSet: "-avx512" }])(
  "%j gives exactly one body",
  (options) => {
    expect(methodsOf(PORTABLE, options).map(({ bodies }) => bodies.length)).toEqual([1, 1, 1, 1]);
  },
);

test("a variant adds a body only where it differs", () => {
  const variants = ["avx2", "x86-64-v4", "avx2"];
  const [dot, count] = methodsOf(`${DOT} export function count(a: Int8Array): boolean { return a.length > 0; }`, {
    variants,
  });
  expect(dot.bodies.map(({ vectorBits }) => vectorBits)).toEqual([512, 256, 128]);
  expect(count.bodies).toHaveLength(1);
  const [capped] = methodsOf(DOT, { variants, maxVectorTBitwidth: 256 });
  expect(Math.max(...capped.bodies.map(({ vectorBits }) => vectorBits))).toBe(256);
});

test("a method is compiled once per distinct body, not once per target", () => {
  const compiledFor = [];
  const bodies = bodyPlanner(planTargets({}))(({ available }) => {
    const requires = available.has("sse4.2") ? ["sse4.2"] : [];
    compiledFor.push(requires);
    return { bytes: Uint8Array.of(requires.length), cells: [], requires, forbids: [], vectorBits: null };
  });
  expect(compiledFor).toEqual([["sse4.2"], []]);
  expect(bodies).toHaveLength(2);
});

test("methods are the exports and what their bodies call", () => {
  const source = `
    /** @inline */ function inlined(x: number): number { return x + 1; }
    /** @noinline */ function leaf(x: number): number { return x * 2; }
    /** @noinline */ function middle(x: number): number { return leaf(x) + 1; }
    /** @noinline */ function fromJit(x: number): number { return x - 1; }
    /** @inline */ function between(x: number): number { return fromJit(x); }
    /** @bypassReadyToRun */ export function late(x: number): number { return between(x); }
    export function top(x: number): number { return middle(inlined(x)); }`;
  const methods = methodsOf(source, { instructionSet: "x86-64" });
  expect(Object.fromEntries(methods.map(({ name, bodies }) => [name, bodies.length]))).toEqual({
    leaf: 1,
    middle: 1,
    late: 0,
    top: 1,
    fromJit: 1,
  });
  const image = load(imageOf(source));
  expect([image.exports.late(3), image.status("late").source, image.status("fromJit").source]).toEqual([
    2,
    "jit",
    "image",
  ]);
});

test("the summary says where the JIT would be needed", () => {
  const { needsJit } = compile(CRC, { instructionSet: "x86-64" }).summary;
  expect(needsJit).toContainEqual({ cpu: "Core 2", methods: ["crc", "rawCrc"] });
  expect(needsJit.map(({ cpu }) => cpu)).not.toContain("Nehalem");
});

test.each([
  [DOT, { instructionSet: "avx2,-sse4.2" }, /avx2 implies sse4\.2/],
  [DOT, { instructionSet: "avx2", variants: ["-avx"] }, /variant 1 leaves out avx/],
  [DOT, { maxVectorTBitwidth: 64 }, /must be 128, 256 or 512/],
  [DOT, { targetArch: "mips" }, /unknown target architecture "mips"/],
  [DOT, { targetOs: "plan9" }, /unknown target system "plan9"/],
  [`export function f(${Array.from({ length: 64 }, (_, n) => `a${n}: Int8Array`)}): void {}`, {}, /at most/],
  ["export function f(): number { return missing; }", {}, /missing/],
])("mistake %# is a diagnostic, and gives no image", (source, options, message) => {
  expect(compile(source, options)).toMatchObject({
    image: null,
    diagnostics: [{ severity: "error", message: expect.stringMatching(message) }],
  });
});

test("a misspelt option is an error", () => {
  const { image, diagnostics } = compile("export function f(): void {}", { instructionset: "avx2" });
  expect(image).toBeNull();
  expect(diagnostics).toMatchObject([
    { message: 'unknown option "instructionset"', hint: expect.stringContaining("instructionSet") },
  ]);
});
