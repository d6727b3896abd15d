// Shapes that are common in real kernels, and that statements drawn one at a time would hardly ever form.

import { classOf, isFloat, isVector, type Lane, laneOf, type VectorType } from "../../../intrinsics/types.js";
import { type Code, code, type Part, typeName } from "../syntax.js";
import { literal } from "../values.js";
import { elementary, expression } from "./expressions.js";
import { arrayFor, element, elements, indexInto, plus, spanOf } from "./indices.js";
import { mask } from "./intrinsics.js";
import { LONG, loopScope, ordinaryArray } from "./loops.js";
import {
  type ArrayVariable,
  freshName,
  hasRoles,
  MAX_TRIPS,
  nested,
  type Scope,
  variableOf,
  vectorType,
} from "./scope.js";
import { block } from "./statements.js";

const [ROWS, COLUMNS] = [7, 12];

/** A loop from 0 to a limit, whose body `fill` makes. */
function countTo(scope: Scope, limit: string, trips: number, fill: (inner: Scope, counter: string) => Part): Code {
  const [label, counter] = [freshName(scope, "loop"), freshName(scope, "c")];
  const type = scope.plan.random.pick(["int", "int", "int", "i32"] as const);
  const inner = loopScope(scope, label, true, trips, []);
  inner.variables.push({ name: counter, type });
  return code`${label}: for (let ${counter}: ${type} = 0; ${counter} < ${limit}; ${counter}++) {\n${fill(inner, counter)}}`;
}

/** A matrix, walked through a view of each row. */
function rowViews(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const matrices = random.several(1, 3, () => ordinaryArray(scope) ?? []).flat();
  if (matrices.length === 0) return undefined;
  return countTo(scope, "rows", ROWS, (outer, row) => {
    const views = matrices.map(
      (matrix): ArrayVariable => ({ ...matrix, name: freshName(scope, "view"), length: "unknown" }),
    );
    const declarations = views.map(({ name }, position) => {
      const start = `${row} * columns`;
      const bounds = random.choose(
        [4, () => `${start}, (${row} + 1) * columns`],
        [4, () => `${start}, ${start} + columns`],
        [2, () => start],
        [1, () => `${start} + k, ${start} + k + columns`],
        [
          0.5,
          () => random.pick([`(${row} - 1) * columns, ${start}`, `${start}, ${start} + columns - 1`, `${row} * h`]),
        ],
      );
      return code`const ${name} = ${matrices[position].name}.subarray(${bounds});`;
    });
    const limit = random.chance(0.7) ? "columns" : `Math.min(${views[0].name}.length, ${COLUMNS})`;
    const columns = countTo(outer, limit, COLUMNS, (inner, column) => {
      const indexers = views.map((array) => ({ make: () => column, span: 1, array }));
      const body = { ...inner, indexers, arrays: [...inner.arrays, ...views, ...views] };
      const target = views.find(({ writable }) => writable);
      const { lines } = block(body, target ? 0 : 1, 2);
      if (target)
        lines.push(code`${target.name}[${column}] ${random.pick(["=", "+="])} ${expression(body, target.lane, 1)};`);
      return { lines };
    });
    return { lines: [...declarations, columns, ...block(outer, 0, 1).lines] };
  });
}

/** The two rows of a table, as `previous` and `current`: their declarations, and the lane type. */
function twoRows(scope: Scope, [previous, current]: readonly string[]): { lane: Lane; text: Code } | undefined {
  const { random } = scope.plan;
  const array = ordinaryArray(scope);
  if (!array?.writable) return undefined;
  const other = scope.arrays.find(
    (twin) => twin !== array && twin.type === array.type && twin.writable && !twin.length,
  );
  const scratch = `new ${typeName(array.type)}(${random.pick([COLUMNS, COLUMNS + 1, 16, 64])})`;
  const [first, second] = random.choose(
    [other ? 3 : 0, () => [array.name, other?.name]],
    [3, () => [`${array.name}.subarray(0, columns + 1)`, `${array.name}.subarray(columns + 1)`]],
    [1, () => [array.name, `${array.name}.subarray(${random.pick(["0", "1", "2", "k"])})`]],
    [scope.owner.recursive ? 0 : 3, () => [scratch, random.chance(0.8) ? scratch : array.name]],
  ) as string[];
  scope.plan.leastLength = Math.max(scope.plan.leastLength, 2 * COLUMNS + 2);
  return { lane: array.lane, text: code`let ${previous} = ${first};\nlet ${current} = ${second};` };
}

