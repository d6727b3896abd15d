// Lays out an ELF shared object with one exported function and a table of imported ones, with no linker.
//
// The whole file is mapped twice: as code at 0, and a page further on as data, where the dynamic linker fills the
// table. It names no library, so it loads under glibc and musl alike.

import type { Architecture } from "../../isa/sets.js";

/** The largest page that Linux uses. */
const PAGE = 0x10000;

/** `e_machine`, and the relocation that stores a symbol's address. */
const TARGETS = { x64: { machine: 62, relocation: 6 }, arm64: { machine: 183, relocation: 1025 } } as const;

const Bytes = { header: 64, segment: 56, symbol: 24, relocation: 24, dynamic: 16 } as const;
const Segment = { load: 1, dynamic: 2, stack: 0x6474e551 } as const;
const Access = { code: 5, data: 6 } as const;
const Tag = { end: 0, hash: 4, strtab: 5, symtab: 6, rela: 7, relasz: 8, relaent: 9, strsz: 10, syment: 11 } as const;
const SHARED_OBJECT = 3;
const GLOBAL_FUNCTION = 0x12;
const SEGMENT_COUNT = 4;

/** A little-endian number of some bytes. */
type Field = readonly [bytes: number, value: number];

const half = (value: number): Field => [2, value];
const word = (value: number): Field => [4, value];
const long = (value: number): Field => [8, value];
const ascii = (text: string): Field[] => [...text].map((character) => [1, character.charCodeAt(0)]);

export interface SharedObject {
  readonly bytes: Uint8Array;
  readonly entryOffset: number;
  /** In memory, from the start of the file. */
  readonly tableOffset: number;
}

/** `codeFor` gets the distance from the code's start, which is the exported function, to the table. */
export function writeSharedObject(
  arch: Architecture,
  exported: string,
  imports: readonly string[],
  codeFor: (tableDistance: number) => Uint8Array,
): SharedObject {
  const names = ["", exported, ...imports];
  const strings = `${names.join("\0")}\0`;
  let end = Bytes.header + SEGMENT_COUNT * Bytes.segment;
  const reserve = (size: number, alignment = 8): number => {
    const start = Math.ceil(end / alignment) * alignment;
    end = start + size;
    return start;
  };
  const dynamicBytes = Object.keys(Tag).length * Bytes.dynamic;
  const dynamic = reserve(dynamicBytes);
  const table = reserve(8 * imports.length);
  const symtab = reserve(Bytes.symbol * names.length);
  const rela = reserve(Bytes.relocation * imports.length);
  const hash = reserve(4 * (3 + names.length));
  const strtab = reserve(strings.length);
  const entry = reserve(0, 64);
  const code = codeFor(PAGE + table - entry);

  const bytes = new Uint8Array(entry + code.length);
  bytes.set(code, entry);
  const put = (start: number, fields: readonly Field[]): void => {
    let offset = start;
    for (const [size, value] of fields) {
      for (let byte = 0; byte < size; byte++) bytes[offset++] = Math.floor(value / 256 ** byte) % 256;
    }
  };
  const segment = (type: number, access: number, offset: number, address: number, size: number, alignment: number) => [
    ...[type, access].map(word),
    ...[offset, address, address, size, size, alignment].map(long),
  ];
  const symbol = (name: string, section: number, address: number): Field[] => [
    word(strings.indexOf(`\0${name}\0`) + 1),
    ...[GLOBAL_FUNCTION, section].map(half),
    ...[address, 0].map(long),
  ];

  put(0, [
    // 64-bit, little-endian, ELF version 1.
    ...ascii("\x7fELF\x02\x01\x01".padEnd(16, "\0")),
    ...[SHARED_OBJECT, TARGETS[arch].machine].map(half),
    word(1),
    ...[0, Bytes.header, 0].map(long),
    word(0),
    ...[Bytes.header, Bytes.segment, SEGMENT_COUNT, 0, 0, 0].map(half),
    ...segment(Segment.load, Access.code, 0, 0, bytes.length, PAGE),
    ...segment(Segment.load, Access.data, 0, PAGE, symtab, PAGE),
    ...segment(Segment.dynamic, Access.data, dynamic, PAGE + dynamic, dynamicBytes, 8),
    // Without this, loading the file would make every thread's stack executable.
    ...segment(Segment.stack, Access.data, 0, 0, 0, 16),
  ]);
  const tags = [
    [Tag.hash, hash],
    [Tag.strtab, strtab],
    [Tag.strsz, strings.length],
    [Tag.symtab, symtab],
    [Tag.syment, Bytes.symbol],
    [Tag.rela, rela],
    [Tag.relasz, Bytes.relocation * imports.length],
    [Tag.relaent, Bytes.relocation],
    [Tag.end, 0],
  ];
  put(dynamic, tags.flat().map(long));
  // There are no sections. Any index but 0 marks a symbol as defined.
  put(symtab + Bytes.symbol, [...symbol(exported, 1, entry), ...imports.flatMap((name) => symbol(name, 0, 0))]);
  const relocation = (name: string, index: number): Field[] => [
    long(PAGE + table + 8 * index),
    ...[TARGETS[arch].relocation, names.indexOf(name)].map(word),
    long(0),
  ];
  put(rela, imports.flatMap(relocation));
  // One bucket, whose chain holds only the export.
  put(hash, [1, names.length, 1].map(word));
  put(strtab, ascii(strings));
  return { bytes, entryOffset: entry, tableOffset: PAGE + table };
}
