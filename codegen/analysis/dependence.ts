// Which accesses of an innermost loop may touch the same memory, and in which iterations. ssa/memory.ts says which
// arrays may be the same.

import { type Block, constantOf, type Node, type NodeOf, writesMemory } from "../ssa/graph.js";
import { type Accessor, argumentBehind, isReadOnly, mayOverlap, objectsDiffer, samePlace } from "../ssa/memory.js";
import type { Induction, Stride } from "./induction.js";

/** An access, and how it moves through its array. */
export interface Stream {
  readonly access: Accessor;
  /** Elements per iteration. NaN if that is not a constant. */
  readonly step: number;
  /** Set for a load that is to be made before the stores that precede it. */
  readonly isEarly?: boolean;
}

/** Accesses that differ only in their offsets, and the same for the ones that they must keep clear of. */
export interface Conflict {
  readonly earlier: Stream[];
  readonly later: Stream[];
}

/** Whether nothing in a loop's blocks can change what a load of a fixed place gives. */
export const isUnwritten = (load: NodeOf<"load">, blocks: readonly Block[]): boolean =>
  isReadOnly(load) ||
  blocks.every(({ nodes }) =>
    nodes.every((node) => !writesMemory(node) || (node.op === "store" && !mayOverlap(load, node))),
  );

/** The stride of the index of a check or an access, if the array stays the same. */
export function strideOfIndex(induction: Induction, { op, args }: Node): Stride | undefined {
  const [array, index] = op === "check" ? [args[1], args[0]] : args;
  return induction.isInvariant(array) ? induction.strideOf(index) : undefined;
}

export function streamOf(induction: Induction, access: Accessor): Stream {
  const stride = strideOfIndex(induction, access);
  return {
    access,
    step: stride && !stride.factor ? (Number(stride.constant) * access.info.scale) / access.info.bytes : Number.NaN,
  };
}

/** The dependence distance: how many iterations pass until `behind` gets to where `ahead` is. NaN if that is unknown. */
export function distance(behind: Stream, ahead: Stream): number {
  const [one, other] = [behind.access, ahead.access];
  return samePlace(one, other) ? (other.info.offset - one.info.offset) / (behind.step * one.info.bytes) : Number.NaN;
}

/** Adds a multiple of an index to a sum of nodes, and of their products with `factor`. A constant counts as so many nulls. */
function addTerms(
  sum: readonly Map<Node | null, bigint>[],
  node: Node,
  times: bigint,
  factor: Node | null,
  power = 0,
): void {
  const [left, right] = node.args;
  const constant = right && constantOf(right);
  const add = (term: Node, by: bigint, own = power): void => addTerms(sum, term, times * by, factor, own);
  if (node.op === "add" && (constant !== undefined || (left.op !== "add" && right.op !== "add")))
    for (const arg of node.args) add(arg, 1n);
  else if (node.op === "multiply" && power === 0 && factor && node.args.includes(factor))
    add(left === factor ? right : left, 1n, 1);
  else if (node === factor && power === 0) sum[1].set(null, (sum[1].get(null) ?? 0n) + times);
  else {
    const term = node.op === "constant" ? null : node;
    sum[power].set(term, (sum[power].get(term) ?? 0n) + times * (constantOf(node) ?? 1n));
  }
}

/** Whether a load is of the very element that a store wrote in the iteration before. */
function readsLastStored(induction: Induction, load: NodeOf<"load">, store: NodeOf<"store">): boolean {
  const [one, other] = [load.info, store.info];
  const stride = strideOfIndex(induction, load);
  const isAlike = load.args[0] === store.args[0] && one.scale === other.scale && one.bytes === other.bytes;
  if (!stride || !isAlike || load.type !== store.args[2].type) return false;
  const sum = [new Map([[null, BigInt(one.offset - other.offset)]]), new Map()] as Map<Node | null, bigint>[];
  const scale = BigInt(one.scale);
  addTerms(sum, load.args[1], scale, stride.factor);
  addTerms(sum, store.args[1], -scale, stride.factor);
  const steps = sum[stride.factor ? 1 : 0];
  steps.set(null, (steps.get(null) ?? 0n) + stride.constant * scale);
  return sum.every((terms) => [...terms.values()].every((times) => times === 0n));
}

/**
 * The store whose value a load gets in the next iteration, if no store between the two gets in the way. The `suspects`
 * are those that would if their array overlapped the load's.
 */
export function feedOf(
  induction: Induction,
  load: NodeOf<"load">,
): { store: NodeOf<"store">; suspects: Accessor[] } | undefined {
  const { nodes, spine } = induction;
  const writes = nodes.filter(writesMemory);
  const store = writes.findLast((write) => write.op === "store" && readsLastStored(induction, load, write));
  if (store?.op !== "store" || !spine.includes(store.block as Block)) return undefined;
  const [read, written] = [nodes.indexOf(load), nodes.indexOf(store)];
  const suspects: Accessor[] = [];
  for (const write of writes) {
    const position = nodes.indexOf(write);
    if (position > read && position <= written) continue;
    if (write.op !== "store") return undefined;
    // What follows the store is an iteration behind the load.
    const isComparable = position <= written || streamOf(induction, load).step === 0;
    if (isComparable ? !mayOverlap(load, write) : objectsDiffer(load, write)) continue;
    const [own, other] = [load, write].map((access) => argumentBehind(access)?.[0]);
    if (!own || !other || own === other) return undefined;
    suspects.push(write);
  }
  return { store, suspects };
}

/** Within one record, loads are made no later than before and stores no earlier, and other iterations have other records. */
function shareRecord(earlier: Stream, later: Stream): boolean {
  const [one, other] = [earlier.access.info, later.access.info];
  const apart = Math.abs(distance(earlier, later));
  const isAligned = one.bytes === other.bytes && (one.offset - other.offset) % one.bytes === 0;
  return isAligned && apart < 1 && (apart > 0 || earlier.access.op === "load");
}

/**
 * The pairs of accesses, given in program order, whose order may matter if neighbouring iterations run side by side.
 * `direction` is the step of those that are not shuffled.
 */
export function findConflicts(streams: readonly Stream[], direction: number): Conflict[] {
  const conflicts: Conflict[] = [];
  const places = streams.map(({ access }) =>
    streams.findIndex((other) => samePlace(access, other.access) && access.info.bytes === other.access.info.bytes),
  );
  const byPlaces = new Map<number, Conflict>();
  for (const [first, earlier] of streams.entries()) {
    for (let second = first + 1; second < streams.length; second++) {
      const later = streams[second];
      const [one, other] = [earlier.access, later.access];
      if ((one.op === "load" && other.op === "load") || objectsDiffer(one, other)) continue;
      if (earlier.step !== direction && !later.isEarly && shareRecord(earlier, later)) continue;
      // Within one place, a test of several offsets at once would also fail for the harmless ones between them.
      const key = places[first] * streams.length + places[second];
      const known = samePlace(one, other) ? undefined : byPlaces.get(key);
      const conflict = known ?? { earlier: [], later: [] };
      if (!known) byPlaces.set(key, conflicts[conflicts.push(conflict) - 1]);
      conflict.earlier.push(earlier);
      conflict.later.push(later);
    }
  }
  return conflicts;
}

/** Whether a conflict takes a test at run time. Within one place the distance is a constant. */
export const needsTest = ({ earlier, later }: Conflict): boolean => !samePlace(earlier[0].access, later[0].access);
