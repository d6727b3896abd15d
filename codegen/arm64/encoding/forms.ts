// Finds forms by name. A table is built only once a search gets as far as it, and a row is read only once its mnemonic
// is asked for, so a JIT pays for little more than it uses.

import { type Form, fieldBits, fillIn, mnemonicOf, nameOf, readForm } from "./form.js";
import type { Row, Variant } from "./row.js";
import { cryptographyRows } from "./tables/cryptography.js";
import { floatRows } from "./tables/float.js";
import { generalRows } from "./tables/general.js";
import { memoryRows } from "./tables/memory.js";
import { scalarIntrinsicRows } from "./tables/scalar-intrinsics.js";
import { structureRows } from "./tables/structures.js";
import { sveRows } from "./tables/sve.js";
import { sve2Rows } from "./tables/sve2.js";
import { vectorRows } from "./tables/vector.js";
import { vectorIntrinsicRows } from "./tables/vector-intrinsics.js";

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
