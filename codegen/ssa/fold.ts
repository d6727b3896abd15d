// Constant folding, algebraic identities and canonical forms, applied to each node as it is built. This file has those
// of scalar integers.
//
// The canonical forms: a constant is the right operand, `x - c` is `x + -c`, and constants rise to the top of a sum,
// where addresses and comparisons can absorb them.

import type { ScalarOperation } from "../../il/scalar-operations.js";
import { evaluateScalar } from "../../il/scalar-semantics.js";
import { bitsOf, isSigned } from "../../intrinsics/types.js";
import type { Builder } from "./builder.js";
import { holds, holdsOfFloats, isAscending, isFloatCondition, isSignedOrder, NEGATED, SWAPPED } from "./conditions.js";
import { uniformValue } from "./constants.js";
import { divideByConstant, isPowerOfTwo } from "./division.js";
import { foldLanes } from "./fold-lanes.js";
import {
  constantOf,
  type Info,
  type IntegerBinary,
  type IntegerUnary,
  isMovable,
  type Node,
  type NodeOf,
} from "./graph.js";
import { OPERATIONS } from "./operations.js";
import { hasLanes, infoOf, isIntegerType, widthOf } from "./types.js";

type Arithmetic = NodeOf<IntegerBinary | IntegerUnary>;

/** The IL operation that each node computes, and whether it reads its operands as signed. */
const MEANING: Readonly<Partial<Record<Arithmetic["op"], readonly [ScalarOperation, boolean]>>> = {
  add: ["add", true],
  subtract: ["subtract", true],
  multiply: ["multiply", true],
  and: ["and", true],
  or: ["or", true],
  xor: ["xor", true],
  shiftLeft: ["shiftLeft", true],
  shiftRightSigned: ["shiftRight", true],
  shiftRightUnsigned: ["shiftRight", false],
  rotateLeft: ["rotateLeft", false],
  divideSigned: ["divide", true],
  divideUnsigned: ["divide", false],
  remainderSigned: ["remainder", true],
  remainderUnsigned: ["remainder", false],
  negate: ["negate", true],
  not: ["not", true],
  leadingZeros: ["leadingZeros", false],
  trailingZeros: ["trailingZeros", false],
  popCount: ["popCount", false],
};

/** Something simpler that has the node's value, if there is one. */
export function fold(builder: Builder, node: Node): Node | undefined {
  switch (node.op) {
    case "length":
      return node.args[0].op === "constant" || node.args[0].op === "length" ? node.args[0] : undefined;
    case "extend":
      return foldExtend(builder, node);
    case "cast":
      return foldCast(builder, node);
    case "compare":
      return foldCompare(builder, node);
    case "select":
      return hasLanes(node.type) ? foldLanes(builder, node) : foldSelect(builder, node);
    case "advance":
      return foldAdvance(builder, node);
    case "machine":
    case "intrinsic":
      return undefined;
    case "check": {
      const index = constantOf(node.args[0]);
      const length = constantOf(node.args[1]);
      const passes =
        index !== undefined && length !== undefined && index >= 0n && index <= length - BigInt(node.info.count);
      return passes ? node.args[0] : undefined;
    }
    default:
      if (isIntegerType(node.type) && node.op in MEANING) return foldArithmetic(builder, node as Arithmetic);
      return isMovable(node) ? foldLanes(builder, node) : undefined;
  }
}

function evaluate(builder: Builder, { op, type, args }: Arithmetic): Node | undefined {
  if (!args.every((arg) => arg.op === "constant")) return undefined;
  const [operation, signed] = MEANING[op] as readonly [ScalarOperation, boolean];
  const width = widthOf(type);
  const scalar = width === 32 ? (signed ? "i32" : "u32") : signed ? "i64" : "u64";
  const operands = args.map((arg) => (signed ? arg.info : BigInt.asUintN(width, arg.info)));
  // A zero divisor lies behind a guard that always fails, so any value will do.
  return builder.constant(type, evaluateScalar(operation, scalar, scalar, operands) ?? 0);
}

