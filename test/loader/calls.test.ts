import { constants } from "node:buffer";
import { runInNewContext } from "node:vm";
import { allocate, load, PlatformNotSupportedError } from "lanegen/loader";
import { describe, expect, test } from "vitest";
import { runNode } from "../support/run-node.js";
import { CRC, imageOf, MODES, saved, thrownBy } from "./support.js";

const SCALARS = {
  i8: { good: [-128, 127, 0], bad: [-129, 128] },
  u8: { good: [0, 255], bad: [-1, 256] },
  i16: { good: [-32768, 32767], bad: [-32769, 32768] },
  u16: { good: [0, 65535], bad: [-1, 65536] },
  i32: { good: [-(2 ** 31), 2 ** 31 - 1], bad: [2 ** 31, 0.5, Number.NaN, 1n] },
  u32: { good: [0, 2 ** 32 - 1], bad: [-1, 2 ** 32, Number.POSITIVE_INFINITY] },
  int: { good: [1 - 2 ** 53, 2 ** 53 - 1], bad: [2 ** 53, -(2 ** 53), 1.5] },
  i64: { good: [-(2n ** 63n), 2n ** 63n - 1n], bad: [2n ** 63n, -(2n ** 63n) - 1n, 1] },
  u64: { good: [0n, 2n ** 64n - 1n], bad: [-1n, 2n ** 64n] },
  f32: { good: [0.5, -0, Number.NaN, Number.NEGATIVE_INFINITY], bad: [1n, true] },
  f64: { good: [0.1, -0, Number.MIN_VALUE], bad: [1n] },
  boolean: { good: [true, false], bad: [0, 1] },
};
const TYPES = Object.keys(SCALARS);
const MANY = Array.from({ length: 12 }, (_, index) => index);

const ARGUMENTS = imageOf(`
import { Vector512 } from "lanegen/intrinsics";
import type { ${TYPES.filter((type) => type !== "boolean")} } from "lanegen/intrinsics";
${TYPES.map((type) => `export function same_${type}(x: ${type}): ${type} { return x; }`).join("\n")}
export function fill(a: Float32Array, value: f32): int {
  for (let i = 0; i < a.length; i++) a[i] = value;
  return a.length;
}
export function mark(a: Uint8Array): void { a[a.length - 1] = 7; }
export function markWide(a: Float64Array): void { a[a.length - 1] = 7; }
export function markTail(a: Uint8Array, from: int): int {
  let sum = 0;
  for (let i = from; i < a.length; i++) a[i] = 1;
  Vector512.create<u8>(2).storePartial(a, a.length - 3, 3);
  for (const value of a.subarray(from)) sum += value;
  return sum;
}
export function many(${MANY.map((n) => `a${n}: Float64Array, x${n}: f64`)}): void {
  ${MANY.map((n) => `a${n}[a${n}.length - 1] = x${n};`).join("\n")}
}`);

const FAULTS = imageOf(`import { Vector128, i32, type f32, type int } from "lanegen/intrinsics";
export function at(a: Int32Array, i: int): i32 { a[0] = 9; return a[i]; }
export function span(a: Float32Array, i: int): f32 { return Vector128.load(a, i).sum(); }
export function divide(a: i32, b: i32): i32 { return i32(a / b); }
export function refuse(x: i32): void {
  if (x === 1) throw new Error("one");
  if (x === 2) throw new RangeError("two");
}
export function depth(n: int): int { return n === 0 ? 0 : depth(n - 1) * 3 % 7 + 1; }`);

