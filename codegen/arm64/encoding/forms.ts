// A form is one instruction at one size: read from a row (see tables/row.ts), found by name, and encoded.
//
// A table is built only once a search gets as far as it, and a row is read only once its mnemonic is asked for, so a
// JIT pays for little more than it uses.

import type { Arm64Set } from "../../../isa/sets.js";
import { IMMEDIATE_ENCODINGS, type ImmediateEncoding } from "./immediates.js";
import { cryptographyRows } from "./tables/cryptography.js";
import { floatRows } from "./tables/float.js";
import { generalRows } from "./tables/general.js";
import { memoryRows, structureRows } from "./tables/memory.js";
import type { Row, Variant } from "./tables/row.js";
import { scalarIntrinsicRows } from "./tables/scalar-intrinsics.js";
import { sveRows } from "./tables/sve.js";
import { sve2Rows } from "./tables/sve2.js";
import { vectorIntrinsicRows, vectorRows } from "./tables/vector.js";

/** `width` bits of a field, from its bit `from`, lie at bit `to` of the instruction. */
interface Slice {
  readonly from: number;
  readonly to: number;
  readonly width: number;
}

interface Field {
  readonly field: string;
  readonly width: number;
  readonly slices: readonly Slice[];
}

type RegisterClass = "w" | "x" | "b" | "h" | "s" | "d" | "q" | "v" | "z" | "p";

export interface RegisterOperand extends Field {
  readonly kind: "register";
  readonly class: RegisterClass;
  readonly role: "R" | "W" | "RW";
  /** The length of its list, or 1. */
  readonly count: number;
  /** It is the first register within the brackets of an address. */
  readonly isBase: boolean;
}

interface ImmediateOperand extends Field {
  readonly kind: "immediate";
  readonly encoding: ImmediateEncoding;
  readonly scale: bigint;
}

type Operand = RegisterOperand | ImmediateOperand;

export interface Form {
  readonly name: string;
  readonly mnemonic: string;
  /** Its row's assembly, with the variant filled in. */
  readonly syntax: string;
  readonly operands: readonly Operand[];
  /** The instruction with every field zero. */
  readonly bits: number;
  readonly needs: Arm64Set;
}

/** Groups: class, field, `|SP`, suffix and list length of a register; encoding, field (twice) and scale of an immediate. */
export const OPERAND_SYNTAX =
  /\b([WXBHSDQVZP])([a-z]+2?)(\|SP)?(?:(\.\w+)\*(\d))?|#(?:(\w+)\(([a-z]+)\)|([a-z]+))(?:\*(\d+))?/g;

function fillIn(text: string, variant: Variant): string {
  return text.replace(/<(\w+)>/g, (_, name: string) => {
    if (variant[name] === undefined) throw new Error(`nothing fills in <${name}> of "${text}"`);
    return String(variant[name]);
  });
}

const nameOf = (syntax: string): string =>
  syntax
    .replace(OPERAND_SYNTAX, (_, letter, _field, _stack, suffix, count) =>
      letter ? letter + (count ? `${suffix}*${count}` : "") : "#",
    )
    .toLowerCase();

const mnemonicOf = (syntax: string): string => syntax.split(/[ .]/, 1)[0];

function readPattern(pattern: string): { bits: number; fields: Map<string, Slice[]> } {
  const fields = new Map<string, Slice[]>();
  let [bits, to] = [0, 32];
  for (const token of pattern.trim().split(/ +/)) {
    if (/^[01]+$/.test(token)) {
      to -= token.length;
      bits += Number.parseInt(token, 2) * 2 ** to;
      continue;
    }
    const match = /^([a-z]+2?)(?::(\d+)|\[(\d+)(?::(\d+))?\])$/.exec(token.replace(/^R(\w+)$/, "$1:5"));
    if (!match) throw new Error(`cannot read "${token}" in "${pattern}"`);
    const [, field, whole, high, low = high] = match;
    const [from, width] = whole ? [0, Number(whole)] : [Number(low), Number(high) - Number(low) + 1];
    to -= width;
    fields.set(field, [...(fields.get(field) ?? []), { from, to, width }]);
  }
  if (to !== 0) throw new Error(`"${pattern}" has ${32 - to} bits`);
  return { bits, fields };
}

