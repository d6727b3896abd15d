// The portable operations on x64. This file picks the family, and changes the size of lanes itself.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { VectorLowering } from "../../lower/lowering.js";
import { nameOf } from "../../machine/selector.js";
import type { Address } from "../../ssa/builder.js";
import type { FloatOperation, Lanewise, Node, Shift } from "../../ssa/graph.js";
import { isBitwise, isComparison, isShift } from "../../ssa/operations.js";
import { type FloatType, lanesIn, registerOf, type Shape } from "../../ssa/types.js";
import { Conversions, Floats } from "./floats.js";
import { Integers, picking } from "./integers.js";
import { Lanes } from "./lanes.js";
import {
  inMaskRegister,
  laneMaskBitsOf,
  logic,
  lowerBitwise,
  maskBehind,
  maskLowering,
  maskOfSigns,
  maskToInteger,
  widenMask,
} from "./masks.js";
import { laneLetter, type Nodes, sizeLetter, sizeOfLetter } from "./nodes.js";
import { lookUp, pick } from "./shuffles.js";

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
      case "multiplyHighSigned":
      case "multiplyHighUnsigned":
        return integers.multiplyHigh(left, right, operation === "multiplyHighSigned");
      case "negate":
        return integers.subtract(nodes.zero(left.type), left);
      case "abs":
        return integers.abs(left);
      case "min":
      case "max":
        return integers.extreme(operation, left, right);
      case "addSaturate":
      case "subtractSaturate":
        return nodes.op(`p${operation.slice(0, 3)}${isSigned(lane) ? "s" : "us"}${letter}`, args);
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
    const { nodes } = this;
    const { lane } = shape;
    const [type, widens] = [registerOf(lanesIn(shape) * bitsOf(to)), bitsOf(to) > bitsOf(lane)];
    const convert = (name: string): Node => nodes.typed(name, type, [vector]);
    if (isFloat(lane)) {
      if (isFloat(to)) return convert(widens ? "cvtps2pd" : "cvtpd2ps");
      if (widens || to === "u32") return undefined;
      const floats = new Floats(nodes, lane, vector.type);
      const number =
        to === "i32" ? logic(nodes, "and", lane, floats.compare("equals", vector, vector), vector) : vector;
      const name = lane === "f32" ? "cvttps2dq" : "cvttpd2dq";
      return narrowed(nodes.typed(name, registerOf(32 * lanesIn(shape)), [floats.clampTo(to, number)]));
    }
    if (isFloat(to))
      return lane === "i32"
        ? convert("cvtdq2pd")
        : widens
          ? undefined
          : convert(`vcvt${isSigned(lane) ? "" : "u"}qq2ps`);
    const [mask, letters] = [maskBehind(vector), laneLetter(lane) + laneLetter(to)];
    if (mask && laneMaskBitsOf(vector) === bitsOf(lane) && (isSigned(lane) || !widens))
      return widenMask(nodes, mask, bitsOf(to), type);
    if (!nodes.has(widens ? "sse4.1" : "avx512")) return undefined;
    return convert(widens ? `pmov${isSigned(lane) ? "s" : "z"}x${letters}` : `vpmov${letters}`);
  }

  widen(shape: Shape, vector: Node, upper: boolean): Node {
    const { nodes } = this;
    const { lane, bits } = shape;
    const direct = widenAgain(nodes, shape, vector, upper);
    if (direct) return direct;
    const loaded = reloaded(nodes, vector, upper ? bits / 16 : 0, bits / 16);
    const half = (): Node => loaded ?? (upper ? this.upperHalf(bits, vector) : this.lowerHalf(bits, vector));
    if (isFloat(lane)) return nodes.typed("cvtps2pd", vector.type, [half()]);
    if (this.lacksIntegers(shape)) {
      const [low, high] = [false, true].map((side) => this.widen({ lane, bits: 128 }, half(), side));
      return this.join(bits, low, high);
    }
    const letters = sizeLetter(bitsOf(lane)) + sizeLetter(2 * bitsOf(lane));
    const interleaves = !nodes.has("sse4.1") || (bits === 128 && upper && !loaded && !isSigned(lane));
    if (!interleaves) return nodes.typed(`pmov${isSigned(lane) ? "s" : "z"}x${letters}`, vector.type, [half()]);
    const zero = nodes.zero("v128");
    const extension = isSigned(lane) ? new Integers(nodes, lane).compare("lessThan", vector, zero) : zero;
    return nodes.op(`punpck${upper ? "h" : "l"}${letters}`, [vector, extension]);
  }

  narrow(shape: Shape, lower: Node, upper: Node, bound: bigint): Node {
    const { nodes } = this;
    const { lane, bits } = shape;
    if (isFloat(lane)) {
      const [low, high] = [lower, upper].map((vector) => nodes.typed("cvtpd2ps", registerOf(bits / 2), [vector]));
      return this.join(bits, low, high);
    }
    const laneBits = bitsOf(lane);
    return byBlocks(this, shape, [lower, upper], (pair) => {
      if (laneBits === 64) return nodes.op("shufps", pair, picking(0, 2, 0, 2));
      // The instructions saturate, so each lane is first brought into their range.
      const extended = (vector: Node): Node => nodes.op("psrad", [nodes.op("pslld", [vector], 16)], 16);
      if (laneBits === 32 && !nodes.has("sse4.1")) return nodes.op("packssdw", pair.map(extended));
      const greatest = 2 ** (laneBits / 2) - 1;
      const inRange = pair.map((vector) =>
        bound <= greatest ? vector : logic(nodes, "and", lane, vector, nodes.splat(vector.type, laneBits, greatest)),
      );
      return nodes.op(laneBits === 16 ? "packuswb" : "packusdw", inRange);
    });
  }

  narrowSaturating(shape: Shape, to: Lane, lower: Node, upper: Node): Node {
    const name = `pack${isSigned(to) ? "ss" : "us"}${shape.lane === "i16" ? "wb" : "dw"}`;
    return byBlocks(this, shape, [lower, upper], (pair) => this.nodes.op(name, pair));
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

  /** The instruction is slow on AMD's processors even if it stores nothing, which is common. */
  storeSelected(shape: Shape, address: Address, mask: Node, vector: Node): void {
    const { builder } = this.nodes;
    const name = bitsOf(shape.lane) === 32 ? "vmaskmovps" : "vmaskmovpd";
    builder.when(builder.compare("notEqual", this.signBits(shape, mask), 0), () =>
      builder.access("machineStore", { name }, "none", address, shape.bits / 8, [mask, vector]),
    );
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
      const bytes = nodes.op("packsswb", bits === 128 ? [vector, nodes.zero("v128")] : this.halves(bits, vector));
      return this.signBits({ lane: "i8", bits: 128 }, bytes);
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

/** Some bytes of a loaded vector as a load of their own, which its user can absorb, unless memory may have changed. */
function reloaded({ builder }: Nodes, vector: Node, start: number, bytes: number): Node | undefined {
  if (vector.op !== "load" || bytes < 4 || start + bytes > vector.info.bytes) return undefined;
  const [base, index] = vector.args;
  const { scale, offset } = vector.info;
  if (builder.load(vector.type, { base, index, scale, offset }, vector.info.bytes) !== vector) return undefined;
  return builder.load(registerOf(bytes * 8), { base, index, scale, offset: offset + start }, bytes);
}

/** Widens what was itself widened from memory in one step, from that memory. */
function widenAgain(nodes: Nodes, { lane, bits }: Shape, vector: Node, upper: boolean): Node | undefined {
  const [, extension, from, to] = /^pmov([sz])x(.)(.)$/.exec(nameOf(vector) ?? "") ?? [];
  if (!to || sizeOfLetter(to) !== bitsOf(lane) || isFloat(lane) || (extension === "s" && !isSigned(lane)))
    return undefined;
  const bytes = (bits / 16 / bitsOf(lane)) * sizeOfLetter(from);
  const source = reloaded(nodes, vector.args[0], upper ? bytes : 0, bytes);
  return source && nodes.typed(`pmov${extension}x${from}${sizeLetter(2 * bitsOf(lane))}`, vector.type, [source]);
}

/** Narrows by an instruction that works within each 128 bits, and puts its pieces in order. */
function byBlocks(lanes: Lanes, shape: Shape, pair: Node[], pack: (pair: Node[]) => Node): Node {
  const { nodes } = lanes;
  if (lanes.lacksIntegers(shape)) {
    const [lower, upper] = pair.map((vector) => pack(lanes.halves(256, vector)));
    return lanes.join(256, lower, upper);
  }
  const packed = pack(pair);
  if (shape.bits === 128) return packed;
  if (shape.bits === 256) return nodes.op("vpermq", [packed], picking(0, 2, 1, 3));
  return nodes.op("vpermq", [nodes.tabulate("v512", 64, [0, 2, 4, 6, 1, 3, 5, 7]), packed]);
}
