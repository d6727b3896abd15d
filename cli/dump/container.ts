// An image as any ELF tool sees it. elfy reads it, and shares no code with image-format/, so it can check the writer.

import elfy, { type ElfFile, type ElfSection } from "elfy";
import { ImageError } from "../../image-format/index.js";
import type { Architecture } from "../../isa/index.js";
import type { OpenImage } from "./image.js";
import type { BodyReport } from "./methods.js";

export interface Container {
  readonly elf: Pick<ElfFile, "class" | "endian" | "type" | "machine" | "shoff" | "shnum">;
  readonly sections: readonly { name: string; offset: number; size: number; type: string | number }[];
}

const MACHINES: Readonly<Record<Architecture, string>> = { x64: "amd64", arm64: "AArch64" };
const SECTION_TYPES: Readonly<Record<string, string>> = {
  ".symtab": "symtab",
  ".strtab": "strtab",
  ".shstrtab": "strtab",
};
const HEADER_BYTES = 64;
const SECTION_HEADER_BYTES = 64;
const SYMBOL_BYTES = 24;

function parse({ bytes }: OpenImage): ElfFile {
  try {
    return elfy.parse(Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length));
  } catch (error) {
    throw new ImageError(`the image is not a well-formed ELF file: ${(error as Error).message.split("\n")[0]}`);
  }
}

export function describeContainer(image: OpenImage): Container {
  const { class: width, endian, type, machine, shoff, shnum, body } = parse(image);
  return {
    elf: { class: width, endian, type, machine, shoff, shnum },
    // Section 0 is the null section.
    sections: body.sections.slice(1).map(({ name, off, size, type }) => ({ name, offset: off, size, type })),
  };
}

type Expectation = readonly [what: string, found: unknown, expected: unknown];

const headerExpectations = (elf: ElfFile, { file, bytes }: OpenImage): Expectation[] => [
  ["the class", elf.class, "64"],
  ["the byte order", elf.endian, "lsb"],
  ["the type", elf.type, "rel"],
  ["the machine", elf.machine, MACHINES[file.arch]],
  ["the version", elf.version, 1],
  ["the size of the header", elf.ehsize, HEADER_BYTES],
  ["the number of program headers", elf.phnum, 0],
  ["the size of a section header", elf.shentsize, SECTION_HEADER_BYTES],
  ["the end of the section headers", elf.shoff + elf.shnum * elf.shentsize, bytes.length],
  ["the type of section 0", elf.body.sections[0].type, "null"],
];

/** Each section is what the loader's reader takes it for, and starts at the first multiple of 8 that is free. */
function sectionExpectations({ body, shoff }: ElfFile, { file }: OpenImage): Expectation[] {
  const sections = body.sections.slice(1);
  const starts = [HEADER_BYTES, ...sections.map(({ off, size }) => 8 * Math.ceil((off + size) / 8))];
  const each = sections.flatMap(({ name, off, size, type, flags }, index): Expectation[] => [
    [`the name of section ${index + 1}`, name, file.sections[index]?.name],
    [`the offset of ${name}`, off, starts[index]],
    [`the size of ${name}`, size, file.sections[index]?.size],
    [`the type of ${name}`, type, SECTION_TYPES[name] ?? "progbits"],
    [`the mode of ${name}`, Object.keys(flags).join(" ") || "plain", name === ".text" ? "alloc execinstr" : "plain"],
  ]);
  return [...each, ["the offset of the section headers", shoff, starts.at(-1)]];
}

/** Where in the file each symbol lies, as `name offset size`. elfy leaves the entries of a symbol table undecoded. */
function symbolsIn(sections: readonly ElfSection[]): Set<string> {
  const symbols = new Set<string>();
  const table = sections.find(({ type }) => type === "symtab");
  const names = table && sections[table.link]?.data;
  if (!names) return symbols;
  for (let at = SYMBOL_BYTES; at + SYMBOL_BYTES <= table.data.length; at += SYMBOL_BYTES) {
    const entry = table.data.subarray(at);
    const nameAt = entry.readUInt32LE(0);
    const offset = sections[entry.readUInt16LE(6)]?.off + Number(entry.readBigUInt64LE(8));
    symbols.add(`${names.toString("utf8", nameAt, names.indexOf(0, nameAt))} ${offset} ${entry.readBigUInt64LE(16)}`);
  }
  return symbols;
}

/** Where the container departs from docs/image-format.md, or from what the image's own records say of these bodies. */
export function auditContainer(image: OpenImage, bodies: readonly BodyReport[]): string[] {
  const elf = parse(image);
  const departures = [...headerExpectations(elf, image), ...sectionExpectations(elf, image)]
    .filter(([, found, expected]) => found !== expected)
    .map(([what, found, expected]) => `${what} is ${found ?? "unknown"}, not ${expected}`);
  const symbols = symbolsIn(elf.body.sections);
  const unnamed = bodies.filter(
    ({ symbol, offset, instructionBytes }) =>
      !symbols.has(`${symbol.replace(/\p{Cc}/gu, "?")} ${offset} ${instructionBytes}`),
  );
  return [...departures, ...unnamed.map(({ symbol }) => `no symbol covers ${symbol}`)];
}
