// Moving data between lanes, halves and scalars.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import { nameOf } from "../../machine/selector.js";
import { constantOf, type Node } from "../../ssa/graph.js";
import { registerOf, type Shape, scalarTypeOf } from "../../ssa/types.js";
import { picking } from "./integers.js";
import { laneLetter, type Nodes } from "./nodes.js";

const joining = (bits: number): string => (bits === 128 ? "punpcklqdq" : bits === 256 ? "vinsertf128" : "vinsertf64x4");

export class Lanes {
  constructor(readonly nodes: Nodes) {}

  join(bits: number, lower: Node, upper: Node): Node {
    const { nodes } = this;
    return nodes.op(joining(bits), [nodes.builder.cast(registerOf(bits), lower), upper], bits === 128 ? undefined : 1);
  }

  upperHalf(bits: number, vector: Node): Node {
    if (vector.op === "constant")
      return this.nodes.builder.constant(registerOf(bits / 2), vector.info >> BigInt(bits / 2));
    if (bits === 128) return this.slide(vector, 8);
    if (isJoin(bits, vector)) return vector.args[1];
    return this.nodes.typed(bits === 256 ? "vextractf128" : "vextractf64x4", registerOf(bits / 2), [vector], 1);
  }

  lowerHalf(bits: number, vector: Node): Node {
    return this.nodes.builder.cast(registerOf(bits / 2), bits > 128 && isJoin(bits, vector) ? vector.args[0] : vector);
  }

  halves(bits: number, vector: Node): Node[] {
    return [this.lowerHalf(bits, vector), this.upperHalf(bits, vector)];
  }

  /** AVX has registers of 256 bits, but no integer arithmetic on them. */
  lacksIntegers({ bits }: Shape): boolean {
    return bits === 256 && !this.nodes.has("avx2");
  }

  /** An operation on each half of its operands. */
  inHalves<Result extends Node | undefined>(
    { lane, bits }: Shape,
    args: readonly Node[],
    apply: (half: Shape, args: Node[]) => Result,
  ): Node | Result {
    const split = args.map((arg) => this.halves(bits, arg));
    const side = (which: number): Node[] => split.map((halves) => halves[which]);
    const [lower, upper] = [0, 1].map((which) => apply({ lane, bits: bits / 2 }, side(which)));
    return lower && upper && this.join(bits, lower, upper);
  }

  slide(vector: Node, bytes: number): Node {
    return this.nodes.op(bytes > 0 ? "psrldq" : "pslldq", [vector], Math.abs(bytes));
  }

  broadcast({ lane, bits }: Shape, scalar: Node): Node {
    const { nodes } = this;
    const type = registerOf(bits);
    if (nodes.has("avx2") && !(lane === "f64" && type === "v128")) {
      const name = lane === "f32" ? "vbroadcastss" : lane === "f64" ? "vbroadcastsd" : `vpbroadcast${laneLetter(lane)}`;
      return nodes.typed(name, type, [this.inLaneZero(scalar)]);
    }
    if (bits > 128) {
      const half = this.broadcast({ lane, bits: 128 }, scalar);
      return this.join(bits, half, half);
    }
    if (bitsOf(lane) < 32) {
      const { builder } = nodes;
      const unsigned = builder.extend("i32", scalar, bitsOf(lane), false);
      const repeated = builder.binary("multiply", unsigned, bitsOf(lane) === 8 ? 0x01010101 : 0x00010001);
      return this.broadcast({ lane: "u32", bits }, repeated);
    }
    const order = bitsOf(lane) === 32 ? picking(0, 0, 0, 0) : picking(0, 1, 0, 1);
    return nodes.op("pshufd", [this.inLaneZero(scalar)], order);
  }

  getLane(lane: Lane, vector: Node, index: number): Node {
    const { nodes } = this;
    const { builder } = nodes;
    const [bits, type] = [bitsOf(lane), scalarTypeOf(lane)];
    if (bits < 32) {
      let word = nodes.typed("pextrw", "i32", [vector], (index * bits) >> 4);
      if (bits === 8 && index % 2 === 1) word = builder.binary("shiftRightUnsigned", word, 8);
      return builder.extend("i32", word, bits, isSigned(lane));
    }
    if (index > 0 && !isFloat(lane) && nodes.has("sse4.1"))
      return nodes.typed(`pextr${laneLetter(lane)}`, type, [vector], index);
    const first = index === 0 ? vector : nodes.op("pshufd", [vector], bits === 32 ? index : picking(2, 3, 2, 3));
    return isFloat(lane) ? builder.cast(type, first) : nodes.typed(`mov${laneLetter(lane)}`, type, [first]);
  }

  setLane(lane: Lane, vector: Node, index: number, scalar: Node): Node {
    const { nodes } = this;
    const { builder } = nodes;
    const bits = bitsOf(lane);
    if (index === 0 && constantOf(vector) === 0n && !isFloat(lane)) {
      return this.inLaneZero(bits < 32 ? builder.extend("i32", scalar, bits, false) : scalar);
    }
    if (bits === 16 || (!isFloat(lane) && nodes.has("sse4.1")))
      return nodes.op(`pinsr${laneLetter(lane)}`, [vector, scalar], index);
    if (bits === 64) return nodes.op(index === 0 ? "movsd" : "unpcklpd", [vector, this.inLaneZero(scalar)]);
    if (bits === 8) {
      const word = nodes.typed("pextrw", "i32", [vector], index >> 1);
      const neighbour = builder.binary("and", word, index % 2 ? 0x00ff : 0xff00);
      const placed = builder.binary("shiftLeft", builder.extend("i32", scalar, 8, false), 8 * (index % 2));
      return nodes.op("pinsrw", [vector, builder.binary("or", neighbour, placed)], index >> 1);
    }
    const source = this.inLaneZero(scalar);
    if (index === 0) return nodes.op("movss", [vector, source]);
    if (nodes.has("sse4.1")) return nodes.op("insertps", [vector, source], index << 4);
    // Swap the lane to the front, replace it, and swap it back.
    const swap = picking(index, index === 1 ? 0 : 1, index === 2 ? 0 : 2, index === 3 ? 0 : 3);
    return nodes.op("pshufd", [nodes.op("movss", [nodes.op("pshufd", [vector], swap), source])], swap);
  }

  /** An integer comes with zeros above it, and a float with junk. */
  private inLaneZero(scalar: Node): Node {
    const { nodes } = this;
    if (scalar.type === "f32" || scalar.type === "f64") return nodes.builder.cast("v128", scalar);
    return nodes.typed(scalar.type === "i32" ? "movd" : "movq", "v128", [scalar]);
  }
}

const isJoin = (bits: number, vector: Node): boolean =>
  vector.op === "machine" && nameOf(vector) === joining(bits) && vector.info.immediate === 1;
