// AVX-512 mask registers. In the graph a comparison is still a vector: a mask, widened. Whatever can use the mask looks
// through the widening, which is then dropped as dead. Mask bits beyond the lane count are always zero.

import { bitsOf } from "../../../intrinsics/types.js";
import type { Shape } from "../../backend.js";
import { repeatBits } from "../../import/values.js";
import { packLanes } from "../../import/vectors/vectors.js";
import type { Address } from "../../ssa/builder.js";
import { type Node, nameOf, type ValueType, vectorType, widthOf } from "../../ssa/graph.js";
import { type Nodes, sizeLetter } from "./nodes.js";

export const compareIntoMask = (nodes: Nodes, name: string, args: readonly Node[], immediate?: number): Node =>
  nodes.typed(name, "mask", args, immediate);

export function widenMask(nodes: Nodes, mask: Node, laneBits: number, type: ValueType): Node {
  return nodes.builder.machine({ name: `vpmovm2${sizeLetter(laneBits)}`, laneMaskBits: laneBits }, type, [mask]);
}

/** The width of a vector's lanes, if each is known to be all ones or all zeros. */
export function laneMaskBitsOf(vector: Node): number | undefined {
  if (vector.op !== "constant") return vector.op === "machine" ? vector.info.laneMaskBits : undefined;
  const width = widthOf(vector.type);
  const spread = (bits: number): bigint =>
    (vector.info & repeatBits(1n, bits, width / bits)) * ((1n << BigInt(bits)) - 1n);
  return [64, 32, 16, 8].find((bits) => bits <= width && spread(bits) === vector.info);
}

/** The mask that a vector was widened from, if it was. */
export const maskBehind = (vector: Node): Node | undefined =>
  nameOf(vector)?.startsWith("vpmovm2") ? vector.args[0] : undefined;

/** Whether a vector is to be had in a mask register for nothing. */
export const isMaskOf = (vector: Node, laneBits: number): boolean =>
  vector.op === "constant"
    ? (laneMaskBitsOf(vector) ?? 0) >= laneBits
    : maskBehind(vector) !== undefined && laneMaskBitsOf(vector) === laneBits;

/** The top bit of each lane. */
export function maskOfSigns(nodes: Nodes, vector: Node, laneBits: number): Node {
  if (vector.op === "constant") {
    const signAt = (index: number): bigint => vector.info >> BigInt((index + 1) * laneBits - 1);
    return nodes.builder.constant("mask", packLanes(1, widthOf(vector.type) / laneBits, signAt));
  }
  const behind = laneMaskBitsOf(vector) === laneBits ? maskBehind(vector) : undefined;
  return behind ?? nodes.typed(`vpmov${sizeLetter(laneBits)}2m`, "mask", [vector]);
}

/** The letter of the narrowest mask instruction that covers a vector's lanes. */
export const maskLetter = (type: ValueType, laneBits: number): string =>
  sizeLetter(Math.max(8, widthOf(type) / laneBits));

/** Bit 2 of a comparison's immediate negates it. */
const NEGATING = 4;

export function invertMask(nodes: Nodes, mask: Node, laneBits: number, type: ValueType): Node {
  if (mask.op === "machine" && !mask.info.variant && /^(pcmpeq.|vpcmpu?.|cmpp.)$/.test(mask.info.name)) {
    const { name, immediate = 0 } = mask.info;
    return compareIntoMask(nodes, name.replace("pcmpeq", "vpcmp"), mask.args, immediate ^ NEGATING);
  }
  const laneCount = widthOf(type) / laneBits;
  if (laneCount >= 8) return nodes.op(`knot${maskLetter(type, laneBits)}`, [mask]);
  return nodes.op("kxorb", [mask, nodes.builder.constant("mask", 2 ** laneCount - 1)]);
}

/** The mask's bits as an `i64`. */
export function maskToInteger(nodes: Nodes, mask: Node, laneCount: number): Node {
  if (laneCount > 32) return nodes.typed("kmovq", "i64", [mask]);
  return nodes.builder.extend("i64", nodes.typed("kmovd", "i32", [mask]), 32, false);
}

/** A vector of all ones where an `i64` has a bit set. */
export function maskFromInteger(nodes: Nodes, bits: Node, laneBits: number, type: ValueType): Node {
  const own = nodes.builder.binary("and", bits, (1n << BigInt(widthOf(type) / laneBits)) - 1n);
  const mask = own.op === "constant" ? nodes.builder.constant("mask", own.info) : nodes.typed("kmovq", "mask", [own]);
  return widenMask(nodes, mask, laneBits, type);
}

/** Moves a mask's lanes up, or down if `count` is negative. */
export function shiftMask(nodes: Nodes, vector: Node, laneBits: number, count: number): Node {
  const { type } = vector;
  const laneCount = widthOf(type) / laneBits;
  const name = `kshift${count < 0 ? "r" : "l"}${maskLetter(type, laneBits)}`;
  let mask = nodes.op(name, [maskOfSigns(nodes, vector, laneBits)], Math.abs(count));
  if (count > 0 && laneCount < 8) mask = nodes.op("kandb", [mask, nodes.builder.constant("mask", 2 ** laneCount - 1)]);
  return widenMask(nodes, mask, laneBits, type);
}

/** A mask of the first `count` lanes. */
export function firstLanes(nodes: Nodes, count: Node): Node {
  const { builder } = nodes;
  const all = builder.constant("i64", -1);
  if (count.op === "constant") return builder.constant("mask", (1n << count.info) - 1n);
  const bits = nodes.has("bmi2")
    ? nodes.op("bzhi", [all, count])
    : builder.select(
        builder.compare("less", count, 64),
        builder.unary("not", builder.binary("shiftLeft", all, count)),
        all,
      );
  return nodes.typed("kmovq", "mask", [bits]);
}

const maskedMove = ({ lane }: Shape): string => `vmovdqu${bitsOf(lane)}`;
const registerBytes = ({ bits }: Shape): number => Math.max(16, bits / 8);

/** The lanes that the mask leaves out come from `fill`, or are zero. They are not read, and cannot fault. */
export function loadUnderMask({ builder }: Nodes, shape: Shape, address: Address, mask: Node, fill?: Node): Node {
  const operation = { name: maskedMove(shape), variant: fill ? "merge" : "zero" };
  const operands = fill ? [mask, fill] : [mask];
  return builder.machineAccess(
    "machineLoad",
    operation,
    vectorType(shape.bits),
    address,
    registerBytes(shape),
    operands,
  );
}

export function storeUnderMask({ builder }: Nodes, shape: Shape, address: Address, mask: Node, vector: Node): void {
  const operation = { name: maskedMove(shape), variant: "steer" };
  builder.machineAccess("machineStore", operation, "none", address, registerBytes(shape), [vector, mask]);
}
