// Integer arithmetic, conditions and choices. Sums and small products become addresses for `lea`, and an update in
// memory is one instruction.

import { define, use } from "../../machine/code.js";
import { bareCount, bothWays, type IntegerNode } from "../../machine/selector.js";
import { type FloatCondition, type IntegerCondition, isFloatCondition, SWAPPED } from "../../ssa/conditions.js";
import { constantOf, type MachineOperation, type Node, type NodeOf } from "../../ssa/graph.js";
import { magnitudeOf } from "../../ssa/idioms.js";
import { widthOf } from "../../ssa/types.js";
import { type ConditionCode, negate } from "../encoding/tables/general.js";
import { as, type Instructions, type Memory, memoryOf, type Register } from "./instructions.js";

const UPDATES = { add: "add", subtract: "sub", and: "and", or: "or", xor: "xor" } as const;
const UNARY = { negate: "neg", not: "not", popCount: "popcnt" } as const;
const SHIFTS = { shiftLeft: "shl", shiftRightSigned: "sar", shiftRightUnsigned: "shr", rotateLeft: "rol" } as const;

export function selectInteger(out: Instructions, node: IntegerNode): void {
  const { op, type } = node;
  const [left, right] = node.args;
  switch (op) {
    case "add":
    case "advance":
      return selectSum(out, node, left, right);
    case "subtract":
      return out.emit("sub", [node], [left, right]);
    case "multiply":
      return selectProduct(out, node, left, right);
    case "multiplyHighSigned":
    case "multiplyHighUnsigned":
      return out.emit(op === "multiplyHighSigned" ? "imul" : "mul", [out.temporary(type), node], [left, right]);
    case "and":
      return selectAnd(out, node, left, right);
    case "or":
    case "xor":
      return withImmediate(out, op, node, left, right);
    case "shiftLeft":
    case "shiftRightSigned":
    case "shiftRightUnsigned":
    case "rotateLeft":
      return selectShift(out, SHIFTS[op], node, left, right);
    case "divideSigned":
    case "divideUnsigned":
    case "remainderSigned":
    case "remainderUnsigned": {
      const signed = op.endsWith("Signed");
      const high = signed ? out.compute(type === "i32" ? "cdq" : "cqo", type, [left]) : out.selector.constant(type, 0n);
      const results = op.startsWith("divide") ? [node, out.temporary(type)] : [out.temporary(type), node];
      return out.emit(signed ? "idiv" : "div", results, [right, left, high]);
    }
    case "negate":
    case "not":
    case "popCount":
      return out.emit(UNARY[op], [node], [left]);
    case "leadingZeros":
    case "trailingZeros":
      return selectZeroCount(out, op === "leadingZeros", node, left);
  }
}

function withImmediate(out: Instructions, name: string, node: Node, left: Node, right: Node): void {
  const immediate = immediateOf(right);
  out.emit(name, [node], immediate === undefined ? [left, right] : [left], { immediate });
}

function effectiveAddress(base: Node | null, index: Memory["index"], scale: number, displacement = 0n): Memory {
  return { kind: "m0", base, index, scale, displacement: Number(displacement) };
}

/** `left + right` as an address, if one of them is a small shift, or a product that ends in one. */
function scaledSum(out: Instructions, left: Node, right: Node, displacement = 0n): Memory | undefined {
  for (const [base, scaled] of bothWays(left, right)) {
    const shift = scaled.op === "shiftLeft" ? constantOf(scaled.args[1]) : undefined;
    if (shift !== undefined && shift <= 3n)
      return effectiveAddress(base, scaled.args[0], 1 << Number(shift), displacement);
    const partial = out.selector.owns(scaled) ? scaledProduct(out, scaled) : undefined;
    if (partial) return effectiveAddress(base, partial.product, partial.scale, displacement);
  }
  return undefined;
}

function selectSum(out: Instructions, node: Node, left: Node, right: Node): void {
  const { selector } = out;
  const constant = immediateOf(right);
  const isLocal = (part: Node): boolean => part.op !== "shiftLeft" || selector.owns(part);
  const isAddressable = (part: Node): boolean => isLocal(part) && !out.loadBehind(part);
  let address: Memory | undefined;
  if (constant === undefined) {
    if (out.loadBehind(left) || out.loadBehind(right)) return out.emit("add", [node], [left, right]);
    if (isLocal(left) && isLocal(right)) address = scaledSum(out, left, right);
  } else if (selector.owns(left) && productAddress(left)) {
    address = productAddress(left, constant);
  } else if (left.op === "add" && selector.owns(left) && left.args.every(isAddressable)) {
    const [first, second] = left.args;
    address = scaledSum(out, first, second, constant) ?? effectiveAddress(first, second, 1, constant);
  }
  if (address) return out.emit("lea", [node], [address]);
  const uses = (constant === undefined ? [left, right] : [left]).map((operand) => use(selector.valueOf(operand)));
  const result = define(selector.valueOf(node), { near: uses[0] });
  selector.append({ kind: "sum", bits: widthOf(node.type), constant: constant ?? null }, uses, [result]);
}

