// The scalar operations that have no recipe. The lanes of vectors are computed by these too.
//
// Integers are exact bigints, wrapped after each operation. An f32 operation is done on doubles and rounded again, which
// is harmless for + - * / and sqrt, because a double has more than twice the precision.

import { bitsOf, integerRange, isFloat, isSigned, type ScalarType } from "../intrinsics/types.js";
import { doubleFromBits, doubleToBits, singleFromBits, singleToBits } from "./float-bits.js";
import type { Literal } from "./module.js";
import type { ScalarOperation } from "./scalar-operations.js";

/** A unary operation ignores `right`. The result is undefined for an integer division by zero. */
export type ScalarFunction = (left: Literal, right: Literal) => Literal | undefined;

type Arithmetic<T> = Partial<Record<ScalarOperation, (left: T, right: T) => Literal | undefined>>;

const arithmeticByType = new Map<ScalarType, Arithmetic<bigint> | Arithmetic<number>>();

/** It also does arithmetic on 8 and 16 bits, as vector lanes need. */
export function arithmeticFunction(
  operation: ScalarOperation,
  operandType: ScalarType,
  resultType: ScalarType,
): ScalarFunction {
  if (operation === "convert") return conversion(operandType, resultType);
  if (operation === "reinterpret") return reinterpretation(operandType, resultType);
  let arithmetic = arithmeticByType.get(operandType);
  if (arithmetic === undefined) {
    arithmetic = isFloat(operandType) ? floatArithmetic(operandType) : integerArithmetic(operandType);
    arithmeticByType.set(operandType, arithmetic);
  }
  const apply = arithmetic[operation];
  if (apply === undefined) throw new Error(`${operation} is not defined on ${operandType}`);
  return apply as ScalarFunction;
}

const truth = (holds: boolean): bigint => (holds ? 1n : 0n);

const COMPARISONS: Arithmetic<Literal> = {
  equal: (left, right) => truth(left === right),
  notEqual: (left, right) => truth(left !== right),
  less: (left, right) => truth(left < right),
  lessOrEqual: (left, right) => truth(left <= right),
};

const widthOf = (type: ScalarType): number => (type === "boolean" ? 1 : bitsOf(type));

function wrapping(type: ScalarType): (value: bigint) => bigint {
  const bits = widthOf(type);
  return isSigned(type) ? (value) => BigInt.asIntN(bits, value) : (value) => BigInt.asUintN(bits, value);
}

function integerArithmetic(type: ScalarType): Arithmetic<bigint> {
  const wrap = wrapping(type);
  const bits = widthOf(type);
  const width = BigInt(bits);
  const countMask = width - 1n;
  const unsigned = (value: bigint): bigint => BigInt.asUintN(bits, value);
  const significantBits = (value: bigint): bigint => (value === 0n ? 0n : BigInt(unsigned(value).toString(2).length));
  return {
    ...COMPARISONS,
    add: (left, right) => wrap(left + right),
    subtract: (left, right) => wrap(left - right),
    multiply: (left, right) => wrap(left * right),
    divide: (left, right) => (right === 0n ? undefined : wrap(left / right)),
    remainder: (left, right) => (right === 0n ? undefined : left % right),
    negate: (value) => wrap(-value),
    abs: (value) => (value < 0n ? wrap(-value) : value),
    // biome-ignore-start lint/complexity/useMathMinMax: Math.min and Math.max reject bigints
    min: (left, right) => (left < right ? left : right),
    max: (left, right) => (left > right ? left : right),
    // biome-ignore-end lint/complexity/useMathMinMax: see above
    and: (left, right) => left & right,
    or: (left, right) => left | right,
    xor: (left, right) => left ^ right,
    not: (value) => wrap(~value),
    shiftLeft: (value, count) => wrap(value << (count & countMask)),
    shiftRight: (value, count) => value >> (count & countMask),
    rotateLeft: (value, count) => wrap((value << (count & countMask)) | (unsigned(value) >> (-count & countMask))),
    leadingZeros: (value) => width - significantBits(value),
    trailingZeros: (value) => significantBits(~value & (value - 1n)),
    popCount: (value) => BigInt(unsigned(value).toString(2).replaceAll("0", "").length),
  };
}

const rounding = (type: "f32" | "f64"): ((value: number) => number) =>
  type === "f32" ? Math.fround : (value) => value;

function floatArithmetic(type: "f32" | "f64"): Arithmetic<number> {
  const round = rounding(type);
  return {
    ...COMPARISONS,
    add: (left, right) => round(left + right),
    subtract: (left, right) => round(left - right),
    multiply: (left, right) => round(left * right),
    divide: (left, right) => round(left / right),
    negate: (value) => -value,
    abs: Math.abs,
    min: Math.min,
    max: Math.max,
    sqrt: (value) => round(Math.sqrt(value)),
    floor: Math.floor,
    ceiling: Math.ceil,
    truncate: Math.trunc,
    round: (value) => (Math.abs(value % 1) === 0.5 ? 2 * Math.round(value / 2) : Math.round(value)),
  };
}

/** Going through a double would round twice, so the bits that a double lacks are first folded into a sticky one. */
function integerToSingle(value: bigint): number {
  if (value < 0n) return -integerToSingle(-value);
  if (value < 1n << 53n) return Math.fround(Number(value));
  const sticky = 1n << BigInt(value.toString(2).length - 53);
  const lacking = value % sticky;
  return Math.fround(Number(lacking === 0n ? value : (value - lacking) | sticky));
}

function conversion(from: ScalarType, to: ScalarType): ScalarFunction {
  if (!isFloat(from)) {
    if (to === "f64") return (value) => Number(value);
    return (to === "f32" ? integerToSingle : wrapping(to)) as ScalarFunction;
  }
  if (isFloat(to)) return rounding(to) as ScalarFunction;
  const [least, greatest] = integerRange(to);
  return (value) => {
    if (Number.isNaN(value)) return 0n;
    if (value <= least) return least;
    return value >= greatest ? greatest : BigInt(Math.trunc(value as number));
  };
}

function reinterpretation(from: ScalarType, to: ScalarType): ScalarFunction {
  if (to === "f32") return (bits) => singleFromBits(Number(bits));
  if (to === "f64") return (bits) => doubleFromBits(bits as bigint);
  const wrap = wrapping(to);
  if (from === "f32") return (value) => wrap(BigInt(singleToBits(value as number)));
  return (value) => wrap(doubleToBits(value as number));
}
