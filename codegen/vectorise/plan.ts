// What cost.ts decides about a loop, and the types that follow from it.

import { bitsOf, integerLane, type Lane } from "../../intrinsics/types.js";
import type { Builder } from "../ssa/builder.js";
import type { Node } from "../ssa/graph.js";
import { argumentBehind } from "../ssa/memory.js";
import { infoOf, isFloatType, type LanesType, lanesOf } from "../ssa/types.js";
import { type Costs, exists } from "../target/backend.js";
import { fieldsWith, type Step } from "./flatten.js";
import type { Legal } from "./legality.js";
import { identityOf, type Reduction } from "./reductions.js";
import type { Widenings } from "./widening.js";

/** A reduction, and the way in which its terms are gathered. */
export interface Accumulator extends Reduction {
  /** The type of the terms' lanes, which hold their whole values. */
  readonly lane: Lane;
  /** The same, or wider for a sum. Its vector then has fewer lanes, each of which gathers several terms. */
  readonly totalLane: Lane;
  /** Set if the term is the product of these two, which the target can multiply and add in pairs. */
  readonly factors?: readonly Node[];
  /** Set if a widening sum's terms are from 0 to 255, and the target can add up bytes. */
  readonly isByte?: boolean;
}

export interface Plan extends Legal {
  readonly lanes: number;
  readonly widenings: Widenings;
  readonly accumulators: readonly Accumulator[];
  /** How many vectors the main loop does at a time, and how many of those make each access side by side. */
  readonly interleave: number;
  readonly abreast: number;
  /** Whether a last vector with some lanes switched off finishes the loop. */
  readonly hasMaskedTail: boolean;
  /** The flat parameters of 64 bits that are taken to fit 32, which a test before the loop must show. */
  readonly narrowed: ReadonlySet<Node>;
}

export const typeOfFlat = ({ widenings, lanes }: Plan, flat: Node): LanesType => lanesOf(widenings.laneOf(flat), lanes);

export const typeOfTotal = ({ lanes }: Plan, { lane, totalLane }: Accumulator): LanesType =>
  lanesOf(totalLane, (lanes * bitsOf(lane)) / bitsOf(totalLane));

/** The vector that leaves a total as it is. */
export const identityFor = (builder: Builder, { kind }: Accumulator, type: LanesType): Node =>
  builder.literal(type, identityOf(kind, infoOf(type).lane));

/** The lanes in memory of one vector of an access. */
export const typeOfStep = ({ lanes }: Pick<Plan, "lanes">, { access, value }: Step): LanesType =>
  lanesOf(isFloatType(value.type) ? value.type : integerLane(access.info.bytes * 8, true), lanes);

/**
 * Whether an access also touches lanes in which the loop would not make it: a load reads them, and a store may fault on
 * them. A test before the loop must then show that they lie in its array.
 */
export function reachesAllLanes(plan: Plan, costs: Costs, step: Step): boolean {
  // An early load of one field reads the other fields with it.
  if (plan.exit && (step.step === 0 || fieldsWith(step, plan.steps).some(({ isEarly }) => isEarly))) return true;
  if (!step.when || !argumentBehind(step.access)) return false;
  const type = typeOfStep(plan, step);
  if (step.access.op === "load") return step.step !== plan.direction || !exists(costs, "loadMasked", type);
  return !exists(costs, "storeMasked", type) && exists(costs, "storeSelected", type);
}
