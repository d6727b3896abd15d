// The methods of typed arrays.

import type * as Ast from "@babel/types";
import type { ArrayName } from "../../../abi/entry.js";
import { counted } from "../diagnostics.js";
import {
  assign,
  compute,
  constant,
  type Expression,
  evaluate,
  hold,
  INVALID,
  logical,
  read,
  type Statement,
  scalar,
  sequence,
  small,
  type Variable,
  VOID,
} from "../tree.js";
import { isArrayType } from "../types.js";
import { elementBytes, lengthOf, listedElements, loadElement, storeElement, toElement } from "./arrays.js";
import type { Context } from "./context.js";
import { checkExpression, checkSettled } from "./expressions.js";
import { spellingHint } from "./hints.js";
import { isInvalid, toIndex } from "./operands.js";

/** A loop whose body runs for each index of an array that has been held. */
export function forEachIndex(
  array: Expression,
  body: (index: Expression) => readonly Statement[],
  target = { broken: false, continued: false },
): Statement[] {
  const counter: Variable = { name: "", type: "int", mutable: true, loopDepth: Infinity };
  const index = read(counter);
  const step = [evaluate(assign([counter], scalar("add", [index, small("int", 1)])))];
  const condition = scalar("less", [index, lengthOf(array)]);
  return [
    evaluate(assign([counter], small("int", 0))),
    { kind: "loop", target, condition, testsFirst: true, body: body(index), step },
  ];
}

function subarray(array: Expression, [begin = small("int", 0), end]: readonly Expression[]): Expression {
  // The end is clamped to the length, so the greatest `int` stands for it.
  const last = end ?? constant("int", 2n ** 63n - 1n);
  return compute({ kind: "subarray" }, [array, begin, last], array.type);
}

function fill(array: Expression, value: Expression, bounds: readonly Expression[], node: Ast.Node): Expression {
  const before: Statement[] = [];
  const [whole, element] = [hold(before, array), hold(before, value)];
  const view = bounds.length === 0 ? whole : hold(before, subarray(whole, bounds));
  const loop = forEachIndex(view, (index) => [evaluate(storeElement(view, index, element, node))]);
  return sequence([...before, ...loop], whole);
}

/** The `count` elements of an array from `offset` on. If it lacks any, that throws before one is stored. */
function windowOf(
  before: Statement[],
  array: Expression,
  offset: Expression,
  count: Expression,
  span: Ast.Node,
): Expression {
  const start = hold(before, offset);
  const isLate = scalar("less", [scalar("subtract", [lengthOf(array), count]), start]);
  const condition = logical("||", scalar("less", [start, small("int", 0)]), isLate);
  const failure: Statement = { kind: "throw", fault: "rangeError", message: "offset is out of bounds", span };
  before.push({ kind: "if", condition, whenTrue: [failure], whenFalse: [] });
  return hold(before, subarray(array, [start]));
}

/**
 * Copies as if through a temporary array. Between elements of one size, that only takes the right direction. Between
 * others, array-flow.ts proves that the arrays do not overlap.
 */
function copy(
  source: Expression,
  target: Expression,
  convert: (element: Expression) => Expression,
  node: Ast.Node,
): Statement[] {
  const sameSize = elementBytes(source) === elementBytes(target);
  const move = (index: Expression): Statement[] => {
    const element = convert(loadElement(source, index, node));
    return [evaluate(storeElement(target, index, element, node, sameSize ? undefined : source))];
  };
  const forwards = forEachIndex(source, move);
  if (!sameSize || source.kind === "table") return forwards;
  const last = scalar("subtract", [lengthOf(source), small("int", 1)]);
  const backwards = forEachIndex(source, (index) => move(scalar("subtract", [last, index])));
  const condition = compute({ kind: "startsWithin" }, [target, source], "boolean");
  return [{ kind: "if", condition, whenTrue: backwards, whenFalse: forwards }];
}

function set(context: Context, array: Expression, node: Ast.CallExpression): Expression {
  const type = array.type as ArrayName;
  const [from, at] = node.arguments;
  const before: Statement[] = [];
  const whole = hold(before, array);
  const listed = from.type === "ArrayExpression" ? listedElements(context, from, type) : null;
  const values = (listed ?? [checkSettled(context, from)]).map((value) => hold(before, value));
  const offset = at ? toIndex(context, checkExpression(context, at), at, "an offset") : small("int", 0);
  if (isInvalid(offset) || values.some(isInvalid)) return INVALID;
  if (listed) {
    const window = windowOf(before, whole, offset, small("int", values.length), node);
    const stores = values.map((value, index) => evaluate(storeElement(window, small("int", index), value, node)));
    return sequence([...before, ...stores], VOID);
  }
  const [source] = values;
  if (!isArrayType(source.type)) {
    return context.error(
      from,
      `\`set\` copies from an array, not ${source.type}`,
      "store one value with `array[index] = value`",
    );
  }
  const window = windowOf(before, whole, offset, lengthOf(source), node);
  const loop = copy(source, window, (element) => toElement(context, element, type, from), node);
  return sequence([...before, ...loop], VOID);
}

/** `tokens` is what the code that a call expands to counts as, toward the build's limit. */
const METHODS = new Map([
  ["subarray", { least: 0, most: 2, tokens: 0, usage: "subarray(begin, end)" }],
  ["fill", { least: 1, most: 3, tokens: 8, usage: "fill(value, begin, end)" }],
  ["set", { least: 1, most: 2, tokens: 24, usage: "set(source, offset)" }],
]);

export function reportArrayMember(context: Context, type: ArrayName, property: Ast.Identifier): Expression {
  const { name } = property;
  const usage = METHODS.get(name)?.usage;
  if (usage) return context.error(property, `\`${name}\` is a method`, `call it: \`.${usage}\``);
  if (name === "length") return context.error(property, "`length` is not a method", "remove the parentheses");
  const fallback = name === "slice" ? "`subarray` gives a view without a copy" : "write a loop over its elements";
  return context.error(
    property,
    `in a kernel, ${type} has no \`${name}\``,
    spellingHint(property, ["length", ...METHODS.keys()], fallback),
  );
}

export function callArrayMethod(
  context: Context,
  node: Ast.CallExpression,
  array: Expression,
  property: Ast.Identifier,
): Expression {
  const type = array.type as ArrayName;
  const method = METHODS.get(property.name);
  if (!method) return reportArrayMember(context, type, property);
  const count = node.arguments.length;
  if (count < method.least || count > method.most) {
    const message = `\`${property.name}\` takes ${method.least} to ${counted(method.most, "argument")}, not ${count}`;
    return context.error(node, message, `write \`${method.usage}\``);
  }
  context.checker.allowance.spend("tokens", method.tokens, context.file, node);
  if (property.name === "set") return set(context, array, node);
  const args = node.arguments.map((arg, position) => {
    const operand = checkExpression(context, arg);
    return position < method.least ? toElement(context, operand, type, arg) : toIndex(context, operand, arg, "a bound");
  });
  if (args.some(isInvalid)) return INVALID;
  return property.name === "fill" ? fill(array, args[0], args.slice(1), node) : subarray(array, args);
}
