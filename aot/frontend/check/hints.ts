// The hints that quote the user's code. Each carries the edits that make the change.

import type * as Ast from "@babel/types";
import { classOf, integerRange, isVector, laneOf } from "../../../intrinsics/types.js";
import { type Hint, replacing } from "../diagnostics.js";
import { INTRINSICS } from "../files.js";
import type { VariableBinding } from "../scope.js";
import { nearestName } from "../spelling.js";
import { findNode, parentOf } from "../syntax.js";
import {
  isArrayType,
  isBigintType,
  isFloatType,
  isIntegerType,
  isNumberType,
  type NumberType,
  type ValueType,
} from "../types.js";
import type { Context } from "./context.js";
import { literalFits } from "./literals.js";
import { type Operand, tryConvert, typeOf } from "./operands.js";
import { type Rewrite, rewrite, Writer } from "./rewrite.js";

/** A hint that has the new code between two pieces of text. */
export const offer = (before: string, { shown, fixes }: Rewrite, after = ""): Hint => ({
  text: before + shown + after,
  fixes,
});

export const converted = (context: Context, node: Ast.Node, type: ValueType): Rewrite =>
  rewrite(context, node, (code) => code.conversion(type, node));

/** Once the reporter is full no hint is shown, and many errors must not each search the file. */
const around = ({ checker, file }: Context, node: Ast.Node): Ast.Node | undefined =>
  checker.reporter.isFull ? undefined : parentOf(file.syntax?.statements ?? [], node);

/** Offers the known name that is nearest to a misspelt one. */
export function spellingHint(node: Ast.Identifier, known: Iterable<string>, fallback: string): Hint {
  const nearest = nearestName(node.name, known);
  if (nearest === undefined) return fallback;
  return {
    text: `did you mean \`${nearest}\`?`,
    fixes: [{ title: `Write \`${nearest}\``, edits: [replacing(node, nearest)] }],
  };
}

export function importHint(context: Context, name: string, space: "value" | "type"): Hint {
  const text = `add \`import { ${name} } from "${INTRINSICS}"\``;
  const writer = new Writer(context, false);
  writer[space](name);
  return { text, fixes: [{ title: `Import \`${name}\``, edits: writer.importEdits() }] };
}

function truthHint(context: Context, from: NumberType, node: Ast.Node): Hint {
  // NaN is not zero, and yet it is false.
  if (isFloatType(from))
    return offer(
      "convert it: ",
      rewrite(context, node, (code) => `Boolean(${code.beside(",", node)})`),
    );
  const isAsserted = around(context, node)?.type.startsWith("TS") && !node.extra?.parenthesized;
  const compared = rewrite(context, node, (code) => {
    const test = `${code.beside("!==", node)} !== ${isBigintType(from) ? "0n" : "0"}`;
    return isAsserted ? `(${test})` : test;
  });
  return offer("compare it: ", compared);
}

/** What to write so that the operand at `node` has a type that it does not convert to. */
export function conversionHint(context: Context, operand: Operand, type: ValueType, node: Ast.Node): Hint {
  const from = typeOf(operand) ?? "invalid";
  if (operand.kind === "untyped" && isIntegerType(type)) {
    const { flavour, exact, value } = operand;
    if (flavour === "bigint" && literalFits({ ...operand, flavour: "integer" }, type)) return "drop the `n`";
    if (exact === null && Number.isInteger(value) && isBigintType(type))
      return "end it with `n`, so that no digit is lost";
    const [least, greatest] = integerRange(type);
    return offer(
      `${type} holds the integers from ${least} to ${greatest}; `,
      converted(context, node, type),
      " converts",
    );
  }
  if (isNumberType(type) && (isNumberType(from) || from === "boolean")) {
    return offer("convert it: ", converted(context, node, type));
  }
  if (type === "boolean" && isNumberType(from)) return truthHint(context, from, node);
  if (isVector(type) && isNumberType(from)) {
    const lane = laneOf(type);
    const broadcast = rewrite(context, node, (code) => {
      const value = tryConvert(operand, lane) ? code.beside(",", node) : code.conversion(lane, node);
      return `${code.value(classOf(type))}.create<${code.type(lane)}>(${value})`;
    });
    return offer("broadcast it: ", broadcast);
  }
  if (isVector(type) && isVector(from) && classOf(type) === classOf(from)) {
    const lane = laneOf(type);
    const reinterpreted = rewrite(context, node, (code) => `${code.beside(".", node)}.as<${code.type(lane)}>()`);
    return offer("", reinterpreted, ` gives the same bits as ${lane} lanes`);
  }
  if (isArrayType(type) && isArrayType(from)) return "make both the same kind of array, or make the function generic";
  return `write a value of type ${type} here, or change the declaration`;
}

