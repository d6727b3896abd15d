// Float arithmetic, on scalars and vectors alike. Operands keep their order, because x64 returns the first NaN.

import { integerRange, type Lane } from "../../../intrinsics/types.js";
import { bitsOfLiteral, uniformValue } from "../../ssa/constants.js";
import type { FloatOperation, Node } from "../../ssa/graph.js";
import { type FloatType, isVectorRegister, widthOf } from "../../ssa/types.js";
import { type Logic, logic, select } from "./bitwise.js";
import { compareIntoMask, widenMask } from "./masks.js";
import type { Nodes } from "./nodes.js";

/** The immediates of `cmpps`. */
const PREDICATES = { equals: 0, lessThan: 1, lessThanOrEqual: 2, unordered: 3 } as const;

const ARITHMETIC = { add: "add", subtract: "sub", multiply: "mul", divide: "div" } as const;

/** The immediates of `roundps`, with the inexact exception suppressed. */
const ROUNDING = { round: 8, floor: 9, ceiling: 10, truncate: 11 } as const;

export class Floats {
  private readonly suffix: string;
  private readonly laneBits: number;

  constructor(
    private readonly nodes: Nodes,
    private readonly lane: FloatType,
    private readonly type: Node["type"],
  ) {
    this.suffix = `${isVectorRegister(type) ? "p" : "s"}${lane === "f32" ? "s" : "d"}`;
    this.laneBits = widthOf(lane);
  }

  apply(operation: FloatOperation, [left, right]: readonly Node[]): Node {
    switch (operation) {
      case "add":
      case "subtract":
      case "multiply":
      case "divide":
        return this.arithmetic(ARITHMETIC[operation], left, right);
      case "negate":
        return this.bitwise("xor", left, this.constant(-0));
      case "abs":
        return this.abs(left);
      case "min":
      case "max":
        return this.extreme(operation, left, right);
      case "sqrt":
        return this.unary("sqrt", left);
      default:
        return this.nodes.has("sse4.1")
          ? this.unary(this.type === "v512" ? "vrndscale" : "round", left, ROUNDING[operation])
          : this.roundByAdding(operation, left);
    }
  }

  compare(predicate: keyof typeof PREDICATES, left: Node, right: Node): Node {
    const { nodes, laneBits } = this;
    const [name, immediate] = [`cmp${this.suffix}`, PREDICATES[predicate]];
    if (!isVectorRegister(this.type) || !nodes.has("avx512"))
      return nodes.laneMask(name, laneBits, [left, right], immediate);
    return widenMask(nodes, compareIntoMask(nodes, name, [left, right], immediate), laneBits, this.type);
  }

  constant(value: number): Node {
    return this.nodes.splat(this.type, this.laneBits, bitsOfLiteral(this.lane, value));
  }

  arithmetic(name: string, left: Node, right: Node): Node {
    return this.nodes.op(`${name}${this.suffix}`, [left, right]);
  }

  /** NaN passes through, and the low bits of what it then truncates to are zero. */
  clampTo(integer: Lane, value: Node): Node {
    const [min, max] = integerRange(integer).map((bound) => this.constant(Number(bound)));
    return this.arithmetic("max", min, this.arithmetic("min", max, value));
  }

  fused([left, right, addend]: readonly Node[]): Node {
    return this.nodes.op(`vfmadd213${this.suffix}`, [right, left, addend]);
  }

  private bitwise(name: Logic, left: Node, right: Node): Node {
    return logic(this.nodes, name, this.lane, left, right);
  }

  private abs(value: Node): Node {
    return this.bitwise("and", value, this.nodes.splat(this.type, this.laneBits, 2n ** BigInt(this.laneBits - 1) - 1n));
  }

  /** A scalar instruction takes its other lanes from its first source. Naming the operand avoids a false dependency. */
  private unary(name: string, value: Node, immediate?: number): Node {
    return this.nodes.op(`${name}${this.suffix}`, isVectorRegister(this.type) ? [value] : [value, value], immediate);
  }

  /**
   * The instruction gives its second operand for a NaN or a tie. Against a constant that is nearly enough. Whether an
   * operand is seen to be constant can depend on the target, so every sequence here gives a lone NaN the same bits.
   */
  private extreme(name: "min" | "max", left: Node, right: Node): Node {
    const limit = uniformValue(right, this.lane) as number | undefined;
    if (limit !== undefined && !Number.isNaN(limit)) {
      const result = this.arithmetic(name, right, left);
      if (!Object.is(limit, name === "min" ? -0 : 0)) return result;
      if (name === "max") return this.bitwise("andn", this.compare("equals", left, right), result);
    }
    // A minimum is negative if `left` is, and a maximum is positive if `left` is. That settles a tie of zeros.
    const plain = this.arithmetic(name, left, right);
    const bound = uniformValue(left, this.lane) as number | undefined;
    const isNumber = bound !== undefined && !Number.isNaN(bound);
    if (isNumber && (bound < 0 || Object.is(bound, -0)) === (name === "max")) return plain;
    const signed =
      name === "min"
        ? this.bitwise("or", plain, this.bitwise("and", left, this.constant(-0)))
        : this.bitwise("andn", this.bitwise("andn", left, this.constant(-0)), plain);
    return isNumber ? signed : select(this.nodes, this.lane, this.compare("unordered", left, left), left, signed);
  }

  /** Adding and subtracting the first power of two that has no fraction bits rounds a smaller magnitude to even. */
  private roundByAdding(operation: keyof typeof ROUNDING, value: Node): Node {
    const threshold = this.constant(this.lane === "f32" ? 2 ** 23 : 2 ** 52);
    const magnitude = this.abs(value);
    const sign = this.bitwise("xor", value, magnitude);
    const shifter = this.bitwise("and", this.compare("lessThan", magnitude, threshold), threshold);
    const nearest = this.arithmetic("sub", this.arithmetic("add", magnitude, shifter), shifter);
    const signed = this.bitwise("or", nearest, sign);
    const oneIfLess = (left: Node, right: Node): Node =>
      this.bitwise("and", this.compare("lessThan", left, right), this.constant(1));
    switch (operation) {
      case "round":
        return signed;
      case "floor":
        return this.arithmetic("sub", signed, oneIfLess(value, signed));
      case "ceiling":
        return this.bitwise("or", this.arithmetic("add", signed, oneIfLess(signed, value)), sign);
      case "truncate":
        return this.bitwise("or", this.arithmetic("sub", nearest, oneIfLess(magnitude, nearest)), sign);
    }
  }
}
