// The types of source expressions. As in the IL each is a string, and reads as a message should show it.

import type { ArrayName } from "../../abi/entry.js";
import { ARRAY_ELEMENTS, ARRAY_NAMES } from "../../intrinsics/arrays.js";
import { GEOMETRY_IL_TYPE, type GeometryClass, isGeometry } from "../../intrinsics/portable/geometry.js";
import {
  arrayOf,
  bitsOf,
  integerRange,
  isFloat,
  isArray as isIlArray,
  isScalar,
  type Lane,
  laneOf,
  type ScalarType,
  type Type,
  type VectorType,
  widens,
} from "../../intrinsics/types.js";

/** What one local can hold. */
export type SingleType = ScalarType | VectorType | GeometryClass | ArrayName;

/** Single types, separated by a comma and a space. */
export type TupleType = `[${string}]`;

/** `invalid` is the type of whatever has been reported already. Nothing that involves it is reported again. */
export type ValueType = SingleType | TupleType | "void" | "invalid";

export type NumberType = Exclude<ScalarType, "boolean">;

export const isArrayType = (type: string): type is ArrayName => Object.hasOwn(ARRAY_ELEMENTS, type);
export const elementOf = (type: ArrayName): Lane => ARRAY_ELEMENTS[type];

export const isTuple = (type: ValueType): type is TupleType => type[0] === "[";
export const tupleOf = (elements: readonly ValueType[]): TupleType => `[${elements.join(", ")}]`;
export const isSingle = (type: ValueType): type is SingleType =>
  !isTuple(type) && type !== "void" && type !== "invalid";

/** The types of the locals that a value takes. */
export function partsOf(type: ValueType): SingleType[] {
  if (isTuple(type)) return type.slice(1, -1).split(", ") as SingleType[];
  return isSingle(type) ? [type] : [];
}

export const toIlType = (type: SingleType): Type =>
  isArrayType(type) ? arrayOf(elementOf(type)) : isGeometry(type) ? GEOMETRY_IL_TYPE : type;
export const fromIlType = (type: Type): SingleType => (isIlArray(type) ? ARRAY_NAMES[laneOf(type)] : type);

export function fromIlResults(results: readonly Type[]): ValueType {
  if (results.length === 0) return "void";
  return results.length === 1 ? fromIlType(results[0]) : tupleOf(results.map(fromIlType));
}

export const isNumberType = (type: ValueType): type is NumberType => isScalar(type) && type !== "boolean";
export const isFloatType = (type: ValueType): type is "f32" | "f64" => type === "f32" || type === "f64";
export const isBigintType = (type: ValueType): boolean => type === "i64" || type === "u64";
export const isIntegerType = (type: ValueType): type is Exclude<NumberType, "f32" | "f64"> =>
  isNumberType(type) && !isFloat(type);

export function holds(type: ScalarType, value: bigint): boolean {
  const [least, greatest] = integerRange(type);
  return value >= least && value <= greatest;
}

/** The type in which arithmetic on a value happens. */
export const promoted = (type: NumberType): NumberType => (bitsOf(type) < 32 ? "i32" : type);

/** The type in which two numbers combine. There is none for `u64` and a signed integer. */
export function combined(left: NumberType, right: NumberType): NumberType | undefined {
  if (isFloat(left) || isFloat(right)) return left === "f64" || right === "f64" ? "f64" : "f32";
  const candidates: NumberType[] = isBigintType(left) || isBigintType(right) ? ["i64", "u64"] : ["i32", "u32", "int"];
  return candidates.find((type) => widens(left, type) && widens(right, type));
}
