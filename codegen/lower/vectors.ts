// Vectors on any target: split across registers where they are too wide, and done in smaller steps where the target
// has nothing better.

import { bitsOf, integerLane, integerRange, isFloat, isSigned, type Lane } from "../../intrinsics/types.js";
import { laneBound } from "../analysis/ranges.js";
import type { Parts } from "../ssa/arrays.js";
import type { Builder } from "../ssa/builder.js";
import { lowBits, repeatBits } from "../ssa/constants.js";
import { constantOf, type Lanewise, type Node, type NodeOf, type Reducer, type Shift } from "../ssa/graph.js";
import { filled, flat } from "../ssa/lists.js";
import {
  hasLanes,
  infoOf,
  isMaskType,
  lanesIn,
  registerOf,
  type Shape,
  scalarTypeOf,
  signedLane,
  type ValueType,
} from "../ssa/types.js";
import type { Lowering, VectorLowering } from "./lowering.js";

/** How a vector or a mask lies in registers. */
export interface Layout extends Shape {
  readonly part: Shape;
  readonly partCount: number;
}

/** The same width as signed integers. */
const asIntegers = ({ lane, bits }: Shape): Shape => ({ lane: signedLane(lane), bits });

/** The parts, if the target gave them all. */
export const complete = (parts: readonly (Node | undefined)[]): Parts | undefined =>
  parts.includes(undefined) ? undefined : (parts as Parts);

/** A vector, a register at a time. */
export function eachPart({ partCount }: Layout, part: (index: number) => Node): Parts {
  const parts = [part(0)];
  while (parts.length < partCount) parts.push(part(parts.length));
  return parts;
}

export class Vectors {
  readonly target: VectorLowering;

  constructor(
    readonly builder: Builder,
    readonly lowering: Lowering,
    private readonly registerBits: number,
  ) {
    this.target = lowering.vectors;
  }

  layoutOf(type: ValueType): Layout {
    return this.layout(infoOf(type));
  }

  /** Any node that gives or takes a vector, but for accesses and what masks.ts does. */
  lower(node: Node, args: readonly Parts[]): Parts {
    const { target } = this;
    const [first, second] = args;
    const [source] = node.args;
    const layout = this.layoutOf(hasLanes(source.type) && node.op !== "select" ? source.type : node.type);
    const { lane, bits, part } = layout;
    const lanes = lanesIn(part);
    switch (node.op) {
      case "reinterpret":
      case "fromMask":
        return first;
      case "splat":
        return filled(layout.partCount, this.broadcast(part, first[0]));
      case "extractLane":
        return [this.getLane(part, first[Math.floor(node.info / lanes)], node.info % lanes)];
      case "insertLane": {
        const which = Math.floor(node.info / lanes);
        return first.with(which, this.setLane(part, first[which], node.info % lanes, second[0]));
      }
      case "lowerHalf":
      case "upperHalf":
        return this.half(bits, first, node.op === "upperHalf");
      case "concat":
        return 2 * bits > this.registerBits ? [...first, ...second] : [target.join(2 * bits, first[0], second[0])];
      case "pick":
        return eachPart(layout, (which) =>
          this.pick(part, flat(args), node.info.slice(which * lanes, (which + 1) * lanes)),
        );
      case "lookUp":
        return second.map((indices) => target.lookUp(part, first, indices, laneBound(node.args[1])));
      case "reduce":
        return [this.reduce(node.info, layout, first)];
      case "convert":
        return first.map((vector) => this.convert(part, node.info.to, vector, laneBound(source)));
      case "widenLower":
      case "widenUpper": {
        const upper = node.op === "widenUpper";
        if (bits === 64)
          return [target.widen({ lane, bits: 128 }, upper ? target.slide(first[0], 4) : first[0], false)];
        const start = upper ? first.length : 0;
        return eachPart(layout, (which) => target.widen(part, first[(start + which) >> 1], (start + which) % 2 === 1));
      }
      case "narrow":
      case "narrowSaturate": {
        const narrow = (shape: Shape, lower: Node, upper: Node): Node =>
          node.op === "narrow"
            ? target.narrow(shape, lower, upper, laneBound(source) | laneBound(node.args[1]))
            : target.narrowSaturating(shape, infoOf(node.type).lane, lower, upper);
        const registers = bits === 64 ? filled(2, target.join(128, first[0], second[0])) : [...first, ...second];
        return eachPart(layout, (which) =>
          narrow({ lane, bits: Math.max(part.bits, 128) }, registers[2 * which], registers[2 * which + 1]),
        );
      }
      case "shiftLeft":
      case "shiftRightSigned":
      case "shiftRightUnsigned": {
        if (hasLanes(node.args[1].type))
          return first.map((vector, which) => this.shiftEach(node.op, part, vector, second[which]));
        const count = this.builder.binary("and", second[0], bitsOf(lane) - 1);
        return first.map((vector) => target.shift(node.op, part, vector, count));
      }
      default:
        return this.lanewise(node.op === "select" ? "bitSelect" : (node.op as Lanewise), layout, args);
    }
  }

