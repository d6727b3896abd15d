import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";

const PAIRS = [
  [Uint8Array, Uint8Array],
  [Uint8ClampedArray, Int8Array],
  [Float32Array, Int32Array],
  [Float64Array, Float64Array],
];
const SOURCE = `import type { int } from "lanegen/intrinsics";
  ${PAIRS.map(([To, From], i) => `export function set${i}(a: ${To.name}, b: ${From.name}, at: int) { a.set(b, at); }`).join("\n")}
  export function withinScratch(out: Int32Array, from: int, to: int) {
    const room = new Int32Array([1, 2, 3, 4, 5, 6]);
    room.set(room.subarray(from, from + 4), to);
    out.set(room);
  }`;
const { image } = compile(SOURCE, { instructionSet: "x86-64", verify: true });

test.each(["auto", "jit", "interpreter"])("`set` between arrays that overlap agrees with JavaScript (%s)", (mode) => {
  const kernels = load(image, { mode }).exports;
  for (const [index, [To, From]] of PAIRS.entries()) {
    for (const length of [0, 1, 5, 150]) {
      for (const at of [0, 135, 149, 150, 151, 153, 166, 299, 300]) {
        const after = (set) => {
          const source = From.from({ length: 450 }, (_, position) => position);
          const target = new To(source.buffer);
          set(target, source.subarray(150, 150 + length), at);
          return Buffer.from(source.buffer).toString("hex");
        };
        expect(after(kernels[`set${index}`])).toBe(after((target, source) => target.set(source, at)));
      }
    }
  }
  for (const [from, to] of [
    [0, 2],
    [2, 0],
    [1, 1],
  ]) {
    const out = new Int32Array(6);
    kernels.withinScratch(out, from, to);
    expect(out).toEqual(Int32Array.of(1, 2, 3, 4, 5, 6).copyWithin(to, from, from + 4));
  }
});