/** A product by a factor that an address can apply. */
function productAddress({ op, args: [value, constant] }: Node, displacement = 0n): Memory | undefined {
  const operand = op === "multiply" || op === "shiftLeft" ? constantOf(constant) : undefined;
  const factor = operand === undefined ? 0 : op === "multiply" ? Number(operand) : 2 ** Number(operand);
  return [2, 3, 5, 9].includes(factor) ? effectiveAddress(value, value, factor - 1, displacement) : undefined;
}

/** For a factor such as 10: computes the product by 5, and returns it with the scale that is still to be applied. */
function scaledProduct(out: Instructions, { op, type, args }: Node): { product: Register; scale: number } | undefined {
  const factor = op === "multiply" ? Number(constantOf(args[1]) ?? 0) : 0;
  const scale = [2, 4, 8].find((each) => [3, 5, 9].includes(factor / each));
  if (!scale) return undefined;
  return { product: out.compute("lea", type, [effectiveAddress(args[0], args[0], factor / scale - 1)]), scale };
}

function selectProduct(out: Instructions, node: Node, left: Node, right: Node): void {
  const address = productAddress(node);
  if (address) return out.emit("lea", [node], [address]);
  // Two instructions of one cycle each finish sooner than a multiplication.
  const factor = Number(immediateOf(right) ?? 0);
  const scaled = scaledProduct(out, node);
  if (scaled) return out.emit("shl", [node], [scaled.product], { immediate: Math.log2(scaled.scale) });
  const neighbour = [factor - 1, factor + 1].find((each) => each > 4 && (each & (each - 1)) === 0 && each < 2 ** 30);
  if (!neighbour) return withImmediate(out, "imul", node, left, right);
  const shifted = out.compute("shl", node.type, [left], { immediate: Math.log2(neighbour) });
  out.emit(neighbour < factor ? "add" : "sub", [node], [shifted, left]);
}

function selectAnd(out: Instructions, node: Node, left: Node, right: Node): void {
  const mask = constantOf(right);
  if (mask === 0xffn || mask === 0xffffn)
    return out.emit("movzx", [as("g32", node)], [as(mask === 0xffn ? "g8" : "g16", left)]);
  if (mask === 0xffffffffn) return out.emit("mov", [as("g32", node)], [as("g32", left)]);
  if (mask === undefined && out.forms.has("bmi")) {
    for (const [one, other] of bothWays(left, right)) {
      if (one.op === "not" && out.selector.owns(one)) return out.emit("andn", [node], [one.args[0], other]);
      if (one.op === "add" && one.args[0] === other && constantOf(one.args[1]) === -1n)
        return out.emit("blsr", [node], [other]);
    }
  }
  withImmediate(out, "and", node, left, right);
}

function selectShift(out: Instructions, name: string, node: Node, value: Node, count: Node): void {
  const width = BigInt(widthOf(node.type));
  const immediate = constantOf(count);
  const hasBmi2 = out.forms.has("bmi2");
  if (immediate !== undefined) {
    if (name === "rol" && hasBmi2) return out.emit("rorx", [node], [value], { immediate: width - immediate });
    if (name === "shl" && immediate === 1n) return out.emit("lea", [node], [effectiveAddress(value, value, 1)]);
    return out.emit(name, [node], [value], { immediate });
  }
  const bare = bareCount(node);
  if (hasBmi2 && name !== "rol") out.emit(`${name}x`, [node], [value, bare]);
  else out.emit(name, [node], [value, as("g8", bare)]);
}

function selectZeroCount(out: Instructions, leading: boolean, node: Node, value: Node): void {
  const { type } = node;
  // Both sequences give the same count, so only a use of the newer instruction becomes a dependency.
  if (out.forms.has(leading ? "lzcnt" : "bmi")) return out.emit(leading ? "lzcnt" : "tzcnt", [node], [value]);
  const width = BigInt(widthOf(type));
  const found = out.compute(leading ? "bsr" : "bsf", type, [value]);
  const ifZero = out.selector.constant(type, leading ? 2n * width - 1n : width);
  if (leading) out.emit("xor", [node], [out.compute("cmove", type, [found, ifZero])], { immediate: width - 1n });
  else out.emit("cmove", [node], [found, ifZero]);
}

