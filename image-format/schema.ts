// The records of format version 1. docs/image-format.md says which changes need a new version.

import type { Body, Cell, Reason, Thunk } from "../abi/body.js";
import type { EntryParameter, EntrySignature, HostConvention } from "../abi/entry.js";
import { type Architecture, SETS } from "../isa/sets.js";
import { blob, type Codec, flag, list, nullable, oneOf, record, text, unsigned } from "./codec.js";
import { type BuildTarget, type FunctionRole, type ImageHeader, type ImageTable, TABLE_ELEMENTS } from "./contents.js";

/** Where a piece of code lies in `.text`. */
export interface Extent {
  readonly offset: number;
  readonly size: number;
}

export type Stored<T> = Omit<T, "bytes"> & Extent;

/** What only listings need of a body. */
export type BodyNotes = Pick<Body, "lines" | "reasons">;

/** What it takes to choose a body and run it. */
export type RunnableBody = Omit<Body, keyof BodyNotes>;

interface MethodRecord {
  readonly role: FunctionRole;
  readonly bodies: readonly Stored<RunnableBody>[];
}

export type ThunksRecord = Readonly<Record<HostConvention, Stored<Thunk>>>;

export interface ExportRecord {
  readonly function: number;
  readonly signature: EntrySignature;
  /** An index into the table of thunks. */
  readonly thunks: number;
}

/** The item type of each section that is a table. */
export interface Items {
  readonly names: string;
  readonly methods: MethodRecord;
  readonly exports: ExportRecord;
  readonly thunks: ThunksRecord;
  readonly tables: ImageTable;
  readonly messages: string;
  readonly files: string;
  readonly il: Uint8Array;
  readonly notes: readonly BodyNotes[];
  readonly sources: readonly string[];
}

export interface HeaderRecord extends Omit<ImageHeader, "arch" | "distrusted"> {
  readonly codeVersion: number;
  /** Joined by NUL, since one long string decodes far faster than thousands of short ones. */
  readonly exportNames: string;
}

export interface Schema {
  readonly header: Codec<HeaderRecord>;
  readonly items: { readonly [Name in keyof Items]: Codec<Items[Name]> };
}

export const sectionName = (table: keyof Items | "header"): string => `.lanegen.${table}`;

const SCALARS = ["i8", "u8", "i16", "u16", "i32", "u32", "i64", "u64", "f32", "f64", "int", "boolean"] as const;
const ARRAYS = [
  "Int8Array",
  "Uint8Array",
  "Uint8ClampedArray",
  "Int16Array",
  "Uint16Array",
  "Int32Array",
  "Uint32Array",
  "BigInt64Array",
  "BigUint64Array",
  "Float32Array",
  "Float64Array",
] as const;

export function schemaFor(arch: Architecture): Schema {
  const set = oneOf(SETS[arch].map((row) => row.name));
  const sets = list(set);
  const code = { offset: unsigned, size: unsigned, instructionBytes: unsigned };
  const thunk = record<Stored<Thunk>>({ ...code, cellOffset: unsigned });
  const body = record<Stored<RunnableBody>>({
    ...code,
    cells: list(record<Cell>({ offset: unsigned, kind: oneOf(["method", "table"]), index: unsigned })),
    requires: sets,
    forbids: sets,
    vectorBits: nullable(unsigned),
    frameBytes: unsigned,
    maxDepth: unsigned,
  });
  const signature = record<EntrySignature>({
    parameters: list(record<EntryParameter>({ name: text, type: oneOf([...SCALARS, ...ARRAYS]) })),
    result: oneOf([...SCALARS, "void"]),
    takesBudget: flag,
  });
  const reason = record<Reason>({
    record: oneOf(["requires", "forbids", "vectorBits"]),
    set: nullable(set),
    at: unsigned,
    cause: text,
  });
  const line = record<Body["lines"][number]>({ offset: unsigned, at: unsigned });
  return {
    header: record<HeaderRecord>({
      codeVersion: unsigned,
      baseline: sets,
      optimistic: sets,
      targets: list(record<BuildTarget>({ name: text, sets, vectorBits: unsigned })),
      exportNames: text,
    }),
    items: {
      names: text,
      methods: record<MethodRecord>({ role: oneOf(["method", "bypassed", "inlined"]), bodies: list(body) }),
      exports: record<ExportRecord>({ function: unsigned, signature, thunks: unsigned }),
      thunks: record<ThunksRecord>({ sysv: thunk, win64: thunk }),
      tables: record<ImageTable>({ element: oneOf(TABLE_ELEMENTS), bytes: blob }),
      messages: text,
      files: text,
      il: blob,
      notes: list(record<BodyNotes>({ lines: list(line), reasons: list(reason) })),
      sources: list(text),
    },
  };
}
