// Loops that the vectoriser takes, or only just refuses. Statements drawn one at a time seldom form one, since a single
// division, early exit or stray index rules a loop out.

import { bitsOf, integerRange, isFloat, type Lane, type ScalarType } from "../../../intrinsics/types.js";
import { type Code, code, textOf, typed } from "../syntax.js";
import { literal } from "../values.js";
import { carried } from "./carried.js";
import { elementary, expression } from "./expressions.js";
import { plus } from "./indices.js";
import { ordinaryArray } from "./loops.js";
import { type ArrayVariable, freshName, nested, type Scope } from "./scope.js";

/** Distances between two accesses of one array: near ones, and those on each side of a count of lanes. */
export const DISTANCES = [1, 2, 3, 4, 4, 5, 7, 8, 8, 9, 12, 15, 16, 16, 17, 24, 31, 32, 33, 64];
const TRIP_COUNTS = [3, 4, 7, 8, 15, 16, 24, 31, 32, 33, 35, 40, 48, 63, 64, 65, 100, 128];
const DIVISORS = [2, 3, 3, 4, 5, 7, 7, 8, 10, 60, 100, 127];
const COMPARISONS = ["<", "<=", ">", ">=", "===", "!=="];
const TOTALS = ["i32", "i32", "i32", "u32", "int", "int", "i64", "u64", "u8", "i16"] as const;

/** The inside of such a loop. */
export interface Body extends Scope {
  /** Those that it may index. */
  readonly streams: readonly ArrayVariable[];
  /** The index of an element that this iteration reads. */
  readonly index: (array: ArrayVariable) => string;
}

export const ofAnyLane = (body: Body): ArrayVariable => body.plan.random.pick(body.streams);
const load = (body: Body, array: ArrayVariable): string => `${array.name}[${body.index(array)}]`;

export function leaf(body: Body, type: ScalarType): Code {
  const { random } = body.plan;
  if (random.chance(0.25)) return expression(body, type, 0);
  const alike = body.streams.filter(({ lane }) => lane === type);
  const array = alike.length > 0 && random.chance(0.6) ? random.pick(alike) : ofAnyLane(body);
  return typed(type)`${type}(${load(body, array)})`;
}

export function condition(body: Body, depth: number): Code {
  const { random } = body.plan;
  const of = typed("boolean");
  const { lane } = ofAnyLane(body);
  const type = bitsOf(lane) < 32 && random.chance(0.7) ? "i32" : lane;
  const operand = () => value(body, type, depth);
  const bound = () => `${type}(${literal(random, lane)})`;
  const inRange = () => {
    const loaded = load(body, ofAnyLane(body));
    const least = random.between(-3, 100);
    return of`(${loaded} >= ${Math.max(least, 0)} && ${loaded} <= ${least + random.between(3, 27)})`;
  };
  return random.choose(
    [4, () => of`(${operand()} ${random.pick(COMPARISONS)} ${operand()})`],
    [4, () => of`(${operand()} ${random.pick(COMPARISONS)} ${bound()})`],
    [1, inRange],
    [1.5, () => of`(${condition(body, 0)} ${random.pick(["&&", "||", "!=="])} ${condition(body, 0)})`],
    [0.5, () => of`(!${condition(body, depth)})`],
    [0.5, () => expression(body, "boolean", 1)],
  );
}

/** Arithmetic on pixels and samples, which narrow lanes can do if its constants are just right. */
function narrowIdiom(body: Body, depth: number): Code | undefined {
  const { random } = body.plan;
  const narrow = body.streams.filter(({ lane }) => bitsOf(lane) < 32);
  if (narrow.length === 0) return undefined;
  const { lane } = random.pick(narrow);
  const of = typed("i32");
  const operand = () => code`i32(${value(body, random.chance(0.9) ? lane : random.pick(narrow).lane, depth)})`;
  const nudged = (limit: bigint) => Number(limit) + random.pick([0, 0, 0, 0, 0, 0, 1, -1]);
  const [least, greatest] = integerRange(lane).map(nudged);
  const sum = () => code`${operand()} ${random.pick([..."+-"])} ${operand()}`;
  return random.choose(
    [2, () => of`Math.min(Math.max(${sum()}, ${least}), ${greatest})`],
    [1, () => of`Math.max(Math.min(${sum()}, ${greatest}), ${least})`],
    [1, () => of`Math.min(${sum()}, ${greatest})`],
    [1, () => of`Math.max(${sum()}, ${least})`],
    [3, () => of`Math.abs(${operand()} - ${operand()})`],
    [3, () => of`(${operand()} * ${operand()})`],
    [1, () => of`((${sum()} + ${random.below(2)}) >> 1)`],
    [
      1,
      () =>
        of`((${operand()} * ${random.pick([operand, () => random.below(2 ** 16)])()}) >> ${random.between(15, 19)})`,
    ],
    [0.5, () => of`Math.clz32(${operand()})`],
    [2, () => of`((${operand()} * ${random.between(2, 300)} + ${operand()}) >> ${random.between(1, 16)})`],
  );
}

