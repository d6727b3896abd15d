// How expressions get their types.
//
// Checking goes from the leaves up, and visits each node once. Where the type of an expression depends on what is
// done with it (`1`, `1 << n`, `Vector.zero()`), checking it gives an operand that is still open, and its consumer
// either asks for a type or settles for the natural one.

import type * as Ast from "@babel/types";
import { widens } from "../../../intrinsics/types.js";
import { cast, type Expression, elementsOf, INVALID, type Statement, sequence, tuple, using } from "../tree.js";
import {
  combined,
  isFloatType,
  isIntegerType,
  isNumberType,
  isTuple,
  type NumberType,
  partsOf,
  tupleOf,
  type ValueType,
} from "../types.js";
import type { Context } from "./context.js";
import { conversionHint, indexHint } from "./hints.js";
import { literalAs, literalFits, naturalType, showLiteral, type Untyped } from "./literals.js";

/** An expression that can be built in several types. */
export interface Flexible {
  readonly kind: "flexible";
  /** Its form where nothing asks for a type, or how to report that it has none. */
  readonly natural: Expression | (() => Expression);
  /** Its form in another type, if it has one. */
  readonly at: (type: ValueType) => Expression | null;
  /** It is a literal shifted by a variable, or a mask made from one. */
  readonly isPattern?: boolean;
}

export type Operand = Expression | Untyped | Flexible;

export function flexible(natural: Flexible["natural"], build: Flexible["at"], isPattern = false): Flexible {
  const built = new Map<ValueType, Expression | null>();
  if (typeof natural !== "function") built.set(natural.type, natural);
  const at = (type: ValueType): Expression | null => {
    if (!built.has(type)) built.set(type, build(type));
    return built.get(type) ?? null;
  };
  return { kind: "flexible", natural, at, isPattern };
}

export const isTyped = (operand: Operand): operand is Expression =>
  operand.kind !== "untyped" && operand.kind !== "flexible";

export const isInvalid = (operand: Operand): boolean => typeOf(operand) === "invalid";

/** The type that it would settle for. */
export function typeOf(operand: Operand): ValueType | undefined {
  if (operand.kind === "untyped") return naturalType(operand);
  if (operand.kind !== "flexible") return operand.type;
  return typeof operand.natural === "function" ? undefined : operand.natural.type;
}

/** How a message names it. */
export const describe = (operand: Operand): string =>
  operand.kind === "untyped" ? showLiteral(operand) : (typeOf(operand) ?? "a value of undecided type");

/** The operand in its natural type. */
export function settle(context: Context, operand: Operand, node: Ast.Node): Expression {
  if (operand.kind === "flexible") return typeof operand.natural === "function" ? operand.natural() : operand.natural;
  if (operand.kind !== "untyped") return operand;
  const type = naturalType(operand);
  if (literalFits(operand, type)) return literalAs(operand, type);
  return context.error(node, "this constant does not fit in 64 bits", "wrap it with `u64(…)` or `i64(…)`");
}

/** The operand in a number type that has been chosen with it in mind. */
export function force(operand: Operand, type: NumberType): Expression {
  if (operand.kind === "untyped") return literalAs(operand, type);
  return operand.kind === "flexible"
    ? (operand.at(type) ?? cast(operand.natural as Expression, type))
    : cast(operand, type);
}

/** A tuple whose elements are converted one by one. */
export function convertElements(elements: readonly Operand[], type: ValueType): Expression | null {
  const parts = partsOf(type);
  if (!isTuple(type) || parts.length !== elements.length) return null;
  const converted = elements.map((element, position) => tryConvert(element, parts[position]));
  return converted.every((element) => element !== null) ? tuple(converted) : null;
}

/** The operand in a type, if it converts without being asked. */
export function tryConvert(operand: Operand, type: ValueType): Expression | null {
  if (operand.kind === "untyped")
    return isNumberType(type) && literalFits(operand, type) ? literalAs(operand, type) : null;
  if (operand.kind === "flexible") {
    return operand.at(type) ?? (typeof operand.natural === "function" ? null : tryConvert(operand.natural, type));
  }
  if (operand.type === type) return operand;
  if (isNumberType(operand.type) && isNumberType(type)) {
    if (widens(operand.type, type)) return cast(operand, type);
    return operand.kind === "compute" && operand.lossless ? tryConvert(operand.args[0], type) : null;
  }
  if (!isTuple(operand.type)) return null;
  const converted = using(operand, (held) => convertElements(elementsOf(held), type) ?? INVALID);
  return converted.type === "invalid" ? null : converted;
}

