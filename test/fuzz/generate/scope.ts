// What the generator knows at one point of a program.

import type { Lane, Type, VectorClass } from "../../../intrinsics/types.js";
import type { Architecture } from "../../../isa/index.js";
import type { Random } from "../random.js";

/**
 * How far two runs of a program must agree.
 *
 * - `portable`: the interpreter and all native code with the same `Vector<T>`, since no NaN's bits are looked at.
 * - `nanBits`: all native code with the same `Vector<T>`.
 * - `platform`: all native code on one tier.
 */
export type Reach = "portable" | "nanBits" | "platform";

/** The choices that hold for a whole program. Each has only a few types, so that its values meet each other. */
export interface Plan {
  readonly random: Random;
  readonly arch: Architecture;
  readonly reach: Reach;
  /** Most programs are small, since they find about as much for a fraction of the time. */
  readonly isLarge: boolean;
  readonly lanes: readonly Lane[];
  readonly scalars: readonly Type[];
  /** None in a scalar program. */
  readonly classes: readonly VectorClass[];
  readonly platformClasses: readonly string[];
  /** Short loops over arrays, of the kind that the optimiser rewrites most. */
  readonly plain: boolean;
  /** Nothing but loops for the vectoriser, over arrays long enough to fill its widest and most interleaved code. */
  readonly elementwise: boolean;
  readonly functions: Callee[];
  /** The length that arrays need for the accesses that are not tied to a loop. */
  leastLength: number;
  names: number;
}

export interface Variable {
  readonly name: string;
  readonly type: Type;
  readonly mutable?: boolean;
  /** Every lane is all ones or zero, so that it may live in a mask register. */
  readonly isMask?: boolean;
}

export interface ArrayVariable extends Variable {
  readonly lane: Lane;
  readonly writable: boolean;
  readonly isScratch?: boolean;
  /** Known for a short scratch array or table, and `"unknown"` for a view. The rest are as long as the arguments. */
  readonly length?: number | "unknown";
}

/** A source of indices that are in range for ordinary arguments. */
export interface Indexer {
  readonly make: () => string;
  /** How many elements there are from the index on: a number, or the text of a lane count. */
  readonly span: number | string;
  /** Set if it suits only this array. */
  readonly array?: ArrayVariable;
}

/**
 * The parameters that every function with loops has. `n` is a count from 0 to about 70; `rows` and `columns` are small
 * counts; `k` is usually a small offset; `h` and `g` are anything.
 */
export const ROLES = ["n", "rows", "columns", "k", "h", "g"] as const;

/** The arrays in which a function leaves its variables, each of `SINK_LENGTH` elements. */
export const SINKS = { integers: "i64[]", singles: "f32[]", doubles: "f64[]" } as const;
export const SINK_LENGTH = 256;

export interface Callee {
  readonly name: string;
  /** Beyond the roles, the sinks and a recursion's depth. */
  readonly parameters: readonly Variable[];
  readonly results: readonly Type[];
  /** The types of `ROLES`; none for a function without loops. */
  readonly roles: readonly Type[];
  readonly hasSinks: boolean;
  readonly recursive: boolean;
  /** It has no loops and calls itself once, so that it may be given any depth. */
  readonly mayRunAway?: boolean;
  /** A platform class that its callers have checked for. */
  readonly assumes?: string;
  /** About how many statements a call runs. */
  cost: number;
}

export interface Scope {
  readonly plan: Plan;
  readonly owner: Callee;
  readonly variables: Variable[];
  readonly arrays: ArrayVariable[];
  readonly indexers: readonly Indexer[];
  /** What `break` may leave, innermost last. */
  readonly exits: readonly { readonly label: string; readonly canContinue: boolean }[];
  /** The counter of an enclosing loop over `rows`. */
  readonly row?: string;
  /** How often this point may run in one call. */
  readonly trips: number;
  readonly depth: number;
  /** A platform class whose `isSupported` holds here. */
  readonly supported?: string;
}

/** The most statements that one loop nest or call may run, which keeps the interpreter quick. */
export const MAX_TRIPS = 800;

export const freshName = (scope: Scope, prefix: string): string => `${prefix}${scope.plan.names++}`;

export function nested(scope: Scope, changes: Partial<Scope> = {}): Scope {
  return { ...scope, variables: [...scope.variables], arrays: [...scope.arrays], depth: scope.depth + 1, ...changes };
}

export const hasRoles = (scope: Scope): boolean => scope.owner.roles.length > 0;

export function pickOrNone<Item>(scope: Scope, items: readonly Item[]): Item | undefined {
  return items.length > 0 ? scope.plan.random.recent(items) : undefined;
}

export const variableOf = (scope: Scope, suits: (variable: Variable) => boolean): Variable | undefined =>
  pickOrNone(scope, scope.variables.filter(suits));

export function vectorType({ random, classes, lanes }: Plan): Type {
  return `${random.pick(classes)}<${random.pick(lanes)}>`;
}

export const valueType = (plan: Plan): Type =>
  plan.classes.length > 0 && plan.random.chance(0.7) ? vectorType(plan) : plan.random.pick(plan.scalars);
