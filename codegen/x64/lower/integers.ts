// Integer lanes in one register, from SSE2 up. At 256 bits the target has AVX2.

import { bitsOf, integerLane, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { Comparison, Node, Shift } from "../../ssa/graph.js";
import { laneMaskBitsOf, logic, not, select, widenMask } from "./masks.js";
import { laneLetter, type Nodes } from "./nodes.js";

/** The immediates of `vpcmp`. Equality has an instruction of its own. */
const PREDICATES = { equals: undefined, lessThan: 1, lessThanOrEqual: 2 } as const;

const SHIFTS = { shiftLeft: "psll", shiftRightUnsigned: "psrl", shiftRightSigned: "psra" } as const;

/** The immediate of `pshufd` that picks these four lanes. */
export const picking = (...lanes: [number, number, number, number]): number =>
  lanes.reduce((immediate, lane, position) => immediate | (lane << (2 * position)), 0);

export class Integers {
  private readonly bits: number;
  private readonly letter: string;

  constructor(
    private readonly nodes: Nodes,
    private readonly lane: Lane,
  ) {
    this.bits = bitsOf(lane);
    this.letter = laneLetter(lane);
  }

  add(left: Node, right: Node): Node {
    return this.nodes.op(`padd${this.letter}`, [left, right]);
  }

  subtract(left: Node, right: Node): Node {
    return this.nodes.op(`psub${this.letter}`, [left, right]);
  }

  multiply(left: Node, right: Node): Node {
    const { nodes, lane, bits } = this;
    if (bits === 16 || (bits === 32 && nodes.has("sse4.1"))) return nodes.op(`pmull${this.letter}`, [left, right]);
    if (bits === 8) {
      const even = logic(nodes, "and", lane, nodes.op("pmullw", [left, right]), nodes.splat(left.type, 16, 0x00ff));
      const high = nodes.op("psrlw", [left], 8);
      const odd = nodes.op("pmullw", [high, logic(nodes, "and", lane, right, nodes.splat(left.type, 16, 0xff00))]);
      return logic(nodes, "or", lane, even, odd);
    }
    if (bits === 64 && nodes.has("avx512")) return nodes.op("vpmullq", [left, right]);
    const high = (value: Node): Node => nodes.op("psrlq", [value], 32);
    const low = nodes.op("pmuludq", [left, right]);
    if (bits === 32) {
      const products = [low, nodes.op("pmuludq", [high(left), high(right)])];
      const lowHalves = products.map((product) => nodes.op("pshufd", [product], picking(0, 2, 0, 0)));
      return nodes.op("punpckldq", lowHalves);
    }
    const cross = this.add(nodes.op("pmuludq", [high(left), right]), nodes.op("pmuludq", [left, high(right)]));
    return this.add(low, nodes.op("psllq", [cross], 32));
  }

  multiplyHigh(left: Node, right: Node, signed: boolean): Node {
    const { nodes } = this;
    if (this.bits === 16) return nodes.op(signed ? "pmulhw" : "pmulhuw", [left, right]);
    const odd = (value: Node): Node =>
      value.op === "constant"
        ? nodes.builder.constant(value.type, value.info >> 32n)
        : nodes.op("pshufd", [value], picking(1, 1, 3, 3));
    const name = signed ? "pmuldq" : "pmuludq";
    const [evens, odds] = [nodes.op(name, [left, right]), nodes.op(name, [odd(left), odd(right)])];
    if (nodes.has("sse4.1") && left.type !== "v512") return nodes.op("pblendw", [odd(evens), odds], 0xcc);
    return nodes.op("pshufd", [nodes.op("shufps", [evens, odds], picking(1, 3, 1, 3))], picking(0, 2, 1, 3));
  }

  abs(value: Node): Node {
    const { nodes, lane } = this;
    if (!isSigned(lane)) return value;
    if (nodes.has(this.bits === 64 ? "avx512" : "ssse3")) return nodes.op(`pabs${this.letter}`, [value]);
    const sign = this.compare("lessThan", value, nodes.zero(value.type));
    return this.subtract(logic(nodes, "xor", lane, value, sign), sign);
  }

  extreme(name: "min" | "max", left: Node, right: Node): Node {
    if (this.hasExtremes())
      return this.nodes.op(`p${name}${isSigned(this.lane) ? "s" : "u"}${this.letter}`, [left, right]);
    const isLess = this.compare("lessThan", left, right);
    const [ifLess, otherwise] = name === "min" ? [left, right] : [right, left];
    return select(this.nodes, this.lane, isLess, ifLess, otherwise);
  }

  compare(comparison: Comparison, left: Node, right: Node): Node {
    const { nodes, lane, bits, letter } = this;
    // A mask's lanes are negative, and equal to -1, just where they are set.
    const selfTest = comparison === "equals" ? nodes.splat(left.type, 8, -1) : isSigned(lane) && nodes.zero(left.type);
    if (comparison !== "lessThanOrEqual" && right === selfTest && laneMaskBitsOf(left) === bits) return left;
    if (nodes.has("avx512")) {
      const name = comparison === "equals" ? `pcmpeq${letter}` : `vpcmp${isSigned(lane) ? "" : "u"}${letter}`;
      return widenMask(nodes, nodes.typed(name, "mask", [left, right], PREDICATES[comparison]), bits, left.type);
    }
    if (comparison === "equals") return this.equals(left, right);
    if (comparison === "lessThanOrEqual") {
      if (!isSigned(lane) && this.hasExtremes()) return this.equals(this.extreme("min", left, right), left);
      return not(nodes, lane, this.compare("lessThan", right, left));
    }
    if (isSigned(lane)) return this.greater(right, left);
    const bias = nodes.splat(left.type, bits, 2n ** BigInt(bits - 1));
    return this.greater(logic(nodes, "xor", lane, right, bias), logic(nodes, "xor", lane, left, bias));
  }

  /** `everyByte` broadcasts an `i32`'s low byte. */
  shift(operation: Shift, value: Node, count: Node, everyByte: (scalar: Node) => Node): Node {
    const { nodes, lane, bits } = this;
    const { builder } = nodes;
    if (count.op === "constant" && count.info === 0n) return value;
    const native = (name: string, operand: Node): Node =>
      count.op === "constant"
        ? nodes.op(name, [operand], Number(count.info))
        : nodes.op(name, [operand, nodes.typed("movd", "v128", [count])]);
    const bytePattern = (pattern: number, direction: "shiftLeft" | "shiftRightUnsigned"): Node => {
      const shifted = builder.binary(direction, builder.constant("i32", pattern), count);
      return shifted.op === "constant" ? nodes.splat(value.type, 8, shifted.info) : everyByte(shifted);
    };
    if (operation === "shiftRightSigned" && (bits === 8 || (bits === 64 && !nodes.has("avx512")))) {
      // Flipping the shifted sign bit and subtracting it spreads it to the left.
      const sign =
        bits === 8 ? bytePattern(0x80, "shiftRightUnsigned") : native("psrlq", nodes.splat(value.type, 64, 2n ** 63n));
      const shifted = this.shift("shiftRightUnsigned", value, count, everyByte);
      return this.subtract(logic(nodes, "xor", lane, shifted, sign), sign);
    }
    if (bits > 8) return native(`${SHIFTS[operation]}${this.letter}`, value);
    const kept = bytePattern(0xff, operation === "shiftLeft" ? "shiftLeft" : "shiftRightUnsigned");
    return logic(nodes, "and", lane, native(`${SHIFTS[operation]}w`, value), kept);
  }

  shiftEach(operation: Shift, value: Node, counts: Node): Node | undefined {
    const { nodes, bits } = this;
    const needsEvex = bits === 16 || (bits === 64 && operation === "shiftRightSigned");
    if (bits === 8 || !nodes.has(needsEvex ? "avx512" : "avx2")) return undefined;
    return nodes.op(`v${SHIFTS[operation]}v${this.letter}`, [value, counts]);
  }

  private hasExtremes(): boolean {
    return this.lane === "u8" || this.lane === "i16" || this.nodes.has(this.bits === 64 ? "avx512" : "sse4.1");
  }

  private equals(left: Node, right: Node): Node {
    const { nodes, bits } = this;
    if (bits < 64 || nodes.has("sse4.1")) return nodes.laneMask(`pcmpeq${this.letter}`, bits, [left, right]);
    const halves = nodes.op("pcmpeqd", [left, right]);
    return nodes.laneMask("pand", bits, [halves, nodes.op("pshufd", [halves], picking(1, 0, 3, 2))]);
  }

  private greater(left: Node, right: Node): Node {
    const { nodes, bits } = this;
    if (bits < 64 || nodes.has("sse4.2")) return nodes.laneMask(`pcmpgt${this.letter}`, bits, [left, right]);
    // Where the high halves are equal, the borrow from the low ones decides.
    const tied = nodes.op("pand", [nodes.op("pcmpeqd", [left, right]), this.subtract(right, left)]);
    const high = logic(nodes, "or", integerLane(32, true), nodes.op("pcmpgtd", [left, right]), tied);
    return nodes.laneMask("pshufd", bits, [high], picking(1, 1, 3, 3));
  }
}
