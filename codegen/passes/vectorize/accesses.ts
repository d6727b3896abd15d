// The loads and stores of one vector of iterations.

import { integerLane } from "../../../intrinsics/types.js";
import type { LaneMask, Shape } from "../../backend.js";
import { pick } from "../../import/vectors/shuffle.js";
import type { Address } from "../../ssa/builder.js";
import { type Node, vectorType } from "../../ssa/graph.js";
import type { Lanes, LaneValues } from "./lanes.js";
import { fieldsWith, type Stream } from "./streams.js";

export class Accesses {
  constructor(
    private readonly lanes: Lanes,
    private readonly body: LaneValues,
    /** Where a stream points in the loop's first iteration, without its displacement. */
    private readonly pointers: ReadonlyMap<Stream, Node>,
    /** The iterations before this vector, times the direction. */
    private readonly progress: Node,
    /** The lanes that run at all, if not every one does. */
    private readonly active: LaneMask | undefined,
  ) {}

  run(stream: Stream): void {
    const { lanes, body } = this;
    const { access, value, step } = stream;
    const { bytes, signed } = access.info;
    const bits = lanes.plan.recipes.bitsOf(value);
    const isContiguous = step === lanes.plan.direction;
    lanes.vectors.builder.at = access.at;
    if (access.op === "load") {
      const loaded = isContiguous ? this.load(stream) : this.loadField(stream);
      body.values.set(value, lanes.resize(loaded, bytes * 8, bits, signed));
    } else if (isContiguous) {
      this.store(stream);
    } else {
      const fields = fieldsWith(stream, lanes.plan.streams);
      if (fields.at(-1) === stream) this.storeRecords(fields);
    }
  }

  /** A vector of elements as they lie in memory. */
  private shapeOf({ access: { info } }: Stream): Shape {
    return { lane: integerLane(info.bytes * 8, false), bits: info.bytes * 8 * this.lanes.plan.lanes };
  }

  /** So many elements past the lowest one that a stream touches in this vector. */
  private address(stream: Stream, elements = 0): Address {
    const { lanes, direction } = this.lanes.plan;
    const { bytes, offset } = stream.access.info;
    return {
      base: this.pointers.get(stream) as Node,
      index: this.lanes.vectors.builder.binary("multiply", this.progress, stream.step * direction),
      scale: bytes,
      offset: offset + (elements - (stream.step < 0 ? lanes - 1 : 0)) * bytes,
    };
  }

  private maskOf({ when }: Stream): LaneMask | undefined {
    return this.lanes.both(when ? this.body.maskOf(when) : undefined, this.active);
  }

  private stored({ value, access }: Stream): Node {
    return this.lanes.resize(
      this.body.valueOf(value),
      this.lanes.plan.recipes.bitsOf(value),
      access.info.bytes * 8,
      false,
    );
  }

  private load(stream: Stream): Node {
    const { vectors, target } = this.lanes;
    const [shape, mask, address] = [this.shapeOf(stream), this.maskOf(stream), this.address(stream)];
    if (mask && target.predicated) return target.predicated.load(shape, address, mask);
    return vectors.builder.load(vectorType(shape.bits), address, shape.bits / 8);
  }

  private store(stream: Stream): void {
    const { vectors, target } = this.lanes;
    const [shape, mask, address] = [this.shapeOf(stream), this.maskOf(stream), this.address(stream)];
    if (mask && target.predicated) target.predicated.store(shape, address, mask, this.stored(stream));
    else vectors.builder.store(address, this.stored(stream), shape.bits / 8);
  }

  /** Picks one field out of a row of registers, which its neighbours share. The last stops at the last field that is read. */
  private loadField(stream: Stream): Node {
    const { vectors, plan } = this.lanes;
    const { step } = stream;
    const shape = this.shapeOf(stream);
    const positionOf = ({ access: { info } }: Stream): number => info.offset / info.bytes;
    const fields = fieldsWith(stream, plan.streams).map((field) => positionOf(field) - positionOf(stream));
    const first = Math.min(...fields);
    const length = Math.max(...fields) - first + (plan.lanes - 1) * Math.abs(step) + 1;
    const count = Math.ceil(length / plan.lanes);
    const startOf = (register: number): number => Math.min(register * plan.lanes, length - plan.lanes);
    const table = Array.from({ length: count }, (_, register) =>
      vectors.builder.load(vectorType(shape.bits), this.address(stream, first + startOf(register)), shape.bits / 8),
    );
    const indices = Array.from({ length: plan.lanes }, (_, lane) => {
      const element = step < 0 ? plan.lanes - 1 - lane : lane * step - first;
      const register = Math.floor(element / plan.lanes);
      return register * plan.lanes + element - startOf(register);
    });
    return pick(vectors, shape, table, indices);
  }

  private storeRecords(unordered: readonly Stream[]): void {
    const { vectors, plan } = this.lanes;
    const fields = unordered.toSorted((one, other) => one.access.info.offset - other.access.info.offset);
    const [{ step }] = fields;
    const shape = this.shapeOf(fields[0]);
    const table = fields.map((field) => this.stored(field));
    for (const register of fields.keys()) {
      const indices = Array.from({ length: plan.lanes }, (_, lane) => {
        const element = register * plan.lanes + lane;
        return step < 0 ? plan.lanes - 1 - lane : (element % step) * plan.lanes + Math.floor(element / step);
      });
      const address = this.address(fields[0], register * plan.lanes);
      vectors.builder.store(address, pick(vectors, shape, table, indices), shape.bits / 8);
    }
  }
}
