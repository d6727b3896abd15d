// Call expressions: of kernel functions, built-ins, and the methods of vectors and arrays.

import type * as Ast from "@babel/types";
import { platformClass } from "../../../intrinsics/catalog.js";
import { isElementary } from "../../../intrinsics/portable/recipes/index.js";
import type { PortableName } from "../../../intrinsics/portable/table.js";
import { isVector, type VectorType } from "../../../intrinsics/types.js";
import { counted } from "../diagnostics.js";
import type { Binding, Declaration } from "../scope.js";
import { type Expression, INVALID, type Instance, scalar } from "../tree.js";
import { isArrayType, isIntegerType, type ValueType } from "../types.js";
import { resolveLane } from "./annotations.js";
import { callArrayMethod } from "./array-methods.js";
import type { Context } from "./context.js";
import { checkExpression, reportNoMember } from "./expressions.js";
import { callGeometry, geometryMember, isMethod } from "./geometry.js";
import { callPlatform, callPortable, callVectorMethod, isVectorClass } from "./intrinsics.js";
import { callLibrary } from "./library.js";
import { isInvalidBinding, resolvePath } from "./names.js";
import { force, type Operand, settle } from "./operands.js";
import { type Call, callSpan, resolveOverload } from "./overloads.js";

/** Whether the callee turns its argument into an integer, so that the argument may divide integers. */
function truncates(callee: Binding | null): boolean {
  if (callee?.kind !== "method") return false;
  return callee.owner === ""
    ? isIntegerType(callee.name as ValueType)
    : callee.owner === "Math" && callee.name === "trunc";
}

export function checkCall(context: Context, node: Ast.CallExpression): Operand {
  const { callee } = node;
  const binding = resolvePath(context, callee);
  const member = !binding && callee.type === "MemberExpression" && !callee.computed ? callee : null;
  const target = member?.object ?? callee;
  const receiver = binding ? INVALID : settle(context, checkExpression(context, target), target);
  // The arguments of a callee that is not known may be anything, and are no news.
  if (binding ? isInvalidBinding(binding) : receiver.type === "invalid") return INVALID;

  const property = member?.property.type === "Identifier" ? member.property : null;
  if (property && isArrayType(receiver.type)) return callArrayMethod(context, node, receiver, property);
  const geometric = property ? geometryMember(receiver.type, property.name) : undefined;
  if (property && !isVector(receiver.type) && !isMethod(receiver.type, geometric))
    return reportNoMember(context, receiver.type, property);
  const args = node.arguments.map((arg) => ({ node: arg, operand: checkExpression(context, arg, truncates(binding)) }));
  const typeArguments = (node.typeParameters?.params ?? []).map((type) => resolveLane(context, type));
  if (!typeArguments.every((lane) => lane !== null)) return INVALID;
  const call: Call = { name: property?.name ?? context.quote(callee), node, args, typeArguments };

  if (property) {
    const withReceiver = { ...call, args: [{ node: target, operand: receiver }, ...args], hasReceiver: true };
    if (geometric) return callGeometry(context, withReceiver, geometric);
    return callVectorMethod(context, withReceiver, receiver.type as VectorType, property);
  }
  if (binding?.kind === "function") return callFunction(context, call, binding.declaration);
  if (binding?.kind === "method") {
    const { owner, name } = binding;
    const ofClass = geometryMember(owner, name);
    if (ofClass) return callGeometry(context, call, ofClass);
    if (isVectorClass(owner)) return callPortable(context, call, owner, name as PortableName);
    return platformClass(owner) ? callPlatform(context, call, owner, name) : callLibrary(context, call, owner, name);
  }
  if (binding?.kind === "namespace" && (binding.path === "Number" || binding.path === "BigInt")) {
    return callLibrary(context, call, "", binding.path);
  }
  if (binding?.kind === "variable" && binding.type === "invalid") return INVALID;
  const hint = binding?.kind === "namespace" ? "call one of its members" : "remove the parentheses";
  return context.error(callee, `\`${call.name}\` is not a function`, hint);
}

function callFunction(context: Context, call: Call, declaration: Declaration): Operand {
  const instances = context.checker.instancesOf(declaration);
  const given = call.typeArguments;
  if (instances.length === 0) return INVALID;
  const expected = instances[0].typeArguments.length;
  if (given.length > 0 && given.length !== expected) {
    const message = `\`${call.name}\` takes ${counted(expected, "type argument")}, not ${given.length}`;
    return context.error(call.node, message, "leave them out, or give them all");
  }
  const candidates = instances.filter(({ typeArguments }) =>
    given.every((lane, index) => lane === typeArguments[index]),
  );
  if (candidates.length === 0) {
    const message = `\`${call.name}\` does not accept <${given.join(", ")}>`;
    return context.error(call.node, message, "choose a lane type that its `extends` allows");
  }
  if (candidates[0].parameters.some(({ type }) => type === "invalid")) return INVALID;
  return resolveOverload(context, call, {
    candidates,
    isIntrinsic: false,
    ambiguityHint: `name the lane type, as in \`${call.name}<${candidates[0].typeArguments.join(", ")}>(…)\``,
    build: (callee, args) => buildCall(context, callee, args, callSpan(call)),
  });
}

function buildCall(context: Context, callee: Instance, args: Expression[], node: Ast.Node): Expression {
  if (!context.instance) {
    return context.error(
      node,
      "a top-level `const` cannot call a function",
      "write the value, or compute it in a function",
    );
  }
  if (callee.result === null) {
    const { name } = callee.declaration;
    if (!context.checker.isBeingChecked(callee)) context.awaited.add(callee);
    else
      context.error(
        node,
        `\`${name}\` is recursive, so its result type cannot be inferred`,
        `declare it: \`${name}(…): int\``,
      );
  }
  return callee.result === null || callee.result === "invalid"
    ? INVALID
    : { kind: "call", type: callee.result, callee, args, span: node };
}

/** Each becomes hundreds of instructions, so a function's further ones are calls. */
const MAX_ELEMENTARY_USES = 64;

/** Applies a function of `Math`, or `remainder`, to numbers, in f64. What the IL has no operation for is in the prelude. */
export function callMath(context: Context, name: string, operands: readonly Operand[], node: Ast.Node): Expression {
  const args = operands.map((operand) => force(operand, "f64"));
  if (isElementary(name) && ++context.elementaryUses <= MAX_ELEMENTARY_USES) return scalar(name, args);
  const callee = context.checker.preludeFunction(name);
  if (callee) return buildCall(context, callee, args, node);
  return context.error(node, `the prelude has no \`${name}\``, "reinstall lanegen");
}