export function selectExtend(out: Instructions, node: NodeOf<"extend">): void {
  const { bits, signed } = node.info;
  const source = as(`g${bits}`, node.args[0]);
  if (signed) out.emit(bits === 32 ? "movsxd" : "movsx", [node], [source]);
  else out.emit(bits === 32 ? "mov" : "movzx", [as("g32", node)], [source]);
}

export function selectComparison(out: Instructions, node: Node): void {
  const byte = as("g8", out.temporary("i32"));
  out.emit(`set${setFlags(out, node)}`, [byte], []);
  out.emit("movzx", [node], [byte]);
}

export function selectChoice(out: Instructions, node: Node): void {
  const [condition, ifTrue, ifFalse] = node.args;
  if (magnitudeOf(node)) return out.emit("cmovl", [node], [out.compute("neg", node.type, [ifFalse]), ifFalse]);
  const code = setFlags(out, condition);
  // The operand that is overwritten should be the one that is not needed again.
  const isSpent = (value: Node): boolean =>
    out.selector.owns(value) || (value.op === "parameter" && out.selector.flow.loopOf(value.block) !== null);
  if (isSpent(ifTrue) && !isSpent(ifFalse)) out.emit(`cmov${negate(code)}`, [node], [ifTrue, ifFalse]);
  else out.emit(`cmov${code}`, [node], [ifFalse, ifTrue]);
}

/** Selects `memory = memory op operand` as one instruction, if the store is that. */
export function selectUpdate(out: Instructions, { args: [base, index, value], info }: NodeOf<"store">): boolean {
  const name: string | undefined = UPDATES[value.op as keyof typeof UPDATES];
  if (!name || !out.selector.owns(value)) return false;
  const side = value.args.findIndex((operand) => {
    const load = operand.op === "load" ? out.loadBehind(operand) : undefined;
    const isSameAccess =
      load?.info.scale === info.scale && load.info.offset === info.offset && load.info.bytes === info.bytes;
    return isSameAccess && load.args[0] === base && load.args[1] === index;
  });
  if (side < 0 || (side === 1 && name === "sub")) return false;
  const operand = value.args[1 - side];
  const immediate = immediateOf(operand);
  const memory = memoryOf(base, index, info);
  if (immediate === undefined) out.emit(name, [], [memory, as(`g${info.bytes * 8}`, operand)]);
  else out.emit(name, [], [memory], { immediate: BigInt.asIntN(info.bytes * 8, immediate) });
  return true;
}

const INTEGER_CODES: Readonly<Record<IntegerCondition, ConditionCode>> = {
  equal: "e",
  notEqual: "ne",
  less: "l",
  lessOrEqual: "le",
  greater: "g",
  greaterOrEqual: "ge",
  below: "b",
  belowOrEqual: "be",
  above: "a",
  aboveOrEqual: "ae",
};

/** With the operands swapped, so that the flags of an unordered pair read as "does not hold". */
const FLOAT_CODES: Readonly<Record<FloatCondition, ConditionCode>> = {
  floatLess: "a",
  floatNotLess: "be",
  floatLessOrEqual: "ae",
  floatNotLessOrEqual: "b",
  floatEqual: "ne",
  floatNotEqual: "e",
};

/** A constant that a general instruction can hold. */
export function immediateOf(node: Node): bigint | undefined {
  const value = constantOf(node);
  return value !== undefined && BigInt.asIntN(32, value) === value ? value : undefined;
}

/**
 * Sets the flags. Returns the code that then says that the condition holds. A comparison is selected afresh at each
 * use, so the allocator never has to keep flags alive. The emitter drops the repeats.
 */
export function setFlags(out: Instructions, condition: Node): ConditionCode {
  if (condition.op !== "compare") return testAgainstZero(out, condition, "notEqual");
  const [left, right] = condition.args;
  const kind = condition.info;
  if (isFloatCondition(kind)) return compareFloats(out, kind, left, right);
  const immediate = immediateOf(right);
  const narrow = immediate === undefined ? undefined : narrowLoad(out, left, immediate);
  if (narrow && (kind === "equal" || kind === "notEqual")) {
    out.emit("cmp", [], [narrow], { immediate });
    return INTEGER_CODES[kind];
  }
  if (immediate === 0n) return testAgainstZero(out, left, kind);
  if (immediate !== undefined) {
    out.emit("cmp", [], [left], { immediate });
  } else if (out.loadBehind(left) && !out.loadBehind(right)) {
    out.emit("cmp", [], [right, left]);
    return INTEGER_CODES[SWAPPED[kind]];
  } else {
    out.emit("cmp", [], [left, right]);
  }
  return INTEGER_CODES[kind];
}

