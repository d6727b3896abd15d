// The smallest case of each fault that the fuzzer has found.

import { readFileSync } from "node:fs";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { checkAllocation } from "../../codegen/machine/check.js";
import { buildOptions, loadOptions, reachableTiers, TIERS } from "../fuzz/tiers.js";
import { imageOf } from "../loader/support.js";

const reachable = reachableTiers();

/** Compiles a kernel file for every tier. Returns its exports on those that can run here. */
function onEachTier(name) {
  const source = readFileSync(new URL(`kernels/${name}.simd.ts`, import.meta.url), "utf8");
  return [...new Set([...TIERS, ...reachable])].flatMap((tier) => {
    const image = imageOf(source, buildOptions(tier.cpu));
    return reachable.includes(tier) ? [load(image, { ...loadOptions(tier.cpu), mode: "image" }).exports] : [];
  });
}

test("512-bit vectors round, although roundps has no such form", () => {
  for (const { floor } of onEachTier("round-512")) {
    const values = Float32Array.from({ length: 16 }, (_, index) => (index - 8) * 0.75);
    const expected = values.map(Math.floor);
    floor(values);
    expect(values).toEqual(expected);
  }
});

test("the copy that an instruction overwrites may be in a register that the original may not", () => {
  for (const { crowded } of onEachTier("overwritten-copy")) {
    const values = Float32Array.from({ length: 8 * 19 }, (_, index) => index + 0.5);
    const first = values.slice(0, 8).map(Math.floor);
    const expected = values.map((value, index) =>
      index < 8 ? first[index] : index < 16 ? first[index - 8] * (first[index - 8] + 1) : 2 * value,
    );
    crowded(values);
    expect(values).toEqual(expected);
  }
});

test("the allocation checker follows a wide argument round a cycle of moves into a narrow parameter", () => {
  const [wide, aside, parameter] = [8, 8, 4].map((bytes, id) => ({ id, bytes, file: 0, allowed: -1 }));
  const check = (asideRegister) => {
    const block = (index, operands, rest) => {
      const instruction = { uses: [], definitions: [], before: [], after: [], clobbers: [0, 0, 0], ...operands };
      return { index, onEntry: [], instructions: [instruction], onExit: [], successors: [], ...rest };
    };
    const uses = [{ value: parameter, fixed: -1, location: 8 }];
    const merge = block(1, { uses }, { parameters: [parameter], arrivals: [8] });
    const onExit = [
      { source: wide, from: 0, target: aside, to: asideRegister },
      { source: aside, from: 13, target: parameter, to: 8 },
    ];
    const definitions = [{ value: wide, fixed: -1, location: 0 }];
    checkAllocation({ blocks: [block(0, { definitions }, { onExit, successors: [merge], passed: [wide] }), merge] });
  };
  expect(() => check(13)).not.toThrow();
  expect(() => check(12)).toThrow("v2 is not in");
});

test("a loop may hold a load that an earlier pass has left unused", () => {
  for (const { product } of onEachTier("dead-load")) {
    const values = Uint16Array.of(1, 2, 3, 4);
    product(5, 3, values);
    expect([...values]).toEqual([1, 2, 3, 4]);
    expect(() => product(5, 4, values)).toThrow("index 4 is out of range");
  }
});

test("taking apart a declared tuple whose value is in error reports only that error", () => {
  const { diagnostics } = compile(
    "export function f(): number { let [a, b]: [number, number] = lost(); return a + b; }",
  );
  expect(diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining("`lost`")]);
});

test("a table is aligned in the interpreter as it is in native code, wherever the image holds it", () => {
  const image = imageOf(`import { type int, Vector128 } from "lanegen/intrinsics";
    const ODD = new Uint8Array([1, 2, 3]);
    const TABLE = new Uint8Array([${Array.from({ length: 32 }, (_, index) => index)}]);
    export function next(i: int): int {
      return ODD[i] + Vector128.loadAligned(TABLE, i + Vector128.elementsToAlignment(TABLE, i)).toScalar();
    }`);
  for (const mode of ["auto", "interpreter"]) expect(load(image, { mode }).exports.next(2), mode).toBe(3 + 16);
});

