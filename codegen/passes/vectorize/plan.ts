// Decides whether a fast loop can do several iterations at once, one in each lane, and in what lanes.
//
// It can if its only exits are counted, its accesses step through their arrays, and its only other carried values are
// reductions. The narrowest integer lanes that give the same results win. Overlap of the arrays is tested at run time.

import { bitsOf, integerLane, type Lane } from "../../../intrinsics/types.js";
import type { Induction } from "../../analysis/induction.js";
import { type Range, type Ranges, rangeFromOperands, rangeOfBits, within } from "../../analysis/ranges.js";
import type { LoopLowering } from "../../backend.js";
import { isIntegerType, type Node, sizeOf, widthOf } from "../../ssa/graph.js";
import type { Plan } from "../fast-loops/plan.js";
import { type FlatBody, flatten } from "./flatten.js";
import { type Conflict, findConflicts, isSureToConflict } from "./independence.js";
import { type Knowledge, Recipes } from "./recipes.js";
import { findReductions, type Reduction } from "./reductions.js";
import { findStreams, type Streams } from "./streams.js";

/** A reduction, and the way in which its terms are gathered. */
export interface Accumulator extends Reduction {
  /** The type of the terms' lanes, which hold their whole values. */
  readonly lane: Lane;
  /** The same, or wider for a sum. Its register then has fewer lanes, each of which gathers several terms. */
  readonly totalLane: Lane;
  /** Set if the term is the product of these two, which the target can multiply and add in pairs. */
  readonly factors?: readonly Node[];
  /** Set if a widening sum's terms are from 0 to 255, so that it may as well add up all their bytes. */
  readonly isByte?: boolean;
}

export interface VectorPlan extends Streams {
  readonly lanes: number;
  readonly recipes: Recipes;
  readonly conflicts: readonly Conflict[];
  /** The loop's node behind each flat parameter that is needed. */
  readonly sources: ReadonlyMap<Node, Node>;
  readonly accumulators: readonly Accumulator[];
  /** How many vectors the main loop does at a time. */
  readonly copies: number;
  /** Whether a last vector with some lanes switched off finishes the loop. */
  readonly hasMaskedTail: boolean;
}

export interface Surroundings {
  readonly target: LoopLowering;
  isLive(node: Node): boolean;
  ranges(): Ranges;
}

/** What is known of a loop before its lanes are chosen. */
interface Candidate {
  readonly induction: Induction;
  readonly body: FlatBody;
  readonly reductions: readonly Reduction[];
  readonly streams: Streams;
  readonly knowledge: Knowledge;
  readonly target: LoopLowering;
}

/** `carried` are the parameters that are not counters. */
export function planVectors(plan: Plan, carried: readonly Node[], around: Surroundings): VectorPlan | undefined {
  if (!carried.every(({ type }) => isIntegerType(type))) return undefined;
  const isScalar = ({ type }: Node): boolean => sizeOf(type) <= 8 && type !== "mask";
  if (!plan.induction.blocks.every(({ nodes }) => nodes.every((node) => isScalar(node) && node.args.every(isScalar))))
    return undefined;
  const body = flatten(plan, carried, around.isLive);
  const reductions = body && findReductions(body);
  const streams = body && reductions && findStreams(plan, body.steps, around.target);
  if (!body || !reductions || !streams) return undefined;

  const knowledge = knowledgeOf(plan, body, around);
  const candidate = { induction: plan.induction, body, reductions, streams, knowledge, target: around.target };
  const hasFloats = [
    ...body.builder.graph.entry.parameters,
    ...body.builder.graph.entry.nodes,
    ...body.steps.map(({ value }) => value),
  ].some(({ type }) => !isIntegerType(type));
  const leastBits = Math.max(
    hasFloats ? 32 : 8,
    ...body.steps.map(({ value, access }) => (isIntegerType(value.type) ? access.info.bytes * 8 : 0)),
  );
  for (let bits = leastBits; bits <= 64; bits *= 2) {
    const found = planAt(candidate, bits);
    if (found) return found;
  }
  return undefined;
}

