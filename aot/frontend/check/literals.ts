// Constants that have no type yet. Arithmetic among them is exact; each takes a type where it meets one.

import type { BigIntLiteral, NumericLiteral } from "@babel/types";
import { evaluateScalar } from "../../../il/scalar-semantics.js";
import { bitsOf, isFloat, isSigned } from "../../../intrinsics/types.js";
import { LIMITS } from "../limits.js";
import { constant, type Expression } from "../tree.js";
import { holds, isBigintType, type NumberType, promoted } from "../types.js";
import { power } from "./prelude-values.js";

export interface Untyped {
  readonly kind: "untyped";
  /** How it was written: `1`, `1.0` or `1n`. */
  readonly flavour: "integer" | "float" | "bigint";
  /** Its value as an integer, if it is one beyond doubt. */
  readonly exact: bigint | null;
  /** Its value as a float. */
  readonly value: number;
  /** It was built from bits, as `~7` and `1 << 31` are, so it suits signed and unsigned types alike. */
  readonly isPattern?: boolean;
  /** It comes of rounding a float, as `Math.ceil(N / 4)` does. It serves as an integer, but saturates when converted. */
  readonly isRounded?: boolean;
}

export const floatLiteral = (value: number): Untyped => ({
  kind: "untyped",
  flavour: "float",
  exact: Number.isSafeInteger(value) ? BigInt(value) : null,
  value,
});

/** The zero is signed like `signed`, for when it ends up as a float. */
export function integerLiteral(exact: bigint, signed = 0): Untyped {
  if (!holds("i64", exact) && !holds("u64", exact)) return floatLiteral(Number(exact));
  return { kind: "untyped", flavour: "integer", exact, value: Object.is(signed, -0) ? -0 : Number(exact) };
}

/** An integer if the number is one, and otherwise a float. */
export const numberLiteral = (value: number): Untyped =>
  Number.isSafeInteger(value) ? integerLiteral(BigInt(value), value) : floatLiteral(value);

export const bigintLiteral = (exact: bigint): Untyped => ({
  kind: "untyped",
  flavour: "bigint",
  exact,
  value: Number(exact),
});

export function parseLiteral(node: NumericLiteral | BigIntLiteral): Untyped {
  if (node.type === "BigIntLiteral") return bigintLiteral(BigInt(node.value));
  const digits = String(node.extra?.raw).replaceAll("_", "");
  if (!/^(\d+|0[xob].*)$/i.test(digits) || !Number.isFinite(node.value)) return floatLiteral(node.value);
  // JavaScript rounds a long integer. Neither the rounded value nor the written one would be safe to use as an integer.
  return BigInt(digits) === BigInt(node.value) ? integerLiteral(BigInt(digits)) : floatLiteral(node.value);
}

export const showLiteral = ({ flavour, exact, value }: Untyped): string =>
  flavour === "bigint" ? `${exact}n` : String(flavour === "integer" ? exact : value);

/** The type that it has where nothing asks for another. */
export function naturalType({ flavour, exact }: Untyped): NumberType {
  if (flavour === "float" || exact === null) return "f64";
  if (holds("i64", exact)) return flavour === "bigint" ? "i64" : "int";
  return flavour === "bigint" ? "u64" : "f64";
}

function holdsBits(type: NumberType, value: bigint): boolean {
  const bits = bitsOf(type);
  return BigInt.asIntN(bits, value) === value || BigInt.asUintN(bits, value) === value;
}

/** Whether it may take a type without being asked. */
export function literalFits({ flavour, exact, isPattern }: Untyped, type: NumberType): boolean {
  if (isFloat(type)) return flavour !== "bigint";
  if (exact === null || (flavour === "bigint" && !isBigintType(type))) return false;
  return isPattern ? holdsBits(type, exact) : holds(type, exact);
}

/** The literal converted to a type, whether or not it fits. */
export function literalAs({ exact, value }: Untyped, type: NumberType): Expression {
  // `value` is already rounded to a double, but only it has the sign of a zero.
  if (type === "f32" && exact) return constant(type, evaluateScalar("convert", "i64", type, [exact]) as number);
  if (isFloat(type)) return constant(type, type === "f32" ? Math.fround(value) : value);
  if (exact === null) return constant(type, evaluateScalar("convert", "f64", type, [value]) as bigint);
  return constant(type, isSigned(type) ? BigInt.asIntN(bitsOf(type), exact) : BigInt.asUintN(bitsOf(type), exact));
}

