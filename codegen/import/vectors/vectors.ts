// Portable vectors on any target: split across registers where they are too wide, and done a lane at a time where the
// target has nothing better.

import type { ScalarOperation } from "../../../il/scalar-operations.js";
import {
  bitsOf,
  classBits,
  classOf,
  integerLane,
  isFloat,
  type Lane,
  laneOf,
  type Type,
  type VectorType,
} from "../../../intrinsics/types.js";
import type { Lanewise, Shape, VectorLowering } from "../../backend.js";
import type { Address, Builder } from "../../ssa/builder.js";
import { type Node, vectorType } from "../../ssa/graph.js";
import type { TargetQueries } from "../../target-queries.js";
import type { ArrayAccess } from "../arrays.js";
import type { Scalars } from "../scalars.js";
import { normalize, type Parts, registerTypeOf, repeatBits } from "../values.js";

/** How a vector type lies in registers. */
export interface Layout extends Shape {
  readonly laneCount: number;
  readonly part: Shape;
  readonly partCount: number;
}

/** What the lowering of an operation knows besides its arguments. */
export interface Types {
  readonly args: readonly Type[];
  readonly result: Type | undefined;
}

/** Gives a primitive's result, or no parts if it has none. */
export type Lower = (vectors: Vectors, layout: Layout, args: readonly Parts[], types: Types) => Parts;

export const lanesIn = ({ lane, bits }: Shape): number => bits / bitsOf(lane);

/** The same width as signed integers, for masks. */
export const asIntegers = ({ lane, bits }: Shape): Shape => ({ lane: integerLane(bitsOf(lane), true), bits });

/** The address of one register of a vector. */
export const partAddress = (address: Address, { part }: Layout, index: number): Address => ({
  ...address,
  offset: address.offset + (index * part.bits) / 8,
});

/** The bits of a vector, from those of its lanes. */
export function packLanes(laneBits: number, count: number, bitsAt: (index: number) => number | bigint): bigint {
  let pattern = 0n;
  for (let index = count - 1; index >= 0; index--) {
    pattern = (pattern << BigInt(laneBits)) | BigInt.asUintN(laneBits, BigInt(bitsAt(index)));
  }
  return pattern;
}

export class Vectors {
  constructor(
    readonly builder: Builder,
    readonly target: VectorLowering,
    readonly scalars: Scalars,
    readonly arrays: ArrayAccess,
    private readonly queries: TargetQueries,
  ) {}

  layoutOf(type: VectorType, cause: string): Layout {
    const hostBits = classOf(type) === "Vector" ? this.queries.vectorBits(this.builder.at, cause) : 0;
    return this.layout(laneOf(type), classBits(classOf(type), hostBits));
  }

  layout(lane: Lane, bits: number): Layout {
    const part = { lane, bits: Math.min(bits, this.target.registerBits) };
    return { lane, bits, laneCount: bits / bitsOf(lane), part, partCount: bits / part.bits };
  }

  /** A vector, a register at a time. */
  build({ partCount }: Layout, part: (index: number) => Node): Parts {
    const parts = [part(0)];
    while (parts.length < partCount) parts.push(part(parts.length));
    return parts;
  }

  /** A vector with the same value in each register. */
  everywhere(layout: Layout, part: Node): Parts {
    return this.build(layout, () => part);
  }

  /** A constant with the given bits in each lane. */
  tabulate(shape: Shape, bitsAt: (index: number) => number | bigint): Node {
    return this.constant(shape, packLanes(bitsOf(shape.lane), lanesIn(shape), bitsAt));
  }

  constant({ bits }: Shape, pattern: bigint): Node {
    return this.builder.constant(vectorType(bits), pattern);
  }

  broadcast(shape: Shape, scalar: Node): Node {
    if (scalar.op !== "constant") return this.target.broadcast(shape, scalar);
    const whole = { ...shape, bits: Math.max(shape.bits, 128) };
    return this.constant(whole, repeatBits(scalar.info, bitsOf(shape.lane), lanesIn(whole)));
  }

  /** `first`, `first + 1`, … as integers of the lanes' width. */
  indices(shape: Shape, first = 0): Node {
    return this.tabulate(shape, (index) => first + index);
  }

  /** A small `i64` in every integer lane of a shape. */
  broadcastIndex(shape: Shape, index: Node): Node {
    const integers = asIntegers(shape);
    return this.broadcast(integers, this.scalars.apply("convert", "int", integers.lane, [index]));
  }

  /** One half of a register that holds `bits` bits. */
  half(bits: number, vector: Node, upper: boolean): Node {
    return upper ? this.target.upperHalf(bits, vector) : this.target.lowerHalf(bits, vector);
  }

  join(bits: number, lower: Node, upper: Node): Node {
    if (lower.op !== "constant" || upper.op !== "constant") return this.target.join(bits, lower, upper);
    return this.builder.constant(
      vectorType(bits),
      BigInt.asUintN(bits / 2, lower.info) | (upper.info << BigInt(bits / 2)),
    );
  }

