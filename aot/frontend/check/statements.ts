// Checks statements, and keeps track of whether control can reach the next one.

import type * as Ast from "@babel/types";
import { LIMITS } from "../limits.js";
import { boundNames, INVALID_ENTITY, type LateBinding, Scope } from "../scope.js";
import {
  type Arm,
  cast,
  type Expression,
  evaluate,
  hold,
  INVALID,
  type Statement,
  type Target,
  truth,
  VOID,
} from "../tree.js";
import { holds, isArrayType, isIntegerType, type NumberType, promoted } from "../types.js";
import { checkAlias } from "./annotations.js";
import { forEachIndex } from "./array-methods.js";
import { loadElement } from "./arrays.js";
import { assignTo } from "./assignments.js";
import type { Context, Enclosing } from "./context.js";
import { checkCondition, checkEffect, checkExpression, checkSettled } from "./expressions.js";
import { literalFits } from "./literals.js";
import { isInvalidBinding, resolvePath } from "./names.js";
import { describe, force, isInvalid } from "./operands.js";
import { constantInteger } from "./operators.js";
import { announce, bindPattern, checkDeclaration, requireLetOrConst } from "./variables.js";

/** Declares what the statements of a scope declare, before any of them is checked. */
function hoist(context: Context, nodes: readonly Ast.Statement[]): LateBinding[] {
  return nodes.flatMap((node) => {
    if (node.type === "VariableDeclaration") return announce(context, node);
    if (node.type === "TSTypeAliasDeclaration") context.scope.declareAlias(node, context.file);
    else if ("id" in node)
      for (const { name } of boundNames(node.id ?? null)) context.scope.declare(name, INVALID_ENTITY);
    return [];
  });
}

export function checkBlock(context: Context, nodes: readonly Ast.Statement[]): Statement[] {
  return context.within(new Scope(context.scope), () => {
    hoist(context, nodes);
    return nodes.flatMap((node) => checkStatement(context, node));
  });
}

/** `labels` are those that stand directly before the statement. */
function checkStatement(context: Context, node: Ast.Statement, labels: readonly string[] = []): Statement[] {
  switch (node.type) {
    case "EmptyStatement":
      return [];
    case "BlockStatement":
      return checkBlock(context, node.body);
    case "VariableDeclaration":
      return checkDeclaration(context, node);
    case "TSTypeAliasDeclaration": {
      const alias = context.scope.type(node.id.name);
      if (alias?.kind === "alias") checkAlias(context, alias);
      return [];
    }
    case "ExpressionStatement":
      return [checkExpressionStatement(context, node.expression)];
    case "IfStatement":
      return [checkIf(context, node)];
    case "ForStatement":
      return context.within(new Scope(context.scope), () => [
        ...checkInitializer(context, node.init),
        checkLoop(context, node, labels),
      ]);
    case "WhileStatement":
    case "DoWhileStatement":
      return [checkLoop(context, node, labels)];
    case "ForOfStatement":
      return context.within(new Scope(context.scope), () => checkForOf(context, node, labels));
    case "SwitchStatement":
      return [checkSwitch(context, node)];
    case "LabeledStatement":
      return checkLabeled(context, node.body, [...labels, node.label.name]);
    case "BreakStatement":
    case "ContinueStatement":
      return [checkJump(context, node)];
    case "ReturnStatement":
      return [checkReturn(context, node.argument ?? null, node)];
    case "ThrowStatement":
      return checkThrow(context, node);
    default:
      context.refuse(node);
      // It may well have returned, and a missing `return` would be no news.
      if (node.type === "TryStatement") context.reachable = false;
      return [];
  }
}

function checkExpressionStatement(context: Context, node: Ast.Expression): Statement {
  const expression = checkEffect(context, node);
  const isPure = expression.kind === "compute" && expression.action.kind === "vector" && !expression.written?.length;
  if (isPure && expression.type !== "void" && expression.type !== "invalid") {
    const hint = "vectors never change: assign the result, as in `total = total.add(x)`";
    context.checker.reporter.warning(
      "unused-result",
      context.file,
      node,
      "the result of this operation is not used",
      hint,
    );
  }
  return evaluate(expression, node);
}

