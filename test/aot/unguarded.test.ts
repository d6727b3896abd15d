import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { compile } from "lanegen";
import { expect, test } from "vitest";
import { compileSources } from "../../aot/frontend/index.js";
import { planImages } from "../../aot/targets.js";
import { unguardedWarnings } from "../../aot/warnings/index.js";
import { PACKAGE_ROOT } from "../support/run-node.js";

const HEAD = `import { Aes, Avx2, Avx512F, Bmi2, Crc32, type int, Lzcnt, Popcnt, Sse2, Sse42, type u32, Vector, Vector128, Vector256 } from "lanegen/intrinsics";
function wide(): void { Avx2.add(Vector256.zero<u32>(), Vector256.zero<u32>()).sum(); }
function crc(): u32 { return Sse42.crc32(1, 2 as u32); }
function has(): boolean { return Avx2.isSupported; }
function fail(): void { throw new Error("no"); }
function assert(ok: boolean): void { if (!ok) fail(); }
function maybe(fast: boolean): void { if (fast) wide(); }
function down(n: int, fast: boolean): void { if (n > 0) down(n - 1, fast); else maybe(fast); }
`;

function warningsIn(path, options, readFile) {
  const { module, files, diagnostics } = compileSources([path], { readFile });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return unguardedWarnings(module, planImages(options), files);
}

const warningsOf = (body, options = {}) =>
  warningsIn("k.simd.ts", options, () => `${HEAD}export function f(n: int, flags: Uint8Array): void {\n${body}\n}`);
const needsOf = (...args) => warningsOf(...args).map(({ message }) => /needs (.*), which/.exec(message)[1]);

test.each([
  "if (Avx2.isSupported) wide();",
  "if (!Avx2.isSupported) return; wide();",
  "if (!Avx2.isSupported || n < 8) throw new Error('no'); wide();",
  "if (!Avx2.isSupported) fail(); wide();",
  "assert(has()); wide();",
  "if (Avx512F.isSupported || Avx2.isSupported) { wide(); crc(); }",
  "const x = Sse42.isSupported ? crc() : 0;",
  "const ok = Sse42.isSupported && crc() > 0;",
  "const fast = n > 8 && has(); if (fast === true) wide();",
  "maybe(Avx2.isSupported); maybe(false); if (has()) maybe(true);",
  "down(100, has());",
  "let fast = has(); for (let i = 0; i < n; i++) { if (!fast) continue; wide(); if (i > 9) fast = false; }",
  "const end = has() ? n : 0; for (let i = 0; i < end; i++) wide();",
  "const level = has() ? 2 : Sse42.isSupported ? 1 : 0; switch (level) { case 2: wide(); case 1: crc(); }",
  "if (Vector256.isHardwareAccelerated) wide();",
  "if (Vector.laneCount<u32>() >= 8) wide();",
  "Sse2.add(Vector128.zero<u32>(), Vector128.zero<u32>()).sum();",
  "if (!Sse2.isSupported) Crc32.computeCrc32(1, 2 as u32);",
])("no warning for: %s", (body) => {
  expect(needsOf(body)).toEqual([]);
});

test.each([
  ["wide(); crc();", ["avx2"]],
  ["if (Sse42.isSupported) wide();", ["avx2"]],
  ["if (!has()) wide();", ["avx2"]],
  ["if (has() || n > 8) wide();", ["avx2"]],
  ["if (has()) wide(); wide();", ["avx2"]],
  ["if (Avx512F.isSupported) return; if (has()) Bmi2.zeroHighBits(1 as u32, 2);", ["bmi2"]],
  ["maybe(has()); maybe(n > 0);", ["avx2"]],
  ["down(100, true);", ["avx2"]],
  ["let fast = has(); for (let i = 0; i < n; i++) { if (fast) wide(); if (i > 900) fast = true; }", ["avx2"]],
  ["switch (has() ? 1 : 0) { case 0: crc(); case 1: wide(); }", ["avx2", "sse4.2"]],
  ["Crc32.computeCrc32(1, 2 as u32);", ["crc on arm64"]],
])("a warning for: %s", (body, needs) => {
  expect(needsOf(body)).toEqual(needs);
});

test("the baseline needs no guard, but optimistic sets, variants and a second architecture do", () => {
  expect(needsOf("wide();", { instructionSet: "x86-64-v3" })).toEqual([]);
  expect(needsOf("crc();", { instructionSet: "x86-64", variants: ["avx2"] })).toEqual(["sse4.2"]);
  expect(needsOf("wide();", { instructionSet: "avx2", targetArch: "x64,arm64" })).toEqual(["avx2 on x64"]);
});

