// Conversions between integer and float lanes of one size.

import { integerLane } from "../../../intrinsics/types.js";
import type { Node } from "../../ssa/graph.js";
import { type FloatType, registerOf, type Shape, widthOf } from "../../ssa/types.js";
import { type Logic, logic } from "./bitwise.js";
import { Floats } from "./floats.js";
import type { Lanes } from "./lanes.js";
import { type Nodes, sizeLetter } from "./nodes.js";

export class Conversions {
  private readonly nodes: Nodes;
  private readonly floats: Floats;
  private readonly shape: Shape;
  private readonly laneBits: number;
  /** How instructions name the float lanes and the integer lanes. */
  private readonly names: readonly [string, string];

  constructor(
    private readonly lanes: Lanes,
    private readonly lane: FloatType,
    bits: number,
  ) {
    this.nodes = lanes.nodes;
    this.floats = new Floats(lanes.nodes, lane, registerOf(bits));
    this.shape = { lane, bits };
    this.laneBits = widthOf(lane);
    this.names = lane === "f32" ? ["ps", "dq"] : ["pd", "qq"];
  }

  toFloats(vector: Node, signed: boolean, bound: bigint): Node {
    const { nodes, floats, laneBits } = this;
    const [float, integer] = this.names;
    const fitsSigned = signed || bound >> BigInt(laneBits - 1) === 0n;
    if (fitsSigned && laneBits === 32) return nodes.op("cvtdq2ps", [vector]);
    if (nodes.has("avx512")) return nodes.op(`vcvt${signed ? "" : "u"}${integer}2${float}`, [vector]);
    if (this.lanes.lacksIntegers(this.shape))
      return this.inHalves(vector, (half, part) => half.toFloats(part, signed, bound));

    // Each half of a lane becomes the low bits of a float's fraction. Only the final sum rounds.
    const half = laneBits / 2;
    const lowUnit = this.lane === "f32" ? 2 ** 23 : 2 ** 52;
    const highUnit = lowUnit * 2 ** half + (signed ? 2 ** (laneBits - 1) : 0);
    const lowBits = this.logic("and", vector, nodes.splat(vector.type, laneBits, 2 ** half - 1));
    const low = this.logic("or", lowBits, floats.constant(lowUnit));
    const high = this.logic("xor", nodes.op(`psrl${sizeLetter(laneBits)}`, [vector], half), floats.constant(highUnit));
    return floats.arithmetic("add", floats.arithmetic("sub", high, floats.constant(highUnit + lowUnit)), low);
  }

  /** Gives the least signed integer for NaN and for anything out of range. */
  truncate(vector: Node): Node {
    const { nodes, lanes } = this;
    if (this.lane === "f32") return nodes.op("cvttps2dq", [vector]);
    if (nodes.has("avx512")) return nodes.op("vcvttpd2qq", [vector]);
    if (this.shape.bits > 128) return this.inHalves(vector, (half, part) => half.truncate(part));
    return [0, 1].reduce((result, index) => {
      const integer = nodes.typed("cvttsd2si", "i64", [lanes.getLane("f64", vector, index)]);
      return lanes.setLane("i64", result, index, integer);
    }, nodes.zero("v128"));
  }

  toIntegers(vector: Node, signed: boolean): Node {
    const { nodes, floats, laneBits } = this;
    const topBit = floats.constant(2 ** (laneBits - 1));
    const atLeast = (bound: Node): Node => floats.compare("lessThanOrEqual", bound, vector);
    if (signed) {
      const saturated = this.logic("xor", this.truncate(vector), atLeast(topBit));
      return this.logic("and", floats.compare("equals", vector, vector), saturated);
    }
    // This gives zero for NaN too.
    const positive = floats.arithmetic("max", vector, floats.constant(0));
    if (nodes.has("avx512")) return nodes.op(`vcvtt${this.names[0]}2u${this.names[1]}`, [positive]);
    const isLarge = atLeast(topBit);
    const low = this.truncate(floats.arithmetic("sub", positive, this.logic("and", isLarge, topBit)));
    const high = this.logic("and", isLarge, floats.constant(-0));
    return this.logic("or", this.logic("or", low, high), atLeast(floats.constant(2 ** laneBits)));
  }

  private logic(name: Logic, left: Node, right: Node): Node {
    return logic(this.nodes, name, integerLane(this.laneBits, true), left, right);
  }

  private inHalves(vector: Node, apply: (half: Conversions, part: Node) => Node): Node {
    const { lanes, lane } = this;
    return lanes.inHalves(this.shape, [vector], ({ bits }, [part]) => apply(new Conversions(lanes, lane, bits), part));
  }
}