function foldArithmetic(builder: Builder, node: Arithmetic): Node | undefined {
  const { op, type, args } = node;
  const left = args[0];
  const value = left.op === "constant" ? evaluate(builder, node) : undefined;
  if (value) return value;
  if (args.length === 1) return (op === "negate" || op === "not") && left.op === op ? left.args[0] : undefined;
  const right = args[1];
  if (right.op === "constant") return foldWithConstant(builder, op as IntegerBinary, left, right.info);
  if (OPERATIONS[op].commutes && (left.op === "constant" || left.id > right.id)) {
    return builder.emit(op, type, [right, left], null);
  }
  if (left === right && (op === "and" || op === "or")) return left;
  if (left === right && (op === "xor" || op === "subtract")) return builder.constant(type, 0);
  if (op === "add" || op === "subtract") return foldSum(builder, op, left, right);
  if (op === "and") return interval(builder, left, right) ?? interval(builder, right, left);
  if (op === "or" || op === "xor") return rotation(builder, left, right) ?? rotation(builder, right, left);
  return undefined;
}

/** The constant `c` of `x op c`. */
const constantOperand = (node: Node, op: IntegerBinary): bigint | undefined =>
  node.op === op ? constantOf(node.args[1]) : undefined;

function foldAdvance(builder: Builder, { args: [address, bytes] }: Node): Node | undefined {
  if (constantOf(bytes) === 0n) return address;
  const addend = constantOperand(bytes, "add");
  return addend === undefined
    ? undefined
    : builder.binary("advance", builder.binary("advance", address, bytes.args[0]), addend);
}

function foldSum(builder: Builder, op: "add" | "subtract", left: Node, right: Node): Node | undefined {
  const leftAddend = constantOperand(left, "add");
  const rightAddend = constantOperand(right, "add");
  if (leftAddend !== undefined) return builder.binary("add", builder.binary(op, left.args[0], right), leftAddend);
  if (rightAddend !== undefined) return builder.binary(op, builder.binary(op, left, right.args[0]), rightAddend);
  if (op === "add") {
    if (right.op === "subtract" && right.args[1] === left) return right.args[0];
    return left.op === "subtract" && left.args[1] === right ? left.args[0] : undefined;
  }
  if (constantOf(left) === 0n) return builder.apply("negate", right);
  if (left.op === "add" && left.args.includes(right)) return left.args[left.args[0] === right ? 1 : 0];
  return undefined;
}

/** A lower and an upper bound on one value, as one unsigned comparison. */
function interval(builder: Builder, lower: Node, upper: Node): Node | undefined {
  if (lower.op !== "compare" || upper.op !== "compare" || lower.args[0] !== upper.args[0]) return undefined;
  const [low, high] = [constantOf(lower.args[1]), constantOf(upper.args[1])];
  if (low === undefined || high === undefined || ![lower, upper].every(({ info }) => isSignedOrder(info)))
    return undefined;
  if (isAscending(lower.info) || !isAscending(upper.info)) return undefined;
  const least = lower.info === "greater" ? low + 1n : low;
  const greatest = upper.info === "less" ? high - 1n : high;
  if (least > greatest) return builder.constant("i32", 0);
  return builder.compare("belowOrEqual", builder.binary("subtract", lower.args[0], least), greatest - least);
}

function rotation(builder: Builder, high: Node, low: Node): Node | undefined {
  const [up, down] = [constantOperand(high, "shiftLeft"), constantOperand(low, "shiftRightUnsigned")];
  if (up === undefined || down === undefined || high.args[0] !== low.args[0]) return undefined;
  return Number(up + down) === widthOf(high.type) ? builder.binary("rotateLeft", high.args[0], up) : undefined;
}