function readForm(row: Row, variant: Variant): Form {
  const syntax = fillIn(row.syntax, variant);
  const { bits, fields } = readPattern(fillIn(row.pattern, variant));
  const operands: Operand[] = [];
  for (const match of syntax.matchAll(OPERAND_SYNTAX)) {
    const [, letter, register, , , count = 1, encodingName = "unsigned", encoded, bare, scale = 1] = match;
    const field = register ?? encoded ?? bare;
    if (operands.some((operand) => operand.field === field)) continue;
    const slices = fields.get(field);
    const encoding = IMMEDIATE_ENCODINGS[encodingName];
    if (!slices || !encoding) throw new Error(`"${syntax}" has no encoding for ${match[0]}`);
    const place = { field, slices, width: Math.max(...slices.map(({ from, width }) => from + width)) };
    const role = /^d2?$/.test(field) ? "W" : field[0] === "d" ? "RW" : "R";
    const [file, isBase] = [letter?.toLowerCase() as RegisterClass | undefined, syntax[match.index - 1] === "["];
    if (file) operands.push({ ...place, kind: "register", class: file, role, count: Number(count), isBase });
    else operands.push({ ...place, kind: "immediate", encoding, scale: BigInt(scale) });
  }
  if (operands.length !== fields.size) throw new Error(`"${syntax}" leaves a field unused`);
  return { name: nameOf(syntax), mnemonic: mnemonicOf(syntax), syntax, operands, bits, needs: row.needs };
}

/** The bits of an operand's field, or `undefined` if it cannot hold the value. A list is given by its first register. */
export function fieldBits(operand: Operand, value: number | bigint): number | undefined {
  if (operand.kind === "register") return value >= 0 && value < 2 ** operand.width ? Number(value) : undefined;
  const { encoding, scale, width } = operand;
  return BigInt(value) % scale === 0n ? encoding.encode(BigInt(value) / scale, width) : undefined;
}

/** The instruction as an unsigned word, given a value for each operand. */
export function encode(form: Form, values: readonly (number | bigint)[]): number {
  if (values.length !== form.operands.length) throw new Error(`"${form.syntax}" was given ${values.length} operands`);
  let word = form.bits;
  for (const [slot, operand] of form.operands.entries()) {
    const bits = fieldBits(operand, values[slot]);
    if (bits === undefined) throw new Error(`${operand.field} of "${form.syntax}" cannot be ${values[slot]}`);
    for (const { from, to, width } of operand.slices) word |= ((bits >>> from) & (2 ** width - 1)) << to;
  }
  return word >>> 0;
}

const TABLES: readonly (() => Row[])[] = [
  generalRows,
  memoryRows,
  floatRows,
  vectorRows,
  vectorIntrinsicRows,
  scalarIntrinsicRows,
  structureRows,
  cryptographyRows,
  sveRows,
  sve2Rows,
];

type ByMnemonic = Map<string, [Row, Variant][]>;

const indices: ByMnemonic[] = [];
const byName = new Map<string, Form | undefined>();

function indexRows(rows: readonly Row[]): ByMnemonic {
  const index: ByMnemonic = new Map();
  for (const row of rows) {
    const template = mnemonicOf(row.syntax);
    for (const variant of row.variants) {
      const mnemonic = template === "<op>" ? String(variant.op) : fillIn(template, variant);
      if (!index.get(mnemonic)?.push([row, variant])) index.set(mnemonic, [[row, variant]]);
    }
  }
  return index;
}

function search(name: string): Form | undefined {
  for (const [position, rows] of TABLES.entries()) {
    indices[position] ??= indexRows(rows());
    const found = indices[position]
      .get(mnemonicOf(name))
      ?.find(([row, variant]) => nameOf(fillIn(row.syntax, variant)) === name);
    if (found) return readForm(...found);
  }
  return undefined;
}

export function findForm(name: string): Form | undefined {
  if (!byName.has(name)) byName.set(name, search(name));
  return byName.get(name);
}

export function formNamed(name: string): Form {
  const form = findForm(name);
  if (!form) throw new Error(`there is no instruction "${name}"`);
  return form;
}

/** Whether a form exists and its first immediate can have this value. */
export function accepts(name: string, value: number | bigint): boolean {
  const operand = findForm(name)?.operands.find(({ kind }) => kind === "immediate");
  return operand !== undefined && fieldBits(operand, value) !== undefined;
}

export const allForms = (): Form[] =>
  TABLES.flatMap((rows) => rows()).flatMap((row) => row.variants.map((variant) => readForm(row, variant)));
