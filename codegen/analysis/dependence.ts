// Which accesses of an innermost loop may touch the same memory, and in which iterations. ssa/memory.ts says which
// arrays may be the same.

import { type Block, type Node, type NodeOf, writesMemory } from "../ssa/graph.js";
import { type Accessor, isReadOnly, mayOverlap, objectsDiffer, samePlace } from "../ssa/memory.js";
import type { Induction, Stride } from "./induction.js";

/** An access, and how it moves through its array. */
export interface Stream {
  readonly access: Accessor;
  /** Elements per iteration. NaN if that is not a constant. */
  readonly step: number;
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
      if (earlier.step !== direction && shareRecord(earlier, later)) continue;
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
