// Checks an expression, by its kind of syntax.

import type * as Ast from "@babel/types";
import { isGeometry } from "../../../intrinsics/portable/geometry.js";
import { bytesOf, isVector } from "../../../intrinsics/types.js";
import {
  cast,
  conditional,
  type Expression,
  elementsOf,
  evaluate,
  INVALID,
  logical,
  scalar,
  sequence,
  small,
  truth,
  tuple,
  using,
  VOID,
} from "../tree.js";
import {
  elementOf,
  isArrayType,
  isBigintType,
  isIntegerType,
  isNumberType,
  isTuple,
  partsOf,
  type ValueType,
} from "../types.js";
import { checkedTuple, resolveType } from "./annotations.js";
import { reportArrayMember } from "./array-methods.js";
import { checkNew, lengthOf, loadElement } from "./arrays.js";
import { checkAssignment, checkUpdate } from "./assignments.js";
import { checkCall } from "./calls.js";
import type { Context } from "./context.js";
import { readComponent, reportGeometryMember } from "./geometry.js";
import { offer } from "./hints.js";
import { reportVectorMember } from "./intrinsics.js";
import { convertExplicitly } from "./library.js";
import { parseLiteral } from "./literals.js";
import { resolvePath, valueOfBinding } from "./names.js";
import {
  after,
  convert,
  convertElements,
  describe,
  flexible,
  isInvalid,
  isTyped,
  joinTypes,
  type Operand,
  settle,
  toIndex,
  tryConvert,
  typeOf,
} from "./operands.js";
import { binaryOperator, complement, constantInteger, negate, requireNumbers, truthiness } from "./operators.js";
import { rewrite, type Writer } from "./rewrite.js";

export const isZeroLiteral = (node: Ast.Node): boolean => node.type === "NumericLiteral" && node.value === 0;

/** `truncated` says that the expression stands directly inside an integer conversion. */
export function checkExpression(context: Context, node: Ast.Node, truncated = false): Operand {
  switch (node.type) {
    case "NumericLiteral":
    case "BigIntLiteral":
      return parseLiteral(node);
    case "BooleanLiteral":
      return truth(node.value);
    case "Identifier":
    case "MemberExpression": {
      const binding = resolvePath(context, node);
      return binding ? valueOfBinding(context, binding, node) : checkMember(context, node as Ast.MemberExpression);
    }
    case "CallExpression":
      return checkCall(context, node);
    case "NewExpression":
      return checkNew(context, node);
    case "UnaryExpression":
      return checkUnary(context, node);
    case "BinaryExpression":
      return checkBinary(context, node, truncated);
    case "LogicalExpression":
      return checkLogical(context, node);
    case "ConditionalExpression": {
      const condition = checkCondition(context, node.test);
      return choose(
        context,
        condition,
        checkExpression(context, node.consequent),
        checkExpression(context, node.alternate),
        node,
      );
    }
    case "AssignmentExpression":
      return checkAssignment(context, node, true);
    case "UpdateExpression":
      return checkUpdate(context, node, true);
    case "SequenceExpression": {
      const before = node.expressions.slice(0, -1).map((effect) => evaluate(checkEffect(context, effect)));
      return after(context, before, checkExpression(context, node.expressions[before.length]), node);
    }
    case "ArrayExpression":
      return checkTuple(context, node);
    case "TSNonNullExpression":
      return checkExpression(context, node.expression, truncated);
    case "TSAsExpression":
    case "TSTypeAssertion":
    case "TSSatisfiesExpression":
      return checkAssertion(context, node);
    default:
      return context.refuse(node);
  }
}

export const checkSettled = (context: Context, node: Ast.Node): Expression =>
  settle(context, checkExpression(context, node), node);

/** An expression whose value is not used. */
export function checkEffect(context: Context, node: Ast.Node): Expression {
  const effect = (inner: Ast.Node) => evaluate(checkEffect(context, inner));
  switch (node.type) {
    case "AssignmentExpression":
      return settle(context, checkAssignment(context, node, false), node);
    case "UpdateExpression":
      return settle(context, checkUpdate(context, node, false), node);
    case "SequenceExpression":
      return sequence(node.expressions.map(effect), VOID);
    case "ConditionalExpression": {
      const condition = checkCondition(context, node.test);
      return sequence(
        [{ kind: "if", condition, whenTrue: [effect(node.consequent)], whenFalse: [effect(node.alternate)] }],
        VOID,
      );
    }
    case "LogicalExpression": {
      if (node.operator === "??") break;
      const [condition, right] = [checkCondition(context, node.left), [effect(node.right)]];
      const [whenTrue, whenFalse] = node.operator === "&&" ? [right, []] : [[], right];
      return sequence([{ kind: "if", condition, whenTrue, whenFalse }], VOID);
    }
  }
  return checkSettled(context, node);
}

