// Bounds on well-formed IL, which let its consumers recurse and allocate without checks of their own.

/** How deep statement lists may nest. A function's body is at depth 1. */
export const MAX_NESTING = 1024;

/** The size of one scratch array. */
export const MAX_SCRATCH_BYTES = 2 ** 24;

/** A function's `totalLive` in measure.ts, with all that is inlined into it. Allocating registers takes that long. */
export const MAX_TOTAL_LIVE = 250_000;
