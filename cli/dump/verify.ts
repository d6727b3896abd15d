// Audits the recorded dependencies against the stored bytes, with a decoder that shares no table with the compiler.
//
// Instructions are decoded in one sweep, which sees all that can run provided that every jump lands on one of them.

import type { Body, Code, Reason } from "../../abi/body.js";
import type { ImageMethod } from "../../image-format/index.js";
import { type Architecture, type InstructionSet, type Platform, withImplied } from "../../isa/index.js";
import { lowestSet } from "../../isa/names.js";
import { DECODERS } from "../disassembler.js";
import { hex } from "../terminal.js";
import { auditContainer } from "./container.js";
import type { OpenImage } from "./image.js";
import { describeMethod } from "./methods.js";

interface Audit {
  readonly instructions: number;
  readonly problems: readonly string[];
}

export interface Verification {
  readonly bodies: number;
  readonly thunks: number;
  readonly instructions: number;
  readonly problems: readonly { readonly symbol: string; readonly message: string }[];
}

function auditCode(arch: Architecture, code: Code, granted: readonly InstructionSet[], complaint: string) {
  const allowed = withImplied(arch, granted);
  const used = new Set<InstructionSet>();
  const problems: string[] = [];
  const place = (offset: number): string => `at 0x${hex(offset, 4)}`;
  const decoded = DECODERS[arch].decode(code);
  for (const { offset, text, needs } of decoded) {
    if ("problem" in needs) {
      problems.push(`${place(offset)}, ${needs.problem}`);
      continue;
    }
    for (const set of needs.filter((needed) => !used.has(needed))) {
      used.add(set);
      if (!allowed.has(set)) problems.push(`\`${text}\` ${place(offset)} needs ${set}, ${complaint}`);
    }
  }
  const starts = new Set(decoded.map(({ offset }) => offset));
  for (const { offset, target } of decoded) {
    if (target !== undefined && !starts.has(target))
      problems.push(`the branch ${place(offset)} lands on no instruction`);
  }
  return { instructions: decoded.length, problems, used: withImplied(arch, used) };
}

export function auditBody({ arch, baseline }: Platform, body: Body): Audit {
  const granted = [...baseline, ...body.requires];
  const { instructions, problems, used } = auditCode(
    arch,
    body,
    granted,
    "which neither the baseline nor `requires` has",
  );
  const isQuestion = ({ cause }: Reason): boolean => !DECODERS[arch].isMnemonic(cause);
  const asked = new Set(body.reasons.filter(isQuestion).map(({ record, set }) => `${record} ${set}`));
  const needless = [
    ...body.requires.filter((set) => !used.has(set)).map((set) => `requires ${set}`),
    ...body.forbids.map((set) => `forbids ${set}`),
  ].filter((record) => !asked.has(record));
  const complaints = needless.map((record) => `it ${record}, which no instruction or recorded question explains`);
  return { instructions, problems: [...problems, ...complaints] };
}

export function verifyImage(image: OpenImage, methods: readonly ImageMethod[]): Verification {
  const { file } = image;
  const reports = methods.flatMap((method) => describeMethod(image, method).bodies);
  const bodies = methods
    .flatMap((method) => file.annotatedBodies(method.index))
    .map((body, index) => ({ symbol: reports[index].symbol, ...auditBody(file, body) }));
  const thunks = image.thunks(new Set(methods.map(({ index }) => index))).map(({ name, code }) => ({
    symbol: name,
    ...auditCode(file.arch, code, [lowestSet(file.arch)], "which a thunk may not use"),
  }));
  const container = { symbol: "ELF container", instructions: 0, problems: auditContainer(image, reports) };
  const audits = [container, ...bodies, ...thunks];
  return {
    bodies: bodies.length,
    thunks: thunks.length,
    instructions: audits.reduce((total, { instructions }) => total + instructions, 0),
    problems: audits.flatMap(({ symbol, problems }) => problems.map((message) => ({ symbol, message }))),
  };
}
