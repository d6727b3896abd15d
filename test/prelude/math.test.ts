import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { compileSources } from "../../aot/frontend/index.js";
import { doubleToBits } from "../../il/float-bits.js";
import { Interpreter } from "../../il/interpreter/index.js";
import { programOf } from "../../il/module.js";
import { verifyModule } from "../../il/verify.js";
import { needsCommands } from "../support/needs.js";
import { buildReference } from "./reference.js";
import { DRAWS, samplesOf } from "./samples.js";

const SAMPLES = Number(process.env.MATH_SAMPLES ?? 2000);
const NAMES = Object.keys(DRAWS);

const arityOf = (name) => DRAWS[name][0]().length;
const nodeFunction = (name) => (name === "remainder" ? (x, y) => x % y : Math[name]);

function kernelFor(name) {
  const parameters = ["x", "y"].slice(0, arityOf(name));
  const value = name === "remainder" ? "x % y" : `Math.${name}(${parameters})`;
  return `export function ${name}(${parameters.map((parameter) => `${parameter}: number`)}): number { return ${value}; }`;
}

function compileAll() {
  const { module, diagnostics } = compileSources(["all.simd.ts"], { readFile: () => NAMES.map(kernelFor).join("\n") });
  expect(diagnostics).toEqual([]);
  verifyModule(module);
  const interpreter = new Interpreter(programOf(module), { arch: "x64", vectorBits: 128 });
  const callable =
    (index) =>
    (...args) =>
      interpreter.run(index, args).results[0];
  return Object.fromEntries(module.exports.map((entry) => [entry.name, callable(entry.function)]));
}

const ours = compileAll();

/** Zeros, infinities and NaN must match exactly. Anything else may be a few doubles off, since Node's Math also rounds. */
function isClose(actual, expected) {
  if (Object.is(actual, expected)) return true;
  if (![actual, expected].every((value) => Number.isFinite(value) && value !== 0)) return false;
  return Math.abs(Number(doubleToBits(actual) - doubleToBits(expected))) <= 3;
}

const EDGES = [0, 5e-324, 1e-310, 1e-200, 0.5, 1, 1.5, 2, 3, 709.78, 710.4, 745, 746, 2 ** 53 - 1, 2 ** 53, 1e200]
  .concat(Number.MAX_VALUE, Infinity, NaN)
  .flatMap((value) => [value, -value]);

test.for(NAMES)("%s agrees with Node's on edge values and samples", (name) => {
  const edges = EDGES.flatMap((x) => (arityOf(name) === 1 ? [[x]] : EDGES.map((y) => [x, y])));
  // Past exponents of 2^31, Node's pow can be hundreds of ulps out. The test of the bounds covers those.
  const samples = samplesOf(name, 300).filter(([, y]) => name !== "pow" || Math.abs(y) <= 2 ** 31);
  const wrong = [...edges, ...samples]
    .map((args) => ({ args, actual: ours[name](...args), expected: nodeFunction(name)(...args) }))
    .filter(({ actual, expected }) => !isClose(actual, expected));
  expect(wrong).toEqual([]);
});

const MANUAL = readFileSync(new URL("../../docs/language.md", import.meta.url), "utf8");
const boundOf = (name) =>
  name === "remainder" ? 0 : Number(new RegExp(`^\\| ([\\d.]+) \\|.*\`${name}\``, "m").exec(MANUAL)[1]);

test("each function stays within the manual's bound of the long double answer", { timeout: 0 }, (context) => {
  needsCommands(context, "gcc");
  const directory = mkdtempSync(join(tmpdir(), "lanegen-"));
  context.onTestFinished(() => rmSync(directory, { recursive: true }));
  const worstError = buildReference(directory);
  // The double that is closest to a multiple of π/2, and an angle in every binade, to read all of the table of 1/2π.
  const hardAngles = [[6381956970095103 * 2 ** 797], ...Array.from({ length: 1024 }, (_, power) => [1.7 * 2 ** power])];
  for (const name of NAMES) {
    const samples = [...samplesOf(name, SAMPLES), ...(name === "tan" ? hardAngles : [])];
    const { ulps, args } = worstError(name, samples, ours[name]);
    if (process.env.MATH_SAMPLES) console.log(name, ulps);
    expect.soft(ulps, `${name}(${args})`).toBeLessThanOrEqual(boundOf(name));
  }
});

test("a result that a double can hold is exact", () => {
  for (let power = -1074, value = Number.MIN_VALUE; power < 1024; power++, value *= 2) {
    expect([ours.pow(2, power), ours.log2(value)]).toEqual([value, power]);
  }
  for (let power = 0; power <= 22; power++) expect(ours.log10(Number(`1e${power}`))).toBe(power);
  for (let base = -30n; base <= 30n; base++) {
    for (let power = 0n; power < 60n; power++) {
      const exact = base ** power;
      if (BigInt(Number(exact)) === exact) expect(ours.pow(Number(base), Number(power))).toBe(Number(exact));
    }
  }
  for (let n = 1; n < 200_000; n = Math.ceil(n * 1.05)) {
    expect([ours.cbrt(-n * n * n), ours.pow(n * n, 0.5), ours.hypot(5 * n, 12 * n)]).toEqual([-n, n, 13 * n]);
  }
  expect([ours.exp(0), ours.cos(0), ours.cosh(0), ours.pow(0.1, 1)]).toEqual([1, 1, 1, 0.1]);
});

test("well-known results are the nearest double", () => {
  expect([ours.exp(1), ours.log(Math.E), ours.log(2), ours.log(10)]).toEqual([Math.E, 1, Math.LN2, Math.LN10]);
  expect([4 * ours.atan(1), 2 * ours.asin(1), ours.acos(-1), ours.atan2(0, -1)]).toEqual(Array(4).fill(Math.PI));
  expect([ours.sin(Math.PI / 2), ours.cos(Math.PI), ours.sin(Math.PI)]).toEqual([1, -1, 1.2246467991473532e-16]);
});
