// The vectoriser. legality.ts says whether a versioned loop may do several iterations at once, one in each lane, and
// cost.ts whether and how it should. This file then replaces the loop.
//
// The new loop has up to three stages: several vectors at a time, single vectors, and a last one with some lanes
// switched off. It stops before a vector in which some lane would leave the loop. The original loop, which still follows,
// does what is left.

import { integerLane } from "../../intrinsics/types.js";
import { needsTest } from "../analysis/dependence.js";
import { Induction, versionedOf } from "../analysis/induction.js";
import { Ranges } from "../analysis/ranges.js";
import { LEAST_VECTOR_COUNT } from "../loops/plan.js";
import { Preheader } from "../loops/preheader.js";
import type { Builder, Join } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import { type Flow, incoming } from "../ssa/flow.js";
import { type Block, constantOf, type Graph, type Node, type Reducer } from "../ssa/graph.js";
import { infoOf, lanesOf, maskOf, scalarTypeOf } from "../ssa/types.js";
import type { Costs, PassContext } from "../target/backend.js";
import { Body } from "./body.js";
import { choosePlan } from "./cost.js";
import type { Step } from "./flatten.js";
import { checkLegality } from "./legality.js";
import { identityFor, type Plan, typeOfFlat, typeOfTotal } from "./plan.js";
import { Requirements } from "./requirements.js";
import { Totals } from "./totals.js";

export function vectorise(flow: Flow, { costs, remark }: PassContext): Graph | undefined {
  const plans = new Map<Block, Plan>();
  let ranges: Ranges | undefined;
  for (const loop of flow.loops) {
    const versioned = versionedOf(loop);
    if (!versioned) continue;
    const legal = checkLegality(new Induction(flow, loop), versioned);
    const plan = "obstacle" in legal ? legal : choosePlan(legal, costs, () => (ranges ??= new Ranges(flow)));
    const { source } = loop.header;
    if ("obstacle" in plan) {
      if (source) remark?.({ kind: "refused", loop: source, ...plan });
      continue;
    }
    plans.set(plan.guard, plan);
    const { lanes, interleave, widenings, conflicts } = plan;
    if (source)
      remark?.({
        kind: "vectorised",
        loop: source,
        lanes,
        bits: lanes * widenings.widest,
        interleave,
        aliasChecks: conflicts.filter(needsTest).length,
      });
  }
  return plans.size > 0 ? new Vectoriser(flow, costs, plans).run() : undefined;
}

class Vectoriser extends Copier {
  constructor(
    flow: Flow,
    private readonly costs: Costs,
    /** By guard. */
    private readonly plans: ReadonlyMap<Block, Plan>,
  ) {
    super(flow);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { builder } = this;
    const plan = node.op === "iterations" && this.plans.get(node.block as Block);
    if (!plan) return super.copyNode(node, args);
    const { lanes, hasMaskedTail, steps } = plan;
    const [most] = args;
    const whole = builder.binary("and", most, -lanes);
    // A load that overlaps a masked store must wait for it, so a few last iterations are left to the scalar loop.
    const isShort = (): Node => builder.compare("equal", builder.binary("and", most, lanes - LEAST_VECTOR_COUNT), 0);
    const count = !hasMaskedTail
      ? whole
      : steps.every(({ access }) => access.op === "load")
        ? most
        : builder.select(isShort(), whole, most);
    if (node.info >= (hasMaskedTail ? LEAST_VECTOR_COUNT : lanes))
      builder.assume(builder.compare("notEqual", count, 0));
    return count;
  }

