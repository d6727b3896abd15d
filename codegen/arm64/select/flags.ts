// Conditions as flags and jumps. A comparison is selected afresh at each use, so the allocator never has to keep flags
// alive. The emitter drops the repeats.

import { type Use, use } from "../../machine/code.js";
import { type Condition, isFloatCondition } from "../../ssa/conditions.js";
import { constantOf, type Node } from "../../ssa/graph.js";
import { isIntegerType, sizeOf, widthOf } from "../../ssa/types.js";
import { accepts } from "../encoding/forms.js";
import { CONDITIONS, type ConditionCode, negate } from "../encoding/immediates.js";
import { classOf, ZR } from "../encoding/registers.js";
import { type Instructions, orZero, type Test, withAddend } from "./instructions.js";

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

/** Sets the flags. Returns the code that then says that the condition holds. */
function setFlags(out: Instructions, condition: Node): ConditionCode {
  const [kind, left, right, constant] = comparisonOf(condition);
  const size = classOf(left.type);
  const direct = constant === undefined ? undefined : withAddend(`cmn ${size}`, `cmp ${size}`, -constant);
  if (isFloatCondition(kind)) {
    if (constant === 0n) out.emit(`fcmp ${size}, #0.0`, [], [left]);
    else out.emit(`fcmp ${size}, ${size}`, [], condition.args);
  } else if (
    constant === 0n &&
    (kind === "equal" || kind === "notEqual") &&
    left.op === "and" &&
    out.selector.owns(left)
  ) {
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
