// What an image holds, apart from how it is stored.

import type { Body, Thunk } from "../abi/body.js";
import { MAX_ARGUMENTS } from "../abi/bridge.js";
import { type EntrySignature, type HostConvention, isArrayName } from "../abi/entry.js";
import type { Platform } from "../isa/fit.js";
import type { InstructionSet } from "../isa/sets.js";

export const TABLE_ELEMENTS = ["i8", "i16", "i32", "i64", "u8", "u16", "u32", "u64", "f32", "f64"] as const;

export const MAX_PARAMETERS = 255;
/** The first argument of a thunk is the call block. */
const MAX_ARRAY_PARAMETERS = MAX_ARGUMENTS - 1;

/** Why JavaScript could not call a function of this signature, if so. */
export function signatureProblem({ parameters }: EntrySignature): string | undefined {
  const arrays = parameters.filter(({ type }) => isArrayName(type));
  if (parameters.length > MAX_PARAMETERS) return `an export may have at most ${MAX_PARAMETERS} parameters`;
  return arrays.length > MAX_ARRAY_PARAMETERS ? `an export may take at most ${MAX_ARRAY_PARAMETERS} arrays` : undefined;
}

/** A CPU that the build compiled for. */
export interface BuildTarget {
  readonly name: string;
  readonly sets: readonly InstructionSet[];
  readonly vectorBits: number;
}

export interface ImageHeader extends Platform {
  /** Closed under implication together with the baseline, of which it repeats nothing. */
  readonly optimistic: readonly InstructionSet[];
  readonly targets: readonly BuildTarget[];
}

/** A `method` is compiled, a `bypassed` one is left to the JIT, and an `inlined` function is only ever part of others. */
export type FunctionRole = "method" | "bypassed" | "inlined";

export interface ImageFunction {
  readonly name: string;
  readonly role: FunctionRole;
  readonly bodies: readonly Body[];
  readonly il: Uint8Array;
}

export interface ImageExport {
  readonly name: string;
  readonly function: number;
  readonly signature: EntrySignature;
  readonly thunks: Readonly<Record<HostConvention, Thunk>>;
}

export interface ImageTable {
  readonly element: (typeof TABLE_ELEMENTS)[number];
  readonly bytes: Uint8Array;
}

export interface ImageContents extends ImageHeader {
  readonly functions: readonly ImageFunction[];
  readonly exports: readonly ImageExport[];
  readonly files: readonly string[];
  /** The lines of each file, without comments. */
  readonly sources: readonly (readonly string[])[];
  readonly messages: readonly string[];
  readonly tables: readonly ImageTable[];
}
