// The portable operations on x64. This file picks the family; its neighbours have the sequences.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import {
  isBitwise,
  isComparison,
  type Lanewise,
  type Shape,
  type Shift,
  type Shortcut,
  type VectorLowering,
} from "../../backend.js";
import type { Address } from "../../ssa/builder.js";
import { constantOf, type FloatType, type Node, vectorType } from "../../ssa/graph.js";
import { lowerBitwise } from "./bitwise.js";
import { Conversions } from "./conversions.js";
import { Floats } from "./floats.js";
import { Integers } from "./integers.js";
import { Lanes } from "./lanes.js";
import { lookUp } from "./look-up.js";
import {
  firstLanes,
  isMaskOf,
  loadUnderMask,
  maskFromInteger,
  maskLetter,
  maskOfSigns,
  maskToInteger,
  shiftMask,
  storeUnderMask,
} from "./masks.js";
import { laneLetter, type Nodes } from "./nodes.js";
import { pick } from "./pick.js";
import { narrow, narrowSaturating, widen } from "./resizing.js";

/** Whether the way to a vector's sign bits is through a mask register. */
const inMaskRegister = (nodes: Nodes, { lane, bits }: Shape, vector: Node): boolean =>
  bits === 512 || (nodes.has("avx512") && (bitsOf(lane) === 16 || isMaskOf(vector, bitsOf(lane))));

function maskedOperations(nodes: Nodes): VectorLowering["masked"] {
  return {
    fromBits: ({ lane, bits }, pattern) => maskFromInteger(nodes, pattern, bitsOf(lane), vectorType(bits)),
    shift: ({ lane }, mask, count) => shiftMask(nodes, mask, bitsOf(lane), count),
    isUniform({ lane, bits }, vector, set) {
      const laneBits = bitsOf(lane);
      // The instruction tests eight bits or more, and 64 bits have junk above them.
      if (bits < (set ? Math.max(128, 8 * laneBits) : 128) || !inMaskRegister(nodes, { lane, bits }, vector))
        return undefined;
      const mask = maskOfSigns(nodes, vector, laneBits);
      return nodes.typed(
        `kortest${maskLetter(vector.type, laneBits)}`,
        "i32",
        [mask, mask],
        undefined,
        set ? "if:b" : "if:e",
      );
    },
    load: (shape, address, count, fill) =>
      loadUnderMask(nodes, shape, address, firstLanes(nodes, count), constantOf(fill) === 0n ? undefined : fill),
    store: (shape, address, count, vector) => storeUnderMask(nodes, shape, address, firstLanes(nodes, count), vector),
  };
}

export class X64Vectors extends Lanes implements VectorLowering {
  readonly registerBits: number;
  readonly masked: VectorLowering["masked"];

  constructor(nodes: Nodes) {
    super(nodes);
    this.registerBits = nodes.has("avx512") ? 512 : nodes.has("avx") ? 256 : 128;
    this.masked = nodes.has("avx512") ? maskedOperations(nodes) : undefined;
  }

  isAccelerated(bits: number, cause: string): boolean {
    const { target, builder } = this.nodes;
    return bits <= 128 ? bits === 128 : target.exactly(bits === 256 ? "avx2" : "avx512", builder.at, cause);
  }

  lanewise(operation: Lanewise, shape: Shape, args: readonly Node[]): Node | undefined {
    const { nodes } = this;
    const { lane } = shape;
    const [left, right] = args;
    if (isBitwise(operation)) return lowerBitwise(nodes, operation, lane, args);
    if (operation === "multiplyAddEstimate") return this.multiplyAdd(shape, args);
    if (isFloat(lane)) {
      const floats = new Floats(nodes, lane, left.type);
      return isComparison(operation) ? floats.compare(operation, left, right) : floats.apply(operation, args);
    }
    if (operation === "divide") return undefined;
    if (this.lacksIntegers(shape))
      return this.inHalves(shape, args, (half, halves) => this.lanewise(operation, half, halves));
    const integers = new Integers(nodes, lane);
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
      default:
        return isComparison(operation) ? integers.compare(operation, left, right) : undefined;
    }
  }

  shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node {
    if (this.lacksIntegers(shape))
      return this.inHalves(shape, [vector], (half, [part]) => this.shift(operation, half, part, count));
    return new Integers(this.nodes, shape.lane).shift(operation, vector, count, (byte) => this.broadcast(shape, byte));
  }

  shiftEach(operation: Shift, { lane }: Shape, vector: Node, counts: Node): Node | undefined {
    return new Integers(this.nodes, lane).shiftEach(operation, vector, counts);
  }

  shortcut(operation: Shortcut, shape: Shape, args: readonly Node[]): Node | undefined {
    const { nodes } = this;
    const { lane } = shape;
    const [left, right] = args;
    if (!isFloat(lane)) {
      if ((operation !== "addSaturate" && operation !== "subtractSaturate") || bitsOf(lane) > 16) return undefined;
      if (this.lacksIntegers(shape))
        return this.inHalves(shape, args, (half, halves) => this.shortcut(operation, half, halves));
      const stem = operation === "addSaturate" ? "padd" : "psub";
      return nodes.op(`${stem}${isSigned(lane) ? "s" : "us"}${laneLetter(lane)}`, args);
    }
    const floats = new Floats(nodes, lane, left.type);
    switch (operation) {
      case "fusedMultiplyAdd":
        return nodes.has("fma") ? floats.fused(args) : undefined;
      case "minNative":
        return floats.arithmetic("min", left, right);
      case "maxNative":
        return floats.arithmetic("max", left, right);
      case "isNaN":
        return floats.compare("unordered", left, left);
      case "convertToInt32Native":
      case "convertToInt64Native":
        return new Conversions(this, lane, shape.bits).truncate(left);
      case "addSaturate":
      case "subtractSaturate":
        return undefined;
    }
  }

  convert({ lane, bits }: Shape, to: Lane, vector: Node): Node {
    const conversions = new Conversions(this, bitsOf(lane) === 32 ? "f32" : "f64", bits);
    return isFloat(lane) ? conversions.toIntegers(vector, isSigned(to)) : conversions.toFloats(vector, isSigned(lane));
  }

  widen(shape: Shape, vector: Node, upper: boolean): Node {
    return widen(this, shape, vector, upper);
  }

  narrow(shape: Shape, lower: Node, upper: Node): Node {
    return narrow(this, shape, lower, upper);
  }

  narrowSaturating(shape: Shape, to: Lane, lower: Node, upper: Node): Node | undefined {
    return narrowSaturating(this, shape, to, lower, upper);
  }

  lookUp(shape: Shape, table: readonly Node[], indices: Node): Node | undefined {
    return lookUp(this, shape, table, indices);
  }

  pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined {
    return pick(this, shape, table, indices);
  }

  storeNonTemporal({ bits }: Shape, address: Address, vector: Node): void {
    const { builder } = this.nodes;
    if (bits < 128) builder.store(address, vector, bits / 8);
    else builder.machineAccess("machineStore", { name: "movntps" }, "none", address, bits / 8, [vector]);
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

  private multiplyAdd({ lane }: Shape, [left, right, addend]: readonly Node[]): Node {
    const { nodes } = this;
    const floats = new Floats(nodes, lane as FloatType, left.type);
    // The two round differently, so either answer is a dependency.
    if (nodes.target.exactly("fma", nodes.builder.at, "multiplyAddEstimate"))
      return floats.fused([left, right, addend]);
    return floats.arithmetic("add", addend, floats.arithmetic("mul", left, right));
  }
}
