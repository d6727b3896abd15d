// The IL: typed three-address statements over mutable locals, with structured control flow.
//
// It knows no target. `isSupported` and the width of `Vector<T>` stay symbolic, and arrays are opaque views whose
// every access is checked. A local must be assigned on every path to each of its uses.

import type { EntrySignature } from "../abi/entry.js";
import type { Position } from "../abi/position.js";
import type { PortableName } from "../intrinsics/portable/table.js";
import type { Lane, Type, VectorType } from "../intrinsics/types.js";
import type { ScalarOperation } from "./scalar-operations.js";

/** An index into a function's `locals`. */
export type Local = number;

/** Names a `block` or a `loop`. Unique within its function. */
export type Label = number;

/** Floats are numbers; every integer type, and `boolean` as 0 or 1, is a bigint within the type's range. */
export type Literal = number | bigint;

interface Located {
  readonly at: Position;
}

/** A statement that reads `args`, then assigns `results`. */
interface Computes extends Located {
  readonly results: readonly Local[];
  readonly args: readonly Local[];
}

export type Computation = Computes &
  (
    | { readonly kind: "constant"; readonly value: Literal }
    /** Any type. */
    | { readonly kind: "copy" }
    | { readonly kind: "scalar"; readonly operation: ScalarOperation }
    /** `(array): int` */
    | { readonly kind: "length" }
    /** `(array, index: int): element` */
    | { readonly kind: "load" }
    /** `(array, index: int, element)` */
    | { readonly kind: "store" }
    /** `(array, begin: int, end: int): array`. As in JavaScript, bounds are clamped and negative ones count back. */
    | { readonly kind: "subarray" }
    /**
     * `(array, other: array): boolean`, whether the first begins inside the other. Between separate buffers it may give
     * either answer, so it serves only to pick the direction of a copy.
     */
    | { readonly kind: "startsWithin" }
    /** `(): array`, zeroed. It lives until its function returns or this statement runs again. */
    | { readonly kind: "scratch"; readonly length: number }
    /** `(): array`, never written. */
    | { readonly kind: "table"; readonly table: number }
    /** A portable operation of the class and lane type that `type` names. */
    | { readonly kind: "vector"; readonly operation: PortableName; readonly type: VectorType }
    /** A platform intrinsic. The types of `args` and `results` pick the overload. */
    | { readonly kind: "platform"; readonly className: string; readonly method: string }
    /** `(): boolean` */
    | { readonly kind: "isSupported"; readonly className: string }
    | { readonly kind: "call"; readonly callee: number }
  );

export interface SwitchArm {
  readonly values: readonly bigint[];
  readonly isDefault: boolean;
  readonly body: readonly Statement[];
}

export type Control = Located &
  (
    | {
        readonly kind: "if";
        readonly condition: Local;
        readonly whenTrue: readonly Statement[];
        readonly whenFalse: readonly Statement[];
      }
    /** A jump to a block's label leaves the block. */
    | { readonly kind: "block"; readonly label: Label; readonly body: readonly Statement[] }
    /** A jump to a loop's label starts its body again. Reaching the end of the body leaves the loop. */
    | {
        readonly kind: "loop";
        readonly label: Label;
        readonly body: readonly Statement[];
        /** Where its keyword is, for remarks. An image does not keep this. */
        readonly start?: { readonly at: Position; readonly column: number } | undefined;
      }
    | { readonly kind: "jump"; readonly label: Label }
    /** On an integer of 32 bits or more. No value is in two arms. An arm falls through into the next. */
    | { readonly kind: "switch"; readonly value: Local; readonly arms: readonly SwitchArm[] }
    | { readonly kind: "return"; readonly values: readonly Local[] }
    /** `message` indexes the module's messages, and is 0 for `recursion`. */
    | { readonly kind: "throw"; readonly fault: "error" | "rangeError" | "recursion"; readonly message: number }
  );

export type Statement = Computation | Control;

export interface IlFunction extends Located {
  /** Unique within the module. */
  readonly name: string;
  /** The parameters come first. */
  readonly locals: readonly Type[];
  readonly parameterCount: number;
  readonly results: readonly Type[];
  /** Its end is unreachable: every path returns or throws. */
  readonly body: readonly Statement[];
  readonly inlining: "auto" | "always" | "never";
  /** Its own array accesses are not checked, wherever it is inlined. */
  readonly unchecked: boolean;
  /** Images hold no body for it, and it is never inlined. */
  readonly bypassReadyToRun: boolean;
  /**
   * For a function on a cycle of calls, how many activations the recursion budget pays for; else 0. The budget is an
   * ordinary parameter that ordinary statements spend, so recursion fails at the same depth on every host.
   */
  readonly maxDepth: number;
}

export interface Table {
  readonly element: Lane;
  /** Little-endian. */
  readonly bytes: Uint8Array;
}

export interface Export {
  readonly name: string;
  readonly function: number;
  readonly signature: EntrySignature;
}

export interface Module {
  /** Relative paths with forward slashes. */
  readonly files: readonly string[];
  readonly messages: readonly string[];
  readonly tables: readonly Table[];
  readonly functions: readonly IlFunction[];
  readonly exports: readonly Export[];
}

/** What it takes to compile or run a function. An image decodes each one only when asked. */
export interface Program {
  readonly tables: readonly Table[];
  functionAt(index: number): IlFunction;
}

export const programOf = ({ tables, functions }: Module): Program => ({
  tables,
  functionAt: (index) => functions[index],
});

/** The statement lists directly inside a statement. */
export function nestedBodies(statement: Statement): readonly (readonly Statement[])[] {
  switch (statement.kind) {
    case "if":
      return [statement.whenTrue, statement.whenFalse];
    case "block":
    case "loop":
      return [statement.body];
    case "switch":
      return statement.arms.map((arm) => arm.body);
    default:
      return [];
  }
}

/** The locals that a statement itself reads or assigns. */
export function mentions(statement: Statement): readonly Local[] {
  if ("results" in statement) return [...statement.args, ...statement.results];
  if (statement.kind === "if") return [statement.condition];
  if (statement.kind === "switch") return [statement.value];
  return statement.kind === "return" ? statement.values : [];
}

/** Visits every statement, outer ones first. */
export function forEachStatement(body: readonly Statement[], visit: (statement: Statement) => void): void {
  for (const statement of body) {
    visit(statement);
    if ("results" in statement) continue;
    for (const nested of nestedBodies(statement)) forEachStatement(nested, visit);
  }
}
