// The SSA graph: blocks with parameters, and nodes in order within them. operations.ts says what each operation does.
//
// Two rules of shape hold throughout. Only a `jump` reaches a block with parameters or several predecessors, so no
// edge is critical. A loop header's first predecessor is its only one from outside the loop.

import type { FaultSite } from "../../abi/faults.js";
import type { Position } from "../../abi/position.js";
import type { Table } from "../../il/module.js";
import type { OwnedOverload } from "../../intrinsics/catalog.js";
import type { TableName } from "../../intrinsics/portable/recipes/constants.js";
import type { Elementary } from "../../intrinsics/portable/recipes/index.js";
import type { Lane } from "../../intrinsics/types.js";
import type { Condition } from "./conditions.js";
import type { ValueType } from "./types.js";

/** The memory at `args[0] + args[1] * scale + offset`. */
export interface Access {
  readonly scale: number;
  readonly offset: number;
  /** May be fewer than the value has: integers are then extended, and vectors filled with zeros. */
  readonly bytes: number;
  readonly signed: boolean;
}

/** An instruction of the target, as `lower` makes them. */
export interface MachineOperation {
  readonly name: string;
  readonly immediate?: number;
  /** Anything else that the target's selector needs to tell forms apart. */
  readonly variant?: string;
  /** Each lane of the result, at this many bits a lane, is all ones or all zeros. */
  readonly laneMaskBits?: number;
}

/** What running a node does besides giving a value. Each level allows less freedom than the one before. */
export const Effect = {
  /** It may run anywhere that its arguments are available. */
  pure: 0,
  /** It stays where it is, but an equal node before it will do. */
  pinned: 1,
  /** It may give another value each time. It is still dropped if unused. */
  reads: 2,
  /** It must run, because it may fault or is a hint. */
  traps: 3,
  writes: 4,
} as const;
export type Effect = (typeof Effect)[keyof typeof Effect];

/** A platform intrinsic that the author wrote. */
export interface Intrinsic {
  readonly overload: OwnedOverload;
  readonly effect: Effect;
  /** It checks the bounds of its own accesses. */
  readonly checks: boolean;
}

export interface Accessing {
  readonly access: Access;
}

export type Division = "divideSigned" | "divideUnsigned" | "remainderSigned" | "remainderUnsigned";
export type Shift = "shiftLeft" | "shiftRightSigned" | "shiftRightUnsigned";
export type IntegerBinary =
  | ("add" | "advance" | "subtract" | "multiply" | "multiplyHighSigned" | "multiplyHighUnsigned")
  | ("and" | "or" | "xor" | "rotateLeft" | Shift | Division);
export type IntegerUnary = "negate" | "not" | "leadingZeros" | "trailingZeros" | "popCount";

export type Rounding = "floor" | "ceiling" | "truncate" | "round";
export type FloatOperation =
  "add" | "subtract" | "multiply" | "divide" | "negate" | "abs" | "min" | "max" | "sqrt" | Rounding;
export type Comparison = "equals" | "lessThan" | "lessThanOrEqual";
export type Bitwise = "and" | "or" | "xor" | "andNot" | "not" | "bitSelect";
/** What a target may lack, for some lanes or for all. */
type Optional =
  | ("addSaturate" | "subtractSaturate" | "fusedMultiplyAdd" | "minNative" | "maxNative" | "isNaN" | "convertNative")
  | ("rotateLeft" | "leadingZeros" | "popCount" | "sumDistances" | "sumProducts")
  | ("multiplyHighSigned" | "multiplyHighUnsigned");
/** The operations on vectors of one width whose result a register at a time can give. */
export type Lanewise = FloatOperation | Comparison | Bitwise | Shift | Optional;
export type Reducer = "add" | "multiply" | "and" | "or" | "xor" | "min" | "max";

type Structural =
  | ("splat" | "lowerHalf" | "upperHalf" | "concat" | "lookUp" | "reinterpret")
  | ("widenLower" | "widenUpper" | "narrow" | "narrowSaturate");
export type MaskQuery = "bitmask" | "allTrue" | "noneTrue" | "countTrue" | "firstTrue" | "lastTrue";
type OnMasks = "toMask" | "fromMask" | "resizeMask" | "maskFromBits" | "firstLanes" | MaskQuery;
export type VectorAccess =
  "loadMasked" | "storeMasked" | "storeSelected" | "loadPartial" | "storePartial" | "storeNonTemporal";
export type PlainOp =
  IntegerBinary | IntegerUnary | Lanewise | Structural | OnMasks | "parameter" | "length" | "cast" | "select";

