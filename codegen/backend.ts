// What a target architecture supplies. Everything else in codegen/ is shared.

import type { Body, Thunk } from "../abi/body.js";
import type { EntrySignature, HostConvention } from "../abi/entry.js";
import type { OwnedOverload } from "../intrinsics/catalog.js";
import type { Derived } from "../intrinsics/portable/recipes/index.js";
import type { Lane, ScalarType } from "../intrinsics/types.js";
import type { ArrayAccess } from "./import/arrays.js";
import type { MachineCode } from "./machine/code.js";
import type { Address, Builder } from "./ssa/builder.js";
import type { Flow } from "./ssa/flow.js";
import type { Graph, Node, ValueType } from "./ssa/graph.js";
import type { TargetQueries } from "./target-queries.js";

/** A vector that fits one register. One of 64 bits lies in the low half of a `v128`, whose other half is junk. */
export interface Shape {
  readonly lane: Lane;
  readonly bits: number;
}

export type FloatOperation =
  | "add"
  | "subtract"
  | "multiply"
  | "divide"
  | "negate"
  | "abs"
  | "min"
  | "max"
  | "sqrt"
  | "floor"
  | "ceiling"
  | "truncate"
  | "round";

export type Comparison = "equals" | "lessThan" | "lessThanOrEqual";
const BITWISE = ["bitwiseAnd", "bitwiseOr", "xor", "andNot", "onesComplement", "conditionalSelect"] as const;
export type Bitwise = (typeof BITWISE)[number];
export type Lanewise = FloatOperation | Comparison | Bitwise | "multiplyAddEstimate";
export type Shift = "shiftLeft" | "shiftRightLogical" | "shiftRightArithmetic";

export const isComparison = (operation: Lanewise): operation is Comparison =>
  operation === "equals" || operation === "lessThan" || operation === "lessThanOrEqual";

const BITWISE_SET: ReadonlySet<Lanewise> = new Set(BITWISE);
export const isBitwise = (operation: Lanewise): operation is Bitwise => BITWISE_SET.has(operation);

/** Operations whose recipe a target may replace, a register at a time. Only a `…Native` one may give other bits. */
export const SHORTCUTS = [
  "addSaturate",
  "subtractSaturate",
  "fusedMultiplyAdd",
  "minNative",
  "maxNative",
  "isNaN",
  "convertToInt32Native",
  "convertToInt64Native",
] as const satisfies readonly Derived[];
export type Shortcut = (typeof SHORTCUTS)[number];

/** Builds an instruction with a result of this type. `operand` gives the vector of one of the scalar node's arguments. */
export type Packed = (type: ValueType, operand: (slot: number) => Node) => Node;

export interface ScalarLowering {
  readonly hasPopCount: boolean;
  float(operation: FloatOperation, args: readonly Node[]): Node;
  /** Where at least one of the types is a float. */
  convert(value: Node, from: ScalarType, to: ScalarType): Node;
  /** The same bits, between a general and a float register. */
  reinterpret(value: Node, type: ValueType): Node;
}

export interface VectorLowering {
  /** The widest register. Wider vectors are split. */
  readonly registerBits: number;

