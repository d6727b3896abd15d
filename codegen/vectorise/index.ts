// The vectoriser. legality.ts says whether a versioned loop may do several iterations at once, one in each lane, and
// cost.ts whether and how it should. This file then replaces the loop.
//
// The new loop has up to three stages: several vectors at a time, single vectors, and a last one with some lanes
// switched off. The original loop, which still follows, does what is left, or all of it if an alias check fails.

import { integerLane, isSigned } from "../../intrinsics/types.js";
import { type Conflict, needsTest, type Stream } from "../analysis/dependence.js";
import { Induction, type Stride, versionedOf } from "../analysis/induction.js";
import { Ranges } from "../analysis/ranges.js";
import { LEAST_VECTOR_COUNT } from "../loops/plan.js";
import { Preheader } from "../loops/preheader.js";
import type { Builder } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import { type Flow, incoming } from "../ssa/flow.js";
import type { Block, Graph, Node } from "../ssa/graph.js";
import { infoOf, lanesOf, maskOf, scalarTypeOf } from "../ssa/types.js";
import type { Costs, PassContext } from "../target/backend.js";
import { type Accumulator, Body, identityFor, type Plan, typeOfFlat, typeOfTotal } from "./body.js";
import { choosePlan } from "./cost.js";
import type { Step } from "./flatten.js";
import { checkLegality } from "./legality.js";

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
    const { induction } = plan;
    const [entry, bypass] = block.exit.targets;
    const firsts = new Map<Node, Node>();
    const preheader = new Preheader(this.builder, induction, firsts, (node) => this.copyOf(node));
    preheader.require(condition);
    this.copyNodes(entry);
    const initial = this.passedValues(entry);
    for (const [slot, parameter] of this.keptParameters(induction.loop.header).entries())
      firsts.set(parameter, initial[slot]);
    const loop = new VectorLoop(preheader, this.costs, plan, this.copyOf(plan.count));
    for (const conflict of plan.conflicts) preheader.require(loop.aliasCheck(conflict));
    if (!preheader.finish(() => this.follow(block, bypass, []))) return;
    const finals = loop.run();
    for (const [slot, { parameter }] of plan.accumulators.entries())
      this.copies[this.resolve(incoming(parameter)[1]).id] = finals[slot];
    this.copyContents(plan.latch.exit.targets[1]);
  }
}

const offsetsOf = (streams: readonly Stream[]): [least: number, greatest: number] => {
  const offsets = streams.map(({ access }) => access.info.offset);
  return [Math.min(...offsets), Math.max(...offsets)];
};

class VectorLoop {
  private readonly builder: Builder;
  /** The flat parameters that are induction variables, their first values, and their steps. */
  private readonly inductions: { readonly flat: Node; readonly first: Node; readonly step: bigint }[] = [];
  private readonly pointers = new Map<Step, Node>();
  /** The vectors of the flat parameters that never change. */
  private readonly uniform = new Map<Node, Node>();

  constructor(
    private readonly preheader: Preheader,
    private readonly costs: Costs,
    private readonly plan: Plan,
    /** Not zero, and a multiple of the lanes unless there is a masked tail. */
    private readonly count: Node,
  ) {
    this.builder = preheader.builder;
  }

  /**
   * Whether no store changes what a nearby iteration would have read or written. Accesses that move in step stay at one
   * distance, so one comparison shows that neither overtakes the other. Any other two must keep apart throughout.
   */
  aliasCheck({ earlier, later }: Conflict): Node {
    const { builder, preheader } = this;
    const { direction, lanes, abreast } = this.plan;
    const [[one], [other]] = [earlier, later];
    const { bytes } = one.access.info;
    if (one.step !== direction || other.step !== direction || other.access.info.bytes !== bytes) {
      const [[low, high], [otherLow, otherHigh]] = [this.extentOf(earlier), this.extentOf(later)];
      return builder.binary(
        "or",
        builder.compare("belowOrEqual", high, otherLow),
        builder.compare("belowOrEqual", otherHigh, low),
      );
    }
    // Only a later access that runs ahead of an earlier one by less than a vector would overtake it.
    const [ahead, behind] = direction > 0 ? [later, earlier] : [earlier, later];
    const [[aheadLeast, aheadGreatest], [behindLeast, behindGreatest]] = [offsetsOf(ahead), offsetsOf(behind)];
    const apart = builder.binary(
      "subtract",
      preheader.pointerOf(ahead[0].access),
      preheader.pointerOf(behind[0].access),
    );
    const greatestLead = builder.binary("add", apart, aheadGreatest - behindLeast);
    const spread = aheadGreatest - aheadLeast + behindGreatest - behindLeast;
    return builder.compare(
      "aboveOrEqual",
      builder.binary("subtract", greatestLead, 1),
      lanes * abreast * bytes + spread - 1,
    );
  }

