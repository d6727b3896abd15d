// The fast copy of a loop, a vector of iterations at a time. It has up to three stages: several vectors at once, single
// vectors, and a last one with some lanes switched off.

import type { Induction, Stride } from "../../analysis/induction.js";
import type { LaneMask } from "../../backend.js";
import type { Builder } from "../../ssa/builder.js";
import type { Node } from "../../ssa/graph.js";
import { type Preheader, pointerOf } from "../fast-loops/preheader.js";
import { Accesses } from "./accesses.js";
import { requireIndependence } from "./independence.js";
import { type Lanes, LaneValues } from "./lanes.js";
import type { VectorPlan } from "./plan.js";
import type { Stream } from "./streams.js";
import { Total } from "./totals.js";

/** Fewer iterations than this are done sooner one by one than under a mask. */
export const LEAST_MASKED_COUNT = 4;

/** How many of the iterations that may be vectorised are. A load that overlaps a masked store must wait for it. */
export function vectorCount(builder: Builder, { hasMaskedTail, streams, lanes }: VectorPlan, count: Node): Node {
  if (!hasMaskedTail || streams.every(({ access }) => access.op === "load")) return count;
  const isShort = builder.compare("equal", builder.binary("and", count, lanes - LEAST_MASKED_COUNT), 0);
  return builder.select(isShort, builder.binary("and", count, -lanes), count);
}

export class VectorLoop {
  private readonly totals: readonly Total[];
  /** The flat parameters that are the loop's counters, and those counters. */
  private readonly counters: readonly (readonly [Node, Node])[];
  private readonly pointers = new Map<Stream, Node>();
  /** The vectors of the flat parameters that never change. */
  private readonly uniform = new Map<Node, Node>();

  constructor(
    private readonly lanes: Lanes,
    private readonly preheader: Preheader,
    private readonly induction: Induction,
    /** Not zero, and a multiple of the lanes unless there is a masked tail. */
    private readonly count: Node,
  ) {
    const { accumulators, sources } = lanes.plan;
    this.totals = accumulators.map((accumulator) => new Total(lanes, accumulator));
    this.counters = [...sources].filter(([, source]) => source.op === "parameter" && !induction.isInvariant(source));
  }

  requireIndependence(): void {
    const { plan, target } = this.lanes;
    const together = plan.lanes * (target.pairsAccesses ? plan.copies : 1);
    requireIndependence(this.preheader, plan, together, this.count);
  }

  /** Returns the final value of each reduction. */
  run(): Map<Node, Node> {
    const { plan, target } = this.lanes;
    const { builder, first } = this.preheader;
    target.recordWidth?.();
    this.prepare();
    let progress = builder.constant("i64", 0);
    let totals: readonly Node[] = this.totals.map((total) => total.identity());
    const advanceTo = (iterations: Node, stage: (start: Node, end: Node) => readonly Node[]): void => {
      const [start, before] = [progress, totals];
      progress = builder.binary("multiply", iterations, plan.direction);
      totals = builder.choose(
        builder.compare("notEqual", progress, start),
        () => stage(start, progress),
        () => before,
      );
    };
    for (const copies of new Set([plan.copies, 1])) {
      const whole = builder.binary("and", this.count, -plan.lanes * copies);
      advanceTo(whole, (start, end) => this.repeat(start, end, copies, totals, copies < plan.copies));
    }
    const { predicated } = target;
    if (plan.hasMaskedTail && predicated) {
      advanceTo(this.count, (start) => {
        const rest = builder.binary("and", this.count, plan.lanes - 1);
        const shape = this.lanes.integers(target.bits / plan.lanes);
        const active = predicated.firstLanes(
          shape,
          plan.direction > 0 ? rest : builder.binary("subtract", builder.constant("i64", plan.lanes), rest),
        );
        const vector = plan.direction > 0 ? active : this.lanes.vectors.apply("onesComplement", shape, active);
        return this.iterate(start, this.rampsAt(start), [totals], { vector, bits: target.bits / plan.lanes })[0];
      });
    }
    builder.at = this.induction.loop.header.exit.at;
    return new Map(
      this.totals.map((total, slot) => {
        const { parameter } = total.accumulator;
        return [parameter, total.finish(totals[slot], first(parameter))];
      }),
    );
  }

