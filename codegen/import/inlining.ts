import { forEachStatement, type IlFunction } from "../../il/module.js";
import { bytesOf, isArray, isVector, laneOf } from "../../intrinsics/types.js";

// Sizes count IL statements, of which a line of source makes about six.
const SMALL = 100;
const SMALL_IN_LOOP = 400;
/** Vectors cross a call through memory, so their helpers are worth more growth. */
const SMALL_WITH_VECTORS = 2000;
const GROWTH = { auto: 20_000, always: 200_000 };
const RECURSIVE_GROWTH = 500;
const MAX_DEPTH = 24;
const MAX_RECURSIVE_DEPTH = 3;
/** Each inlined copy has scratch arrays of its own. */
const MAX_SCRATCH_BYTES = 2 ** 20;
/** In a recursive method every level has them too, and the recursion budget does not pay for that. */
const MAX_RECURSIVE_SCRATCH_BYTES = 2 ** 23;

interface Measure {
  size: number;
  scratchBytes: number;
  loops: boolean;
}

const measured = new WeakMap<IlFunction, Measure>();

function measure(callee: IlFunction): Measure {
  const known = measured.get(callee);
  if (known) return known;
  const totals = { size: 0, scratchBytes: 0, loops: false };
  forEachStatement(callee.body, (statement) => {
    totals.size++;
    totals.loops ||= statement.kind === "loop";
    if (statement.kind !== "scratch") return;
    const type = callee.locals[statement.results[0]];
    if (isArray(type)) totals.scratchBytes += statement.length * bytesOf(laneOf(type));
  });
  measured.set(callee, totals);
  return totals;
}

/** Decides which calls of one method are inlined. It never asks about the target. */
export class InliningBudget {
  private growth = 0;
  private scratchLeft: number;

  constructor({ maxDepth }: IlFunction) {
    this.scratchLeft = Math.min(MAX_SCRATCH_BYTES, MAX_RECURSIVE_SCRATCH_BYTES / Math.max(maxDepth, 1));
  }

  admits(callee: IlFunction, depth: number, inLoop: boolean, inRecursion: boolean): boolean {
    const { inlining, locals, parameterCount, results } = callee;
    if (
      inlining === "never" ||
      callee.bypassReadyToRun ||
      depth >= (callee.maxDepth > 0 ? MAX_RECURSIVE_DEPTH : MAX_DEPTH)
    )
      return false;
    const { size, scratchBytes, loops } = measure(callee);
    const passesVectors = [...locals.slice(0, parameterCount), ...results].some(isVector);
    const limit = passesVectors ? SMALL_WITH_VECTORS : inLoop ? SMALL_IN_LOOP : SMALL;
    // The recursion budget is an ordinary parameter, so inlining a few levels does not change where it runs out.
    if (
      callee.maxDepth > 0 &&
      (!inRecursion || size > SMALL || scratchBytes > 0 || loops || this.growth + size > RECURSIVE_GROWTH)
    )
      return false;
    if (inlining === "auto" && size > limit) return false;
    if (this.growth + size > GROWTH[inlining] || scratchBytes > this.scratchLeft) return false;
    this.growth += size;
    this.scratchLeft -= scratchBytes;
    return true;
  }
}
