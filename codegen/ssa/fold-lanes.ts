// Folding of the nodes that give or take floats, vectors and masks.
//
// The canonical form of anything that is known to be a mask is `fromMask` of a mask, with its logic done on the mask.
// Which NaN comes out of an operation is the hardware's business, so one that gives a NaN is left to it.

import type { Literal } from "../../il/module.js";
import { SCALAR_OPERATIONS, type ScalarOperation } from "../../il/scalar-operations.js";
import { scalarFunction } from "../../il/scalar-semantics.js";
import { bitsOf, integerLane, isFloat, isSigned } from "../../intrinsics/types.js";
import type { Builder } from "./builder.js";
import {
  bitsOfLiteral,
  isAllOnes,
  laneAt,
  literalOfBits,
  maskBitsOfConstant,
  packLanes,
  repeatBits,
  uniformValue,
} from "./constants.js";
import { type Bitwise, constantOf, type Node, type NodeOf, type Op } from "./graph.js";
import { isComparison } from "./operations.js";
import { hasLanes, infoOf, laneBitsOf, maskOf, type ValueType } from "./types.js";

/** The IL operation that a node does in each lane, where the names differ. */
const MEANING: Readonly<Partial<Record<Op, ScalarOperation>>> = {
  shiftRightSigned: "shiftRight",
  shiftRightUnsigned: "shiftRight",
  equals: "equal",
  lessThan: "less",
  lessThanOrEqual: "lessOrEqual",
  widenLower: "convert",
  widenUpper: "convert",
  narrow: "convert",
};

/** Something simpler that has the node's value, if there is one. */
export function foldLanes(builder: Builder, node: Node): Node | undefined {
  const { type, args } = node;
  const [first, second, third] = args;
  const value = args.every((arg) => arg.op === "constant") ? evaluate(node) : undefined;
  if (value !== undefined) return builder.constant(type, value);
  switch (node.op) {
    case "reinterpret":
      if (first.type === type) return first;
      if (first.op === "reinterpret") return builder.as(type, first.args[0]);
      return first.op === "fromMask" && maskOf(type) === first.args[0].type
        ? builder.typed("fromMask", type, first.args[0])
        : undefined;
    case "toMask":
      if (
        first.op === "reinterpret" &&
        infoOf(first.args[0].type).count === infoOf(type).count &&
        hasLanes(first.args[0].type)
      )
        return builder.typed("toMask", type, first.args[0]);
      return maskBehind(builder, first);
    case "lessThan":
      return isSigned(infoOf(first.type).lane) && constantOf(second) === 0n
        ? builder.typed("toMask", type, first)
        : undefined;
    case "equals":
      if (first.op !== "fromMask" || isFloat(infoOf(first.type).lane)) return undefined;
      return isAllOnes(second)
        ? first.args[0]
        : constantOf(second) === 0n
          ? builder.apply("not", first.args[0])
          : undefined;
    case "not":
    case "and":
    case "or":
    case "xor":
    case "andNot":
      return foldLogic(builder, node.op, type, args);
    case "bitSelect":
      return first.op === "fromMask" ? builder.select(first.args[0], second, third) : undefined;
    case "select":
      if (second === third || isAllOnes(first)) return second;
      return constantOf(first) === 0n
        ? third
        : onMasks(builder, type, [second, third], (masks) => builder.select(first, masks[0], masks[1]));
    case "resizeMask":
      return first.type === type ? first : undefined;
    case "multiply":
    case "divide":
      return isFloat(infoOf(type).lane) ? byPowerOfTwo(builder, node.op, first, second) : undefined;
    case "shiftLeft":
    case "shiftRightSigned":
    case "shiftRightUnsigned": {
      // One count for all lanes is quicker.
      const shared = hasLanes(second.type) ? uniformValue(second) : undefined;
      const count = shared === undefined ? second.op === "splat" && second.args[0] : builder.constant("i32", shared);
      return count ? builder.apply(node.op, first, builder.cast("i32", count)) : undefined;
    }
    case "convert":
      return foldConversion(builder, node);
    case "lowerHalf":
    case "upperHalf":
      return first.op === "concat" ? first.args[node.op === "lowerHalf" ? 0 : 1] : undefined;
    case "lookUp": {
      if (second.op !== "constant") return undefined;
      const { count } = infoOf(type);
      const indices = Array.from({ length: count }, (_, lane) => laneAt(second.info, laneBitsOf(type), lane));
      return builder.emit(
        "pick",
        type,
        [first],
        indices.map((index) => (index < count ? Number(index) : -1)),
      );
    }
    default:
      return undefined;
  }
}

/** The bits of an operation on constants. */
function evaluate(node: Node): bigint | undefined {
  const { type, args } = node;
  const [first, second, third] = args.map((arg) => arg.info as bigint);
  const { count, lane, bits } = infoOf(type);
  const [laneBits, from] = [bitsOf(lane), infoOf(args[0].type)];
  const tabulate = (bitsAt: (index: number) => bigint | number): bigint => packLanes(laneBits, count, bitsAt);
  switch (node.op) {
    case "reinterpret":
    case "fromMask":
    case "lowerHalf":
      return first;
    case "upperHalf":
      return first >> BigInt(bits);
    case "concat":
      return first | (second << BigInt(from.bits));
    case "splat":
      return repeatBits(first, laneBits, count);
    case "extractLane": {
      const own = laneAt(first, bitsOf(from.lane), node.info);
      return isSigned(from.lane) ? BigInt.asIntN(bitsOf(from.lane), own) : own;
    }
    case "insertLane":
      return (
        first ^
        ((laneAt(first, laneBits, node.info) ^ BigInt.asUintN(laneBits, second)) << BigInt(node.info * laneBits))
      );
    case "pick":
      return tabulate((index) => (node.info[index] < 0 ? 0 : laneOfOperands(args, node.info[index])));
    case "toMask":
    case "resizeMask":
      return tabulate((index) => -laneAt(first, 1, (index + 1) * bitsOf(from.lane) - 1));
    case "maskFromBits":
      return tabulate((index) => -laneAt(first, 1, index));
    case "firstLanes":
      return tabulate((index) => (index < first ? -1 : 0));
    case "not":
      return ~first;
    case "and":
      return first & second;
    case "or":
      return first | second;
    case "xor":
      return first ^ second;
    case "andNot":
      return first & ~second;
    case "select":
    case "bitSelect":
      return (first & second) | (~first & third);
    default:
      return evaluateLanes(node);
  }
}