describe.each(MODES)("in mode %s", (mode) => {
  const { exports } = load(ARGUMENTS, { mode });

  test.each(TYPES)("%s passes its whole range, and nothing else", (type) => {
    const same = exports[`same_${type}`];
    for (const value of SCALARS[type].good) expect(same(value)).toBe(value);
    const converts = { valueOf: () => expect.unreachable("an argument was converted") };
    for (const value of [...SCALARS[type].bad, "1", null, undefined, converts]) {
      expect(thrownBy(() => same(value))).toMatch(`TypeError: same_${type}: argument 1 (x) `);
    }
  });

  test("a number rounds to an f32 parameter, and -0 is an integer", () => {
    expect([exports.same_f32(0.1), exports.same_i32(-0)]).toEqual([Math.fround(0.1), 0]);
  });

  test("more arguments than there are registers", () => {
    const arrays = MANY.map((n) => new Float64Array(n + 1));
    expect(exports.many(...MANY.flatMap((n) => [arrays[n], n + 0.5]))).toBeUndefined();
    expect(arrays.map((array) => array.at(-1))).toEqual(MANY.map((n) => n + 0.5));
  });

  test("views, pooled and shared buffers and other realms' arrays are used in place", () => {
    const whole = new Float32Array(5);
    expect(exports.fill(whole.subarray(1, 4), 2)).toBe(3);
    expect([...whole]).toEqual([0, 2, 2, 2, 0]);
    for (const array of [new Float32Array(new SharedArrayBuffer(8)), runInNewContext("new Float32Array(2)")]) {
      exports.fill(array, 3);
      expect([...array]).toEqual([3, 3]);
    }
    const pooled = Buffer.from("ab");
    exports.mark(pooled);
    expect([...pooled]).toEqual([97, 7]);
    expect(exports.fill(new Float32Array(0), 1)).toBe(0);
  });

  test("an array's true kind and length count, whatever it claims", () => {
    const claims = { length: { get: () => 1000 }, [Symbol.toStringTag]: { get: () => "Float32Array" } };
    const whole = new Float32Array(4);
    expect(exports.fill(Object.defineProperties(whole.subarray(0, 2), claims), 1)).toBe(2);
    expect([...whole]).toEqual([1, 1, 0, 0]);
    const impostors = [
      Object.setPrototypeOf(Object.defineProperties(new Uint8Array(4), claims), Float32Array.prototype),
      Object.create(Float32Array.prototype, claims),
      new Proxy(whole, {}),
      new DataView(whole.buffer),
      whole.buffer,
      [1],
    ];
    for (const value of impostors) expect(() => exports.fill(value, 1)).toThrow(/must be a Float32Array, not an? \w/);
    expect(() => exports.fill(whole)).toThrow("fill: argument 2 (value) is missing");
  });

  test("a subclass's getters never run, so they cannot detach an array that has been checked", async () => {
    class Sly extends Float64Array {}
    for (const key of ["length", "byteLength", "byteOffset", "buffer", "constructor", Symbol.toStringTag]) {
      Object.defineProperty(Sly.prototype, key, { get: () => expect.unreachable(`${String(key)} was read`) });
    }
    for (const call of [exports.many, exports.many.async]) {
      const arrays = MANY.map(() => new Sly(2));
      await call(...MANY.flatMap((n) => [arrays[n], n]));
      expect(arrays.map((array) => array[1])).toEqual(MANY);
    }
  });

  test("growable shared buffers and WebAssembly's memory are followed as they grow", async () => {
    for (const fill of [async (...args) => exports.fill(...args), exports.fill.async]) {
      const tracking = new Float32Array(new SharedArrayBuffer(0, { maxByteLength: 64 }));
      expect(await fill(tracking, 1)).toBe(0);
      tracking.buffer.grow(8);
      expect([await fill(tracking, 1), ...tracking]).toEqual([2, 1, 1]);
      const memory = new WebAssembly.Memory({ initial: 1 });
      const old = new Float32Array(memory.buffer, 8, 2);
      expect([await fill(old, 2), ...old]).toEqual([2, 2, 2]);
      memory.grow(1);
      await expect(fill(old, 1)).rejects.toThrow(/detached/);
    }
  });

  test("a buffer's own claims do not cost an asynchronous call its results", async () => {
    const buffer = Object.defineProperty(new ArrayBuffer(8), "byteLength", { value: 4 });
    const array = new Float32Array(buffer);
    expect([await exports.fill.async(array, 1), ...array]).toEqual([2, 1, 1]);
  });

  // Only the pages that are touched take memory.
  test.for([2 ** 31, 2 ** 32])("an array of over %i bytes is reached at its far end", async (edge) => {
    for (const shared of [false, true]) {
      const wide = new Float64Array(new (shared ? SharedArrayBuffer : ArrayBuffer)(edge + 104));
      exports.markWide(wide);
      await exports.markWide.async(wide.subarray(shared ? 0 : -9, -1));
      expect([...wide.subarray(-3)]).toEqual([0, 7, 7]);
      // Node.js 20 allows no more than 2 ** 32 elements.
      const bytes = new Uint8Array(wide.buffer, 0, Math.min(edge + 80, constants.MAX_LENGTH));
      const markTail = shared ? exports.markTail.async : exports.markTail;
      expect([await markTail(bytes, bytes.length - 200), bytes.at(-201), bytes.at(-1)]).toEqual([203, 0, 2]);
    }
  });

  test("an empty view may lie at the very end of its buffer", async () => {
    const empty = new Uint8Array(8).subarray(8);
    const message = /index -1 is out of range for an array of length 0/;
    expect(() => exports.mark(empty)).toThrow(message);
    await expect(exports.mark.async(empty)).rejects.toThrow(message);
  });

  test("resized buffers are followed, and lost ones refused", () => {
    const buffer = new ArrayBuffer(16, { maxByteLength: 64 });
    const [tracking, fixed] = [new Float32Array(buffer), new Float32Array(buffer, 0, 4)];
    buffer.resize(64);
    expect(exports.fill(tracking, 1)).toBe(16);
    buffer.resize(8);
    expect(exports.fill(tracking, 1)).toBe(2);
    expect(() => exports.fill(fixed, 1)).toThrow(/has shrunk/);
    const moved = new Float32Array(100);
    structuredClone(moved.buffer, { transfer: [moved.buffer] });
    expect(() => exports.fill(moved, 1)).toThrow(/detached/);
  });

  test("a fault names its file and line, keeps earlier stores, and leaves the next call working", () => {
    const { at, span, divide, refuse, depth } = load(FAULTS, { mode }).exports;
    const array = new Int32Array(3);
    const failures = [
      () => at(array, 3),
      () => at(array, -1),
      () => span(new Float32Array(5), 2),
      () => divide(1, 0),
      () => refuse(1),
      () => refuse(2),
      () => depth(1e9),
    ];
    expect(failures.map(thrownBy)).toEqual([
      "RangeError: kernel.simd.ts:2: index 3 is out of range for an array of length 3",
      "RangeError: kernel.simd.ts:2: index -1 is out of range for an array of length 3",
      "RangeError: kernel.simd.ts:3: the elements from index 2 run out of range of an array of length 5",
      "RangeError: kernel.simd.ts:4: integer division by zero",
      "Error: kernel.simd.ts:6: one",
      "RangeError: kernel.simd.ts:7: two",
      "RangeError: kernel.simd.ts:9: the recursion is too deep",
    ]);
    expect([array[0], divide(-7, 2), depth(3)]).toEqual([9, -3, 6]);
  });

  test("an intrinsic that the CPU lacks is a PlatformNotSupportedError", () => {
    const { rawCrc } = load(imageOf(CRC), { mode, disable: ["sse4.2"] }).exports;
    expect(() => rawCrc(0, 0)).toThrow(PlatformNotSupportedError);
    expect(() => rawCrc(0, 0)).toThrow(/^kernel\.simd\.ts:10: .* sse4\.2/);
  });
});

