// Turns the vectors that a loop has gathered into the scalars that it would have carried.

import { isFloat, isSigned } from "../../intrinsics/types.js";
import type { Preheader } from "../loops/preheader.js";
import type { Builder } from "../ssa/builder.js";
import type { Node, Reducer } from "../ssa/graph.js";
import { infoOf, isFloatType, maskOf, scalarTypeOf } from "../ssa/types.js";
import type { Plan } from "./plan.js";
import { identityOf } from "./reductions.js";

export class Totals {
  private readonly builder: Builder;

  constructor(
    private readonly preheader: Preheader,
    private readonly plan: Plan,
    /** By accumulator. */
    private readonly vectors: readonly Node[],
  ) {
    this.builder = preheader.builder;
  }

  finalValue(slot: number): Node {
    const { builder, plan } = this;
    const { parameter, kind, totalLane, raisedTo, leader, when } = plan.accumulators[slot];
    const initial = this.preheader.first(parameter);
    const widened = (lane: Node): Node =>
      lane.type === initial.type ? lane : builder.extend("i64", lane, 32, isSigned(totalLane));
    const total = this.vectors[slot];
    if (kind === "latest")
      return widened(
        builder.emit("extractLane", scalarTypeOf(totalLane), [total], plan.direction > 0 ? plan.lanes - 1 : 0),
      );
    if (kind === "follower") {
      const own = plan.accumulators.findIndex((each) => each.parameter === leader);
      const value = this.reduce("or", this.among(this.winnerOf(own), total, "or"));
      return builder.select(this.beats(own, this.best(own)), widened(value), initial);
    }
    const reduced = this.best(slot);
    if (when)
      return builder.select(builder.compare("equal", reduced, identityOf(kind, totalLane)), initial, widened(reduced));
    if (raisedTo !== undefined) return builder.select(builder.compare("equal", reduced, 0), initial, raisedTo);
    if (isFloatType(initial.type) || (kind !== "min" && kind !== "max"))
      return builder.apply(kind, initial, widened(reduced));
    return builder.select(this.beats(slot, widened(reduced)), widened(reduced), initial);
  }

  /** For an extreme of floats, whether its value is the same in any order. Which NaN comes out is not, and which zero may not be. */
  isSettled(slot: number): Node | undefined {
    const { builder } = this;
    const { kind, order, isCompared } = this.plan.accumulators[slot];
    if (kind === "latest" || !isFloat(order)) return undefined;
    const value = this.finalValue(slot);
    return isCompared
      ? builder.compare("floatLess", builder.constant(value.type, 0), builder.apply("abs", value))
      : builder.compare("floatEqual", value, value);
  }

  private reduce(kind: Reducer, vector: Node): Node {
    return this.builder.emit("reduce", scalarTypeOf(infoOf(vector.type).lane), [vector], kind);
  }

  private best(slot: number): Node {
    return this.reduce(this.plan.accumulators[slot].kind as Reducer, this.vectors[slot]);
  }

  /** Whether a value is better than the one that a minimum or a maximum started with. */
  private beats(slot: number, value: Node): Node {
    const { parameter, kind, order } = this.plan.accumulators[slot];
    const initial = this.preheader.first(parameter);
    const less = isFloat(order) ? "floatLess" : isSigned(order) ? "less" : "below";
    return kind === "min" ? this.builder.compare(less, value, initial) : this.builder.compare(less, initial, value);
  }

  /** A vector in which only the lanes of a mask count toward a reduction. */
  private among(mask: Node, vector: Node, kind: Reducer): Node {
    const { builder } = this;
    const identity = builder.literal(vector.type, identityOf(kind, infoOf(vector.type).lane));
    return builder.select(builder.typed("resizeMask", maskOf(vector.type), mask), vector, identity);
  }

  /** The lane that was the first to find the best value of a minimum or a maximum. */
  private winnerOf(slot: number): Node {
    const { builder, plan, vectors } = this;
    const equalTo = (vector: Node, scalar: Node): Node =>
      builder.apply("equals", vector, builder.typed("splat", vector.type, scalar));
    const tied = equalTo(vectors[slot], this.best(slot));
    const clock = plan.accumulators.findIndex(
      ({ leader, earliest }) => leader === plan.accumulators[slot].parameter && earliest,
    );
    const kind = plan.accumulators[clock].earliest as Reducer;
    const isFirst = equalTo(vectors[clock], this.reduce(kind, this.among(tied, vectors[clock], kind)));
    return builder.apply("and", tied, builder.typed("resizeMask", tied.type, isFirst));
  }
}
