// Puts a fast copy in front of each counted innermost loop.
//
// The copy runs the iterations that are known beforehand to pass their bounds checks and counted exits, and so has
// neither. It is unrolled or vectorised, and addresses each array from a pointer made outside the loop. The original
// loop then takes over, for the remainder and for any iteration that fails: an access out of range throws where it
// always would, after the same stores.
//
// A loop that the source itself has as a remainder gets no copy. It is marked as one, in place.

import { Induction, type Stride, sameStride } from "../../analysis/induction.js";
import { Ranges } from "../../analysis/ranges.js";
import type { PassContext } from "../../backend.js";
import { ArrayAccess } from "../../import/arrays.js";
import { Scalars } from "../../import/scalars.js";
import { Vectors } from "../../import/vectors/vectors.js";
import type { Address, Join } from "../../ssa/builder.js";
import { Copier } from "../../ssa/copier.js";
import type { Flow, Loop } from "../../ssa/flow.js";
import { type Access, type Block, type Graph, type Node, sizeOf } from "../../ssa/graph.js";
import { Lanes } from "../vectorize/lanes.js";
import { LEAST_MASKED_COUNT, VectorLoop, vectorCount } from "../vectorize/loop.js";
import { planVectors, type Surroundings } from "../vectorize/plan.js";
import { countersFor, multipleOf } from "./counters.js";
import { accessOf, finishesEarlierLoop, gains, type Plan, planFastLoop } from "./plan.js";
import { type Preheader, stepOf } from "./preheader.js";
import { TripCount } from "./trip-count.js";

export function addFastLoops(flow: Flow, context: PassContext): Graph | undefined {
  const plans = new Map<Loop, Plan>();
  for (const loop of flow.loops) {
    if (!loop.innermost) continue;
    const induction = new Induction(flow, loop);
    if (finishesEarlierLoop(flow, induction)) {
      loop.header.isRemainder = true;
      continue;
    }
    const plan = planFastLoop(induction, (node) => flow.usage.live[node.id]);
    if (plan) plans.set(loop, plan);
  }
  const copier = plans.size > 0 ? new FastLoopCopier(flow, plans, context) : undefined;
  const graph = copier?.run();
  context.loopObserver?.observe(flow, copier?.lifted ?? new Set());
  return graph;
}

/** A loop that is left with fewer iterations than this is not worth aligning or hoisting from. */
const MAX_SHORT_REMAINDER = 4;

/** What the copy of one fast iteration differs in. */
interface FastIteration {
  readonly plan: Plan;
  /** How far a value of some stride has come since the first iteration. */
  progress(stride: Stride, scale: number): Node;
  /** Where each stepping access points in the first iteration. */
  readonly pointers: ReadonlyMap<Node, Node>;
  /** Loads whose values are at hand. */
  readonly loaded: Map<Node, Node>;
  /** What each store stored. */
  readonly stored: Map<Node, Node>;
}

class FastLoopCopier extends Copier {
  /** The checks that some fast loop leaves out. */
  readonly lifted = new Set<Node>();
  private readonly vectors: Vectors;
  private readonly surroundings: Surroundings;
  private ranges: Ranges | undefined;
  private fast: FastIteration | undefined;

  constructor(
    flow: Flow,
    private readonly plans: ReadonlyMap<Loop, Plan>,
    { backend, target }: PassContext,
  ) {
    super(flow);
    const { builder } = this;
    const { scalars, vectors, loops } = backend.lowering(builder, target);
    this.vectors = new Vectors(builder, vectors, new Scalars(builder, scalars), new ArrayAccess(builder), target);
    const isLive = (node: Node): boolean => flow.usage.live[node.id];
    this.surroundings = { target: loops(), isLive, ranges: () => (this.ranges ??= new Ranges(flow)) };
    for (const { start, end } of plans.keys()) this.willDuplicate(start, end);
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    const plan = this.plans.get(loop);
    if (!plan) return super.beginLoop(loop, initial);
    const handOver: Join = [];
    const granule = this.addFastLoop(plan, initial, handOver);
    if (granule > 0) for (const check of plan.checks) this.lifted.add(check);
    const values = this.builder.meet(handOver);
    if (!this.builder.block) return [];
    const parameters = super.beginLoop(loop, values);
    this.builder.block.isRemainder = granule > 0 && granule <= MAX_SHORT_REMAINDER;
    return parameters;
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { fast } = this;
    if (node.op === "check" && fast?.plan.checks.has(node)) return undefined;
    if (node.op === "store") fast?.stored.set(node, args[2]);
    return fast?.loaded.get(node) ?? super.copyNode(node, args);
  }

  protected override copyAddress(node: Node, args: readonly Node[], access: Access): Address {
    const stride = this.fast?.plan.accesses.get(node);
    if (!this.fast || !stride) return super.copyAddress(node, args, access);
    return super.copyAddress(
      node,
      [this.fast.pointers.get(node) as Node, this.fast.progress(stride, access.scale)],
      access,
    );
  }

  protected override copyBranch(block: Block, condition: Node): void {
    const exit = this.fast?.plan.induction.exits.find((each) => each.block === block);
    super.copyBranch(block, exit ? this.builder.constant("i32", Number(exit.staysIf)) : condition);
  }