test("an array that is too large to copy is refused by an asynchronous call", async (context) => {
  if (constants.MAX_LENGTH > 2 ** 32) context.skip("skipped: only Node.js 20 has a limit below the size of memory");
  await expect(load(ARGUMENTS).exports.markWide.async(new Float64Array(2 ** 29 + 1))).rejects.toThrow(
    /^markWide: its arrays are too large to copy .* SharedArrayBuffer/,
  );
});

test.for([[[]], [["--disallow-code-generation-from-strings"]]])(
  "neither binding nor a patched built-in comes between the check and the call, with flags %j",
  ([flags], context) => {
    const script = `import { load } from "lanegen/loader";
      const { fill } = load(${saved(context, ARGUMENTS)}).exports;
      const array = new Float32Array(new ArrayBuffer(1 << 20, { maxByteLength: 1 << 20 }));
      process.stderr.write = () => array.buffer.resize(8);
      const afterLog = fill(array, 1);
      let runs = 0;
      const spy = { get: () => (runs++, 1000) };
      for (const key of ["length", "byteLength", "byteOffset", "buffer", "at", Symbol.toStringTag]) {
        Object.defineProperty(Object.getPrototypeOf(Float32Array.prototype), key, spy);
      }
      Object.defineProperty(Number, "isInteger", spy);
      Object.defineProperty(Reflect, "apply", spy);
      process.getBuiltinModule("fs").writeSync(1, JSON.stringify([afterLog, fill(array, 2), runs]));`;
    expect(runNode(script, { flags, env: { LANEGEN_LOG: "1" } }).output).toEqual([2, 2, 0]);
  },
);

test("a buffer that shrinks is noticed once the caller is optimised", () => {
  const { fill } = load(ARGUMENTS).exports;
  const buffer = new ArrayBuffer(16, { maxByteLength: 16 });
  const tracking = new Float32Array(buffer);
  let total = 0;
  for (let call = 0; call < 200_000; call++) {
    buffer.resize(call < 199_999 ? 16 : 4);
    total += fill(tracking, 1);
  }
  expect(total).toBe(4 * 199_999 + 1);
});

test("calls work where code generation from strings is disallowed", (context) => {
  const script = `import { load } from "lanegen/loader";
    const { fill } = load(${saved(context, ARGUMENTS)}).exports;
    const array = new Float32Array(2);
    let message;
    try { fill(array, "1"); } catch (error) { message = error.message; }
    console.log(JSON.stringify([fill(array, 4), [...array], fill.name, fill.length, message]));`;
  const { output } = runNode(script, { flags: ["--disallow-code-generation-from-strings"] });
  expect(output).toEqual([2, [4, 4], "fill", 2, "fill: argument 2 (value) must be a number, not a string"]);
});

test("allocate gives zeroed arrays on 64-byte boundaries", async () => {
  const { default: koffi } = await import("koffi");
  for (const shared of [false, true]) {
    for (let length = 1; length < 40; length++) {
      const array = allocate(Float64Array, length, { shared });
      expect(array).toEqual(new Float64Array(length));
      expect([koffi.address(array) % 64n, array.buffer instanceof SharedArrayBuffer]).toEqual([0n, shared]);
    }
  }
  expect(allocate(Uint8Array, 0)).toHaveLength(0);
  expect(() => allocate(Array, 1)).toThrow(TypeError);
  expect(() => allocate(Uint8Array, 1.5)).toThrow(RangeError);
});
