// Expressions. Each has exactly the type asked for, and needs no parentheses around it.

import { ELEMENTARY } from "../../../intrinsics/portable/recipes/index.js";
import {
  bitsOf,
  classOf,
  isArray,
  isFloat,
  isInteger,
  isScalar,
  isVector,
  laneOf,
  type ScalarType,
  type Type,
} from "../../../intrinsics/types.js";
import { type Code, code, commas, type Part, typed } from "../syntax.js";
import { literal, randomInteger } from "../values.js";
import { element } from "./indices.js";
import { exactBits, maskSummary, operationGiving, vectorExpression, vectorLeaf } from "./intrinsics.js";
import { type Callee, hasRoles, MAX_TRIPS, pickOrNone, ROLES, type Scope, SINKS, variableOf } from "./scope.js";

const NUMBERS = ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "int", "f32", "f64"] as const;
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="];
const DIVISORS = [1, 2, 3, 5, 6, 7, 8, 10, 16, 19, 100, 127];
const SHIFT_COUNTS = [0, 1, 1, 2, 3, 4, 7, 8, 15, 16, 24, 31, 32, 33, 63, 64];

function numberType({ plan: { random, scalars } }: Scope): ScalarType {
  const type = random.pick(scalars);
  return type === "boolean" || random.chance(0.2) ? random.pick(NUMBERS) : (type as ScalarType);
}

function scalarLeaf(scope: Scope, type: ScalarType): Code {
  const { random, plain } = scope.plan;
  const of = typed(type);
  const from = (source: Type, value: Part) => {
    if (source === type) return of`${value}`;
    return type === "boolean" ? of`(${value} > ${literal(random, source as ScalarType)})` : of`${type}(${value})`;
  };
  const read = (suits: (other: Type) => boolean) => () => {
    const variable = variableOf(scope, (candidate) => suits(candidate.type));
    return variable && from(variable.type, variable.name);
  };
  const load = () => {
    const found = element(scope, type === "int" || type === "boolean" || random.chance(0.3) ? undefined : type);
    return found && from(found.lane, found.place);
  };
  return random.choose(
    [6, read((other) => other === type)],
    [2, read(isScalar)],
    [scope.indexers.length > 0 ? 7 : plain ? 0 : 1.5, load],
    [2, () => of`${literal(random, type)}`],
  );
}

export function divisor(scope: Scope, type: ScalarType, depth: number): Part {
  const { random } = scope.plan;
  const suffix = bitsOf(type) === 64 ? "n" : "";
  return random.choose<Part>(
    [3, () => `${type}(${random.pick([1, 1, 1, -1]) * random.pick(DIVISORS)})`],
    [2, () => `${type}(${randomInteger(random, type) || -1n}${suffix})`],
    [3, () => code`(${expression(scope, type, depth)} | 1)`],
    [0.1, () => expression(scope, type, depth)],
  );
}

export function shiftCount(scope: Scope): Part {
  const { random } = scope.plan;
  return random.chance(0.7) ? random.pick(SHIFT_COUNTS) : expression(scope, random.pick(["i32", "int", "u8"]), 0);
}

function integerOperation(scope: Scope, type: ScalarType, depth: number): Code {
  const { random } = scope.plan;
  const of = typed(type);
  const operand = () => expression(scope, type, depth);
  const exact = (operation: Code) => (bitsOf(type) < 32 ? of`${type}(${operation})` : of`(${operation})`);
  const counts = ["popCount", "leadingZeroCount", "trailingZeroCount", "log2"];
  const float = random.pick(["f32", "f64"] as const);
  const bitsOfFloat = float === "f32" ? "singleToInt32Bits" : "doubleToUInt64Bits";
  return random.choose(
    [8, () => exact(code`${operand()} ${random.pick([..."++--*&|^"])} ${operand()}`)],
    [2, () => exact(code`${operand()} ${random.pick([..."+-**&&|^"])} ${literal(random, type)}`)],
    [2, () => exact(code`${operand()} ${random.pick(["<<", ">>"])} ${shiftCount(scope)}`)],
    [type.endsWith("64") ? 0 : 1, () => of`${type}(${operand()} >>> ${shiftCount(scope)})`],
    [1.5, () => of`${type}(${operand()} ${random.pick(["/", "%"])} ${divisor(scope, type, depth)})`],
    [1, () => exact(code`${random.pick(["-", "~"])}${operand()}`)],
    [1.5, () => of`${type}(Math.${random.pick(["min", "max", "imul"])}(${operand()}, ${operand()}))`],
    [0.5, () => of`${type}(Math.${random.pick(["abs", "sign", "clz32"])}(${operand()}))`],
    [0.7, () => of`${type}(BitOperations.${random.pick(counts)}(${operand()}))`],
    [0.5, () => of`${type}(BitOperations.rotate${random.pick(["Left", "Right"])}(${operand()}, ${shiftCount(scope)}))`],
    [0.3, () => of`${type}(BitConverter.${bitsOfFloat}(${exactBits(scope, float, depth)}))`],
  );
}

/** A call of a function that scalars and vectors share. */
export function elementary(scope: Scope, operand: () => Part): Code {
  const [name, arity] = scope.plan.random.pick(Object.entries(ELEMENTARY));
  return arity === 1 ? code`Math.${name}(${operand()})` : code`Math.${name}(${operand()}, ${operand()})`;
}

