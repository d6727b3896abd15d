// Calls of portable operations and platform intrinsics. They are drawn from the catalog, so a new row is covered at once.

import { platformMethods, platformOverloads, portableOverloads } from "../../../intrinsics/catalog.js";
import { type Overload, type Parameter, sourceParameters } from "../../../intrinsics/overload.js";
import { PORTABLE, type PortableName } from "../../../intrinsics/portable/table.js";
import {
  bitsOf,
  bytesOf,
  classBits,
  classOf,
  integerLane,
  isArray,
  isFloat,
  isVector,
  LANES,
  type Lane,
  laneOf,
  type Type,
  type VectorClass,
  type VectorType,
  vectorOf,
} from "../../../intrinsics/types.js";
import { type Code, code, commas, type Part, textOf, typed } from "../syntax.js";
import { literal, zeroOf } from "../values.js";
import { expression, shiftCount } from "./expressions.js";
import { arrayFor, elements, indexInto, type Span, spanOf } from "./indices.js";
import { hasRoles, type Scope, variableOf, vectorType } from "./scope.js";

export interface Operation extends Overload {
  readonly name: string;
  /** What stands before the arguments. */
  readonly callee: string;
  readonly lane?: Lane;
  readonly memoryBytes?: number;
  /** Only the type of its result tells it from another overload. */
  readonly ambiguous?: boolean;
}

/** The interpreter does not know where arrays lie, and so what is aligned. */
const HOST_DEPENDENT = /Native|Estimate|Align/;
const UNREPEATABLE = /^cpuId/;