  /** The halves of a whole vector. */
  split({ bits }: Layout, parts: Parts): [Parts, Parts] {
    if (parts.length > 1) return [parts.slice(0, parts.length / 2), parts.slice(parts.length / 2)];
    return [[this.half(bits, parts[0], false)], [this.half(bits, parts[0], true)]];
  }

  /** A whole vector from its halves. */
  concatenate({ bits, partCount }: Layout, lower: Parts, upper: Parts): Parts {
    return partCount > 1 ? [...lower, ...upper] : [this.join(bits, lower[0], upper[0])];
  }

  getLane(shape: Shape, vector: Node, index: number): Node {
    const { lane, bits } = shape;
    if (vector.op === "constant") {
      const value = this.builder.constant(registerTypeOf(lane), vector.info >> BigInt(index * bitsOf(lane)));
      return normalize(this.builder, value, lane);
    }
    if (bits <= 128) return this.target.getLane(lane, vector, index);
    const perHalf = lanesIn(shape) / 2;
    return this.getLane({ lane, bits: bits / 2 }, this.half(bits, vector, index >= perHalf), index % perHalf);
  }

  setLane(shape: Shape, vector: Node, index: number, scalar: Node): Node {
    const { lane, bits } = shape;
    if (vector.op === "constant" && scalar.op === "constant") {
      const shift = BigInt(index * bitsOf(lane));
      const change = BigInt.asUintN(bitsOf(lane), (vector.info >> shift) ^ scalar.info);
      return this.constant(shape, vector.info ^ (change << shift));
    }
    if (bits <= 128) return this.target.setLane(lane, vector, index, scalar);
    const perHalf = lanesIn(shape) / 2;
    const halves = [false, true].map((upper) => this.half(bits, vector, upper));
    const side = Number(index >= perHalf);
    halves[side] = this.setLane({ lane, bits: bits / 2 }, halves[side], index % perHalf, scalar);
    return this.join(bits, halves[0], halves[1]);
  }

  fromLanes(shape: Shape, lanes: readonly Node[]): Node {
    if (shape.bits > 128) {
      const half = { ...shape, bits: shape.bits / 2 };
      const middle = lanes.length / 2;
      return this.join(
        shape.bits,
        this.fromLanes(half, lanes.slice(0, middle)),
        this.fromLanes(half, lanes.slice(middle)),
      );
    }
    let vector = this.constant(shape, 0n);
    for (const constant of [true, false]) {
      for (const [index, scalar] of lanes.entries()) {
        if ((scalar.op === "constant") === constant) vector = this.setLane(shape, vector, index, scalar);
      }
    }
    return vector;
  }

  load(layout: Layout, address: Address): Parts {
    const { bits } = layout.part;
    return this.build(layout, (which) =>
      this.builder.load(vectorType(bits), partAddress(address, layout, which), bits / 8),
    );
  }

  store(layout: Layout, address: Address, vector: Parts): Parts {
    for (const [which, register] of vector.entries())
      this.builder.store(partAddress(address, layout, which), register, layout.part.bits / 8);
    return [];
  }

  /** One operation on one register. */
  apply(operation: Lanewise, shape: Shape, ...args: Node[]): Node {
    return this.target.lanewise(operation, shape, args) ?? this.laneByLane(operation as ScalarOperation, shape, args);
  }

  lanewise(operation: Lanewise, layout: Layout, ...args: Parts[]): Parts {
    return this.build(layout, (index) => this.apply(operation, layout.part, ...args.map((parts) => parts[index])));
  }

  /** Combines the upper half with the lower until one lane is left, so the order is the same however it is split. */
  reduce(operation: Lanewise, layout: Layout, vector: Parts): Node {
    const { lane } = layout;
    if (layout.bits > 128) {
      const half = this.layout(lane, layout.bits / 2);
      return this.reduce(operation, half, this.lanewise(operation, half, ...this.split(layout, vector)));
    }
    let [rest] = vector;
    const direct = this.target.reduce?.(operation, layout, rest);
    if (direct) return this.getLane(layout, direct, 0);
    for (let bits = layout.bits / 2; bits >= bitsOf(lane); bits /= 2) {
      rest = this.apply(operation, { lane, bits: 128 }, rest, this.target.slide(rest, bits / 8));
    }
    return this.getLane(layout, rest, 0);
  }

  private laneByLane(operation: ScalarOperation, shape: Shape, args: readonly Node[]): Node {
    const { lane } = shape;
    const lanes = Array.from({ length: lanesIn(shape) }, (_, index) => {
      const result = this.scalars.apply(
        operation,
        lane,
        lane,
        args.map((arg) => this.getLane(shape, arg, index)),
      );
      return isFloat(lane) ? result : normalize(this.builder, result, lane);
    });
    return this.fromLanes(shape, lanes);
  }
}

/** The parts, if the target gave them all. */
export const complete = (parts: readonly (Node | undefined)[]): Parts | undefined =>
  parts.includes(undefined) ? undefined : (parts as Parts);
