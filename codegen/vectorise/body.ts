// One vector of a loop's iterations, as the same nodes that `Vector<T>` gives.

import type { Elementary } from "../../intrinsics/portable/recipes/index.js";
import { bitsOf, integerLane, isSigned, type Lane } from "../../intrinsics/types.js";
import { rangeOfBits } from "../analysis/ranges.js";
import type { Address, Builder } from "../ssa/builder.js";
import { lowBits } from "../ssa/constants.js";
import { constantOf, type Info, type Node } from "../ssa/graph.js";
import {
  infoOf,
  isFloatType,
  type LanesType,
  laneBitsOf,
  lanesOf,
  maskOf,
  sizeOf,
  type ValueType,
  withLane,
} from "../ssa/types.js";
import { type Costs, exists } from "../target/backend.js";
import type { Step } from "./flatten.js";
import { fieldsWith, type Legal } from "./legality.js";
import { identityOf, type Reduction } from "./reductions.js";
import type { Widenings } from "./widening.js";

/** A reduction, and the way in which its terms are gathered. */
export interface Accumulator extends Reduction {
  /** The type of the terms' lanes, which hold their whole values. */
  readonly lane: Lane;
  /** The same, or wider for a sum. Its vector then has fewer lanes, each of which gathers several terms. */
  readonly totalLane: Lane;
  /** Set if the term is the product of these two, which the target can multiply and add in pairs. */
  readonly factors?: readonly Node[];
  /** Set if a widening sum's terms are from 0 to 255, and the target can add up bytes. */
  readonly isByte?: boolean;
}

export interface Plan extends Legal {
  readonly lanes: number;
  readonly widenings: Widenings;
  readonly accumulators: readonly Accumulator[];
  /** How many vectors the main loop does at a time, and how many of those make each access side by side. */
  readonly interleave: number;
  readonly abreast: number;
  /** Whether a last vector with some lanes switched off finishes the loop. */
  readonly hasMaskedTail: boolean;
}

export const typeOfFlat = ({ widenings, lanes }: Plan, flat: Node): LanesType => lanesOf(widenings.laneOf(flat), lanes);

export const typeOfTotal = ({ lanes }: Plan, { lane, totalLane }: Accumulator): LanesType =>
  lanesOf(totalLane, (lanes * bitsOf(lane)) / bitsOf(totalLane));

/** The vector that leaves a total as it is. */
export function identityFor(builder: Builder, { kind }: Accumulator, type: LanesType): Node {
  const { lane } = infoOf(type);
  return builder.literal(type, identityOf(kind, rangeOfBits(bitsOf(lane), isSigned(lane))));
}

export class Body {
  private readonly masks = new Map<Node, Node>();

  constructor(
    private readonly builder: Builder,
    private readonly costs: Costs,
    private readonly plan: Plan,
    /** The vector of each flat node: at first, of the parameters that are not loaded afresh. */
    private readonly values: Map<Node, Node>,
    /** The lanes that run at all, if not every one does. */
    private readonly active: Node | undefined,
  ) {}

  /** `pointer` is where it points in the loop's first iteration, and `progress` the iterations since, times the direction. */
  access(step: Step, pointer: Node, progress: Node): void {
    const { builder, plan } = this;
    const { access, value, when } = step;
    const { bytes, signed, offset } = access.info;
    builder.at = access.at;
    const type = lanesOf(isFloatType(value.type) ? value.type : integerLane(bytes * 8, true), plan.lanes);
    const index = builder.binary("multiply", progress, step.step * plan.direction);
    /** So many elements past the lowest one that it touches. */
    const address = (elements: number): Address => ({
      base: pointer,
      index,
      scale: bytes,
      offset: offset + (elements - (step.step < 0 ? plan.lanes - 1 : 0)) * bytes,
    });
    const masks = [when && this.maskOf(when), this.active].filter((mask) => mask !== null && mask !== undefined);
    const mask = masks.length > 1 ? builder.apply("and", masks[0], this.maskFor(masks[0].type, masks[1])) : masks.at(0);
    if (access.op === "load") {
      let loaded: Node;
      if (step.step !== plan.direction) loaded = this.loadField(step, type, address);
      else if (mask)
        loaded = builder.access("loadMasked", {}, type, address(0), sizeOf(type), [mask, builder.constant(type, 0)]);
      else loaded = builder.load(type, address(0), sizeOf(type));
      this.values.set(value, this.resize(loaded, plan.widenings.bitsOf(value), signed));
    } else if (step.step !== plan.direction) {
      this.storeRecords(step, type, address);
    } else if (mask) {
      builder.access("storeMasked", {}, "none", address(0), sizeOf(type), [this.stored(step, type), mask]);
    } else {
      builder.store(address(0), this.stored(step, type), sizeOf(type));
    }
  }

