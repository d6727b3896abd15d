// What the shared compiler and a back end know of each other. Nothing here speaks of registers.

import type { Body, Thunk } from "../../abi/body.js";
import type { EntrySignature, HostConvention } from "../../abi/entry.js";
import type { Position } from "../../abi/position.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, Graph, Node, Op } from "../ssa/graph.js";
import { ABSENT, OPERATIONS } from "../ssa/operations.js";
import { hasLanes, infoOf, isIntegerType, type TypeInfo, type ValueType } from "../ssa/types.js";
import type { TargetQueries } from "./queries.js";
import type { Remark } from "./remarks.js";

/** A target's answers about what exists, and what it costs. */
export interface Costs {
  /** The widest vector that is not done in pieces. */
  readonly nativeBits: number;
  /** The widest that is worth using unasked. */
  readonly loopBits: number;
  /** One instruction can load or store two neighbouring vectors of 128 bits. */
  readonly pairsAccesses: boolean;
  /** For a vector of at most `nativeBits`, or a float, where operations.ts is wrong. `from` is the last operand's. */
  special(op: Op, type: TypeInfo, from: TypeInfo): number | undefined;
  /** These two are exact questions: either answer is recorded. */
  isAccelerated(bits: number, at: Position, cause: string): boolean;
  fusesEstimates(at: Position): boolean;
  /** Records what a vectorised loop of this width depends on, besides its instructions. */
  useInLoop?(bits: number, at: Position): void;
}

/** Roughly in simple instructions, or `ABSENT`. `type` is what it gives or stores, and `from` its last operand's type. */
export function costOf(costs: Costs, op: Op, type: ValueType, from = type): number {
  const { cost, vectorCost = cost } = OPERATIONS[op];
  if (isIntegerType(type) && isIntegerType(from)) return cost;
  const [own, other] = [infoOf(type), infoOf(from)];
  const pieces = Math.max(1, Math.max(own.bits, other.bits) / costs.nativeBits);
  const piece = (info: TypeInfo): TypeInfo => (pieces === 1 ? info : { ...info, bits: info.bits / pieces });
  return pieces * (costs.special(op, piece(own), piece(other)) ?? (hasLanes(type) ? vectorCost : cost));
}

export const exists = (costs: Costs, op: Op, type: ValueType, from = type): boolean =>
  costOf(costs, op, type, from) < ABSENT;

export function costOfNode(costs: Costs, { op, type, args }: Node): number {
  const from = args.at(-1)?.type ?? type;
  return costOf(costs, op, type === "none" ? (args[2]?.type ?? from) : type, from);
}

/** Of the nodes that are used, and the branches. */
export function costOfBlocks(costs: Costs, { usage }: Flow, blocks: readonly Block[]): number {
  let total = 0;
  for (const { nodes, exit } of blocks) {
    for (const node of nodes) if (usage.live[node.id]) total += costOfNode(costs, node);
    total += exit.targets.length - 1;
  }
  return total;
}

export interface PassContext {
  readonly target: TargetQueries;
  readonly costs: Costs;
  /** Set only if someone listens, so that passes need not work out their reasons otherwise. */
  readonly remark?: ((remark: Remark) => void) | undefined;
}

export interface Pass {
  readonly name: string;
  /** It cannot be skipped. */
  readonly required?: boolean;
  /** It copies code for speed. */
  readonly grows?: boolean;
  /** How often it may run while it finds work: each round uncovers the next level of nesting. Default: once. */
  readonly rounds?: number;
  /** Returns the new graph, or `undefined` if it found nothing to do. */
  run(flow: Flow, context: PassContext): Graph | undefined;
}

export interface Generation {
  readonly target: TargetQueries;
  readonly optimize: boolean;
  readonly verify: boolean;
  /** Runs a part of the work under a name, for timings and for errors. */
  step<Result>(name: string, run: () => Result): Result;
}

export type Emitted = Pick<Body, "bytes" | "instructionBytes" | "cells" | "frameBytes" | "lines">;

export interface Backend {
  costs(target: TargetQueries): Costs;
  /** They follow the shared passes. The first is named `lower`. */
  readonly passes: readonly Pass[];
  generate(flow: Flow, generation: Generation): Emitted;
  thunk(signature: EntrySignature, convention: HostConvention): Thunk;
}
