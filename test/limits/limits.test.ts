// Each build runs in a process with caps on its heap and its time, far above what it needs unless it blows up.
// Those that take seconds each run only in CI: `LANEGEN_THOROUGH=1 npx vitest run test/limits`.

import { spawnSync } from "node:child_process";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { buildContents } from "../../aot/image-builder.js";
import { planTargets } from "../../aot/targets.js";
import { CLI, project } from "../cli/support.js";
import { compile } from "../frontend/harness.js";
import { skipUnlessThorough } from "../support/sampling.js";
import { SHAPES } from "./shapes.js";

function cappedBuild(context, files, args = ["k.simd.ts", "--instruction-set", "x86-64"]) {
  const { folder, path } = project(context, files);
  const command = ["--max-old-space-size=1024", CLI, "build", "--quiet", ...args];
  const { status, stderr } = spawnSync(process.execPath, command, { cwd: folder, encoding: "utf8", timeout: 800_000 });
  return { status, stderr, image: path("k.r2r") };
}

function expectRefusal({ status, stderr }, expectedStatus, message) {
  expect(stderr.split("\n")[0]).toContain(message);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(status).toBe(expectedStatus);
}

// With `a` as [1] and `x` as 3.
test.for([
  ["operations", 33_000, 33_003],
  ["labels", 8000, 4],
  ["armsWithVariables", 1500, 6],
  ["liveAcrossArms", 495, 492],
  ["liveAcrossInlined", 1000, 1003],
  ["loopNest", 280, 4],
  ["inlineTree", 16, 3 + 2 ** 16],
  ["inlineNest", 12, 4],
])("%s of %i builds and runs", ([shape, size, expected], context) => {
  if (shape !== "inlineNest") skipUnlessThorough(context);
  const { image, ...outcome } = cappedBuild(context, { "k.simd.ts": SHAPES[shape](size) });
  expect(outcome).toEqual({ status: 0, stderr: "" });
  expect(load(image).exports.f(Int32Array.of(1), 3)).toBe(expected);
});

test.for([
  ["operations", 34_000, "`f` is too large: it has 102,001 operations, and the limit is 100,000"],
  ["liveAcrossArms", 500, "live variables, summed over its branches, and the limit is 250,000"],
  ["vectors", 20_000, "f is too large: it takes over 500,000 machine operations"],
  ["casts", 100, "too many brackets that could be read in two ways"],
  ["comparisons", 100, "too many brackets that could be read in two ways"],
  ["tokens", 16_000_000, "a build has at most 4,000,000 tokens"],
  ["tupleCopies", 70_000, "a build has at most 4,000,000 tokens"],
  ["signatures", 1000, "a build has at most 4,000,000 tokens"],
  ["copiesInFunctions", 36, "a build has at most 2,000,000 operations"],
  ["syntaxErrors", 300_000, "identifier 'a' has already been declared"],
])("%s of %i is refused", ([shape, size, message], context) => {
  if (["operations", "vectors", "tupleCopies", "signatures", "copiesInFunctions"].includes(shape))
    skipUnlessThorough(context);
  expectRefusal(cappedBuild(context, { "k.simd.ts": SHAPES[shape](size) }), 1, message);
});

const doubling = Object.fromEntries(Array.from({ length: 40 }, (_, i) => [`${i}`, `@${i + 1} @${i + 1}`]));

test.for([
  ["response files that double", { ...doubling, 40: "-q" }, "@0", "at most 100 response files"],
  ["variants", { many: `k.simd.ts${" --variant avx".repeat(10_000)}` }, "@many", "at most 64 variants"],
  ["a long file", { long: " ".repeat(2 ** 18 + 1) }, "@long", "larger than 256 KiB"],
  [
    "aliases",
    { c: `targetarch: &a [${"x64,".repeat(5000)}]\nvariants: [${"*a,".repeat(5000)}]` },
    "--config=c",
    "20 aliases",
  ],
  ["nested YAML", { c: `inputs: ${"[".repeat(10_000)}` }, "--config=c", "nested too deeply"],
])("settings are refused for %s", ([, files, argument, message], context) => {
  expectRefusal(cappedBuild(context, files, [argument]), 2, message);
});

test("an image that would be too large is refused", () => {
  const module = { ...compile("export function f() {}"), tables: [{ element: "u8", bytes: new Uint8Array(2 ** 27) }] };
  expect(() => buildContents(module, [], planTargets({}), { verify: true })).toThrow("at most 128 MiB of machine code");
});

test("thousands of elementary functions in one function build, and give the bits that a few do", (context) => {
  const uses = ["sin(x)", "exp(x)", "log(x)", "pow(x, y)", "tan(x)", "hypot(x, y)", "cos(x)", "log1p(x)"];
  const stores = Array.from({ length: 2400 }, (_, at) => `x = a[${at}]; a[${at}] = Math.${uses[at % uses.length]};`);
  const source = `export function f(a: Float64Array, y: number): void { let x = y; ${stores.join("\n")} }`;
  const { image, ...outcome } = cappedBuild(context, { "k.simd.ts": source });
  expect(outcome).toEqual({ status: 0, stderr: "" });
  const values = new Float64Array(stores.length).fill(1.25);
  load(image).exports.f(values, 3.5);
  expect(values[0]).toBe(Math.sin(1.25));
  expect([...values]).toEqual(stores.map((_, at) => values[at % uses.length]));
});
