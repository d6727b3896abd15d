import { describe, expect, test } from "vitest";
import { LIMITS } from "../../aot/frontend/limits.js";
import { countTokens } from "../../aot/frontend/syntax.js";
import { attempt, compile, load, messagesOf } from "./harness.js";

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

const NESTINGS = {
  sum: (n) => `return x${" + x".repeat(n)};`,
  "sum of literals and floats": (n) => `const y: f32 = x${" * 0.5".repeat(n)};`,
  "right operands": (n) => `return ${"x++ + (".repeat(n)}x${")".repeat(n)};`,
  powers: (n) => `return ${"(".repeat(n)}x${" ** 63)".repeat(n)};`,
  calls: (n) => `return ${"Math.round(".repeat(n)}x * 0.5${")".repeat(n)};`,
  methods: (n) => `return Vector.zero<f32>()${".abs()".repeat(n / 2)}.sum();`,
  "open calls": (n) => `const v: Vector<u8> = ${"Vector.abs(".repeat(n)}Vector.zero()${")".repeat(n)};`,
  indices: (n) => `return ${"a[".repeat(n)}0${"]".repeat(n)};`,
  conditions: (n) => `return ${"x > 0 && x < 9 ? 1 : ".repeat(n)}2;`,
  "else if": (n) => `${"if (x > 0 || x < 9) x++; else ".repeat(n)}x--;`,
  loops: (n) =>
    `${lines(n / 2, (i) => `l${i}: for (const y of a)`)} { ${lines(n / 2, (i) => `if (x) continue l${i};`)} }`,
  blocks: (n) => `${"{".repeat(n)}${"}".repeat(n)}`,
};

describe.each(Object.entries(NESTINGS))("nested %s", (_, body) => {
  const source = (depth) => `export function f(a: Int32Array, x: int) { ${body(depth)} }`;

  test("compile up to the limit", () => {
    expect(messagesOf(source(LIMITS.nesting - 12))).toEqual([]);
  });

  test("are refused beyond it", () => {
    for (const depth of [LIMITS.nesting + 2, 5000]) {
      expect(messagesOf(source(depth))).toEqual([`the code is nested more than ${LIMITS.nesting} levels deep`]);
    }
  });
});

test("a chain of 10,000 calls with inferred types, ending in a store", () => {
  const chain = lines(10_000, (i) => `const g${i} = (a: Uint8Array) => g${i + 1}(a) + 1;`);
  const source = (array) => `${chain}
    const TABLE = new Uint8Array(1);
    const g10000 = (a: Uint8Array) => a[0]++;
    export const run = (a: Uint8Array) => g0(${array});`;
  expect(load(source("a")).run(Uint8Array.of(5))).toBe(10_005);
  expect(messagesOf(source("TABLE"))).toEqual(["`g0` may store into `TABLE`, which is a read-only table"]);
});

test("a cycle of 3,000 functions", () => {
  const module = compile(lines(3000, (i) => `export function g${i}(n: int): int { return g${(i + 1) % 3000}(n); }`));
  expect(module.functions.every(({ maxDepth }) => maxDepth > 0)).toBe(true);
});

test("long chains of constants, aliases and files", () => {
  const constants = lines(5000, (i) => `const c${i + 1} = c${i} + 1; type T${i + 1} = T${i};`);
  expect(load(`const c0 = 0; type T0 = u16; ${constants} export const f = (): T5000 => c5000;`).f()).toBe(5000);
  const backwards = `${lines(5000, (i) => `type T${i} = T${i + 1};`)} type T5000 = u16; export const f = (): T0 => 1;`;
  expect(new Set(messagesOf(backwards))).toEqual(
    new Set([`this type is nested more than ${LIMITS.nesting} levels deep`]),
  );

  const chainOf = (count) => {
    const files = { "main.simd.ts": 'export { f } from "./1.js";', [`${count - 1}.ts`]: "export const f = () => 7;" };
    for (let i = 1; i < count - 1; i++) files[`${i}.ts`] = `export { f } from "./${i + 1}.js";`;
    return files;
  };
  expect(load(chainOf(LIMITS.files)).f()).toBe(7);
  expect(messagesOf(chainOf(LIMITS.files + 1))).toEqual([expect.stringContaining(`at most ${LIMITS.files} files`)]);
});

test("a table of 65,536 entries", () => {
  const { f } = load(
    `const T = new Uint16Array([${lines(65_536, (i) => `${i ^ 5},`)}]); export const f = (i: int) => T[i];`,
  );
  expect(f(60_000)).toBe(60_000 ^ 5);
});

test.each([
  ["file size", " ".repeat(LIMITS.fileBytes), "larger than 16 MiB"],
  ["lines", "\n".repeat(LIMITS.lines), `over ${LIMITS.lines} lines`],
  ["parameters", `export function f(${lines(65, (i) => `p${i}: int,`)}) {}`, "more than 64 parameters"],
  ["type parameters", "function f<A, B, C, D>() {}", "more than 3 type parameters"],
  [
    "specialisations",
    `function f<A, B, C>() { f<B, C, A>(); ${["i8", "u8", "i16", "u16", "f32"].map((lane) => `f<${lane}, B, C>();`).join("")} }`,
    "more than 100 choices",
  ],
  ["tables", "const T = new Float64Array(2 ** 40);", "at most 64 MiB"],
  ["scratch", "export function f() { const room = new Float64Array(2 ** 62); }", "at most 1 MiB"],
  ["message length", `export function f() { throw new Error("${"x".repeat(5000)}"); }`, "at most 4096 characters"],
  ["powers", "const N = 10n ** 1000000000n;", "exponent of a bigint"],
  ["shifts", "const N = 1n << 100000000000n;", "too large"],
  ["products", "const N = (1n << 1000n) * (1n << 1000n);", "too large"],
])("the limit on %s", (_, source, message) => {
  expect(new Set(messagesOf(source))).toEqual(new Set([expect.stringContaining(message)]));
});

test.each([
  ["total += a[10];", 8],
  ["a /* b c\n d */ e // f g\n h", 5],
  [String.raw`"a \" /* b" c '\\' d`, 4],
  ["`a // b` c", 2],
  ['"open\n a /* open', 3],
])("the tokens of %j are %i", (text, count) => {
  expect(countTokens(text)).toBe(count);
});

test("the limit on tokens is for all files together", () => {
  const [main, other] = ['import "./other.js"; export const f = () => 1;', ";".repeat(LIMITS.tokens - 1)];
  const { diagnostics } = attempt({ "main.simd.ts": main, "other.ts": other });
  expect(diagnostics).toMatchObject([{ file: "other.ts", message: "a build has at most 4,000,000 tokens" }]);
});

test("a flood of errors is cut short", () => {
  const { diagnostics } = attempt(lines(3000, (i) => `export const g${i} = () => missing${i};`));
  expect(diagnostics).toHaveLength(LIMITS.diagnostics + 1);
  expect(diagnostics.at(-1).message).toBe("stopped after 1000 diagnostics");
});
