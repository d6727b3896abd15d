// Resolves names, and dotted paths through modules and built-ins.

import type * as Ast from "@babel/types";
import { bytesOf } from "../../../intrinsics/types.js";
import { INTRINSIC_EXPORTS } from "../builtins.js";
import type { Span } from "../diagnostics.js";
import { type Binding, type Entity, INVALID_BINDING, INVALID_ENTITY, type TypeBinding } from "../scope.js";
import { INVALID, readAll } from "../tree.js";
import { elementOf, isArrayType } from "../types.js";
import type { Context } from "./context.js";
import { importHint, spellingHint } from "./hints.js";
import { intrinsicMember } from "./intrinsics.js";
import { libraryMember } from "./library.js";
import { numberLiteral } from "./literals.js";
import { isInvalid, type Operand } from "./operands.js";

const FOREIGN_GLOBALS = new Map([
  ["undefined", "use a number that stands for nothing, such as -1"],
  ["console", "return the value, or store it in an array, and print it from JavaScript"],
  ["arguments", "name each parameter"],
  ["Array", "use a typed array, such as Float64Array"],
  ["Buffer", "write `new Uint8Array(length)`"],
  ["DataView", "take a Uint8Array, and combine its bytes with shifts"],
]);

function reportUnknown(context: Context, node: Ast.Identifier, space: "values" | "types"): void {
  const { name } = node;
  if (context.unknown.has(name) || context.checker.reporter.isFull) return;
  context.unknown.add(name);
  const foreign = FOREIGN_GLOBALS.get(name);
  if (foreign) context.error(node, `kernels have no \`${name}\``, foreign);
  else if (space === "values" ? context.scope.type(name) : context.scope.value(name)) {
    const [is, needed] = space === "values" ? ["type", "value"] : ["value", "type"];
    context.error(node, `\`${name}\` is a ${is}, not a ${needed}`, `write a ${needed} here`);
  } else {
    const hint = INTRINSIC_EXPORTS.has(name)
      ? importHint(context, name, space === "values" ? "value" : "type")
      : spellingHint(node, context.scope.names(space), "declare it, or import it from another kernel file");
    context.error(node, `cannot find \`${name}\``, hint);
  }
}

/** The meaning of a name at this point of the program. */
function current(context: Context, found: NonNullable<Entity["value"]>, name: string, span: Span): Binding {
  if (found.kind !== "late") return found;
  if (!found.binding) context.error(span, `\`${name}\` is used before its declaration`, "move the declaration up");
  else if (found.leftBehind) {
    context.error(
      span,
      `\`${name}\` is declared in another case, which may not have run`,
      "declare it before the `switch`",
    );
  } else return found.binding;
  return INVALID_BINDING;
}

export const isInvalidBinding = (binding: Binding): boolean => binding.kind === "value" && isInvalid(binding.operand);

/** What a module exports under a name, in one of the two spaces. */
function exportOf<Space extends keyof Entity>(
  context: Context,
  owner: Binding,
  node: Ast.Identifier,
  space: Space,
): NonNullable<Entity[Space]> {
  const { modules } = context.checker;
  const entity = owner.kind === "module" ? modules.exported(owner.file, node.name) : INTRINSIC_EXPORTS.get(node.name);
  const meaning = entity?.[space];
  if (meaning) return meaning;
  const known = owner.kind === "module" ? modules.exportedNames(owner.file) : INTRINSIC_EXPORTS.keys();
  context.error(node, `the module exports no ${space} \`${node.name}\``, spellingHint(node, known, "check the name"));
  return (INVALID_ENTITY as Required<Entity>)[space];
}

const isModule = (binding: Binding): boolean =>
  binding.kind === "module" || (binding.kind === "namespace" && binding.path === "");

function memberOf(context: Context, owner: Binding, property: Ast.Identifier): Binding | null {
  if (isInvalidBinding(owner)) return owner;
  if (isModule(owner)) return current(context, exportOf(context, owner, property, "value"), property.name, property);
  if (owner.kind !== "namespace") return null;
  if (isArrayType(owner.path) && property.name === "BYTES_PER_ELEMENT") {
    return { kind: "value", operand: numberLiteral(bytesOf(elementOf(owner.path))) };
  }
  return intrinsicMember(context, owner.path, property) ?? libraryMember(context, owner.path, property);
}

/** What a name or a path such as `Sse42.X64.crc32` stands for, or `null` if the node is some other expression. */
export function resolvePath(context: Context, node: Ast.Node): Binding | null {
  if (node.type === "Identifier") {
    const found = context.scope.value(node.name);
    if (found) return current(context, found, node.name, node);
    reportUnknown(context, node, "values");
    return INVALID_BINDING;
  }
  const isMember = node.type === "MemberExpression" && !node.computed;
  const [object, property] = isMember
    ? [node.object, node.property]
    : node.type === "TSQualifiedName"
      ? [node.left, node.right]
      : [];
  const owner = object && resolvePath(context, object);
  return owner && property?.type === "Identifier" ? memberOf(context, owner, property) : null;
}

export function lookUpType(context: Context, node: Ast.TSEntityName): TypeBinding {
  if (node.type === "Identifier") {
    const found = context.scope.type(node.name);
    if (!found) reportUnknown(context, node, "types");
    return found ?? INVALID_ENTITY.type;
  }
  const owner = resolvePath(context, node.left);
  if (owner && isModule(owner)) return exportOf(context, owner, node.right, "type");
  if (!owner || !isInvalidBinding(owner))
    context.error(node, `\`${context.quote(node)}\` is not a type`, "check the name");
  return INVALID_ENTITY.type;
}

/** The value of what a path stands for. */
export function valueOfBinding(context: Context, binding: Binding, node: Ast.Node): Operand {
  const text = context.quote(node);
  switch (binding.kind) {
    case "value":
      return binding.operand;
    case "variable":
      context.checker.allowance.spend("tokens", Math.max(binding.parts.length - 1, 0), context.file, node);
      return binding.type === "invalid" ? INVALID : readAll(binding.parts, binding.type);
    case "function":
    case "method":
      return context.error(
        node,
        `\`${text}\` is a function, and kernels have no function values`,
        `call it: \`${text}(…)\``,
      );
    case "module":
    case "namespace":
      return context.error(node, `\`${text}\` is not a value`, "use one of its members");
  }
}