  /** An exact query. */
  isAccelerated(bits: number, cause: string): boolean;
  broadcast(shape: Shape, scalar: Node): Node;
  /** These two work on 128 bits or fewer. */
  getLane(lane: Lane, vector: Node, index: number): Node;
  setLane(lane: Lane, vector: Node, index: number, scalar: Node): Node;
  lowerHalf(bits: number, vector: Node): Node;
  upperHalf(bits: number, vector: Node): Node;
  /** Two halves as one vector of `bits` bits. */
  join(bits: number, lower: Node, upper: Node): Node;
  /** Moves the bytes of 128 bits toward lane 0, or away from it if negative, shifting zeros in. */
  slide(vector: Node, bytes: number): Node;
  /** `undefined` if it is best done a lane at a time. */
  lanewise(operation: Lanewise, shape: Shape, args: readonly Node[]): Node | undefined;
  /** `count` is an `i32` below the lane's width. */
  shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node;
  /** The same with a count for each lane. `undefined` if the target has no such instruction. */
  shiftEach(operation: Shift, shape: Shape, vector: Node, counts: Node): Node | undefined;
  /** `undefined` if the recipe is as good. Whatever sets the target has, the bits must be the same. */
  shortcut(operation: Shortcut, shape: Shape, args: readonly Node[]): Node | undefined;
  /** Between integer and float lanes of one size, as the scalar conversion does it. */
  convert(shape: Shape, to: Lane, vector: Node): Node;
  /** This and the next two work on 128 bits or more. */
  widen(shape: Shape, vector: Node, upper: boolean): Node;
  narrow(shape: Shape, lower: Node, upper: Node): Node;
  /** `undefined` if clamping and then narrowing is as good. */
  narrowSaturating(shape: Shape, to: Lane, lower: Node, upper: Node): Node | undefined;
  /**
   * One register of lanes taken from a table of registers, with zero for an index out of range. `undefined` if it is
   * best done a lane at a time.
   */
  lookUp(shape: Shape, table: readonly Node[], indices: Node): Node | undefined;
  /** The same for constant indices, among which -1 gives zero. */
  pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined;
  /** To an aligned address, past the caches. */
  storeNonTemporal(shape: Shape, address: Address, vector: Node): void;
  /** An `i64` with a bit per lane. */
  signBits(shape: Shape, vector: Node): Node;
  /** Where that is slow: an `i64` in which the sign of each lane fills an equal share of the bits. */
  signFields?(shape: Shape, vector: Node): Node | undefined;
  /** Combines all lanes of 128 bits or fewer into lane 0, if one instruction can and the order does not matter. */
  reduce?(operation: Lanewise, shape: Shape, vector: Node): Node | undefined;
  /** What a target with mask registers does better. */
  readonly masked?: {
    /** The opposite of `signBits`. It ignores the bits beyond the lanes. */
    fromBits(shape: Shape, bits: Node): Node;
    /** Moves the lanes of a mask of 128 bits or more up, or down if `count` is negative, by less than there are. */
    shift?(shape: Shape, mask: Node, count: number): Node;
    /** Whether all lanes of a mask have their top bit set, or else whether none has. `undefined` to use `signBits`. */
    isUniform(shape: Shape, mask: Node, set: boolean): Node | undefined;
    /** As an `i64`, how many lanes have their top bit set. `undefined` to use `signBits`. */
    count?(shape: Shape, mask: Node): Node | undefined;
    /** The same for how many lanes come before the first of those. */
    countBefore?(shape: Shape, mask: Node): Node | undefined;
    /** These two access the first `count` lanes. */
    load(shape: Shape, address: Address, count: Node, fill: Node): Node;
    store(shape: Shape, address: Address, count: Node, vector: Node): void;
  };
}

/** All ones or all zeros in each lane of so many bits. */
export interface LaneMask {
  readonly vector: Node;
  readonly bits: number;
}

/** What only vectorised loops need. Nothing here may change a result. */
export interface LoopLowering {
  /** The width of their registers. */
  readonly bits: number;
  /** Records what a loop of that width depends on, besides its instructions. */
  recordWidth?(): void;
  /** One instruction can load or store two neighbouring registers. */
  readonly pairsAccesses: boolean;
  /** Any constant shuffle takes only a few instructions. */
  readonly shuffles: boolean;
  /** The vector form of a scalar node that the portable operations lack or are slow at, if the target has one. */
  packed(node: Node): Packed | undefined;
  /** Extends or truncates integer lanes in one step, if it can. */
  resize?(vector: Node, from: Lane, to: Shape): Node | undefined;
  /** Lanes of 64 bits that add up to the sum of the unsigned bytes. */
  readonly sumBytes?: (vector: Node) => Node;
  /** Multiplies `i16` lanes, and adds neighbouring products into `i32` lanes. */
  readonly sumProducts?: (left: Node, right: Node) => Node;
  /** Accesses that touch only the lanes of a mask. A load gives zero in the others. */
  readonly predicated?: {
    firstLanes(shape: Shape, count: Node): Node;
    load(shape: Shape, address: Address, mask: LaneMask): Node;
    store(shape: Shape, address: Address, mask: LaneMask, vector: Node): void;
  };
}

/** Turns what the shared graph has no operation for into the target's own instructions, as the IL is imported. */
export interface Lowering {
  readonly scalars: ScalarLowering;
  readonly vectors: VectorLowering;
  loops(): LoopLowering;
  /** The target has the overload's sets. An array is an address and a length; an immediate is constant or has a register form. */
  platform(overload: OwnedOverload, args: readonly (readonly Node[])[], arrays: ArrayAccess): readonly Node[];
}

export type Emitted = Pick<Body, "bytes" | "instructionBytes" | "cells" | "frameBytes" | "lines">;

/** Selected instructions, and the way to turn them into bytes once they have registers. */
export interface Selection {
  readonly code: MachineCode<{ readonly kind: string }>;
  emit(): Emitted;
}

export interface LoopObserver {
  /** Gets the graph that fast loops were just added to, and those of its checks that they leave out. */
  observe(flow: Flow, lifted: ReadonlySet<Node>): void;
}

export interface PassContext {
  readonly backend: Backend;
  readonly target: TargetQueries;
  readonly loopObserver?: LoopObserver | undefined;
}

export interface Backend {
  lowering(builder: Builder, target: TargetQueries): Lowering;
  /** A pass that moves block parameters into mask registers. `undefined` if there are none to move. */
  carryMasks?(flow: Flow, target: TargetQueries): Graph | undefined;
  /** A pass that spells out the addresses that the target has no mode for. */
  shapeAddresses?(flow: Flow): Graph | undefined;
  select(flow: Flow, target: TargetQueries): Selection;
  thunk(signature: EntrySignature, convention: HostConvention): Thunk;
}