function integerValue(body: Body, type: ScalarType, depth: number): Code {
  const { random } = body.plan;
  const operand = () => value(body, type, depth);
  const count = () => (random.chance(0.55) ? random.below(bitsOf(type) + 1) : value(body, "i32", 0));
  const shifts = type.endsWith("64") ? ["<<", ">>"] : ["<<", ">>", ">>>"];
  const counts = ["popCount", "leadingZeroCount", "trailingZeroCount"];
  const made = random.choose<Code>(
    [6, () => code`${operand()} ${random.pick([..."++--*&|^"])} ${operand()}`],
    [2, () => code`${operand()} ${random.pick([..."+-**&&|^"])} ${literal(random, type)}`],
    [3, () => code`${operand()} ${random.pick(shifts)} ${count()}`],
    [1.5, () => code`BitOperations.rotate${random.pick(["Left", "Right"])}(${operand()}, ${count()})`],
    [2, () => code`Math.${random.pick(["min", "max"])}(${operand()}, ${operand()})`],
    [1.5, () => code`${random.pick(["-", "~", "Math.abs", "Math.abs", "Math.sign"])}(${operand()})`],
    [0.4, () => code`BitOperations.${random.pick(counts)}(${operand()})`],
    [1.2, () => code`${operand()} ${random.pick(["/", "%"])} ${type}(${random.pick(DIVISORS)})`],
    [1, () => condition(body, depth)],
    [8, () => narrowIdiom(body, depth)],
  );
  return typed(type)`${type}(${made})`;
}

function floatValue(body: Body, type: ScalarType, depth: number): Code {
  const { random } = body.plan;
  const operand = () => value(body, type, depth);
  const unary = ["abs", "sqrt", "floor", "ceil", "trunc", "round", "sign", "fround"];
  const extreme = () => {
    const pair = [leaf(body, type), leaf(body, type)];
    const [one, other] = random.chance(0.5) ? pair : pair.toReversed();
    return code`${pair[0]} ${random.pick(COMPARISONS)} ${pair[1]} ? ${one} : ${other}`;
  };
  const made = random.choose<Code>(
    [6, () => code`${operand()} ${random.pick([..."++--**/"])} ${operand()}`],
    [0.7, () => code`-${operand()}`],
    [2, () => code`Math.${random.pick(["min", "max"])}(${operand()}, ${operand()})`],
    [1.5, extreme],
    [2.5, () => code`Math.${random.pick(unary)}(${operand()})`],
    [1.2, () => elementary(body, operand)],
  );
  return typed(type)`${type}(${made})`;
}

function value(body: Body, type: ScalarType, depth: number): Code {
  const { random, lanes } = body.plan;
  if (depth <= 0) return leaf(body, type);
  const of = typed(type);
  const less = () => random.between(0, depth - 1);
  const through = () => random.pick<ScalarType>([...lanes, ...lanes, "i32", "u32", "u8", "i16", "f32"]);
  return random.choose(
    [10, () => (isFloat(type) ? floatValue : integerValue)(body, type, less())],
    [2, () => of`${type}(${value(body, through(), less())})`],
    [2, () => of`(${condition(body, less())} ? ${value(body, type, less())} : ${value(body, type, less())})`],
    [0.7, () => expression(body, type, 1)],
  );
}