  protected override copyBranch(block: Block, condition: Node): void {
    const plan = this.plans.get(block);
    if (!plan) return super.copyBranch(block, condition);
    const { builder } = this;
    const { induction } = plan;
    const [entry, bypass] = block.exit.targets;
    const firsts = new Map<Node, Node>();
    const preheader = new Preheader(builder, induction, firsts, (node) => this.copyOf(node));
    preheader.require(condition);
    this.copyNodes(entry);
    const initial = this.passedValues(entry);
    for (const [slot, parameter] of this.keptParameters(induction.loop.header).entries())
      firsts.set(parameter, initial[slot]);
    const count = builder.binary("multiply", this.copyOf(plan.count), plan.fields);
    new Requirements(preheader, plan, count).test(this.costs);
    if (!preheader.finish(() => this.follow(block, bypass, []))) return;
    const [done, ...vectors] = new VectorLoop(preheader, this.costs, plan, count).run();
    const totals = new Totals(preheader, plan, vectors);
    const finals = vectors.map((_, slot) => totals.finalValue(slot));
    for (const slot of vectors.keys()) {
      // The original loop starts again, and finds out.
      const [settled, unsettled] = builder.branch(totals.isSettled(slot) ?? builder.constant("i32", 1));
      if (builder.enter(unsettled)) this.follow(block, bypass, []);
      if (!builder.enter(settled)) return;
    }
    if (plan.exit) {
      this.copies[plan.count.id] = done;
      this.copyNodes(entry);
    }
    for (const [slot, { parameter }] of plan.accumulators.entries()) {
      const next = this.resolve(incoming(parameter)[1]);
      if (!induction.isInvariant(next)) this.copies[next.id] = finals[slot];
    }
    this.copyContents(plan.latch.exit.targets[1]);
  }
}

class VectorLoop {
  private readonly builder: Builder;
  /** The flat parameters that are induction variables, their first values, and their steps. */
  private readonly inductions: { readonly flat: Node; readonly first: Node; readonly step: bigint }[] = [];
  private readonly pointers = new Map<Step, Node>();
  /** The vectors of the flat parameters that never change. */
  private readonly uniform = new Map<Node, Node>();
  /** Where the loop ends, with its progress and its totals. */
  private readonly ends: Join = [];

  constructor(
    private readonly preheader: Preheader,
    private readonly costs: Costs,
    private readonly plan: Plan,
    /** Not zero, and a multiple of the lanes unless there is a masked tail. */
    private readonly count: Node,
  ) {
    this.builder = preheader.builder;
  }

  /** Returns how many iterations it did, and the vector of each accumulator. */
  run(): Node[] {
    const { builder, plan, count } = this;
    const { lanes, direction } = plan;
    const { at } = plan.induction.loop.header.exit;
    this.costs.useInLoop?.(lanes * plan.widenings.widest, at);
    this.prepare();
    let progress = builder.constant("i64", 0);
    let totals: readonly Node[] = this.identities();
    const advanceTo = (iterations: Node, stage: (start: Node) => readonly Node[]): void => {
      const [start, before] = [progress, totals];
      builder.at = at;
      progress = builder.binary("multiply", iterations, direction);
      if (plan.exit) totals = stage(start);
      else
        totals = builder.choose(
          builder.compare("notEqual", progress, start),
          () => stage(start),
          () => before,
        );
    };
    for (const copies of new Set([plan.interleave, 1])) {
      advanceTo(builder.binary("and", count, -lanes * copies), (start) => this.repeat(start, progress, copies, totals));
    }
    if (plan.hasMaskedTail) {
      advanceTo(count, (start) => {
        const type = maskOf(lanesOf(integerLane(plan.widenings.widest, true), lanes));
        const rest = builder.binary("and", count, lanes - 1);
        const first = builder.typed(
          "firstLanes",
          type,
          direction > 0 ? rest : builder.binary("subtract", builder.constant("i64", lanes), rest),
        );
        return this.iterate(
          start,
          this.rampsAt(start),
          [totals],
          direction > 0 ? first : builder.apply("not", first),
        )[0];
      });
    }
    builder.at = at;
    builder.leaveFor(this.ends, [progress, ...totals]);
    const [last, ...finals] = builder.meet(this.ends);
    return [builder.binary("multiply", last, direction), ...finals];
  }

  private splat(flat: Node, scalar: Node): Node {
    const type = typeOfFlat(this.plan, flat);
    return this.builder.typed("splat", type, this.builder.cast(scalarTypeOf(infoOf(type).lane), scalar));
  }

  private prepare(): void {
    const { builder, preheader } = this;
    const { induction, widenings, sources, steps } = this.plan;
    for (const [flat, source] of sources) {
      const stride = induction.strideOf(source);
      if (!widenings.demands.has(flat) || !stride) continue;
      const first = preheader.first(source);
      if (induction.isInvariant(source)) this.uniform.set(flat, this.splat(flat, first));
      else this.inductions.push({ flat, first, step: stride.constant });
    }
    for (const step of steps) {
      const base = preheader.pointerOf(step.access);
      const { bytes, signed, offset } = step.access.info;
      const address = { base, index: builder.constant("i64", 0), scale: 1, offset };
      if (step.step === 0)
        this.uniform.set(step.value, this.splat(step.value, builder.load(step.value.type, address, bytes, signed)));
      else this.pointers.set(step, base);
    }
  }