/** An expression of which only the truthiness matters. */
export function checkCondition(context: Context, node: Ast.Node): Expression {
  if (node.type !== "LogicalExpression" || node.operator === "??") {
    return truthiness(context, checkExpression(context, node), node);
  }
  const [left, right] = [checkCondition(context, node.left), checkCondition(context, node.right)];
  return isInvalid(left) || isInvalid(right) ? INVALID : logical(node.operator, left, right);
}

function checkUnary(context: Context, node: Ast.UnaryExpression): Operand {
  const { operator, argument } = node;
  switch (operator) {
    case "!": {
      const condition = checkCondition(context, argument);
      return isInvalid(condition) ? INVALID : scalar("not", [condition]);
    }
    case "-":
      return negate(context, checkExpression(context, argument), node);
    case "~":
      return complement(context, checkExpression(context, argument), node);
    case "+": {
      const operand = checkExpression(context, argument);
      if (typeOf(operand) === "boolean") return cast(settle(context, operand, argument), "i32");
      return requireNumbers(context, operator, [operand], node) ? operand : INVALID;
    }
    case "void":
      return sequence([evaluate(checkEffect(context, argument))], VOID);
    default:
      return context.error(
        node,
        `kernels have no \`${operator}\``,
        "remove it: types are fixed when a kernel is compiled",
      );
  }
}

function checkBinary(context: Context, node: Ast.BinaryExpression, truncates: boolean): Operand {
  const { operator } = node;
  if (operator === "in" || operator === "instanceof" || operator === "|>") {
    return context.error(
      node,
      `kernels have no \`${operator}\``,
      "compare numbers instead: types are fixed when a kernel is compiled",
    );
  }
  if ((operator === "|" || operator === ">>>") && isZeroLiteral(node.right)) {
    return convertExplicitly(
      context,
      checkExpression(context, node.left, true),
      operator === "|" ? "i32" : "u32",
      node.left,
    );
  }
  const left = checkExpression(context, node.left);
  return binaryOperator(context, operator, left, checkExpression(context, node.right), { node, truncates });
}

function checkLogical(context: Context, node: Ast.LogicalExpression): Operand {
  const { operator } = node;
  if (operator === "??") return context.error(node, "kernels have no `??`", "remove it: no kernel value is null");
  const left = checkSettled(context, node.left);
  const right = checkExpression(context, node.right);
  if (isInvalid(left) || isInvalid(right)) return INVALID;
  if (left.type === "boolean" && typeOf(right) === "boolean")
    return logical(operator, left, settle(context, right, node.right));
  return using(left, (held) => {
    const [whenTrue, whenFalse] = operator === "&&" ? [right, held] : [held, right];
    return settle(context, choose(context, truthiness(context, held, node.left), whenTrue, whenFalse, node), node);
  });
}

function choose(
  context: Context,
  condition: Expression,
  whenTrue: Operand,
  whenFalse: Operand,
  node: Ast.Node,
): Operand {
  const arms = [whenTrue, whenFalse];
  if (isInvalid(condition) || arms.some(isInvalid)) return INVALID;
  const at = (type: ValueType): Expression | null => {
    const [first, second] = arms.map((arm) => tryConvert(arm, type));
    return first && second && conditional(condition, first, second);
  };
  const type = joinTypes(arms);
  if (!type) {
    if (arms.every((arm) => typeOf(arm) === undefined)) return flexible(() => settle(context, whenTrue, node), at);
    const message = `this is either ${describe(whenTrue)} or ${describe(whenFalse)}, and no type holds both`;
    return context.error(node, message, "give both sides the same type");
  }
  if (condition.kind === "constant" && arms.every((arm) => arm.kind === "untyped" && typeOf(arm) === type)) {
    return condition.value ? whenTrue : whenFalse;
  }
  const natural = at(type) as Expression;
  return arms.every(isTyped) ? natural : flexible(natural, at);
}

