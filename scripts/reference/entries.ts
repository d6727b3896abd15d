// What the reference describes: a page for each class, and on it an entry for each method.

import { mnemonicOf } from "../../cli/intrinsics.js";
import { PLATFORM_CLASSES, portableOverloads } from "../../intrinsics/catalog.js";
import { callText } from "../../intrinsics/declarations/members.js";
import { describeImmediate, type Overload } from "../../intrinsics/overload.js";
import type { PlatformClass } from "../../intrinsics/platform.js";
import { GEOMETRY, GEOMETRY_CLASSES, type GeometryClass } from "../../intrinsics/portable/geometry.js";
import type { PortableRow } from "../../intrinsics/portable/row.js";
import { SCALAR_CLASSES } from "../../intrinsics/portable/scalar-classes.js";
import { PORTABLE, type PortableName } from "../../intrinsics/portable/table.js";
import { LANES, VECTOR_CLASSES, type VectorClass } from "../../intrinsics/types.js";
import type { Architecture, InstructionSet } from "../../isa/sets.js";

/** One overload, and how to call it. */
export interface Subject {
  readonly overload: Overload;
  /** The call up to its arguments. */
  readonly callee: string;
  readonly memoryBytes?: number;
  readonly isProperty?: boolean;
  readonly arch: Architecture;
  readonly sets: readonly InstructionSet[];
}

export interface Entry {
  readonly name: string;
  /** Markdown. */
  readonly description: readonly string[];
  /** What to make an example of. */
  readonly subject?: Subject;
}

export interface Page {
  readonly name: string;
  readonly introduction: string;
  readonly entries: readonly Entry[];
}

const code = (text: string): string => `\`${text}\``;

export const table = (head: readonly string[], rows: readonly (readonly string[])[]): string[] =>
  [head, head.map(() => "---"), ...rows].map((cells) => `| ${cells.join(" | ")} |`);

/** Lanes of 32 bits are few enough to read, and enough to show an order. */
function clearest<Row extends Overload>(overloads: readonly Row[]): Row {
  const over = (lane: string): Row | undefined =>
    overloads.find(({ parameters, results }) => (parameters[0]?.type ?? results[0] ?? "").includes(lane));
  return over("i32") ?? over("f32") ?? overloads[0];
}

function platformEntry(owner: PlatformClass, method: string): Entry {
  const overloads = owner.overloads(method);
  const rows = overloads.map((overload) =>
    [callText(overload), mnemonicOf({ ...overload, owner }), overload.c].map(code),
  );
  const immediates = overloads
    .flatMap(({ parameters }) => parameters)
    .flatMap(({ name, immediate }) => (immediate ? [`${code(name)} is ${describeImmediate(immediate)}.`] : []));
  const overload = clearest(overloads);
  return {
    name: method,
    description: [
      ...table(["Overload", "Instruction", "C"], rows),
      ...[...new Set(immediates)].flatMap((text) => ["", text]),
    ],
    subject: {
      overload,
      memoryBytes: overload.memoryBytes,
      callee: `${owner.name}.${method}`,
      arch: owner.arch,
      sets: owner.sets,
    },
  };
}

function platformPage(owner: PlatformClass): Page {
  const inherited = owner.inherits ? ` It also has the methods of ${code(owner.inherits)}.` : "";
  return {
    name: owner.name,
    introduction: `Needs ${owner.sets.map(code).join(" and ")}.${inherited}`,
    entries: owner
      .methods()
      .toSorted()
      .map((method) => platformEntry(owner, method)),
  };
}

function portableEntry(name: PortableName, sets: readonly InstructionSet[]): Entry {
  const { doc, signatures, lanes, property }: PortableRow = PORTABLE[name];
  const classes = VECTOR_CLASSES.filter((vectorClass) => portableOverloads(vectorClass, name).length > 0);
  const shown: VectorClass = classes.includes("Vector128") ? "Vector128" : classes[0];
  const overload = clearest(portableOverloads(shown, name));
  const typeArguments = property ? "" : `<${[overload.lane, overload.second].filter(Boolean).join(", ")}>`;
  const laneText = lanes.length === LANES.length ? "every lane type" : lanes.map(code).join(", ");
  return {
    name,
    description: [
      doc,
      "",
      ...signatures.map((text) => `- ${code(text)}`),
      "",
      `On ${classes.map(code).join(", ")}, over ${laneText}.`,
    ],
    subject: { overload, callee: `${shown}.${name}${typeArguments}`, isProperty: property, arch: "x64", sets },
  };
}

const described = (name: string, doc: string, signatures: readonly string[]): Entry => ({
  name,
  description: [doc, "", ...signatures.map((text) => `- ${code(text)}`)],
});

function geometryPage(owner: GeometryClass): Page {
  const entries = Object.entries(GEOMETRY.get(owner) ?? {}).map(([name, { doc, signatures, property }]) =>
    described(name, doc, property ? [`${name}: f32`] : signatures.map((each) => callText(each as Overload))),
  );
  return {
    name: owner,
    introduction: "These work on every host. An operation whose first operand is a vector is also a method of it.",
    entries: entries.toSorted((left, right) => (left.name < right.name ? -1 : 1)),
  };
}

const scalarPages = (): Page[] =>
  Object.entries(SCALAR_CLASSES).map(([name, members]) => ({
    name,
    introduction: "These work on every host.",
    entries: members.map(({ method, doc, signature }) => described(method, doc, [signature])),
  }));

/** `portableSets` is what the examples of portable operations are compiled for. */
export function allPages(portableSets: readonly InstructionSet[]): Page[] {
  const portable = {
    name: "Portable",
    introduction: [
      "These work on every host. `V` is the vector and `T` its lane.",
      `The instructions depend on the host; those shown are for ${portableSets.map(code).join(", ")}.`,
    ].join("\n"),
    entries: (Object.keys(PORTABLE) as PortableName[]).toSorted().map((name) => portableEntry(name, portableSets)),
  };
  return [
    portable,
    ...GEOMETRY_CLASSES.map(geometryPage),
    ...scalarPages(),
    ...PLATFORM_CLASSES.map(platformPage).filter(({ entries }) => entries.length > 0),
  ];
}
