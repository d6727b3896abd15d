import { classBits, classOf, type Lane, laneOf, type VectorType } from "../../../intrinsics/types.js";
import type { Architecture } from "../../../isa/sets.js";
import type { Literal } from "../../module.js";
import { arithmeticFunction } from "../../scalar-arithmetic.js";
import type { ScalarOperation } from "../../scalar-operations.js";
import { type Elements, elementsOf, newVector, type Slot } from "../memory.js";
import { orDivideByZero } from "../trap.js";

/** The machine that the interpreter stands in for. */
export interface Host {
  readonly arch: Architecture;
  /** The width of `Vector<T>`. */
  readonly vectorBits: number;
}

export type VectorHost = Pick<Host, "vectorBits">;

/**
 * A primitive operation. Given the type that a statement names, and that of its result if that is a vector, it returns
 * the function from arguments to result.
 */
export type Semantics = (shape: Shape, result: Shape) => (...args: never[]) => Slot | undefined;

/** A vector type on one host, with the means to take its values apart and build them. */
export class Shape {
  readonly lane: Lane;
  readonly elements: Elements;
  readonly bytes: number;
  readonly count: number;

  constructor(type: VectorType, host: VectorHost) {
    this.lane = laneOf(type);
    this.elements = elementsOf(this.lane);
    this.bytes = classBits(classOf(type), host.vectorBits) / 8;
    this.count = this.bytes / this.elements.size;
  }

  /** One lane. A scalar stands for a vector that has it in every lane. */
  get(operand: Slot, index: number): Literal {
    return typeof operand === "object" ? this.elements.read(operand, index) : operand;
  }

  hasTopBit(vector: DataView, index: number): boolean {
    return vector.getInt8((index + 1) * this.elements.size - 1) < 0;
  }

  build(laneAt: (index: number) => Literal): DataView {
    const vector = newVector(this.bytes);
    for (let index = 0; index < this.count; index++) this.elements.write(vector, index, laneAt(index));
    return vector;
  }

  /** A vector whose lanes are all ones where a condition holds, and zero elsewhere. */
  buildMask(holdsAt: (index: number) => boolean): DataView {
    const mask = newVector(this.bytes);
    const { size } = this.elements;
    for (let index = 0; index < this.count; index++) {
      if (holdsAt(index)) for (let byte = 0; byte < size; byte++) mask.setUint8(index * size + byte, 0xff);
    }
    return mask;
  }

  /** A scalar operation on this type's lanes. */
  scalar(operation: ScalarOperation): (left: Literal, right: Literal) => Literal {
    const apply = arithmeticFunction(operation, this.lane, this.lane);
    return (left, right) => orDivideByZero(apply(left, right));
  }
}
