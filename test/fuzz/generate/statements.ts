import {
  classOf,
  isFloat,
  isInteger,
  isVector,
  laneOf,
  type ScalarType,
  type Type,
} from "../../../intrinsics/types.js";
import { type Block, type Code, code, commas, type Part, textOf, typeName } from "../syntax.js";
import { literal, randomInteger } from "../values.js";
import { callees, callOf, divisor, expression, shiftCount } from "./expressions.js";
import { assignMask, denseSwitch, loopIdiom, partialCopy } from "./idioms.js";
import { arrayFor, element, indexInto, spanOf } from "./indices.js";
import { type Operation, operationCall, platformOperations, portableOperations } from "./intrinsics.js";
import { loop } from "./loops.js";
import { freshName, hasRoles, nested, pickOrNone, type Scope, valueType, variableOf, vectorType } from "./scope.js";

/** Longer than any argument, so that the same indices suit it. */
export const ROOMY_LENGTH = 128;

const value = (scope: Scope, type: Type): Code =>
  expression(scope, type, scope.plan.random.between(scope.plan.plain ? 0 : 1, scope.plan.plain ? 2 : 3));

/** Declares variables for the results of a call. */
export function bind(scope: Scope, types: readonly Type[], call: Part): Code {
  if (types.length === 0) return code`${call};`;
  const names = types.map(() => freshName(scope, "v"));
  scope.variables.push(...types.map((type, position) => ({ name: names[position], type, mutable: true })));
  if (types.length === 1) return code`let ${names[0]}: ${types[0]} = ${call};`;
  return code`let [${names.join(", ")}]: [${types.join(", ")}] = ${call};`;
}

export const declaration = (scope: Scope, type = valueType(scope.plan)): Code =>
  bind(scope, [type], value(scope, type));

export function returning(scope: Scope): Code {
  const values = scope.owner.results.map((type) => value(scope, type));
  return values.length > 1 ? code`return [${commas(values)}];` : code`return ${values};`;
}

function assignment(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const variable = variableOf(scope, ({ mutable }) => mutable === true);
  if (!variable) return undefined;
  const { name, type } = variable;
  const twin = variableOf(scope, (other) => other.mutable === true && other.type === type && other !== variable)?.name;
  const accumulate = () =>
    isVector(type)
      ? code`${name} = ${name}.${random.pick(["add", "subtract", "max"])}(${value(scope, type)});`
      : update(scope, name, type);
  return random.choose(
    [type === "boolean" ? 0 : 5, accumulate],
    [3, () => code`${name} = ${value(scope, type)};`],
    [twin ? 0.7 : 0, () => code`[${name}, ${twin as string}] = [${twin as string}, ${name}];`],
  );
}

function update(scope: Scope, place: Part, type: Type): Code {
  const { random } = scope.plan;
  if (isFloat(type)) return code`${place} ${random.pick([..."++-*"])}= ${value(scope, type)};`;
  return random.choose(
    [8, () => code`${place} ${random.pick([..."+++-*^^|&"])}= ${value(scope, type)};`],
    [1, () => code`${place}${random.pick(["++", "--"])};`],
    [0.5, () => code`${place} ${random.pick(["<<", ">>"])}= ${shiftCount(scope)};`],
    [0.3, () => code`${place} %= ${divisor(scope, type as ScalarType, 0)};`],
  );
}

function store(scope: Scope): Code | undefined {
  const { random, classes } = scope.plan;
  if (classes.length > 0 && random.chance(0.6)) {
    const type = vectorType(scope.plan);
    const array = isVector(type) && arrayFor(scope, spanOf(type), laneOf(type), true);
    return array
      ? code`${value(scope, type)}.store(${array.name}, ${indexInto(scope, array, spanOf(type))});`
      : undefined;
  }
  const target = element(scope, undefined, true);
  if (!target) return undefined;
  const { place, lane } = target;
  if (random.chance(0.3)) return update(scope, place, lane);
  return code`${place} = ${value(scope, isFloat(lane) || random.chance(0.7) ? lane : random.pick(["i32", "int"]))};`;
}

/** A condition on the data, or one that holds for few trips of a loop. */
function rareCondition(scope: Scope): Code {
  const { random } = scope.plan;
  const type = random.pick(["i32", "int", "u8"] as const);
  return random.choose(
    [3, () => code`${expression(scope, type, 1)} === ${random.between(0, 40)}`],
    [1, () => code`${value(scope, "boolean")} && ${value(scope, "boolean")}`],
    [hasRoles(scope) ? 1 : 0, () => code`${expression(scope, "int", 0)} === n - ${random.between(1, 5)}`],
  );
}

