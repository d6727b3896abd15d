// Turns a row's generic signatures, in the notation of row.ts, into concrete overloads.

import type { Overload, Parameter } from "../overload.js";
import { parseSignature } from "../signature.js";
import {
  bitsOf,
  classBits,
  classOf,
  LANES,
  type Lane,
  laneOf,
  TYPES,
  type Type,
  type VectorClass,
  type VectorType,
} from "../types.js";
import type { PortableRow } from "./row.js";

export interface PortableOverload extends Overload {
  /** `T` */
  readonly lane: Lane;
  /** `U`, where the signature has one. */
  readonly second?: Lane;
}

const resized = (lane: Lane, factor: number): string => `${lane[0]}${bitsOf(lane) * factor}`;

/** The width of a class whose width is fixed. Anything derived from that of `Vector<T>` is NaN, so names no type. */
const fixedBits = (vectorClass: VectorClass): number => classBits(vectorClass, Number.NaN);

function spelling(notation: string, vectorClass: VectorClass, lane: Lane, second?: Lane): string {
  switch (notation) {
    case "T":
      return lane;
    case "T[]":
      return `${lane}[]`;
    case "V":
      return `${vectorClass}<${lane}>`;
    case "V<U>":
      return `${vectorClass}<${second}>`;
    case "V<wide>":
      return `${vectorClass}<${resized(lane, 2)}>`;
    case "V<narrow>":
      return `${vectorClass}<${resized(lane, 1 / 2)}>`;
    case "V<unsignedNarrow>":
      return `${vectorClass}<u${bitsOf(lane) / 2}>`;
    case "V<index>":
      return `${vectorClass}<${lane.replace("f", "i")}>`;
    case "Half":
      return `Vector${fixedBits(vectorClass) / 2}<${lane}>`;
    case "Bits":
      return fixedBits(vectorClass) <= 256 ? "u32" : "u64";
    default:
      return notation.replace("V<", `${vectorClass}<`).replace("<T>", `<${lane}>`);
  }
}

/** What a type of the notation stands for. */
export function concreteType(notation: string, vectorClass: VectorClass, lane: Lane, second?: Lane): Type {
  const type = TYPES.get(spelling(notation, vectorClass, lane, second));
  if (!type) throw new TypeError(`${notation} names no type for ${vectorClass}<${lane}>`);
  return type;
}

/** How many parameters `...name` stands for, or 0 where that form does not exist or would repeat the one-value form. */
function restCount(vectorClass: VectorClass, lane: Lane): number {
  const count = fixedBits(vectorClass) / bitsOf(lane);
  return count > 1 ? count : 0;
}

/** The lanes for which a class has a signature. */
export function lanesWith(text: string, vectorClass: VectorClass, lanes: readonly Lane[]): readonly Lane[] {
  if (text.includes("Half")) return fixedBits(vectorClass) > 64 ? lanes : [];
  return text.includes("...") ? lanes.filter((lane) => restCount(vectorClass, lane) > 0) : lanes;
}

export function expandSignature(text: string, vectorClass: VectorClass, lanes: readonly Lane[]): PortableOverload[] {
  const signature = parseSignature(text);
  const seconds = text.includes("<U>") ? LANES : [undefined];
  return lanesWith(text, vectorClass, lanes).flatMap((lane) =>
    seconds.map((second) => {
      const parameters = signature.parameters.flatMap(({ name, type: notation, rest, written }): Parameter[] => {
        const type = concreteType(notation, vectorClass, lane, second);
        if (rest) return Array.from({ length: restCount(vectorClass, lane) }, (_, n) => ({ name: `e${n}`, type }));
        return [{ name, type, ...(written && { written }) }];
      });
      const results = signature.results.map((notation) => concreteType(notation, vectorClass, lane, second));
      return { parameters, results, lane, ...(second && { second }) };
    }),
  );
}

const expanded = new Map<PortableRow, Map<VectorType, readonly PortableOverload[]>>();

/** The overloads of a row on one type, which are all that a statement or a recipe can mean. */
export function overloadsOn(row: PortableRow, type: VectorType): readonly PortableOverload[] {
  const byType = expanded.get(row) ?? new Map<VectorType, readonly PortableOverload[]>();
  let overloads = byType.get(type);
  if (!overloads) {
    overloads = expandPortable({ ...row, lanes: row.lanes.filter((lane) => lane === laneOf(type)) }, classOf(type));
    expanded.set(row, byType.set(type, overloads));
  }
  return overloads;
}

export function expandPortable(row: PortableRow, vectorClass: VectorClass): PortableOverload[] {
  if (!row.classes.includes(vectorClass)) return [];
  return row.signatures.flatMap((text) => expandSignature(text, vectorClass, row.lanes));
}