/** Operations whose result, but for the bits of a NaN, does not depend on the bits of a NaN. Others get none. */
const NAN_BLIND = new Set([
  ...["create", "createScalar", "store", "loadPartial", "storePartial", "getElement", "withElement", "toScalar"],
  ...["getLower", "getUpper", "withLower", "withUpper", "add", "subtract", "multiply", "divide", "negate", "abs"],
  ...["min", "max", "sqrt", "floor", "ceiling", "truncate", "round", "sum", "dot", "shuffle", "isNaN"],
  ...["storeUnsafe", "copyTo", "clamp", "minNumber", "maxNumber", "minMagnitude", "maxMagnitude", "hypot", "lerp"],
  ...["fusedMultiplyAdd", "convertToInt32", "convertToUInt32", "convertToInt64", "convertToUInt64", "isFinite"],
  ...["equals", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual"],
  ...["exp", "log", "log2", "sin", "cos", "sinCos"],
]);

const COMPARISONS = ["equals", "lessThan", "lessThanOrEqual", "greaterThan", "greaterThanOrEqual"];

const tables = new Map<string, Operation[][]>();

function table(key: string, list: () => Operation[][]): Operation[][] {
  if (!tables.has(key))
    tables.set(
      key,
      list().filter(({ length }) => length > 0),
    );
  return tables.get(key) as Operation[][];
}

/** The overloads of a vector class, by name. */
export const portableOperations = (vectorClass: VectorClass): Operation[][] =>
  table(vectorClass, () =>
    (Object.keys(PORTABLE) as PortableName[])
      .filter((name) => !PORTABLE[name].property)
      .map((name) =>
        portableOverloads(vectorClass, name).map((overload) => {
          const lanes = [overload.lane, overload.second ?? []].flat().join(", ");
          return { ...overload, name, callee: `${vectorClass}.${name}<${lanes}>` };
        }),
      ),
  );

/** The overloads of a platform class, by name: its own, or the inherited ones too. */
export const platformOperations = (className: string, inherited: boolean): Operation[][] =>
  table(`${className} ${inherited}`, () =>
    platformMethods(className)
      .filter((name) => !UNREPEATABLE.test(name))
      .map((name) => {
        const all = platformOverloads(className, name);
        const takes = all.map(({ parameters }) => parameters.map(({ type }) => type).join());
        return all.flatMap((overload, position) => {
          const ambiguous = takes.filter((types) => types === takes[position]).length > 1;
          const operation = { ...overload, name, callee: `${className}.${name}`, ambiguous };
          return inherited || overload.owner.name === className ? [operation] : [];
        });
      }),
  );

/** A value in which every bit is the same in the interpreter as in native code. */
export function exactBits(scope: Scope, type: Type, depth: number): Code {
  const { random, reach } = scope.plan;
  const lane = isVector(type) ? laneOf(type) : type;
  if (reach !== "portable" || !isFloat(lane)) return expression(scope, type, depth);
  const name = variableOf(scope, (variable) => variable.type === type)?.name;
  if (!isVector(type))
    return name ? code`(${name} === ${name} ? ${name} : ${zeroOf(type)})` : code`${literal(random, lane)}`;
  const integers = vectorOf(classOf(type), integerLane(bitsOf(lane), true));
  return random.choose(
    [3, () => (name ? code`${name}.bitwiseAnd(${name}.equals(${name}))` : undefined)],
    [2, () => code`${mask(scope, type, Math.max(depth - 1, 0), false).parts}`],
    [1, () => code`${expression(scope, integers, depth)}.as<${lane}>()`],
  );
}

/** A vector whose lanes are each all ones or zero, unless `loose` lets it come from lanes of another size. */
export function mask(scope: Scope, type: VectorType, depth: number, loose: boolean): Code {
  const { random, lanes } = scope.plan;
  const operand = () => expression(scope, type, depth);
  const named = variableOf(scope, (variable) => variable.isMask === true && variable.type === type);
  const inner = () => mask(scope, type, depth - 1, loose);
  const others = (random.chance(0.5) ? lanes : LANES).filter((lane) => loose || bitsOf(lane) >= bitsOf(laneOf(type)));
  const recast = () => mask(scope, vectorOf(classOf(type), random.pick(others)), depth - 1, loose);
  return random.choose(
    [4, () => named && code`${named.name}`],
    [6, () => code`${operand()}.${random.pick(COMPARISONS)}(${operand()})`],
    [
      depth > 0 ? 2 : 0,
      () => code`${inner()}.${random.pick(["bitwiseAnd", "bitwiseOr", "xor", "andNot"])}(${inner()})`,
    ],
    [depth > 0 ? 1 : 0, () => code`${inner()}.onesComplement()`],
    [depth >= 0 && others.length > 0 ? 1.5 : 0, () => code`${recast()}.as<${laneOf(type)}>()`],
  );
}

/** A number or a truth made from a mask, whose lanes are often of another size than the comparison's. */
export function maskSummary(scope: Scope, type: Type, depth: number): Code {
  const { random } = scope.plan;
  const compared = vectorType(scope.plan) as VectorType;
  const lane = random.chance(0.5) ? laneOf(compared) : random.pick(LANES);
  const lanes = code`${mask(scope, compared, depth, true)}.as<${lane}>()`;
  if (type === "boolean") return typed(type)`${lanes}.${random.pick(["any", "all", "none"])}WhereAllBitsSet()`;
  const search = `${random.pick(["count", "indexOf", "lastIndexOf"])}WhereAllBitsSet`;
  return typed(type)`${type}(${lanes}.${random.chance(0.5) ? search : "extractMostSignificantBits"}())`;
}

function accessSpan({ parameters, results, memoryBytes }: Operation, lane: Lane): Span {
  if (memoryBytes) return elements(Math.ceil(memoryBytes / bytesOf(lane)));
  const vector = [...results, ...parameters.map(({ type }) => type)].find(isVector);
  return vector ? spanOf(vectorOf(classOf(vector), lane)) : elements(1);
}

/** A number from 0 to `last`, now and then known only at run time, and rarely out of range. */
function selector(scope: Scope, least: number, last: number): Part {
  const { random } = scope.plan;
  return random.choose<Part>(
    [10, () => random.between(least, last)],
    [4, () => random.pick([least, last, Math.min(least + 1, last)])],
    [
      hasRoles(scope) && least === 0 ? (last < 64 ? 2 : 0.2) : 0,
      () => `u8(u32(${random.pick(["h", "g"])}) % ${last + 1})`,
    ],
    [hasRoles(scope) && last < 64 ? 0.2 : 0, () => "u8(k)"],
  );
}

function argumentFor(scope: Scope, operation: Operation, { name, type, immediate }: Parameter, depth: number): Part {
  const { random } = scope.plan;
  const { parameters } = operation;
  const vector = parameters.map((parameter) => parameter.type).find(isVector);
  const touchesMemory = parameters.some((parameter) => isArray(parameter.type));
  if (immediate) return immediate.only ? random.pick(immediate.only) : selector(scope, immediate.min, immediate.max);
  if (type === "int" && name === "index" && vector) {
    return selector(scope, 0, classBits(classOf(vector), 128) / bitsOf(laneOf(vector)) - 1);
  }
  if (type === "int") return shiftCount(scope);
  const value = NAN_BLIND.has(operation.name) ? expression(scope, type, depth) : exactBits(scope, type, depth);
  if (!isVector(type) || isFloat(laneOf(type))) return value;
  const splat = (bits: number) => `${classOf(type)}.create<${laneOf(type)}>(${laneOf(type)}(${bits}))`;
  if (/^ind(ex|ices)$/.test(name) && random.chance(touchesMemory ? 0.97 : 0.5)) {
    return code`${value}.bitwiseAnd(${splat(touchesMemory ? 7 : random.pick([3, 15, 63]))})`;
  }
  if (operation.name === "divide" && name === "right" && random.chance(0.97))
    return random.chance(0.4) ? code`${splat(random.between(1, 127))}` : code`${value}.bitwiseOr(${splat(1)})`;
  return value;
}

/** A call with random arguments, if the program may use the operation and has the arrays that it needs. */
export function operationCall(scope: Scope, operation: Operation, depth: number): Code | undefined {
  const { parameters, name, callee } = operation;
  if (scope.plan.reach !== "platform" && HOST_DEPENDENT.test(name)) return undefined;
  const args: Part[] = [];
  for (const [position, parameter] of parameters.entries()) {
    if (args.length > position) continue;
    if (!isArray(parameter.type)) {
      args.push(argumentFor(scope, operation, parameter, parameters.length > 4 ? 0 : depth));
      continue;
    }
    const span = accessSpan(operation, laneOf(parameter.type));
    const array = arrayFor(scope, span, laneOf(parameter.type), parameter.written);
    if (!array) return undefined;
    args.push(array.name);
    if (parameters[position + 1]?.type === "int")
      args.push(name.includes("Aligned") && scope.plan.random.chance(0.9) ? 0 : indexInto(scope, array, span));
  }
  const written = sourceParameters(operation).map(({ tuple, types }) => {
    const own = args.splice(0, types.length);
    return tuple ? code`[${commas(own)}]` : own[0];
  });
  return code`${callee}(${commas(written)})`;
}

export function operationGiving(scope: Scope, type: Type, depth: number): Code | undefined {
  const { random, classes } = scope.plan;
  const giving = (source: string, all: () => Operation[][]) =>
    table(`${source} giving ${type}`, () =>
      all().map((overloads) =>
        overloads.filter(({ results, ambiguous }) => results.length === 1 && results[0] === type && !ambiguous),
      ),
    );
  const { supported } = scope;
  let candidates: Operation[][] = [];
  if (supported && random.chance(0.6)) candidates = giving(supported, () => platformOperations(supported, true));
  else if (classes.length > 0) {
    const vectorClass = isVector(type) && random.chance(0.9) ? classOf(type) : random.pick(classes);
    candidates = giving(vectorClass, () => portableOperations(vectorClass));
  }
  const call = candidates.length > 0 ? operationCall(scope, random.pick(random.pick(candidates)), depth) : undefined;
  return call && typed(type)`${call}`;
}

export function vectorLeaf(scope: Scope, type: VectorType): Code {
  const { random, reach } = scope.plan;
  const of = typed(type);
  const [vectorClass, lane] = [classOf(type), laneOf(type)];
  const span = spanOf(type);
  const read = () => {
    const variable = variableOf(scope, (candidate) => candidate.type === type);
    return variable && of`${variable.name}`;
  };
  const recast = () => {
    const suits = (other: Type) =>
      isVector(other) && classOf(other) === vectorClass && (reach !== "portable" || !isFloat(laneOf(other)));
    const variable = variableOf(scope, (candidate) => suits(candidate.type));
    return variable && of`${variable.name}.as<${lane}>()`;
  };
  const load = () => {
    const loaded = random.chance(0.8) && arrayFor(scope, span, lane) ? lane : random.pick(scope.plan.lanes);
    if (loaded !== lane && reach === "portable" && isFloat(loaded)) return undefined;
    const loadedSpan = spanOf(vectorOf(vectorClass, loaded));
    const array = arrayFor(scope, loadedSpan, loaded);
    const cast = loaded === lane ? "" : `.as<${lane}>()`;
    return array && of`${vectorClass}.load(${array.name}, ${indexInto(scope, array, loadedSpan)})${cast}`;
  };
  const pattern = () => {
    const isSmall = random.chance(0.5);
    const value = () => (isSmall ? `${lane}(${random.below(span.most + 1)})` : literal(random, lane));
    return of`${vectorClass}.create<${lane}>(${Array.from({ length: span.most }, value).join(", ")})`;
  };
  return random.choose(
    [10, read],
    [2, recast],
    [scope.indexers.length > 0 ? 8 : 3, load],
    [1, () => of`${vectorClass}.create<${lane}>(${expression(scope, lane, 0)})`],
    [1, () => of`${vectorClass}.create<${lane}>(${literal(random, lane)})`],
    [vectorClass === "Vector" ? 0 : 0.7, pattern],
    [0.4, () => of`${vectorClass}.${random.pick(["zero", "allBitsSet"])}<${lane}>()`],
  );
}

export function vectorExpression(scope: Scope, type: VectorType, depth: number): Code {
  const { random, reach } = scope.plan;
  const of = typed(type);
  const operand = () => expression(scope, type, depth);
  const loose = reach !== "portable" || !isFloat(laneOf(type));
  const select = (left: Part, right: Part) => {
    const named = loose && random.chance(0.3) ? vectorLeaf(scope, type) : undefined;
    return of`${classOf(type)}.conditionalSelect(${named ?? mask(scope, type, depth, loose)}, ${left}, ${right})`;
  };
  const maskedOperation = () => {
    const kept = textOf(vectorLeaf(scope, type));
    const changed = of`${kept}.${random.pick(["add", "subtract", "multiply", "min", "max"])}(${operand()})`;
    const other = random.chance(0.6) ? kept : zeroOf(type);
    return random.chance(0.7) ? select(changed, other) : select(other, changed);
  };
  return random.choose(
    [10, () => operationGiving(scope, type, depth)],
    [2, () => of`${operand()}.${random.pick(["add", "subtract", "multiply"])}(${operand()})`],
    [1.5, () => select(operand(), operand())],
    [1.5, maskedOperation],
    [1.5, () => of`${mask(scope, type, depth, true)}`],
  );
}
