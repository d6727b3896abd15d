// What the front end works out from constants must be what the machine works out from arguments.
// LANEGEN_SAMPLES=1000 tries every edge with each unary operation, and that many pairs with each binary one.

import fc from "fast-check";
import { expect, test } from "vitest";
import { compile } from "../../index.js";
import { integerRange } from "../../intrinsics/types.js";
import { load as loadImage } from "../../loader/index.js";
import { IS_THOROUGH, sampleOf } from "../support/sampling.js";
import { attempt, IMPORTS, load } from "./harness.js";

const INTEGERS = ["i8", "u8", "i16", "u16", "i32", "u32", "int", "i64", "u64"];
const TYPES = [...INTEGERS, "f32", "f64"];
const OPERAND_TYPES = IS_THOROUGH ? TYPES : ["u8", "int", "f32", "f64"];
const BATCH = 2000;
const RUNS = Number(process.env.LANEGEN_SAMPLES ?? 10);

const signed = (values) => values.flatMap((value) => [value, -value]);
const near = (values) => values.flatMap((value) => [value - 1n, value, value + 1n]);
const POWERS = [0n, 1n, 5n, 6n, 7n, 8n, 15n, 16n, 24n, 31n, 32n, 53n, 63n, 64n].map((bits) => 1n << bits);
/** Halfway between two floats, where a second rounding shows. */
const TIES = [25n, 31n, 54n, 62n, 63n].flatMap((bits) =>
  [1n, 3n].flatMap((odd) => [24n, 53n].map((digits) => (1n << bits) + (odd << (bits - digits)))),
);
const WHOLE = signed(near([...POWERS, ...TIES, 10n, 23n]));
const FRACTIONS = [0.1, 0.5, 0.49999999999999994, 1.5, 2.5, 255.5, 1 + 2 ** -24, 2 ** -150, 2 ** -149, 2 ** -126];
const EXTREMES = [2 ** 128 - 2 ** 103, 2 ** 128 - 2 ** 104, Number.MIN_VALUE, Number.MAX_VALUE, Infinity];
const FLOATS = [...WHOLE.map(Number), ...signed([0, ...FRACTIONS, ...EXTREMES]), Number.NaN];

function edgesOf(type) {
  if (type[0] === "f") return [...new Set(type === "f32" ? FLOATS.map(Math.fround) : FLOATS), -0];
  const [least, greatest] = integerRange(type);
  return [...new Set(WHOLE.filter((value) => value >= least && value <= greatest))];
}

/** The value with no type of its own. JavaScript has no way to write a long integer but as a sum. */
function literal(type, value) {
  if (type[0] === "f") return `(${Object.is(value, -0) ? "-0.0" : value.toExponential()})`;
  return /64/.test(type) ? `(${value}n)` : `(${value >> 32n} * 2 ** 32 + ${value & 0xffffffffn})`;
}

const MATH = "abs sign floor ceil trunc round sqrt fround clz32".split(" ");
const CONVERSIONS = [...TYPES.map((type) => `${type}(X)`), "X | 0", "X >>> 0", "X + f32(0)"];
const UNARY = [
  ...["Number", "Boolean", "-", "~", "!", "+"].map((name) => `${name}(X)`),
  ...MATH.map((name) => `Math.${name}(X)`),
  ...["isNaN", "isFinite", "isInteger", "isSafeInteger"].map((name) => `Number.${name}(X)`),
  ...["popCount", "leadingZeroCount", "trailingZeroCount", "log2"].map((name) => `BitOperations.${name}(X)`),
  ...["u8(Math.floor(X))", "i32(-Math.round(X))", "u32(Math.abs(Math.ceil(X)) * 2)"],
  ...["X ** 2", "X ** 3", "BigInt.asIntN(33, X)", "BigInt.asUintN(64, X)"],
];
const BINARY = [
  ..."+ - * / % & | ^ << >> >>> < <= > >= === !== && ||".split(" ").map((operator) => `X ${operator} Y`),
  ...["min", "max", "imul"].map((name) => `Math.${name}(X, Y)`),
  "int(X / Y)",
  "u8(X / Y)",
];

