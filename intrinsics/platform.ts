import type { Architecture, InstructionSet } from "../isa/sets.js";
import type { Overload } from "./overload.js";
import { isArray } from "./types.js";

/**
 * How an intrinsic's parameters become its instruction's operands. A new intrinsic of a known shape is only a row.
 * An array and the `index` after it are an address. Parameters that a shape names may come in any order.
 */
export type Shape =
  /** The instruction's sources in the manual's order, then its immediate, if any. */
  | "plain"
  /** The same, but the immediate is a `FloatRoundingMode` for the prefix. */
  | "rounded"
  /** The same, but the result is whether the flags then meet `condition`. */
  | "flags"
  /** The same, but only lane 0 of the instruction's result counts. The others are the first parameter's. */
  | "lowLane"
  /** The signs of `mask` steer the instruction. Lanes that it does not write come from `merge`, if there is one. */
  | "underMask"
  /** A bit for the sign of each lane. */
  | "signBits"
  /** `start` and `length` are the two low bytes of the second source. */
  | "bitField"
  /** The high half of a product. The low half is the first of two results, or goes to the address. */
  | "wideProduct"
  /** `(lower, upper, divisor)` gives a quotient and a remainder. */
  | "wideQuotient"
  /** No access moves across it. Its results are the registers that it writes. */
  | "barrier"
  /** The address is the last source. */
  | "load"
  /** The address is the destination. */
  | "store"
  /** A hint about the address, which is never checked. */
  | "prefetch"
  /** Accesses of the lanes whose sign is set in `mask`. A load takes the others from `merge`, or else clears them. */
  | "maskedLoad"
  | "maskedStore"
  /** Accesses at `indices` times `scale` bytes from the address, of the lanes that `mask` picks, if there is one. */
  | "gather"
  | "scatter";

/** What a row may say besides its names and types. */
export interface Details {
  /** For each source operand of the instruction, the index of its parameter, where that is not the order given. */
  readonly order?: readonly number[];
  /** An immediate that the name implies, such as the predicate of `compareLessThan`. */
  readonly immediate?: number;
  /**
   * The instruction that takes a count from a register, for an immediate that is not constant. Under the same name it
   * reads the count from lane 0, and under another from every lane.
   */
  readonly registerForm?: string;
  /** Set where the instruction's two encodings belong to different sets. */
  readonly encoding?: "vex" | "evex";
  /** As in `setcc`. The float conditions `oe` and `une` are "ordered and equal" and its opposite. */
  readonly condition?: "e" | "b" | "a" | "ae" | "oe" | "une";
  /** The address must be a multiple of `memoryBytes`. */
  readonly aligned?: boolean;
  /** It does just what the portable `load` or `store` does. */
  readonly ordinary?: boolean;
  /** The active lanes lie side by side in memory. */
  readonly compressed?: boolean;
  /** On Arm64, what follows the mnemonic in the name of the instruction's form: `v.4s, v.4s, v.s[#]`. */
  readonly operands?: string;
  /** On SVE, the names of the vectors that the instruction takes as predicates. Any lane but zero is active. */
  readonly predicates?: readonly string[];
  /** What `condition` is to x86. */
  readonly armCondition?: "ne" | "mi" | "lo";
  /** The immediate counts lanes, but the instruction counts bytes. */
  readonly countsBytes?: boolean;
}

export interface PlatformOverload extends Overload, Details {
  readonly method: string;
  /** The mnemonic, without a leading `v` if a legacy SSE form does the same. The back end picks the encoding. */
  readonly instruction: string;
  /** The C intrinsic that does the same. */
  readonly c: string;
  /**
   * A C expression over the parameter names that gives the same bits, with `array` a `void *` to the element at `index`.
   * Where it gives a mask for a vector, each bit is a lane. For a tuple it gives an array.
   */
  readonly cExpression: string;
  readonly shape: Shape;
  /** The most bytes that it touches, if they are consecutive. */
  readonly memoryBytes?: number;
}

/** The positions of the parameters that are values: no immediate, and no part of an address. */
export const valueSlots = ({ parameters }: Overload): number[] =>
  [...parameters.keys()].filter((slot) => {
    const { type, immediate } = parameters[slot];
    return !immediate && !isArray(type) && !(slot > 0 && isArray(parameters[slot - 1].type));
  });

export interface PlatformClass {
  /** As kernels write it: `Sse42`, `Sse42.X64`. */
  readonly name: string;
  readonly arch: Architecture;
  /** `isSupported` holds where the host has all of these. */
  readonly sets: readonly InstructionSet[];
  /** The class whose methods it also offers. */
  readonly inherits?: string;
  /** The names of the methods that it declares itself. */
  methods(): readonly string[];
  /** Its own overloads of one method, or of all. A function, so that a JIT pays only for the rows that it meets. */
  overloads(method?: string): readonly PlatformOverload[];
}
