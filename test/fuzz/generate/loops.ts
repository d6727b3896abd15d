// Loops, in the shapes that an optimiser recognises and in those that it could mistake for them.
//
// Every loop ends. Where its header does not make sure of that, its body starts with a guard: an access at an index
// that moves with the counter, which soon faults, or else a count of the trips.

import { classOf, isVector, laneOf, type ScalarType, type VectorType } from "../../../intrinsics/types.js";
import { type Code, code, type Part } from "../syntax.js";
import { literal } from "../values.js";
import { expression } from "./expressions.js";
import { arrayFor, elements, plus, spanOf } from "./indices.js";
import {
  type ArrayVariable,
  freshName,
  type Indexer,
  MAX_TRIPS,
  nested,
  pickOrNone,
  type Scope,
  variableOf,
  vectorType,
} from "./scope.js";
import { block } from "./statements.js";

interface Counted {
  readonly counter: string;
  readonly type: ScalarType;
  readonly start: string;
  readonly test: string;
  /** Empty if the test moves the counter. */
  readonly step: string;
  readonly trips: number;
  readonly indexers: readonly Indexer[];
  /** An index that moves by a constant each trip, or `"count"`, if the header may not end the loop. */
  readonly guard?: string;
  readonly isRow?: boolean;
  /** The least and the greatest index near the counter, the one that the loop reaches first coming first. */
  readonly ends?: readonly [string, string];
  /** What follows the loop and uses its counter. */
  readonly tail?: Code;
}

const COUNTERS = ["int", "int", "int", "i32", "i32", "u32"] as const;
/** More trips than a loop over an ordinary array takes. */
export const LONG = 100;

export const ordinaryArray = (scope: Scope): ArrayVariable | undefined =>
  pickOrNone(
    scope,
    scope.arrays.filter(({ length }) => length === undefined),
  );

export function loopScope(
  scope: Scope,
  label: string,
  canContinue: boolean,
  trips: number,
  indexers: readonly Indexer[],
) {
  return nested(scope, {
    exits: [...scope.exits, { label, canContinue }],
    trips: scope.trips * trips,
    indexers: [...scope.indexers, ...indexers],
  });
}

function stepText({ plan: { random } }: Scope, counter: string, step: number): string {
  const sign = step < 0 ? "-" : "+";
  if (Math.abs(step) === 1 && random.chance(0.8)) return `${counter}${sign}${sign}`;
  return `${counter} ${sign}= ${Math.abs(step)}`;
}

/** What a loop runs up to or down from. */
function pickLimit(scope: Scope): { text: string; trips: number; array?: ArrayVariable; isWild?: boolean } {
  const { random } = scope.plan;
  const long = scope.trips * LONG <= MAX_TRIPS ? 1 : 0;
  const lengthOf = (array?: ArrayVariable) =>
    array && { text: `${array.name}.length`, trips: LONG, array: array.length === undefined ? undefined : array };
  const [first, second] = [ordinaryArray(scope), ordinaryArray(scope)];
  const constant = () => {
    const trips = random.pick(long ? [0, 1, 2, 3, 4, 5, 8, 9, 16, 17, 33] : [0, 1, 2, 3, 4]);
    scope.plan.leastLength = Math.max(scope.plan.leastLength, trips);
    return { text: `int(${trips})`, trips: trips + 1 };
  };
  return random.choose(
    [6 * long, () => ({ text: "n", trips: LONG })],
    [6 * long, () => lengthOf(pickOrNone(scope, scope.arrays))],
    [long, () => first && { text: `Math.min(${first.name}.length, ${second?.name}.length)`, trips: LONG }],
    // Bounded above, but perhaps near the least integer, where an offset makes it wrap.
    [
      1.5 * long,
      () =>
        first && {
          text: `Math.min(${random.pick(["int", "i32"])}(h), i32(${first.name}.length))`,
          trips: LONG,
          isWild: true,
        },
    ],
    [scope.row ? 0 : 4, () => ({ text: "rows", trips: 7 })],
    [scope.row ? 20 : 1, () => ({ text: "columns", trips: 12 })],
    [scope.row ? 3 : 0, () => ({ text: `${scope.row}`, trips: 7 })],
    [2, constant],
    [3 * long, () => ({ text: random.pick(["int(h)", "int(g)", "i32(h)"]), trips: LONG, isWild: true })],
  );
}