/** These convert to f64 and call the prelude, so two types say all. */
const PRELUDE = [
  ..."exp(X) log(X) sin(X) cbrt(X) hypot(X) pow(X,Y) atan2(X,Y) hypot(X,Y)".split(" ").map((call) => `Math.${call}`),
  "X ** Y",
];

const ARRAYS = { f: Float64Array, u: BigUint64Array, i: BigInt64Array };
const filled = (form, x, y) => form.replace("X", x).replace("Y", y);

/** The forms that take these types, with the type of each result. */
function accepted(forms, [first, second]) {
  const lines = forms.map(
    (form, n) => `export const g${n} = (x: ${first}, y: ${second}) => ${filled(form, "x", "y")};`,
  );
  const refused = new Set(attempt(lines.join("\n")).diagnostics.map(({ line }) => line - 1));
  const { exports } = attempt(lines.filter((_, n) => !refused.has(n)).join("\n")).module;
  return exports.map(({ name, signature }) => ({ form: forms[name.slice(1)], result: signature.result }));
}

/** Whether literals alone, which are exact and have 64 bits, are meant to give what a variable would. */
function staysInType(form, [type], [x, y]) {
  if (type === "f64") return form !== "X + f32(0)";
  const [least, greatest] = integerRange(type);
  const exact = {
    "X + Y": () => x + y,
    "X - Y": () => x - y,
    "X * Y": () => x * y,
    "X / Y": () => x / y,
    "int(X / Y)": () => x / y,
    "u8(X / Y)": () => x / y,
    "-(X)": () => -x,
    "Math.abs(X)": () => (x < 0n ? -x : x),
    "X ** 2": () => x ** 2n,
    "X ** 3": () => x ** 3n,
    "X << Y": () => (y >= 0n && y < 64n ? x << y : least - 1n),
    "X >> Y": () => (y >= 0n && y < 64n ? 0n : least - 1n),
    "X ** Y": () => least - 1n,
    "Math.pow(X,Y)": () => least - 1n,
  }[form]?.();
  return exact === undefined || (exact >= least && exact <= greatest);
}

function compare(forms, types, cases) {
  const usable = accepted(forms, types);
  // Arguments come in arrays, since an `int` beyond 2⁵³ cannot be passed, and results go back in them.
  const wide = (type) => (type[0] === "f" ? "f64" : type === "u64" ? "u64" : "i64");
  const arrayOf = (type) => ARRAYS[wide(type)[0]];
  const parameters = types.map((type, n) => `p${n}: ${arrayOf(type).name}`);
  const source = usable.map(({ form, result }, n) => {
    const [x, y] = types.map((type, position) => `${type}(p${position}[0])`);
    return `export const g${n} = (${parameters}) => ${wide(result)}((${filled(form, x, y)}));`;
  });
  const { exports } = loadImage(
    compile(IMPORTS + source.join("\n"), { instructionSet: "native", optimize: false }).image,
  );
  const hasLiterals = types[0] === types[1] && ["int", "i64", "f64"].includes(types[0]);

  const trials = usable.flatMap(({ form, result }, n) =>
    cases.flatMap((values) => {
      if (/[/%]/.test(form) && result[0] !== "f" && !values[1]) return [];
      // A small constant exponent keeps an integer's type, where a variable one gives f64.
      if (form === "X ** Y" && types.every((type) => INTEGERS.includes(type)) && values[1] >= 0 && values[1] <= 64)
        return [];
      const expected = exports[`g${n}`](...values.map((value, at) => arrayOf(types[at]).of(value)));
      const bare = values.map((value, at) => literal(types[at], value));
      const spellings = [bare.map((text, at) => `${types[at]}${text}`)];
      if (hasLiterals && staysInType(form, types, values)) spellings.push(bare);
      return spellings.map(([x, y]) => ({
        code: `${wide(result)}((${filled(form, x, y)}))`,
        kind: wide(result)[0],
        expected,
      }));
    }),
  );
  const wrong = [];
  for (let start = 0; start < trials.length; start += BATCH) {
    const batch = trials.slice(start, start + BATCH);
    // One function with many stores compiles faster than many functions.
    const folded = Object.fromEntries(Object.entries(ARRAYS).map(([kind, type]) => [kind, new type(BATCH)]));
    const stores = batch.map(({ code, kind }, n) => `${kind}[${n}] = ${code};`).join("\n");
    load(`export function g(f: Float64Array, u: BigUint64Array, i: BigInt64Array) { ${stores} }`).g(
      folded.f,
      folded.u,
      folded.i,
    );
    for (const [n, { code, kind, expected }] of batch.entries()) {
      const got = folded[kind][n];
      if (!Object.is(got, expected)) wrong.push(`${code} is ${got}, not ${expected}`);
    }
  }
  expect(wrong).toEqual([]);
}

