import { execFileSync } from "node:child_process";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { expect, test } from "vitest";
import { doubleFromBits } from "../../il/float-bits.js";
import { SCALAR_OPERATIONS } from "../../il/scalar-operations.js";
import { evaluateScalar, scalarFunction } from "../../il/scalar-semantics.js";
import { isElementary } from "../../intrinsics/portable/recipes/index.js";
import { bitsOf, integerRange, isFloat, isSigned, LANES } from "../../intrinsics/types.js";
import { needsCommands } from "../support/needs.js";

const cType = (type) =>
  ({ f32: "float", f64: "double", boolean: "_Bool" })[type] ?? `${isSigned(type) ? "" : "u"}int${bitsOf(type)}_t`;

function cLiteral(value) {
  if (typeof value === "bigint") return `${BigInt.asUintN(64, value)}ull`;
  if (Number.isNaN(value)) return "NAN";
  return Object.is(value, -0) ? "-0.0" : value.toExponential().replace("Infinity", "INFINITY");
}

// The last three round differently to f32 if they pass through a double.
const INTEGERS = [0n, 1n, 7n, 31n, 33n, 64n, 200n, 2n ** 31n, 2n ** 63n, 2n ** 63n - 1n, 0x123456789abcdef1n].concat([
  2n ** 53n + 2n ** 29n + 1n,
  2n ** 60n + 3n * 2n ** 36n - 1n,
  2n ** 63n + 2n ** 39n + 1n,
]);
const FLOATS = [0, 0.3, 0.5, 1.5, 2.5, 255.9, 2 ** 31, 2 ** 32, 2 ** 52 - 0.5, 2 ** 63, 2 ** 64, 1e-45, 5e-324, 1e300];

function valuesOf(type) {
  if (type === "boolean") return [0n, 1n];
  if (isFloat(type)) {
    const values = [NaN, ...[...FLOATS, Infinity].flatMap((value) => [value, -value])];
    return type === "f32" ? values.map(Math.fround) : values;
  }
  const wrap = isSigned(type) ? BigInt.asIntN : BigInt.asUintN;
  return [...new Set(INTEGERS.flatMap((value) => [value, -value]).map((value) => wrap(bitsOf(type), value)))];
}

/** C for an operation on `a` and `b`. `ua` is `a` as an unsigned number, and `n` is `b` as a shift count. */
function cExpression(operation, type, to) {
  const bits = bitsOf(type);
  if (operation === "reinterpret") return `((union { ${cType(type)} from; ${cType(to)} to; }){ a }).to`;
  if (operation === "convert") {
    if (!isFloat(type) || isFloat(to)) return "a";
    const [least, greatest] = integerRange(to);
    return `a != a ? 0 : a <= ${least}.0L ? ${cLiteral(least)} : a >= ${greatest}.0L ? ${greatest}ull : (${cType(to)})a`;
  }
  const common = {
    add: "a + b",
    subtract: "a - b",
    multiply: "a * b",
    negate: "-a",
    equal: "a == b",
    notEqual: "a != b",
    less: "a < b",
    lessOrEqual: "a <= b",
  };
  const floats = {
    divide: "a / b",
    abs: "fabs(a)",
    min: "isunordered(a, b) ? NAN : a == b ? (signbit(a) ? a : b) : fmin(a, b)",
    max: "isunordered(a, b) ? NAN : a == b ? (signbit(a) ? b : a) : fmax(a, b)",
    sqrt: "sqrt(a)",
    floor: "floor(a)",
    ceiling: "ceil(a)",
    truncate: "trunc(a)",
    round: "rint(a)",
  };
  const integers = {
    divide: "(__int128)a / b",
    remainder: "(__int128)a % b",
    abs: "a < 0 ? -a : a",
    min: "a < b ? a : b",
    max: "a > b ? a : b",
    and: "a & b",
    or: "a | b",
    xor: "a ^ b",
    not: type === "boolean" ? "!a" : "~a",
    shiftLeft: "ua << n",
    shiftRight: "a >> n",
    rotateLeft: `n ? ua << n | ua >> (${bits} - n) : ua`,
    leadingZeros: `a ? __builtin_clzll(ua) - ${64 - bits} : ${bits}`,
    trailingZeros: `a ? __builtin_ctzll(ua) : ${bits}`,
    popCount: "__builtin_popcountll(ua)",
  };
  return { ...common, ...(isFloat(type) ? floats : integers) }[operation];
}

