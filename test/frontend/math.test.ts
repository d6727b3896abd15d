import { expect, test } from "vitest";
import { attempt, compile, exportsOf, load } from "./harness.js";

const UNARY = "exp expm1 log log1p log2 log10 cbrt sin cos tan asin acos atan sinh cosh tanh asinh acosh atanh".split(
  " ",
);
const BINARY = ["pow", "atan2", "hypot"];

test("every function of Math compiles and is the one named", () => {
  const kernels = load(
    [
      ...UNARY.map((name) => `export const ${name} = (x: f64) => Math.${name}(x);`),
      ...BINARY.map((name) => `export const ${name} = (x: f64, y: f64) => Math.${name}(x, y);`),
    ].join("\n"),
  );
  for (const name of [...UNARY, ...BINARY]) {
    for (const x of [0.3, 0.9, 1.7, 12.5]) {
      const expected = Math[name](x, 1.25);
      if (Number.isNaN(expected)) expect(kernels[name](x, 1.25)).toBeNaN();
      else expect(kernels[name](x, 1.25) / expected, name).toBeCloseTo(1, 14);
    }
  }
});

test("the prelude is read only when it is used, under a fixed name", () => {
  expect(attempt("export const f = (x: f32) => Math.sqrt(x) * Math.exp(x) * Math.atan(2);").module.files).toEqual([
    "main.simd.ts",
  ]);
  const module = compile("export const cbrt = (x: f32) => Math.cbrt(x);");
  expect(module.files.slice(0, 2)).toEqual(["main.simd.ts", "lanegen/prelude/math.simd.ts"]);
  expect(module.functions.slice(0, 2).map(({ name }) => name)).toEqual(["cbrt", "cbrt.2"]);
  expect(exportsOf(module).cbrt(8)).toBe(2);
});

test("a function gives the same bits for a literal as for a variable, whatever the building engine's would be", () => {
  const calls = [
    ...UNARY.map((name) => `Math.${name}(#)`),
    "Math.atan2(#, 3)",
    "Math.hypot(#, 3)",
    "Math.pow(#, 7.3)",
    "10 ** #",
  ];
  for (const x of [0.37, 1.9]) {
    const bodies = calls.flatMap((call) => [call.replace("#", "x"), call.replace("#", String(x))]);
    const kernels = load(
      bodies.map((body, index) => `export const call${index} = (x: f64): f64 => ${body};`).join("\n"),
    );
    for (const [index, call] of calls.entries())
      expect(kernels[`call${2 * index + 1}`](x), call).toBe(kernels[`call${2 * index}`](x));
  }
});
