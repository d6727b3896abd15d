// The operations that are written in terms of others. They use no `…Estimate` or `…Native` operation unless they are
// one, so they give the same bits on every host and add nothing to what a body depends on.

import type { Operation } from "../table.js";
import type { Recipe } from "../term.js";
import { ARITHMETIC } from "./arithmetic.js";
import { CIRCULAR } from "./circular.js";
import { EXPONENTIAL } from "./exponential.js";
import { fusedMultiplyAdd } from "./fused.js";
import { hypot } from "./hypot.js";
import { LOGARITHMIC } from "./logarithmic.js";
import { PREDICATES } from "./predicates.js";
import { STRUCTURE } from "./structure.js";

export const RECIPES = {
  ...STRUCTURE,
  ...ARITHMETIC,
  ...PREDICATES,
  ...EXPONENTIAL,
  ...LOGARITHMIC,
  ...CIRCULAR,
  hypot,
  fusedMultiplyAdd,
} satisfies Partial<Record<Operation, Recipe>>;

export type Derived = keyof typeof RECIPES;
export type Primitive = Exclude<Operation, Derived>;

export const isDerived = (operation: Operation): operation is Derived => Object.hasOwn(RECIPES, operation);

/** The IL has each of these as a scalar operation on `f64`, which is the recipe on one lane. This gives their arities. */
export const ELEMENTARY = {
  exp: 1,
  expm1: 1,
  log: 1,
  log1p: 1,
  log2: 1,
  log10: 1,
  pow: 2,
  sin: 1,
  cos: 1,
  tan: 1,
  hypot: 2,
} as const satisfies Partial<Record<Derived, 1 | 2>>;

export type Elementary = keyof typeof ELEMENTARY;

export const isElementary = (operation: string): operation is Elementary => Object.hasOwn(ELEMENTARY, operation);

export const ONE_LANE = "Vector64<f64>";