test("the warning says where, by what way and what to write, and the image is still made", () => {
  const source = `${HEAD}export function f(): void { maybe(true); }`;
  const { image, diagnostics } = compile(source, { instructionSet: "x86-64", verify: true });
  expect(image).not.toBeNull();
  expect(diagnostics.at(-1)).toMatchObject({
    severity: "warning",
    line: 2,
    column: 25,
    length: "Avx2.add".length,
    message: "`Avx2.add` needs avx2, which no `isSupported` test ensures on the way f -> maybe -> wide",
    hint: expect.stringMatching(/`if \(Avx2\.isSupported\)`.*`--instruction-set avx2`/),
  });
});

test("a random kernel gets a warning exactly if, run as JavaScript, it fails on some CPU", () => {
  const guard = fc.constantFrom("Aes", "Lzcnt", "Popcnt", "Sse42").map((name) => `${name}.isSupported`);
  const use = fc.constantFrom("crc();", "Popcnt.popCount(one);", "Lzcnt.leadingZeroCount(one);");
  const form = (text, ...parts) => fc.tuple(...parts).map((values) => text.replace(/\d/g, (slot) => values[slot]));
  const { statement } = fc.letrec((tie) => {
    const [condition, inner] = [tie("condition"), tie("statement")];
    return {
      condition: fc.oneof(
        { maxDepth: 2 },
        guard,
        fc.constantFrom("DATA", "saved"),
        ...["!0", "(0 && 1)", "(0 || 1)", "(0 ? 1 : 2)"].map((text) => form(text, condition, condition, condition)),
      ),
      statement: fc.oneof(
        { maxDepth: 3 },
        form("if (0) 1", condition, fc.oneof(use, fc.constant("return;"))),
        form("saved = 0;", condition),
        form("if (0) { 1 } else { 2 }", condition, inner, inner),
        form("0 1", inner, inner),
      ),
    };
  });
  const verdicts = new Set();
  const property = fc.property(statement, (text) => {
    // Each test of data gets its own element, so that the data can steer every path.
    let count = 0;
    const body = `let saved = false; ${text.replaceAll("DATA", () => `(flags[${count++}] !== 0)`)}`;
    fc.pre(count <= 6);
    const run = new Function("Aes", "Lzcnt", "Popcnt", "Sse42", "crc", "flags", "one", body);
    let fails = false;
    for (let bits = 0; bits < 2 ** (4 + count); bits++) {
      const [aes, lzcnt, popcnt, sse42, ...flags] = Array.from({ length: 4 + count }, (_, bit) => (bits >> bit) & 1);
      const [Aes, Lzcnt, Popcnt, Sse42] = [aes, lzcnt, popcnt, sse42 || popcnt].map((isSupported) => {
        const call = () => (fails ||= !isSupported);
        return { isSupported, call, popCount: call, leadingZeroCount: call };
      });
      run(Aes, Lzcnt, Popcnt, Sse42, Sse42.call, flags, 1);
    }
    verdicts.add(fails);
    expect(warningsOf(`const one: u32 = 1; ${body}`).length > 0).toBe(fails);
  });
  fc.assert(property, { seed: 8, numRuns: 100 });
  expect(verdicts.size).toBe(2);
});

test("long chains of calls and deep nests of loops come to an end", () => {
  const chain = Array.from(
    { length: 600 },
    (_, i) => `function g${i}(n: int): void { g${i + 1}(n * 2); g${i + 1}(n * 2 + 1); }`,
  );
  const loops = Array.from({ length: 40 }, (_, i) => `for (let i${i} = 0; i${i} < n; i${i}++)`);
  const source = `${HEAD}${chain.join("\n")} function g600(n: int): void {}
    export function f(n: int): void { g0(1); ${loops.join(" ")} wide(); }`;
  expect(warningsIn("k.simd.ts", {}, () => source)).toHaveLength(1);
});

test("the library and the examples get no warning on either architecture", () => {
  const examples = readdirSync(join(PACKAGE_ROOT, "examples")).filter((name) => name.endsWith(".simd.ts"));
  for (const path of ["kernels/index.simd.ts", ...examples.map((name) => `examples/${name}`)]) {
    expect(warningsIn(join(PACKAGE_ROOT, path), { targetArch: "x64,arm64" }), path).toEqual([]);
  }
});
