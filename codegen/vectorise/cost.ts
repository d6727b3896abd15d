// Picks the lanes, the width and the interleaving of a loop that may be vectorised, or declines.
//
// It tries the narrowest integer lanes that give the same results, and the widest vectors, first. Each try builds one
// vector of iterations in a graph of its own, and adds up what the target says that its nodes cost.

import { bitsOf, integerLane, isFloat, isSigned } from "../../intrinsics/types.js";
import { fullRange, type Range, type Ranges, rangeFromOperands, rangeOfBits, within } from "../analysis/ranges.js";
import { LEAST_VECTOR_COUNT } from "../loops/plan.js";
import { Builder } from "../ssa/builder.js";
import { incoming } from "../ssa/flow.js";
import { constantOf, type Node, type Op } from "../ssa/graph.js";
import { ABSENT } from "../ssa/operations.js";
import { isFloatType, isIntegerType, lanesOf, type ValueType, widthOf } from "../ssa/types.js";
import { Usage } from "../ssa/usage.js";
import { type Costs, costOfBlocks, costOfNode, exists } from "../target/backend.js";
import type { Obstacle, Refusal } from "../target/remarks.js";
import { Body } from "./body.js";
import type { Step } from "./flatten.js";
import type { Legal } from "./legality.js";
import { type Accumulator, type Plan, typeOfFlat, typeOfTotal } from "./plan.js";
import { isPacked } from "./records.js";
import type { Reduction } from "./reductions.js";
import { Widenings } from "./widening.js";

/** Processors have more units for scalars than for vectors, so vector code must save this much to be worth it. */
const LEAST_GAIN = 1.25;

const OBSTACLES: Readonly<Partial<Record<Op, Obstacle>>> = {
  loadMasked: "conditionalAccess",
  storeMasked: "conditionalAccess",
  multiplyHighSigned: "division",
  multiplyHighUnsigned: "division",
};

export function choosePlan(legal: Legal, costs: Costs, ranges: () => Ranges): Plan | Refusal {
  const { steps, builder, induction } = legal;
  const { parameters, nodes } = builder.graph.entry;
  const hasFloats = [...parameters, ...nodes, ...steps.map(({ value }) => value)].some(({ type }) => isFloatType(type));
  const leastBits = Math.max(
    hasFloats ? 32 : 8,
    ...steps.map(({ value, access }) => (isIntegerType(value.type) ? access.info.bytes * 8 : 0)),
  );
  let unwidened: Refusal = { obstacle: "operation", at: induction.loop.header.exit.at };
  let declined: Refusal | undefined;
  const wide = wideCounters(legal);
  const tries = [8, 16, 32, ...(wide.size > 0 ? [32] : []), 64];
  for (const [round, integerBits] of tries.entries()) {
    if (integerBits < leastBits) continue;
    const narrowed = tries[round - 1] === integerBits ? wide : new Set<Node>();
    const rangeOf = flatRanges(legal, narrowed, ranges);
    const widenings = new Widenings(integerBits, rangeOf, costs);
    const accumulators = legal.reductions.flatMap(
      (reduction) => accumulatorFor(reduction, legal, widenings, rangeOf, costs) ?? [],
    );
    if (accumulators.length < legal.reductions.length) continue;
    for (const { term, factors } of accumulators) for (const node of factors ?? [term]) widenings.demand(node);
    for (const { when } of accumulators) if (when) widenings.demand(when);
    for (const { access, value, when } of steps) {
      widenings.demand(value, access.op === "store" ? access.info.bytes * 8 : 0);
      if (when) widenings.demand(when);
    }
    if (legal.exit) widenings.demand(legal.exit);
    const stuck = widenings.choose(nodes);
    if (stuck) unwidened = { obstacle: OBSTACLES[stuck.op] ?? "operation", at: stuck.at };
    for (let bits = costs.loopBits; bits >= 128 && !stuck; bits /= 2) {
      const plan = planAt({ ...legal, widenings, accumulators, narrowed, lanes: bits / widenings.widest }, costs);
      if ("lanes" in plan) return plan;
      declined ??= plan;
    }
  }
  return declined ?? unwidened;
}

