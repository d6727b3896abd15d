import { MAX_FILES, MAX_LINES } from "../../abi/position.js";
import { MAX_TOTAL_LIVE } from "../../il/limits.js";

/** What the front end refuses to go past. docs/reliability.md lists the same numbers. */
export const LIMITS = {
  fileBytes: 16 * 2 ** 20,
  totalBytes: 32 * 2 ** 20,
  /**
   * Of all files together. What the checker expands counts at its full size: a generic function for each choice of
   * lanes, a tuple by its elements, an array method by its loops. Each takes up to about 350 bytes of heap.
   */
  tokens: 4_000_000,
  /** Statements of IL and their branches, before inlining. Each takes about 250 bytes of heap. */
  buildOperations: 2_000_000,
  functionOperations: 100_000,
  totalLive: MAX_TOTAL_LIVE,
  /** The rest of the file numbers are kept for the prelude. */
  files: MAX_FILES - 96,
  lines: MAX_LINES,
  /** Levels of the syntax tree, and of type aliases. Every recursive walk relies on it. */
  nesting: 300,
  parameters: 64,
  tupleElements: 64,
  typeParameters: 3,
  specialisations: 100,
  scratchBytes: 2 ** 20,
  /** Of all tables together. */
  tableBytes: 64 * 2 ** 20,
  messages: 2 ** 16,
  messageLength: 4096,
  /** Of a `bigint` while a constant expression is being worked out. */
  constantBits: 1024,
  diagnostics: 1000,
} as const;

export const mebibytes = (bytes: number): string => `${bytes / 2 ** 20} MiB`;

export const thousands = (count: number): string => String(count).replace(/\B(?=(\d{3})+$)/g, ",");
