// Every export of programs/ runs through the front end and the interpreter, and as plain JavaScript.
import { readdirSync, readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { asJavaScript, compile, exportsOf, load } from "./harness.js";

const EDGES = [0, -0, 0.5, -0.5, 1.5, 2.5, -2.5, 0.49999999999999994, 254.5, 2 ** 23 + 1, 2 ** 52 + 1, 2 ** 53];
const double = fc.oneof(
  fc.constantFrom(...EDGES, NaN, Infinity, -Infinity),
  fc.double(),
  fc.double({ min: -300, max: 300 }),
);
const small = fc.integer({ min: -12, max: 12 });
const array = (Type, element) => fc.array(element, { minLength: 8, maxLength: 8 }).map((values) => Type.from(values));

const ARGUMENTS = {
  boolean: fc.boolean(),
  int: small,
  u8: fc.nat(255),
  i32: fc.oneof(small, fc.integer()),
  u32: fc.integer().map((value) => value >>> 0),
  i64: fc.bigInt(-(2n ** 63n), 2n ** 63n - 1n),
  u64: fc.bigInt(0n, 2n ** 64n - 1n),
  f32: double.map(Math.fround),
  f64: double,
  Int32Array: array(Int32Array, fc.integer({ min: -99, max: 99 })),
  Uint8Array: array(Uint8Array, fc.nat(255)),
  Uint8ClampedArray: array(Uint8ClampedArray, fc.nat(255)),
  Float32Array: array(Float32Array, double),
};

function outcome(run, given, isInteger) {
  const args = given.map((arg) => (typeof arg === "object" ? arg.slice() : arg));
  try {
    const result = run(...args);
    // An integer has no negative zero.
    return { result: isInteger ? result + 0 : result, args };
  } catch (error) {
    const isRange = error instanceof RangeError || ["rangeError", "span"].includes(error.kind);
    return { thrown: isRange ? "RangeError" : error.message, args };
  }
}

const folder = new URL("programs/", import.meta.url);
describe.each(readdirSync(folder))("%s", (file) => {
  const source = readFileSync(new URL(file, folder), "utf8");
  const module = compile({ "main.simd.ts": source });
  const [kernels, reference] = [exportsOf(module), asJavaScript(source)];

  test("every export is an entry point", () => {
    expect(Object.keys(kernels).sort()).toEqual(Object.keys(reference).sort());
  });

  test.each(module.exports)("$name", ({ name, signature }) => {
    const isInteger = /^(int|[iu](8|16|32))$/.test(signature.result);
    const agrees = (args) => {
      expect(outcome(kernels[name], args, isInteger)).toEqual(outcome(reference[name], args, isInteger));
    };
    const args = fc.tuple(...signature.parameters.map(({ type }) => ARGUMENTS[type]));
    fc.assert(fc.property(args, agrees), { seed: 1, numRuns: 150 });
  });
});

describe("where kernels differ from JavaScript, or go beyond it", () => {
  test.each([
    ["(x: i32) => x + 1", [2 ** 31 - 1], "i32", -(2 ** 31)],
    ["(x: u32) => x - 1", [0], "u32", 2 ** 32 - 1],
    ["(x: u32) => x & -x", [12], "u32", 4],
    ["(x: u32) => x & ~7", [2 ** 32 - 1], "u32", 2 ** 32 - 8],
    ["(x: u8, y: u16) => x * y", [255, 1000], "i32", 255000],
    ["(x: u8, y: u32) => x + y", [1, 2], "u32", 3],
    ["(x: i32, y: u32) => x + y", [-5, 2], "int", -3],
    ["(x: i32) => x + 0x80000000", [1], "int", 2 ** 31 + 1],
    ["(x: i64, y: i32) => x * y", [3n, -2], "i64", -6n],
    ["(x: int) => x << 40", [1], "int", 2 ** 40],
    ["(n: int) => 1 << n", [40], "int", 2 ** 40],
    ["(x: u32, n: int) => x | (1 << n)", [1, 31], "u32", 2 ** 31 + 1],
    ["(x: u32, n: int) => x << n", [3, 31], "u32", 2 ** 31],
    ["(): u32 => 1 << 31", [], "u32", 2 ** 31],
    ["(): i32 => 1 << 31", [], "i32", -(2 ** 31)],
    ["() => 1 / 2", [], "f64", 0.5],
    ["(x: f32) => x * 0.1", [3], "f32", Math.fround(3 * Math.fround(0.1))],
    ["(x: f32, n: int) => x + n", [0.5, 2], "f32", 2.5],
    ["(n: int): f32 => -(n * 0.5) + 1", [3], "f32", -0.5],
    ["(x: f32, flag: boolean) => x * (flag ? 1 : -1.5)", [2, false], "f32", -3],
    ["(x: f32) => x % 2 + x ** 0.5", [9], "f32", 4],
    ["(n: int) => 2 ** n", [-2], "f64", 0.25],
    ["(x: i32) => x ** 5", [100], "i32", Number(BigInt.asIntN(32, 10n ** 10n))],
    ["(x: f64) => x | 0", [1e10], "i32", 2 ** 31 - 1],
    ["(x: f64) => x >>> 0", [-1], "u32", 0],
    ["(x: f64) => u8(x)", [NaN], "u8", 0],
    ["() => u8(300.0) + u8(300)", [], "i32", 255 + 44],
    ["(x: u8) => u8(x / 300)", [200], "u8", 0],
    ["(x: u8, n: int) => u8((n > 0 ? 100 : x) + 200)", [0, 1], "u8", 44],
    ["(n: int) => u32(1 << n)", [32], "u32", 1],
    ["(x: u8) => { x += 200; return x; }", [100], "u8", 44],
    ["(x: f32) => { x += f64(0.25); return x; }", [1], "f32", 1.25],
    ["(n: int) => { let sum = 0; for (let i = 0; i < n; i++) { let x: u8; sum += ++x; } return sum; }", [3], "int", 3],
    ["() => { let a: Float32Array; let t: [u8, boolean]; return t[1] ? 9 : a.length + t[0]; }", [], "int", 0],
    ["(x: f32) => { if (x < 0) return 0; return x; }", [-1], "f32", 0],
    ["(x: u64) => BitOperations.popCount(x)", [2n ** 64n - 2n], "i32", 63],
    ["(x: u8) => BitOperations.leadingZeroCount(x)", [1], "i32", 31],
    ["(x: int) => BitOperations.trailingZeroCount(x)", [0], "i32", 64],
    ["(x: u32) => BitOperations.log2(x) * 100 + BitOperations.log2(x - x)", [2 ** 31], "i32", 3100],
    ["(x: u32) => BitOperations.rotateLeft(x, 36)", [0xf0000001], "u32", 0x1f],
    ["(x: u64, n: u8) => BitOperations.rotateRight(x, n)", [3n, 1], "u64", 2n ** 63n + 1n],
    ["(x: f32) => BitConverter.singleToUInt32Bits(x)", [-2], "u32", 0xc0000000],
    ["() => BitConverter.int32BitsToSingle(0xbf800000)", [], "f32", -1],
    ["(x: f64) => BitConverter.uint64BitsToDouble(BitConverter.doubleToInt64Bits(x) + 1n)", [1], "f64", 1 + 2 ** -52],
  ])("%s", (source, args, type, expected) => {
    const module = compile(`export const f = ${source};`);
    expect([module.exports[0].signature.result, exportsOf(module).f(...args)]).toEqual([type, expected]);
  });

  test("a fault names the line of the access, not that of its statement", () => {
    const { f } = load(`export function f(a: Uint8Array, n: int) {
      return a[0] +
        a[n] +
        int(7 / n) +
        Vector128
          .load(a, n)
          .sum();
    }`);
    const bytes = new Uint8Array(4);
    expect(() => f(bytes, 4)).toThrow(expect.objectContaining({ kind: "index", at: 3 }));
    expect(() => f(bytes, 0)).toThrow(expect.objectContaining({ kind: "divideByZero", at: 4 }));
    expect(() => f(bytes, 1)).toThrow(expect.objectContaining({ kind: "span", at: 6 }));
  });
});

test.each(["c ? 1n : 2n ** 63n", "!c ? 2n ** 63n : 1n"])("the arms of %s meet in u64", (choice) => {
  const { f } = load({ "main.simd.ts": `export const f = (c: boolean) => ${choice};` });
  expect([f(true), f(false)]).toEqual([1n, 2n ** 63n]);
});

test("a negative literal and one above the range of i64 do not meet", () => {
  const source = "export const f = (c: boolean) => (c ? -1n : 2n ** 63n);";
  expect(() => load({ "main.simd.ts": source })).toThrow("no type holds both");
});
