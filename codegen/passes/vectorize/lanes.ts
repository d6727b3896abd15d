// Computes the values of a flat body for one vector of iterations, by their recipes.

import { bitsOf, integerLane, isFloat, type Lane } from "../../../intrinsics/types.js";
import type { LaneMask, LoopLowering, Shape } from "../../backend.js";
import type { Vectors } from "../../import/vectors/vectors.js";
import { type Node, vectorType } from "../../ssa/graph.js";
import type { VectorPlan } from "./plan.js";
import type { Recipe } from "./recipes.js";

/** What all the vectors of a loop share. */
export class Lanes {
  constructor(
    readonly vectors: Vectors,
    readonly target: LoopLowering,
    readonly plan: VectorPlan,
  ) {}

  /** Lanes beyond the plan's count are junk. */
  shapeOf(lane: Lane): Shape {
    return { lane, bits: Math.max(128, this.plan.lanes * bitsOf(lane)) };
  }

  integers(bits: number): Shape {
    return this.shapeOf(integerLane(bits, true));
  }

  broadcast(shape: Shape, scalar: Node): Node {
    const isNarrow = bitsOf(shape.lane) < 64 && !isFloat(shape.lane);
    return this.vectors.broadcast(shape, isNarrow ? this.vectors.builder.cast("i32", scalar) : scalar);
  }

  splat(shape: Shape, value: bigint | number): Node {
    return this.vectors.tabulate(shape, () => value);
  }

  /** Extends or truncates each lane. */
  resize(vector: Node, from: number, to: number, signed: boolean): Node {
    if (from === to) return vector;
    const { builder, target } = this.vectors;
    const direct = this.target.resize?.(vector, integerLane(from, signed), this.integers(to));
    if (direct) return direct;
    const next = to > from ? from * 2 : from / 2;
    const shape = { lane: integerLane(from, signed), bits: this.integers(Math.max(from, next)).bits };
    const whole = builder.cast(vectorType(shape.bits), vector);
    const result = to > from ? target.widen(shape, whole, false) : target.narrow(shape, whole, whole);
    return this.resize(builder.cast(vectorType(this.integers(next).bits), result), next, to, signed);
  }

  both(one: LaneMask | undefined, other: LaneMask | undefined): LaneMask | undefined {
    if (!one || !other) return one ?? other;
    const { bits } = one;
    return {
      bits,
      vector: this.vectors.apply("bitwiseAnd", this.integers(bits), one.vector, this.maskAt(other, bits)),
    };
  }

  maskAt(mask: LaneMask, bits: number): Node {
    return this.resize(mask.vector, mask.bits, bits, true);
  }

  select(shape: Shape, mask: LaneMask, ifSet: Node, ifClear: Node): Node {
    return this.vectors.apply("conditionalSelect", shape, this.maskAt(mask, bitsOf(shape.lane)), ifSet, ifClear);
  }
}

export class LaneValues {
  /** The vector of each flat node. Parameters are entered by the caller. */
  readonly values: Map<Node, Node>;
  private readonly masks = new Map<Node, LaneMask>();

  constructor(
    private readonly lanes: Lanes,
    parameters: Iterable<readonly [Node, Node]>,
    /** A flat node that is the same in every iteration, as a scalar of the graph that is being built. */
    private readonly scalarOf: (node: Node) => Node,
  ) {
    this.values = new Map(parameters);
  }

  valueOf(node: Node): Node {
    if (!this.values.has(node)) this.values.set(node, this.compute(node));
    return this.values.get(node) as Node;
  }

  maskOf(node: Node): LaneMask {
    if (!this.masks.has(node)) this.masks.set(node, this.computeMask(node));
    return this.masks.get(node) as LaneMask;
  }

  private compute(node: Node): Node {
    const { lanes } = this;
    const { vectors } = lanes;
    const { recipes } = lanes.plan;
    const shape = lanes.shapeOf(recipes.laneOf(node));
    const recipe = recipes.chosen.get(node);
    if (!recipe) return lanes.broadcast(shape, this.scalarOf(node));
    const operands = (): Node[] => recipe.operands.map((operand) => this.valueOf(operand));
    switch (recipe.kind) {
      case "lanewise":
        return vectors.apply(recipe.operation, lanes.shapeOf(recipe.lane), ...operands());
      case "saturate":
        return vectors.target.shortcut(recipe.operation, lanes.shapeOf(recipe.lane), operands()) as Node;
      case "distance": {
        const ends = (["max", "min"] as const).map((end) =>
          vectors.apply(end, lanes.shapeOf(recipe.lane), ...operands()),
        );
        return vectors.apply("subtract", shape, ...ends);
      }
      case "shift": {
        const { builder } = vectors;
        const count = builder.binary("and", builder.cast("i32", this.scalarOf(recipe.count)), bitsOf(shape.lane) - 1);
        return vectors.target.shift(recipe.operation, shape, operands()[0], count);
      }
      case "extend":
        return this.extend(recipe, bitsOf(shape.lane));
      case "select": {
        const [condition, ifTrue, ifFalse] = recipe.operands;
        return lanes.select(shape, this.maskOf(condition), this.valueOf(ifTrue), this.valueOf(ifFalse));
      }
      case "packed":
        return recipe.build(vectorType(shape.bits), (slot) => this.valueOf(recipe.operands[slot]));
      case "compare":
      case "logic":
        return lanes.select(shape, this.maskOf(node), lanes.splat(shape, 1), lanes.splat(shape, 0));
    }
  }

  private computeMask(node: Node): LaneMask {
    const { lanes } = this;
    const { vectors } = lanes;
    const recipe = lanes.plan.recipes.chosen.get(node);
    if (recipe?.kind === "logic") {
      const masks = recipe.operands.map((operand) => this.maskOf(operand));
      const [{ bits }] = masks;
      const operands = masks.map((mask) => lanes.maskAt(mask, bits));
      return { bits, vector: vectors.apply(recipe.operation, lanes.integers(bits), ...operands) };
    }
    const isComparison = recipe?.kind === "compare";
    const shape = lanes.shapeOf(isComparison ? recipe.lane : lanes.plan.recipes.laneOf(node));
    // Folding can leave a plain 0 or 1 where a test was.
    const vector = isComparison
      ? vectors.apply(recipe.comparison, shape, ...recipe.operands.map((operand) => this.valueOf(operand)))
      : vectors.apply("equals", shape, this.valueOf(node), lanes.splat(shape, 0));
    const isNegated = !isComparison || recipe.negated;
    return { bits: bitsOf(shape.lane), vector: isNegated ? vectors.apply("onesComplement", shape, vector) : vector };
  }

  private extend({ operands: [source], bits, signed }: Recipe & { kind: "extend" }, to: number): Node {
    const { lanes } = this;
    const { builder, target } = lanes.vectors;
    const from = lanes.plan.recipes.bitsOf(source);
    const shape = lanes.integers(from);
    let value = this.valueOf(source);
    if (bits < from && signed) {
      const spare = builder.constant("i32", from - bits);
      value = target.shift("shiftRightArithmetic", shape, target.shift("shiftLeft", shape, value, spare), spare);
    } else if (bits < from) {
      value = lanes.vectors.apply("bitwiseAnd", shape, value, lanes.splat(shape, 2 ** bits - 1));
    }
    return lanes.resize(value, from, to, signed);
  }
}
