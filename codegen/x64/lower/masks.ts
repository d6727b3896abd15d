// AVX-512 mask registers. In the graph a comparison is still a vector: a mask, widened. Whatever can use the mask looks
// through the widening, which is then dropped as dead. Mask bits beyond the lane count are always zero.

import { bitsOf } from "../../../intrinsics/types.js";
import type { MaskLowering } from "../../lower/lowering.js";
import { nameOf } from "../../machine/patterns.js";
import { maskBitsOfConstant, packLanes } from "../../ssa/constants.js";
import { constantOf, type Node } from "../../ssa/graph.js";
import { registerOf, type Shape, type ValueType, widthOf } from "../../ssa/types.js";
import { type Nodes, sizeLetter } from "./nodes.js";

export const compareIntoMask = (nodes: Nodes, name: string, args: readonly Node[], immediate?: number): Node =>
  nodes.typed(name, "mask", args, immediate);

export function widenMask(nodes: Nodes, mask: Node, laneBits: number, type: ValueType): Node {
  return nodes.builder.machine({ name: `vpmovm2${sizeLetter(laneBits)}`, laneMaskBits: laneBits }, type, [mask]);
}

/** The width of a vector's lanes, if each is known to be all ones or all zeros. */
export function laneMaskBitsOf(vector: Node): number | undefined {
  if (vector.op !== "constant") return vector.op === "machine" ? vector.info.laneMaskBits : undefined;
  return maskBitsOfConstant(vector);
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
function maskFromInteger(nodes: Nodes, bits: Node, laneBits: number, type: ValueType): Node {
  const own = nodes.builder.binary("and", bits, (1n << BigInt(widthOf(type) / laneBits)) - 1n);
  const mask = own.op === "constant" ? nodes.builder.constant("mask", own.info) : nodes.typed("kmovq", "mask", [own]);
  return widenMask(nodes, mask, laneBits, type);
}

/** Moves a mask's lanes up, or down if `count` is negative. */
function shiftMask(nodes: Nodes, vector: Node, laneBits: number, count: number): Node {
  const { type } = vector;
  const laneCount = widthOf(type) / laneBits;
  const name = `kshift${count < 0 ? "r" : "l"}${maskLetter(type, laneBits)}`;
  let mask = nodes.op(name, [maskOfSigns(nodes, vector, laneBits)], Math.abs(count));
  if (count > 0 && laneCount < 8) mask = nodes.op("kandb", [mask, nodes.builder.constant("mask", 2 ** laneCount - 1)]);
  return widenMask(nodes, mask, laneBits, type);
}

/** A mask of the first `count` lanes. */
function firstLanes(nodes: Nodes, count: Node): Node {
  const { builder } = nodes;
  const all = builder.constant("i64", -1);
  if (count.op === "constant") return builder.constant("mask", (1n << count.info) - 1n);
  const bits = nodes.has("bmi2")
    ? nodes.op("bzhi", [all, count])
    : builder.select(
        builder.compare("less", count, 64),
        builder.apply("not", builder.binary("shiftLeft", all, count)),
        all,
      );
  return nodes.typed("kmovq", "mask", [bits]);
}

const maskedMove = ({ lane }: Shape): string => `vmovdqu${bitsOf(lane)}`;
const registerBytes = ({ bits }: Shape): number => Math.max(16, bits / 8);

/** Whether the way to a vector's sign bits is through a mask register. */
export const inMaskRegister = (nodes: Nodes, { lane, bits }: Shape, vector: Node): boolean =>
  bits === 512 || (nodes.has("avx512") && (bitsOf(lane) === 16 || isMaskOf(vector, bitsOf(lane))));

export function maskLowering(nodes: Nodes): MaskLowering {
  const { builder } = nodes;
  const pack = ({ lane }: Shape, mask: Node): Node => maskOfSigns(nodes, mask, bitsOf(lane));
  const unpack = ({ lane, bits }: Shape, register: Node): Node =>
    widenMask(nodes, register, bitsOf(lane), registerOf(bits));
  return {
    carrier: { pack, unpack },
    fromBits: ({ lane, bits }, pattern) => maskFromInteger(nodes, pattern, bitsOf(lane), registerOf(bits)),
    firstLanes: (shape, count) => unpack(shape, firstLanes(nodes, count)),
    shift: ({ lane }, mask, count) => shiftMask(nodes, mask, bitsOf(lane), count),
    isUniform(shape, vector, set) {
      const laneBits = bitsOf(shape.lane);
      // The instruction tests eight bits or more, and 64 bits have junk above them.
      if (shape.bits < (set ? Math.max(128, 8 * laneBits) : 128) || !inMaskRegister(nodes, shape, vector))
        return undefined;
      const mask = pack(shape, vector);
      return nodes.typed(
        `kortest${maskLetter(vector.type, laneBits)}`,
        "i32",
        [mask, mask],
        undefined,
        set ? "if:b" : "if:e",
      );
    },
    load(shape, address, mask, fill) {
      const merges = constantOf(fill) !== 0n;
      const operation = { name: maskedMove(shape), variant: merges ? "merge" : "zero" };
      const operands = merges ? [pack(shape, mask), fill] : [pack(shape, mask)];
      return builder.access("machineLoad", operation, registerOf(shape.bits), address, registerBytes(shape), operands);
    },
    store(shape, address, mask, vector) {
      const operation = { name: maskedMove(shape), variant: "steer" };
      builder.access("machineStore", operation, "none", address, registerBytes(shape), [vector, pack(shape, mask)]);
    },
  };
}
