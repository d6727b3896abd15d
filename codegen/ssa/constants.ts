// Constants as bits, and as the IL's literals.

import { doubleFromBits, doubleToBits, singleFromBits, singleToBits } from "../../il/float-bits.js";
import type { Literal } from "../../il/module.js";
import { bitsOf, isFloat, isSigned, type Lane, type ScalarType } from "../../intrinsics/types.js";
import type { Node, NodeOf } from "./graph.js";
import { infoOf, widthOf } from "./types.js";

export const lowBits = (count: number): bigint => (1n << BigInt(count)) - 1n;

/** JavaScript does not keep a NaN's bits apart, so every NaN literal is the same quiet one. */
const QUIET_NAN = { f32: 0x7fc00000n, f64: 0x7ff8000000000000n };

export function bitsOfLiteral(type: ScalarType, value: Literal): bigint {
  if (!isFloat(type)) return BigInt(value);
  if (Number.isNaN(value)) return QUIET_NAN[type];
  return type === "f32" ? BigInt(singleToBits(value as number)) : doubleToBits(value as number);
}

/** The value of the low bits. */
export function literalOfBits(type: ScalarType, bits: bigint): Literal {
  const own = (isSigned(type) ? BigInt.asIntN : BigInt.asUintN)(bitsOf(type), bits);
  return type === "f32" ? singleFromBits(Number(own)) : type === "f64" ? doubleFromBits(own) : own;
}

export const laneAt = (bits: bigint, laneBits: number, index: number): bigint =>
  BigInt.asUintN(laneBits, bits >> BigInt(index * laneBits));

/** `count` copies of a lane's bits. */
export const repeatBits = (lane: bigint, laneBits: number, count: number): bigint =>
  BigInt.asUintN(laneBits, lane) * (lowBits(laneBits * count) / lowBits(laneBits));

/** The bits of a vector, from those of its lanes. */
export function packLanes(laneBits: number, count: number, bitsAt: (index: number) => number | bigint): bigint {
  let pattern = 0n;
  for (let index = count - 1; index >= 0; index--) {
    pattern = (pattern << BigInt(laneBits)) | BigInt.asUintN(laneBits, BigInt(bitsAt(index)));
  }
  return pattern;
}

/** The value of a constant whose lanes are all the same. */
export function uniformValue(node: Node, lane: Lane = infoOf(node.type).lane): Literal | undefined {
  if (node.op !== "constant") return undefined;
  const count = widthOf(node.type) / bitsOf(lane);
  return count === 1 || repeatBits(node.info, bitsOf(lane), count) === node.info
    ? literalOfBits(lane, node.info)
    : undefined;
}

export const isAllOnes = (node: Node): boolean => node.op === "constant" && node.info === lowBits(widthOf(node.type));

/** The width of a constant's lanes, if each is all ones or all zeros. */
export function maskBitsOfConstant({ type, info }: NodeOf<"constant">): number | undefined {
  const width = widthOf(type);
  const spread = (bits: number): bigint => (info & repeatBits(1n, bits, width / bits)) * lowBits(bits);
  return [64, 32, 16, 8].find((bits) => bits <= width && spread(bits) === info);
}
