// The scalar operations of the IL. Images store them by name, so a name never changes its meaning.
//
// Arithmetic happens in 32 or 64 bits: narrower integers are only loaded, stored, passed and converted. Integers wrap.
// Floats round to nearest even; which NaN an operation returns is up to the architecture.

import { ELEMENTARY } from "../intrinsics/portable/recipes/index.js";
import { family } from "../intrinsics/portable/table.js";
import type { ScalarType } from "../intrinsics/types.js";

const INTEGERS = ["i32", "u32", "i64", "u64", "int"] as const;
const FLOATS = ["f32", "f64"] as const;
const NUMBERS = [...INTEGERS, ...FLOATS] as const;
const BITS = [...INTEGERS, "boolean"] as const;
const ALL = [...NUMBERS, "boolean", "i8", "u8", "i16", "u16"] as const;

interface Row {
  /** All operands have one type, from this list. */
  readonly types: readonly ScalarType[];
  readonly arity: 1 | 2;
  /** `same` is the operands' type; `other` is whatever type the result's local has. */
  readonly result: "same" | "boolean" | "other";
}

const unary = (types: Row["types"]): Row => ({ types, arity: 1, result: "same" });
const binary = (types: Row["types"]): Row => ({ types, arity: 2, result: "same" });
const comparison = (types: Row["types"]): Row => ({ types, arity: 2, result: "boolean" });

export const SCALAR_OPERATIONS = {
  add: binary(NUMBERS),
  subtract: binary(NUMBERS),
  multiply: binary(NUMBERS),
  /** Integers truncate, fault on a zero divisor, and wrap on MIN / -1. */
  divide: binary(NUMBERS),
  /** Has the dividend's sign, and faults on a zero divisor. */
  remainder: binary(INTEGERS),
  negate: unary(NUMBERS),
  /** Wraps on a signed type's minimum. */
  abs: unary(NUMBERS),
  /** On floats, NaN wins and -0 is below +0. */
  min: binary(NUMBERS),
  max: binary(NUMBERS),
  and: binary(BITS),
  or: binary(BITS),
  xor: binary(BITS),
  not: unary(BITS),
  /** The count wraps at the width. */
  shiftLeft: binary(INTEGERS),
  /** Arithmetic on signed types and logical on unsigned ones. */
  shiftRight: binary(INTEGERS),
  rotateLeft: binary(INTEGERS),
  /** These two give the width for zero. */
  leadingZeros: unary(INTEGERS),
  trailingZeros: unary(INTEGERS),
  popCount: unary(INTEGERS),
  sqrt: unary(FLOATS),
  floor: unary(FLOATS),
  ceiling: unary(FLOATS),
  truncate: unary(FLOATS),
  /** Halves go to the even neighbour. */
  round: unary(FLOATS),
  /** Each is the recipe of that name on one lane. Its last bits may change between releases, within its bound. */
  ...family("", ELEMENTARY, "", (arity): Row => ({ types: ["f64"], arity, result: "same" })),
  /** With a NaN operand, only `notEqual` holds. */
  equal: comparison([...NUMBERS, "boolean"]),
  notEqual: comparison([...NUMBERS, "boolean"]),
  less: comparison(NUMBERS),
  lessOrEqual: comparison(NUMBERS),
  /**
   * To any type but `boolean`, which converts as 0 or 1. Between integers it wraps. To a float it rounds once. From a
   * float to an integer it truncates and saturates at the result's own range, and NaN gives 0.
   */
  convert: { types: ALL, arity: 1, result: "other" },
  /** The same bits, between a float and an integer of its width. */
  reinterpret: { types: NUMBERS, arity: 1, result: "other" },
} as const satisfies Record<string, Row>;

export type ScalarOperation = keyof typeof SCALAR_OPERATIONS;