function checkIf(context: Context, node: Ast.IfStatement): Statement {
  const condition = checkCondition(context, node.test);
  const { reachable } = context;
  const known = condition.kind === "constant" ? Boolean(condition.value) : undefined;
  context.reachable = reachable && known !== false;
  const whenTrue = checkStatement(context, node.consequent);
  const afterTrue = context.reachable;
  context.reachable = reachable && known !== true;
  const whenFalse = node.alternate ? checkStatement(context, node.alternate) : [];
  context.reachable ||= afterTrue;
  return { kind: "if", condition, whenTrue, whenFalse, span: node };
}

function checkInitializer(context: Context, node: Ast.ForStatement["init"]): Statement[] {
  if (node?.type !== "VariableDeclaration") return node ? [evaluate(checkEffect(context, node), node)] : [];
  announce(context, node);
  return checkDeclaration(context, node);
}

/** Checks the inside of a statement that `break` can leave. */
function enclose<Result>(
  context: Context,
  kind: Enclosing["kind"],
  labels: readonly string[],
  check: (target: Target) => Result,
): Result {
  const target = { broken: false, continued: false };
  const depth = context.loopDepth;
  context.enclosing.push({ kind, labels, target });
  if (kind === "loop") context.loopDepth++;
  const result = check(target);
  context.loopDepth = depth;
  context.enclosing.pop();
  context.reachable ||= target.broken;
  return result;
}

function checkLoop(
  context: Context,
  node: Ast.ForStatement | Ast.WhileStatement | Ast.DoWhileStatement,
  labels: readonly string[],
): Statement {
  return enclose(context, "loop", labels, (target) => {
    const testsFirst = node.type !== "DoWhileStatement";
    const entered = context.reachable;
    const condition = node.test ? checkCondition(context, node.test) : truth(true);
    const update = node.type === "ForStatement" ? node.update : null;
    const step = update ? [evaluate(checkEffect(context, update), update)] : [];
    const body = checkStatement(context, node.body);
    const isTested = testsFirst ? entered : context.reachable || target.continued;
    const isEndless = condition.kind === "invalid" || (condition.kind === "constant" && condition.value === 1n);
    context.reachable = isTested && !isEndless;
    return { kind: "loop", target, condition, testsFirst, body, step, span: node.test ?? node, whole: node };
  });
}

function checkForOf(context: Context, node: Ast.ForOfStatement, labels: readonly string[]): Statement[] {
  const { left, right } = node;
  const isDeclaration = left.type === "VariableDeclaration";
  if (isDeclaration) announce(context, left);
  const before: Statement[] = [];
  let array = hold(before, checkSettled(context, right));
  if (!isArrayType(array.type) && array.type !== "invalid") {
    const hint = "write `new Int32Array([…])` or another typed array";
    array = context.error(right, `\`for…of\` runs over a typed array, not ${array.type}`, hint);
  }
  const entered = context.reachable;
  const loop = enclose(context, "loop", labels, (target) => {
    const body = (index: Expression): Statement[] => {
      const element = array.type === "invalid" ? INVALID : loadElement(array, index, right);
      if (!isDeclaration) return [...assignTo(context, left, element, right), ...checkStatement(context, node.body)];
      const { id } = left.declarations[0];
      const bound = requireLetOrConst(context, left) ? bindPattern(context, id, element, left.kind === "let") : [];
      return [...bound, ...checkStatement(context, node.body)];
    };
    return forEachIndex(array, body, target);
  });
  context.reachable = entered;
  return [...before, ...loop].map((statement) => ({ ...statement, span: node }));
}

function checkLabeled(context: Context, body: Ast.Statement, labels: readonly string[]): Statement[] {
  if (/^(Labeled|For|ForOf|While|DoWhile)Statement$/.test(body.type)) return checkStatement(context, body, labels);
  return [
    enclose(context, "block", labels, (target) => ({ kind: "block", target, body: checkStatement(context, body) })),
  ];
}

function checkJump(context: Context, node: Ast.BreakStatement | Ast.ContinueStatement): Statement {
  const kind = node.type === "BreakStatement" ? "break" : "continue";
  const isMeant = (enclosing: Enclosing): boolean => {
    if (node.label) return enclosing.labels.includes(node.label.name);
    return enclosing.kind === "loop" || (enclosing.kind === "switch" && kind === "break");
  };
  // The parser has made sure that there is one.
  const { target } = context.enclosing.findLast(isMeant) as Enclosing;
  if (context.reachable) target[kind === "break" ? "broken" : "continued"] = true;
  context.reachable = false;
  return { kind, target, span: node };
}

