// Opening an image checks its seal and decodes its header. Everything else is decoded when asked for, so any
// accessor may throw an `ImageError`.

import type { Body, Thunk } from "../abi/body.js";
import type { EntrySignature, HostConvention } from "../abi/entry.js";
import { CODE_VERSION } from "../abi/version.js";
import type { Architecture, InstructionSet } from "../isa/sets.js";
import { damaged, decode, Indexed, slice } from "./codec.js";
import {
  type BuildTarget,
  type FunctionRole,
  type ImageHeader,
  type ImageTable,
  signatureProblem,
} from "./contents.js";
import { CODE_SECTION, readElf } from "./elf.js";
import { type Extent, type Items, type RunnableBody, schemaFor, sectionName } from "./schema.js";
import { type Crc32, checkSeal, zlibCrc32 } from "./seal.js";

const CELL_BYTES = 8;

export interface ImageMethod {
  readonly index: number;
  readonly name: string;
  readonly role: FunctionRole;
  readonly bodies: readonly RunnableBody[];
}

export interface ExportEntry {
  readonly name: string;
  readonly function: number;
  readonly signature: EntrySignature;
}

/** An image file. It keeps the given bytes, which must not change. */
export class ImageFile implements ImageHeader {
  readonly formatVersion: number;
  readonly distrusted: string | undefined;
  readonly arch: Architecture;
  readonly baseline: readonly InstructionSet[];
  readonly optimistic: readonly InstructionSet[];
  readonly targets: readonly BuildTarget[];
  readonly sections: readonly { readonly name: string; readonly offset: number; readonly size: number }[];
  readonly exportNames: readonly string[];

  /** By function index, as is `il`. */
  readonly names: Indexed<string>;
  readonly il: Indexed<Uint8Array>;
  readonly files: Indexed<string>;
  /** The lines of each file, without comments. */
  readonly sources: Indexed<readonly string[]>;
  readonly messages: Indexed<string>;
  readonly tables: Indexed<ImageTable>;

  private readonly code: Buffer;
  private readonly records: { readonly [Name in "methods" | "exports" | "thunks" | "notes"]: Indexed<Items[Name]> };

  constructor(bytes: Uint8Array, crc32: Crc32 = zlibCrc32) {
    const file = Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
    this.formatVersion = checkSeal(file, crc32);
    const { arch, sections } = readElf(file);
    const schema = schemaFor(arch);
    const section = (name: string): Buffer =>
      sections.find((candidate) => candidate.name === name)?.bytes ?? damaged(`it has no section ${name}`);
    const table = <Name extends keyof Items>(name: Name) => new Indexed(schema.items[name], section(sectionName(name)));

    const header = decode(schema.header, section(sectionName("header")));
    this.distrusted =
      header.codeVersion === CODE_VERSION
        ? undefined
        : `the image's machine code has version ${header.codeVersion}, and this release runs only version ${CODE_VERSION}`;
    this.arch = arch;
    this.baseline = header.baseline;
    this.optimistic = header.optimistic;
    this.targets = header.targets;
    this.sections = sections.map(({ name, bytes: { byteOffset, length } }) => ({
      name,
      offset: byteOffset - file.byteOffset,
      size: length,
    }));
    this.names = table("names");
    this.il = table("il");
    this.files = table("files");
    this.sources = table("sources");
    this.messages = table("messages");
    this.tables = table("tables");
    this.code = section(CODE_SECTION);
    this.records = {
      methods: table("methods"),
      exports: table("exports"),
      thunks: table("thunks"),
      notes: table("notes"),
    };
    this.exportNames = header.exportNames.split("\0", this.records.exports.length);
    if (this.exportNames.length !== this.records.exports.length) damaged("an export has no name");
  }

  method(index: number): ImageMethod {
    const { role, bodies } = this.records.methods.at(index);
    const runnable = bodies.map(({ offset, size, ...body }): RunnableBody => {
      const cells = body.cells.map((cell) => cell.offset);
      return { ...body, bytes: this.codeAt({ offset, size }, body.instructionBytes, cells) };
    });
    return { index, name: this.names.at(index), role, bodies: runnable };
  }

  /** Every function but those that exist only inlined in others. */
  methods(): ImageMethod[] {
    const all = Array.from({ length: this.names.length }, (_, index) => this.method(index));
    return all.filter(({ role }) => role !== "inlined");
  }

  /** A method's bodies with their line numbers and the reasons for their dependencies. */
  annotatedBodies(index: number): Body[] {
    const { bodies } = this.method(index);
    const notes = this.records.notes.at(index);
    if (notes.length !== bodies.length) damaged("a method's notes do not match its bodies");
    return bodies.map((body, position) => ({ ...body, ...notes[position] }));
  }

  /** `index` is a position in `exportNames`. */
  exportAt(index: number): ExportEntry {
    const entry = this.records.exports.at(index);
    const problem = signatureProblem(entry.signature);
    if (problem) damaged(problem);
    return { name: this.exportNames[index], function: entry.function, signature: entry.signature };
  }

  thunk(exportIndex: number, convention: HostConvention): Thunk {
    const stored = this.records.thunks.at(this.records.exports.at(exportIndex).thunks)[convention];
    const { instructionBytes, cellOffset } = stored;
    return { bytes: this.codeAt(stored, instructionBytes, [cellOffset]), instructionBytes, cellOffset };
  }

  private codeAt({ offset, size }: Extent, instructionBytes: number, cellOffsets: readonly number[]): Uint8Array {
    if (instructionBytes === 0 || instructionBytes > size) damaged("a piece of code has an impossible length");
    if (cellOffsets.some((cell) => cell + CELL_BYTES > size)) damaged("a cell lies outside its code");
    return new Uint8Array(this.code.buffer, slice(this.code, offset, size).byteOffset, size);
  }
}
