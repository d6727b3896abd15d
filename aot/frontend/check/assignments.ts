// Assignment, compound assignment, `++` and `--`, and destructuring.

import type * as Ast from "@babel/types";
import type { ArrayName } from "../../../abi/entry.js";
import { isGeometry } from "../../../intrinsics/portable/geometry.js";
import { isVector } from "../../../intrinsics/types.js";
import type { Hint } from "../diagnostics.js";
import type { VariableBinding } from "../scope.js";
import {
  assign,
  type Expression,
  elementsOf,
  evaluate,
  hold,
  INVALID,
  readAll,
  type Statement,
  sequence,
  VOID,
} from "../tree.js";
import { isArrayType, isNumberType, isTuple, partsOf, type ValueType } from "../types.js";
import { loadElement, storeElement, toElement } from "./arrays.js";
import type { Context } from "./context.js";
import { checkExpression, checkSettled, isZeroLiteral } from "./expressions.js";
import { compoundHint, conversionHint, declarationHint } from "./hints.js";
import { convertExplicitly } from "./library.js";
import { integerLiteral } from "./literals.js";
import { isInvalidBinding, resolvePath } from "./names.js";
import {
  after,
  describe,
  isInvalid,
  type Operand,
  settle,
  toIndex,
  tryConvert,
  tryNarrow,
  typeOf,
} from "./operands.js";
import { binaryOperator, truthiness } from "./operators.js";

/** Something that can be assigned. */
type Place =
  | { readonly kind: "variable"; readonly binding: VariableBinding }
  | { readonly kind: "element"; readonly array: Expression; readonly index: Expression; readonly node: Ast.Node };

const VERBS: Partial<Record<string, string>> = { "=": "assign % to", "+=": "add % to", "-=": "subtract % from" };

function checkPlace(context: Context, node: Ast.Node): Place | null {
  if (node.type === "TSNonNullExpression") return checkPlace(context, node.expression);
  const binding = resolvePath(context, node);
  if (binding?.kind === "variable" && binding.parts.every((part) => part.mutable)) {
    return binding.type === "invalid" ? null : { kind: "variable", binding };
  }
  if (binding) {
    const hint = "declare a variable with `let` inside the function";
    if (!isInvalidBinding(binding)) context.error(node, `\`${context.quote(node)}\` is a constant`, hint);
    return null;
  }
  if (node.type !== "MemberExpression") {
    context.refuse(node);
    return null;
  }
  const array = checkSettled(context, node.object);
  if (node.computed && isArrayType(array.type)) {
    const index = toIndex(context, checkExpression(context, node.property), node.property, "an index");
    return index.type === "invalid" ? null : { kind: "element", array, index, node };
  }
  if (array.type === "invalid") return null;
  let hint = "assign only to variables and to the elements of arrays";
  if (isVector(array.type)) hint = "a vector is a value: write `v = v.withElement(index, x)`";
  if (isGeometry(array.type)) hint = `a vector is a value: make a new one with \`${array.type}.create(…)\``;
  if (isTuple(array.type)) hint = "assign the whole tuple, or use a typed array such as `new Float64Array([…])`";
  context.error(node, `cannot assign to \`${context.quote(node)}\``, hint);
  return null;
}

/** The place with its array and index evaluated now, so that it can be used several times. */
function holdPlace(before: Statement[], place: Place): Place {
  if (place.kind === "variable") return place;
  return { ...place, array: hold(before, place.array), index: hold(before, place.index) };
}

function readPlace(place: Place): Expression {
  if (place.kind === "element") return loadElement(place.array, place.index, place.node);
  return readAll(place.binding.parts, place.binding.type);
}

/** One assignment as written: `value` is what it stores, and `shown` is what stands to the right of the operator. */
interface Write {
  readonly operator: string;
  readonly node: Ast.Node;
  readonly value: Operand;
  readonly shown: Operand;
  readonly shownNode: Ast.Node;
  /** `shownNode` is the tuple or the array that the value comes out of. */
  readonly isPart?: boolean;
}

function writeHint(context: Context, { operator, node, shown, shownNode, isPart }: Write, type: ValueType): Hint {
  if (isPart) return `take it into a new variable, and assign that as ${type}`;
  const isCompound = operator !== "=" && node.type === "AssignmentExpression" && isNumberType(type);
  return isCompound ? compoundHint(context, node, type) : conversionHint(context, shown, type, shownNode);
}

function writeVariable(context: Context, binding: VariableBinding, write: Write): Expression {
  const { name, type, parts } = binding;
  const { operator, node, value, shown } = write;
  if (isInvalid(value)) return INVALID;
  const converted = operator !== "=" && isNumberType(type) ? tryNarrow(value, type) : tryConvert(value, type);
  if (converted) return assign(parts, converted, node);
  const action = (VERBS[operator] ?? `use \`${operator}\` with % on`).replace("%", describe(shown));
  const needed = typeOf(value);
  const hint =
    (needed && isNumberType(needed) && declarationHint(context, binding, needed)) || writeHint(context, write, type);
  return context.error(node, `cannot ${action} \`${name}\`, which is ${type}`, hint);
}

/** If the result is used, it is the value before a store narrows it, as in JavaScript. */
function writePlace(context: Context, place: Place, write: Write, isUsed: boolean): Operand {
  if (place.kind === "variable") return writeVariable(context, place.binding, write);
  const before: Statement[] = [];
  const { array, index } = isUsed ? (holdPlace(before, place) as typeof place) : place;
  const value = isUsed ? holdOperand(context, before, write.value, write.shownNode) : write.value;
  const element = toElement(context, value, array.type as ArrayName, write.shownNode, (lane) =>
    writeHint(context, write, lane),
  );
  if (element.type === "invalid") return INVALID;
  const store = storeElement(array, index, element, place.node);
  return isUsed ? after(context, [...before, evaluate(store)], value, write.node) : store;
}

