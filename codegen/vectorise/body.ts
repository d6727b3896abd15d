// One vector of a loop's iterations, as the same nodes that `Vector<T>` gives.

import type { Elementary } from "../../intrinsics/portable/recipes/index.js";
import { bitsOf, integerLane, isSigned, type Lane } from "../../intrinsics/types.js";
import type { Builder } from "../ssa/builder.js";
import { lowBits } from "../ssa/constants.js";
import { constantOf, type Info, type Node } from "../ssa/graph.js";
import { infoOf, type LanesType, laneBitsOf, lanesOf, maskOf, sizeOf, type ValueType, withLane } from "../ssa/types.js";
import { type Costs, exists } from "../target/backend.js";
import type { Step } from "./flatten.js";
import { type Accumulator, identityFor, type Plan, reachesAllLanes, typeOfFlat, typeOfStep } from "./plan.js";
import { type Addressing, loadField, storeRecords } from "./records.js";

export class Body {
  private readonly masks = new Map<Node, Node>();

  constructor(
    private readonly builder: Builder,
    private readonly costs: Costs,
    private readonly plan: Plan,
    /** The vector of each flat node: at first, of the parameters that are not loaded afresh. */
    private readonly values: Map<Node, Node>,
    /** What each accumulator holds before this vector. */
    private readonly totals: readonly Node[],
    /** The lanes that run at all, if not every one does. */
    private readonly active: Node | undefined,
  ) {}

  /** `pointer` is where it points in the loop's first iteration, and `progress` the iterations since, times the direction. */
  access(step: Step, pointer: Node, progress: Node): void {
    const { builder, plan } = this;
    const { access, value, when } = step;
    const { bytes, signed, offset } = access.info;
    builder.at = access.at;
    const type = typeOfStep(plan, step);
    const index = builder.binary("multiply", progress, step.step * plan.direction);
    const address: Addressing = (elements) => ({
      base: pointer,
      index,
      scale: bytes,
      offset: offset + (elements - (step.step < 0 ? plan.lanes - 1 : 0)) * bytes,
    });
    const isWithin = reachesAllLanes(plan, this.costs, step);
    const own = when && !(isWithin && access.op === "load") ? this.maskOf(when) : undefined;
    const masks = [own, this.active].filter((mask) => mask !== undefined);
    const mask = masks.length > 1 ? builder.apply("and", masks[0], this.maskFor(masks[0].type, masks[1])) : masks.at(0);
    if (access.op === "load") {
      let loaded: Node;
      if (step.step !== plan.direction) loaded = loadField(builder, plan, step, address);
      else if (mask)
        loaded = builder.access("loadMasked", {}, type, address(0), sizeOf(type), [mask, builder.constant(type, 0)]);
      else loaded = builder.load(type, address(0), sizeOf(type));
      this.values.set(value, this.resize(loaded, plan.widenings.bitsOf(value), signed));
    } else if (step.step !== plan.direction) {
      storeRecords(builder, plan, step, address, (field, wanted) => this.stored(field, wanted));
    } else if (mask) {
      const op = isWithin ? "storeSelected" : "storeMasked";
      builder.access(op, {}, "none", address(0), sizeOf(type), [this.stored(step, type), mask]);
    } else {
      builder.store(address(0), this.stored(step, type), sizeOf(type));
    }
  }

  /** Whether every lane goes on to the next iteration. */
  goesOn(exit: Node): Node {
    return this.builder.typed("noneTrue", "i32", this.maskOf(exit));
  }

  /** What each accumulator holds after this vector. */
  nextTotals(): Node[] {
    return this.plan.accumulators.map((accumulator, slot) => this.gather(accumulator, this.totals[slot]));
  }

