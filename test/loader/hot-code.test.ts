import { readFileSync, rmSync } from "node:fs";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { ImageFile } from "../../image-format/index.js";
import { parseCpu } from "../../isa/index.js";
import { isOutgrown } from "../../loader/hot-code.js";
import { runNode } from "../support/run-node.js";
import { CORE, imageOf, needsSets, partialInstall, saved } from "./support.js";

const SOURCE = `import type { f32, i32 } from "lanegen/intrinsics";
const WEIGHTS = new Float32Array([0.1, 0.7]);
/** @noinline */
function weigh(values: Float32Array): f32 {
  let total: f32 = 0;
  for (let i = 0; i < values.length; i++) total += values[i] * WEIGHTS[i & 1];
  return total;
}
export function busy(values: Float32Array): f32 { return weigh(values) + 1; }
export function idle(values: Float32Array): f32 { return weigh(values) * 2; }
export function same(x: i32): i32 { return x; }`;

const OLD = imageOf(SOURCE, { instructionSet: "x86-64" });
const VALUES = Float32Array.from({ length: 100_000 }, (_, index) => 1 / (index + 1));

test.for([
  ["plain", (kernel) => () => kernel(VALUES)],
  ["prepared", (kernel) => kernel.prepare(VALUES)],
  [
    "asynchronous",
    (kernel) => () => Promise.all([kernel.async(VALUES), kernel.async(VALUES)]).then(([first]) => first),
  ],
])("%s calls get a method and its callee compiled again, with the same results", async ([, way], context) => {
  needsSets(context, "avx");
  const image = load(OLD);
  const { busy, idle } = image.exports;
  const [call, preparedIdle] = [way(busy), idle.prepare(VALUES)];
  const before = [await call(), preparedIdle()];
  const results = new Set();
  while (image.status("busy").source === "image") results.add(await call());
  expect([...results, await call(), preparedIdle()]).toEqual([before[0], ...before]);
  expect(image.status("weigh")).toMatchObject({ source: "jit", reason: expect.stringContaining("compiled again") });
  expect(image.status("same").source).toBe("image");
});

/** Keeps `busy` running for three times the limit. */
const heating = (context, image, options = {}, from = "lanegen/loader") => `import { load } from "${from}";
  const image = load(${saved(context, image)}, ${JSON.stringify(options)});
  const values = new Float32Array(1e6);
  image.exports.idle(values.subarray(0, 1));
  for (const end = performance.now() + 150; performance.now() < end; ) image.exports.busy(values);
  console.log(JSON.stringify([image.exports.busy(values), image.exports.idle(values), image.status("busy").source]));`;

test("the log says so, and a caller that is not hot is bound to the new code", (context) => {
  needsSets(context, "avx");
  const { output, stderr, pid } = runNode(heating(context, OLD), { env: { LANEGEN_LOG: "1", LANEGEN_PERF_MAP: "1" } });
  const placed = readFileSync(`/tmp/perf-${pid}.map`, "utf8").match(/(?<=lanegen:)\w+$/gm);
  rmSync(`/tmp/perf-${pid}.map`);
  expect(output).toEqual([1, 0, "jit"]);
  expect(stderr.match(/\w+(?=: jit: it was compiled again after 50 ms)/g)).toEqual(["busy", "weigh"]);
  expect(placed).toEqual(["idle", "weigh", "busy", "busy", "weigh", "idle"]);
});

test.for([
  ["a default build", imageOf(SOURCE), {}, {}],
  ["the mode image", OLD, { mode: "image" }, {}],
  ["the option", OLD, { recompile: false }, {}],
  ["the variable", OLD, {}, { LANEGEN_RECOMPILE: "0" }],
])("with %s the JIT is never tried", ([, image, options, env], context) => {
  const cwd = partialInstall(context, [CORE], true);
  const { output, stderr } = runNode(heating(context, image, options, "./loader.js"), {
    cwd,
    env: { ...env, LANEGEN_LOG: "1" },
  });
  expect(output).toEqual([1, 0, "image"]);
  expect(stderr).not.toContain("again");
});

test("if the JIT is missing, the image's code stays and the log says why", (context) => {
  needsSets(context, "avx");
  const settings = { cwd: partialInstall(context, [CORE], true), env: { LANEGEN_LOG: "1" } };
  const { output, stderr } = runNode(heating(context, OLD, {}, "./loader.js"), settings);
  expect(output).toEqual([1, 0, "image"]);
  expect(stderr).toMatch(/busy: image: .* compiling it again failed \(.* did not load/);
});

test.for([
  [{ instructionSet: "x86-64" }, "x86-64-v2", false],
  [{ instructionSet: "x86-64" }, "x86-64-v3", true],
  [{ instructionSet: "x86-64-v3" }, "x86-64-v3,aes,sha", false],
  [{ instructionSet: "x86-64-v3" }, "x86-64-v4", true],
  [{ variants: ["x86-64-v4"] }, "x86-64-v3", true],
  [{ variants: ["x86-64-v3"] }, "x86-64-v3", false],
  [{}, "x86-64-v4", false],
])("built with %j, on %s, an image is outgrown: %s", ([options, cpu, expected]) => {
  const file = new ImageFile(imageOf("export function f(): void {}", { targetArch: "x64", ...options }));
  expect(isOutgrown(file, parseCpu("x64", cpu))).toBe(expected);
});

test("the option must be a boolean", () => {
  expect(() => load(OLD, { recompile: "no" })).toThrow('recompile must be true or false, not "no"');
});