function foldWithConstant(builder: Builder, op: IntegerBinary, left: Node, value: bigint): Node | undefined {
  const width = widthOf(left.type);
  const inner = constantOperand(left, op);
  if (inner !== undefined && OPERATIONS[op].commutes) {
    return builder.binary(op, left.args[0], builder.binary(op, left.args[1], value));
  }
  const addend = constantOperand(left, "add");
  switch (op) {
    case "subtract":
      return builder.binary("add", left, -value);
    case "add":
      return value === 0n ? left : undefined;
    case "or":
      return value === 0n ? left : value === -1n ? builder.constant(left.type, -1) : undefined;
    case "xor":
      if (value === 1n && left.op === "compare") return builder.opposite(left);
      return value === 0n ? left : value === -1n ? builder.apply("not", left) : undefined;
    case "and": {
      const possible = possibleBits(left);
      if ((possible & value) === 0n) return builder.constant(left.type, 0);
      return (possible & ~value) === 0n ? left : undefined;
    }
    case "multiply":
      if (value === 0n) return builder.constant(left.type, 0);
      if (value === -1n) return builder.apply("negate", left);
      if (value > 0n && isPowerOfTwo(value)) {
        return builder.binary("shiftLeft", left, value.toString(2).length - 1);
      }
      if (addend === undefined) return undefined;
      return builder.binary("add", builder.binary(op, left.args[0], value), addend * value);
    case "shiftLeft":
    case "shiftRightSigned":
    case "shiftRightUnsigned":
    case "rotateLeft": {
      const count = value & BigInt(width - 1);
      if (count === 0n) return left;
      if (count !== value) return builder.binary(op, left, count);
      if (inner !== undefined && inner + count < width) return builder.binary(op, left.args[0], inner + count);
      if (op !== "shiftLeft") return undefined;
      const mask = constantOperand(left, "and");
      const shifted = mask === undefined ? left : left.args[0];
      if (constantOperand(shifted, "shiftRightUnsigned") === count)
        return builder.binary("and", shifted.args[0], (mask ?? -1n) << count);
      if (addend === undefined) return undefined;
      return builder.binary("add", builder.binary(op, left.args[0], count), addend << count);
    }
    case "divideUnsigned":
    case "remainderUnsigned":
      // Other divisors wait until it is known whether the dividend can be negative.
      return value > 0n && isPowerOfTwo(value) ? divideByConstant(builder, op, left, value) : undefined;
    default:
      return undefined;
  }
}

/** The bits that can be set in an integer, as a signed value. */
export function possibleBits(node: Node): bigint {
  const lowest = (bits: number): bigint => (bits >= widthOf(node.type) ? -1n : (1n << BigInt(bits)) - 1n);
  switch (node.op) {
    case "constant":
      return node.info;
    case "compare":
    case "allTrue":
    case "noneTrue":
      return 1n;
    case "bitmask":
      return lowest(infoOf(node.args[0].type).count);
    case "leadingZeros":
    case "trailingZeros":
    case "popCount":
    case "countTrue":
      return 127n;
    case "extend":
      return node.info.signed ? -1n : lowest(node.info.bits) & possibleBits(node.args[0]);
    case "and":
      return constantOf(node.args[1]) ?? -1n;
    case "shiftRightUnsigned":
      return lowest(widthOf(node.type) - Number(constantOf(node.args[1]) ?? 0));
    default: {
      const source = extensionIn(node);
      return source && !source.signed ? lowest(source.bits) : -1n;
    }
  }
}

/** The low bits that an integer is the extension of, where its operation says so. */
export function extensionIn(node: Node): Info["extend"] | undefined {
  if (node.op === "extend") return node.info;
  if (node.op === "load") return { bits: node.info.bytes * 8, signed: node.info.signed };
  const isLane = node.op === "extractLane" || node.op === "reduce";
  const lane = node.op === "convert" ? node.info.to : isLane ? infoOf(node.args[0].type).lane : undefined;
  return lane && { bits: bitsOf(lane), signed: isSigned(lane) };
}