export const anyValue = (body: Body, type: ScalarType): Code =>
  value(body, type, body.plan.random.pick([0, 1, 1, 2, 2, 3]));

/** Declares a total before the loop, and gives the statement that takes an iteration into it. */
function reduction(outer: Scope, body: Body, declarations: Code[]): Code {
  const { random } = body.plan;
  const [name, type] = [freshName(outer, "v"), random.pick(TOTALS)];
  declarations.push(code`let ${name}: ${type} = ${random.chance(0.5) ? literal(random, type) : `${type}(h)`};`);
  outer.variables.push({ name, type });
  const term = () =>
    typed(type)`${type}(${(random.chance(0.4) && narrowIdiom(body, 0)) || anyValue(body, ofAnyLane(body).lane)})`;
  const operator = random.pick([..."+++++-^|&"]);
  const gather = () => code`${name} ${operator}= ${term()};`;
  const record = () => {
    const candidate = term();
    return code`if (${candidate} ${random.pick(["<", "<=", ">", ">="])} ${name}) ${name} = ${candidate};`;
  };
  const extreme = () => code`${name} = ${type}(Math.${random.pick(["min", "max"])}(${name}, ${term()}));`;
  const step = random.choose(
    [8, gather],
    [1, () => code`${gather()}\n${gather()}`],
    [1, () => code`if (${condition(body, 0)}) ${gather()}\nelse ${gather()}`],
    [2, extreme],
    [1, record],
    [0.5, () => code`${random.pick([gather, extreme])()}\n${extreme()}`],
    [1, () => code`if (${condition(body, 1)}) ${name}${random.pick(["++", "--"])};`],
    [1, () => code`if (${condition(body, 1)}) ${name} = ${literal(random, type)};`],
  );
  return random.chance(0.15) ? code`if (${condition(body, 0)}) {\n${step}\n}` : step;
}

function checksum(outer: Scope, body: Body, declarations: Code[]): Code {
  const name = freshName(outer, "v");
  declarations.push(code`let ${name}: i32 = 0;`);
  outer.variables.push({ name, type: "i32" });
  return code`${name} += i32(${load(body, ofAnyLane(body))});`;
}

function store(body: Body, place: string, lane: Lane): Code {
  const { random } = body.plan;
  const assign = () => code`${place} ${random.pick(["=", "=", "=", "+="])} ${anyValue(body, lane)};`;
  const when = () => code`if (${condition(body, 1)})`;
  return random.choose(
    [10, assign],
    [1.5, () => code`${when()} ${assign()}`],
    [1.5, () => code`${when()} ${assign()}\nelse ${assign()}`],
    [0.5, () => code`${when()} ${assign()}\nelse ${when()} ${assign()}`],
    [0.5, () => code`${assign()}\n${when()} ${assign()}`],
  );
}

/** The same statements for each field of a record, in either order, and now and then with one difference. */
function unrolled(scope: Body, i: string, fields: number): string {
  const { random } = scope.plan;
  const variables = scope.variables.filter(({ name }) => name !== i || random.chance(0.1));
  const body = { ...scope, variables, indexers: [], arrays: [], index: () => `${fields} * ${i} + @` };
  const targets = random.several(1, 2, () => ofAnyLane(body)).filter(({ writable }) => writable);
  const lines = targets.map((target) =>
    textOf(code`${load(body, target)} = ${target.lane}(${anyValue(body, target.lane)} + ${target.lane}(#));\n`),
  );
  const odd = random.below(4 * fields);
  const copies = Array.from({ length: fields }, (_, field) =>
    lines
      .join("")
      .replaceAll("@", `${field}`)
      .replaceAll("#", field === odd ? "2" : "1"),
  );
  return (random.chance(0.2) ? copies.toReversed() : copies).join("");
}

function header({ plan: { random } }: Scope, i: string, type: ScalarType, count: string): string {
  const start = random.pick(["0", "0", "0", "0", "1", `${type}(k)`]);
  const inFloats = `f64(${count}) ${random.pick(["- 0", "- 0.5", "- 1"])}`;
  if (random.chance(0.06))
    return `let ${i}: ${type} = ${start}; ${random.pick([`${i} < ${inFloats}`, `${inFloats} > ${i}`, `${i} <= ${inFloats} - 1`, `!(${i} >= ${inFloats})`])}; ${i}++`;
  return type === "u32" || random.chance(0.8)
    ? `let ${i}: ${type} = ${start}; ${i} < ${count}; ${i}++`
    : `let ${i}: ${type} = ${type}(${count} - 1); ${i} >= ${start}; ${i}--`;
}