  private prepare(): void {
    const { lanes, preheader } = this;
    const { builder, first } = preheader;
    const { recipes, sources, streams } = lanes.plan;
    const spread = (flat: Node, scalar: Node): void =>
      void this.uniform.set(flat, lanes.broadcast(lanes.shapeOf(recipes.laneOf(flat)), scalar));
    for (const [flat, source] of sources) if (this.induction.isInvariant(source)) spread(flat, first(source));
    for (const stream of streams) {
      const base = pointerOf(preheader, stream.access);
      const { bytes, signed, offset } = stream.access.info;
      const address = { base, index: builder.constant("i64", 0), scale: 1, offset };
      if (stream.step === 0) spread(stream.value, builder.load(stream.value.type, address, bytes, signed));
      else this.pointers.set(stream, base);
    }
  }

  /** Each copy has totals of its own, so that none waits for another. */
  private repeat(start: Node, end: Node, copies: number, before: readonly Node[], isBrief: boolean): readonly Node[] {
    const { plan, target } = this.lanes;
    const { builder } = this.preheader;
    const others = Array.from({ length: copies - 1 }, () => this.totals.map((total) => total.identity()));
    const header = builder.beginLoop([start, ...this.rampsAt(start), ...before, ...others.flat()]);
    header.isRemainder = isBrief;
    const parameters = [...header.parameters];
    let [progress] = parameters.splice(0, 1);
    let ramps = parameters.splice(0, this.counters.length);
    const abreast = target.pairsAccesses ? copies : 1;
    const totals: (readonly Node[])[] = [];
    while (totals.length < copies) {
      const own = Array.from({ length: abreast }, () => parameters.splice(0, before.length));
      totals.push(...this.iterate(progress, ramps, own));
      progress = builder.binary("add", progress, plan.direction * plan.lanes * abreast);
      ramps = this.stepped(ramps, abreast);
    }
    builder.at = this.induction.loop.header.exit.at;
    builder.repeatWhile(builder.compare("notEqual", progress, end), header, [progress, ...ramps, ...totals.flat()]);
    return totals.reduce((one, other) => this.totals.map((total, slot) => total.combine(one[slot], other[slot])));
  }

  /** A vector of iterations for each list of totals. They take each access side by side. */
  private iterate(
    progress: Node,
    ramps: readonly Node[],
    totals: readonly (readonly Node[])[],
    active?: LaneMask,
  ): Node[][] {
    const { lanes } = this;
    const { builder, first } = this.preheader;
    const { plan } = lanes;
    const scalarOf = (flat: Node): Node =>
      flat.op === "constant" ? builder.constant(flat.type, flat.info) : first(plan.sources.get(flat) as Node);
    const bodies = totals.map((_, copy) => {
      const counts = this.stepped(ramps, copy).map((ramp, slot) => [this.counters[slot][0], ramp] as const);
      return new LaneValues(lanes, [...this.uniform, ...counts], scalarOf);
    });
    const accesses = bodies.map((body, copy) => {
      const own = builder.binary("add", progress, plan.direction * plan.lanes * copy);
      return new Accesses(lanes, body, this.pointers, own, active);
    });
    for (const stream of this.pointers.keys()) for (const each of accesses) each.run(stream);
    return bodies.map((body, copy) => this.totals.map((total, slot) => total.gather(totals[copy][slot], body, active)));
  }

  /** Each counter's values in the vector that starts at some progress. */
  private rampsAt(progress: Node): Node[] {
    const { vectors, plan } = this.lanes;
    const { builder, first } = this.preheader;
    return this.counters.map(([flat, counter]) => {
      const shape = this.lanes.shapeOf(plan.recipes.laneOf(flat));
      const step = this.stepOf(counter);
      const travelled = builder.cast(counter.type, builder.binary("multiply", progress, step * BigInt(plan.direction)));
      const offsets = vectors.tabulate(
        shape,
        (lane) => step * BigInt(plan.direction > 0 ? lane : plan.lanes - 1 - lane),
      );
      return vectors.apply(
        "add",
        shape,
        this.lanes.broadcast(shape, builder.binary("add", first(counter), travelled)),
        offsets,
      );
    });
  }

  /** The same, so many vectors later. */
  private stepped(ramps: readonly Node[], later: number): Node[] {
    const { vectors, plan } = this.lanes;
    return this.counters.map(([flat, counter], slot) => {
      const shape = this.lanes.shapeOf(plan.recipes.laneOf(flat));
      const distance = this.lanes.splat(shape, this.stepOf(counter) * BigInt(plan.lanes * later));
      return later === 0 ? ramps[slot] : vectors.apply("add", shape, ramps[slot], distance);
    });
  }

  private stepOf(counter: Node): bigint {
    return (this.induction.strideOf(counter) as Stride).constant;
  }
}