function laneOfOperands(operands: readonly Node[], index: number): bigint {
  const { count, lane } = infoOf(operands[0].type);
  return laneAt(operands[Math.floor(index / count)].info as bigint, bitsOf(lane), index % count);
}

function evaluateLanes(node: Node): bigint | undefined {
  const { op, type, args } = node;
  const named = op in SCALAR_OPERATIONS ? (op as ScalarOperation) : undefined;
  const operation = node.op === "elementary" ? node.info : (MEANING[op] ?? named);
  if (!operation) return undefined;
  const { count, lane } = infoOf(type);
  const own = infoOf(args[0].type).lane;
  const shifted =
    op === "shiftRightSigned" || op === "shiftRightUnsigned"
      ? integerLane(bitsOf(own), op === "shiftRightSigned")
      : own;
  const { from, to } = node.op === "convert" ? node.info : { from: shifted, to: lane };
  const apply = scalarFunction(operation, from, to);
  const isUniform = args.every((arg) => uniformValue(arg) !== undefined) && op !== "narrow";
  const results: bigint[] = [];
  for (let index = 0; index < (isUniform ? 1 : count); index++) {
    const sources =
      op === "narrow"
        ? [laneOfOperands(args, index)]
        : args.map((arg) => laneOfOperands([arg], hasLanes(arg.type) ? index + (op === "widenUpper" ? count : 0) : 0));
    const [left, right] = sources.map((bits) => literalOfBits(from, bits));
    const result = apply(left, right) as Literal;
    if (Number.isNaN(result)) return undefined;
    results.push(isComparison(op) ? -BigInt(result) : bitsOfLiteral(to, result));
  }
  return isUniform
    ? repeatBits(results[0], bitsOf(lane), count)
    : packLanes(bitsOf(lane), count, (index) => results[index]);
}

/** The mask that a vector spells out, if it is known to be one. */
function maskBehind(builder: Builder, vector: Node): Node | undefined {
  if (vector.op === "fromMask") return vector.args[0];
  const isMask = vector.op === "constant" && (maskBitsOfConstant(vector) ?? 0) >= laneBitsOf(vector.type);
  return isMask ? builder.constant(maskOf(vector.type), vector.info) : undefined;
}

/** An operation on vectors as one on their masks, if each is a mask. */
function onMasks(
  builder: Builder,
  type: ValueType,
  vectors: readonly Node[],
  apply: (masks: Node[]) => Node,
): Node | undefined {
  if (!vectors.some(({ op }) => op === "fromMask")) return undefined;
  const masks = vectors.map((vector) => maskBehind(builder, vector));
  return masks.includes(undefined) ? undefined : builder.typed("fromMask", type, apply(masks as Node[]));
}

function foldLogic(builder: Builder, op: Bitwise, type: ValueType, args: readonly Node[]): Node | undefined {
  const [left, right] = args;
  if (op === "not" && left.op === "not") return left.args[0];
  if (op === "and" || op === "or") {
    const isNeutral = (node: Node): boolean => (op === "and" ? isAllOnes(node) : constantOf(node) === 0n);
    if (left === right || isNeutral(right)) return left;
    if (isNeutral(left)) return right;
  }
  return onMasks(builder, type, args, (masks) => builder.apply(op, ...masks));
}

/** Doubling is adding, and dividing by a power of two is multiplying: sooner done, and the same in every bit. */
function byPowerOfTwo(builder: Builder, op: "multiply" | "divide", left: Node, right: Node): Node | undefined {
  const factor = uniformValue(right) as number | undefined;
  if (op === "multiply") {
    const doubled = factor === 2 ? left : uniformValue(left) === 2 ? right : undefined;
    return doubled && builder.apply("add", doubled, doubled);
  }
  const exponent = Math.round(Math.log2(Math.abs(factor ?? 0)));
  const isExact = factor !== undefined && Math.abs(exponent) <= 100 && Math.abs(factor) === 2 ** exponent;
  return isExact ? builder.apply("multiply", left, builder.literal(left.type, 1 / factor)) : undefined;
}

function foldConversion(
  builder: Builder,
  { type, args: [value], info: { from, to } }: NodeOf<"convert">,
): Node | undefined {
  if (from === to) return value;
  if (isFloat(from) || isFloat(to)) return undefined;
  if (bitsOf(from) === bitsOf(to)) return builder.as(type, value);
  // Truncating what was resized needs only the bits of the original.
  const source = value.op === "reinterpret" ? value.args[0] : value;
  const isResized =
    source.op === "convert" &&
    !isFloat(source.info.from) &&
    !isFloat(source.info.to) &&
    bitsOf(source.info.to) === bitsOf(from);
  return isResized && bitsOf(to) < bitsOf(from) ? builder.convert(source.args[0], to) : undefined;
}
