// What SVE code assumes of its registers.
//
// A `v256` or `v512` lies in the low bytes of a z register, and any bytes above it are junk. A `mask` is a predicate,
// with a bit for each byte. Only the lowest bit of a lane is ever set, and none beyond the vector that it speaks of.

import { packLanes } from "../../ssa/constants.js";
import { floatClass } from "../registers.js";

/** `z.s` for lanes of 32 bits. */
export const z = (laneBits: number): string => `z.${floatClass(laneBits / 8)}`;
export const p = (laneBits: number): string => `p.${floatClass(laneBits / 8)}`;

/** The letter by which the mnemonic of an access tells the size in memory. */
export const memoryLetter = (bytes: number): string => "bhwd"[Math.log2(bytes)];

/** The bits of a predicate of the first `count` lanes. */
export const firstLanes = (laneBits: number, count: number): bigint => packLanes(laneBits / 8, count, () => 1);

/** The pattern with which `ptrue` sets this many lanes, if there is one. */
export function patternOf(count: number): number | undefined {
  if (count >= 1 && count <= 8) return count;
  return count >= 16 && Number.isInteger(Math.log2(count)) ? Math.log2(count) + 5 : undefined;
}
