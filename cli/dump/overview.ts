// The header, the sections and the methods, as text.

import type { ImageHeader } from "../../image-format/index.js";
import { hexLines, listingLines } from "../listing.js";
import { amount, columns, hex, type Line, listed, paragraphs, styled, table } from "../terminal.js";
import type { Container } from "./container.js";
import type { OpenImage } from "./image.js";
import { type BodyReport, bodyTitle, type MethodReport, NO_BODY, reasonRows } from "./methods.js";

export function headerLines({ path, bytes, file }: OpenImage): Line[] {
  return [
    styled("heading", `${path}: ${file.arch} image, format ${file.formatVersion}, ${amount(bytes.length, "byte")}`),
    ...columns(
      [
        ["baseline", listed(file.baseline)],
        ["optimistic", listed(file.optimistic)],
      ],
      "  ",
    ),
  ];
}

export const containerLines = ({ elf, sections }: Container): Line[] => [
  `ELF${elf.class}: byte order ${elf.endian}, type ${elf.type}, machine ${elf.machine}, ${elf.shnum} section headers at 0x${hex(elf.shoff, 6)}`,
  ...table(
    ["Section", "Offset", "Bytes"],
    sections.map(({ name, offset, size }) => [name, `0x${hex(offset, 6)}`, size]),
  ),
];

export const targetTable = ({ targets }: ImageHeader): Line[] =>
  table(
    ["Target", "Vector<T>", "Sets"],
    targets.map(({ name, vectorBits, sets }) => [name, vectorBits, listed(sets)]),
  );

export function methodTable(methods: readonly MethodReport[]): Line[] {
  const rows = methods.flatMap(({ name, role, bodies }): (string | number)[][] => {
    if (bodies.length === 0) return [[name, "-", "-", "-", "-", `(${NO_BODY[role]})`]];
    return bodies.map(({ size, vectorBits, requires, forbids }, index) => [
      index === 0 ? name : "",
      index,
      size,
      vectorBits ?? "-",
      listed(forbids, "-"),
      listed(requires, "-"),
    ]);
  });
  return table(["Method", "Body", "Bytes", "Vector<T>", "Forbids", "Requires"], rows);
}

function bodyLines(body: BodyReport): Line[] {
  const { disassembly, raw, instructionBytes } = body;
  return [
    styled("heading", bodyTitle(body)),
    ...columns(reasonRows(body), "  "),
    ...listingLines(disassembly ?? [], raw !== undefined),
    ...hexLines(raw ?? "", disassembly ? instructionBytes : 0),
  ];
}

/** Whichever details the report holds. */
export function methodLines({ name, role, bodies, il }: MethodReport): Line[] {
  const detailed = bodies.filter(({ reasons, disassembly, raw }) => reasons ?? disassembly ?? raw);
  const absence = bodies.length === 0 && il === undefined ? [styled("heading", `${name}: ${NO_BODY[role]}`)] : [];
  return paragraphs([il?.trimEnd().split("\n") ?? [], absence, ...detailed.map(bodyLines)]);
}
