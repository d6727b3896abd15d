// The portable operations on x64. This file picks the family; its neighbours have the sequences.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { VectorLowering } from "../../lower/lowering.js";
import type { Address } from "../../ssa/builder.js";
import type { FloatOperation, Lanewise, Node, Shift } from "../../ssa/graph.js";
import { isBitwise, isComparison, isShift } from "../../ssa/operations.js";
import type { FloatType, Shape } from "../../ssa/types.js";
import { lowerBitwise } from "./bitwise.js";
import { Conversions } from "./conversions.js";
import { Floats } from "./floats.js";
import { Integers } from "./integers.js";
import { Lanes } from "./lanes.js";
import { lookUp } from "./look-up.js";
import { inMaskRegister, maskLowering, maskOfSigns, maskToInteger } from "./masks.js";
import { laneLetter } from "./nodes.js";
import { pick } from "./pick.js";
import { narrow, narrowSaturating, resize, widen } from "./resizing.js";

/** `?` is the lane's letter. */
const ONE_INSTRUCTION = {
  rotateLeft: "vprolv?",
  leadingZeros: "vplzcnt?",
  popCount: "vpopcnt?",
  sumDistances: "psadbw",
  sumProducts: "pmaddwd",
};

export class X64Vectors extends Lanes implements VectorLowering {
  readonly masked = this.nodes.has("avx512") ? maskLowering(this.nodes) : undefined;

  lanewise(operation: Lanewise, shape: Shape, args: readonly Node[]): Node | undefined {
    const { nodes } = this;
    const { lane } = shape;
    const [left, right] = args;
    if (isBitwise(operation)) return lowerBitwise(nodes, operation, lane, args);
    if (isFloat(lane)) return this.onFloats(operation, lane, shape.bits, args);
    if (this.lacksIntegers(shape))
      return this.inHalves(shape, args, (half, halves) => this.lanewise(operation, half, halves));
    const integers = new Integers(nodes, lane);
    const letter = laneLetter(lane);
    if (isComparison(operation)) return integers.compare(operation, left, right);
    if (isShift(operation)) return integers.shiftEach(operation, left, right);
    switch (operation) {
      case "add":
      case "subtract":
      case "multiply":
        return integers[operation](left, right);
      case "negate":
        return integers.subtract(nodes.zero(left.type), left);
      case "abs":
        return integers.abs(left);
      case "min":
      case "max":
        return integers.extreme(operation, left, right);
      case "addSaturate":
      case "subtractSaturate":
        return nodes.op(
          `${operation === "addSaturate" ? "padd" : "psub"}${isSigned(lane) ? "s" : "us"}${letter}`,
          args,
        );
      default:
        return nodes.op(ONE_INSTRUCTION[operation as keyof typeof ONE_INSTRUCTION].replace("?", letter), args);
    }
  }

  shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node {
    if (this.lacksIntegers(shape))
      return this.inHalves(shape, [vector], (half, [part]) => this.shift(operation, half, part, count));
    return new Integers(this.nodes, shape.lane).shift(operation, vector, count, (byte) => this.broadcast(shape, byte));
  }

  convert({ lane, bits }: Shape, to: Lane, vector: Node, bound: bigint): Node {
    const conversions = new Conversions(this, bitsOf(lane) === 32 ? "f32" : "f64", bits);
    return isFloat(lane)
      ? conversions.toIntegers(vector, isSigned(to))
      : conversions.toFloats(vector, isSigned(lane), bound);
  }

  resize(shape: Shape, to: Lane, vector: Node, narrowed: (vector: Node) => Node): Node | undefined {
    return resize(this.nodes, shape, to, vector, narrowed);
  }

  widen(shape: Shape, vector: Node, upper: boolean): Node {
    return widen(this, shape, vector, upper);
  }

  narrow(shape: Shape, lower: Node, upper: Node, bound: bigint): Node {
    return narrow(this, shape, lower, upper, bound);
  }

  narrowSaturating(shape: Shape, to: Lane, lower: Node, upper: Node): Node {
    return narrowSaturating(this, shape, to, lower, upper);
  }

  lookUp(shape: Shape, table: readonly Node[], indices: Node, bound: bigint): Node {
    return lookUp(this, shape, table, indices, bound);
  }

  pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined {
    return pick(this, shape, table, indices);
  }

  storeNonTemporal({ bits }: Shape, address: Address, vector: Node): void {
    const { builder } = this.nodes;
    if (bits < 128) builder.store(address, vector, bits / 8);
    else builder.access("machineStore", { name: "movntps" }, "none", address, bits / 8, [vector]);
  }

  signBits(shape: Shape, vector: Node): Node {
    const { nodes } = this;
    const { builder } = nodes;
    const { lane, bits } = shape;
    const laneBits = bitsOf(lane);
    if (bits === 64)
      return builder.binary("and", this.signBits({ lane, bits: 128 }, vector), 2 ** (bits / laneBits) - 1);
    if (inMaskRegister(nodes, shape, vector)) {
      return maskToInteger(nodes, maskOfSigns(nodes, vector, laneBits), bits / laneBits);
    }
    if (laneBits === 16) {
      return this.signBits(
        { lane: "i8", bits: 128 },
        nodes.op("packsswb", bits === 128 ? [vector, nodes.zero("v128")] : this.halves(bits, vector)),
      );
    }
    if (laneBits === 8 && this.lacksIntegers(shape)) {
      const [low, high] = this.halves(bits, vector).map((half) => this.signBits({ lane, bits: 128 }, half));
      return builder.binary("or", low, builder.binary("shiftLeft", high, 16));
    }
    const name = laneBits === 8 ? "pmovmskb" : laneBits === 32 ? "movmskps" : "movmskpd";
    return builder.extend("i64", nodes.typed(name, "i32", [vector]), 32, false);
  }

  private onFloats(operation: Lanewise, lane: FloatType, bits: number, args: readonly Node[]): Node {
    const [left, right] = args;
    const floats = new Floats(this.nodes, lane, left.type);
    switch (operation) {
      case "fusedMultiplyAdd":
        return floats.fused(args);
      case "minNative":
      case "maxNative":
        return floats.arithmetic(operation === "minNative" ? "min" : "max", left, right);
      case "isNaN":
        return floats.compare("unordered", left, left);
      case "convertNative":
        return new Conversions(this, lane, bits).truncate(left);
      default:
        return isComparison(operation)
          ? floats.compare(operation, left, right)
          : floats.apply(operation as FloatOperation, args);
    }
  }
}
