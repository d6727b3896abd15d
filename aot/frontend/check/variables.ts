// `let` and `const`.

import type * as Ast from "@babel/types";
import { GEOMETRY_IL_TYPE, isGeometry } from "../../../intrinsics/portable/geometry.js";
import { isScalar, isVector } from "../../../intrinsics/types.js";
import { type Binding, boundNames, INVALID_BINDING, type LateBinding, type VariableBinding } from "../scope.js";
import { assign, compute, type Expression, evaluate, INVALID, type Statement, small, tuple } from "../tree.js";
import { isTuple, partsOf, type SingleType, type ValueType } from "../types.js";
import { resolveAnnotation } from "./annotations.js";
import { takeApart } from "./assignments.js";
import type { Context } from "./context.js";
import { checkExpression } from "./expressions.js";
import { resolvePath } from "./names.js";
import { convert, isInvalid, type Operand, settle } from "./operands.js";

/** Makes the names of a declaration known but unusable, from the start of their scope. */
export function announce(context: Context, node: Ast.VariableDeclaration): LateBinding[] {
  return node.declarations
    .flatMap(({ id }) => boundNames(id))
    .map(({ name }) => {
      const late: LateBinding = { kind: "late", binding: node.kind === "var" ? INVALID_BINDING : null };
      context.scope.values.set(name, late);
      return late;
    });
}

function define(context: Context, name: string, binding: Binding): void {
  const announced = context.scope.values.get(name);
  if (announced?.kind === "late") announced.binding = binding;
  else context.scope.values.set(name, binding);
}

export function newVariable(context: Context, name: string, type: ValueType, mutable: boolean): VariableBinding {
  const parts = partsOf(type).map((part) => ({ name, type: part, mutable, loopDepth: context.loopDepth }));
  return { kind: "variable", name, type, parts };
}

function zeroOf(type: SingleType): Expression {
  if (isScalar(type)) return small(type, 0);
  if (isVector(type)) return compute({ kind: "vector", operation: "zero", type }, [], type);
  if (isGeometry(type)) return compute({ kind: "vector", operation: "zero", type: GEOMETRY_IL_TYPE }, [], type);
  return { kind: "scratch", type, length: 0, loopDepth: -1 };
}

/** Declares the names of a pattern, and gives the statements that initialise them. */
export function bindPattern(
  context: Context,
  pattern: Ast.Node,
  value: Expression,
  mutable: boolean,
  inferredFrom?: VariableBinding["inferredFrom"],
): Statement[] {
  if (pattern.type === "ArrayPattern") {
    const before: Statement[] = [];
    const elements = takeApart(context, before, value, pattern);
    const bound = pattern.elements.flatMap((element, position) =>
      element ? bindPattern(context, element, elements[position], mutable) : [],
    );
    return [...before, ...bound];
  }
  if (pattern.type !== "Identifier") context.refuse(pattern);
  else if (value.type === "void")
    context.error(pattern, `\`${pattern.name}\` would have no value`, "make the call a statement of its own");
  else if (!mutable && (value.kind === "constant" || value.kind === "table")) {
    define(context, pattern.name, { kind: "value", operand: value });
    return [];
  } else {
    const binding = { ...newVariable(context, pattern.name, value.type, mutable), inferredFrom };
    define(context, pattern.name, binding);
    return [evaluate(assign(binding.parts, value, pattern))];
  }
  for (const { name } of boundNames(pattern)) define(context, name, INVALID_BINDING);
  return [];
}

/** What a `const` stands for, if it only gives another name to a function or a class. */
function aliasedBy(context: Context, init: Ast.Expression): Binding | null {
  const binding = resolvePath(context, init);
  return binding && binding.kind !== "value" && binding.kind !== "variable" ? binding : null;
}

/** The value that a declarator gives its pattern. A literal stays untyped unless there is an annotation. */
function initialValue(context: Context, { id, init }: Ast.VariableDeclarator): Operand {
  const type = resolveAnnotation(context, "typeAnnotation" in id ? id.typeAnnotation : null);
  const name = id.type === "Identifier" ? id.name : "…";
  if (!init) {
    if (!type)
      return context.error(
        id,
        `\`${name}\` needs a type or a value`,
        `write \`let ${name}: f32\` or \`let ${name} = 0\``,
      );
    const zeros = partsOf(type).map(zeroOf);
    return isTuple(type) ? tuple(zeros) : (zeros[0] ?? { kind: "invalid", type });
  }
  const operand = checkExpression(context, init);
  if (!type) return operand;
  const value = convert(
    context,
    operand,
    type,
    init,
    (found) => `cannot initialise \`${name}\`, which is ${type}, with ${found}`,
  );
  // The declared type still holds, so that uses of the variable are checked.
  return isInvalid(value) ? { kind: "invalid", type } : value;
}

function checkDeclarator(context: Context, node: Ast.VariableDeclarator, mutable: boolean): Statement[] {
  const { id, init } = node;
  const isPlainConstant = !mutable && id.type === "Identifier" && !id.typeAnnotation;
  const alias = isPlainConstant && init && aliasedBy(context, init);
  if (alias) {
    define(context, id.name, alias);
    return [];
  }
  if (id.type === "ObjectPattern") return bindPattern(context, id, INVALID, mutable);
  const operand = initialValue(context, node);
  if (operand.kind === "untyped" && isPlainConstant) {
    define(context, id.name, { kind: "value", operand });
    return [];
  }
  const inferredFrom = init && id.type === "Identifier" && !id.typeAnnotation ? { id, init, operand } : undefined;
  const value = settle(context, operand, init ?? id);
  if (context.instance || ["constant", "table", "invalid"].includes(value.kind)) {
    return bindPattern(context, id, value, mutable, inferredFrom);
  }
  const hint = isTuple(value.type)
    ? "for a table, write `new Float64Array([…])` or another typed array"
    : "declare it inside the functions that use it";
  return bindPattern(
    context,
    id,
    context.error(init ?? id, "a top-level `const` must be a constant scalar or a table", hint),
    mutable,
  );
}

/** Whether a declaration is a `let` or a `const`. If not, that has been reported. */
export function requireLetOrConst(context: Context, node: Ast.VariableDeclaration): boolean {
  if ((node.kind === "let" || node.kind === "const") && !node.declare) return true;
  context.error(node, `kernels have no \`${node.declare ? "declare" : node.kind}\``, "write `let` or `const`");
  for (const { id } of node.declarations) {
    for (const { name } of boundNames(id)) {
      define(context, name, INVALID_BINDING);
      // A `var` is also visible outside its block.
      context.unknown.add(name);
    }
  }
  return false;
}

export function checkDeclaration(context: Context, node: Ast.VariableDeclaration): Statement[] {
  if (!requireLetOrConst(context, node)) return [];
  return node.declarations.flatMap((declarator) =>
    checkDeclarator(context, declarator, node.kind === "let").map((statement) => ({ ...statement, span: declarator })),
  );
}

export function checkTopLevelConstant(context: Context, node: Ast.VariableDeclarator): void {
  context.constantName = boundNames(node.id)[0].name;
  checkDeclarator(context, node, false);
}