function floatOperation(scope: Scope, type: "f32" | "f64", depth: number): Code {
  const { random } = scope.plan;
  const of = typed(type);
  const operand = () => expression(scope, type, depth);
  const unary = ["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround"];
  const [fromBits, bits] = type === "f32" ? ["int32BitsToSingle", "i32"] : ["int64BitsToDouble", "i64"];
  return random.choose(
    [8, () => of`(${operand()} ${random.pick([..."++--**/"])} ${operand()})`],
    [1, () => of`(-${operand()})`],
    [1.5, () => of`Math.${random.pick(["min", "max"])}(${operand()}, ${operand()})`],
    [2, () => of`${type}(Math.${random.pick(unary)}(${operand()}))`],
    [0.3, () => of`BitConverter.${fromBits}(${expression(scope, bits as Type, depth)})`],
    [0.3, () => of`${type}(${elementary(scope, operand)})`],
    [0.03, () => of`${type}(Math.${random.pick(["cbrt", "atan", "sinh", "asinh"])}(${operand()}))`],
    [0.03, () => of`(${operand()} % ${type}(${random.pick(DIVISORS)}))`],
  );
}

function condition(scope: Scope, depth: number): Code {
  const { random, reach, platformClasses } = scope.plan;
  const of = typed("boolean");
  const operand = () => expression(scope, "boolean", depth);
  const compare = (left: ScalarType, right: ScalarType) =>
    of`(${expression(scope, left, depth)} ${random.pick(COMPARISONS)} ${expression(scope, right, depth)})`;
  const type = numberType(scope);
  const mixable = ["u8", "i16", "i32", "u32", "int", "f32"] as const;
  return random.choose(
    [8, () => compare(type, type)],
    [1, () => compare(random.pick(mixable), random.pick(mixable))],
    [isFloat(type) ? 0 : 2, () => of`((${expression(scope, type, depth)} & ${literal(random, type)}) === 0)`],
    [2, () => of`(${operand()} ${random.pick(["&&", "&&", "||", "||", "===", "!=="])} ${operand()})`],
    [1, () => of`(!${operand()})`],
    [reach === "platform" ? 1 : 0, () => of`${random.pick(platformClasses)}.isSupported`],
  );
}

/** The text of a call, if there are arrays to pass. */
export function callOf(scope: Scope, callee: Callee, depth: number, recursion?: string): Code | undefined {
  const { random } = scope.plan;
  const args = callee.parameters.map(({ type }): Part | undefined => {
    if (!isArray(type)) return expression(scope, type, depth);
    const isOrdinary = random.chance(0.95);
    const arrays = scope.arrays.filter((array) => array.type === type && array.writable);
    const array = pickOrNone(scope, isOrdinary ? arrays.filter(({ length }) => length === undefined) : arrays);
    return array && (isOrdinary ? array.name : `${array.name}.subarray(${random.between(-1, 2)})`);
  });
  if (args.includes(undefined)) return undefined;
  const roles = callee.roles.map((type, position) =>
    position < 4 && random.chance(0.2) ? random.between(0, 4) : `${type}(${ROLES[position]})`,
  );
  const levels = recursion ?? (callee.mayRunAway && scope.trips === 1 ? random.pick(["n", "n", "i64(h)"]) : "rows & 3");
  const fixed = [...(callee.recursive ? [levels] : []), ...roles, ...(callee.hasSinks ? Object.keys(SINKS) : [])];
  scope.owner.cost += scope.trips * callee.cost;
  return code`${callee.name}(${commas([...fixed, ...(args as Part[])])})`;
}

export const callees = (scope: Scope): Callee[] =>
  scope.plan.functions.filter(
    (callee) =>
      scope.trips * callee.cost <= 4 * MAX_TRIPS &&
      (hasRoles(scope) || callee.roles.length === 0) &&
      (scope.owner.hasSinks || !callee.hasSinks) &&
      (!callee.assumes || callee.assumes === scope.supported),
  );

export function expression(scope: Scope, type: Type, depth: number): Code {
  const { random, classes } = scope.plan;
  if (depth <= 0 || random.chance(0.15))
    return isVector(type) ? vectorLeaf(scope, type) : scalarLeaf(scope, type as ScalarType);
  const of = typed(type);
  const operand = (of: Type = type) => expression(scope, of, depth - 1);
  const operation = () => {
    if (isVector(type)) return vectorExpression(scope, type, depth - 1);
    if (type === "boolean") return condition(scope, depth - 1);
    return isFloat(type)
      ? floatOperation(scope, type, depth - 1)
      : integerOperation(scope, type as ScalarType, depth - 1);
  };
  const call = () => {
    const suited = callees(scope).filter(({ results }) => results.length === 1 && results[0] === type);
    const text = suited.length > 0 ? callOf(scope, random.pick(suited), depth - 1) : undefined;
    return text && of`${text}`;
  };
  const assignment = () => {
    const variable = variableOf(scope, (candidate) => candidate.type === type && candidate.mutable === true);
    if (!variable) return undefined;
    return isInteger(type) && random.chance(0.5) ? of`(${variable.name}++)` : of`(${variable.name} = ${operand()})`;
  };
  const converts = isScalar(type) && type !== "boolean";
  const isOfPlan = !isVector(type) || (classes.includes(classOf(type)) && scope.plan.lanes.includes(laneOf(type)));
  return random.choose(
    [10, operation],
    [converts ? 2.5 : 0, () => of`${type}(${operand(random.chance(0.15) ? "boolean" : numberType(scope))})`],
    [isOfPlan ? 1 : 0, () => of`(${operand("boolean")} ? ${operand()} : ${operand()})`],
    [isScalar(type) && (classes.length > 0 || scope.supported) ? 4 : 0, () => operationGiving(scope, type, depth - 1)],
    [isScalar(type) && classes.length > 0 ? 2 : 0, () => maskSummary(scope, type, depth - 1)],
    [1.5, call],
    [0.1, assignment],
  );
}