  private gather(accumulator: Accumulator, total: Node): Node {
    const { builder, plan, active } = this;
    const { kind, lane, term, factors, isByte } = accumulator;
    if (kind === "latest") return this.valueAs(lane, term);
    const type = lanesOf(lane, plan.lanes);
    if (kind === "follower")
      return builder.select(
        this.maskFor(type, this.improvesOn(accumulator.leader as Node)),
        this.valueAs(lane, term),
        total,
      );
    if (accumulator.isCompared && !active)
      return builder.select(this.improvesOn(accumulator.parameter), this.valueOf(term), total);
    let widening = plan.widenings.chosen.get(term);
    while (widening?.kind === "extend") widening = plan.widenings.chosen.get(widening.operands[0]);
    const pair = isByte && widening?.kind === "distance" && widening.lane === "u8" ? widening.operands : undefined;
    const operands = (pair ?? factors ?? [term]).map((node) => this.valueAs(lane, node));
    const kept = (vector: Node): Node =>
      active ? builder.select(this.maskFor(type, active), vector, identityFor(builder, accumulator, type)) : vector;
    let terms = kept(operands[0]);
    if (accumulator.when)
      terms = builder.select(
        this.maskFor(type, this.maskOf(accumulator.when)),
        terms,
        identityFor(builder, accumulator, type),
      );
    if (factors) terms = builder.typed("sumProducts", lanesOf("i32", plan.lanes / 2), terms, operands[1]);
    else if (isByte) {
      const bytes = [terms, pair ? kept(operands[1]) : builder.constant(type, 0)].map((each) =>
        builder.as(lanesOf("u8", sizeOf(type)), each),
      );
      terms = builder.as(total.type, builder.typed("sumDistances", lanesOf("u64", sizeOf(type) / 8), ...bytes));
    }
    // Fewer and wider lanes with the same sum.
    while (laneBitsOf(terms.type) < laneBitsOf(total.type)) {
      const { lane: own, count } = infoOf(terms.type);
      const wide = lanesOf(integerLane(2 * bitsOf(own), isSigned(own)), count / 2);
      terms =
        own === "i16" && exists(this.costs, "sumProducts", wide)
          ? builder.typed("sumProducts", wide, terms, builder.literal(terms.type, 1n))
          : builder.apply("add", builder.typed("widenLower", wide, terms), builder.typed("widenUpper", wide, terms));
    }
    return builder.apply(kind, total, builder.as(total.type, terms));
  }

  /** The lanes in which the term of a minimum or a maximum is better than all before it. */
  private improvesOn(parameter: Node): Node {
    const { accumulators } = this.plan;
    const slot = accumulators.findIndex((each) => each.parameter === parameter);
    const { kind, lane, term } = accumulators[slot];
    const pair = [this.valueAs(lane, term), this.totals[slot]];
    return this.builder.apply("lessThan", ...(kind === "min" ? pair : pair.toReversed()));
  }

  private stored({ value }: Step, type: LanesType): Node {
    return this.builder.as(type, this.resize(this.valueOf(value), laneBitsOf(type), false));
  }

  /** In each lane, the term of the iteration before. */
  private previous(slot: number, type: LanesType): Node {
    const { builder, plan } = this;
    const { term } = plan.accumulators[slot];
    const table = [this.totals[slot], this.valueOf(term)].map((vector) => builder.as(type, vector));
    const start = plan.direction > 0 ? plan.lanes - 1 : 1;
    const indices = Array.from({ length: plan.lanes }, (_, lane) => start + lane);
    return builder.emit("pick", type, plan.direction > 0 ? table : table.toReversed(), indices);
  }

  /** Extends or truncates integer lanes. */
  private resize(vector: Node, bits: number, signed: boolean): Node {
    const from = laneBitsOf(vector.type);
    if (from === bits) return vector;
    return this.builder.convert(
      this.builder.as(withLane(vector.type, integerLane(from, signed)), vector),
      integerLane(bits, true),
    );
  }

  /** A mask for the lanes of a type. */
  private maskFor(type: ValueType, mask: Node): Node {
    return this.builder.typed("resizeMask", maskOf(type), mask);
  }

  private valueAs(lane: Lane, node: Node): Node {
    return this.builder.as(lanesOf(lane, this.plan.lanes), this.valueOf(node));
  }

  /** Its integer lanes may have either sign. */
  private valueOf(node: Node): Node {
    if (!this.values.has(node)) this.values.set(node, this.compute(node));
    return this.values.get(node) as Node;
  }

  private maskOf(node: Node): Node {
    if (!this.masks.has(node)) this.masks.set(node, this.computeMask(node));
    return this.masks.get(node) as Node;
  }

