// Integer arithmetic, conditions and choices. An operand's shift, extension, inversion or product is folded in where an
// instruction can do it.

import { type Use, use } from "../../machine/code.js";
import { bareCount, bothWays, type IntegerNode } from "../../machine/selector.js";
import { type Condition, isFloatCondition } from "../../ssa/conditions.js";
import { constantOf, type Node, type NodeOf } from "../../ssa/graph.js";
import { isIntegerType, sizeOf, widthOf } from "../../ssa/types.js";
import { accepts } from "../encoding/forms.js";
import { CONDITIONS, type ConditionCode, negate } from "../encoding/immediates.js";
import { classOf, ZR } from "../encoding/registers.js";
import { type Instructions, orZero, type Source, type Test, withAddend } from "./instructions.js";

const UNARY = { negate: "neg", not: "mvn", leadingZeros: "clz" } as const;
const SHIFTS = { shiftLeft: "lsl", shiftRightSigned: "asr", shiftRightUnsigned: "lsr", rotateLeft: "ror" } as const;

const LOGIC = { and: ["and", "bic"], or: ["orr", "orn"], xor: ["eor", "eon"] } as const;

/** A form with this many registers of the node's size. */
const sized = (mnemonic: string, { type }: Node, registers: number): string =>
  `${mnemonic} ${new Array(registers).fill(classOf(type)).join(", ")}`;

const constantCount = ({ type, args }: Node): number | undefined =>
  args[1].op === "constant" ? Number(args[1].info & BigInt(widthOf(type) - 1)) : undefined;

export function selectInteger(out: Instructions, node: IntegerNode): void {
  const { op, type } = node;
  const [left, right] = node.args;
  switch (op) {
    case "add":
    case "advance":
      return selectSum(out, "add", node, bothWays(left, right));
    case "subtract":
      return selectSum(out, "sub", node, [[left, right]]);
    case "multiply":
      return selectProduct(out, node);
    case "multiplyHighSigned":
    case "multiplyHighUnsigned": {
      const sign = op === "multiplyHighSigned" ? "s" : "u";
      if (type === "i64") return out.emit(`${sign}mulh x, x, x`, [node], node.args);
      return out.emit("ubfm x, x, #, #", [node], [out.compute(`${sign}mull x, w, w`, "i64", node.args), 32, 63]);
    }
    case "and":
    case "or":
    case "xor":
      return selectLogic(out, LOGIC[op], node);
    case "shiftLeft":
    case "shiftRightSigned":
    case "shiftRightUnsigned":
    case "rotateLeft":
      return selectShift(out, SHIFTS[op], node);
    case "divideSigned":
    case "divideUnsigned":
    case "remainderSigned":
    case "remainderUnsigned": {
      const divide = sized(op.endsWith("Signed") ? "sdiv" : "udiv", node, 3);
      if (op.startsWith("divide")) return out.emit(divide, [node], node.args);
      return out.emit(sized("msub", node, 4), [node], [out.compute(divide, type, node.args), right, left]);
    }
    case "negate":
    case "not":
    case "leadingZeros":
      return out.emit(sized(UNARY[op], node, 2), [node], [left]);
    case "trailingZeros":
      return out.emit(sized("clz", node, 2), [node], [out.compute(sized("rbit", node, 2), type, [left])]);
    case "popCount": {
      const bytes = out.compute(type === "i32" ? "fmov s, w" : "fmov d, x", "f64", [left]);
      const total = out.compute("addv b, v.8b", "f64", [out.compute("cnt v.8b, v.8b", "f64", [bytes])]);
      return out.emit("fmov w, s", [node], [total]);
    }
  }
}

/** How a last operand spells a shift by a constant, and the sources for that. */
function shifted(out: Instructions, value: Node): [string, Source[]] | undefined {
  const shift: string | undefined = SHIFTS[value.op as keyof typeof SHIFTS];
  const count = shift ? constantCount(value) : undefined;
  // A small left shift costs nothing, however many users repeat it, but it should not move into a loop.
  const isFree = shift === "lsl" && (count as number) <= 4 && value.block === out.selector.block;
  if (count === undefined || !(isFree || out.selector.owns(value))) return undefined;
  return [`, ${shift} #`, [value.args[0], shift === "ror" ? -count & (widthOf(value.type) - 1) : count]];
}

/** The 32 bits that a value extends, and the name of that extension. */
export function extensionOf(value: Node): [string, Node] | undefined {
  if (value.op !== "extend" || value.type !== "i64" || value.info.bits !== 32) return undefined;
  return [value.info.signed ? "sxtw" : "uxtw", value.args[0]];
}

