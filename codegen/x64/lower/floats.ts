// Float arithmetic and conversions, on scalars and vectors. Operands keep their order, because x64 returns the first
// NaN. Its conversions give one fixed value for NaN and overflow, so the language's saturation is spelt out.

import { bitsOf, integerLane, integerRange, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { ScalarLowering } from "../../lower/lowering.js";
import { bitsOfLiteral, uniformValue } from "../../ssa/constants.js";
import type { FloatOperation, Node } from "../../ssa/graph.js";
import {
  type FloatType,
  isVectorRegister,
  registerOf,
  type Shape,
  scalarTypeOf,
  sizeOf,
  type ValueType,
  widthOf,
} from "../../ssa/types.js";
import type { Lanes } from "./lanes.js";
import { type Logic, logic, select, widenMask } from "./masks.js";
import { type Nodes, sizeLetter } from "./nodes.js";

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
    return widenMask(nodes, nodes.typed(name, "mask", [left, right], immediate), laneBits, this.type);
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

const suffixOf = (type: ValueType): string => (type === "f32" ? "ss" : "sd");

export class X64Scalars implements ScalarLowering {
  readonly hasPopCount: boolean;

  constructor(private readonly nodes: Nodes) {
    this.hasPopCount = nodes.has("popcnt");
  }

  float(operation: FloatOperation, args: readonly Node[]): Node {
    return this.floats(args[0].type).apply(operation, args);
  }

  reinterpret(value: Node, type: ValueType): Node {
    return this.nodes.typed(sizeOf(type) === 4 ? "movd" : "movq", type, [value]);
  }

  convert(value: Node, from: Lane, to: Lane): Node {
    if (!isFloat(from)) return this.fromInteger(value, from, to as FloatType);
    if (isFloat(to)) return this.nodes.typed(`cvt${suffixOf(from)}2${suffixOf(to)}`, to, [value, value]);
    if (isSigned(to) && bitsOf(to) >= 32) return this.toSigned(value, scalarTypeOf(to));
    return bitsOf(to) < 64 ? this.toNarrowInteger(value, to) : this.toUnsigned(value);
  }

  private floats(type: ValueType): Floats {
    return new Floats(this.nodes, type as FloatType, type);
  }

  private fromInteger(value: Node, from: Lane, to: FloatType): Node {
    const { nodes } = this;
    const { builder } = nodes;
    // The instruction keeps the other lanes of its first source. Zero there avoids a false dependency.
    const convert = (integer: Node): Node => nodes.typed(`cvtsi2${suffixOf(to)}`, to, [nodes.zero(to), integer]);
    if (from !== "u64") return convert(from === "u32" ? builder.extend("i64", value, 32, false) : value);
    const twiceTheHalf = (): Node[] => {
      // Keeping the lowest bit makes the half round as the whole would.
      const halved = builder.binary("shiftRightUnsigned", value, 1);
      const half = convert(builder.binary("or", halved, builder.binary("and", value, 1)));
      return [this.float("add", [half, half])];
    };
    return builder.choose(builder.compare("greaterOrEqual", value, 0), () => [convert(value)], twiceTheHalf)[0];
  }

  /** Gives the type's least value for NaN and for anything out of range. */
  private truncate(value: Node, type: ValueType = "i64"): Node {
    return this.nodes.typed(`cvtt${suffixOf(value.type)}2si`, type, [value]);
  }

  private atLeast(value: Node, bound: number): Node {
    const { builder } = this.nodes;
    return builder.compare("floatLessOrEqual", builder.literal(value.type, bound), value);
  }

  private toNarrowInteger(value: Node, to: Lane): Node {
    const { builder } = this.nodes;
    const exact = value.type === "f32" && to === "u32" ? this.convert(value, "f32", "f64") : value;
    const clamped = this.floats(exact.type).clampTo(to, exact);
    if (to === "u32") return builder.cast("i32", this.truncate(clamped, "i64"));
    return builder.normalize(this.truncate(clamped, "i32"), to);
  }

  private toSigned(value: Node, type: ValueType): Node {
    const { builder } = this.nodes;
    const limit = 2n ** BigInt(widthOf(type) - 1);
    const overflows = this.atLeast(value, Number(limit));
    const saturated = builder.select(overflows, builder.constant(type, limit - 1n), this.truncate(value, type));
    return builder.select(builder.compare("floatEqual", value, value), saturated, 0);
  }

  private toUnsigned(value: Node): Node {
    const { builder } = this.nodes;
    const floats = this.floats(value.type);
    const small = this.truncate(floats.arithmetic("max", value, floats.constant(0)));
    const excess = this.truncate(floats.arithmetic("sub", value, floats.constant(2 ** 63)));
    const large = builder.binary("xor", excess, 2n ** 63n);
    const inRange = builder.select(this.atLeast(value, 2 ** 63), large, small);
    return builder.select(this.atLeast(value, 2 ** 64), builder.constant("i64", -1), inRange);
  }
}

/** Between integer and float lanes of one size. */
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