  /** Returns the final value of each reduction. */
  run(): Node[] {
    const { builder, plan, count } = this;
    const { lanes, direction, accumulators } = plan;
    const { at } = plan.induction.loop.header.exit;
    this.costs.useInLoop?.(lanes * plan.widenings.widest, at);
    this.prepare();
    let progress = builder.constant("i64", 0);
    let totals: readonly Node[] = this.identities();
    const advanceTo = (iterations: Node, stage: (start: Node) => readonly Node[]): void => {
      const [start, before] = [progress, totals];
      builder.at = at;
      progress = builder.binary("multiply", iterations, direction);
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
    return accumulators.map((accumulator, slot) => this.finish(accumulator, totals[slot]));
  }

  /** The addresses that some accesses cover in the whole loop. */
  private extentOf(group: readonly Stream[]): [low: Node, high: Node] {
    const { builder } = this;
    const [{ step, access }] = group;
    const [least, greatest] = offsetsOf(group);
    const start = this.preheader.pointerOf(access);
    const end = builder.binary(
      "add",
      start,
      builder.binary("multiply", builder.binary("subtract", this.count, 1), step * access.info.bytes),
    );
    const [low, high] = step < 0 ? [end, start] : [start, end];
    return [builder.binary("add", low, least), builder.binary("add", high, greatest + access.info.bytes)];
  }

  private splat(flat: Node, scalar: Node): Node {
    const type = typeOfFlat(this.plan, flat);
    return this.builder.typed("splat", type, this.builder.cast(scalarTypeOf(infoOf(type).lane), scalar));
  }

  private prepare(): void {
    const { builder, preheader } = this;
    const { induction, widenings, sources, steps } = this.plan;
    for (const [flat, source] of sources) {
      if (!widenings.demands.has(flat) || (source.op === "load" && !induction.isInvariant(source))) continue;
      const first = preheader.first(source);
      if (induction.isInvariant(source)) this.uniform.set(flat, this.splat(flat, first));
      else this.inductions.push({ flat, first, step: (induction.strideOf(source) as Stride).constant });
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
    return this.plan.accumulators.map((each) => identityFor(this.builder, each, typeOfTotal(this.plan, each)));
  }

  /** Each copy has totals of its own, so that none waits for another. */
  private repeat(start: Node, end: Node, copies: number, before: readonly Node[]): readonly Node[] {
    const { builder, plan } = this;
    const { header: original } = plan.induction.loop;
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
      plan.accumulators.map(({ kind }, slot) => builder.apply(kind, one[slot], other[slot])),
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
    const bodies = totals.map((_, copy) => {
      const counts = this.stepped(ramps, copy).map((ramp, slot) => [this.inductions[slot].flat, ramp] as const);
      return new Body(builder, this.costs, plan, new Map([...this.uniform, ...counts]), active);
    });
    for (const [step, pointer] of this.pointers) {
      for (const [copy, body] of bodies.entries())
        body.access(step, pointer, builder.binary("add", progress, plan.direction * plan.lanes * copy));
    }
    return bodies.map((body, copy) =>
      plan.accumulators.map((accumulator, slot) => body.gather(accumulator, totals[copy][slot])),
    );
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

  /** A reduction's value after the loop. */
  private finish({ parameter, kind, totalLane, raisedTo }: Accumulator, total: Node): Node {
    const { builder } = this;
    const initial = this.preheader.first(parameter);
    const reduced = builder.emit("reduce", scalarTypeOf(totalLane), [total], kind);
    if (raisedTo !== undefined) return builder.select(builder.compare("equal", reduced, 0), initial, raisedTo);
    const value = reduced.type === initial.type ? reduced : builder.extend("i64", reduced, 32, isSigned(totalLane));
    return kind === "min" || kind === "max" ? builder[kind](initial, value) : builder.binary(kind, initial, value);
  }
}