  /** Returns how many iterations the copy does at a time, or 0 if there is none. */
  private addFastLoop(plan: Plan, initial: readonly Node[], handOver: Join): number {
    const { builder } = this;
    const { induction } = plan;
    const parameters = this.keptParameters(induction.loop.header);
    const firsts = new Map<Node, Node>(parameters.map((parameter, slot) => [parameter, initial[slot]]));
    const unmet: Join = [];
    let possible = true;
    const preheader: Preheader = {
      builder,
      first: (wanted) => {
        const node = this.resolve(wanted);
        if (induction.isInvariant(node)) return this.copyOf(node);
        if (!firsts.has(node))
          firsts.set(node, builder.emit(node.op, node.type, node.args.map(preheader.first), node.info));
        return firsts.get(node) as Node;
      },
      require: (condition) => {
        possible &&= builder.truthOf(condition) !== false;
        if (!possible) return;
        const [yes, no] = builder.branch(condition);
        if (builder.enter(no)) builder.leaveFor(unmet, []);
        builder.enter(yes);
      },
    };
    builder.at = induction.loop.header.exit.at;
    const carried = parameters.filter((parameter) => !induction.strideOf(parameter));
    const vectorPlan = planVectors(plan, carried, this.surroundings);
    if (!vectorPlan && !gains(plan)) {
      builder.leaveFor(handOver, initial);
      return 0;
    }

    const granule = !vectorPlan ? plan.copies : vectorPlan.hasMaskedTail ? 1 : vectorPlan.lanes;
    const trips = new TripCount(preheader, plan, granule, vectorPlan?.hasMaskedTail ? LEAST_MASKED_COUNT : granule);
    const count = vectorPlan ? vectorCount(builder, vectorPlan, trips.compute()) : trips.compute();
    const lanes = vectorPlan && new Lanes(this.vectors, this.surroundings.target, vectorPlan);
    const vectorLoop = lanes && new VectorLoop(lanes, preheader, induction, count);
    vectorLoop?.requireIndependence();
    const ready = possible ? builder.block : null;
    if (!ready) builder.leaveFor(unmet, []);
    builder.meet(unmet);
    builder.leaveFor(handOver, initial);
    if (!builder.enter(ready)) return 0;

    const bounded = trips.rooms.map(({ stride }) => stride);
    const finals = vectorLoop?.run() ?? this.runScalarLoop(plan, preheader, parameters, count, bounded);
    if (!builder.block) return 0;
    const travelled = (stride: Stride): Node => builder.binary("multiply", count, stepOf(preheader, stride));
    builder.leaveFor(handOver, this.parameterValues(plan, preheader, travelled, finals));
    return granule;
  }

  /** A loop's parameters, given how far its counters have come and the values of the others. */
  private parameterValues(
    { induction }: Plan,
    { first }: Preheader,
    progress: (stride: Stride) => Node,
    others: ReadonlyMap<Node, Node>,
  ): Node[] {
    return this.keptParameters(induction.loop.header).map((parameter) => {
      const stride = induction.strideOf(parameter);
      if (!stride) return others.get(parameter) as Node;
      return this.builder.binary("add", first(parameter), this.builder.cast(parameter.type, progress(stride)));
    });
  }

  /** Returns the final values of the parameters that are not counters. */
  private runScalarLoop(
    plan: Plan,
    preheader: Preheader,
    parameters: readonly Node[],
    count: Node,
    bounded: readonly Stride[],
  ): Map<Node, Node> {
    const { builder } = this;
    const { induction } = plan;
    const { first } = preheader;
    const strides = countersFor(plan, parameters, bounded);
    const steps = strides.map((stride) => stepOf(preheader, stride));
    const pointers = new Map<Node, Node>();
    for (const node of plan.accesses.keys()) {
      const bytes = builder.binary("multiply", first(node.args[1]), (accessOf(node) as Access).scale);
      pointers.set(node, builder.binary("advance", first(node.args[0]), bytes));
    }
    const loadFirst = (load: Node): Node => super.copyNode(load, load.args.map(first)) as Node;
    const steady = [...plan.steady].map((load): [Node, Node] => [load, loadFirst(load)]);
    const forwarded = [...plan.forwarded];
    const carried = parameters.filter((parameter) => !induction.strideOf(parameter));
    const end = builder.binary("multiply", count, steps[0]);
    const byParameter = (values: readonly Node[]): Map<Node, Node> =>
      new Map(carried.map((parameter, slot) => [parameter, values[slot]]));

    const zero = builder.constant("i64", 0);
    const header = builder.beginLoop([
      ...strides.map(() => zero),
      ...carried.map(first),
      ...forwarded.map(([load]) => loadFirst(load)),
    ]);
    let counters = header.parameters.slice(0, strides.length);
    let others = header.parameters.slice(strides.length);
    for (let copy = 0; copy < plan.copies; copy++) {
      const progress = (stride: Stride, scale = 1): Node => {
        const multiple = multipleOf(strides[0], stride, scale);
        return multiple
          ? builder.binary("multiply", counters[0], multiple)
          : counters[strides.findIndex((each) => sameStride(each, stride))];
      };
      const loaded = new Map([
        ...steady,
        ...forwarded.map(([load], slot): [Node, Node] => [load, others[carried.length + slot]]),
      ]);
      const stored = new Map<Node, Node>();
      this.fast = { plan, progress, pointers, loaded, stored };
      const next = this.copyIteration(
        induction.loop,
        this.parameterValues(plan, preheader, progress, byParameter(others)),
      );
      this.fast = undefined;
      if (!builder.block) return new Map();
      counters = counters.map((counter, slot) => builder.binary("add", counter, steps[slot]));
      others = [
        ...carried.map((parameter) => next[parameters.indexOf(parameter)]),
        ...forwarded.map(([{ type, info }, store]) => {
          const value = stored.get(store) as Node;
          return type === "i32" && info.bytes < sizeOf(type)
            ? builder.extend(type, value, info.bytes * 8, info.signed)
            : value;
        }),
      ];
    }
    builder.at = induction.loop.header.exit.at;
    builder.repeatWhile(builder.compare("notEqual", counters[0], end), header, [...counters, ...others]);
    return byParameter(others);
  }
}
