// Statements that tie one iteration of an elementwise loop to the next, through a variable, through memory or by leaving.

import { integerRange, isFloat, type ScalarType } from "../../../intrinsics/types.js";
import { type Code, code, typeName } from "../syntax.js";
import { literal } from "../values.js";
import { anyValue, type Body, condition, leaf, ofAnyLane } from "./elementwise.js";
import { freshName, type Scope } from "./scope.js";

/** A loop that is being written. */
export interface Loop {
  readonly outer: Scope;
  readonly body: Body;
  readonly counter: string;
  /** What comes before it, and what ends its body. */
  readonly declarations: Code[];
  readonly endings: Code[];
}

function declare({ outer, declarations }: Loop, type: ScalarType, initial?: string): string {
  const { random } = outer.plan;
  const name = freshName(outer, "v");
  const value = initial ?? (random.chance(0.6) ? literal(random, type) : `${type}(h)`);
  declarations.push(code`let ${name}: ${type} = ${value};`);
  outer.variables.push({ name, type });
  return name;
}

/** A value of the iteration before, or of the one before that. */
function previous(loop: Loop): Code {
  const { body, endings } = loop;
  const { random } = body.plan;
  const type = random.chance(0.8) ? ofAnyLane(body).lane : random.pick(["i32", "int"] as const);
  const [name, next] = [declare(loop, type), freshName(body, "v")];
  const value = random.chance(0.1) ? `${type}(${loop.counter})` : anyValue(body, type);
  const older = random.chance(0.25) ? declare(loop, type) : undefined;
  const isLate = random.chance(0.4);
  endings.push(code`${older ? `${older} = ${name};\n` : ""}${name} = ${isLate ? value : next};`);
  const target = ofAnyLane(body);
  const use = `${target.lane}(${older ?? name})`;
  const stored = target.writable
    ? code`${target.name}[${body.index(target)}] = ${use} - ${leaf(body, target.lane)};`
    : "";
  return code`${isLate ? "" : code`const ${next}: ${type} = ${value};\n`}${stored}`;
}

/** The same, where the value is loaded after a store, through a view that starts where the array does. */
function previousThroughView(loop: Loop): Code | undefined {
  const { body, declarations } = loop;
  const array = ofAnyLane(body);
  if (!array.writable) return undefined;
  const [name, view, index] = [declare(loop, array.lane), freshName(body, "view"), body.index(array)];
  declarations.push(code`const ${view} = ${array.name}.subarray(k >> 20);`);
  return code`${array.name}[${index}] = ${array.lane}(${name} + ${leaf(body, array.lane)});\n${name} = ${view}[${index}];`;
}

/** A least or greatest value, a product, and where the record was set. */
function record(loop: Loop): Code {
  const { body, counter } = loop;
  const { random } = body.plan;
  const { lane } = ofAnyLane(body);
  const type = isFloat(lane) || random.chance(0.6) ? lane : random.pick(["i32", "u32"] as const);
  const ends = isFloat(type) ? ["Infinity", "-Infinity", "0"] : integerRange(type).map((end) => `${end}n`);
  const name = declare(loop, type, random.chance(0.4) ? `${type}(${random.pick(ends)})` : undefined);
  const candidate = random.chance(0.7) ? leaf(body, type) : anyValue(body, type);
  const [left, right] = random.chance(0.8) ? [candidate, name] : [name, candidate];
  const beats = code`${left} ${random.pick(["<", "<", "<", ">", ">", ">", "<=", ">="])} ${right}`;
  const guard = condition(body, 0);
  const test = random.pick([beats, beats, code`${guard} && ${beats}`, code`${beats} && ${guard}`]);
  const followers = () =>
    random.several(1, 2, (slot) => {
      const own = random.pick(["int", "int", "int", "i32", "u8"] as const);
      const value =
        slot === 0 || random.chance(0.3) ? random.pick([counter, counter, `n - ${counter}`]) : leaf(body, own);
      return code`${declare(loop, own)} = ${own}(${value});`;
    });
  return random.choose(
    [4, () => code`if (${test}) {\n${name} = ${candidate};\n${{ lines: followers() }}}`],
    [2, () => code`if (${test}) ${name} = ${candidate};`],
    [1.5, () => code`if (${guard}) {\n${{ lines: followers() }}}`],
    [0.5, () => code`if (${beats}) {} else ${name} = ${candidate};`],
    [2, () => code`${name} = ${type}(Math.${random.pick(["min", "max"])}(${left}, ${right}));`],
    [1, () => code`if (${guard}) ${name} = ${type}(Math.max(${left}, ${right}));`],
    [isFloat(type) ? 0 : 1, () => code`${name} *= ${type}(${candidate} | ${type}(1));`],
  );
}