/** A byte in memory that can be compared where it is with a constant of its own range. */
function narrowLoad(out: Instructions, value: Node, constant: bigint): Memory | undefined {
  const load = value.op === "load" && value.info.bytes === 1 ? out.loadBehind(value) : undefined;
  const fits = load && (load.info.signed ? BigInt.asIntN : BigInt.asUintN)(8, constant) === constant;
  return fits ? memoryOf(load.args[0], load.args[1], load.info) : undefined;
}

function testAgainstZero(out: Instructions, value: Node, condition: IntegerCondition): ConditionCode {
  const isEquality = condition === "equal" || condition === "notEqual";
  if (isEquality && isFlagTest(value)) {
    const code = runFlagTest(out, value);
    return condition === "equal" ? negate(code) : code;
  }
  const isMaskBits = value.op === "machine" && /^kmov[dq]$/.test(value.info.name) && out.selector.owns(value);
  if (isEquality && isMaskBits) {
    out.emit(value.info.name.replace("kmov", "kortest"), [], [value.args[0], value.args[0]]);
  } else if (value.op === "and" && out.selector.owns(value)) {
    const immediate = immediateOf(value.args[1]);
    out.emit("test", [], immediate === undefined ? value.args : [value.args[0]], { immediate });
  } else if (out.loadBehind(value)) {
    out.emit("cmp", [], [value], { immediate: 0 });
  } else {
    out.emit("test", [], [value, value]);
  }
  return INTEGER_CODES[condition];
}

export const isFlagTest = (node: Node): boolean =>
  node.op === "machine" && node.info.variant?.startsWith("if:") === true;

function runFlagTest(out: Instructions, test: Node): ConditionCode {
  const { name, variant } = test.info as Required<MachineOperation>;
  const condition = variant.slice("if:".length);
  out.emit(name, [], test.args);
  if (condition !== "oe" && condition !== "une") return condition as ConditionCode;
  const parts = ["setnp", "sete"].map((set) => {
    const byte = as("g8", out.temporary("i32"));
    out.emit(set, [byte], []);
    return byte;
  });
  out.emit("test", [], parts);
  return condition === "oe" ? "ne" : "e";
}

function compareFloats(out: Instructions, condition: FloatCondition, left: Node, right: Node): ConditionCode {
  const suffix = left.type === "f32" ? "ss" : "sd";
  const isEquality = condition === "floatEqual" || condition === "floatNotEqual";
  if (isEquality && left === right) {
    out.emit(`ucomi${suffix}`, [], [left, left]);
    return condition === "floatEqual" ? "np" : "p";
  }
  if (isEquality) {
    // No single flag tells equal from unordered.
    const bits = out.compute("movd", "i32", [out.compute(`cmp${suffix}`, left.type, [left, right], { immediate: 0 })]);
    out.emit("test", [], [bits, bits]);
  } else {
    out.emit(`ucomi${suffix}`, [], [right, left]);
  }
  return FLOAT_CODES[condition];
}

/** The immediates of `cmpss`. */
const PREDICATES: Readonly<Record<FloatCondition, number>> = {
  floatEqual: 0,
  floatLess: 1,
  floatLessOrEqual: 2,
  floatNotEqual: 4,
  floatNotLess: 5,
  floatNotLessOrEqual: 6,
};

/** Chooses between floats by a comparison of floats of the same type. No flags are involved. */
export function selectFloatChoice(out: Instructions, node: Node): void {
  const [test, ...arms] = node.args;
  const { args, info } = test as NodeOf<"compare">;
  const { type } = node;
  const suffix = type === "f32" ? "ss" : "sd";
  const [ifLess, otherwise] = info === "floatNotLess" ? arms.toReversed() : arms;
  if (info === "floatLess" || info === "floatNotLess") {
    if (ifLess === args[0] && otherwise === args[1]) return out.emit(`min${suffix}`, [node], [ifLess, otherwise]);
    if (ifLess === args[1] && otherwise === args[0]) return out.emit(`max${suffix}`, [node], [ifLess, otherwise]);
  }
  const [ifTrue, ifFalse] = arms;
  const mask = out.compute(`cmp${suffix}`, type, args, { immediate: PREDICATES[info as FloatCondition] });
  if (out.forms.has("avx")) return out.emit("blendvps", [node], [ifFalse, ifTrue, mask]);
  out.emit("orps", [node], [out.compute("andps", type, [mask, ifTrue]), out.compute("andnps", type, [mask, ifFalse])]);
}
