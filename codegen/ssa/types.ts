// The types of the graph's values. Each is a string, so types compare with === and print as themselves.

import {
  bitsOf,
  bytesOf,
  isFloat,
  isSigned,
  LANES,
  type Lane,
  type ScalarType,
  SIGNED_LANES,
} from "../../intrinsics/types.js";

export type IntegerType = "i32" | "i64";
export type FloatType = "f32" | "f64";
/** A vector, such as `f32x8`. It has at most 512 bits, whatever the target has. */
export type LanesType = `${Lane}x${number}`;
/** A truth for each lane of a vector, such as `m32x8`. As a constant, each of its lanes is all ones or all zeros. */
export type MaskType = `m${number}x${number}`;
/** `lower` turns vectors and masks into these, and into `mask`: a mask register. */
type VectorRegister = "v128" | "v256" | "v512";
/** Narrow integers and booleans are `i32`, already extended. Addresses are `i64`. */
export type ValueType = IntegerType | FloatType | LanesType | MaskType | VectorRegister | "mask" | "none";

export type TypeKind = "integer" | "float" | "integerLanes" | "floatLanes" | "mask" | "register" | "none";

export interface Shape {
  readonly lane: Lane;
  readonly bits: number;
}

/** A scalar has one lane, and a mask has signed integer lanes. */
export interface TypeInfo extends Shape {
  readonly kind: TypeKind;
  readonly count: number;
}

const INFO: Record<string, TypeInfo> = Object.create(null);
const define = (type: string, kind: TypeKind, lane: Lane, count: number): void => {
  INFO[type] = { kind, lane, count, bits: bitsOf(lane) * count };
};
for (const lane of ["i32", "i64", "f32", "f64"] as const) define(lane, isFloat(lane) ? "float" : "integer", lane, 1);
for (const bits of [128, 256, 512]) define(`v${bits}`, "register", "u8", bits / 8);
define("mask", "register", "u8", 8);
define("none", "none", "u8", 0);
for (const lane of LANES) {
  for (let count = 1; count * bitsOf(lane) <= 512; count *= 2) {
    define(`${lane}x${count}`, isFloat(lane) ? "floatLanes" : "integerLanes", lane, count);
    if (isSigned(lane)) define(`m${bitsOf(lane)}x${count}`, "mask", lane, count);
  }
}

/** By lane and count. Property names are the copies of these strings that compare fastest. */
const VECTORS: Record<string, LanesType[]> = {};
const MASKS: Record<string, MaskType[]> = {};
for (const type of Object.keys(INFO)) {
  const { kind, lane, count } = INFO[type];
  const table: Record<string, string[]> | undefined =
    kind === "mask" ? MASKS : type.includes("x") ? VECTORS : undefined;
  if (table) table[lane] = Object.assign(table[lane] ?? [], { [count]: type });
}

export const isValueType = (text: string): text is ValueType => text in INFO;
export const infoOf = (type: ValueType): TypeInfo => INFO[type];
export const widthOf = (type: ValueType): number => INFO[type].bits;
export const sizeOf = (type: ValueType): number => INFO[type].bits / 8;
export const laneBitsOf = (type: ValueType): number => bitsOf(INFO[type].lane);
export const lanesIn = ({ lane, bits }: Shape): number => bits / bitsOf(lane);

export const isIntegerType = (type: ValueType): type is IntegerType => type === "i32" || type === "i64";
export const isFloatType = (type: ValueType): type is FloatType => type === "f32" || type === "f64";
export const isMaskType = (type: ValueType): type is MaskType => INFO[type].kind === "mask";
/** A vector or a mask, before `lower`. */
export function hasLanes(type: ValueType): boolean {
  const { kind } = INFO[type];
  return kind === "integerLanes" || kind === "floatLanes" || kind === "mask";
}

export const lanesOf = (lane: Lane, count: number): LanesType => VECTORS[lane][count];
/** As many lanes as a type has, of another kind. */
export const withLane = (type: ValueType, lane: Lane): LanesType => lanesOf(lane, INFO[type].count);
/** The signed integer lane of the same size. */
export const signedLane = (lane: Lane): Lane => SIGNED_LANES[31 - Math.clz32(bytesOf(lane))];
/** What comparing two vectors of a type gives. */
export const maskOf = (type: ValueType): MaskType => MASKS[signedLane(INFO[type].lane)][INFO[type].count];

/** The type that holds an IL scalar, or a lane. */
export const scalarTypeOf = (type: ScalarType): ValueType =>
  isFloat(type) ? type : bitsOf(type) === 64 ? "i64" : "i32";

export const isVectorRegister = (type: ValueType): type is VectorRegister => type[0] === "v";
/** A shorter vector lies in the low bits of a `v128`, whose other bits are junk. */
export const registerOf = (bits: number): VectorRegister => (bits <= 128 ? "v128" : bits === 256 ? "v256" : "v512");