function holdOperand(context: Context, before: Statement[], operand: Operand, node: Ast.Node): Operand {
  return operand.kind === "untyped" ? operand : hold(before, settle(context, operand, node));
}

/**
 * Assigns a value that has no effects left to a variable, an element or a pattern of those. It is a part of `source`,
 * unless that is `isExact`.
 */
export function assignTo(
  context: Context,
  target: Ast.Node,
  value: Operand,
  source: Ast.Node,
  isExact = false,
): Statement[] {
  if (target.type === "ArrayPattern") {
    const before: Statement[] = [];
    const elements = takeApart(context, before, settle(context, value, source), target);
    return [...before, ...assignEach(context, target, elements, source)];
  }
  const place = checkPlace(context, target);
  const write = { operator: "=", node: target, value, shown: value, shownNode: source, isPart: !isExact };
  return place ? [evaluate(writePlace(context, place, write, false) as Expression)] : [];
}

function assignEach(
  context: Context,
  pattern: Ast.ArrayPattern,
  values: readonly Operand[],
  source: Ast.Node,
  listed?: readonly Ast.Node[],
): Statement[] {
  return pattern.elements.flatMap((target, position) =>
    target ? assignTo(context, target, values[position], listed?.[position] ?? source, listed !== undefined) : [],
  );
}

/** The elements of a tuple, at least one for each place in a pattern. */
export function takeApart(
  context: Context,
  before: Statement[],
  value: Expression,
  pattern: Ast.ArrayPattern,
): readonly Expression[] {
  const count = partsOf(value.type).length;
  if (isTuple(value.type) && count >= pattern.elements.length) return elementsOf(hold(before, value));
  if (isTuple(value.type)) context.error(pattern, `${value.type} has no element ${count}`, "name fewer elements");
  else if (value.type !== "invalid") {
    context.error(pattern, `only a tuple can be taken apart, not ${value.type}`, "read each element on its own");
  }
  return pattern.elements.map(() => INVALID);
}

function checkDestructuring(
  context: Context,
  pattern: Ast.ArrayPattern,
  source: Ast.Expression,
  isUsed: boolean,
): Expression {
  const before: Statement[] = [];
  const listed = source.type === "ArrayExpression" ? source.elements.filter((element) => element !== null) : [];
  if (
    !isUsed &&
    source.type === "ArrayExpression" &&
    listed.length === source.elements.length &&
    listed.length >= pattern.elements.length
  ) {
    // Taken one by one, literals can still have the types of their targets.
    const values = listed.map((element) => holdOperand(context, before, checkExpression(context, element), element));
    return sequence([...before, ...assignEach(context, pattern, values, source, listed)], VOID);
  }
  const value = hold(before, checkSettled(context, source));
  return sequence([...before, ...assignTo(context, pattern, value, source)], value);
}

export function checkAssignment(context: Context, node: Ast.AssignmentExpression, isUsed: boolean): Operand {
  const { operator, left, right } = node;
  if (left.type === "ArrayPattern") return checkDestructuring(context, left, right, isUsed);
  if (operator === "??=") return context.error(node, "kernels have no `??=`", "write `=`: no kernel value is null");
  const target = checkPlace(context, left);
  const shown = checkExpression(context, right);
  if (!target) return INVALID;
  const write = { operator, node, value: shown, shown, shownNode: right };
  if (operator === "=") return writePlace(context, target, write, isUsed);

  const before: Statement[] = [];
  const place = holdPlace(before, target);
  const old = readPlace(place);
  if (operator === "&&=" || operator === "||=") {
    const test = truthiness(context, old, left);
    const written = [evaluate(writePlace(context, place, { ...write, operator: "=" }, false) as Expression)];
    const [whenTrue, whenFalse] = operator === "&&=" ? [written, []] : [[], written];
    if (isUsed && place.kind === "element") {
      return context.error(
        node,
        `the value of \`${operator}\` on an element cannot be used`,
        "make it a statement of its own",
      );
    }
    return sequence([...before, { kind: "if", condition: test, whenTrue, whenFalse }], isUsed ? old : VOID);
  }
  const narrowest = place.kind === "variable" && isNumberType(old.type) ? old.type : undefined;
  const conversion = isZeroLiteral(right) && ((operator === "|=" && "i32") || (operator === ">>>=" && "u32"));
  const value = conversion
    ? convertExplicitly(context, old, conversion, left)
    : binaryOperator(context, operator.slice(0, -1), old, shown, { node, target: narrowest });
  return after(context, before, writePlace(context, place, { ...write, value }, isUsed), node);
}

export function checkUpdate(context: Context, node: Ast.UpdateExpression, isUsed: boolean): Operand {
  const target = checkPlace(context, node.argument);
  if (!target) return INVALID;
  const before: Statement[] = [];
  const place = holdPlace(before, target);
  const givesOld = isUsed && !node.prefix;
  const old = givesOld ? hold(before, readPlace(place)) : readPlace(place);
  const one = integerLiteral(1n);
  const value = binaryOperator(context, node.operator[0], old, one, { node });
  const write = { operator: `${node.operator[0]}=`, node, value, shown: one, shownNode: node };
  const written = writePlace(context, place, write, isUsed && !givesOld) as Expression;
  if (written.type === "invalid") return INVALID;
  return givesOld ? sequence([...before, evaluate(written)], old) : sequence(before, written);
}
