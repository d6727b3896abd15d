// Searches the catalog of operations.

import {
  type OwnedOverload,
  PLATFORM_CLASSES,
  platformMethods,
  platformOverloads,
  portableOverloads,
} from "../intrinsics/catalog.js";
import { callText, resultText } from "../intrinsics/declarations/members.js";
import { GEOMETRY, GEOMETRY_CLASSES } from "../intrinsics/portable/geometry.js";
import type { PortableRow } from "../intrinsics/portable/row.js";
import { SCALAR_CLASSES } from "../intrinsics/portable/scalar-classes.js";
import { PORTABLE, type PortableName } from "../intrinsics/portable/table.js";
import type { Signature } from "../intrinsics/signature.js";
import { isVector, LANES, VECTOR_CLASSES } from "../intrinsics/types.js";
import { type InstructionSet, withImplied } from "../isa/index.js";
import { matchesGlob } from "../loader/glob.js";
import { ExitCode } from "./failure.js";
import { columns, errorLines, type Line, listed, paragraphs, print, printJson, styled, table } from "./terminal.js";

/** One overload. A portable one has no instruction and no C name, and needs no sets. */
interface Entry {
  readonly class: string;
  readonly method: string;
  readonly signature: string;
  readonly instruction: string | null;
  readonly c: string | null;
  readonly sets: readonly InstructionSet[];
}

/** Rows give the legacy mnemonic where there is one, but a class that needs AVX only ever gets the other. */
export function mnemonicOf({ instruction, owner, parameters, results }: OwnedOverload): string {
  const hasVectors = [...parameters.map(({ type }) => type), ...results].some(isVector);
  const isVex = hasVectors && owner.arch === "x64" && withImplied("x64", owner.sets).has("avx");
  return isVex && !/^[vk]/.test(instruction) ? `v${instruction}` : instruction;
}

const platformEntry = (overload: OwnedOverload): Entry => ({
  class: overload.owner.name,
  method: overload.method,
  signature: callText(overload),
  instruction: mnemonicOf(overload),
  c: overload.c || null,
  sets: overload.owner.sets,
});

const portableEntry = (name: string, method: string, signature: string): Entry => ({
  class: name,
  method,
  signature,
  instruction: null,
  c: null,
  sets: [],
});

/** The portable classes that are not generic over a lane type. */
function plainEntries(): Entry[] {
  const textOf = ({ parameters, results }: Signature): string =>
    `(${parameters.map(({ name, type }) => `${name}: ${type}`).join(", ")}): ${resultText(results)}`;
  const geometry = GEOMETRY_CLASSES.flatMap((name) =>
    Object.entries(GEOMETRY.get(name) ?? {}).flatMap(([method, { signatures }]) =>
      signatures.map((each) => portableEntry(name, method, textOf(each))),
    ),
  );
  const scalars = Object.entries(SCALAR_CLASSES).flatMap(([name, members]) =>
    members.map(({ method, signature }) => portableEntry(name, method, signature)),
  );
  return [...geometry, ...scalars];
}

function allEntries(): Entry[] {
  const portable = (Object.keys(PORTABLE) as PortableName[]).flatMap((method) =>
    VECTOR_CLASSES.flatMap((name) => {
      const signatures = new Set(portableOverloads(name, method).map((overload) => callText(overload)));
      return [...signatures].map((signature) => portableEntry(name, method, signature));
    }),
  );
  const platform = PLATFORM_CLASSES.flatMap((owner) =>
    owner.overloads().map((overload) => platformEntry({ ...overload, owner })),
  );
  return [...portable, ...plainEntries(), ...platform];
}

/** The overloads that a kernel gets by writing `Class.method`, inherited ones included. */
function calledAs(query: string): Entry[] {
  return PLATFORM_CLASSES.filter(({ name }) => query.startsWith(`${name.toLowerCase()}.`)).flatMap(({ name }) =>
    platformMethods(name)
      .filter((method) => `${name}.${method}`.toLowerCase() === query)
      .flatMap((method) => platformOverloads(name, method).map(platformEntry)),
  );
}