function foldExtend(builder: Builder, { type, args: [value], info }: NodeOf<"extend">): Node | undefined {
  const { bits, signed } = info;
  if (value.op === "constant")
    return builder.constant(type, (signed ? BigInt.asIntN : BigInt.asUintN)(bits, value.info));
  if (value.op === "cast" && value.args[0].type === type && possibleBits(value.args[0]) >> BigInt(bits - 1) === 0n) {
    return value.args[0];
  }
  const source = extensionIn(value);
  const isExtended =
    possibleBits(value) >> BigInt(signed ? bits - 1 : bits) === 0n || (signed && source?.signed && source.bits <= bits);
  if (isExtended && value.type === type) return value;
  if (value.op === "extend" && value.info.bits >= bits) return builder.emit("extend", type, value.args, info);
  if (value.op === "extend" && isExtended) return builder.emit("extend", type, value.args, value.info);
  // Zero extension is often free.
  if (signed && possibleBits(value) >> BigInt(bits - 1) === 0n)
    return builder.emit("extend", type, [value], { bits, signed: false });
  return undefined;
}

function foldCast(builder: Builder, { type, args: [value] }: NodeOf<"cast">): Node | undefined {
  if (value.type === type) return value;
  if (value.op === "constant") return builder.constant(type, value.info);
  if (value.op === "cast") return builder.cast(type, value.args[0]);
  if (value.op === "extend" && type === "i32") {
    const narrow = builder.cast(type, value.args[0]);
    return value.info.bits === 32 ? narrow : builder.emit("extend", type, [narrow], value.info);
  }
  // Two integers of 32 bits with different signs are added in 64.
  const isWidened = (value.op === "add" || value.op === "subtract") && value.args.every((arg) => arg.op === "extend");
  if (isWidened && type === "i32") return builder.apply(value.op, ...value.args.map((arg) => builder.cast(type, arg)));
  return undefined;
}

function foldCompare(builder: Builder, { args, info: condition }: NodeOf<"compare">): Node | undefined {
  const left = args[0];
  const right = args[1];
  const truth = (value: boolean): Node => builder.constant("i32", Number(value));
  if (isFloatCondition(condition)) {
    const [one, other] = [uniformValue(left), uniformValue(right)];
    return one === undefined || other === undefined ? undefined : truth(holdsOfFloats(condition, one, other));
  }
  if (left === right) return truth(holds(condition, 0n, 0n));
  if (left.op === "constant") {
    return right.op === "constant"
      ? truth(holds(condition, left.info, right.info))
      : builder.compare(SWAPPED[condition], right, left);
  }
  if (right.op !== "constant") return undefined;
  if (right.info === 0n && (condition === "below" || condition === "aboveOrEqual")) return truth(condition !== "below");
  if (condition !== "equal" && condition !== "notEqual") return undefined;
  if (left.op === "compare" && (right.info === 0n || right.info === 1n)) {
    const same = (condition === "equal") === (right.info === 1n);
    return same ? left : builder.compare(NEGATED[left.info], left.args[0], left.args[1]);
  }
  const divisor = right.info === 0n ? constantOperand(left, "remainderSigned") : undefined;
  if (divisor !== undefined && divisor > 0n && isPowerOfTwo(divisor)) {
    return builder.compare(condition, builder.binary("and", left.args[0], divisor - 1n), 0);
  }
  if (left.op === "extend" && left.info.bits === 32 && right.info === 0n) {
    return builder.compare(condition, builder.cast("i32", left.args[0]), 0);
  }
  return undefined;
}

function foldSelect(
  builder: Builder,
  { type, args: [condition, ifTrue, ifFalse] }: NodeOf<"select">,
): Node | undefined {
  const truth = ifTrue === ifFalse || builder.truthOf(condition);
  if (truth !== undefined) return truth ? ifTrue : ifFalse;
  if (condition.op !== "compare" || (type !== "i32" && type !== "i64")) return undefined;
  const asNumber = (value: Node): Node => (type === "i32" ? value : builder.extend(type, value, 32, false));
  // `c ? x + 1 : x` and its kin need no conditional move.
  const isSuccessor = (next: Node, value: Node): boolean =>
    value.op === "constant"
      ? constantOf(next) === value.info + 1n
      : constantOperand(next, "add") === 1n && next.args[0] === value;
  if (isSuccessor(ifTrue, ifFalse)) return builder.binary("add", ifFalse, asNumber(condition));
  if (isSuccessor(ifFalse, ifTrue)) return builder.binary("add", ifTrue, asNumber(builder.opposite(condition)));
  return undefined;
}