function exit(scope: Scope): Code {
  const { random } = scope.plan;
  const target = pickOrNone(scope, scope.exits);
  const error = random.pick(["Error", "RangeError"]);
  const jump = random.choose(
    [target ? 4 : 0, () => code`break ${target?.label ?? ""};`],
    [target?.canContinue ? 3 : 0, () => code`continue ${target?.label ?? ""};`],
    [1, () => returning(scope)],
    [0.4, () => code`throw new ${error}("${freshName(scope, "message")}");`],
  );
  return code`if (${textOf(jump).startsWith("continue") ? value(scope, "boolean") : rareCondition(scope)}) ${jump}`;
}

function branch(scope: Scope): Code {
  const { random } = scope.plan;
  const arm = () => block(nested(scope), 1, random.pick([1, 1, 3]));
  const indexer = pickOrNone(scope, scope.indexers);
  const array = pickOrNone(scope, scope.arrays);
  if (indexer && array && random.chance(0.15)) {
    // The test is all that keeps the index in range, and now and then it falls short.
    const name = freshName(scope, "j");
    const inner = nested(scope, { indexers: [...scope.indexers, { make: () => name, span: 1, array }] });
    const upper = `${name} ${random.chance(0.9) ? "<" : "<="} ${array.name}.length`;
    const test = random.chance(0.85) ? `${name} >= 0 && ${upper}` : upper;
    const offset = expression(scope, random.pick(["int", "i32", "i8"]), 0);
    return code`{\nconst ${name} = int(${indexer.make()}) + ${offset};\nif (${test}) {\n${block(inner, 1, 2)}}\n}`;
  }
  const head = code`if (${value(scope, "boolean")}) {\n${arm()}}`;
  return random.chance(0.5) ? head : code`${head} else {\n${arm()}}`;
}

function switchStatement(scope: Scope): Code {
  const { random } = scope.plan;
  const type = random.pick(["i32", "u32", "int", "u8", "i64"] as const);
  const isDense = random.chance(0.7);
  const caseValue = () => (isDense ? BigInt(random.below(10)) : randomInteger(random, type === "int" ? "i32" : type));
  const labels = [...new Set(random.several(1, 8, caseValue))].map((key) => `case ${key}${type === "i64" ? "n" : ""}`);
  if (random.chance(0.6)) labels.splice(random.below(labels.length + 1), 0, "default");
  const arms = labels.map(
    (label) => code`${label}: {\n${block(nested(nested(scope)), 0, 1)}${random.chance(0.7) ? "break;\n" : ""}}`,
  );
  const selector = isDense ? code`${type}(${value(scope, type)} & ${random.pick([3, 7, 15])})` : value(scope, type);
  return code`switch (${selector}) {\n${{ lines: arms }}}`;
}

function labelledBlock(scope: Scope): Code {
  const label = freshName(scope, "block");
  return code`${label}: {\n${block(nested(scope, { exits: [...scope.exits, { label, canContinue: false }] }))}}`;
}

function newArray(scope: Scope): Code {
  const { random, lanes } = scope.plan;
  const name = freshName(scope, "a");
  const [source, other] = [pickOrNone(scope, scope.arrays), pickOrNone(scope, scope.arrays)];
  const bound = () => random.pick<Part>([random.between(-3, 9), hasRoles(scope) ? random.pick(["k", "n", "h"]) : 1]);
  const scratch = () => {
    const lane = random.pick(lanes);
    const type = `${lane}[]` as const;
    const length = random.pick([1, 2, 3, 4, 8, 9, 16, 33, 64, ROOMY_LENGTH, ROOMY_LENGTH, ROOMY_LENGTH]);
    const listed = length <= 4 ? code`[${commas(random.several(length, length, () => value(scope, lane)))}]` : length;
    scope.arrays.push({
      name,
      type,
      lane,
      writable: true,
      isScratch: true,
      length: length === ROOMY_LENGTH ? undefined : length,
    });
    return code`const ${name} = new ${typeName(type)}(${listed});`;
  };
  const view = () => {
    if (!source) return undefined;
    scope.arrays.push({ ...source, name, length: "unknown" });
    return code`const ${name} = ${source.name}.subarray(${commas(random.several(1, 2, bound))});`;
  };
  const either = () => {
    if (!source || source.type !== other?.type || source.length !== other.length) return undefined;
    const text = code`const ${name} = ${value(scope, "boolean")} ? ${source.name} : ${other.name};`;
    if (source.length === undefined)
      scope.arrays.push({ ...source, name, writable: source.writable && other.writable });
    return text;
  };
  const fill = () =>
    source?.writable && scope.trips < 10
      ? code`${source.name}.fill(${literal(random, source.lane)}, ${bound()}, ${bound()});`
      : undefined;
  return random.choose([3, scratch], [3, view], [1.5, either], [0.5, fill]);
}