function resultTypes(operation, type) {
  const all = [...LANES, "int"];
  if (operation === "convert") return all;
  if (operation === "reinterpret")
    return all.filter((to) => bitsOf(to) === bitsOf(type) && isFloat(to) !== isFloat(type));
  return [SCALAR_OPERATIONS[operation].result === "boolean" ? "boolean" : type];
}

// The elementary functions are held to their bounds instead, in test/prelude.
const EXACT = Object.entries(SCALAR_OPERATIONS).filter(([operation]) => !isElementary(operation));
const CASES = EXACT.flatMap(([operation, { types, arity }]) =>
  types.flatMap((type) => resultTypes(operation, type).map((to) => ({ operation, type, to, arity }))),
);

const faultsOnZero = ({ operation, type }) => ["divide", "remainder"].includes(operation) && !isFloat(type);

const fromAnswer = (type, bits) =>
  isFloat(type) ? doubleFromBits(bits) : isSigned(type) ? BigInt.asIntN(64, bits) : bits;

function cBlock(entry) {
  const { operation, type, to, arity } = entry;
  const values = valuesOf(type);
  return `{
    static const ${cType(type)} values[] = { ${values.map(cLiteral)} };
    for (int i = 0; i < ${values.length}; i++) for (int j = 0; j < ${arity === 2 ? values.length : 1}; j++) {
      ${cType(type)} a = values[i], b = values[j];
      ${isFloat(type) ? "" : `uint${bitsOf(type)}_t ua = a; int n = b & ${bitsOf(type) - 1};`}
      ${faultsOnZero(entry) ? "if (!b) continue;" : ""}
      ${isFloat(to) ? "double" : "uint64_t"} result = (${cType(to)})(${cExpression(operation, type, to)});
      fwrite(&result, 8, 1, stdout);
    }
  }`;
}

test("every exact scalar operation agrees with C on edge values", (context) => {
  needsCommands(context, "gcc");
  const directory = mkdtempSync(join(tmpdir(), "lanegen-"));
  context.onTestFinished(() => rmSync(directory, { recursive: true }));
  const program = join(directory, "scalars");
  const headers = ["math", "stdint", "stdio"].map((name) => `#include <${name}.h>\n`).join("");
  writeFileSync(`${program}.c`, `${headers}int main(void) {${CASES.map(cBlock).join("\n")}}`);
  execFileSync("gcc", ["-w", "-fwrapv", `${program}.c`, "-o", program, "-lm"]);
  const answers = new BigUint64Array(new Uint8Array(execFileSync(program, { maxBuffer: Infinity })).buffer);

  const wrong = [];
  let next = 0;
  for (const entry of CASES) {
    const { operation, type, to, arity } = entry;
    const values = valuesOf(type);
    for (const args of values.flatMap((left) => (arity === 2 ? values.map((right) => [left, right]) : [[left]]))) {
      const expected = faultsOnZero(entry) && args[1] === 0n ? undefined : fromAnswer(to, answers[next++]);
      const actual = evaluateScalar(operation, type, to, args);
      const isFromNaN = operation === "reinterpret" && Number.isNaN(args[0]);
      if (!Object.is(actual, expected) && !isFromNaN) wrong.push({ ...entry, args, actual, expected });
    }
  }
  expect(wrong.slice(0, 5)).toEqual([]);
  expect(next).toBe(answers.length);
});

test.for([
  ["u32", "f32", 0x7fffffffn],
  ["u32", "f32", 0xff800001n],
  ["i64", "f64", -1n],
  ["u64", "f64", 0x7ff0000000000001n],
])("the bits of a NaN survive a trip from %s to %s and back: %s", ([integer, float, bits]) => {
  const value = evaluateScalar("reinterpret", integer, float, [bits]);
  expect(value).toBeNaN();
  expect(scalarFunction("reinterpret", float, integer)(value)).toBe(bits);
});