function caseValue(context: Context, node: Ast.Expression, type: NumberType | null, seen: Set<bigint>): bigint[] {
  const operand = checkExpression(context, node);
  if (isInvalid(operand) || !type) return [];
  const written = constantInteger(operand);
  if (written === null) {
    context.error(node, "a `case` must be a constant integer", "use `if` and `else if`");
    return [];
  }
  const value =
    operand.kind === "untyped" && literalFits(operand, type)
      ? (constantInteger(force(operand, type)) as bigint)
      : written;
  if (!holds(type, value)) context.error(node, `no ${type} equals ${value}`, "remove the case, or convert its value");
  else if (seen.has(value)) context.error(node, `there is already a case for ${value}`, "remove one of them");
  seen.add(value);
  return [value];
}

function checkSwitch(context: Context, node: Ast.SwitchStatement): Statement {
  let value = checkSettled(context, node.discriminant);
  const type = isIntegerType(value.type) ? promoted(value.type) : null;
  if (type) value = cast(value, type);
  else if (value.type !== "invalid") {
    const hint = "declare it as `int`, convert it with `int(…)`, or use `if` and `else if`";
    value = context.error(node.discriminant, `\`switch\` needs an integer, not ${describe(value)}`, hint);
  }
  const entered = context.reachable;
  const checkArms = (target: Target): Statement => {
    const declared = node.cases.map(({ consequent }) => hoist(context, consequent));
    const seen = new Set<bigint>();
    const arms = node.cases.map(({ test, consequent }, position): Arm => {
      const values = test ? caseValue(context, test, type, seen) : [];
      context.reachable = entered;
      const body = consequent.flatMap((statement) => checkStatement(context, statement));
      for (const late of declared[position]) late.leftBehind = true;
      return { values, isDefault: !test, body };
    });
    if (!arms.some((arm) => arm.isDefault)) context.reachable = entered;
    return { kind: "switch", target, value, arms, span: node };
  };
  return context.within(new Scope(context.scope), () => enclose(context, "switch", [], checkArms));
}

/** The value is converted once the function's result type is known. */
export function checkReturn(context: Context, argument: Ast.Expression | null, node: Ast.Node): Statement {
  const statement: Statement = { kind: "return", value: INVALID, span: node };
  const operand = argument ? checkExpression(context, argument) : VOID;
  context.returns.push({ statement, operand, node: argument ?? node });
  context.reachable = false;
  return statement;
}

function messageOf(node: Ast.Node | undefined): string | undefined {
  if (!node) return "";
  if (node.type === "StringLiteral") return node.value;
  if (node.type === "TemplateLiteral" && node.expressions.length === 0) return node.quasis[0].value.cooked;
  if (node.type !== "BinaryExpression" || node.operator !== "+") return undefined;
  const [left, right] = [messageOf(node.left), messageOf(node.right)];
  return left === undefined || right === undefined ? undefined : left + right;
}

function checkThrow(context: Context, node: Ast.ThrowStatement): Statement[] {
  const { argument } = node;
  context.reachable = false;
  const made = argument.type === "NewExpression" || argument.type === "CallExpression" ? argument : null;
  const name = made?.callee.type === "Identifier" ? made.callee.name : "";
  const binding = made && (name === "Error" || name === "RangeError") ? resolvePath(context, made.callee) : null;
  if (binding && isInvalidBinding(binding)) return [];
  if (!made || binding?.kind !== "namespace" || binding.path !== name || made.arguments.length > 1) {
    context.error(argument, "a kernel throws only a new Error or RangeError", 'write `throw new Error("text")`');
    return [];
  }
  const message = messageOf(made.arguments[0]);
  if (message === undefined)
    context.error(made.arguments[0], "a message must be fixed text", "write one string, with no values in it");
  else if (message.length > LIMITS.messageLength) {
    context.error(made.arguments[0], `a message has at most ${LIMITS.messageLength} characters`, "shorten it");
  } else if (context.checker.messages.add(message).size > LIMITS.messages) {
    context.error(
      argument,
      `a build has at most ${LIMITS.messages} different messages`,
      "use the same text for several",
    );
  }
  return [{ kind: "throw", fault: name === "Error" ? "error" : "rangeError", message: message ?? "", span: node }];
}
