// The tools of float recipes: exact sums and products, exponents, polynomials and tables. Exponents are held as floats,
// since few hosts can compare or convert 64-bit integer lanes. A value too precise for one float is a sum: a head, and a
// much smaller tail.

import type { Operand, Term } from "../term.js";
import { TABLE_NAMES, type TableName } from "./constants.js";

export type Sum = [head: Term, tail: Term];

const FORMATS = { f32: { fractionBits: 23, bias: 127 }, f64: { fractionBits: 52, bias: 1023 } } as const;

export const formatOf = ({ lane }: Term): { fractionBits: number; bias: number } => FORMATS[lane as "f32" | "f64"];

/** A number far below this, added to it, is rounded to an integer that then lies in the sum's low bits. */
export const roundingShift = (model: Term): number => 1.5 * 2 ** formatOf(model).fractionBits;

/** The nearest multiple of a power of two, for a value that has many bits to spare. */
export function roundTo(value: Term, unit: number): Term {
  const shift = roundingShift(value) * unit;
  return value.add(shift).subtract(shift);
}

/** Two to the power of an integer in the range of normal exponents. */
export function powerOfTwo(exponent: Term): Term {
  const { fractionBits, bias } = formatOf(exponent);
  const biased = exponent.add(roundingShift(exponent) + bias);
  return biased.asUnsigned().shiftLeft(fractionBits).as(exponent.lane);
}

/** The exponent in the bits of a positive normal number. */
export function exponentOf(value: Term): Term {
  const { fractionBits, bias } = formatOf(value);
  const field = value.asUnsigned().shiftRightLogical(fractionBits).as(value.lane);
  return field.bitwiseOr(2 ** fractionBits).subtract(2 ** fractionBits + bias);
}

/** Splits a positive finite number into `mantissa * 2 ** exponent`, with a mantissa from `least` up to twice that. */
export function decompose(value: Term, least = 1): { mantissa: Term; exponent: Term } {
  const { fractionBits, bias } = formatOf(value);
  const bitsOf = (constant: number): Term => value.like(constant).asUnsigned();
  const isSubnormal = value.lessThan(2 ** (1 - bias));
  const normal = value.multiply(value.like(1).except(isSubnormal, 2 ** fractionBits));
  // The offset carries into the exponent just where the mantissa would reach twice `least`.
  const bits = normal.asUnsigned().add(bitsOf(1).subtract(bitsOf(least)));
  const mantissa = bits.bitwiseAnd(2 ** fractionBits - 1).add(bitsOf(least));
  const exponent = exponentOf(bits.as(value.lane));
  return { mantissa: mantissa.as(value.lane), exponent: exponent.subtract(isSubnormal.bitwiseAnd(fractionBits)) };
}

/** The rounded sum, and what rounding lost (Knuth). */
export function exactSum(left: Term, right: Term): Sum {
  const sum = left.add(right);
  const taken = sum.subtract(left);
  return [sum, left.subtract(sum.subtract(taken)).add(right.subtract(taken))];
}

/** The same, where `larger` is the larger in magnitude or is a multiple of the other's last place (Dekker). */
export function orderedSum(larger: Term, smaller: Term): Sum {
  const sum = larger.add(smaller);
  return [sum, larger.subtract(sum).add(smaller)];
}

/** A double's first 26 significant bits, and the other 27. A product of the first with either is exact. */
export function halves(value: Term): Sum {
  const upper = value
    .asUnsigned()
    .bitwiseAnd(-(2 ** 27))
    .as("f64");
  return [upper, value.subtract(upper)];
}

/** A double as two of 26 bits each (Veltkamp). */
export function splitDouble(value: Term): [Term, Term] {
  const spread = value.multiply(2 ** 27 + 1);
  const high = spread.subtract(spread.subtract(value));
  return [high, value.subtract(high)];
}

/** The sum of `coefficientAt(n) * x ** n` over the first `count` powers, by Horner's rule. */
export function polynomial(x: Term, count: number, coefficientAt: (power: number) => Operand): Term {
  let sum = x.like(coefficientAt(count - 1));
  for (let power = count - 2; power >= 0; power--) sum = sum.multiply(x).add(coefficientAt(power));
  return sum;
}

/** The same by Estrin's scheme, whose steps do not all wait for each other. */
export function shallowPolynomial(x: Term, count: number, coefficientAt: (power: number) => Operand): Term {
  if (count <= 2) return polynomial(x, count, coefficientAt);
  const pairAt = (pair: number): Term =>
    polynomial(x, Math.min(2, count - 2 * pair), (power) => coefficientAt(2 * pair + power));
  return shallowPolynomial(x.multiply(x), Math.ceil(count / 2), pairAt);
}

/**
 * The first `count` numbers of a table's row. The row's number is the `bits` bits of `key` from bit `from` up, so it is in
 * range whatever a lane holds. Rows start `stride` numbers apart.
 */
export function tableRow(
  table: TableName,
  key: Term,
  { from, bits, stride, count }: Record<"from" | "bits" | "stride" | "count", number>,
): Term[] {
  const shift = from - Math.log2(stride);
  const placed = shift < 0 ? key.asUnsigned().shiftLeft(-shift) : key.asUnsigned().shiftRightLogical(shift);
  const start = placed.bitwiseAnd((2 ** bits - 1) * stride);
  return Array.from({ length: count }, (_, column) => start.lookUp(TABLE_NAMES.indexOf(table), column));
}

export const factorial = (count: number): number => (count <= 1 ? 1 : count * factorial(count - 1));