export function elementwiseLoop(scope: Scope): Code[] {
  const { plan } = scope;
  const { random } = plan;
  const declarations: Code[] = [];
  const reach = random.chance(0.4) ? random.pick(DISTANCES) : 0;
  const isUnrolled = random.chance(0.08);
  const fields = isUnrolled ? random.between(2, 6) : random.chance(0.2) ? random.between(2, 4) : 1;
  const streams = random.several(1, 4, () => ordinaryArray(scope) as ArrayVariable);
  const whole = streams[0];
  if (reach > 0 && random.chance(0.3)) {
    const name = freshName(scope, "view");
    declarations.push(code`const ${name} = ${whole.name}.subarray(${random.pick([reach, `Math.min(k, ${reach})`])});`);
    streams.push({ ...whole, name, length: "unknown" });
  }
  const isView = ({ length }: ArrayVariable) => length === "unknown";
  const [i, type] = [freshName(scope, "c"), random.pick(["int", "int", "int", "int", "i32", "u32"] as const)];
  const constant = random.chance(0.12) ? random.pick(TRIP_COUNTS) : 0;
  plan.leastLength = Math.max(plan.leastLength, constant * fields + reach);
  const room = plus(random.pick(["int(n)", `${whole.name}.length`]), -reach);
  const count = freshName(scope, "count");
  declarations.push(code`const ${count}: int = ${constant || (fields > 1 ? `int((${room}) / ${fields})` : room)};`);

  const records = streams.filter(() => fields > 1 && random.chance(0.5));
  const reversed = streams.filter(() => random.chance(0.06));
  const index = (array: ArrayVariable, field = random.below(fields)): string => {
    const offset = isView(array) ? 0 : random.pick([0, 0, reach, reach, random.below(reach + 1)]);
    if (records.includes(array)) return plus(`${fields} * ${i}`, field);
    if (reach > 3 && !isView(array) && random.chance(0.1)) return `${i} + k`;
    return plus(reversed.includes(array) ? `${count} - 1 - ${i}` : i, offset);
  };
  const body: Body = {
    ...nested(scope, { indexers: streams.map((array) => ({ make: () => index(array), span: 1, array })) }),
    ...{ streams, index, arrays: streams },
    variables: [...scope.variables.map((variable) => ({ ...variable, mutable: false })), { name: i, type }],
  };
  const stores = (): Code | undefined => {
    const target = ofAnyLane(body);
    if (!target.writable) return undefined;
    const at = (field?: number) => `${target.name}[${index(target, field)}]`;
    if (!records.includes(target)) return store(body, at(), target.lane);
    const first = random.below(fields);
    const lines = random.several(fields, fields, (field) => {
      return code`${at((first + field) % fields)} = ${value(body, target.lane, random.below(2))};`;
    });
    return code`${{ lines }}`;
  };
  const temporary = (): Code => {
    const [name, { lane }] = [freshName(scope, "v"), ofAnyLane(body)];
    const text = code`const ${name}: ${lane} = ${anyValue(body, lane)};`;
    body.variables.push({ name, type: lane });
    return text;
  };
  if (isUnrolled)
    return [...declarations, code`for (${header(scope, i, type, count)}) {\n${unrolled(body, i, fields)}}`];
  const endings: Code[] = [];
  const tie = () => carried({ outer: scope, body, counter: i, declarations, endings });
  const lines = [
    ...random.several(0, random.below(3), temporary),
    ...random.several(1, random.pick([1, 1, 2, plan.isLarge ? 8 : 3]), () =>
      random.choose([7, stores], [3, () => reduction(scope, body, declarations)], [5, tie]),
    ),
    ...endings,
  ];
  // A load after the stores must not see what later iterations store.
  if (random.chance(0.25)) lines.push(checksum(scope, body, declarations));
  return [...declarations, code`for (${header(scope, i, type, count)}) {\n${{ lines }}}`];
}
