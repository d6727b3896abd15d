// What lies beyond one instruction's reach: far jumps and constants, large frames, and arguments on the stack.
// Also the overlaps that a pair of loads must not be moved across.

import { expect, test } from "vitest";
import { differencesOnArm64 } from "../support/arm64.js";
import { needsMachine } from "../support/emulated.js";

const IMPORTS = `import { type f32, i32, type int, Vector256 } from "lanegen/intrinsics";`;
const times = (count, make, separator = "\n") =>
  Array.from({ length: count }, (_, index) => make(index)).join(separator);
const region = (index) => ({ lane: "i32", offset: 64 * index, length: 16 });

const program = (name, source, ...argumentLists) => ({
  name,
  reach: "portable",
  source: `${IMPORTS}\n${source}`,
  calls: argumentLists.map((values) => ({
    memory: Uint8Array.from({ length: 1024 }, (_, index) => index * 37),
    args: values.map((value, index) => ({ name: `argument ${index}`, value })),
  })),
});

const PROGRAMS = [
  program(
    "a large frame around a call with vectors on the stack",
    `/** @noinline */
    function twice(v: Vector256<f32>, k: int): Vector256<f32> { return v.add(v).multiply(k); }
    export function main(i: int): f32 {
      const first = new Float32Array(4000);
      const second = new Float32Array(12000);
      first[i] = 3;
      second[11999] = first[3999] + 1;
      twice(Vector256.load(second, 11992), i).store(second, 11001);
      return second[11008] + second[i] + first[7];
    }`,
    [7],
    [3999],
    [4000],
  ),
  program(
    "more arrays and floats than there are registers",
    `export function main(${times(12, (n) => `a${n}: Int32Array, x${n}: f32`, ", ")}, i: int): f32 {
      return ${times(12, (n) => `x${n} * a${n}[i]`, " - ")};
    }`,
    ...[5, 16].map((index) => [...Array.from({ length: 12 }, (_, n) => [region(n), n + 0.5]).flat(), index]),
  ),
  program(
    "a bit test that jumps over more than 32 KiB",
    `export function main(a: Int32Array, i: int, x: number): number {
      if ((i & 4) !== 0) {
        ${times(2500, (n) => `x = x * ${1 + (n + 1) / 1e6} + a[${n % 16}]; a[${(n * 7) % 16}] += ${n};`)}
      }
      return x;
    }`,
    [region(0), 4, 1.5],
    [region(0), 3, 1.5],
  ),
  ...["let i = 0; i < a.length; i++", "let i = a.length - 1; i >= 0; i--"].map((header) =>
    program(
      `paired accesses to overlapping arrays, for (${header})`,
      `export function main(a: Int32Array, b: Int32Array): i32 {
        let total: i32 = 0;
        for (${header}) { a[i] = b[i] + i32(i); total += b[i]; }
        return total;
      }`,
      ...Array.from({ length: 21 }, (_, shift) =>
        [40, 4 * shift].map((offset) => ({ lane: "i32", offset, length: 37 })),
      ),
    ),
  ),
];

test("large frames, long bodies, many arguments and overlaps give the interpreter's results", async (context) => {
  needsMachine(context, "cortex-a53");
  expect(await differencesOnArm64(PROGRAMS)).toEqual([]);
});
