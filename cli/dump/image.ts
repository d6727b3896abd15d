import type { Code } from "../../abi/body.js";
import { fileOf, lineOf, type Position } from "../../abi/position.js";
import { InvalidIlError } from "../../il/errors.js";
import { type ExportEntry, ImageError, ImageFile, thunkName } from "../../image-format/index.js";
import { matchesGlob } from "../../loader/glob.js";
import { UsageError } from "../failure.js";
import { readBytes } from "../files.js";
import type { SourceLine } from "../listing.js";

export interface NamedThunk {
  readonly name: string;
  readonly code: Code;
}

/** An image, with the look-ups that listings need. */
export class OpenImage {
  readonly file: ImageFile;
  readonly exports: readonly ExportEntry[];
  private readonly sources = new Map<number, readonly string[]>();

  constructor(
    readonly path: string,
    readonly bytes: Uint8Array,
  ) {
    this.file = new ImageFile(bytes);
    this.exports = this.file.exportNames.map((_, index) => this.file.exportAt(index));
  }

  /** Where a piece of this image's code lies in the file. */
  offsetOf(code: Pick<Code, "bytes">): number {
    return code.bytes.byteOffset - this.bytes.byteOffset;
  }

  sourceAt(position: Position): SourceLine {
    const [index, line] = [fileOf(position), lineOf(position)];
    const lines = this.sources.get(index) ?? this.file.sources.at(index);
    this.sources.set(index, lines);
    return { file: this.file.files.at(index), line, text: lines[line - 1]?.trim() ?? "" };
  }

  /** The indices of the functions whose own name, or a name that they are exported under, matches a glob. */
  matching(globs: readonly string[]): Set<number> {
    const named = [...[...this.file.names].map((name, index) => ({ name, function: index })), ...this.exports];
    const found = named.filter(({ name }) => globs.some((glob) => matchesGlob(glob, name)));
    return new Set(found.map((entry) => entry.function));
  }

  /** The thunks that enter these functions, or any. Exports of one shape share theirs. */
  thunks(functions?: ReadonlySet<number>): NamedThunk[] {
    const thunks = new Map<string, NamedThunk>();
    for (const [index, entry] of this.exports.entries()) {
      if (functions && !functions.has(entry.function)) continue;
      for (const convention of ["sysv", "win64"] as const) {
        const { cellOffset, ...code } = this.file.thunk(index, convention);
        const name = `${thunkName(entry)}.${convention}`;
        const cells = [{ offset: cellOffset, kind: "method", index: entry.function } as const];
        thunks.set(`${name} ${this.offsetOf(code)}`, { name, code: { ...code, cells } });
      }
    }
    return [...thunks.values()];
  }
}

/** An image is decoded bit by bit, so damage may come to light at any point of its use. */
export async function usingImage<Result>(path: string, use: (image: OpenImage) => Result): Promise<Awaited<Result>> {
  try {
    return await use(new OpenImage(path, readBytes(path, "the image")));
  } catch (error) {
    if (!(error instanceof ImageError || error instanceof InvalidIlError)) throw error;
    const hint = /\.[cm]?[jt]s$/.test(path) ? "name the .r2r file that `lanegen build` wrote" : undefined;
    throw new UsageError(error.message, hint, path);
  }
}