test("a limit near the least integer does not wrap when a loop's step is moved to its side", () => {
  const image = imageOf(`import { type i32, type i64, int } from "lanegen/intrinsics";
    export function blocks(values: Int32Array, most: i64): i32 {
      const limit = Math.min(int(most), values.length);
      let total: i32 = 0;
      for (let i = 0; i + 8 <= limit; i += 8) total += values[i];
      return total;
    }`);
  const { blocks } = load(image).exports;
  const values = new Int32Array(64).fill(1);
  expect([-(2n ** 63n), 7n - 2n ** 63n, 16n].map((most) => blocks(values, most))).toEqual([0, 0, 2]);
});

test("a loop that combines its comparisons again and again compiles", () => {
  const rounds = 40;
  const image = imageOf(`import { type i32 } from "lanegen/intrinsics";
    export function mix(first: Int32Array, second: Int32Array): void {
      for (let i = 0; i < first.length; i++) {
        let p: i32 = first[i] > 0 ? 1 : 0;
        let q: i32 = second[i] > 0 ? 1 : 0;
        ${"p ^= q; q ^= p;".repeat(rounds)}
        first[i] = q;
      }
    }`);
  const [first, second] = [1, 2].map((bit) => Int32Array.from({ length: 37 }, (_, index) => index & bit));
  const expected = first.map((value, index) => {
    let [p, q] = [Math.sign(value), Math.sign(second[index])];
    for (let round = 0; round < rounds; round++) {
      p ^= q;
      q ^= p;
    }
    return q;
  });
  load(image).exports.mix(first, second);
  expect(first).toEqual(expected);
});

test("the code of a loop does not grow with the square of the rows that it stores to", () => {
  const [few, many] = [32, 64].map((rows) =>
    imageOf(`import { type int } from "lanegen/intrinsics";
      export function fill(values: Int32Array, count: int, width: int): void {
        for (let i = 0; i < count; i++) {
          ${Array.from({ length: rows }, (_, row) => `values[i + width * ${row}] = ${row};`).join("\n")}
        }
      }`),
  );
  expect(many.length).toBeLessThan(2.2 * few.length);
  const values = new Int32Array(64 * 20);
  load(many).exports.fill(values, 20, 20);
  expect(values).toEqual(values.map((_, index) => index / 20));
});

test("integer literals choose the overload for int, where all overloads give one type", () => {
  const source = `import { Sve, type int } from "lanegen/intrinsics";
    export function marked(): int { return Sve.isSupported ? Sve.createWhileLessThanMask8Bit(1, 4).getElement(0) : 0; }`;
  expect(compile(source, { targetArch: "arm64", verify: true }).diagnostics).toEqual([]);
});

test("each stage of a vectorised loop can use a narrowed counter that starts anywhere", () => {
  for (const { number } of onEachTier("narrowed-counter")) {
    const values = new Int32Array(77);
    number(values, 3);
    expect(values).toEqual(values.map((_, index) => (index < 3 ? 0 : index)));
  }
});

test("an index that is computed in a loop but never moves does not count its iterations", () => {
  const source = `import type { i32, int } from "lanegen/intrinsics";
    export function climb(values: Int32Array, back: int): i32 {
      let total: i32 = 1;
      while (total < 100) total += total + values[-back] + values[0];
      return total;
    }`;
  const { climb } = load(imageOf(source, { skipPasses: ["hoist"] })).exports;
  expect(climb(Int32Array.of(2, 3), -1)).toBe(187);
  expect(() => climb(Int32Array.of(2, 3), -2)).toThrow("index 2 is out of range");
});
