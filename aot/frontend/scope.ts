// What names stand for. Values and types are looked up apart, as in TypeScript.

import type * as Ast from "@babel/types";
import type { FunctionAttributes } from "../../il/builder.js";
import type { Operand } from "./check/operands.js";
import type { Span } from "./diagnostics.js";
import type { SourceFile } from "./files.js";
import { INVALID, type Variable } from "./tree.js";
import type { ValueType } from "./types.js";

export type FunctionNode = Ast.FunctionDeclaration | Ast.FunctionExpression | Ast.ArrowFunctionExpression;

/** A function as written. */
export interface Declaration {
  readonly name: string;
  readonly span: Span;
  readonly node: FunctionNode;
  readonly file: SourceFile;
  readonly scope: Scope;
  readonly doc: string | undefined;
  readonly attributes: FunctionAttributes;
}

export interface VariableBinding {
  readonly kind: "variable";
  readonly name: string;
  readonly type: ValueType;
  /** Several for a tuple. */
  readonly parts: readonly Variable[];
  /** The value that it took its type from, if it did. */
  readonly inferredFrom?: { readonly id: Ast.Node; readonly init: Ast.Node; readonly operand: Operand };
}

/** A name whose declaration runs in order with other code. Until then, `binding` is `null`. */
export interface LateBinding {
  readonly kind: "late";
  binding: Binding | null;
  /** It was declared in a `switch` clause that has ended. */
  leftBehind?: boolean;
}

export type Binding =
  | VariableBinding
  | { readonly kind: "value"; readonly operand: Operand }
  | { readonly kind: "function"; readonly declaration: Declaration }
  /** `import * as name` of a kernel file. */
  | { readonly kind: "module"; readonly file: SourceFile }
  /** A built-in with members: `Math`, `Sse42.X64`, or "" for all of `lanegen/intrinsics`. */
  | { readonly kind: "namespace"; readonly path: string }
  /** A built-in function. */
  | { readonly kind: "method"; readonly owner: string; readonly name: string };

export interface AliasBinding {
  readonly kind: "alias";
  readonly node: Ast.TSTypeAliasDeclaration;
  readonly file: SourceFile;
  readonly scope: Scope;
  /** Its meaning for each list of type arguments; `null` while that is being worked out. */
  readonly meanings: Map<string, readonly ValueType[] | null>;
}

export type TypeBinding =
  | AliasBinding
  /** One type, or the members of a union. */
  | { readonly kind: "types"; readonly types: readonly ValueType[] }
  /** A built-in that takes a lane type. */
  | { readonly kind: "generic"; readonly name: string };

/** Both meanings of a name. */
export interface Entity {
  readonly value?: Binding | LateBinding;
  readonly type?: TypeBinding;
}

export const INVALID_BINDING: Binding = { kind: "value", operand: INVALID };
export const INVALID_ENTITY = { value: INVALID_BINDING, type: { kind: "types", types: ["invalid"] } } satisfies Entity;

export class Scope {
  readonly values = new Map<string, Binding | LateBinding>();
  readonly types = new Map<string, TypeBinding>();

  constructor(private readonly parent: Scope | null) {}

  declare(name: string, { value, type }: Entity): void {
    if (value) this.values.set(name, value);
    if (type) this.types.set(name, type);
  }

  declareAlias(node: Ast.TSTypeAliasDeclaration, file: SourceFile): AliasBinding {
    const alias: AliasBinding = { kind: "alias", node, file, scope: this, meanings: new Map() };
    this.types.set(node.id.name, alias);
    return alias;
  }

  value(name: string): Binding | LateBinding | undefined {
    return this.values.get(name) ?? this.parent?.value(name);
  }

  type(name: string): TypeBinding | undefined {
    return this.types.get(name) ?? this.parent?.type(name);
  }

  names(space: "values" | "types"): string[] {
    return [...this[space].keys(), ...(this.parent?.names(space) ?? [])];
  }
}

/** The names that a declaration's pattern introduces. */
export function boundNames(pattern: Ast.Node | null): Ast.Identifier[] {
  switch (pattern?.type) {
    case "Identifier":
      return [pattern];
    case "ArrayPattern":
      return pattern.elements.flatMap(boundNames);
    case "ObjectPattern":
      return pattern.properties.flatMap(boundNames);
    case "ObjectProperty":
      return boundNames(pattern.value);
    case "AssignmentPattern":
      return boundNames(pattern.left);
    case "RestElement":
      return boundNames(pattern.argument);
    default:
      return [];
  }
}
