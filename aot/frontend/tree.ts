// The checked form of a function. Names are resolved, every conversion is explicit, and sugar is gone.
// Operands are evaluated from left to right.

import type { ArrayName } from "../../abi/entry.js";
import type { Action } from "../../il/builder.js";
import type { Literal, Table } from "../../il/module.js";
import { SCALAR_OPERATIONS, type ScalarOperation } from "../../il/scalar-operations.js";
import { evaluateScalar } from "../../il/scalar-semantics.js";
import { isFloat, type Lane, type ScalarType } from "../../intrinsics/types.js";
import type { Span } from "./diagnostics.js";
import type { Declaration } from "./scope.js";
import { isTuple, partsOf, type SingleType, tupleOf, type ValueType } from "./types.js";

export interface Variable {
  readonly name: string;
  readonly type: SingleType;
  readonly mutable: boolean;
  /** How many loops surround its declaration. Infinite for a temporary, which outlives nothing. */
  readonly loopDepth: number;
}

export interface NamedTable extends Table {
  readonly name: string;
}

/** A function with its type parameters filled in. */
export interface Instance {
  readonly declaration: Declaration;
  readonly typeArguments: readonly Lane[];
  readonly parameters: readonly { readonly name: string; readonly type: ValueType }[];
  /** `null` until it has been inferred. */
  result: ValueType | null;
  body: Body | null;
}

export interface Body {
  readonly parameters: readonly Variable[];
  readonly statements: readonly Statement[];
  readonly callees: ReadonlySet<Instance>;
  readonly scratchBytes: number;
}

export interface Computed {
  readonly kind: "compute";
  readonly action: Action;
  readonly args: readonly Expression[];
  /** Where a fault is blamed, if not on the statement. */
  readonly span?: Span;
  /** The operands are handed over in the opposite order to that of their evaluation. */
  readonly reversed?: boolean;
  /** The positions of the arrays that it stores into. */
  readonly written?: readonly number[];
  /** An array that the first operand must be known not to overlap. */
  readonly apartFrom?: Expression;
  /** The operand of this conversion has the same value, and may be used in its place. */
  readonly lossless?: boolean;
}

export type Expression = { readonly type: ValueType } & (
  | Computed
  | { readonly kind: "invalid" }
  | { readonly kind: "constant"; readonly value: Literal }
  | { readonly kind: "variable"; readonly variable: Variable }
  | { readonly kind: "table"; readonly type: ArrayName; readonly table: NamedTable }
  | { readonly kind: "scratch"; readonly length: number; readonly loopDepth: number }
  /** Gives the value assigned. */
  | { readonly kind: "assign"; readonly targets: readonly Variable[]; readonly value: Expression; readonly span?: Span }
  | { readonly kind: "call"; readonly callee: Instance; readonly args: readonly Expression[]; readonly span: Span }
  /** With no elements, it is the value of type `void`. */
  | { readonly kind: "tuple"; readonly elements: readonly Expression[] }
  | { readonly kind: "logical"; readonly operator: "&&" | "||"; readonly left: Expression; readonly right: Expression }
  | {
      readonly kind: "conditional";
      readonly condition: Expression;
      readonly whenTrue: Expression;
      readonly whenFalse: Expression;
    }
  | { readonly kind: "sequence"; readonly before: readonly Statement[]; readonly value: Expression }
);

/** What `break` and `continue` name. */
export interface Target {
  /** A reachable `break` leaves it. */
  broken: boolean;
  /** A reachable `continue` repeats it. */
  continued: boolean;
}

export interface Arm {
  readonly values: readonly bigint[];
  readonly isDefault: boolean;
  readonly body: readonly Statement[];
}

/** A statement without a span has the position of the one around it. */
export type Statement = { readonly span?: Span } & (
  | { readonly kind: "evaluate"; readonly expression: Expression }
  | {
      readonly kind: "if";
      readonly condition: Expression;
      readonly whenTrue: readonly Statement[];
      readonly whenFalse: readonly Statement[];
    }
  | {
      readonly kind: "loop";
      readonly target: Target;
      readonly condition: Expression;
      readonly testsFirst: boolean;
      readonly body: readonly Statement[];
      readonly step: readonly Statement[];
      /** All of it, where its own span is that of its condition. */
      readonly whole?: Span;
    }
  | { readonly kind: "block"; readonly target: Target; readonly body: readonly Statement[] }
  | { readonly kind: "switch"; readonly target: Target; readonly value: Expression; readonly arms: readonly Arm[] }
  | { readonly kind: "break" | "continue"; readonly target: Target }
  /** The value is filled in last where the function's result type is inferred. */
  | { readonly kind: "return"; value: Expression }
  | { readonly kind: "throw"; readonly fault: "error" | "rangeError"; readonly message: string }
);

export const INVALID: Expression = { kind: "invalid", type: "invalid" };
export const VOID: Expression = { kind: "tuple", type: "void", elements: [] };

export const constant = (type: ScalarType, value: Literal): Expression => ({ kind: "constant", type, value });
export const truth = (holds: boolean): Expression => constant("boolean", holds ? 1n : 0n);

