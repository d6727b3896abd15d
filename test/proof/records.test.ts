// A body's records are complete, by iced-x86's reading of its bytes, and hold nothing needless.

import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { OpenImage } from "../../cli/dump/image.js";
import { auditBody, verifyImage } from "../../cli/dump/verify.js";
import { parseCpu } from "../../isa/index.js";
import { KERNEL_FILES } from "../conformance/cases.js";
import { generateProgram } from "../fuzz/generate/program.js";
import { print } from "../fuzz/syntax.js";
import { buildOptions, TIERS } from "../fuzz/tiers.js";
import { imageOf } from "../loader/support.js";

const MIXED = { name: "mixed", source: readFileSync(new URL("kernels/mixed.simd.ts", import.meta.url), "utf8") };

const open = (source, options) => new OpenImage("test.r2r", imageOf(source, options));
const bodiesOf = ({ file }) => file.methods().flatMap(({ index }) => file.annotatedBodies(index));

/** The audit covers thunks and error paths, and also reports a record that nothing explains. */
function expectSound(image, what) {
  const { problems, bodies, thunks } = verifyImage(image, image.file.methods());
  expect(problems, what).toEqual([]);
  expect(Math.min(bodies, thunks)).toBeGreaterThan(0);
}

test.for([...KERNEL_FILES, MIXED])(
  "the $name kernels pass the audit for every generation and baseline",
  ({ source }) => {
    expectSound(open(source, {}), "the default build");
    for (const instructionSet of ["x86-64", "x86-64-v2", "avx", "x86-64-v3", "x86-64-v4"]) {
      expectSound(open(source, { instructionSet, optimize: instructionSet !== "avx" }), instructionSet);
    }
  },
);

test.for(TIERS.map((tier, position) => ({ ...tier, position })))(
  "generated programs pass the audit for $name",
  ({ cpu, position }) => {
    for (let seed = 6 * position; seed < 6 * (position + 1); seed++) {
      const { declarations, reach } = generateProgram(seed);
      const source = print(declarations);
      const image = open(source, { ...buildOptions(cpu), optimize: seed % 6 > 0 });
      expectSound(image, `seed ${seed}`);
      for (const { forbids, vectorBits, reasons } of bodiesOf(image)) {
        if (reach !== "platform") expect(forbids, `seed ${seed}`).toEqual([]);
        // Without `Vector<T>`, only a loop that the compiler widened to 512 bits records a width.
        const isWidened = reasons.some(({ record, cause }) => record === "vectorBits" && cause === "a vectorised loop");
        if (!/Vector[.<]/.test(source)) expect(vectorBits, `seed ${seed}`).toBe(isWidened ? 512 : null);
      }
    }
  },
);

test("the audit notices a record that is missing, and one too many", () => {
  const image = open(KERNEL_FILES[1].source, buildOptions(parseCpu("x64", "x86-64-v4")));
  for (const body of bodiesOf(image)) {
    const problemsWith = (changes) => auditBody(image.file, { ...body, ...changes }).problems.join();
    expect(problemsWith({ requires: [] })).toContain("which neither the baseline nor `requires` has");
    expect(problemsWith({ requires: [...body.requires, "sha"] })).toContain("it requires sha");
    expect(problemsWith({ forbids: ["gfni"] })).toContain("it forbids gfni");
  }
});

test.for([
  ["plain integers", "x86-64-v4", "return x + 1;", [], [], null],
  ["a faster instruction that the target lacks", "sse2", "return BitOperations.popCount(x);", [], [], null],
  ["a faster instruction that it has", "x86-64-v4", "return BitOperations.popCount(x);", ["popcnt"], [], null],
  ["an instruction whose result is unused", "x86-64-v4", "const unused = Math.clz32(x); return x;", [], [], null],
  [
    "an intrinsic in dead code",
    "x86-64-v4",
    "if (false) return i32(Sse42.crc32(u32(x), u32(x))); return x;",
    [],
    [],
    null,
  ],
  ["a yes", "x86-64-v4", "return Avx2.isSupported ? x : 0;", ["avx2"], [], null],
  ["a no", "avx", "return Avx2.isSupported ? x : 0;", [], ["avx2"], null],
  ["a question behind a no", "sse2", "return Avx2.isSupported && Sse42.isSupported ? x : 0;", [], ["avx2"], null],
  [
    "a question behind a yes",
    "x86-64-v4",
    "return Sse42.isSupported || Avx2.isSupported ? x : 0;",
    ["sse4.2"],
    [],
    null,
  ],
  ["another architecture", "x86-64-v4", "return AdvSimd.isSupported ? x : 0;", [], [], null],
  ["a fixed width", "sse2", "return Vector256.create(x).sum();", [], [], null],
  ["the host's width", "x86-64-v3", "return x + i32(Vector.laneCount<i32>());", [], [], 256],
])("%s records just what it must", ([, sets, statements, requires, forbids, vectorBits]) => {
  const source = `
    import { AdvSimd, Avx2, BitOperations, i32, Sse42, u32, Vector, Vector256 } from "lanegen/intrinsics";
    export function kernel(x: i32): i32 { ${statements} }`;
  expect(bodiesOf(open(source, buildOptions(parseCpu("x64", sets))))).toMatchObject([
    { requires, forbids, vectorBits },
  ]);
});

test.for([
  [{ instructionSet: "x86-64", optimisticInstructionSet: "x86-64-v4" }, 512],
  [{ instructionSet: "x86-64", optimisticInstructionSet: "x86-64-v3" }, null],
  [{ instructionSet: "x86-64-v4" }, null],
])("a vectorised loop records its width only at 512 bits beyond the baseline: %j", ([options, width]) => {
  const source = "export function twice(a: Int32Array): void { for (let i = 0; i < a.length; i++) a[i] *= 2; }";
  expect(bodiesOf(open(source, options)).map(({ vectorBits }) => vectorBits)).toEqual([width]);
});
