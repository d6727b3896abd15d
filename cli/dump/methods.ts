// Methods as data. `--json` prints it as it is, and the text and the page are drawn from it.

import type { Body, Reason } from "../../abi/body.js";
import type { FunctionRole, ImageMethod } from "../../image-format/index.js";
import type { Dependencies } from "../../isa/index.js";
import { type ListedInstruction, type SourceLine, sourceText } from "../listing.js";
import type { OpenImage } from "./image.js";

export interface BodyReport extends Dependencies {
  readonly size: number;
  readonly instructionBytes: number;
  readonly frameBytes: number;
  /** In the file. */
  readonly offset: number;
  /** Its name in the ELF symbol table. */
  readonly symbol: string;
  readonly reasons?: readonly (Omit<Reason, "at"> & { readonly source: SourceLine })[];
  readonly disassembly?: readonly ListedInstruction[];
  /** In hexadecimal. */
  readonly raw?: string;
}

export interface MethodReport {
  readonly name: string;
  readonly role: FunctionRole;
  readonly bodies: readonly BodyReport[];
  readonly il?: string;
}

/** The optional parts of a report. Those that need a heavy module come as functions. */
export interface Details {
  readonly reasons?: boolean | undefined;
  readonly raw?: boolean | undefined;
  readonly disassemble?: ((body: Body) => ListedInstruction[]) | undefined;
  readonly printIl?: ((index: number) => string) | undefined;
}

function withSource(image: OpenImage, { lines }: Body, listing: readonly ListedInstruction[]): ListedInstruction[] {
  const starts = new Map(lines.map(({ offset, at }) => [offset, at]));
  let shown: number | undefined;
  return listing.map((instruction) => {
    const at = starts.get(instruction.offset);
    if (!at || at === shown) return instruction;
    shown = at;
    return { ...instruction, source: image.sourceAt(at) };
  });
}

export function describeMethod(
  image: OpenImage,
  { index, name, role }: ImageMethod,
  details: Details = {},
): MethodReport {
  const { reasons, raw, disassemble, printIl } = details;
  const bodies = image.file.annotatedBodies(index).map(
    (body, position, all): BodyReport => ({
      requires: body.requires,
      forbids: body.forbids,
      vectorBits: body.vectorBits,
      size: body.bytes.length,
      instructionBytes: body.instructionBytes,
      frameBytes: body.frameBytes,
      offset: image.offsetOf(body),
      symbol: all.length > 1 ? `${name}.${position}` : name,
      ...(reasons && { reasons: body.reasons.map(({ at, ...reason }) => ({ ...reason, source: image.sourceAt(at) })) }),
      ...(disassemble && { disassembly: withSource(image, body, disassemble(body)) }),
      ...(raw && { raw: Buffer.from(body.bytes).toString("hex") }),
    }),
  );
  return { name, role, bodies, ...(printIl && { il: printIl(index) }) };
}

/** One phrase, such as `requires avx avx2; forbids fma; 256-bit Vector<T>`. */
export function dependencyText({ requires, forbids, vectorBits }: Dependencies): string {
  const parts = [
    requires.length > 0 && `requires ${requires.join(" ")}`,
    forbids.length > 0 && `forbids ${forbids.join(" ")}`,
    vectorBits !== null && `${vectorBits}-bit Vector<T>`,
  ];
  return parts.filter(Boolean).join("; ") || "needs only the baseline";
}

export const bodyTitle = (body: BodyReport): string => `${body.symbol}: ${body.size} bytes; ${dependencyText(body)}`;

/** For each dependency: the record, its cause, and the source line. */
export const reasonRows = ({ reasons = [], vectorBits }: BodyReport): string[][] =>
  reasons.map(({ record, set, cause, source }) => [`${record} ${set ?? vectorBits}`, cause, sourceText(source)]);

export const NO_BODY: Readonly<Record<FunctionRole, string>> = {
  method: "no body",
  bypassed: "no body: @bypassReadyToRun leaves it to the JIT",
  inlined: "no body: it is inlined into its callers, or not reached on these targets",
};
