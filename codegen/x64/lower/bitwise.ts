// Bitwise operations and selection. They keep track of which vectors are lane masks, which can blend in one step.

import { bitsOf, isFloat, type Lane } from "../../../intrinsics/types.js";
import { nameOf } from "../../machine/patterns.js";
import { isAllOnes, lowBits } from "../../ssa/constants.js";
import { type Bitwise, constantOf, type Node } from "../../ssa/graph.js";
import { widthOf } from "../../ssa/types.js";
import { invertMask, isMaskOf, laneMaskBitsOf, maskBehind, maskLetter, maskOfSigns, widenMask } from "./masks.js";
import { type Nodes, sizeLetter } from "./nodes.js";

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
  const mnemonic = asFloats
    ? `${name}${lane === "f64" ? "pd" : "ps"}`
    : left.type === "v512" && bitsOf(lane) === 64
      ? `vp${name}q`
      : `p${name}`;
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
  return logic(
    nodes,
    "or",
    lane,
    logic(nodes, "and", lane, condition, ifSet),
    logic(nodes, "andn", lane, condition, ifClear),
  );
}

export function lowerBitwise(
  nodes: Nodes,
  operation: Bitwise,
  lane: Lane,
  [first, second, third]: readonly Node[],
): Node {
  switch (operation) {
    case "and":
      return logic(nodes, "and", lane, first, second);
    case "or":
      return logic(nodes, "or", lane, first, second);
    case "xor":
      return logic(nodes, "xor", lane, first, second);
    case "andNot":
      return logic(nodes, "andn", lane, second, first);
    case "not":
      return not(nodes, lane, first);
    case "bitSelect":
      return select(nodes, lane, first, second, third);
  }
}
