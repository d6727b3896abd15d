import type { Code } from "../abi/body.js";
import { CODE_VERSION } from "../abi/version.js";
import { encode, encodeIndexed, Writer } from "./codec.js";
import type { ImageContents, ImageExport } from "./contents.js";
import { CODE_SECTION, type ElfSymbol, type Section, writeElf } from "./elf.js";
import { type ExportRecord, type Extent, type Items, schemaFor, sectionName, type ThunksRecord } from "./schema.js";
import { SEAL_BYTES, SEAL_SECTION, writeSeal } from "./seal.js";

/** Lays out `.text`. Equal code is stored once, under each of its names. */
class CodeSection {
  readonly writer = new Writer();
  readonly symbols: ElfSymbol[] = [];
  private readonly offsets = new Map<string, number>();

  add<T extends Omit<Code, "cells">>(name: string, code: T): T & Extent {
    const { bytes, instructionBytes } = code;
    const key = `${instructionBytes}:${Buffer.from(bytes).toString("latin1")}`;
    let offset = this.offsets.get(key);
    if (offset === undefined) {
      offset = this.writer.append(bytes);
      this.offsets.set(key, offset);
      const size = bytes.length - instructionBytes;
      const constants = { name: `${name}.constants`, offset: offset + instructionBytes, size };
      if (size > 0) this.symbols.push({ ...constants, kind: "constants" });
    }
    this.symbols.push({ name, kind: "instructions", offset, size: instructionBytes });
    return { ...code, offset, size: bytes.length };
  }
}

/** Names the shape of a signature, which is all that its thunks depend on. */
export function thunkName({ signature: { parameters, result, takesBudget } }: Pick<ImageExport, "signature">): string {
  return ["thunk", ...parameters.map(({ type }) => type), ...(takesBudget ? ["budget"] : []), "to", result].join(".");
}

function storeExports(exports: readonly ImageExport[], code: CodeSection) {
  const thunks: ThunksRecord[] = [];
  const indexes = new Map<string, number>();
  const records = exports.map((entry): ExportRecord => {
    const name = thunkName(entry);
    const index = indexes.get(name) ?? thunks.length;
    if (index === thunks.length) {
      indexes.set(name, index);
      const { sysv, win64 } = entry.thunks;
      thunks.push({ sysv: code.add(`${name}.sysv`, sysv), win64: code.add(`${name}.win64`, win64) });
    }
    return { ...entry, thunks: index };
  });
  return { records, thunks };
}

export function writeImage(contents: ImageContents): Uint8Array {
  const { arch, functions } = contents;
  const schema = schemaFor(arch);
  const table = <Name extends keyof Items>(name: Name, items: readonly Items[Name][]): Section => ({
    name: sectionName(name),
    bytes: encodeIndexed(schema.items[name], items),
  });

  const code = new CodeSection();
  const methods = functions.map(({ name, role, bodies }) => ({
    role,
    bodies: bodies.map((body, index) => code.add(bodies.length > 1 ? `${name}.${index}` : name, body)),
  }));
  const exports = storeExports(contents.exports, code);
  const exportNames = contents.exports.map(({ name }) => name);
  if (exportNames.some((name) => name.includes("\0"))) throw new RangeError("an export's name cannot hold NUL");
  const header = { ...contents, codeVersion: CODE_VERSION, exportNames: exportNames.join("\0") };
  const column = <Key extends "name" | "il" | "bodies">(key: Key) => functions.map((entry) => entry[key]);

  const sections = [
    { name: SEAL_SECTION, bytes: Buffer.alloc(SEAL_BYTES) },
    { name: sectionName("header"), bytes: encode(schema.header, header) },
    { name: CODE_SECTION, bytes: code.writer.finish() },
    table("names", column("name")),
    table("methods", methods),
    table("exports", exports.records),
    table("thunks", exports.thunks),
    table("tables", contents.tables),
    table("messages", contents.messages),
    table("files", contents.files),
    table("il", column("il")),
    table("notes", column("bodies")),
    table("sources", contents.sources),
  ];
  const file = writeElf(arch, sections, code.symbols);
  writeSeal(file);
  return new Uint8Array(file);
}
