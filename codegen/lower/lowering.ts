// The instruction sequences that a target with vector registers gives to the shared `lower` pass. Each works on one
// register. A mask is a vector whose lanes are all ones or all zeros; a target with mask registers looks behind that.

import type { OwnedOverload } from "../../intrinsics/catalog.js";
import type { Lane } from "../../intrinsics/types.js";
import type { ArrayAccess, Parts } from "../ssa/arrays.js";
import type { Address } from "../ssa/builder.js";
import type { FloatOperation, Lanewise, Node, Reducer, Shift } from "../ssa/graph.js";
import type { Shape, ValueType } from "../ssa/types.js";

export interface ScalarLowering {
  readonly hasPopCount: boolean;
  float(operation: FloatOperation, args: readonly Node[]): Node;
  /** Where at least one of the types is a float. */
  convert(value: Node, from: Lane, to: Lane): Node;
  /** The same bits, between a general and a float register. */
  reinterpret(value: Node, type: ValueType): Node;
}

/** A `bound` is a number that no lane of the last vector exceeds, as an unsigned integer. */
export interface VectorLowering {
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
  /** `undefined` if it is best done in smaller steps. A shift has a count for each lane, below the lane's width. */
  lanewise(operation: Lanewise, shape: Shape, args: readonly Node[]): Node | undefined;
  /** `count` is an `i32` below the lane's width. */
  shift(operation: Shift, shape: Shape, vector: Node, count: Node): Node;
  /** Between integer and float lanes of one size. */
  convert(shape: Shape, to: Lane, vector: Node, bound: bigint): Node;
  /** To lanes of another size, if that takes fewer steps than widening or narrowing. `narrowed` finishes from `i32`. */
  resize?(shape: Shape, to: Lane, vector: Node, narrowed: (vector: Node) => Node): Node | undefined;
  /** This and the next two work on 128 bits or more. */
  widen(shape: Shape, vector: Node, upper: boolean): Node;
  narrow(shape: Shape, lower: Node, upper: Node, bound: bigint): Node;
  narrowSaturating(shape: Shape, to: Lane, lower: Node, upper: Node): Node;
  /** One register of lanes taken from a table of registers. */
  lookUp(shape: Shape, table: readonly Node[], indices: Node, bound: bigint): Node;
  /** The same for constant indices. `undefined` if it is best done a lane at a time. */
  pick(shape: Shape, table: readonly Node[], indices: readonly number[]): Node | undefined;
  storeNonTemporal(shape: Shape, address: Address, vector: Node): void;
  storeSelected?(shape: Shape, address: Address, mask: Node, vector: Node): void;
  /** An `i64` with a bit per lane. */
  signBits(shape: Shape, vector: Node): Node;
  /** Where that is slow: an `i64` in which the sign of each lane fills an equal share of the bits. */
  signFields?(shape: Shape, vector: Node): Node | undefined;
  /** Combines all lanes of 128 bits or fewer into lane 0, if one instruction can and the order does not matter. */
  reduce?(operation: Reducer, shape: Shape, vector: Node): Node | undefined;
  readonly masked?: MaskLowering;
}

/** What a target with mask registers does better. Where it gives `undefined`, `signBits` is used. */
export interface MaskLowering {
  fromBits(shape: Shape, bits: Node): Node;
  firstLanes(shape: Shape, count: Node): Node;
  /** For a mask of 128 bits or more. */
  shift?(shape: Shape, mask: Node, count: number): Node;
  /** Whether all lanes of a mask have their top bit set, or else whether none has. */
  isUniform(shape: Shape, mask: Node, set: boolean): Node | undefined;
  /** As an `i64`, how many lanes have their top bit set, and how many come before the first of those. */
  count?(shape: Shape, mask: Node): Node | undefined;
  countBefore?(shape: Shape, mask: Node): Node | undefined;
  /** Their mask has no lane set beyond the shape's. */
  load(shape: Shape, address: Address, mask: Node, fill: Node): Node;
  store(shape: Shape, address: Address, mask: Node, vector: Node): void;
  /** Set if a mask is to pass from block to block in a mask register. */
  readonly carrier?: {
    pack(shape: Shape, mask: Node): Node;
    unpack(shape: Shape, register: Node): Node;
  };
}

/** One use of a platform intrinsic. An immediate is constant, or the row has a register form. */
export interface IntrinsicCall {
  readonly overload: OwnedOverload;
  /** By parameter. */
  readonly args: readonly Parts[];
  /** For a plain load, store or prefetch, in place of its array and index. */
  readonly address: Address | undefined;
  readonly arrays: ArrayAccess;
}

export interface Lowering {
  readonly scalars: ScalarLowering;
  readonly vectors: VectorLowering;
  intrinsic(call: IntrinsicCall): readonly Node[];
}