function exit(loop: Loop): Code {
  const { body, counter } = loop;
  const { random } = body.plan;
  const array = ofAnyLane(body);
  const at = `${array.name}[${body.index(array)}]`;
  const rare = random.choose(
    [3, () => code`${at} === ${array.name}[${random.pick(["n - 1", "n >> 1", "k", `${array.name}.length - 3`])}]`],
    [1.5, () => code`${counter} >= ${isFloat(array.lane) ? "k" : `${random.pick(["i32", "int"])}(${array.name}[0])`}`],
    [2, () => code`(i32(${at}) & 63) === ${random.below(64)}`],
    [1, () => code`${condition(body, 0)} && ${condition(body, 0)} && ${condition(body, 1)}`],
  );
  const leave = random.choose(
    [3, () => code`{\n${declare(loop, "int")} = ${counter};\nbreak;\n}`],
    [1, () => code`throw new Error("${freshName(body, "message")}");`],
  );
  return code`if (${rare}) ${leave}`;
}

/** A total that is kept in an array, and a recurrence along one. */
function throughMemory({ body, counter, declarations }: Loop): Code | undefined {
  const { random } = body.plan;
  const array = ofAnyLane(body);
  if (!array.writable) return undefined;
  const { name, lane } = array;
  const small = freshName(body, "small");
  const inScratch = (): Code => {
    declarations.push(code`const ${small} = new ${typeName(array.type)}(${random.between(3, 9)});`);
    const [one, other] = [0, 1].map(() => `${small}[${random.below(3)}]`);
    return code`${name}[${body.index(array)}] = ${lane}(Math.max(${other}, ${one}));\n${one} += ${leaf(body, lane)};`;
  };
  const back = random.pick([1, 1, 1, 2]);
  return random.choose(
    [3, () => code`${name}[${random.pick(["0", "1", "k"])}] += ${anyValue(body, lane)};`],
    [3, () => code`${name}[${counter} + ${back}] = ${lane}(${name}[${counter}] + ${leaf(body, lane)});`],
    [1, () => code`${name}[(${counter} + ${back}) * k] = ${lane}(${name}[${counter} * k] + ${leaf(body, lane)});`],
    [body.owner.recursive ? 0 : 2, inScratch],
  );
}

/** A second counter, which both arms of a branch may step, or a branch on the first. */
function counted(loop: Loop): Code | undefined {
  const { body, counter } = loop;
  const { random } = body.plan;
  const array = ofAnyLane(body);
  if (!array.writable) return undefined;
  const own = declare(loop, "int", "0");
  const store = (index: string) => code`${array.name}[${index}] = ${anyValue(body, array.lane)};`;
  const step = random.pick(["1", "1", "k", "k - 1"]);
  const stepped = () => code`{\n${store(own)}\n${own} += ${step};\n}`;
  return random.choose(
    [2, () => code`if (${condition(body, 0)}) ${stepped()} else ${stepped()}`],
    [2, stepped],
    [
      2,
      () =>
        code`if (${random.pick([`${counter} < k + rows`, "k > 1", `${counter} < h`])}) ${store(counter)}\nelse ${store(counter)}`,
    ],
  );
}

export const carried = (loop: Loop): Code =>
  loop.body.plan.random.choose(
    [3, () => previous(loop)],
    [0.7, () => previousThroughView(loop)],
    [4, () => record(loop)],
    [3, () => exit(loop)],
    [2.5, () => throughMemory(loop)],
    [2, () => counted(loop)],
  );