function call(scope: Scope): Code | undefined {
  const callee = pickOrNone(scope, callees(scope));
  const text = callee && callOf(scope, callee, 1);
  return text && bind(scope, callee.results, text);
}

/** Any operation of a table, which reaches those that return nothing, a tuple or a type outside the plan. */
function anyOperation(scope: Scope, table: Operation[][]): [Operation, Code] | undefined {
  const { random, lanes } = scope.plan;
  if (table.length === 0) return undefined;
  const overloads = random.pick(table);
  const familiar = overloads.filter(({ parameters, results }) =>
    [...results, ...parameters.map(({ type }) => type)].some((type) => isVector(type) && lanes.includes(laneOf(type))),
  );
  const operation = random.pick(familiar.length > 0 ? familiar : overloads);
  const text = operationCall(scope, operation, random.below(2));
  return text && [operation, text];
}

function portableStatement(scope: Scope): Code | undefined {
  const type = vectorType(scope.plan);
  const found = isVector(type) && anyOperation(scope, portableOperations(classOf(type)));
  return found ? bind(scope, found[0].results, found[1]) : undefined;
}

function platformStatement(scope: Scope): Code[] | undefined {
  const { random, platformClasses } = scope.plan;
  const className = scope.supported ?? random.pick(platformClasses);
  const inner = nested(scope, { supported: className });
  const found = anyOperation(inner, platformOperations(className, false));
  if (!found) return undefined;
  const [{ results }, text] = found;
  if (scope.supported || random.chance(0.02)) return [bind(scope, results, text)];
  const declarations = results.map((type) => bind(scope, [type], expression(scope, type, 0)));
  const names = results.map((_, position) => scope.variables.at(position - results.length)?.name).join(", ");
  const guarded = block(inner, 0, 2);
  guarded.lines.unshift(code`${["", `${names} = `][results.length] ?? `[${names}] = `}${text};`);
  return [...declarations, code`if (${className}.isSupported) {\n${guarded}} else {\n${block(nested(scope), 0, 1)}}`];
}

export function statement(scope: Scope): Code[] {
  const { random, plain, classes, reach } = scope.plan;
  const nesting = Math.max(0, 1 - scope.depth / 4) ** 2;
  const isInLoop = scope.trips > 1;
  const rich = plain ? 0.15 : 1;
  scope.owner.cost += scope.trips;
  const made = random.choose<Code | Code[]>(
    [scope.depth === 0 ? 3 * rich : 1.5, () => declaration(scope)],
    [4, () => assignment(scope)],
    [isInLoop ? 5 : 2 * rich, () => store(scope)],
    [hasRoles(scope) ? (plain && !isInLoop ? 30 : scope.row ? 10 : 3) * nesting : 0, () => loop(scope)],
    [(plain && !isInLoop ? 8 : 0.6) * nesting, () => loopIdiom(scope)],
    [(isInLoop ? 0.5 : 0.2) * nesting, () => denseSwitch(scope)],
    [3, () => assignMask(scope)],
    [3 * nesting, () => branch(scope)],
    [0.7 * nesting * rich, () => switchStatement(scope)],
    [0.4 * nesting * rich, () => labelledBlock(scope)],
    [scope.exits.length > 0 ? 1.3 : 0.15, () => exit(scope)],
    [isInLoop ? 0.3 : 1.2, () => newArray(scope)],
    [2.5, () => call(scope)],
    [classes.length > 0 ? 3 * rich : 0, () => portableStatement(scope)],
    [classes.length > 0 ? 1 : 0, () => partialCopy(scope)],
    [reach === "platform" && scope.depth < 4 ? 5 : 0, () => platformStatement(scope)],
  );
  return [made].flat();
}

export function block(scope: Scope, least = 1, greatest = 4): Block {
  const { random } = scope.plan;
  const outer = [...scope.variables];
  const lines = random.several(least, greatest, () => statement(scope)).flat();
  // A variable that nothing reads would test only the removal of dead code.
  for (const { name, type } of scope.variables.slice(outer.length)) {
    const suits = (other: Type) => other === type || (isInteger(other) && !isVector(type));
    const into = outer.findLast((variable) => variable.mutable && suits(variable.type));
    if (!into || into.type === "boolean" || scope.depth === 0) continue;
    lines.push(
      isVector(type) ? code`${into.name} = ${into.name}.add(${name});` : code`${into.name} += ${into.type}(${name});`,
    );
  }
  return { lines };
}