/** A constant that every number type it is asked of can hold exactly. */
export const small = (type: ScalarType, value: number): Expression =>
  constant(type, isFloat(type) ? value : BigInt(value));

export const read = (variable: Variable): Expression => ({ kind: "variable", type: variable.type, variable });
export const evaluate = (expression: Expression, span?: Span): Statement => ({ kind: "evaluate", expression, span });

export const tuple = (elements: readonly Expression[]): Expression => ({
  kind: "tuple",
  type: tupleOf(elements.map((element) => element.type)),
  elements,
});

export const assign = (targets: readonly Variable[], value: Expression, span?: Span): Expression => ({
  kind: "assign",
  type: value.type,
  targets,
  value,
  span,
});

export function sequence(before: readonly Statement[], value: Expression): Expression {
  return before.length === 0 ? value : { kind: "sequence", type: value.type, before, value };
}

export function compute(
  action: Action,
  args: readonly Expression[],
  type: ValueType,
  details: Partial<Computed> = {},
): Expression {
  return { kind: "compute", action, args, type, ...details };
}

/** A scalar operation, or its value if the operands are constants and it cannot fault. */
export function scalar(
  operation: ScalarOperation,
  args: readonly Expression[],
  { result, ...details }: Partial<Computed> & { result?: ScalarType } = {},
): Expression {
  const operandType = args[0].type as ScalarType;
  const type = result ?? (SCALAR_OPERATIONS[operation].result === "boolean" ? "boolean" : operandType);
  if (args.every((arg) => arg.kind === "constant")) {
    const values = args.map((arg) => arg.value);
    const value = evaluateScalar(operation, operandType, type, details.reversed ? values.reverse() : values);
    // A constant NaN does not keep its bits.
    const keepsBits = operation !== "reinterpret" || !Number.isNaN(value);
    if (value !== undefined && keepsBits) return constant(type, value);
  }
  return compute({ kind: "scalar", operation }, args, type, details);
}

export const cast = (value: Expression, type: ScalarType): Expression =>
  value.type === type ? value : scalar("convert", [value], { result: type });

export function conditional(condition: Expression, whenTrue: Expression, whenFalse: Expression): Expression {
  const isConstant = (arm: Expression): boolean => arm.kind === "constant" || arm.kind === "table";
  if (condition.kind === "constant" && isConstant(whenTrue) && isConstant(whenFalse)) {
    return condition.value ? whenTrue : whenFalse;
  }
  return { kind: "conditional", type: whenTrue.type, condition, whenTrue, whenFalse };
}

export function logical(operator: "&&" | "||", left: Expression, right: Expression): Expression {
  if (left.kind === "constant" && right.kind === "constant")
    return scalar(operator === "&&" ? "and" : "or", [left, right]);
  return { kind: "logical", type: "boolean", operator, left, right };
}

/** Adds the evaluation of a value to `before`, and gives an expression that repeats it without any effect. */
export function hold(before: Statement[], value: Expression): Expression {
  if (value.kind === "constant" || value.kind === "table" || value.kind === "invalid") return value;
  const temporaries = partsOf(value.type).map((type) => ({ name: "", type, mutable: false, loopDepth: Infinity }));
  before.push(evaluate(assign(temporaries, value)));
  return readAll(temporaries, value.type);
}

/** The value of a type whose parts are in these variables. */
export function readAll(variables: readonly Variable[], type: ValueType): Expression {
  if (isTuple(type)) return tuple(variables.map(read));
  return variables.length === 0 ? VOID : read(variables[0]);
}

/** The elements of a tuple that has been held. */
export const elementsOf = (held: Expression): readonly Expression[] =>
  held.kind === "tuple" ? held.elements : partsOf(held.type).map(() => INVALID);

/** Evaluates a value once, for an expression that uses it several times. */
export function using(value: Expression, build: (held: Expression) => Expression): Expression {
  const before: Statement[] = [];
  const held = hold(before, value);
  return sequence(before, build(held));
}

export type TreeNode = Expression | Statement;

export function childrenOf(node: TreeNode): readonly TreeNode[] {
  switch (node.kind) {
    case "compute":
    case "call":
      return node.args;
    case "assign":
    case "return":
      return [node.value];
    case "tuple":
      return node.elements;
    case "logical":
      return [node.left, node.right];
    case "conditional":
      return [node.condition, node.whenTrue, node.whenFalse];
    case "sequence":
      return [...node.before, node.value];
    case "evaluate":
      return [node.expression];
    case "if":
      return [node.condition, ...node.whenTrue, ...node.whenFalse];
    case "loop":
      return [node.condition, ...node.body, ...node.step];
    case "block":
      return node.body;
    case "switch":
      return [node.value, ...node.arms.flatMap((arm) => arm.body)];
    case "invalid":
    case "constant":
    case "variable":
    case "table":
    case "scratch":
    case "break":
    case "continue":
    case "throw":
      return [];
  }
}

/** Every node under the roots, outer ones first. */
export function allNodes(roots: readonly TreeNode[]): TreeNode[] {
  const nodes = [...roots];
  for (const node of nodes) for (const child of childrenOf(node)) nodes.push(child);
  return nodes;
}

export const calleesOf = ({ body }: Instance): Iterable<Instance> => body?.callees ?? [];