/** What each operation carries besides its arguments. */
export interface Info extends Record<PlainOp, null>, Record<VectorAccess, Accessing> {
  /** Integers as signed values; all else as unsigned bit patterns. */
  constant: bigint;
  /** An offset among the scratch arrays. */
  scratch: number;
  /** One of the program's, or by name one of the recipes', which the body holds. */
  table: number | TableName;
  elementary: Elementary;
  extend: { readonly bits: number; readonly signed: boolean };
  compare: Condition;
  convert: { readonly from: Lane; readonly to: Lane };
  extractLane: number;
  insertLane: number;
  pick: readonly number[];
  reduce: Reducer;
  shiftMask: number;
  load: Access;
  store: Access;
  check: {
    readonly count: number;
    readonly site: FaultSite;
    /** The index is not negative. */
    readonly isNatural?: boolean;
  };
  guard: FaultSite;
  /** A number that the argument is at least. */
  iterations: number;
  call: { readonly callee: number; readonly results: readonly ValueType[] };
  result: number;
  intrinsic: Intrinsic;
  intrinsicAccess: Intrinsic & Accessing;
  machine: MachineOperation;
  machineLoad: MachineOperation & Accessing;
  machineStore: MachineOperation & Accessing;
  machineEffect: MachineOperation;
}

/** The operations, besides `load` and `store`, whose first two arguments are a base and an index. */
export type AccessOp = VectorAccess | "intrinsicAccess" | "machineLoad" | "machineStore";

export type Op = keyof Info;

export interface NodeOf<K extends Op> {
  readonly id: number;
  readonly op: K;
  readonly type: ValueType;
  readonly args: readonly Node[];
  readonly info: Info[K];
  readonly effect: Effect;
  readonly at: Position;
  /** `null` for constants and addresses of scratch arrays and tables, which are available everywhere. */
  block: Block | null;
}

export type Node = { [K in Op]: NodeOf<K> }[Op];

export type Exit = { readonly at: Position; readonly args: readonly Node[]; readonly targets: readonly Block[] } & (
  | { readonly kind: "jump" }
  /** `(condition)`, to the first target if it holds. */
  | { readonly kind: "branch" }
  | { readonly kind: "return" }
  | { readonly kind: "fault"; readonly site: FaultSite }
  /** Still being built. */
  | { readonly kind: "open" }
);

const OPEN: Exit = { kind: "open", at: 0, args: [], targets: [] };

/** A loop of the source, at one place that it was inlined. All copies of that loop share it. */
export interface SourceLoop {
  readonly at: Position;
  /** From 1. */
  readonly column?: number;
}

export class Block {
  readonly parameters: Node[] = [];
  nodes: Node[] = [];
  readonly predecessors: Block[] = [];
  exit: Exit = OPEN;
  /** Its immediate dominator, and its depth in the dominator tree. */
  dominator: Block | null = null;
  depth = 0;
  /** For a loop's header, unless the compiler made the loop up. */
  source: SourceLoop | null = null;
  /** It is the side of a branch that is seldom taken. */
  isRare = false;

  constructor(readonly id: number) {}
}

export class Graph {
  nodeCount = 0;
  blockCount = 1;
  /** Its parameters are the method's. */
  readonly entry = new Block(0);
  scratchBytes = 0;

  constructor(readonly tables: readonly Table[]) {}
}

/** One vector operation may become hundreds of nodes, so the front end's limits do not bound the graph. */
const MAX_NODES = 500_000;

export class MethodTooLargeError extends RangeError {}

export function limitSize({ nodeCount }: Graph): void {
  if (nodeCount > MAX_NODES) throw new MethodTooLargeError("over 500,000 machine operations");
}

/** The block that dominates both. */
export function commonDominator(first: Block, second: Block): Block {
  let one = first;
  let other = second;
  while (one !== other) {
    if (one.depth < other.depth) other = other.dominator as Block;
    else one = one.dominator as Block;
  }
  return one;
}

export const writesMemory = ({ effect }: Node): boolean => effect === Effect.writes;

/** It must run even if nothing uses its value. */
export const hasEffect = ({ effect }: Node): boolean => effect >= Effect.traps;

export const isMovable = ({ effect }: Node): boolean => effect === Effect.pure;

export function accessOf(node: Node): Access | undefined {
  if (node.op === "load" || node.op === "store") return node.info;
  return node.effect === Effect.pure ? undefined : (node.info as Partial<Accessing> | null)?.access;
}

export const constantOf = (node: Node): bigint | undefined => (node.op === "constant" ? node.info : undefined);