function selectSum(out: Instructions, mnemonic: "add" | "sub", node: Node, orders: readonly [Node, Node][]): void {
  const { selector } = out;
  const constant = constantOf(node.args[1]);
  const addend = constant !== undefined && mnemonic === "sub" ? -constant : constant;
  const direct = addend === undefined ? undefined : withAddend(sized("add", node, 2), sized("sub", node, 2), addend);
  if (direct) return out.emit(direct[0], [node], [node.args[0], direct[1]]);
  for (const [first, second] of orders) {
    if (second.op === "multiply" && selector.owns(second))
      return out.emit(sized(`m${mnemonic}`, node, 4), [node], [...second.args, first]);
    const shift = second.op === "rotateLeft" ? undefined : shifted(out, second);
    if (shift) return out.emit(sized(mnemonic, node, 3) + shift[0], [node], [first, ...shift[1]]);
    const extension = selector.owns(second) ? extensionOf(second) : undefined;
    if (extension) return out.emit(`${mnemonic} x, x, w, ${extension[0]} #`, [node], [first, extension[1], 0]);
  }
  out.emit(sized(mnemonic, node, 3), [node], node.args);
}

function selectProduct(out: Instructions, node: Node): void {
  const [left, right] = node.args;
  const rest = (constantOf(right) ?? 0n) - 1n;
  if (rest > 0n && (rest & (rest - 1n)) === 0n)
    return out.emit(`${sized("add", node, 3)}, lsl #`, [node], [left, left, rest.toString(2).length - 1]);
  const [first, second] = node.args.map((arg) => (out.selector.owns(arg) ? extensionOf(arg) : undefined));
  if (first && first[0] === second?.[0]) return out.emit(`${first[0][0]}mull x, w, w`, [node], [first[1], second[1]]);
  out.emit(sized("mul", node, 3), [node], node.args);
}

function selectLogic(out: Instructions, [plain, inverting]: readonly [string, string], node: Node): void {
  const [left, right] = node.args;
  const mask = constantOf(right);
  if (mask !== undefined) {
    const isField = plain === "and" && mask > 0n && (mask & (mask + 1n)) === 0n;
    const start = isField && left.op === "shiftRightUnsigned" && out.selector.owns(left) && constantCount(left);
    if (start) {
      const last = Math.min(start + mask.toString(2).length, widthOf(node.type)) - 1;
      return out.emit(`${sized("ubfm", node, 2)}, #, #`, [node], [left.args[0], start, last]);
    }
    const name = `${sized(plain, node, 2)}, #`;
    if (accepts(name, mask)) return out.emit(name, [node], node.args);
  }
  for (const [first, second] of bothWays(left, right)) {
    if (second.op === "not" && out.selector.owns(second))
      return out.emit(sized(inverting, node, 3), [node], [first, second.args[0]]);
    const shift = shifted(out, second);
    if (shift) return out.emit(sized(plain, node, 3) + shift[0], [node], [first, ...shift[1]]);
  }
  out.emit(sized(plain, node, 3), [node], node.args);
}

function selectShift(out: Instructions, shift: string, node: Node): void {
  const [value] = node.args;
  const last = widthOf(node.type) - 1;
  const count = constantCount(node);
  if (count === undefined) {
    const bare = bareCount(node);
    const source = shift === "ror" ? out.compute(sized("neg", node, 2), node.type, [bare]) : bare;
    out.emit(sized(shift, node, 3), [node], [value, source]);
  } else if (shift === "ror") {
    out.emit(`${sized("extr", node, 3)}, #`, [node], [value, value, -count & last]);
  } else {
    const field = shift === "lsl" ? [-count & last, last - count] : [count, last];
    out.emit(`${sized(shift === "asr" ? "sbfm" : "ubfm", node, 2)}, #, #`, [node], [value, ...field]);
  }
}

export function selectExtend(out: Instructions, node: NodeOf<"extend">): void {
  const { bits, signed } = node.info;
  if (bits === 32 && !signed) out.emit("mov w, w", [node], node.args);
  else out.emit(`${signed ? sized("sbfm", node, 2) : "ubfm w, w"}, #, #`, [node], [node.args[0], 0, bits - 1]);
}

/** An unordered pair sets C and V, so of the float codes only the negated ones hold for it. */
const CODES: Readonly<Record<Condition, ConditionCode>> = {
  equal: "eq",
  notEqual: "ne",
  less: "lt",
  lessOrEqual: "le",
  greater: "gt",
  greaterOrEqual: "ge",
  below: "lo",
  belowOrEqual: "ls",
  above: "hi",
  aboveOrEqual: "hs",
  floatEqual: "eq",
  floatNotEqual: "ne",
  floatLess: "mi",
  floatNotLess: "pl",
  floatLessOrEqual: "ls",
  floatNotLessOrEqual: "hi",
};