/** As in an edit distance: each cell comes from those above, to the left and diagonally before it. */
function dynamicProgramming(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const names = [freshName(scope, "view"), freshName(scope, "view"), freshName(scope, "view")];
  const [previous, current, spare] = names;
  const rows = twoRows(scope, names);
  if (!rows) return undefined;
  const { lane } = rows;
  const isOneRow = random.chance(0.25);
  const written = isOneRow ? previous : current;
  const [j, corner, old] = [freshName(scope, "c"), freshName(scope, "v"), freshName(scope, "v")];
  const table = countTo(scope, "rows", ROWS, (outer, i) => {
    const first = random.below(2);
    const [here, before] = [plus(j, 1 - first), plus(j, -first)];
    const indexers = [i, before].map((index) => ({ make: () => index, span: 1 }));
    const inner = loopScope(outer, freshName(scope, "loop"), true, COLUMNS, indexers);
    const operand = () => expression(inner, lane, 0);
    const [above, left] = [`${previous}[${here}]`, `${written}[${before}]`];
    const diagonal = isOneRow ? corner : `${previous}[${before}]`;
    const best = `Math.${random.pick(["min", "max"])}`;
    const matches = code`${operand()} ${random.pick(["===", "<"])} ${operand()}`;
    const target = `${written}[${here}]`;
    const cell = random.pick([
      code`${target} = ${best}(${above} + 1, ${left} + 1, ${diagonal} + ${lane}(${matches} ? 0 : 1));`,
      code`${target} = ${matches} ? ${diagonal} + 1 : ${best}(${above}, ${left});`,
      code`if (${matches}) ${target} = ${diagonal};\nelse ${target} = ${best}(${above}, ${left}) + ${operand()};`,
      code`${target} = ${best}(${above}, ${diagonal} + ${operand()});`,
    ]);
    const lines = [cell, ...(random.chance(0.2) ? block({ ...inner, exits: [] }, 1, 1).lines : [])];
    const body = isOneRow ? code`const ${old} = ${above};\n${{ lines }}${corner} = ${old};\n` : { lines };
    const swap = random.pick([
      `[${previous}, ${current}] = [${current}, ${previous}];`,
      `const ${spare} = ${previous};\n${previous} = ${current};\n${current} = ${spare};`,
    ]);
    const header = `let ${j} = ${first}; ${j} ${first ? "<=" : "<"} columns; ${j}++`;
    const start = `${isOneRow ? `let ${corner}: ${lane} = ${previous}[0];\n` : ""}${written}[0] = ${lane}(${i} + 1);`;
    return code`${start}\nfor (${header}) {\n${body}}\n${isOneRow ? "" : swap}\n`;
  });
  const result = element(scope, lane, true);
  return code`{\n${rows.text}\n${table}\n${result ? code`${result.place} = ${previous}[columns];` : ""}\n}`;
}

/** A loop that stores on some trips only: in place, on either arm, or at a cursor that moves with each store. */
function conditionalStores(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const [source, target] = [ordinaryArray(scope), ordinaryArray(scope)];
  if (!source || !target?.writable) return undefined;
  const cursor = freshName(scope, "cursor");
  const limit = random.pick(["n", `${source.name}.length`]);
  const stores = countTo(scope, limit, LONG, (plain, i) => {
    const inner = { ...plain, indexers: [{ make: () => i, span: 1 }] };
    const value = () => expression(inner, target.lane, random.below(2));
    const test = random.chance(0.7)
      ? code`${source.name}[${i}] ${random.pick(["<", ">", ">=", "!=="])} ${expression(inner, source.lane, 0)}`
      : expression(inner, "boolean", 1);
    const [here, packed] = [`${target.name}[${i}]`, `${target.name}[${cursor}]`];
    return random.choose(
      [3, () => code`if (${test}) ${here} = ${value()};\n`],
      [1, () => code`if (${test}) ${here} += ${value()};\n`],
      [2, () => code`if (${test}) ${here} = ${value()};\nelse ${here} = ${value()};\n`],
      [1, () => code`if (${test}) ${target.name}[${i} + k] = ${value()};\n`],
      [3, () => code`if (${test}) ${target.name}[${cursor}++] = ${value()};\n`],
      [1, () => code`${packed} = ${value()};\nif (${test}) ${cursor}++;\n`],
    );
  });
  scope.variables.push({ name: cursor, type: "int" });
  return code`let ${cursor} = ${random.pick(["0", "0", "0", "int(k)"])};\n${stores}`;
}

/** A loop that applies an elementary function to each element, or to those that pass a test. */
function mapElementary(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const [source, target] = [ordinaryArray(scope), ordinaryArray(scope)];
  if (!source || !target?.writable) return undefined;
  return countTo(scope, random.pick(["n", `${source.name}.length`]), LONG, (plain, i) => {
    const inner = { ...plain, indexers: [{ make: () => i, span: 1 }] };
    const loaded = `f64(${source.name}[${i}])`;
    const value = elementary(inner, () => (random.chance(0.8) ? loaded : expression(inner, "f64", 1)));
    const test = random.chance(0.25) ? code`if (${loaded} > ${expression(inner, "f64", 0)}) ` : "";
    return code`${test}${target.name}[${i}] = ${target.lane}(${value});\n`;
  });
}

