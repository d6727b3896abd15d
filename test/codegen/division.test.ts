import fc from "fast-check";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { Builder } from "../../codegen/ssa/builder.js";
import { divideByConstant } from "../../codegen/ssa/division.js";

/** Evaluates the graph's arithmetic with bigints, sharing nothing with the compiler's own folding. */
function evaluate(node, input) {
  const width = node.type === "i32" ? 32 : 64;
  const [left, right] = node.args.map((arg) => evaluate(arg, input));
  const unsigned = (value) => BigInt.asUintN(width, value);
  const results = {
    parameter: () => input,
    constant: () => node.info,
    cast: () => left,
    extend: () => (node.info.signed ? BigInt.asIntN : BigInt.asUintN)(node.info.bits, left),
    negate: () => -left,
    add: () => left + right,
    subtract: () => left - right,
    multiply: () => left * right,
    and: () => left & right,
    multiplyHighSigned: () => (left * right) >> 64n,
    multiplyHighUnsigned: () => (unsigned(left) * unsigned(right)) >> 64n,
    shiftLeft: () => left << right,
    shiftRightSigned: () => left >> right,
    shiftRightUnsigned: () => unsigned(left) >> right,
  };
  return BigInt.asIntN(width, results[node.op]());
}

const nearPowerOfTwo = fc
  .tuple(fc.bigInt(0n, 64n), fc.bigInt(-3n, 3n), fc.constantFrom(1n, -1n))
  .map(([power, offset, sign]) => sign * 2n ** power + offset);
const operand = fc.oneof(nearPowerOfTwo, fc.bigInt(-1000n, 1000n), fc.bigInt(0n, 2n ** 64n));

test.for(
  ["divideSigned", "divideUnsigned", "remainderSigned", "remainderUnsigned"].flatMap((op) =>
    [32, 64].map((width) => [op, width]),
  ),
)("%s by a constant is exact in %i bits", ([op, width]) => {
  const read = (value) => (op.endsWith("Signed") ? BigInt.asIntN : BigInt.asUintN)(width, value);
  const property = fc.property(operand, operand, (dividend, constant) => {
    const divisor = read(constant);
    fc.pre(divisor !== 0n);
    const builder = new Builder();
    const parameter = builder.parameter(builder.graph.entry, `i${width}`);
    const result = divideByConstant(builder, op, parameter, BigInt.asIntN(width, divisor));
    const multiple = read(dividend) - (read(dividend) % divisor);
    for (const value of [dividend, multiple, multiple - 1n].map(read)) {
      expect(read(evaluate(result, value))).toBe(read(op.startsWith("divide") ? value / divisor : value % divisor));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 1500 });
});

test.for([
  ["i8", Int8Array],
  ["u8", Uint8Array],
  ["i16", Int16Array],
  ["u16", Uint16Array],
  ["i32", Int32Array],
  ["u32", Uint32Array],
])("lanes of %s are divided by constants as JavaScript does it", ([, Type]) => {
  const size = 2 ** (8 * Type.BYTES_PER_ELEMENT);
  const divisors = [...new Type([1, 2, 3, 7, 10, 64, 127, -1, -2, -7, size / 2, size / 2 - 1, size / 2 + 1])];
  const methods = divisors.map(
    (divisor, at) => `export function by${at}(a: ${Type.name}): void {
      for (let i = 0; i < a.length; i += ${16 / Type.BYTES_PER_ELEMENT}) Vector128.load(a, i).divide(${divisor}).store(a, i); }`,
  );
  const { image } = compile(`import { Vector128 } from "lanegen/intrinsics";\n${methods.join("\n")}`, {
    targetArch: process.arch,
  });
  const { exports } = load(image);
  for (const [at, divisor] of divisors.entries()) {
    const edges = [
      0,
      size / 2,
      -divisor,
      divisor,
      divisor * Math.floor((size / 2 - 1) / divisor),
      divisor * Math.floor(size / divisor),
    ];
    const values = Type.from(edges.flatMap((edge) => Array.from({ length: 16 }, (_, step) => edge + step - 8)));
    const expected = values.map((value) => Math.trunc(value / divisor));
    exports[`by${at}`](values);
    expect(values, `by ${divisor}`).toEqual(expected);
  }
});