/** A counter that stays within 0 and a limit, with room for some neighbours on each side. */
function ordinaryLoop(scope: Scope): Counted {
  const { random } = scope.plan;
  const [i, type] = [freshName(scope, "c"), random.pick(COUNTERS)];
  const { text, trips, array, isWild } = pickLimit(scope);
  const limit = type !== "int" && random.chance(0.6) ? `${type}(${text})` : text;
  const stride = random.pick([1, 1, 1, 1, 1, 2, 2, 3, 4, 7, 8]);
  const before = random.pick([0, 0, 0, 1, 1, 2]);
  const after = random.pick([0, 0, 1, 2, stride - 1, Math.max(stride - before, 0)]);
  const indexer = (make: () => string): Indexer => ({ make, span: 1, array });
  const near = () => plus(i, random.between(-before, after));
  const { row } = scope;
  const special = random.choose<Indexer[]>(
    [6, () => []],
    [2, () => [indexer(() => `${limit} - 1 - ${i}`)]],
    [3, () => [indexer(() => random.pick([`${i} + k`, `k + ${i}`, `${i} + k - 1`]))]],
    [1, () => [indexer(() => random.pick([`(${i} >> 1)`, `(${i} & 3)`, `(${i} ^ 1)`, `${i} % ${limit}`]))]],
    [0.7, () => [indexer(() => random.pick([`${i} + h`, `${i} - h`, `${i} * k`, `${i} * h + g`, `2 * ${i} + 1`]))]],
    [row ? 20 : 0, () => [indexer(() => random.pick([`${row} * columns + ${i}`, `${i} * rows + ${row}`]))]],
  );
  const common = { counter: i, type, trips, indexers: [indexer(near), ...special, indexer(near)] };
  const mayWrap =
    type === "u32" || scope.variables.some((variable) => variable.name === text && variable.type === "u32");
  const guard = (isNeeded: boolean) =>
    isNeeded || isWild ? (random.chance(0.8) && trips === LONG ? i : "count") : undefined;
  const end = plus(limit, -after);
  const [low, high] = [plus(i, -before), plus(i, after)];

  if (random.chance(0.7)) {
    const tests = [`${i} < ${end}`, `${i} < ${end}`, `${end} > ${i}`, `${plus(i, after)} < ${limit}`];
    const rarer = [`${plus(i, after + 1)} <= ${limit}`, `${i} <= ${end} - 1`, `${limit} - ${i} > ${after}`];
    const test = random.choose(
      [10, () => random.pick(tests)],
      [4, () => random.pick(rarer)],
      [isWild ? 10 : 0, () => `${plus(i, after + 1)} ${random.pick(["<", "<="])} ${limit}`],
      [stride === 1 ? 1 : 0.1, () => `${i} !== ${end}`],
      [0.3, () => `${i} <= ${end}`],
    );
    const isOpen = test.includes("!==") || (mayWrap && test.includes(" - "));
    const step = stepText(scope, i, stride);
    return {
      ...common,
      start: `${before}`,
      test,
      step,
      guard: guard(isOpen),
      isRow: text === "rows",
      ends: [low, high],
    };
  }
  if (stride === 1 && random.chance(0.3)) {
    return { ...common, start: `${type}(${end})`, test: `${i}-- > ${before}`, step: "", guard: guard(mayWrap) };
  }
  const test = random.pick([`${i} >= ${before}`, `${i} >= ${before}`, `${i} > ${before - 1}`, `${i} > ${before}`]);
  const start = `${type}(${end} - 1)`;
  return { ...common, start, test, step: stepText(scope, i, -stride), guard: guard(mayWrap), ends: [high, low] };
}

