// The SSA graph: blocks with parameters, and nodes in order within them.
//
// Two rules of shape hold throughout. Only a `jump` reaches a block with parameters or several predecessors, so no
// edge is critical. A loop header's first predecessor is its only one from outside the loop.

import type { FaultSite } from "../../abi/faults.js";
import type { Position } from "../../abi/position.js";
import type { Table } from "../../il/module.js";
import type { TableName } from "../../intrinsics/portable/recipes/constants.js";
import type { Condition } from "./conditions.js";

export type IntegerType = "i32" | "i64";
export type FloatType = "f32" | "f64";
type VectorRegisterType = "v128" | "v256" | "v512";
/** Narrow integers and booleans are `i32`, already extended. Addresses are `i64`. */
export type ValueType = IntegerType | FloatType | VectorRegisterType | "mask" | "none";

const BYTES = { i32: 4, i64: 8, f32: 4, f64: 8, v128: 16, v256: 32, v512: 64, mask: 8, none: 0 } as const;
export const sizeOf = (type: ValueType): number => BYTES[type];
export const widthOf = (type: ValueType): number => BYTES[type] * 8;
export const isIntegerType = (type: ValueType): type is IntegerType => type === "i32" || type === "i64";
export const isVectorType = (type: ValueType): type is VectorRegisterType => type[0] === "v";
export const vectorType = (bits: number): VectorRegisterType => (bits <= 128 ? "v128" : bits === 256 ? "v256" : "v512");

/** The memory at `args[0] + args[1] * scale + offset`. */
export interface Access {
  readonly scale: number;
  readonly offset: number;
  /** May be fewer than the value has: integers are then extended, and vectors filled with zeros. */
  readonly bytes: number;
  readonly signed: boolean;
}

/** An instruction of the target. The shared passes number, move and drop these without knowing what they do. */
export interface MachineOperation {
  readonly name: string;
  readonly immediate?: number;
  /** Anything else that the target's selector needs to tell forms apart. */
  readonly variant?: string;
  /** Each lane of the result, at this many bits a lane, is all ones or all zeros. */
  readonly laneMaskBits?: number;
}

interface MachineAccess extends MachineOperation {
  readonly access: Access;
}

export type IntegerBinary =
  | "add"
  /** An address plus bytes. Unlike `add` it is never reassociated, so the array behind an address stays visible. */
  | "advance"
  | "subtract"
  | "multiply"
  | "multiplyHighSigned"
  | "multiplyHighUnsigned"
  | "and"
  | "or"
  | "xor"
  /** Counts wrap at the width. */
  | "shiftLeft"
  | "shiftRightSigned"
  | "shiftRightUnsigned"
  | "rotateLeft"
  /** These four stay where they are: earlier code has ruled out a zero divisor and MIN / -1. */
  | "divideSigned"
  | "divideUnsigned"
  | "remainderSigned"
  | "remainderUnsigned";

export type IntegerUnary = "negate" | "not" | "leadingZeros" | "trailingZeros" | "popCount";

/** What each operation carries besides its arguments. */
export interface Info extends Record<IntegerBinary | IntegerUnary, null> {
  /** Integers as signed values; all else as unsigned bit patterns. */
  constant: bigint;
  /** The address of a scratch array, by its offset among them. */
  scratch: number;
  /** The address of a read-only table: one of the program's, or by name one of the recipes', which the body holds. */
  table: number | TableName;
  parameter: null;
  /** The argument itself, known to be an array's length. */
  length: null;
  /** From the argument's low bits. */
  extend: { readonly bits: number; readonly signed: boolean };
  /** The same register as another type: an `i64`'s low half, or a vector or float at another width. New bits are junk. */
  cast: null;
  /** 0 or 1. */
  compare: Condition;
  /** `(condition, ifTrue, ifFalse)` */
  select: null;
  machine: MachineOperation;
  /** `(base, index)` */
  load: Access;
  /** `(base, index, value)` */
  store: Access;
  /** `(base, index, …operands)`. It is dropped if unused. It reads what its access says, or if a gather, anywhere. */
  machineLoad: MachineAccess;
  /** `(base, index, …operands)`. It may do anything to memory, unless it is a hint and has no bytes. */
  machineStore: MachineAccess;
  /** `(…operands)`. It runs exactly where it is, and may do anything to memory. */
  machineEffect: MachineOperation;
  /** `(index, length)`: faults unless `count` elements from `index` lie within the length. */
  check: {
    readonly count: number;
    readonly site: FaultSite;
    /** The index is not negative. */
    readonly isNatural?: boolean;
  };
  /** `(condition, …fault operands)`: faults unless the condition holds. */
  guard: FaultSite;
  call: { readonly callee: number; readonly results: readonly ValueType[] };
  /** One result of the call or machine effect that is its argument. */
  result: number;
}

export type Op = keyof Info;

export interface NodeOf<K extends Op> {
  readonly id: number;
  readonly op: K;
  readonly type: ValueType;
  readonly args: readonly Node[];
  readonly info: Info[K];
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

export class Block {
  readonly parameters: Node[] = [];
  nodes: Node[] = [];
  readonly predecessors: Block[] = [];
  exit: Exit = OPEN;
  /** Its immediate dominator, and its depth in the dominator tree. */
  dominator: Block | null = null;
  depth = 0;
  /** It heads a loop that only finishes what a faster copy left over. */
  isRemainder = false;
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

export const writesMemory = (node: Node): boolean =>
  node.op === "store" ||
  node.op === "call" ||
  node.op === "machineEffect" ||
  (node.op === "machineStore" && node.info.access.bytes > 0);

/** It must run even if nothing uses its value. */
export const hasEffect = (node: Node): boolean =>
  writesMemory(node) || node.op === "machineStore" || node.op === "check" || node.op === "guard";

/** It may run anywhere that its arguments are available. */
export function isMovable(node: Node): boolean {
  switch (node.op) {
    case "parameter":
    case "result":
    case "load":
    case "machineLoad":
    case "divideSigned":
    case "divideUnsigned":
    case "remainderSigned":
    case "remainderUnsigned":
      return false;
    default:
      return !hasEffect(node);
  }
}

export const constantOf = (node: Node): bigint | undefined => (node.op === "constant" ? node.info : undefined);

/** The target's instruction that a node is, if it is one. */
export const nameOf = (node: Node): string | undefined => (node.op === "machine" ? node.info.name : undefined);