function namesOf({ class: className, method, instruction, c }: Entry): string[] {
  const legacy = instruction?.replace(/^v/, "");
  const names = [className, method, `${className}.${method}`, c, instruction, legacy, legacy && `v${legacy}`];
  return names.flatMap((name) => name?.toLowerCase() ?? []);
}

/** Whole names and globs come first; only if there are none does a part of a name count. */
function search(entries: readonly Entry[], typed: string): Entry[] {
  const query = typed.toLowerCase();
  const where = (test: (name: string) => boolean): Entry[] => entries.filter((entry) => namesOf(entry).some(test));
  if (/[*?]/.test(query)) return where((name) => matchesGlob(query, name));
  const ways = [
    () => calledAs(query),
    () => where((name) => name === query),
    () => where((name) => name.includes(query)),
  ];
  return ways.reduce<Entry[]>((found, way) => (found.length > 0 ? found : way()), []);
}

function groupBy(entries: readonly Entry[], keyOf: (entry: Entry) => string): Map<string, Entry[]> {
  const groups = new Map<string, Entry[]>();
  for (const entry of entries) {
    const group = groups.get(keyOf(entry)) ?? [];
    group.push(entry);
    groups.set(keyOf(entry), group);
  }
  return groups;
}

const distinct = (entries: readonly Entry[], field: "class" | "method"): string[] => [
  ...new Set(entries.map((entry) => entry[field])),
];

/** The generic signatures stand for the dozens of overloads that the JSON lists. */
function portableLines(entries: readonly Entry[]): Line[] {
  const [{ method }] = entries;
  const { doc, signatures, lanes, property }: PortableRow = PORTABLE[method as PortableName];
  const laneText = lanes.length === LANES.length ? "any lane type" : `one of ${listed(lanes)}`;
  return [
    styled("heading", `${method} (portable: ${distinct(entries, "class").join(", ")})`),
    `  ${doc}`,
    ...signatures.map((signature) => `  ${method}${property ? signature.replace("()", "") : signature}`),
    ...(property ? [] : [styled("faint", `  V is the vector; its lane T is ${laneText}`)]),
  ];
}

const overloadLines = ([title, entries]: readonly [string, readonly Entry[]]): Line[] => [
  styled("heading", `${title} (${listed(entries[0].sets, "portable")})`),
  ...columns(
    entries.map(({ instruction, c, signature }) => [instruction ?? "-", c ?? "-", signature]),
    "  ",
  ),
];

function matchLines(entries: readonly Entry[]): Line[] {
  const isGeneric = (entry: Entry): boolean => VECTOR_CLASSES.some((name) => name === entry.class);
  const [portable, others] = [entries.filter(isGeneric), entries.filter((entry) => !isGeneric(entry))];
  return paragraphs([
    ...[...groupBy(portable, ({ method }) => method).values()].map(portableLines),
    ...[...groupBy(others, (entry) => `${entry.class}.${entry.method}`)].map(overloadLines),
  ]);
}

function classLines(entries: readonly Entry[]): Line[] {
  const rows = [...groupBy(entries, (entry) => entry.class)].map(([name, members]) => [
    name,
    distinct(members, "method").length,
    members.length,
    listed(members[0].sets, "portable"),
  ]);
  return [...table(["Class", "Methods", "Overloads", "Sets"], rows), "", "`lanegen intrinsics CLASS` lists a class."];
}

export function runIntrinsics(query: string | undefined, json: boolean): ExitCode {
  const entries = query === undefined ? allEntries() : search(allEntries(), query);
  if (json) printJson(entries);
  else print(query === undefined ? classLines(entries) : matchLines(entries));
  if (entries.length > 0) return ExitCode.success;
  print(errorLines(`no operation matches "${query}"`, "try a shorter part of its name"), process.stderr);
  return ExitCode.failed;
}
