// The portable operations in NEON. A vector of 64 bits is worked on as one of 128 whose upper half is junk.

import { bitsOf, bytesOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { VectorLowering } from "../../lower/lowering.js";
import { nameOf } from "../../machine/selector.js";
import type { Address } from "../../ssa/builder.js";
import { repeatBits } from "../../ssa/constants.js";
import {
  type Bitwise,
  type Comparison,
  constantOf,
  type FloatOperation,
  type Lanewise,
  type Node,
  type Reducer,
  type Shift,
} from "../../ssa/graph.js";
import { filled } from "../../ssa/lists.js";
import { isBitwise, isComparison, isShift } from "../../ssa/operations.js";
import { type Shape, scalarTypeOf } from "../../ssa/types.js";
import { classOf, floatClass } from "../encoding/registers.js";
import { arrangement, BLEND, element, FLOAT_MNEMONICS, type Nodes } from "./nodes.js";

export const BITWISE = { and: "and", or: "orr", xor: "eor", andNot: "bic", not: "mvn" } as const;

/** Each takes its operands the other way round. */
export const COMPARISONS: Readonly<Record<Comparison, Readonly<Record<string, string>>>> = {
  equals: { f: "fcmeq", i: "cmeq", u: "cmeq" },
  lessThan: { f: "fcmgt", i: "cmgt", u: "cmhi" },
  lessThanOrEqual: { f: "fcmge", i: "cmge", u: "cmhs" },
};

export const signOf = (lane: Lane): string => (isSigned(lane) ? "s" : "u");

/** `?` is the sign of the lanes. */
const INTEGER_MNEMONICS: Readonly<Partial<Record<Lanewise, string>>> = {
  add: "add",
  subtract: "sub",
  negate: "neg",
  abs: "abs",
  multiply: "mul",
  min: "?min",
  max: "?max",
  addSaturate: "?qadd",
  subtractSaturate: "?qsub",
  leadingZeros: "clz",
  popCount: "cnt",
  multiplyHighSigned: "smulh",
  multiplyHighUnsigned: "umulh",
};

/** The arithmetic that NEON and SVE name alike. */
export const mnemonicFor = (operation: Lanewise, lane: Lane): string | undefined =>
  isFloat(lane)
    ? FLOAT_MNEMONICS[operation as FloatOperation]
    : INTEGER_MNEMONICS[operation]?.replace("?", signOf(lane));

export const neonLacks = (operation: Lanewise, lane: Lane): boolean =>
  !isFloat(lane) && bitsOf(lane) === 64 && ["multiply", "min", "max"].includes(operation);

/** The width of the lanes that are each all ones or all zeros, or 0 if there is none. */
const laneMaskBitsOf = (vector: Node): number => (vector.op === "machine" && vector.info.laneMaskBits) || 0;

export class NeonVectors implements VectorLowering {
  constructor(protected readonly nodes: Nodes) {}

  broadcast({ lane }: Shape, scalar: Node): Node {
    const { nodes } = this;
    const bits = bitsOf(lane);
    const source = this.laneBehind(lane, scalar);
    if (source) return nodes.vector(`dup ${arrangement(bits)}, ${element(bits)}`, ...source);
    return nodes.vector(`dup ${arrangement(bits)}, ${classOf(scalarTypeOf(lane))}`, scalar);
  }

  getLane(lane: Lane, vector: Node, index: number): Node {
    const { nodes } = this;
    const [bits, type] = [bitsOf(lane), scalarTypeOf(lane)];
    if (isFloat(lane) && index === 0) return nodes.builder.cast(type, vector);
    if (!isFloat(lane) && index === 0 && bits >= 32)
      return nodes.typed(`fmov ${classOf(type)}, ${floatClass(bits / 8)}`, type, [vector]);
    const mnemonic = isFloat(lane) ? "dup" : isSigned(lane) && bits < 32 ? "smov" : "umov";
    return nodes.typed(`${mnemonic} ${classOf(type)}, ${element(bits)}`, type, [vector, index]);
  }

  setLane(lane: Lane, vector: Node, index: number, scalar: Node): Node {
    const { nodes } = this;
    const place = element(bitsOf(lane));
    const source = this.laneBehind(lane, scalar);
    if (source) return nodes.vector(`ins ${place}, ${place}`, vector, index, ...source);
    return nodes.vector(`ins ${place}, ${classOf(scalarTypeOf(lane))}`, vector, index, scalar);
  }

  lowerHalf(_bits: number, vector: Node): Node {
    return vector;
  }

  upperHalf(_bits: number, vector: Node): Node {
    return this.nodes.same("ext", 8, [vector, vector, 8]);
  }

  join(_bits: number, lower: Node, upper: Node): Node {
    return this.nodes.same("zip1", 64, [lower, upper]);
  }

  slide(vector: Node, bytes: number): Node {
    const { nodes } = this;
    return nodes.same("ext", 8, bytes >= 0 ? [vector, nodes.zero, bytes] : [nodes.zero, vector, 16 + bytes]);
  }

  lanewise(operation: Lanewise, { lane }: Shape, args: readonly Node[]): Node | undefined {
    const { nodes } = this;
    const bits = bitsOf(lane);
    const [first, second, third] = args;
    if (isBitwise(operation)) return this.bitwise(operation, args);
    if (isComparison(operation)) return this.compare(operation, lane, args);
    if (isShift(operation)) {
      const counts = operation === "shiftLeft" ? second : nodes.same("neg", bits, [second]);
      return nodes.same(operation === "shiftRightSigned" ? "sshl" : "ushl", bits, [first, counts]);
    }
    if (operation === "fusedMultiplyAdd")
      return nodes.vector(`fmla ${filled(3, arrangement(bits)).join(", ")}`, third, first, second);
    if (operation === "abs" && !isFloat(lane) && !isSigned(lane)) return first;
    if (operation === "multiplyHighSigned" || operation === "multiplyHighUnsigned") {
      const products = [64, 128].map((width) => {
        const name = `${operation === "multiplyHighSigned" ? "s" : "u"}mull${width === 128 ? "2" : ""}`;
        const source = arrangement(bits, width);
        return nodes.vector(`${name} ${arrangement(2 * bits)}, ${source}, ${source}`, first, second);
      });
      return nodes.same("uzp2", bits, products);
    }
    if (operation === "popCount") {
      let counts = nodes.same("cnt", 8, args);
      for (let own = 8; own < bits; own *= 2)
        counts = nodes.vector(`uaddlp ${arrangement(2 * own)}, ${arrangement(own)}`, counts);
      return counts;
    }
    if (neonLacks(operation, lane)) {
      if (operation === "multiply") return undefined;
      const isLess = this.compare("lessThan", lane, args);
      return this.bitwise("bitSelect", [isLess, ...(operation === "min" ? args : args.toReversed())]);
    }
    const mnemonic = mnemonicFor(operation, lane);
    return mnemonic ? nodes.same(mnemonic, bits, args) : undefined;
  }

  shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node {
    const { nodes } = this;
    const amount = constantOf(count);
    if (amount === 0n) return vector;
    if (amount === undefined) {
      // Only the low byte of each count is read.
      const signed = operation === "shiftLeft" ? count : nodes.builder.apply("negate", count);
      const counts = nodes.vector("dup v.16b, w", signed);
      return nodes.same(operation === "shiftRightSigned" ? "sshl" : "ushl", bitsOf(shape.lane), [vector, counts]);
    }
    const mnemonic = operation === "shiftLeft" ? "shl" : operation === "shiftRightUnsigned" ? "ushr" : "sshr";
    return nodes.same(mnemonic, bitsOf(shape.lane), [vector, Number(amount)]);
  }

  convert({ lane }: Shape, to: Lane, vector: Node): Node {
    return this.nodes.same(isFloat(lane) ? `fcvtz${signOf(to)}` : `${signOf(lane)}cvtf`, bitsOf(lane), [vector]);
  }

  widen({ lane }: Shape, vector: Node, upper: boolean): Node {
    const bits = bitsOf(lane);
    const operands = `${upper ? "2" : ""} ${arrangement(2 * bits)}, ${arrangement(bits, upper ? 128 : 64)}`;
    if (isFloat(lane)) return this.nodes.vector(`fcvtl${operands}`, vector);
    return this.nodes.vector(`${signOf(lane)}shll${operands}, #`, vector, 0);
  }

  narrow({ lane }: Shape, lower: Node, upper: Node): Node {
    if (isFloat(lane)) return this.narrowHalves("fcvtn", lane, lower, upper);
    return this.nodes.same("uzp1", bitsOf(lane) / 2, [lower, upper]);
  }

  narrowSaturating({ lane }: Shape, to: Lane, lower: Node, upper: Node): Node {
    return this.narrowHalves(isSigned(lane) === isSigned(to) ? `${signOf(lane)}qxtn` : "sqxtun", lane, lower, upper);
  }

  lookUp(shape: Shape, table: readonly Node[], indices: Node): Node {
    return lookUp(this.nodes, shape, table, indices);
  }

  pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined {
    return pick(this.nodes, shape, table, indices);
  }

  /** NEON has no such hint for a single register. */
  storeNonTemporal({ bits }: Shape, address: Address, vector: Node): void {
    this.nodes.builder.store(address, vector, bits / 8);
  }

  /** Each lane keeps a bit of its own, and the lanes are summed. */
  signBits({ lane, bits }: Shape, vector: Node): Node {
    const { nodes } = this;
    const laneBits = bitsOf(lane);
    const weights = nodes.tabulate(lane, (index) => (index < bits / laneBits ? 1 << (index % 8) : 0));
    const weighted = nodes.same("and", 8, [this.spreadSigns(lane, vector), weights]);
    let total: Node;
    if (laneBits === 64) total = nodes.vector("addp d, v.2d", weighted);
    else if (laneBits > 8) total = nodes.vector(`addv ${floatClass(laneBits / 8)}, ${arrangement(laneBits)}`, weighted);
    else total = nodes.vector("addv h, v.8h", nodes.same("zip1", 8, [weighted, this.upperHalf(128, weighted)]));
    return nodes.builder.extend("i64", this.getLane("u32", total, 0), 32, false);
  }

  signFields({ lane, bits }: Shape, vector: Node): Node | undefined {
    const spread = this.spreadSigns(lane, vector);
    return this.getLane("u64", bits === 64 ? spread : this.nodes.vector("shrn v.8b, v.8h, #", spread, 4), 0);
  }

  reduce(operation: Reducer, { lane, bits }: Shape, vector: Node): Node | undefined {
    const laneBits = bitsOf(lane);
    if (isFloat(lane) || !["add", "min", "max"].includes(operation)) return undefined;
    if (laneBits === 64 && bits === 128 && operation === "add") return this.nodes.vector("addp d, v.2d", vector);
    if (bits / laneBits < 4) return undefined;
    const mnemonic = operation === "add" ? "addv" : `${signOf(lane)}${operation}v`;
    return this.nodes.vector(`${mnemonic} ${floatClass(laneBits / 8)}, ${arrangement(laneBits, bits)}`, vector);
  }

  /** A register and lane that already hold a scalar, if there are any. */
  private laneBehind(lane: Lane, scalar: Node): [Node, Node | number] | undefined {
    const place = element(bitsOf(lane));
    const name = nameOf(scalar);
    if (name && /^(dup|[su]mov) [wxsd], /.test(name) && name.endsWith(place)) return [scalar.args[0], scalar.args[1]];
    return isFloat(lane) ? [scalar, 0] : undefined;
  }

  private spreadSigns(lane: Lane, vector: Node): Node {
    const bits = bitsOf(lane);
    if (laneMaskBitsOf(vector) >= bits) return vector;
    return this.nodes.typed(`cmlt ${arrangement(bits)}, ${arrangement(bits)}, #0`, "v128", [vector], bits);
  }

  private bitwise(operation: Bitwise, args: readonly Node[]): Node {
    const { nodes } = this;
    const maskBits = Math.min(...args.map(laneMaskBitsOf)) || undefined;
    const [first, second, third] = args;
    const inverted = (node: Node): Node | undefined => (nameOf(node) === "mvn v.16b, v.16b" ? node.args[0] : undefined);
    const [notFirst, notSecond] = args.map(inverted);
    if (operation === "bitSelect") {
      if (notFirst) return this.bitwise(operation, [notFirst, third, second]);
      if (constantOf(third) === 0n) return this.bitwise("and", [second, first]);
      if (constantOf(second) === 0n) return this.bitwise("andNot", [third, first]);
      return nodes.typed(BLEND, "v128", args, maskBits);
    }
    if (operation === "not" && notFirst) return notFirst;
    if ((operation === "and" || operation === "or") && (notFirst || notSecond)) {
      const operands = notSecond ? [first, notSecond] : [second, notFirst as Node];
      return nodes.same(operation === "and" ? "bic" : "orn", 8, operands, maskBits);
    }
    return nodes.same(BITWISE[operation], 8, args, maskBits);
  }

  private compare(operation: Comparison, lane: Lane, [left, right]: readonly Node[]): Node {
    const { nodes } = this;
    const bits = bitsOf(lane);
    if (isSigned(lane) && operation === "lessThan" && constantOf(right) === 0n) return this.spreadSigns(lane, left);
    return nodes.same(COMPARISONS[operation][lane[0]], bits, [right, left], bits);
  }

  private narrowHalves(mnemonic: string, lane: Lane, lower: Node, upper: Node): Node {
    const { nodes } = this;
    const bits = bitsOf(lane);
    const low = nodes.vector(`${mnemonic} ${arrangement(bits / 2, 64)}, ${arrangement(bits)}`, lower);
    return nodes.vector(`${mnemonic}2 ${arrangement(bits / 2)}, ${arrangement(bits)}`, low, upper);
  }
}

/** `tbl` can do any shuffle, a byte at a time, and gives zero out of range. */
const lookUpBytes = (nodes: Nodes, table: readonly Node[], indices: Node): Node =>
  nodes.vector(`tbl v.16b, {v.16b*${table.length}}, v.16b`, ...table, indices);

function lookUp(nodes: Nodes, { lane, bits }: Shape, table: readonly Node[], indices: Node): Node {
  const [laneBits, size] = [bitsOf(lane), bytesOf(lane)];
  const registers = bits === 64 ? [nodes.same("zip1", 64, [table[0], nodes.zero])] : table;
  if (size === 1) return lookUpBytes(nodes, registers, indices);
  const count = nodes.builder.constant("v128", repeatBits(BigInt((16 * table.length) / size), laneBits, 16 / size));
  const outside = nodes.same("cmhs", laneBits, [indices, count]);
  const lowBytes = nodes.tabulate("u8", (index) => index - (index % size));
  const starts = lookUpBytes(nodes, [nodes.same("shl", laneBits, [indices, Math.log2(size)])], lowBytes);
  const within = nodes.tabulate("u8", (index) => index % size);
  return lookUpBytes(nodes, registers, nodes.same("orr", 8, [nodes.same("orr", 8, [starts, within]), outside]));
}

/** Which lane of its two sources each instruction puts in a lane of its result, given the lanes of a register. */
const PERMUTATIONS: Readonly<Record<string, (lane: number, count: number) => number>> = {
  zip1: (lane, count) => (lane >> 1) + (lane & 1) * count,
  zip2: (lane, count) => (lane >> 1) + (lane & 1) * count + count / 2,
  uzp1: (lane) => 2 * lane,
  uzp2: (lane) => 2 * lane + 1,
  trn1: (lane, count) => (lane & ~1) + (lane & 1) * count,
  trn2: (lane, count) => (lane | 1) + (lane & 1) * count,
};

/** One instruction that needs no indices in a register, if there is one. `bytes` index the pair of sources. */
function permute(nodes: Nodes, first: Node, second: Node, bytes: readonly number[]): Node | undefined {
  const wrap = first === second ? 15 : 31;
  const matches = (size: number, laneAt: (lane: number) => number): boolean =>
    bytes.every((byte, at) => ((laneAt(Math.floor(at / size)) * size + (at % size)) & wrap) === (byte & wrap));
  const [start] = bytes;
  if (start < 16 && matches(1, (lane) => start + lane))
    return start === 0 ? first : nodes.same("ext", 8, [first, second, start]);
  for (const size of [8, 4, 2, 1]) {
    const laneBits = 8 * size;
    const lane = Math.floor(start / size);
    if (first === second && matches(size, () => lane & (15 >> Math.log2(size))))
      return nodes.vector(`dup ${arrangement(laneBits)}, ${element(laneBits)}`, first, (start & 15) / size);
    for (const [mnemonic, laneAt] of Object.entries(PERMUTATIONS))
      if (matches(size, (index) => laneAt(index, 16 / size))) return nodes.same(mnemonic, laneBits, [first, second]);
    for (const group of [64, 32, 16].filter((bits) => bits > laneBits))
      if (matches(size, (index) => index ^ (group / laneBits - 1))) return nodes.same(`rev${group}`, laneBits, [first]);
  }
  return undefined;
}

function pick(nodes: Nodes, { lane }: Shape, table: readonly Node[], indices: readonly number[]): Node {
  const size = bytesOf(lane);
  const bytes = indices.flatMap((index) =>
    Array.from({ length: size }, (_, at) => (index < 0 ? -1 : index * size + at)),
  );
  const sourceOf = (byte: number): Node => (byte < 0 ? nodes.zero : table[byte >> 4]);
  const among = (sources: readonly Node[], byte: number): number => 16 * sources.indexOf(sourceOf(byte)) + (byte & 15);
  const sources = [...new Set(bytes.map(sourceOf))];
  const registers = [...new Set(bytes.filter((byte) => byte >= 0).map(sourceOf))];
  if (registers.length === 0) return nodes.zero;
  if (sources.length <= 2) {
    // Any byte of a zero register will do, so take those that would continue a slide.
    const anchor = bytes.findIndex((byte) => byte >= 0);
    const slid = (at: number): number => 16 * sources.indexOf(nodes.zero) + ((bytes[anchor] - anchor + at) & 15);
    const paired = bytes.map((byte, at) => (byte < 0 ? slid(at) : among(sources, byte)));
    const direct = permute(nodes, sources[0], sources[1] ?? sources[0], paired);
    if (direct) return direct;
  }
  const control = nodes.tabulate("u8", (at) => ((bytes[at] ?? -1) < 0 ? 0xff : among(registers, bytes[at])));
  return lookUpBytes(nodes, registers, control);
}