/** The counters of 64 bits, and the limits that they are compared with. They nearly always fit 32. */
function wideCounters({ induction, sources, builder }: Legal): Set<Node> {
  const stepOf = (flat: Node): bigint | undefined =>
    flat.type === "i64" && sources.has(flat) ? induction.strideOf(sources.get(flat) as Node)?.constant : undefined;
  const compared = builder.graph.entry.nodes.filter(({ op, args }) => op === "compare" && args.some(stepOf));
  const limits = compared.flatMap(({ args }) => args.filter((arg) => stepOf(arg) === 0n));
  return new Set([...[...sources.keys()].filter(stepOf), ...limits]);
}

/** The range of each flat node. */
function flatRanges(
  { induction, sources, count }: Legal,
  narrowed: ReadonlySet<Node>,
  ranges: () => Ranges,
): (node: Node) => Range {
  const { header } = induction.loop;
  const known = new Map([...narrowed].map((node) => [node, fullRange("i32")]));
  const rangeOf = (node: Node): Range => {
    if (!known.has(node))
      known.set(node, sources.has(node) ? rangeOfSource(sources.get(node) as Node) : rangeFromOperands(node, rangeOf));
    return known.get(node) as Range;
  };
  const rangeOfSource = (node: Node): Range => {
    if (node.op !== "constant" && induction.isInvariant(node)) return ranges().at(node, header);
    if (node.op !== "parameter") return rangeFromOperands(node, rangeOfSource);
    if (!induction.strideOf(node)) return ranges().of(node);
    const [stride, start, [least, most]] = [
      induction.strideOf(node),
      constantOf(incoming(node)[0]),
      ranges().of(count),
    ];
    if (!stride || stride.factor || start === undefined || least < 0n) return fullRange(node.type);
    const end = start + (most - 1n) * stride.constant;
    const range: Range = end < start ? [end, start] : [start, end];
    return within(range, fullRange(node.type)) ? range : fullRange(node.type);
  };
  return rangeOf;
}

function accumulatorFor(
  reduction: Reduction,
  { reductions }: Legal,
  widenings: Widenings,
  rangeOf: (node: Node) => Range,
  costs: Costs,
): Accumulator | undefined {
  const { kind, term, parameter, order } = reduction;
  const isWhole = widenings.bitsOf(parameter) === widthOf(parameter.type);
  if (
    isFloat(order) ||
    !isSigned(order) ||
    kind === "multiply" ||
    reductions.some(({ leader }) => leader === parameter)
  )
    return isWhole ? { ...reduction, lane: order, totalLane: order } : undefined;
  if (reduction.when) {
    const lane = widenings.laneOf(term);
    return bitsOf(lane) >= 32 && widenings.exactLane(term) === lane
      ? { ...reduction, lane, totalLane: lane }
      : undefined;
  }
  const totalLane = integerLane(widthOf(parameter.type), true);
  const keepsValue =
    term.op === "extend" && within(rangeOf(term.args[0]), rangeOfBits(term.info.bits, term.info.signed));
  const product = keepsValue ? term.args[0] : term;
  const isPairwise =
    kind === "add" &&
    exists(costs, "sumProducts", "i32x4") &&
    product.op === "multiply" &&
    widenings.bitsOf(product) === 16 &&
    product.args.every((factor) => within(rangeOf(factor), rangeOfBits(16, true))) &&
    // A pair's sum may wrap only if the total wraps with it.
    (parameter.type === "i32" || within(rangeOf(product), rangeOfBits(31, true)));
  if (isPairwise) return { ...reduction, lane: "i16", totalLane, factors: product.args };
  const lane = widenings.exactLane(term);
  if (!lane) return undefined;
  if (kind !== "add" || lane === totalLane) return { ...reduction, lane, totalLane: lane };
  return {
    ...reduction,
    lane,
    totalLane,
    isByte: exists(costs, "sumDistances", "u64x2") && within(rangeOf(term), rangeOfBits(8, false)),
  };
}

