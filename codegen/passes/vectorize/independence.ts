// The run-time test that no store of a vectorised loop changes what a nearby iteration would have read or written.
//
// Accesses that move in step stay at one distance from each other, so one comparison shows that neither overtakes the
// other within a vector. Any other two must cover separate addresses over the whole loop.

import type { Node } from "../../ssa/graph.js";
import { objectsDiffer } from "../../ssa/memory.js";
import { type Preheader, pointerOf } from "../fast-loops/preheader.js";
import type { VectorPlan } from "./plan.js";
import type { Stream, Streams } from "./streams.js";

/** Accesses that differ only in their offsets, and the same for the ones that they must keep clear of. */
export interface Conflict {
  readonly earlier: Stream[];
  readonly later: Stream[];
}

/** Their number grows with the square of the accesses, and each runs whenever the loop is entered. */
const MAX_TESTS = 256;

const offsetsOf = (streams: readonly Stream[]): [least: number, greatest: number] => {
  const offsets = streams.map(({ access }) => access.info.offset);
  return [Math.min(...offsets), Math.max(...offsets)];
};

/** Within one record, loads are made no later than before and stores no earlier, and other iterations have other records. */
function shareRecord(earlier: Stream, later: Stream): boolean {
  const [one, other] = [earlier.access.info, later.access.info];
  const distance = Math.abs(one.offset - other.offset);
  const isAlike = earlier.place === later.place && one.bytes === other.bytes && distance % one.bytes === 0;
  return isAlike && distance < Math.abs(earlier.step) * one.bytes && (distance > 0 || earlier.access.op === "load");
}

/** Whether an iteration depends on one so close that the test would always fail. */
export function isSureToConflict({ streams, direction }: Streams, lanes: number): boolean {
  return streams.some((earlier, position) =>
    streams.slice(position + 1).some(({ place, access }) => {
      const lead = ((access.info.offset - earlier.access.info.offset) * direction) / access.info.bytes;
      const stores = access.op === "store" || earlier.access.op === "store";
      return stores && place === earlier.place && earlier.step === direction && lead > 0 && lead < lanes;
    }),
  );
}

/** The pairs of accesses that may overlap, unless there are too many to test. */
export function findConflicts({ streams, direction }: Streams): Conflict[] | undefined {
  const conflicts = new Map<string, Conflict>();
  for (const [position, earlier] of streams.entries()) {
    for (const later of streams.slice(position + 1)) {
      const [one, other] = [earlier.access, later.access];
      if ((one.op === "load" && other.op === "load") || objectsDiffer(one, other)) continue;
      if (earlier.step !== direction && shareRecord(earlier, later)) continue;
      // Within one place, a test of several offsets at once would also fail for the harmless ones between them.
      const offsets = earlier.place === later.place ? [one.info.offset, other.info.offset] : [];
      const key = [earlier.place, later.place, one.info.bytes, other.info.bytes, ...offsets].join();
      const conflict = conflicts.get(key) ?? { earlier: [], later: [] };
      conflicts.set(key, conflict);
      conflict.earlier.push(earlier);
      conflict.later.push(later);
    }
  }
  const all = [...conflicts.values()];
  // Within one place the distance is a constant, and the test folds away.
  const tested = all.filter(({ earlier, later }) => earlier[0].place !== later[0].place);
  return tested.length <= MAX_TESTS ? all : undefined;
}

/** `together` is the number of iterations whose accesses are made as one, and `count` that of the whole loop. */
export function requireIndependence(
  preheader: Preheader,
  { conflicts, direction }: Pick<VectorPlan, "conflicts" | "direction">,
  together: number,
  count: Node,
): void {
  const { builder, require } = preheader;
  /** The addresses that some accesses cover in the whole loop. */
  const extent = (group: readonly Stream[]): [low: Node, high: Node] => {
    const [{ step, access }] = group;
    const [least, greatest] = offsetsOf(group);
    const start = pointerOf(preheader, group[0].access);
    const end = builder.binary(
      "add",
      start,
      builder.binary("multiply", builder.binary("subtract", count, 1), step * access.info.bytes),
    );
    const [low, high] = step < 0 ? [end, start] : [start, end];
    return [builder.binary("add", low, least), builder.binary("add", high, greatest + access.info.bytes)];
  };
  for (const { earlier, later } of conflicts) {
    const [[one], [other]] = [earlier, later];
    const { bytes } = one.access.info;
    if (one.step === direction && other.step === direction && other.access.info.bytes === bytes) {
      // Only a later access that runs ahead of an earlier one by less than a vector would overtake it.
      const [ahead, behind] = direction > 0 ? [later, earlier] : [earlier, later];
      const [[aheadLeast, aheadGreatest], [behindLeast, behindGreatest]] = [offsetsOf(ahead), offsetsOf(behind)];
      const distance = builder.binary(
        "subtract",
        pointerOf(preheader, ahead[0].access),
        pointerOf(preheader, behind[0].access),
      );
      const greatestLead = builder.binary("add", distance, aheadGreatest - behindLeast);
      const spread = aheadGreatest - aheadLeast + behindGreatest - behindLeast;
      require(
        builder.compare("aboveOrEqual", builder.binary("subtract", greatestLead, 1), together * bytes + spread - 1),
      );
    } else {
      const [[low, high], [otherLow, otherHigh]] = [extent(earlier), extent(later)];
      require(
        builder.binary(
          "or",
          builder.compare("belowOrEqual", high, otherLow),
          builder.compare("belowOrEqual", otherHigh, low),
        ),
      );
    }
  }
}
