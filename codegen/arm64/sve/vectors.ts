// The portable operations where there is SVE. Vectors of 256 and 512 bits get z registers if those are long enough.
// Shorter ones stay in NEON, but for what it lacks: partial accesses, and some arithmetic on 64-bit lanes.

import { bitsOf, bytesOf, integerLane, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { MaskLowering } from "../../lower/lowering.js";
import type { Address } from "../../ssa/builder.js";
import { type Bitwise, constantOf, type Lanewise, type Node, type Shift } from "../../ssa/graph.js";
import { isBitwise, isComparison, isShift } from "../../ssa/operations.js";
import { lanesIn, registerOf, type Shape, scalarTypeOf } from "../../ssa/types.js";
import { classOf } from "../encoding/registers.js";
import { BITWISE, COMPARISONS, mnemonicFor, NeonVectors, neonLacks, signOf } from "../lower/vectors.js";
import { memoryLetter, p, type SveNodes, widened, z } from "./nodes.js";

const SHIFTS = { shiftLeft: "lsl", shiftRightUnsigned: "lsr", shiftRightSigned: "asr" } as const;

const isShort = ({ bits }: Pick<Shape, "bits">): boolean => bits <= 128;

export class SveVectors extends NeonVectors {
  private readonly registerBits: number;

  readonly masked: MaskLowering = {
    fromBits: (shape, bits) => this.fromBits(shape, bits),
    firstLanes: ({ lane, bits }, count) =>
      this.sve.widen(this.sve.typed(`whilelt ${p(bitsOf(lane))}, x, x`, "mask", [0, count]), bitsOf(lane), bits),
    isUniform: (shape, mask, set) => {
      if (isShort(shape) && !widened(mask)) return undefined;
      const { sve } = this;
      const [all, marked] = [sve.all(shape), sve.lanesWhere("cmplt", shape, mask)];
      return sve.test("eq", sve.governing(shape.bits), set ? sve.logic("eor", all, marked, all) : marked);
    },
    count: (shape, mask) => {
      if (isShort(shape) && !widened(mask)) return undefined;
      const marked = this.sve.lanesWhere("cmplt", shape, mask);
      return this.sve.countLanes(bitsOf(shape.lane), this.sve.governing(shape.bits), marked);
    },
    countBefore: (shape, mask) => {
      if (isShort(shape) && !widened(mask)) return undefined;
      const { sve } = this;
      const governing = sve.governing(shape.bits);
      const before = sve.typed("brkb p.b, p/z, p.b", "mask", [governing, sve.lanesWhere("cmplt", shape, mask)]);
      return sve.countLanes(bitsOf(shape.lane), before, before);
    },
    load: (shape, address, mask, fill) => {
      const active = this.sve.lanesWhere("cmplt", shape, mask);
      const loaded = this.sve.access(`ld1${memoryLetter(bytesOf(shape.lane))}`, shape, address, shape.bits / 8, active);
      return constantOf(fill) === 0n ? loaded : this.sve.select(active, bitsOf(shape.lane), shape.bits, loaded, fill);
    },
    store: (shape, address, mask, vector) =>
      this.storeActive("st1", shape, address, this.sve.lanesWhere("cmplt", shape, mask), vector),
  };

  constructor(private readonly sve: SveNodes) {
    super(sve);
    this.registerBits = sve.target.opportunisticVectorBits;
  }

  override broadcast(shape: Shape, scalar: Node): Node {
    if (isShort(shape)) return super.broadcast(shape, scalar);
    const register = z(bitsOf(shape.lane));
    if (isFloat(shape.lane)) return this.sve.sized(`dup ${register}, ${register}[#]`, shape, scalar, 0);
    return this.sve.sized(`dup ${register}, ${classOf(scalarTypeOf(shape.lane))}`, shape, scalar);
  }

  override lowerHalf(bits: number, vector: Node): Node {
    return isShort({ bits }) ? super.lowerHalf(bits, vector) : this.sve.builder.cast(registerOf(bits / 2), vector);
  }

  override upperHalf(bits: number, vector: Node): Node {
    if (isShort({ bits })) return super.upperHalf(bits, vector);
    if (bits === 256) return this.sve.vector("dup z.q, z.q[#]", vector, 1);
    return this.sve.sized("ext z.b, z.b, z.b, #", { bits: bits / 2 }, vector, vector, bits / 16);
  }

  override join(bits: number, lower: Node, upper: Node): Node {
    if (isShort({ bits })) return super.join(bits, lower, upper);
    return this.sve.sized("splice z.b, p, z.b, z.b", { bits }, lower, this.sve.governing(bits / 2), upper);
  }

  override lanewise(operation: Lanewise, shape: Shape, args: readonly Node[]): Node | undefined {
    const { sve } = this;
    const { lane, bits } = shape;
    if (isBitwise(operation)) {
      const direct = this.onPredicates(operation, bits, args);
      return direct ?? (isShort(shape) ? super.lanewise(operation, shape, args) : this.onBits(operation, bits, args));
    }
    if (isShort(shape) && !neonLacks(operation, lane)) return super.lanewise(operation, shape, args);
    if (isComparison(operation)) {
      const mnemonic = COMPARISONS[operation][lane[0]].replace(/^cm/, "cmp");
      return sve.widen(sve.compare(mnemonic, shape, args[1], args[0]), bitsOf(lane), bits);
    }
    if (operation === "fusedMultiplyAdd") return sve.everyLane("fmla", shape, [args[2], args[0], args[1]]);
    if (operation === "abs" && !isFloat(lane) && !isSigned(lane)) return args[0];
    const mnemonic = isShift(operation) ? SHIFTS[operation] : mnemonicFor(operation, lane);
    return mnemonic ? sve.everyLane(mnemonic, shape, args) : undefined;
  }

  override shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node {
    if (isShort(shape)) return super.shift(operation, shape, vector, count);
    const { sve } = this;
    const amount = constantOf(count);
    const register = z(bitsOf(shape.lane));
    if (amount === 0n) return vector;
    if (amount !== undefined)
      return sve.sized(`${SHIFTS[operation]} ${register}, ${register}, #`, shape, vector, Number(amount));
    const scalar = bitsOf(shape.lane) === 64 ? sve.builder.extend("i64", count, 32, false) : count;
    return sve.everyLane(SHIFTS[operation], shape, [vector, this.broadcast(shape, scalar)]);
  }

  override convert(shape: Shape, to: Lane, vector: Node): Node {
    if (isShort(shape)) return super.convert(shape, to, vector);
    const mnemonic = isFloat(shape.lane) ? `fcvtz${signOf(to)}` : `${signOf(shape.lane)}cvtf`;
    return this.sve.everyLane(mnemonic, shape, [vector]);
  }

  override widen(shape: Shape, vector: Node, upper: boolean): Node {
    if (isShort(shape)) return super.widen(shape, vector, upper);
    const { sve } = this;
    const { lane, bits } = shape;
    const isHigh = upper && bits === this.registerBits;
    const source = upper && !isHigh ? this.upperHalf(bits, vector) : vector;
    const name = `${isFloat(lane) ? "u" : signOf(lane)}unpk${isHigh ? "hi" : "lo"} ${z(2 * bitsOf(lane))}, ${z(bitsOf(lane))}`;
    const spread = sve.sized(name, shape, source);
    return isFloat(lane) ? sve.sized("fcvt z.d, p/m, z.s", shape, spread, sve.governing(bits), spread) : spread;
  }

  override narrow(shape: Shape, lower: Node, upper: Node): Node {
    if (isShort(shape)) return super.narrow(shape, lower, upper);
    const { sve } = this;
    const { lane, bits } = shape;
    const sources = bits === this.registerBits ? [lower, upper] : [this.join(2 * bits, lower, upper)];
    const rounded = (wide: Node): Node =>
      sve.typed("fcvt z.s, p/m, z.d", wide.type, [wide, sve.governing(this.registerBits), wide]);
    const [first, second = first] = isFloat(lane) ? sources.map(rounded) : sources;
    return sve.everyLane("uzp1", { lane: integerLane(bitsOf(lane) / 2, false), bits }, [first, second]);
  }

  override lookUp(shape: Shape, table: readonly Node[], indices: Node): Node {
    if (isShort(shape)) return super.lookUp(shape, table, indices);
    const { sve } = this;
    const { bits } = shape;
    const splat = (value: number): Node => this.tabulate(shape, () => value);
    // An index just out of range must find zero, not the junk above a short table.
    if (bits < this.registerBits) return this.lookUpIn(shape, this.join(2 * bits, table[0], splat(0)), indices);
    const within = (which: number): Node =>
      which === 0 ? indices : sve.everyLane("sub", shape, [indices, splat(which * lanesIn(shape))]);
    const shares = table.map((register, which) => this.lookUpIn(shape, register, within(which)));
    return this.merge(shape, shares);
  }

  override pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined {
    if (isShort(shape)) return super.pick(shape, table, indices);
    const count = lanesIn(shape);
    const parts = table.flatMap((register, which) => {
      const own = indices.map((index) => (Math.floor(index / count) === which ? index % count : -1));
      if (own.every((index) => index < 0)) return [];
      if (own.every((index, at) => index === at)) return [register];
      const control = this.tabulate(shape, (at) => own[at]);
      return [this.lookUpIn(shape, register, control)];
    });
    return parts.length > 0 ? this.merge(shape, parts) : this.tabulate(shape, () => 0);
  }

  override storeNonTemporal(shape: Shape, address: Address, vector: Node): void {
    this.storeActive("stnt1", shape, address, this.sve.governing(shape.bits), vector);
  }

  /** No instruction moves a predicate to a general register, so each 128 bits are done in NEON. */
  override signBits(shape: Shape, vector: Node): Node {
    if (isShort(shape)) return super.signBits(shape, vector);
    const { builder } = this.sve;
    const half = { ...shape, bits: shape.bits / 2 };
    const upper = builder.binary("shiftLeft", this.signBits(half, this.upperHalf(shape.bits, vector)), lanesIn(half));
    return builder.binary("or", this.signBits(half, this.lowerHalf(shape.bits, vector)), upper);
  }

  override signFields(shape: Shape, vector: Node): Node | undefined {
    return isShort(shape) ? super.signFields(shape, vector) : undefined;
  }

  private tabulate(shape: Shape, bitsAt: (index: number) => number): Node {
    return this.sve.builder.tabulate(registerOf(shape.bits), bitsAt, bitsOf(shape.lane));
  }

  private lookUpIn(shape: Shape, table: Node, indices: Node): Node {
    const register = z(bitsOf(shape.lane));
    return this.sve.sized(`tbl ${register}, {${register}}, ${register}`, shape, table, indices);
  }

  private merge({ bits }: Shape, parts: readonly Node[]): Node {
    return parts.reduce((left, right) => this.onBits("or", bits, [left, right]));
  }

  private storeActive(stem: string, shape: Shape, address: Address, active: Node, vector: Node): void {
    this.sve.access(stem + memoryLetter(bytesOf(shape.lane)), shape, address, shape.bits / 8, active, vector);
  }

  /** Gives each lane copies of the byte that has its bit, and tests that bit. */
  private fromBits(shape: Shape, bits: Node): Node {
    const bytes: Shape = { lane: "u8", bits: Math.max(shape.bits, 128) };
    const integers: Shape = { ...bytes, lane: integerLane(bitsOf(shape.lane), false) };
    let copies = this.broadcast({ ...bytes, lane: "u64" }, bits);
    if (integers.lane !== "u64") {
      const sources = Array.from({ length: lanesIn(bytes) }, (_, at) => Math.floor(at / bitsOf(shape.lane)));
      copies = this.pick(bytes, [copies], sources) as Node;
    }
    const own = this.tabulate(integers, (index) => 1 << (index % 8));
    return this.lanewise("equals", integers, [this.lanewise("and", integers, [copies, own]) as Node, own]) as Node;
  }

  private onPredicates(operation: Bitwise, bits: number, args: readonly Node[]): Node | undefined {
    const { sve } = this;
    const [first, second] = args.map(widened);
    if (!first) return undefined;
    const [predicate, laneBits] = first;
    if (operation === "bitSelect") return sve.select(predicate, laneBits, bits, args[1], args[2]);
    const all = sve.all({ lane: integerLane(laneBits, false), bits: Math.max(bits, 128) });
    if (operation === "not") return sve.widen(sve.logic("eor", all, predicate, all), laneBits, bits);
    if (second?.[1] !== laneBits) return undefined;
    const combined = sve.logic(BITWISE[operation], sve.governing(Math.max(bits, 128)), predicate, second[0]);
    return sve.widen(combined, laneBits, bits);
  }

  private onBits(operation: Bitwise, bits: number, args: readonly Node[]): Node {
    const { sve } = this;
    const shape: Shape = { lane: "u64", bits };
    if (operation === "not") return sve.everyLane("not", shape, args);
    if (operation !== "bitSelect") return sve.everyLane(BITWISE[operation], shape, args);
    const [mask, ifSet, ifClear] = args;
    if (sve.target.opportunistically("sve2")) return sve.sized("bsl z.d, z.d, z.d, z.d", shape, ifSet, ifClear, mask);
    const chosen = sve.everyLane("and", shape, [ifSet, mask]);
    return this.merge(shape, [chosen, sve.everyLane("bic", shape, [ifClear, mask])]);
  }
}