  /** A short vector repeats through its register, so that it can still be seen to be uniform. A mask has zeros there. */
  splitConstant({ type, info }: NodeOf<"constant">): Parts {
    const layout = this.layoutOf(type);
    const { bits } = layout.part;
    const whole = bits < 128 && !isMaskType(type) ? repeatBits(info, bits, 128 / bits) : info;
    return eachPart(layout, (which) => this.constant(layout.part, whole >> BigInt(which * bits)));
  }

  constant({ bits }: Shape, pattern: bigint): Node {
    return this.builder.constant(registerOf(bits), pattern);
  }

  tabulate({ lane, bits }: Shape, bitsAt: (index: number) => number | bigint): Node {
    return this.builder.tabulate(registerOf(bits), bitsAt, bitsOf(lane));
  }

  private splat(shape: Shape, bits: number | bigint): Node {
    return this.tabulate(shape, () => bits);
  }

  broadcast(shape: Shape, scalar: Node): Node {
    return scalar.op === "constant" ? this.splat(shape, scalar.info) : this.target.broadcast(shape, scalar);
  }

  /** A small `i64` in every integer lane of a shape. */
  broadcastIndex(shape: Shape, index: Node): Node {
    const integers = asIntegers(shape);
    return this.broadcast(integers, this.builder.cast(scalarTypeOf(integers.lane), index));
  }

  /** One operation on one register. Only products of wide integers may need to go a lane at a time. */
  apply(operation: Lanewise, shape: Shape, ...args: Node[]): Node {
    const direct = this.target.lanewise(operation, shape, args);
    if (direct) return direct;
    if (operation !== "multiply") throw new Error(`the target lacks ${operation} on ${shape.lane} lanes`);
    return this.fromLanes(shape, (index) =>
      this.builder.apply(operation, ...args.map((arg) => this.getLane(shape, arg, index))),
    );
  }

  /** One register of the lanes of a table that have these indices, with zero for -1. */
  pick(shape: Shape, table: Parts, indices: readonly number[]): Node {
    const [integers, count] = [asIntegers(shape), lanesIn(shape)];
    const laneAt = (position: number): Node => {
      const index = indices[position];
      return index < 0
        ? this.builder.constant(scalarTypeOf(integers.lane), 0)
        : this.getLane(integers, table[Math.floor(index / count)], index % count);
    };
    return this.target.pick(shape, table, indices) ?? this.fromLanes(integers, laneAt);
  }

  /** Where lanes change size, both vectors fit a register. */
  convert(shape: Shape, to: Lane, vector: Node, bound = lowBits(bitsOf(shape.lane))): Node {
    const { builder, target } = this;
    const { lane } = shape;
    const [from, wanted] = [bitsOf(lane), bitsOf(to)];
    if (from === wanted) return isFloat(lane) === isFloat(to) ? vector : target.convert(shape, to, vector, bound);
    const as = (other: Lane): Shape => ({ lane: other, bits: lanesIn(shape) * bitsOf(other) });
    const direct = target.resize?.(shape, to, vector, (integers) => this.convert(as("i32"), to, integers));
    if (direct) return direct;
    const via = (middle: Lane): Node => this.convert(as(middle), to, this.convert(shape, middle, vector, bound));
    if (!isFloat(lane) && isFloat(to)) return via(from < 32 ? "i32" : "i64");
    if (isFloat(lane) && !isFloat(to)) {
      if (wanted > from) return via("f64");
      const whole = as(integerLane(from, isSigned(to)));
      const [least, greatest] = integerRange(to).map((end) => this.splat(whole, end));
      const capped = this.apply("min", whole, this.convert(shape, whole.lane, vector), greatest);
      return this.convert(whole, to, isSigned(to) ? this.apply("max", whole, capped, least) : capped);
    }
    const next = as(isFloat(to) ? to : integerLane(wanted > from ? from * 2 : from / 2, isSigned(lane)));
    const wider = { lane, bits: Math.max(128, shape.bits, next.bits) };
    const register = builder.cast(registerOf(wider.bits), vector);
    const result =
      wanted > from ? target.widen(wider, register, false) : target.narrow(wider, register, register, bound);
    return this.convert(next, to, builder.cast(registerOf(next.bits), result), bound);
  }