/** A counter that starts anywhere, and may wrap around before it passes its limit. */
function wildLoop(scope: Scope): Counted {
  const { random } = scope.plan;
  const [i, type] = [freshName(scope, "c"), random.pick([...COUNTERS, "i32", "u32", "u8", "i16", "i64"] as const)];
  const anything = () => random.pick([`${type}(h)`, `${type}(g)`, `${type}(k)`, `${type}(0)`, literal(random, type)]);
  const sign = random.pick([1, 1, -1]);
  const [toward, away] = sign > 0 ? ["+", "-"] : ["-", "+"];
  const anchor = anything();
  const [start, limit] = random.pick([
    [anchor, `${type}(${anchor} ${toward} ${type}(n))`],
    [`${type}(${anchor} ${away} ${type}(n))`, anchor],
    [anchor, anything()],
  ]);
  const [now, first] = random.chance(0.5) ? [i, start] : [`int(${i})`, `int(${start})`];
  const distance = sign > 0 ? `${now} - ${first}` : `${first} - ${now}`;
  const index = random.chance(0.8) ? distance : random.pick([i, `${i} + ${type}(g)`]);
  const comparison = random.pick(sign > 0 ? ["<", "<", "<=", "!=="] : [">", ">=", ">=", "!=="]);
  const isSteady = random.chance(0.75);
  const step = isSteady
    ? stepText(scope, i, sign * random.pick([1, 1, 1, 2, 3, 8, 100]))
    : random.pick([`${i} ${toward}= ${type}(k)`, `${i} += ${anything()}`, `${i} *= 2`, `${i} >>= 1`]);
  return {
    ...{ counter: i, type, start, step, trips: LONG },
    test: `${plus(i, random.pick([0, 0, 0, 1, 4]))} ${comparison} ${limit}`,
    indexers: [{ make: () => index, span: 1 }],
    guard: isSteady && type !== "u8" && random.chance(0.7) ? index : "count",
  };
}

/** Whole vectors, and then perhaps the rest. */
function vectorLoop(scope: Scope): Counted {
  const { random } = scope.plan;
  const type = vectorType(scope.plan) as VectorType;
  const [i, lanes] = [freshName(scope, "c"), spanOf(type).text];
  const measured = ordinaryArray(scope);
  const limit = measured && random.chance(0.6) ? `${measured.name}.length` : "int(n)";
  const unrolled = random.chance(0.2);
  const stride = unrolled ? `2 * ${lanes}` : lanes;
  const make = () => (unrolled && random.chance(0.5) ? `${i} + ${lanes}` : random.chance(0.1) ? `${i} + k` : i);
  const common = {
    ...{ counter: i, type: "int" as const, trips: LONG / 2 },
    indexers: [{ make, span: classOf(type) === "Vector" ? lanes : Number(lanes) }],
  };
  if (random.chance(0.15))
    return { ...common, start: `${limit} - ${stride}`, test: `${i} >= 0`, step: `${i} -= ${stride}` };
  const [source, target] = [false, true].map((written) => arrayFor(scope, elements(64), laneOf(type), written));
  const other = variableOf(scope, (variable) => variable.type === type)?.name;
  const rest = `${i}, ${limit} - ${i}`;
  const loaded = `${classOf(type)}.loadPartial(${source?.name}, ${rest})`;
  return {
    ...common,
    start: "0",
    test: random.pick([`${i} + ${stride} <= ${limit}`, `${i} <= ${limit} - ${stride}`, `${limit} - ${i} >= ${stride}`]),
    step: `${i} += ${stride}`,
    tail: target && code`${loaded}.add(${other ?? loaded}).storePartial(${target.name}, ${rest});`,
  };
}

/** A store of something made from an element that an earlier trip may have stored. */
function recurrence(scope: Scope, array: ArrayVariable, [earlier, later]: readonly [string, string]): Code {
  const { random } = scope.plan;
  const { name, lane } = array;
  const loaded = `${name}[${earlier}]`;
  const operand = expression(scope, lane, 0);
  const value = random.pick([
    code`${loaded} + ${operand}`,
    code`Math.max(${loaded}, ${operand}) * 3`,
    code`${lane}(${loaded} / ${lane}(3)) - ${operand}`,
  ]);
  const test = random.chance(0.3) ? expression(scope, "boolean", 1) : code`${loaded} > ${expression(scope, lane, 0)}`;
  return code`${random.chance(0.35) ? code`if (${test}) ` : ""}${name}[${later}] = ${value};`;
}