  private identities(): Node[] {
    const { builder, plan, preheader } = this;
    return plan.accumulators.map((each) => {
      const type = typeOfTotal(plan, each);
      if (each.kind !== "latest") return identityFor(builder, each, type);
      return builder.as(type, this.splat(each.current, preheader.first(each.parameter)));
    });
  }

  /** Each copy has totals of its own, so that none waits for another. */
  private repeat(start: Node, end: Node, copies: number, before: readonly Node[]): readonly Node[] {
    const { builder, plan } = this;
    const { header: original } = plan.induction.loop;
    if (copies === 1 && constantOf(builder.binary("subtract", end, start)) === BigInt(plan.direction * plan.lanes))
      return this.iterate(start, this.rampsAt(start), [before])[0];
    const others = Array.from({ length: copies - 1 }, () => this.identities());
    const header = builder.beginLoop([start, ...this.rampsAt(start), ...before, ...others.flat()], original.source);
    const parameters = [...header.parameters];
    let [progress] = parameters.splice(0, 1);
    let ramps = parameters.splice(0, this.inductions.length);
    const abreast = Math.min(plan.abreast, copies);
    const totals: (readonly Node[])[] = [];
    while (totals.length < copies) {
      totals.push(
        ...this.iterate(
          progress,
          ramps,
          Array.from({ length: abreast }, () => parameters.splice(0, before.length)),
        ),
      );
      progress = builder.binary("add", progress, plan.direction * plan.lanes * abreast);
      ramps = this.stepped(ramps, abreast);
    }
    builder.at = original.exit.at;
    builder.repeatWhile(builder.compare("notEqual", progress, end), header, [progress, ...ramps, ...totals.flat()]);
    return totals.reduce((one, other) =>
      plan.accumulators.map(({ kind }, slot) => builder.apply(kind as Reducer, one[slot], other[slot])),
    );
  }

  /** A vector of iterations for each list of totals. They take each access side by side. */
  private iterate(
    progress: Node,
    ramps: readonly Node[],
    totals: readonly (readonly Node[])[],
    active?: Node,
  ): Node[][] {
    const { builder, plan } = this;
    const bodies = totals.map((own, copy) => {
      const counts = this.stepped(ramps, copy).map((ramp, slot) => [this.inductions[slot].flat, ramp] as const);
      return new Body(builder, this.costs, plan, new Map([...this.uniform, ...counts]), own, active);
    });
    const access = (isEarly: boolean): void => {
      for (const [step, pointer] of this.pointers) {
        if (step.isEarly !== isEarly) continue;
        for (const [copy, body] of bodies.entries())
          body.access(step, pointer, builder.binary("add", progress, plan.direction * plan.lanes * copy));
      }
    };
    access(true);
    if (plan.exit) {
      const [goes, stops] = builder.branch(bodies[0].goesOn(plan.exit));
      if (builder.enter(stops)) builder.leaveFor(this.ends, [progress, ...totals[0]]);
      builder.enter(goes);
    }
    access(false);
    return bodies.map((body) => body.nextTotals());
  }

  /** Each induction variable's values in the vector that starts at some progress. */
  private rampsAt(progress: Node): Node[] {
    const { builder, plan } = this;
    return this.inductions.map(({ flat, first, step }) => {
      const travelled = builder.cast(first.type, builder.binary("multiply", progress, step * BigInt(plan.direction)));
      const offsets = builder.tabulate(
        typeOfFlat(plan, flat),
        (lane) => step * BigInt(plan.direction > 0 ? lane : plan.lanes - 1 - lane),
      );
      return builder.apply("add", this.splat(flat, builder.binary("add", first, travelled)), offsets);
    });
  }

  /** The same, so many vectors later. */
  private stepped(ramps: readonly Node[], later: number): Node[] {
    const { builder, plan, inductions } = this;
    return ramps.map((ramp, slot) =>
      later === 0
        ? ramp
        : builder.apply("add", ramp, builder.literal(ramp.type, inductions[slot].step * BigInt(plan.lanes * later))),
    );
  }
}
