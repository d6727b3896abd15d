// Conditions as flags. A comparison is selected afresh at each use, so the allocator never has to keep flags alive.
// The emitter drops the repeats.

import { type FloatCondition, type IntegerCondition, isFloatCondition, SWAPPED } from "../../ssa/conditions.js";
import { constantOf, type MachineOperation, type Node, type NodeOf } from "../../ssa/graph.js";
import { type ConditionCode, negate } from "../encoding/tables/general.js";
import { as, type Instructions, type Memory, memoryOf } from "./instructions.js";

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

/** Sets the flags. Returns the code that then says that the condition holds. */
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
  if (isFlagTest(value) && (condition === "equal" || condition === "notEqual")) {
    const code = runFlagTest(out, value);
    return condition === "equal" ? negate(code) : code;
  }
  const isMaskBits = value.op === "machine" && /^kmov[dq]$/.test(value.info.name) && out.selector.owns(value);
  if (isMaskBits && (condition === "equal" || condition === "notEqual")) {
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