export function loopIdiom(scope: Scope): Code | undefined {
  if (!hasRoles(scope) || scope.trips * LONG > MAX_TRIPS) return undefined;
  return scope.plan.random.pick([rowViews, dynamicProgramming, conditionalStores, mapElementary])(scope);
}

/** Many cases close together, as in a table of values or an interpreter, with selectors just outside them too. */
export function denseSwitch(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const result = variableOf(scope, ({ mutable, type }) => mutable === true && !isVector(type) && type !== "boolean");
  if (!result) return undefined;
  const type = random.pick(["i32", "i32", "u32", "int", "u8", "i64"] as const);
  const count = random.pick([5, 8, 9, 16, 17, 33]);
  const bases = { u8: [1, 256 - count], u32: [1, 2 ** 32 - count], i32: [-3, -(2 ** 31), 2 ** 31 - count] };
  const base = random.chance(0.5) ? 0 : random.pick(type in bases ? bases[type as "u8"] : [-3, 48, 2 ** 32 - 2]);
  const suffix = type === "i64" ? "n" : "";
  const keys = Array.from({ length: count }, (_, position) => base + position).filter(() => random.chance(0.9));
  const labels = keys.map((key) => `case ${key}${suffix}`);
  if (random.chance(0.7)) labels.splice(random.below(labels.length + 1), 0, "default");
  const isTable = random.chance(0.4);
  const arms = labels.map((label) => {
    const constant = literal(random, result.type as Lane);
    const action = random.choose<Part>(
      [
        isTable ? 0 : 6,
        () => `${result.name} ${random.pick([...(isFloat(result.type) ? "+-*" : "+-*^")])}= ${constant};\n`,
      ],
      [isTable ? 0 : 0.5, () => block(nested(nested(nested(scope))), 1, 1)],
      [2, () => `${result.name} = ${constant};\n`],
    );
    if (random.chance(0.1)) return code`${label}:`;
    return code`${label}: {\n${action}${isTable || random.chance(0.85) ? "break;\n" : ""}}`;
  });
  const near = code`${type}(int(u32(${expression(scope, "u32", 1)}) % ${count + 2}) + ${base - 1})`;
  return code`switch (${random.chance(0.7) ? near : expression(scope, type, 1)}) {\n${{ lines: arms }}}`;
}

/** Declares comparisons, which `useMasks` keeps alive. There are only seven mask registers. */
export function declareMasks(scope: Scope, type: VectorType, count: number): Code[] {
  return Array.from({ length: count }, () => {
    const [name, value] = [freshName(scope, "v"), mask(scope, type, 0, false)];
    scope.variables.push({ name, type, isMask: true });
    return code`let ${name}: ${type} = ${value};`;
  });
}

export function assignMask(scope: Scope): Code | undefined {
  const variable = variableOf(scope, ({ isMask }) => isMask === true);
  return variable && code`${variable.name} = ${mask(scope, variable.type as VectorType, 1, false)};`;
}

/** Lets each mask choose the lanes of a new variable that one step changes. */
export function useMasks(scope: Scope): Code[] {
  const masks = scope.variables.filter(({ isMask }) => isMask);
  if (masks.length === 0) return [];
  const type = masks[0].type as VectorType;
  const [total, step] = [freshName(scope, "v"), freshName(scope, "v")];
  const lines = [total, step].map((name) => code`let ${name}: ${type} = ${expression(scope, type, 0)};`);
  scope.variables.push({ name: total, type });
  const select = ({ name }: { name: string }) =>
    code`${total} = ${classOf(type)}.conditionalSelect(${name}, ${total}.add(${total}).add(${step}), ${total});`;
  return [...lines, ...masks.map(select)];
}

/** Copies some lanes of a vector, mostly a constant number of them. */
export function partialCopy(scope: Scope): Code | undefined {
  const { random } = scope.plan;
  const type = vectorType(scope.plan);
  if (!isVector(type)) return undefined;
  const { most } = spanOf(type);
  const access = (written: boolean): Part | undefined => {
    const count = random.pick([random.between(0, most), random.between(0, most), random.between(-1, 4), most + 1]);
    const span = elements(Math.max(Math.min(count, most), 1));
    const array = arrayFor(scope, span, laneOf(type), written);
    if (!array) return undefined;
    const counted = random.chance(0.85) ? count : code`Math.min(${expression(scope, "int", 0)}, ${count})`;
    return code`${array.name}, ${indexInto(scope, array, span)}, ${counted}`;
  };
  const [from, to] = [access(false), access(true)];
  if (!from || !to) return undefined;
  const loaded = code`${classOf(type)}.loadPartial(${from})`;
  const variable = variableOf(scope, (each) => each.type === type && each.mutable === true)?.name;
  if (!variable) return code`${loaded}.storePartial(${to});`;
  return code`${variable} = ${variable}.add(${loaded});\n${variable}.storePartial(${to});`;
}