const doubled = (values) => values.map((value) => [value, value]);

test.each(TYPES)("each conversion at every edge of %s", (type) => {
  compare(CONVERSIONS, [type, type], doubled(edgesOf(type)));
});

test.each(OPERAND_TYPES)("each unary operation on edges of %s", (type) => {
  const edges = edgesOf(type);
  const drawn = RUNS < edges.length ? fc.sample(fc.constantFrom(...edges), { seed: 1, numRuns: RUNS }) : edges;
  compare(UNARY, [type, type], doubled(drawn));
});

const MIXED = ["i32 u32", "int f32", "i64 f64", "u64 f32", "u8 u64", "f32 f64", "u32 f32", "i8 i64"];

test.each([...doubled(OPERAND_TYPES), ...sampleOf(MIXED).map((pair) => pair.split(" "))])(
  "each binary operation on edges of %s and %s",
  (...types) => {
    const pairs = fc.tuple(...types.map((type) => fc.constantFrom(...edgesOf(type))));
    const cases = fc.sample(pairs, { seed: 1, numRuns: RUNS });
    compare(BINARY, types, cases);
  },
);

test.each(["f64", "int"])("the prelude's functions on edges of %s", (type) => {
  const edge = fc.constantFrom(...edgesOf(type));
  compare(PRELUDE, [type, type], fc.sample(fc.tuple(edge, edge), { seed: 1, numRuns: RUNS }));
});

test("whole powers of floats, some of which lie halfway between two doubles", () => {
  const cases = [3, -7, 10, 94906267, 208067].flatMap((base) =>
    [2, 3, 19, 22, 23, 34, -3].map((power) => [base, power]),
  );
  compare(["Math.pow(X,Y)", "X ** 2", "X ** 23"], ["f64", "f64"], cases);
});

test.each([
  ["return f32(4611686293305294849n)", 2 ** 62 + 2 ** 39],
  ["return f32(-4611686293305294849n)", -(2 ** 62 + 2 ** 39)],
  ["return f32(2n ** 100n + 2n ** 76n + 1n)", 2 ** 100 + 2 ** 77],
  ["const x: f32 = 2 ** 62 + 2 ** 38 + 1; return x", 2 ** 62 + 2 ** 39],
  ["return new Float32Array([2 ** 62 + 2 ** 38 + 1])[0]", 2 ** 62 + 2 ** 39],
  ["return Vector128.create<f32>(2 ** 62 + 2 ** 38 + 1).getElement(0)", 2 ** 62 + 2 ** 39],
  ["return f32(-0)", -0],
  ["return u8(3001 / 2)", 220],
  ["return (2 ** 33 + 3) / 2 | 0", 1],
  ["return u8(Math.floor(300.5))", 255],
])("%s", (body, expected) => {
  expect(load(`export function f(): f32 { ${body}; }`).f()).toBe(expected);
});