function checkTuple(context: Context, node: Ast.ArrayExpression): Operand {
  const elements = node.elements.map((element) =>
    element
      ? checkExpression(context, element)
      : context.error(node, "this tuple has a hole", "remove the extra comma"),
  );
  // An element of undecided type will be a single value.
  const types = elements.map((element) => typeOf(element) ?? "int");
  if (checkedTuple(context, types, node) === "invalid") return INVALID;
  const natural = (): Expression => {
    const settled = elements.map((element) => settle(context, element, node));
    return settled.some(isInvalid) ? INVALID : tuple(settled);
  };
  if (elements.every(isTyped)) return natural();
  return flexible(elements.every(typeOf) ? natural() : natural, (type) => convertElements(elements, type));
}

export function reportNoMember(context: Context, type: ValueType, property: Ast.Identifier): Expression {
  if (isVector(type)) return reportVectorMember(context, type, property);
  if (isGeometry(type)) return reportGeometryMember(context, type, property);
  if (isArrayType(type)) return reportArrayMember(context, type, property);
  const hint = isTuple(type)
    ? "`[…]` is a tuple; for an array, write `new Float64Array([…])`"
    : "use operators and `Math`";
  return context.error(property, `${type} has no \`${property.name}\``, hint);
}

function checkMember(context: Context, node: Ast.MemberExpression): Expression {
  const object = checkSettled(context, node.object);
  if (node.computed) return checkIndexing(context, object, node);
  const { type } = object;
  if (type === "invalid") return INVALID;
  if (node.property.type !== "Identifier") return context.refuse(node.property);
  const { name } = node.property;
  if (isGeometry(type)) return readComponent(context, object, node.property);
  if (isTuple(type) && name === "length") return using(object, () => small("int", partsOf(type).length));
  if (isArrayType(type)) {
    const size = small("int", bytesOf(elementOf(type)));
    if (name === "length") return lengthOf(object);
    if (name === "byteLength") return scalar("multiply", [lengthOf(object), size]);
    if (name === "BYTES_PER_ELEMENT") return using(object, () => size);
  }
  return reportNoMember(context, type, node.property);
}

function checkIndexing(context: Context, object: Expression, node: Ast.MemberExpression): Expression {
  const { type } = object;
  const index = toIndex(context, checkExpression(context, node.property), node.property, "an index");
  if (type === "invalid" || isInvalid(index)) return INVALID;
  if (isArrayType(type)) return loadElement(object, index, node);
  if (!isTuple(type)) {
    const lane = (code: Writer): string =>
      `${code.beside(".", node.object)}.getElement(${code.beside(",", node.property)})`;
    const hint = isVector(type) ? offer("write ", rewrite(context, node, lane)) : "index only arrays and tuples";
    return context.error(node, `${type} cannot be indexed`, hint);
  }
  const position = constantInteger(index);
  const count = partsOf(type).length;
  if (position !== null && position >= 0 && position < count)
    return using(object, (held) => elementsOf(held)[Number(position)]);
  const message = `the index of this tuple must be a constant from 0 to ${count - 1}`;
  return context.error(node.property, message, "for an array, write `new Float64Array([…])` or another typed array");
}

/** `as` changes nothing in JavaScript, so here it may give a value a type but never convert it. */
function checkAssertion(
  context: Context,
  node: Ast.TSAsExpression | Ast.TSTypeAssertion | Ast.TSSatisfiesExpression,
): Operand {
  const operand = checkExpression(context, node.expression);
  if (context.quote(node.typeAnnotation) === "const") return operand;
  const type = resolveType(context, node.typeAnnotation);
  const keyword = node.type === "TSSatisfiesExpression" ? "satisfies" : "as";
  const complaint = (found: string): string =>
    keyword === "as" ? `\`as\` cannot turn ${found} into ${type}` : `${found} does not satisfy ${type}`;
  // Both keywords name whole families of types to TypeScript, so they say nothing against a narrower member.
  const from = typeOf(operand) ?? "invalid";
  const family = node.typeAnnotation.type;
  if (family === "TSNumberKeyword" && isNumberType(from) && !isBigintType(from)) return operand;
  if (family === "TSBigIntKeyword" && isBigintType(from)) return operand;
  if (keyword === "as" && isTyped(operand) && isIntegerType(from) && type === "f32" && bytesOf(from) > 2) {
    return context.error(
      node,
      complaint(from),
      offer(
        "convert it: ",
        rewrite(context, node, (code) => code.conversion(type, node.expression)),
      ),
    );
  }
  const converted = convert(context, operand, type, node.expression, complaint);
  return keyword === "as" || isInvalid(converted) ? converted : operand;
}