/** The operand in a type, or an error whose message `complaint` words from a description of the operand. */
export function convert(
  context: Context,
  operand: Operand,
  type: ValueType,
  node: Ast.Node,
  complaint: (found: string) => string,
): Expression {
  if (type === "invalid" || isInvalid(operand)) return INVALID;
  const converted = tryConvert(operand, type);
  return converted ?? context.error(node, complaint(describe(operand)), conversionHint(context, operand, type, node));
}

/** Any integer as an `int`, for an index or a count. */
export function tryIndex(operand: Operand): Expression | null {
  const type = typeOf(operand);
  return tryConvert(operand, "int") ?? (type && isIntegerType(type) ? force(operand, "int") : null);
}

export function toIndex(context: Context, operand: Operand, node: Ast.Node, what: string): Expression {
  if (isInvalid(operand)) return INVALID;
  const index = tryIndex(operand);
  if (index) return index;
  const hint = indexHint(context, operand, node);
  return context.error(node, `${what} must be an integer, not ${describe(operand)}`, hint);
}

/** Narrows integer to integer and float to float, as stores and compound assignments do. */
export function tryNarrow(operand: Operand, type: NumberType): Expression | null {
  if (operand.kind === "untyped") {
    return literalFits(operand, type) || (operand.exact !== null && isIntegerType(type))
      ? literalAs(operand, type)
      : null;
  }
  const from = typeOf(operand);
  if (from === undefined) return tryConvert(operand, type);
  if (!isNumberType(from) || (isFloatType(from) && !isFloatType(type))) return null;
  if (operand.kind !== "flexible") return cast(operand, type);
  // A float is rounded only once, at the end, as in JavaScript.
  return (isFloatType(type) ? null : operand.at(type)) ?? cast(operand.natural as Expression, type);
}

function joinTwo(left: ValueType, right: ValueType): ValueType | undefined {
  if (left === right) return left;
  if (isNumberType(left) && isNumberType(right)) {
    if (left !== "i64" && widens(left, right)) return right;
    return widens(right, left) ? left : combined(left, right);
  }
  const [lefts, rights] = [partsOf(left), partsOf(right)];
  if (!isTuple(left) || !isTuple(right) || lefts.length !== rights.length) return undefined;
  const parts = lefts.map((part, position) => joinTwo(part, rights[position]));
  return parts.every((part) => part !== undefined) ? tupleOf(parts) : undefined;
}

/** The one type for values that meet, such as the arms of `?:`. Those that have a type decide it if they can. */
export function joinTypes(operands: readonly Operand[]): ValueType | undefined {
  let joined: ValueType | undefined;
  for (const operand of [...operands.filter(isTyped), ...operands.filter((other) => !isTyped(other))]) {
    const type = typeOf(operand);
    if (type === undefined) continue;
    const adapts = joined && !isTyped(operand) && (isFloatType(joined) || !isFloatType(type));
    if (joined && adapts && tryConvert(operand, joined)) continue;
    // As in `c ? 1n : 2n ** 63n`, an earlier literal may have to take the type of a later one.
    joined = (joined ? joinTwo(joined, type) : type) ?? (operands.some(isTyped) ? undefined : type);
    if (!joined) return undefined;
  }
  return joined && operands.every((operand) => tryConvert(operand, joined)) ? joined : undefined;
}

/** An operand that is evaluated after some statements. */
export function after(context: Context, before: readonly Statement[], operand: Operand, node: Ast.Node): Operand {
  if (isTyped(operand)) return sequence(before, operand);
  const natural = (): Expression => sequence(before, settle(context, operand, node));
  return flexible(typeOf(operand) ? natural() : natural, (type) => {
    const converted = tryConvert(operand, type);
    return converted && sequence(before, converted);
  });
}