function planAt(sized: Omit<Plan, "interleave" | "abreast" | "hasMaskedTail">, costs: Costs): Plan | Refusal {
  const { steps, lanes, widenings, accumulators, induction, direction, nearest, sources, count } = sized;
  const { at } = induction.loop.header.exit;
  const bits = lanes * widenings.widest;
  // A load that straddles two recent stores would wait for both.
  if (nearest && (nearest.distance < lanes || (bits < costs.loopBits && nearest.distance % lanes !== 0)))
    return { obstacle: "dependence", at: nearest.at };
  const wandering = [...sources].find(
    ([flat, source]) => widenings.demands.has(flat) && induction.strideOf(source)?.factor,
  );
  if (wandering) return { obstacle: "stride", at };
  const isContiguous = ({ step }: Step): boolean => step === 0 || step === direction;
  // Each vector then needs the one before it to be complete.
  const isChained = sized.exit !== null || accumulators.some(({ kind }) => kind === "latest" || kind === "follower");
  const hasMaskedTail =
    lanes > LEAST_VECTOR_COUNT &&
    steps.every(isContiguous) &&
    !isChained &&
    exists(costs, "storeMasked", lanesOf("u8", lanes));
  // The rest of a register is junk, which must stay out of shuffles and of sums across lanes.
  const fillsRegister = (step: Step): boolean => {
    const bytes = lanes * step.access.info.bytes;
    return isContiguous(step) ? bytes >= 4 : bytes >= (step.step > 2 || isPacked(sized, step) ? 8 : 16);
  };
  const isFeasible =
    (hasMaskedTail || lanes <= (constantOf(count.args[0]) ?? lanes)) &&
    accumulators.every(
      ({ kind, lane, totalLane }) => (lane === totalLane && kind !== "latest") || lanes * bitsOf(lane) >= 128,
    ) &&
    steps.every(fillsRegister);
  if (!isFeasible) return { obstacle: "unprofitable", at };

  const plan = { ...sized, interleave: 1, abreast: 1, hasMaskedTail };
  const nodes = trial(plan, costs);
  const absent = nodes.find((node) => costOfNode(costs, node) === ABSENT);
  if (absent) return { obstacle: OBSTACLES[absent.op] ?? "operation", at: absent.at };
  const cost = nodes.reduce((total, node) => total + costOfNode(costs, node), 0);
  const comparisons = induction.nodes.filter(({ op }) => op === "compare").length;
  if (
    cost * sized.fields * LEAST_GAIN >=
    lanes * (costOfBlocks(costs, induction.flow, induction.blocks) + comparisons - LOOP_OVERHEAD)
  )
    return { obstacle: "unprofitable", at };

  const pairs = costs.pairsAccesses && bits === 128 && (nearest?.distance ?? Number.POSITIVE_INFINITY) >= 2 * lanes;
  const isPlain = steps.every(isContiguous) && !isChained;
  const interleave = !isPlain || cost > 20 ? 1 : cost > 9 || costs.pairsAccesses ? 2 : 4;
  return { ...plan, interleave, abreast: pairs ? interleave : 1 };
}

/** A step, a comparison and a branch, which unrolling would also save. */
const LOOP_OVERHEAD = 3;

/** The nodes of one vector of iterations, but for those that would leave the loop. */
function trial(plan: Plan, costs: Costs): Node[] {
  const builder = new Builder();
  const { entry } = builder.graph;
  const unknown = (type: ValueType): Node => builder.parameter(entry, type);
  const inputs = new Map<Node, Node>();
  for (const flat of plan.sources.keys())
    if (plan.widenings.demands.has(flat)) inputs.set(flat, unknown(typeOfFlat(plan, flat)));
  for (const { current } of plan.accumulators) inputs.delete(current);
  const totals = plan.accumulators.map((accumulator) => unknown(typeOfTotal(plan, accumulator)));
  const body = new Body(builder, costs, plan, inputs, totals, undefined);
  const progress = unknown("i64");
  const pointers = new Map(plan.steps.map(({ access }) => [access.args[0], unknown("i64")]));
  for (const step of plan.steps.toSorted((one, other) => Number(other.isEarly) - Number(one.isEarly)))
    if (step.step !== 0) body.access(step, pointers.get(step.access.args[0]) as Node, progress);
  builder.return([...body.nextTotals(), ...(plan.exit ? [body.goesOn(plan.exit)] : [])]);
  const { live } = new Usage([entry], builder.graph.nodeCount);
  return entry.nodes.filter(({ id, type }) => live[id] && !isIntegerType(type));
}