  /** Takes this vector's terms into a total. */
  gather(accumulator: Accumulator, total: Node): Node {
    const { builder, plan, active } = this;
    const { kind, lane, term, factors, isByte } = accumulator;
    const type = lanesOf(lane, plan.lanes);
    let widening = plan.widenings.chosen.get(term);
    while (widening?.kind === "extend") widening = plan.widenings.chosen.get(widening.operands[0]);
    const pair = isByte && widening?.kind === "distance" && widening.lane === "u8" ? widening.operands : undefined;
    const operands = (pair ?? factors ?? [term]).map((node) => this.valueAs(lane, node));
    const kept = (vector: Node): Node =>
      active ? builder.select(this.maskFor(type, active), vector, identityFor(builder, accumulator, type)) : vector;
    let terms = kept(operands[0]);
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

  private stored({ value }: Step, type: LanesType): Node {
    return this.builder.as(type, this.resize(this.valueOf(value), laneBitsOf(type), false));
  }

  /** Picks one field out of a row of vectors, which its neighbours share. The last stops at the last field that is read. */
  private loadField(own: Step, type: LanesType, address: (elements: number) => Address): Node {
    const { builder, plan } = this;
    const { step } = own;
    const fields = fieldsWith(own, plan.steps).map(
      ({ access: { info } }) => (info.offset - own.access.info.offset) / info.bytes,
    );
    const first = Math.min(...fields);
    const length = Math.max(...fields) - first + (plan.lanes - 1) * Math.abs(step) + 1;
    const startOf = (vector: number): number => Math.min(vector * plan.lanes, length - plan.lanes);
    const table = Array.from({ length: Math.ceil(length / plan.lanes) }, (_, vector) =>
      builder.load(type, address(first + startOf(vector)), sizeOf(type)),
    );
    const indices = Array.from({ length: plan.lanes }, (_, lane) => {
      const element = step < 0 ? plan.lanes - 1 - lane : lane * step - first;
      const vector = Math.floor(element / plan.lanes);
      return vector * plan.lanes + element - startOf(vector);
    });
    return builder.emit("pick", type, table, indices);
  }

  /** The last store to a record's fields makes them all. */
  private storeRecords(own: Step, type: LanesType, address: (elements: number) => Address): void {
    const { builder, plan } = this;
    const { step, access } = own;
    const fields = fieldsWith(own, plan.steps);
    if (fields.at(-1) !== own) return;
    fields.sort((one, other) => one.access.info.offset - other.access.info.offset);
    const table = fields.map((field) => this.stored(field, type));
    const first = (fields[0].access.info.offset - access.info.offset) / access.info.bytes;
    for (const vector of fields.keys()) {
      const indices = Array.from({ length: plan.lanes }, (_, lane) => {
        const element = vector * plan.lanes + lane;
        return step < 0 ? plan.lanes - 1 - lane : (element % step) * plan.lanes + Math.floor(element / step);
      });
      builder.store(address(first + vector * plan.lanes), builder.emit("pick", type, table, indices), sizeOf(type));
    }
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
