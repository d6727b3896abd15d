// Checks that are merged, hoisted or proved away must fail exactly as the interpreter's do, after the same stores.
import fc from "fast-check";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";

const BODIES = {
  neighbours: "b[0] = a[i]; b[1] = a[i + 2]; b[k] = a[i - 1] + a[i + 1]; b[2] = a[i + 5];",
  constants: "a[3] = 1; b[i] = a[1]; a[7] = a[k]; a[0] = b[i + 1] + b[i + 2];",
  views: `for (let row = 0; row < n; row++) {
    const [x, y] = [a.subarray(row * i, row * i + i), a.subarray(k - row, k - row + i)];
    if (row > 1) b.subarray(row, row + i)[0] = x.length;
    for (let j = 0; j < i; j++) { b[j] += x[j] - y[j]; if (b[j] === 77) return; }
  }`,
  window:
    "for (let s = k; s + i <= a.length && s < k + 99; s++) for (let j = 0; j < i && j < 99; j++) b[0] += a[s + j];",
  partial: `Vector128.loadPartial(a, i, a.length - i).add(Vector128.loadPartial(b, i, a.length - i)).storePartial(b, k, n);
    Vector128.loadPartial(a, k + 1, a.length - k).storePartial(b, i, b.length - i);`,
  loadedLimit: "let t: i32 = 0; for (let j = k; j < a[i]; j++) t += b[j]; b[0] = t;",
  strided: "for (let j = 0; j < n; j++) b[k + j * i] = a[n - j];",
  narrow: "for (let j = i32(k); j <= i32(n); j++) b[j] = a[j + i];",
};

const edge = fc.constantFrom(2 ** 31 - 2, -(2 ** 31), 2 ** 53 - 1, -(2 ** 53 - 1));
const index = fc.oneof({ weight: 9, arbitrary: fc.integer({ min: -3, max: 14 }) }, edge);

function outcome(kernel, [lengths, ...scalars]) {
  const arrays = lengths.map((length) => Int32Array.from({ length }, (_, slot) => (slot * 7) % 11));
  try {
    kernel(...arrays, ...scalars);
    return { arrays };
  } catch (error) {
    return { arrays, error: error.message };
  }
}

test.each(Object.entries(BODIES))("%s", (_, body) => {
  const source = `import { i32, type int, Vector128 } from "lanegen/intrinsics";
export function run(a: Int32Array, b: Int32Array, i: int, k: int, n: int): void { ${body} }`;
  const { image } = compile(source, { instructionSet: "native", verify: true });
  const [reference, native] = ["interpreter", "image"].map((mode) => load(image, { mode }).exports.run);
  const call = fc.tuple(fc.tuple(fc.nat(40), fc.nat(40)), index, index, fc.integer({ min: -1, max: 12 }));
  const property = fc.property(call, (drawn) => {
    expect(outcome(native, drawn)).toEqual(outcome(reference, drawn));
  });
  fc.assert(property, { seed: 1, numRuns: 400 });
});
