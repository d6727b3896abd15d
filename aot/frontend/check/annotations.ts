// Type annotations.

import type * as Ast from "@babel/types";
import { ARRAY_NAMES } from "../../../intrinsics/arrays.js";
import { LANES, type Lane, type VectorClass, vectorOf } from "../../../intrinsics/types.js";
import { counted, type Span } from "../diagnostics.js";
import { LIMITS } from "../limits.js";
import { type AliasBinding, Scope, type TypeBinding } from "../scope.js";
import { isArrayType, isSingle, tupleOf, type ValueType } from "../types.js";
import { Context } from "./context.js";
import { lookUpType } from "./names.js";

type Union = readonly ValueType[];

const KEYWORDS: Partial<Record<Ast.TSType["type"], ValueType>> = {
  TSNumberKeyword: "f64",
  TSBigIntKeyword: "i64",
  TSBooleanKeyword: "boolean",
  TSVoidKeyword: "void",
};

const isLane = (type: ValueType): type is Lane => (LANES as Union).includes(type);

function invalid(context: Context, span: Span, message: string, hint: string): Union {
  return [context.error(span, message, hint).type];
}

/** The type of a tuple with these elements, or `invalid` once that is reported. */
export function checkedTuple(context: Context, elements: Union, node: Ast.Node): ValueType {
  if (elements.includes("invalid")) return "invalid";
  if (elements.length === 0 || elements.length > LIMITS.tupleElements) {
    const message = `\`[…]\` is a tuple, of 1 to ${LIMITS.tupleElements} values`;
    return context.error(node, message, "for an array, write `new Float64Array(…)` or another typed array").type;
  }
  if (elements.every(isSingle)) return tupleOf(elements);
  return context.error(node, "a tuple holds only scalars, vectors and arrays", "list all the values in one tuple").type;
}

function resolveUnion(context: Context, node: Ast.TSType, depth: number): Union {
  if (depth > LIMITS.nesting) {
    return invalid(context, node, `this type is nested more than ${LIMITS.nesting} levels deep`, "use fewer aliases");
  }
  switch (node.type) {
    case "TSParenthesizedType":
      return resolveUnion(context, node.typeAnnotation, depth + 1);
    case "TSTypeOperator":
      if (node.operator !== "readonly") break;
      return resolveUnion(context, node.typeAnnotation, depth + 1);
    case "TSUnionType":
      return [...new Set(node.types.flatMap((member) => resolveUnion(context, member, depth + 1)))];
    case "TSTupleType": {
      const elements = node.elementTypes.map((element) => {
        if (element.type !== "TSNamedTupleMember") return resolveOne(context, element, depth + 1);
        return element.optional ? context.refuse(element).type : resolveOne(context, element.elementType, depth + 1);
      });
      return [checkedTuple(context, elements, node)];
    }
    case "TSTypeReference":
      return resolveReference(context, node, lookUpType(context, node.typeName), depth + 1);
  }
  return [KEYWORDS[node.type] ?? context.refuse(node).type];
}

function resolveReference(context: Context, node: Ast.TSTypeReference, binding: TypeBinding, depth: number): Union {
  const args = node.typeParameters?.params ?? [];
  // A typed array's argument only names its kind of buffer.
  if (binding.kind === "types" && binding.types.every((type) => isArrayType(type) || type === "invalid")) {
    return binding.types;
  }
  const expected =
    binding.kind === "alias" ? typeParametersOf(binding.node).length : Number(binding.kind === "generic");
  if (args.length !== expected) {
    const name = context.quote(node.typeName);
    const hint = `write \`${name}${expected === 0 ? "" : `<${Array(expected).fill("f32").join(", ")}>`}\`, for example`;
    return invalid(context, node, `\`${name}\` takes ${counted(expected, "type argument")}`, hint);
  }
  switch (binding.kind) {
    case "types":
      return binding.types;
    case "alias": {
      const types = args.map((arg) => resolveOne(context, arg, depth));
      return expandAlias(context, binding, types, depth);
    }
    case "generic": {
      if (binding.name === "Readonly") return resolveUnion(context, args[0], depth);
      const lane = resolveLane(context, args[0], depth);
      if (!lane) return ["invalid"];
      return [binding.name === "ArrayOf" ? ARRAY_NAMES[lane] : vectorOf(binding.name as VectorClass, lane)];
    }
  }
}

export function typeParametersOf({ typeParameters }: { typeParameters?: Ast.Node | null }): Ast.TSTypeParameter[] {
  return typeParameters?.type === "TSTypeParameterDeclaration" ? typeParameters.params : [];
}

/** A scope in which type parameters have these values. */
export function bindTypeParameters(outer: Scope, parameters: readonly Ast.TSTypeParameter[], types: Union): Scope {
  const scope = new Scope(outer);
  parameters.forEach(({ name }, position) => {
    scope.types.set(name, { kind: "types", types: [types[position]] });
  });
  return scope;
}

function expandAlias(user: Context, alias: AliasBinding, args: Union, depth: number): Union {
  const { node, file, scope, meanings } = alias;
  const context = new Context(user.checker, file, bindTypeParameters(scope, typeParametersOf(node), args));
  const key = args.join(";");
  const known = meanings.get(key);
  if (known) return known;
  if (known === null) {
    return invalid(
      context,
      node.id,
      `the type \`${node.id.name}\` is defined by itself`,
      "spell out what it stands for",
    );
  }
  meanings.set(key, null);
  const meaning = resolveUnion(context, node.typeAnnotation, depth);
  meanings.set(key, meaning);
  return meaning;
}

/** Reports what is wrong with an alias, even if nothing uses it. */
export function checkAlias(context: Context, alias: AliasBinding): void {
  const unknowns = typeParametersOf(alias.node).map((): ValueType => "invalid");
  expandAlias(context, alias, unknowns, 0);
}

function resolveOne(context: Context, node: Ast.TSType, depth: number): ValueType {
  const union = resolveUnion(context, node, depth);
  if (union.includes("invalid")) return "invalid";
  if (union.length === 1) return union[0];
  const hint = "choose one, or make the function generic: `<T extends Lane>(array: ArrayOf<T>)`";
  return context.error(node, `a value has one type, but this allows ${union.length}`, hint).type;
}

export const resolveType = (context: Context, node: Ast.TSType): ValueType => resolveOne(context, node, 0);

/** The type after a colon, if there is one. */
export function resolveAnnotation(context: Context, annotation: Ast.Node | null | undefined): ValueType | undefined {
  return annotation?.type === "TSTypeAnnotation" ? resolveType(context, annotation.typeAnnotation) : undefined;
}

function requireLanes(context: Context, union: Union, node: Ast.Node): readonly Lane[] | null {
  if (union.every(isLane)) return union;
  if (union.includes("invalid")) return null;
  const wrong = union.find((type) => !isLane(type));
  context.error(node, `${wrong} is not a lane type`, `use one of ${LANES.join(", ")}`);
  return null;
}

/** A type argument, or `null` after an error. */
export const resolveLane = (context: Context, node: Ast.TSType, depth = 0): Lane | null =>
  requireLanes(context, [resolveOne(context, node, depth)], node)?.[0] ?? null;

/** The lane types that a type parameter may take, or `null` after an error. */
export function resolveConstraint(context: Context, { constraint }: Ast.TSTypeParameter): readonly Lane[] | null {
  return constraint ? requireLanes(context, resolveUnion(context, constraint, 0), constraint) : LANES;
}
