// The vector that gathers a reduction's terms.

import { bitsOf, integerLane, isSigned } from "../../../intrinsics/types.js";
import { rangeOfBits } from "../../analysis/ranges.js";
import type { LaneMask, Shape } from "../../backend.js";
import type { Node } from "../../ssa/graph.js";
import type { Lanes, LaneValues } from "./lanes.js";
import type { Accumulator } from "./plan.js";
import { identityOf } from "./reductions.js";

const OPERATIONS = { add: "add", xor: "xor", and: "bitwiseAnd", or: "bitwiseOr", min: "min", max: "max" } as const;

export class Total {
  private readonly termShape: Shape;
  private readonly shape: Shape;

  constructor(
    private readonly lanes: Lanes,
    readonly accumulator: Accumulator,
  ) {
    this.termShape = lanes.shapeOf(accumulator.lane);
    this.shape = { lane: accumulator.totalLane, bits: this.termShape.bits };
  }

  identity(shape = this.shape): Node {
    return this.lanes.splat(
      shape,
      identityOf(this.accumulator.kind, rangeOfBits(bitsOf(shape.lane), isSigned(shape.lane))),
    );
  }

  combine(one: Node, other: Node): Node {
    return this.lanes.vectors.apply(OPERATIONS[this.accumulator.kind], this.shape, one, other);
  }

  /** Takes in the terms of one vector of iterations. */
  gather(total: Node, body: LaneValues, active: LaneMask | undefined): Node {
    const { lanes, termShape } = this;
    const { term, factors, isByte } = this.accumulator;
    const { sumProducts, sumBytes } = lanes.target;
    const [whole, factor] = (factors ?? [term]).map((node) => body.valueOf(node));
    const terms = active ? lanes.select(termShape, active, whole, this.identity(termShape)) : whole;
    if (factor && sumProducts) return this.combine(total, this.widen(sumProducts(terms, factor), 32, true));
    if (isByte && sumBytes) return this.combine(total, sumBytes(terms));
    return this.combine(total, this.widen(terms, bitsOf(termShape.lane), isSigned(termShape.lane)));
  }

  /** The reduction's value after the loop, given the one before it. */
  finish(total: Node, initial: Node): Node {
    const { vectors, plan } = this.lanes;
    const { builder } = vectors;
    const { kind, lane, totalLane, raisedTo } = this.accumulator;
    const reduced = vectors.reduce(OPERATIONS[kind], vectors.layout(totalLane, plan.lanes * bitsOf(lane)), [total]);
    if (raisedTo !== undefined) return builder.select(builder.compare("equal", reduced, 0), initial, raisedTo);
    const value = reduced.type === initial.type ? reduced : builder.extend("i64", reduced, 32, isSigned(totalLane));
    return kind === "min" || kind === "max" ? builder[kind](initial, value) : builder.binary(kind, initial, value);
  }

  /** Fewer and wider lanes with the same sum. */
  private widen(vector: Node, bits: number, signed: boolean): Node {
    if (bits === bitsOf(this.shape.lane)) return vector;
    const { vectors, target } = this.lanes;
    const shape = { lane: integerLane(bits, signed), bits: this.shape.bits };
    const wide = { ...shape, lane: integerLane(2 * bits, signed) };
    const pairs =
      shape.lane === "i16" && target.sumProducts
        ? target.sumProducts(vector, this.lanes.splat(shape, 1))
        : vectors.apply("add", wide, ...[false, true].map((upper) => vectors.target.widen(shape, vector, upper)));
    return this.widen(pairs, 2 * bits, signed);
  }
}