/** The type that a literal takes as the other operand of a value. */
export function literalTypeBeside(literal: Untyped, other: NumberType, isBitwise: boolean): NumberType {
  const { flavour, exact } = literal;
  if (isFloat(other)) return flavour === "bigint" ? naturalType(literal) : other;
  if (exact === null || (flavour === "float" && !isBitwise)) return "f64";
  if (flavour === "bigint" && !isBigintType(other)) return naturalType(literal);
  const type = promoted(other);
  if (holds(type, exact)) return type;
  if (!isSigned(other) && bitsOf(other) < 32 && holds("u32", exact)) return "u32";
  if (type === "i64" && holds("u64", exact)) return "u64";
  if ((isBitwise || literal.isPattern) && holdsBits(type, exact)) return type;
  return isBitwise && holds("u64", exact) && !holds("i64", exact) ? "u64" : naturalType(literal);
}

type Folder<Value> = Partial<Record<string, (left: Value, right: Value) => Value>>;

const FLOAT_FOLDERS: Folder<number> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  // A square is a product, here as for a variable.
  "**": (left, right) => (right === 2 ? left * left : power(left, right)),
  min: Math.min,
  max: Math.max,
};

const EXACT_FOLDERS: Folder<bigint> = {
  "+": (left, right) => left + right,
  "-": (left, right) => left - right,
  "*": (left, right) => left * right,
  "/": (left, right) => left / right,
  "%": (left, right) => left % right,
  "**": (left, right) => left ** right,
  "&": (left, right) => left & right,
  "|": (left, right) => left | right,
  "^": (left, right) => left ^ right,
  "<<": (left, right) => left << right,
  ">>": (left, right) => left >> right,
  ">>>": (left, right) => BigInt.asUintN(32, left) >> (right & 31n),
};

const bitLength = (value: bigint): number => (value < 0n ? -value : value).toString(2).length;

/** The exact result of an operator, unless there is none or it would be huge. */
function foldExactly(operator: string, left: bigint, right: bigint): bigint | undefined {
  if ((operator === "/" || operator === "%") && right === 0n) return undefined;
  if (operator === "**" && (right < 0n || (bitLength(left) - 1) * Number(right) > LIMITS.constantBits))
    return undefined;
  if (["**", "<<", ">>"].includes(operator) && Math.abs(Number(right)) > LIMITS.constantBits) return undefined;
  if (operator === "min" || operator === "max") return left < right === (operator === "min") ? left : right;
  const result = EXACT_FOLDERS[operator]?.(left, right);
  return result !== undefined && bitLength(result) <= LIMITS.constantBits ? result : undefined;
}

/**
 * An arithmetic or bitwise operator on two literals. Without a result, they must first take types. Where the result is
 * about to be truncated, integers divide as variables do, and not by way of a float.
 */
export function foldLiterals(operator: string, left: Untyped, right: Untyped, truncates = false): Untyped | undefined {
  const isBigint = left.flavour === "bigint" || right.flavour === "bigint";
  const isWhole = left.flavour !== "float" && right.flavour !== "float";
  const approximate = FLOAT_FOLDERS[operator]?.(left.value, right.value);
  if (left.exact !== null && right.exact !== null && (isWhole || approximate === undefined)) {
    const wrapsCount = !isBigint && (operator === "<<" || operator === ">>");
    const exact = foldExactly(operator, left.exact, wrapsCount ? right.exact & 63n : right.exact);
    const isPattern = ["&", "|", "^", "<<"].includes(operator);
    if (isBigint) return exact === undefined || operator === ">>>" ? undefined : { ...bigintLiteral(exact), isPattern };
    if (exact !== undefined && (operator !== "/" || truncates || exact * right.exact === left.exact)) {
      const isRounded = approximate !== undefined && Boolean(left.isRounded || right.isRounded);
      const wrapped = operator === "<<" ? BigInt.asIntN(64, exact) : exact;
      return { ...integerLiteral(wrapped, Math.trunc(approximate ?? 0)), isPattern, isRounded };
    }
  }
  return approximate === undefined || isBigint ? undefined : floatLiteral(approximate);
}

export function negateLiteral(literal: Untyped): Untyped {
  const { flavour, exact, value, isRounded = false } = literal;
  if (flavour === "float" || exact === null) return floatLiteral(-value);
  return flavour === "bigint" ? bigintLiteral(-exact) : { ...integerLiteral(-exact, -value), isRounded };
}
