// Picks the form of an instruction for its operands and the target: VEX wherever AVX is there, else legacy, and EVEX
// where nothing else will do. Rows are parsed on first use, since a JIT compilation needs few of them.

import type { InstructionSet } from "../../../isa/sets.js";
import { flatMap } from "../../ssa/lists.js";
import type { ValueType } from "../../ssa/types.js";
import { fitsImmediate } from "./encode.js";
import { expand, promotedMnemonic } from "./expand.js";
import type { Form, OperandSpec } from "./form.js";
import { CONVERSION } from "./tables/conversion.js";
import { CRYPTOGRAPHY } from "./tables/cryptography.js";
import { FLOAT } from "./tables/float.js";
import { GENERAL } from "./tables/general.js";
import { INTEGER } from "./tables/integer.js";
import { MASK } from "./tables/mask.js";
import { MOVE } from "./tables/move.js";
import type { Row } from "./tables/row.js";
import { SHUFFLE } from "./tables/shuffle.js";

const rowsByMnemonic = new Map<string, Row[]>();

for (const table of [GENERAL, MOVE, INTEGER, FLOAT, CONVERSION, SHUFFLE, MASK, CRYPTOGRAPHY]) {
  for (const row of table) {
    for (const mnemonic of [row.mnemonic, promotedMnemonic(row)])
      if (mnemonic && !rowsByMnemonic.get(mnemonic)?.push(row)) rowsByMnemonic.set(mnemonic, [row]);
  }
}

const formsByMnemonic = new Map<string, readonly Form[]>();

/** Every form of a mnemonic, or none if it is unknown. The first that fits some operands is the shortest. */
export function formsOf(mnemonic: string): readonly Form[] {
  let forms = formsByMnemonic.get(mnemonic);
  if (!forms) {
    forms = (rowsByMnemonic.get(mnemonic) ?? [])
      .flatMap((row) => expand(row, mnemonic))
      .sort((a, b) => Number(a.encoding === "evex") - Number(b.encoding === "evex"));
    formsByMnemonic.set(mnemonic, forms);
  }
  return forms;
}

export function allMnemonics(): string[] {
  return [...rowsByMnemonic.keys()];
}

/** A general or vector register by its bits, a mask register, or memory by its bytes (`m4`, or `m4[256]` with vector indices). */
export type Kind = `g${number}` | `v${number}` | "k" | `m${string}`;

const KINDS: Readonly<Record<Exclude<ValueType, "none">, Kind>> = {
  i32: "g32",
  i64: "g64",
  f32: "v128",
  f64: "v128",
  v128: "v128",
  v256: "v256",
  v512: "v512",
  mask: "k",
};

export const kindOf = (type: ValueType): Kind => KINDS[type as keyof typeof KINDS];

export interface Request {
  /** Without its leading `v`, if it has a legacy form. After `{vex} ` or `{evex} `, only that encoding will do. */
  readonly name: string;
  /** The registers written, in order. */
  readonly results: readonly Kind[];
  /** The registers read, and memory whether read or written. A register that is both is in both lists. */
  readonly sources: readonly Kind[];
  readonly immediate?: bigint;
}

export interface Choice {
  readonly form: Form;
  /** The form that also takes masks, broadcasts and the upper sixteen registers, if the target has one. */
  readonly evex: Form | undefined;
}

function accepts(spec: OperandSpec, kind: Kind | undefined): boolean {
  if (kind === undefined) return false;
  if (kind[0] === "m") return kind === `m${spec.memoryBytes}${spec.indexBits ? `[${spec.indexBits}]` : ""}`;
  return spec.file === "mask" ? kind === "k" : spec.file !== undefined && kind === `${spec.file[0]}${spec.bits}`;
}

/** Whether an operand takes the next source. One that is only written does so if it is the memory destination. */
export const takesSource = (spec: OperandSpec, isMemory: boolean): boolean =>
  spec.role !== "W" || (isMemory && spec.memoryBytes !== undefined);

function matches(form: Form, { results, sources, immediate }: Request): boolean {
  const hasImmediate = form.layout.immediate >= 0;
  if (hasImmediate !== (immediate !== undefined)) return false;
  let result = 0;
  let source = 0;
  for (const spec of form.operands) {
    if (spec.immediate) continue;
    const isMemory = sources[source]?.[0] === "m" && spec.memoryBytes !== undefined;
    if (takesSource(spec, isMemory) && !accepts(spec, sources[source++])) return false;
    if (spec.role !== "R" && !isMemory && !accepts(spec, results[result++])) return false;
  }
  return result === results.length && source === sources.length;
}

/** By name: each request met so far, and the forms that match it. */
const answered = new Map<string, { readonly request: Request; readonly forms: readonly Form[] }[]>();

function sameKinds(one: readonly Kind[], other: readonly Kind[]): boolean {
  for (let slot = 0; slot < one.length; slot++) if (one[slot] !== other[slot]) return false;
  return one.length === other.length;
}

function candidates(request: Request): readonly Form[] {
  const { name, results, sources, immediate } = request;
  const answers = answered.get(name) ?? [];
  for (const { request: earlier, forms } of answers) {
    const sameImmediate = (earlier.immediate === undefined) === (immediate === undefined);
    if (sameImmediate && sameKinds(earlier.results, results) && sameKinds(earlier.sources, sources)) return forms;
  }
  const [mnemonic, prefix] = name.split(" ").reverse();
  const own = formsOf(`v${mnemonic}`).concat(formsOf(mnemonic));
  const renamed = flatMap([...new Set(own.map((form) => form.evexMnemonic))], (other) => (other ? formsOf(other) : []));
  const rank = ({ encoding }: Form): number => ["vex", "evex", "legacy"].indexOf(encoding);
  const forms = own
    .concat(renamed)
    .filter((form) => matches(form, request) && (!prefix || prefix === `{${form.encoding}}`))
    .sort((one, other) => rank(one) - rank(other));
  answered.set(name, [...answers, { request, forms }]);
  return forms;
}

export class FormFinder {
  constructor(readonly has: (set: InstructionSet) => boolean) {}

  tryFind(request: Request): Choice | undefined {
    const { immediate } = request;
    let best: Form | undefined;
    for (const form of candidates(request)) {
      if ((best && form.encoding !== "evex") || !form.needs.every(this.has)) continue;
      if (immediate !== undefined && !fitsImmediate(form.operands[form.layout.immediate], immediate)) continue;
      best ??= form;
      if (form.encoding === "evex") return { form: best, evex: form };
    }
    return best && { form: best, evex: undefined };
  }

  find(request: Request): Choice {
    const choice = this.tryFind(request);
    if (!choice) throw new Error(`no form of ${request.name} gives (${request.results}) from (${request.sources})`);
    return choice;
  }
}
