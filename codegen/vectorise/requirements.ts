// What must hold at run time for a vector loop to be entered. Otherwise the original loop does all of the work.

import { type Conflict, needsTest, type Stream } from "../analysis/dependence.js";
import type { Stride } from "../analysis/induction.js";
import type { Preheader } from "../loops/preheader.js";
import type { Builder } from "../ssa/builder.js";
import type { Node } from "../ssa/graph.js";
import { argumentBehind } from "../ssa/memory.js";
import type { Costs } from "../target/backend.js";
import type { Step } from "./flatten.js";
import { type Plan, reachesAllLanes } from "./plan.js";

const NARROW = 2n ** 31n - 2n;

const offsetsOf = (streams: readonly Stream[]): [least: number, greatest: number] => {
  const offsets = streams.map(({ access }) => access.info.offset);
  return [Math.min(...offsets), Math.max(...offsets)];
};

export class Requirements {
  private readonly builder: Builder;

  constructor(
    private readonly preheader: Preheader,
    private readonly plan: Plan,
    /** Of iterations. It is not zero. */
    private readonly count: Node,
  ) {
    this.builder = preheader.builder;
  }

  test(costs: Costs): void {
    const { plan, preheader } = this;
    for (const conflict of plan.conflicts) preheader.require(this.aliasCheck(conflict));
    for (const step of plan.steps) if (reachesAllLanes(plan, costs, step)) this.requireWithinArray(step);
    const clocks = plan.accumulators.filter(({ earliest }) => earliest).map(({ term }) => term);
    for (const flat of new Set([...plan.narrowed, ...clocks]))
      if (plan.widenings.demands.has(flat)) this.requireNarrow(plan.sources.get(flat) as Node);
  }

  /**
   * Whether no store changes what a nearby iteration would have read or written. Accesses that move in step stay at one
   * distance, so one comparison shows that neither overtakes the other. Any other two must keep apart throughout.
   */
  private aliasCheck({ earlier, later }: Conflict): Node {
    const { builder, preheader } = this;
    const { direction, lanes, abreast, fields } = this.plan;
    const [[one], [other]] = [earlier, later];
    const { bytes } = one.access.info;
    if (
      (fields > 1 && needsTest({ earlier, later })) ||
      later.some(({ isEarly }) => isEarly) ||
      one.step !== direction ||
      other.step !== direction ||
      other.access.info.bytes !== bytes
    ) {
      return preheader.areApart(this.extentOf(earlier), this.extentOf(later));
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

  /** Goes on only if an access stays within its array in every iteration, whatever its condition. */
  private requireWithinArray(step: Step): void {
    const { builder, preheader } = this;
    const [base, length] = (argumentBehind(step.access) as readonly Node[]).map(preheader.first);
    const [low, high] = this.extentOf([step]);
    const size = builder.binary("multiply", length, step.access.info.bytes);
    // The count is then too small for the extent to have wrapped.
    if (step.step !== 0) preheader.require(builder.compare("belowOrEqual", this.count, length));
    for (const end of [low, high])
      preheader.require(builder.compare("belowOrEqual", builder.binary("subtract", end, base), size));
  }

  /** Goes on only if a value fits 32 bits throughout, and is never the least or the greatest that does. */
  private requireNarrow(source: Node): void {
    const { builder, preheader } = this;
    const { constant: step } = this.plan.induction.strideOf(source) as Stride;
    const first = preheader.first(source);
    const last = builder.binary(
      "add",
      first,
      builder.binary("multiply", builder.binary("subtract", this.count, 1), step),
    );
    if (step !== 0n) preheader.require(builder.compare("belowOrEqual", this.count, 2n ** 32n));
    for (const end of [first, last])
      preheader.require(builder.compare("belowOrEqual", builder.binary("add", end, NARROW), 2n * NARROW));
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
}
