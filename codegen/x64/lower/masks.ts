// Masks, and the bitwise operations and selections that keep track of them, since a lane mask can blend in one step.
//
// With AVX-512, a comparison is still a vector in the graph: a mask register, widened. Whatever can use the register
// looks through the widening, which is then dropped as dead. Mask bits beyond the lane count are always zero.

import { bitsOf, isFloat, type Lane } from "../../../intrinsics/types.js";
import type { MaskLowering } from "../../lower/lowering.js";
import { nameOf } from "../../machine/selector.js";
import { isAllOnes, lowBits, maskBitsOfConstant, packLanes } from "../../ssa/constants.js";
import { type Bitwise, constantOf, type Node } from "../../ssa/graph.js";
import { registerOf, type Shape, type ValueType, widthOf } from "../../ssa/types.js";
import { type Nodes, sizeLetter } from "./nodes.js";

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
const isMaskOf = (vector: Node, laneBits: number): boolean =>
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
const maskLetter = (type: ValueType, laneBits: number): string => sizeLetter(Math.max(8, widthOf(type) / laneBits));

/** Bit 2 of a comparison's immediate negates it. */
const NEGATING = 4;

function invertMask(nodes: Nodes, mask: Node, laneBits: number, type: ValueType): Node {
  if (mask.op === "machine" && !mask.info.variant && /^(pcmpeq.|vpcmpu?.|cmpp.)$/.test(mask.info.name)) {
    const { name, immediate = 0 } = mask.info;
    return nodes.typed(name.replace("pcmpeq", "vpcmp"), "mask", mask.args, immediate ^ NEGATING);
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
  if (nodes.has("bmi2")) return nodes.typed("kmovq", "mask", [nodes.op("bzhi", [all, count])]);
  const isSome = builder.compare("less", count, 64);
  const bits = builder.select(isSome, builder.apply("not", builder.binary("shiftLeft", all, count)), all);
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
      const name = `kortest${maskLetter(vector.type, laneBits)}`;
      return nodes.typed(name, "i32", [mask, mask], undefined, set ? "if:b" : "if:e");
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

/** The truth table of `a ? b : c`, for `vpternlog`. */
const TERNARY_SELECT = 0xca;

/** `andn` negates its first operand. */
export type Logic = "and" | "andn" | "or" | "xor";

/** The result, where constants leave nothing to compute. */
function foldLogic(nodes: Nodes, name: Logic, left: Node, right: Node): Node | undefined {
  const [first, second] = [constantOf(left), constantOf(right)];
  if (first !== undefined && second !== undefined) {
    const bits = { and: first & second, andn: ~first & second, or: first | second, xor: first ^ second }[name];
    return nodes.builder.constant(left.type, bits);
  }
  const neutral = name === "and" ? lowBits(widthOf(left.type)) : 0n;
  if (first === neutral) return right;
  if (second === neutral) return name === "andn" ? right : left;
  return name === "and" && (first === 0n || second === 0n) ? nodes.zero(left.type) : undefined;
}

export function logic(nodes: Nodes, name: Logic, lane: Lane, left: Node, right: Node): Node {
  const folded = foldLogic(nodes, name, left, right);
  if (folded) return folded;
  const [leftBits, rightBits] = [laneMaskBitsOf(left), laneMaskBitsOf(right)];
  const [leftMask, rightMask] = [maskBehind(left), maskBehind(right)];
  const laneBits = leftMask ? leftBits : rightMask && rightBits;
  if (laneBits && isMaskOf(left, laneBits) && isMaskOf(right, laneBits)) {
    const masks = [left, right].map((vector) => maskOfSigns(nodes, vector, laneBits));
    return widenMask(nodes, nodes.op(`k${name}${maskLetter(left.type, laneBits)}`, masks), laneBits, left.type);
  }
  if (name === "and" || name === "andn") {
    const zero = nodes.zero(left.type);
    if (leftMask && !rightMask)
      return name === "and" ? select(nodes, lane, left, right, zero) : select(nodes, lane, left, zero, right);
    if (rightMask && !leftMask && name === "and") return select(nodes, lane, right, left, zero);
  }
  // Staying in one domain saves a cycle of forwarding. AVX alone has only the float forms at 256 bits.
  const asFloats = isFloat(lane) || (left.type === "v256" && !nodes.has("avx2"));
  const onIntegers = left.type === "v512" && bitsOf(lane) === 64 ? `vp${name}q` : `p${name}`;
  const mnemonic = asFloats ? `${name}${lane === "f64" ? "pd" : "ps"}` : onIntegers;
  return nodes.laneMask(mnemonic, leftBits && rightBits && Math.min(leftBits, rightBits), [left, right]);
}

/** The operand of a bitwise negation. */
function negated(vector: Node): Node | undefined {
  const isXor = nameOf(vector)?.includes("xor") && isAllOnes(vector.args[1]);
  return isXor ? vector.args[0] : undefined;
}

export function not(nodes: Nodes, lane: Lane, value: Node): Node {
  const { type } = value;
  const [laneBits, mask] = [laneMaskBitsOf(value), maskBehind(value)];
  if (mask && laneBits) {
    return widenMask(nodes, invertMask(nodes, mask, laneBits, type), laneBits, type);
  }
  const name = isFloat(lane) || (type === "v256" && !nodes.has("avx2")) ? "xorps" : "pxor";
  return negated(value) ?? nodes.laneMask(name, laneBits, [value, nodes.splat(type, 8, -1)]);
}

export function select(nodes: Nodes, lane: Lane, condition: Node, ifSet: Node, ifClear: Node): Node {
  const opposite = negated(condition);
  if (opposite) return select(nodes, lane, opposite, ifClear, ifSet);
  const { type } = condition;
  if (constantOf(condition) === 0n) return ifClear;
  if (isAllOnes(condition)) return ifSet;
  const [laneBits, mask] = [laneMaskBitsOf(condition), maskBehind(condition)];
  const isAmongMasks = mask && laneBits && [ifSet, ifClear].every((side) => isMaskOf(side, laneBits));
  if (mask && laneBits && !isAmongMasks)
    return nodes.typed(`vpblendm${sizeLetter(laneBits)}`, type, [ifClear, ifSet, mask], undefined, "steer");
  if (constantOf(ifClear) === 0n) return logic(nodes, "and", lane, condition, ifSet);
  if (constantOf(ifSet) === 0n) return logic(nodes, "andn", lane, condition, ifClear);
  const fixed = condition.op === "constant" && laneBits && laneBits >= 32 && (type === "v128" || type === "v256");
  if (fixed && nodes.has("sse4.1"))
    return nodes.op("blendps", [ifClear, ifSet], Number(constantOf(maskOfSigns(nodes, condition, 32))));
  if (nodes.has("avx512") && !isAmongMasks) return nodes.op("vpternlogd", [condition, ifSet, ifClear], TERNARY_SELECT);
  if (laneBits && nodes.has("avx") && !isAmongMasks) {
    if (laneBits >= 32) return nodes.op("blendvps", [ifClear, ifSet, condition]);
    if (type === "v128" || nodes.has("avx2")) return nodes.op("pblendvb", [ifClear, ifSet, condition]);
  }
  const chosen = logic(nodes, "and", lane, condition, ifSet);
  return logic(nodes, "or", lane, chosen, logic(nodes, "andn", lane, condition, ifClear));
}

export function lowerBitwise(nodes: Nodes, operation: Bitwise, lane: Lane, args: readonly Node[]): Node {
  const [first, second, third] = args;
  if (operation === "not") return not(nodes, lane, first);
  if (operation === "bitSelect") return select(nodes, lane, first, second, third);
  if (operation === "andNot") return logic(nodes, "andn", lane, second, first);
  return logic(nodes, operation, lane, first, second);
}
