// `Vector2`, `Vector3` and `Vector4`. Each use of a member becomes the portable operations of its recipe.

import type * as Ast from "@babel/types";
import { GEOMETRY, GEOMETRY_IL_TYPE, type GeometryMember, isGeometry } from "../../../intrinsics/portable/geometry.js";
import type { PortableName } from "../../../intrinsics/portable/table.js";
import { type Step, traceRecipe } from "../../../intrinsics/portable/term.js";
import { isArray, type ScalarType, type Type } from "../../../intrinsics/types.js";
import { compute, constant, type Expression, hold, type Statement, sequence } from "../tree.js";
import { fromIlResults, fromIlType, type SingleType, toIlType, type ValueType } from "../types.js";
import type { Context } from "./context.js";
import { spellingHint } from "./hints.js";
import type { Operand } from "./operands.js";
import { type Call, callSpan, resolveOverload } from "./overloads.js";

const membersOf = (owner: string) => GEOMETRY.get(owner === "Vector128" ? GEOMETRY_IL_TYPE : owner) ?? {};

/** A member of a class, or of a value of a type. */
export const geometryMember = (owner: string, name: string): GeometryMember | undefined =>
  Object.hasOwn(membersOf(owner), name) ? membersOf(owner)[name] : undefined;

const sourceType = (type: string): SingleType => (isGeometry(type) ? type : fromIlType(type as Type));

function expand(
  { recipe }: GeometryMember,
  args: readonly Expression[],
  result: ValueType,
  span: Ast.Node,
): Expression {
  const trace = traceRecipe(
    recipe,
    GEOMETRY_IL_TYPE,
    128,
    args.map(({ type }) => toIlType(type as SingleType)),
  );
  const before: Statement[] = [];
  const values = args.map((arg) => hold(before, arg));
  const expressionOf = (step: Step): Expression => {
    if (step.kind === "literal") return constant(step.results[0].type as ScalarType, step.value);
    if (step.kind === "when") throw new Error("a recipe that the front end expands may not branch");
    const action = { kind: "vector", operation: step.operation as PortableName, type: step.type } as const;
    const written =
      result === "void" ? [...step.args.keys()].filter((position) => isArray(step.args[position].type)) : [];
    const type = fromIlResults(step.results.map((each) => each.type));
    return compute(
      action,
      step.args.map(({ id }) => values[id]),
      type,
      { span, written },
    );
  };
  for (const step of trace.steps) {
    // Only a store has no result, and it comes last.
    if (step.results.length === 0) return sequence(before, expressionOf(step));
    values[step.results[0].id] = hold(before, expressionOf(step));
  }
  return sequence(before, compute({ kind: "copy" }, [values[trace.results[0].id]], result));
}

/** Reports a member that is missing, or is not used in the way that it must be. */
export function reportGeometryMember(context: Context, owner: string, property: Ast.Identifier): Expression {
  const { name } = property;
  const member = geometryMember(owner, name);
  if (!member) {
    const hint = spellingHint(
      property,
      Object.keys(membersOf(owner)),
      "`.asVector128()` gives a vector that has every operation",
    );
    return context.error(property, `\`${owner}\` has no \`${name}\``, hint);
  }
  if (member.property) return context.error(property, `\`${name}\` is a component`, `write \`vector.${name}\``);
  if (isMethod(owner, member)) return context.error(property, `\`${name}\` is a method`, `call it: \`.${name}(…)\``);
  return context.error(property, `a vector has no \`${name}\``, `write \`${owner}.${name}(…)\``);
}

export const isMethod = (owner: string, member: GeometryMember | undefined): member is GeometryMember =>
  member !== undefined && !member.property && member.signatures[0].parameters[0]?.type === owner;

export function readComponent(context: Context, vector: Expression, property: Ast.Identifier): Expression {
  const member = geometryMember(vector.type, property.name);
  return member?.property
    ? expand(member, [vector], "f32", property)
    : reportGeometryMember(context, vector.type, property);
}

/** A receiver is the first argument. */
export function callGeometry(context: Context, call: Call, member: GeometryMember): Operand {
  if (call.typeArguments.length > 0)
    return context.error(call.node, `\`${call.name}\` takes no type arguments`, "remove them");
  return resolveOverload(context, call, {
    candidates: member.signatures.map(({ parameters, results }) => ({
      parameters: parameters.map(({ name, type }) => ({ name, type: sourceType(type) })),
      result: results.length === 0 ? ("void" as const) : sourceType(results[0]),
    })),
    isIntrinsic: true,
    ambiguityHint: "give the arguments types, as in `f32(1)`",
    build: ({ result }, args) => expand(member, args, result, callSpan(call)),
  });
}