/** Any condition as a comparison. The last part is the right operand's value, if it is a constant. */
function comparisonOf(condition: Node): [Condition, Node, Node | undefined, bigint | undefined] {
  if (condition.op !== "compare") return ["notEqual", condition, undefined, 0n];
  const [left, right] = condition.args;
  return [condition.info, left, right, constantOf(right)];
}

/**
 * Sets the flags. Returns the code that then says that the condition holds. A comparison is selected afresh at each
 * use, so the allocator never has to keep flags alive. The emitter drops the repeats.
 */
function setFlags(out: Instructions, condition: Node): ConditionCode {
  const [kind, left, right, constant] = comparisonOf(condition);
  const size = classOf(left.type);
  const direct = constant === undefined ? undefined : withAddend(`cmn ${size}`, `cmp ${size}`, -constant);
  const testsZero = constant === 0n && (kind === "equal" || kind === "notEqual");
  if (isFloatCondition(kind)) {
    if (constant === 0n) out.emit(`fcmp ${size}, #0.0`, [], [left]);
    else out.emit(`fcmp ${size}, ${size}`, [], condition.args);
  } else if (testsZero && left.op === "and" && out.selector.owns(left)) {
    const mask = constantOf(left.args[1]);
    out.emit(`tst ${size}, ${mask !== undefined && accepts(`tst ${size}, #`, mask) ? "#" : size}`, [], left.args);
  } else if (direct) {
    out.emit(direct[0], [], [left, direct[1]]);
  } else {
    out.emit(`cmp ${size}, ${size}`, [], [left, right as Node]);
  }
  return CODES[kind];
}

export function selectTest(out: Instructions, condition: Node): [Test, Use[]] {
  const [kind, left, , constant] = comparisonOf(condition);
  const testBit = (value: Node, bit: number, isZero: boolean): [Test, Use[]] => {
    const register = use(out.valueOf(value));
    return [{ kind: "bit", isZero, register, bit }, [register]];
  };
  if (constant === 0n && (kind === "less" || kind === "greaterOrEqual"))
    return testBit(left, widthOf(left.type) - 1, kind !== "less");
  if (constant !== 0n || (kind !== "equal" && kind !== "notEqual"))
    return [{ kind: "flags", code: setFlags(out, condition) }, []];
  const mask = left.op === "and" ? constantOf(left.args[1]) : undefined;
  if (mask !== undefined && mask > 0n && (mask & (mask - 1n)) === 0n)
    return testBit(left.args[0], mask.toString(2).length - 1, kind === "equal");
  const register = use(out.valueOf(left));
  return [{ kind: "zero", isZero: kind === "equal", register, bytes: sizeOf(left.type) }, [register]];
}

export function selectComparison(out: Instructions, node: Node): void {
  const code = setFlags(out, node);
  out.emit("csinc w, w, w, #", [node], [ZR, ZR, CONDITIONS.indexOf(negate(code))]);
}

/** The selection that makes this value itself for its second operand, and from what. */
function madeBySelection(out: Instructions, value: Node): [string, Node | number] | undefined {
  const constant = constantOf(value);
  if (constant === 1n || constant === -1n) return [constant === 1n ? "csinc" : "csinv", ZR];
  if (!out.selector.owns(value)) return undefined;
  if (value.op === "negate" || value.op === "not") return [value.op === "not" ? "csinv" : "csneg", value.args[0]];
  return value.op === "add" && constantOf(value.args[1]) === 1n ? ["csinc", value.args[0]] : undefined;
}

export function selectChoice(out: Instructions, node: Node): void {
  const [condition, ifTrue, ifFalse] = node.args;
  const code = setFlags(out, condition);
  const size = classOf(node.type);
  const operands = `${size}, ${size}, ${size}, #`;
  if (!isIntegerType(node.type))
    return out.emit(`fcsel ${operands}`, [node], [ifTrue, ifFalse, CONDITIONS.indexOf(code)]);
  const swaps = madeBySelection(out, ifTrue) !== undefined;
  const [first, second] = swaps ? [ifFalse, ifTrue] : [ifTrue, ifFalse];
  const [mnemonic, source] = madeBySelection(out, second) ?? ["csel", orZero(second)];
  out.emit(`${mnemonic} ${operands}`, [node], [orZero(first), source, CONDITIONS.indexOf(swaps ? negate(code) : code)]);
}
