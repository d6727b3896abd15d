// The notation of the instruction tables. A row stays text until its mnemonic is first asked for.
//
// Operands are `role:kind`, in Intel order; an immediate has no role.
//   v  h  q  o          a vector register for the whole vector length, or a half, a quarter or an eighth of it
//   xmm  ymm  k         a vector register of that width; a mask register
//   r  r8 … r64         a general register of the operand size, or of that width
//   …/m  …/m32          or memory: as wide as what precedes it, or of that many bits
//   m  m32  m0          memory only: of the form's size, of that many bits, or not accessed
//   m32[v]  m64[h]      elements of that many bits, addressed by such a vector of indices
//   imm8  imm  imm64    an immediate; `imm` has the operand size, but at most 32 bits
//   simm8               a byte that is sign-extended to the operand size
//   cl  eax  rdx  xmm0  that very register; in a row with `sizes`, `rax` and `rdx` have the operand size
//
// Opcodes are the manual's. A VEX or EVEX opcode that names no length has every length, if an operand depends on it.

import type { X64Set } from "../../../../isa/sets.js";

/** The manual's tuple types, and the bits of a memory operand in each. `scalar` and `fixed` are the two Tuple1 types. */
export const TUPLE_BITS = {
  full: (size) => size,
  half: (size) => size / 2,
  "full-mem": (size) => size,
  "half-mem": (size) => size / 2,
  "quarter-mem": (size) => size / 4,
  "eighth-mem": (size) => size / 8,
  scalar: (_, input) => input,
  fixed: (_, input) => input,
  tuple2: (_, input) => input * 2,
  tuple4: (_, input) => input * 4,
  tuple8: (_, input) => input * 8,
  mem128: () => 128,
  movddup: (size) => (size === 128 ? 64 : size),
} satisfies Record<string, (size: number, input: number) => number>;

export type Tuple = keyof typeof TUPLE_BITS;

export interface Facts {
  /** Beyond what the encoding gives: `avx512` for EVEX, and by default `avx` for VEX and `sse2` for legacy vectors. */
  readonly needs?: X64Set | readonly X64Set[];
  /** What the 256-bit VEX form needs instead. */
  readonly wide?: X64Set;
  /** The operand sizes of a general instruction. 16 adds the 66 prefix, and 64 sets W. */
  readonly sizes?: readonly number[];
  /** The form's size, where neither the opcode nor the first operand gives it. */
  readonly size?: number;
  readonly tuple?: Tuple;
  /** The bits of an input element. The `full` and `half` tuple types broadcast one. */
  readonly input?: number;
  /** The bits of an output element, where they differ. */
  readonly output?: number;
  /** EVEX: it takes no mask, or its mask steers the operation instead of selecting from its result. */
  readonly mask?: "none" | "steers";
  readonly control?: "rounding" | "sae";
  /** By default only a legacy form's 16-byte operand must be aligned. */
  readonly aligned?: boolean;
  readonly commutative?: boolean;
  readonly evexMnemonic?: string;
  /** The manual's operand encoding, where the operands do not tell it: ModRM.rm comes first and ModRM.reg last. */
  readonly order?: "MR" | "MVR";
  /** A move's opcode in the store direction. */
  readonly reversed?: string;
}

export interface Row {
  readonly mnemonic: string;
  readonly operands: string;
  readonly opcode: string;
  readonly facts: Facts;
  /** It also stands for its forms in the later encodings. */
  readonly promoted: boolean;
}

/** An instruction in one encoding. */
export function form(mnemonic: string, operands: string, opcode: string, facts: Facts = {}): Row {
  return { mnemonic, operands, opcode, facts, promoted: false };
}

/**
 * A legacy or VEX instruction, with the later encodings that follow from it by the regular pattern:
 * - The VEX form of a legacy one gains a `v`, needs `avx`, and splits an `RW` destination into `W` and `R`.
 * - There is an EVEX form if the row has a tuple type. It needs `avx512`, and its W says that input elements have
 *   64 bits, unless W already gives the width of a general register.
 */
export function family(mnemonic: string, operands: string, opcode: string, facts: Facts = {}): Row {
  return { mnemonic, operands, opcode, facts, promoted: true };
}

/** A `family` whose 256-bit VEX form came with AVX2, as those of integer instructions did. */
export function integer(mnemonic: string, operands: string, opcode: string, facts: Facts = {}): Row {
  return family(mnemonic, operands, opcode, { wide: "avx2", ...facts });
}

// Whole vectors of like elements. Only those of 32 and 64 bits can be broadcast.
export const BYTES: Facts = { tuple: "full-mem", input: 8 };
export const WORDS: Facts = { tuple: "full-mem", input: 16 };
export const DWORDS: Facts = { tuple: "full", input: 32 };
export const QWORDS: Facts = { tuple: "full", input: 64 };

export const commutative = (facts: Facts = {}): Facts => ({ ...facts, commutative: true });