function spell(scope: Scope, loop: Counted): Code[] {
  const { random } = scope.plan;
  const { counter, type, start, test, step, trips, tail, ends } = loop;
  const form = step === "" ? "for" : random.pick(["for", "for", "for", "for", "while", "forever", "do"]);
  const label = freshName(scope, "loop");
  const declaration = `let ${counter}: ${type} = ${start}`;
  const isOutside = form !== "for" || tail !== undefined || random.chance(0.15);
  const before = isOutside ? [code`${declaration};`] : [];
  const cursor = random.chance(0.12) && scope.trips === 1 ? freshName(scope, "cursor") : undefined;
  if (cursor) before.push(code`let ${cursor}: ${random.pick(COUNTERS)} = 0;`);
  const moving: Indexer[] = cursor ? [{ make: () => (random.chance(0.4) ? `${cursor}++` : cursor), span: 1 }] : [];

  const inner = loopScope(scope, label, form === "for", trips, [...moving, ...loop.indexers]);
  inner.variables.push({ name: counter, type });
  const array = loop.indexers[0].array ?? ordinaryArray(scope);
  let guard = "";
  if (loop.guard) {
    const name = freshName(scope, "v");
    if (array && loop.guard !== "count") {
      guard = `const ${name} = ${array.name}[${loop.guard}];\n`;
      inner.variables.push({ name, type: array.lane });
    } else {
      before.push(code`let ${name} = 0;`);
      guard = `if (++${name} > ${Math.min(trips, 70)}) break;\n`;
    }
  }
  const carried =
    ends && ends[0] !== ends[1] && array?.writable && random.chance(0.35) && recurrence(inner, array, ends);
  const size = scope.plan.plain ? random.pick([1, 1, 2, 4]) : 4;
  const body = block(loop.isRow ? { ...inner, row: counter } : inner, carried ? 0 : 1, carried ? size - 1 : size);
  if (carried) body.lines.splice(random.pick([0, body.lines.length]), 0, carried);
  if (!loop.guard && step && random.chance(0.04)) {
    body.lines.splice(random.below(body.lines.length), 0, code`if (${expression(scope, "boolean", 1)}) ${step};`);
  }
  const forms: Record<string, () => Part> = {
    for: () => code`for (${isOutside ? "" : declaration}; ${test}; ${step}) {\n${guard}${body}}`,
    while: () => code`while (${test}) {\n${guard}${body}${step};\n}`,
    forever: () => code`for (;;) {\nif (!(${test})) break;\n${guard}${body}${step};\n}`,
    do: () => code`${random.chance(0.8) ? `if (${test}) ` : ""}do {\n${guard}${body}${step};\n} while (${test});`,
  };
  if (isOutside) scope.variables.push({ name: counter, type });
  return [...before, code`${label}: ${forms[form]()}`, ...(tail ? [tail] : [])];
}

function overElements(scope: Scope): Code[] | undefined {
  const array = pickOrNone(scope, scope.arrays);
  if (!array) return undefined;
  const [label, name] = [freshName(scope, "loop"), freshName(scope, "v")];
  const inner = loopScope(scope, label, true, LONG, []);
  inner.variables.push({ name, type: array.lane });
  return [code`${label}: for (const ${name} of ${array.name}) {\n${block(inner)}}`];
}

/** A view that loses its first elements on each trip. */
function overShrinkingView(scope: Scope): Code[] | undefined {
  const { random } = scope.plan;
  const array = ordinaryArray(scope);
  if (!array) return undefined;
  const [label, name, size] = [freshName(scope, "loop"), freshName(scope, "view"), random.between(1, 4)];
  const view: ArrayVariable = { ...array, name, length: "unknown" };
  const inner = loopScope(scope, label, true, LONG, [{ make: () => `${random.below(size)}`, span: 1, array: view }]);
  inner.arrays.push(view);
  const header = `let ${name} = ${array.name}; ${name}.length >= ${size}; ${name} = ${name}.subarray(${size})`;
  return [code`${label}: for (${header}) {\n${block(inner)}}`];
}

export function loop(scope: Scope): Code[] | undefined {
  const { random } = scope.plan;
  if (scope.trips * 12 > MAX_TRIPS) return undefined;
  const long = scope.trips * LONG <= MAX_TRIPS ? 1 : 0;
  const hasVectors = scope.plan.classes.length > 0 && scope.variables.some(({ type }) => isVector(type));
  return random.choose(
    [10, () => spell(scope, ordinaryLoop(scope))],
    [3 * long, () => spell(scope, wildLoop(scope))],
    [hasVectors ? 15 * long : 0, () => spell(scope, vectorLoop(scope))],
    [0.7 * long, () => overElements(scope)],
    [0.5 * long, () => overShrinkingView(scope)],
  );
}