  /** One half of a vector of `bits` bits. */
  half(bits: number, parts: Parts, upper: boolean): Parts {
    if (parts.length > 1) return upper ? parts.slice(parts.length / 2) : parts.slice(0, parts.length / 2);
    return [upper ? this.target.upperHalf(bits, parts[0]) : this.target.lowerHalf(bits, parts[0])];
  }

  private layout({ lane, bits }: Shape): Layout {
    const part = { lane, bits: Math.min(bits, this.registerBits) };
    return { lane, bits, part, partCount: bits / part.bits };
  }

  private lanewise(operation: Lanewise, layout: Layout, args: readonly Parts[]): Parts {
    return eachPart(layout, (index) => this.apply(operation, layout.part, ...args.map((parts) => parts[index])));
  }

  /** Without an instruction for it, each bit of the counts chooses between a shift by that much and none. */
  private shiftEach(operation: Shift, shape: Shape, vector: Node, counts: Node): Node {
    const bits = bitsOf(shape.lane);
    const keep = (pattern: number): Node => this.apply("and", shape, counts, this.splat(shape, pattern));
    const direct = this.target.lanewise(operation, shape, [vector, keep(bits - 1)]);
    if (direct) return direct;
    let result = vector;
    for (let amount = 1; amount < bits; amount *= 2) {
      const stays = this.apply("equals", shape, keep(amount), this.constant(shape, 0n));
      const shifted = this.target.shift(operation, shape, result, this.builder.constant("i32", amount));
      result = this.apply("bitSelect", shape, stays, result, shifted);
    }
    return result;
  }

  private getLane(shape: Shape, vector: Node, index: number): Node {
    const { lane, bits } = shape;
    const { builder } = this;
    if (vector.op === "constant")
      return builder.normalize(builder.constant(scalarTypeOf(lane), vector.info >> BigInt(index * bitsOf(lane))), lane);
    if (bits <= 128) return this.target.getLane(lane, vector, index);
    const perHalf = lanesIn(shape) / 2;
    return this.getLane({ lane, bits: bits / 2 }, this.half(bits, [vector], index >= perHalf)[0], index % perHalf);
  }

  private setLane(shape: Shape, vector: Node, index: number, scalar: Node): Node {
    const { lane, bits } = shape;
    if (bits <= 128) return this.target.setLane(lane, vector, index, scalar);
    const perHalf = lanesIn(shape) / 2;
    const halves = [false, true].map((upper) => this.half(bits, [vector], upper)[0]);
    const side = Number(index >= perHalf);
    halves[side] = this.setLane({ lane, bits: bits / 2 }, halves[side], index % perHalf, scalar);
    return this.target.join(bits, halves[0], halves[1]);
  }

  /** Only vectors of 128 bits or fewer come to this. */
  private fromLanes(shape: Shape, laneAt: (index: number) => Node): Node {
    const count = lanesIn(shape);

    const lanes = Array.from({ length: count }, (_, index) => laneAt(index));
    const constants = this.tabulate(shape, (index) => (index < count ? (constantOf(lanes[index]) ?? 0) : 0));
    return lanes.reduce(
      (vector, lane, index) => (lane.op === "constant" ? vector : this.setLane(shape, vector, index, lane)),
      constants,
    );
  }

  /** The order is the same however the vector is split. */
  private reduce(operation: Reducer, layout: Layout, vector: Parts): Node {
    const { lane } = layout;
    if (layout.bits > 128) {
      const half = this.layout({ lane, bits: layout.bits / 2 });
      const halves = [false, true].map((upper) => this.half(layout.bits, vector, upper));
      return this.reduce(operation, half, this.lanewise(operation, half, halves));
    }
    let [rest] = vector;
    const direct = this.target.reduce?.(operation, layout, rest);
    if (direct) return this.getLane(layout, direct, 0);
    for (let bits = layout.bits / 2; bits >= bitsOf(lane); bits /= 2) {
      rest = this.apply(operation, { lane, bits: 128 }, rest, this.target.slide(rest, bits / 8));
    }
    return this.getLane(layout, rest, 0);
  }
}