export function indexHint(context: Context, operand: Operand, node: Ast.Node): Hint {
  const from = typeOf(operand) ?? "invalid";
  if (!isNumberType(from) && from !== "boolean") return "write a single integer here";
  const declare = node.type === "Identifier" ? `declare \`${node.name}\` as \`int\`, or ` : "";
  return offer(`${declare}write `, converted(context, node, "int"));
}

/** For a variable that took its type from a literal and is given a value of another, or from an integer and is given a float. */
export function declarationHint(
  context: Context,
  { inferredFrom, type }: VariableBinding,
  needed: NumberType,
): Hint | undefined {
  if (!inferredFrom) return undefined;
  const { id, init, operand } = inferredFrom;
  const dropsFraction = isFloatType(needed) && isIntegerType(type) && !isBigintType(type);
  const suits = operand.kind === "untyped" ? literalFits(operand, needed) : dropsFraction;
  if (!suits) return undefined;
  const { fixes } = rewrite(context, id, (code) => `${code.text(id)}: ${code.type(needed)}`);
  return {
    text: `declare it as \`let ${context.quote(id)}: ${needed} = ${new Writer(context, true).beside(",", init)}\``,
    fixes,
  };
}

const mayHaveEffects = (root: Ast.Node): boolean =>
  findNode(root, ({ type }) => ["AssignmentExpression", "UpdateExpression", "CallExpression"].includes(type)) !==
  undefined;

/** Spells out `x op= y` as `x = type(x op y)`. To convert only `y` would turn `x *= 0.5` into `x *= 0`. */
export function compoundHint(context: Context, node: Ast.AssignmentExpression, type: NumberType, after = ""): Hint {
  const { left, right } = node;
  const operator = node.operator.slice(0, -1);
  if (mayHaveEffects(left)) {
    const pattern = `a[i] = ${type}(a[i] ${operator} x)`;
    return `put the array and the index in variables, so that they are evaluated once, and write \`${pattern}\`${after}`;
  }
  const spelt = rewrite(context, node, (code) => {
    const target = code.text(left);
    return `${target} = ${code.value(type)}(${target} ${operator} ${code.beside(operator, right)})`;
  });
  return offer("write ", spelt, after);
}

const isBareComparison = (node: Ast.Node): node is Ast.BinaryExpression =>
  node.type === "BinaryExpression" && /^([=!]==?|[<>]=?)$/.test(node.operator) && !node.extra?.parenthesized;

/** For a bitwise operator on a number and a boolean. `x & 1 === 0` is read as `x & (1 === 0)`. */
export function groupingHint(context: Context, node: Ast.Node): Hint | undefined {
  if (node.type !== "BinaryExpression") return undefined;
  const { left, operator, right } = node;
  const comparison = [right, left].find(isBareComparison);
  if (!comparison) return undefined;
  const grouped = rewrite(context, node, (code) => {
    const bits = (first: Ast.Node, second: Ast.Node): string =>
      `(${code.beside(operator, first)} ${operator} ${code.beside(operator, second)})`;
    const side = (operand: Ast.Node): string => code.beside(comparison.operator, operand);
    return comparison === right
      ? `${bits(left, comparison.left)} ${comparison.operator} ${side(comparison.right)}`
      : `${side(comparison.left)} ${comparison.operator} ${bits(comparison.right, right)}`;
  });
  const counted = converted(context, comparison, "int");
  const cause = `\`${comparison.operator}\` binds tighter than \`${operator}\``;
  return {
    text: `${cause}: write ${grouped.shown} to compare the result, or ${counted.shown} for 0 or 1`,
    fixes: [...grouped.fixes, ...counted.fixes],
  };
}

const ROUNDINGS = ["floor", "ceil", "round"];

/** For `/` on integers, whose quotient would have the type given. */
export function divisionHint(context: Context, node: Ast.Node, type: NumberType): Hint {
  if (node.type === "AssignmentExpression") return compoundHint(context, node, type, " to truncate");
  const { left, right } = node as Ast.BinaryExpression;
  const whole = converted(context, node, type);
  const fraction = rewrite(context, node, (code) => `${code.conversion("f64", left)} / ${code.beside("/", right)}`);
  const parent = around(context, node);
  if (parent?.type === "MemberExpression") return offer("write ", whole, " to truncate");
  // To truncate first would leave nothing to round.
  const callee = parent?.type === "CallExpression" ? context.quote(parent.callee) : "";
  if (ROUNDINGS.some((name) => callee === `Math.${name}`)) {
    return offer("write ", fraction, `, or truncate with ${whole.shown} in place of \`${callee}\``);
  }
  return {
    text: `write ${whole.shown} to truncate, or ${fraction.shown} for a fraction`,
    fixes: [...whole.fixes, ...fraction.fixes],
  };
}