  private compute(node: Node): Node {
    const { builder, plan } = this;
    const type = typeOfFlat(plan, node);
    const { lane } = infoOf(type);
    const widening = plan.widenings.chosen.get(node);
    const slot = plan.accumulators.findIndex(({ kind, current }) => kind === "latest" && current === node);
    if (slot >= 0) return this.previous(slot, type);
    if (!widening) return builder.tabulate(type, () => constantOf(node) as bigint);
    const { operands } = widening;
    const operandsAs = (own: Lane): Node[] => {
      const vectors = operands.map((operand) => this.valueAs(own, operand));
      builder.at = node.at;
      return vectors;
    };
    switch (widening.kind) {
      case "lanewise": {
        const [value, count] = operandsAs(widening.lane);
        if (widening.op !== "rotateLeft" || exists(this.costs, widening.op, type))
          return builder.apply(widening.op, ...operandsAs(widening.lane));
        return builder.apply(
          "or",
          builder.apply("shiftLeft", value, count),
          builder.apply("shiftRightUnsigned", value, builder.apply("negate", count)),
        );
      }
      case "highProduct": {
        const [value, factor] = operandsAs(lane);
        const { signed, addsValue, shift } = widening;
        const high = builder.apply(signed ? "multiplyHighSigned" : "multiplyHighUnsigned", value, factor);
        return builder.apply(
          signed ? "shiftRightSigned" : "shiftRightUnsigned",
          addsValue ? builder.apply("add", high, value) : high,
          builder.constant("i32", shift),
        );
      }
      case "leadingZeros": {
        // A float's exponent is its logarithm, and that of zero is far less than any other.
        const exponent = builder.apply(
          "shiftRightUnsigned",
          builder.as(type, builder.convert(operandsAs("i32")[0], "f32")),
          builder.constant("i32", 23),
        );
        return builder.apply(
          "min",
          builder.apply("subtract", builder.literal(type, 127n + 31n), exponent),
          builder.literal(type, 32n),
        );
      }
      case "distance": {
        const pair = operandsAs(widening.lane);
        return builder.apply("subtract", builder.apply("max", ...pair), builder.apply("min", ...pair));
      }
      case "extend":
        return this.resize(this.extended(this.valueOf(operands[0]), widening), bitsOf(lane), widening.signed);
      case "convert":
        return this.resize(
          builder.convert(operandsAs(widening.from)[0], widening.to),
          bitsOf(lane),
          isSigned(widening.to),
        );
      case "elementary":
        return builder.emit("elementary", type, operandsAs(lane), node.info as Elementary);
      case "reinterpret":
        return this.valueAs(lane, operands[0]);
      case "select":
        return builder.select(
          this.maskFor(type, this.maskOf(operands[0])),
          this.valueAs(lane, operands[1]),
          this.valueAs(lane, operands[2]),
        );
      case "compare":
      case "logic":
        return builder.select(
          this.maskFor(type, this.maskOf(node)),
          builder.literal(type, 1n),
          builder.literal(type, 0n),
        );
    }
  }

  /** Fills each lane from its low bits. */
  private extended(vector: Node, { bits, signed }: Info["extend"]): Node {
    const { builder } = this;
    const spare = laneBitsOf(vector.type) - bits;
    if (spare <= 0) return vector;
    if (!signed) return builder.apply("and", vector, builder.literal(vector.type, lowBits(bits)));
    const count = builder.constant("i32", spare);
    return builder.apply("shiftRightSigned", builder.apply("shiftLeft", vector, count), count);
  }

  private computeMask(node: Node): Node {
    const { builder } = this;
    const widening = this.plan.widenings.chosen.get(node);
    if (widening?.kind === "logic") {
      const masks = widening.operands.map((operand) => this.maskOf(operand));
      return builder.apply(widening.op, ...masks.map((mask) => this.maskFor(masks[0].type, mask)));
    }
    if (widening?.kind === "compare") {
      const mask = builder.apply(
        widening.op,
        ...widening.operands.map((operand) => this.valueAs(widening.lane, operand)),
      );
      return widening.negated ? builder.apply("not", mask) : mask;
    }
    // Folding can leave a plain 0 or 1 where a test was.
    const value = this.valueOf(node);
    return builder.apply("not", builder.apply("equals", value, builder.constant(value.type, 0)));
  }
}