function knowledgeOf({ induction }: Plan, { sources }: FlatBody, around: Surroundings): Knowledge {
  const known = new Map<Node, Range>();
  const compute = (node: Node): Range => {
    const source = sources.get(node);
    if (!source || source.op === "load") return rangeFromOperands(source ?? node, rangeOf);
    return around.ranges().at(source, induction.loop.header);
  };
  const rangeOf = (node: Node): Range => {
    if (!known.has(node)) known.set(node, compute(node));
    return known.get(node) as Range;
  };
  const isUniform = (node: Node): boolean => induction.isInvariant(sources.get(node) ?? node) && node.args.length === 0;
  return { rangeOf, isUniform };
}

/** The plan in which integer lanes have at most so many bits, if those are enough. */
function planAt(candidate: Candidate, integerBits: number): VectorPlan | undefined {
  const { induction, body, reductions, streams, knowledge, target } = candidate;
  const recipes = new Recipes(integerBits, knowledge, target);
  const accumulators = reductions.flatMap((reduction) => accumulatorFor(candidate, reduction, recipes) ?? []);
  if (accumulators.length < reductions.length) return undefined;
  for (const { term, factors } of accumulators) for (const node of factors ?? [term]) recipes.demand(node);
  for (const { access, value, when } of streams.streams) {
    recipes.demand(value, access.op === "store" ? access.info.bytes * 8 : 0);
    if (when) recipes.demand(when);
  }
  if (!recipes.choose(body.builder.graph.entry.nodes)) return undefined;

  const counts = new Set(
    [...recipes.chosen.values()].flatMap((recipe) => (recipe.kind === "shift" ? [recipe.count] : [])),
  );
  const sources = new Map([...body.sources].filter(([flat]) => recipes.demands.has(flat) || counts.has(flat)));
  const isKnown = (source: Node): boolean => source.op === "load" || induction.strideOf(source)?.factor === null;
  const lanes = target.bits / Math.max(...[...recipes.demands.keys()].map((node) => recipes.bitsOf(node)));
  // Lanes beyond the count are junk, which must stay out of shuffles and of sums across lanes.
  const fills = (bits: number): boolean => lanes * bits >= 128;
  const isFeasible =
    lanes >= 2 &&
    !isSureToConflict(streams, lanes) &&
    [...sources.values()].every(isKnown) &&
    accumulators.every(({ lane, totalLane }) => lane === totalLane || fills(bitsOf(lane))) &&
    streams.streams.every(({ step, access: { info } }) =>
      step === 0 || step === streams.direction ? info.bytes * lanes >= 4 : fills(info.bytes * 8),
    );
  const conflicts = isFeasible ? findConflicts(streams) : undefined;
  if (!conflicts) return undefined;
  const isContiguous = streams.streams.every(({ step }) => step === 0 || step === streams.direction);
  const cost = recipes.chosen.size + streams.streams.length + accumulators.length;
  const copies = !isContiguous || cost > 16 ? 1 : cost > 6 || target.pairsAccesses ? 2 : 4;
  const hasMaskedTail = isContiguous && target.predicated !== undefined;
  return { ...streams, lanes, recipes, conflicts, sources, accumulators, copies, hasMaskedTail };
}

function accumulatorFor(
  { knowledge, target }: Candidate,
  reduction: Reduction,
  recipes: Recipes,
): Accumulator | undefined {
  const { rangeOf } = knowledge;
  const { kind, term, parameter } = reduction;
  const totalLane = integerLane(widthOf(parameter.type), true);
  const keepsValue =
    term.op === "extend" && within(rangeOf(term.args[0]), rangeOfBits(term.info.bits, term.info.signed));
  const product = keepsValue ? term.args[0] : term;
  const isPairwise =
    kind === "add" &&
    target.sumProducts !== undefined &&
    product.op === "multiply" &&
    recipes.bitsOf(product) === 16 &&
    product.args.every((factor) => within(rangeOf(factor), rangeOfBits(16, true))) &&
    // A pair's sum may wrap only if the total wraps with it.
    (parameter.type === "i32" || within(rangeOf(product), rangeOfBits(31, true)));
  if (isPairwise) return { ...reduction, lane: "i16", totalLane, factors: product.args };
  const lane = recipes.exactLane(term);
  if (!lane) return undefined;
  if (kind !== "add" || lane === totalLane) return { ...reduction, lane, totalLane: lane };
  return { ...reduction, lane, totalLane, isByte: within(rangeOf(term), rangeOfBits(8, false)) };
}
