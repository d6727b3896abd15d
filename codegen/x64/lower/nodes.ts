import { bitsOf, type Lane } from "../../../intrinsics/types.js";
import type { X64Set } from "../../../isa/sets.js";
import type { Builder } from "../../ssa/builder.js";
import { repeatBits } from "../../ssa/constants.js";
import type { Node } from "../../ssa/graph.js";
import { type ValueType, widthOf } from "../../ssa/types.js";
import type { FormFinder } from "../encoding/forms.js";

/**
 * What a machine node has besides its instruction's sources.
 *
 * - `g8`, `g16`: its last source is read at that width.
 * - `zero`: a mask follows, and the lanes that it leaves out become zero.
 * - `merge`: a mask follows, then the vector that those lanes come from.
 * - `steer`: a mask follows that the instruction reads in its own way, as a blend or a store does.
 * - `rounded`: its immediate is a rounding mode.
 * - `indexed`: a gather or scatter of `(indices, data, mask)`, whose immediate is the scale.
 * - `if:`: its value is 1 if the flags that it sets meet the condition, else 0.
 */
export type Variant = "g8" | "g16" | "zero" | "merge" | "steer" | "rounded" | "indexed" | `if:${string}`;

/** The letter of an integer instruction for lanes of this many bits. */
export const sizeLetter = (bits: number): string => "bwdq"[Math.log2(bits) - 3];
export const sizeOfLetter = (letter: string): number => 8 * 2 ** "bwdq".indexOf(letter);
export const laneLetter = (lane: Lane): string => sizeLetter(bitsOf(lane));

/** Shorthand for building x64 instructions as graph nodes. */
export class Nodes {
  constructor(
    readonly builder: Builder,
    readonly forms: FormFinder,
  ) {}

  /** An opportunistic query: every sequence chosen by it must give the same bits, NaNs included. */
  has(set: X64Set): boolean {
    return this.forms.has(set);
  }

  /** An instruction whose result has the type of its first source. */
  op(name: string, args: readonly Node[], immediate?: number): Node {
    return this.typed(name, args[0].type, args, immediate);
  }

  typed(name: string, type: ValueType, args: readonly Node[], immediate?: number, variant?: Variant): Node {
    return this.builder.machine({ name, immediate, variant }, type, args);
  }

  /** An instruction that gives all ones or all zeros in each lane of `laneMaskBits` bits. */
  laneMask(name: string, laneMaskBits: number | undefined, args: readonly Node[], immediate?: number): Node {
    return this.builder.machine({ name, immediate, laneMaskBits }, args[0].type, args);
  }

  /** A constant with the same bits in each lane. */
  splat(type: ValueType, laneBits: number, lane: bigint | number): Node {
    return this.builder.constant(type, repeatBits(BigInt(lane), laneBits, widthOf(type) / laneBits));
  }

  tabulate(type: ValueType, laneBits: number, lanes: readonly number[]): Node {
    return this.builder.tabulate(type, (index) => lanes[index] ?? 0, laneBits);
  }

  zero(type: ValueType): Node {
    return this.builder.constant(type, 0);
  }
}
