import { MAX_NESTING, MAX_TOTAL_LIVE } from "../../il/limits.js";
import { measure } from "../../il/measure.js";
import type { IlFunction } from "../../il/module.js";
import { isVector } from "../../intrinsics/types.js";

// Sizes count IL statements, of which a line of source makes about six.
const SMALL = 100;
const SMALL_IN_LOOP = 400;
/** Vectors cross a call through memory, so their helpers are worth more growth. */
const SMALL_WITH_VECTORS = 2000;
const GROWTH = { auto: 20_000, always: 50_000 };
/** What an elementary function adds to the growth. It does not make a helper large, since a loop needs it inlined. */
const ELEMENTARY = 200;
const RECURSIVE_GROWTH = 500;
const MAX_DEPTH = 24;
const MAX_RECURSIVE_DEPTH = 3;
/** Each inlined copy has scratch arrays of its own. */
const MAX_SCRATCH_BYTES = 2 ** 20;
/** In a recursive method every level has them too, and the recursion budget does not pay for that. */
const MAX_RECURSIVE_SCRATCH_BYTES = 2 ** 23;

/** Decides which calls of one method are inlined. It never asks about the target. */
export class InliningBudget {
  private growth = 0;
  private totalLive = 0;
  /** By depth of inlining: what the functions around a call add up to, at worst. */
  private readonly surroundings = [{ nesting: 0, live: 0 }];
  private scratchLeft: number;

  constructor({ maxDepth }: IlFunction) {
    this.scratchLeft = Math.min(MAX_SCRATCH_BYTES, MAX_RECURSIVE_SCRATCH_BYTES / Math.max(maxDepth, 1));
  }

  admits(callee: IlFunction, caller: IlFunction, depth: number, inLoop: boolean): boolean {
    const { inlining, locals, parameterCount, results } = callee;
    if (
      inlining === "never" ||
      callee.bypassReadyToRun ||
      depth >= (callee.maxDepth > 0 ? MAX_RECURSIVE_DEPTH : MAX_DEPTH)
    )
      return false;
    const { statements: size, scratchBytes, ...inner } = measure(callee);
    const growth = this.growth + size + inner.elementary * ELEMENTARY;
    const passesVectors = [...locals.slice(0, parameterCount), ...results].some(isVector);
    const limit = passesVectors ? SMALL_WITH_VECTORS : inLoop ? SMALL_IN_LOOP : SMALL;
    // The recursion budget is an ordinary parameter, so inlining a few levels does not change where it runs out.
    if (callee.maxDepth > 0 && (caller.maxDepth === 0 || size > SMALL || scratchBytes > 0 || growth > RECURSIVE_GROWTH))
      return false;
    if (inlining === "auto" && size > limit) return false;
    if (growth > GROWTH[inlining] || scratchBytes > this.scratchLeft) return false;
    const nesting = this.surroundings[depth].nesting + measure(caller).depth;
    const live = this.surroundings[depth].live + measure(caller).mostLive;
    const totalLive = this.totalLive + inner.totalLive + live * inner.branches;
    if (nesting + inner.depth > MAX_NESTING || totalLive > MAX_TOTAL_LIVE) return false;
    this.surroundings[depth + 1] = { nesting, live };
    this.totalLive = totalLive;
    this.growth = growth;
    this.scratchLeft -= scratchBytes;
    return true;
  }
}
