// Reads kernel files and follows their imports.

import { existsSync, readFileSync, realpathSync, statSync } from "node:fs";
import { dirname, isAbsolute, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import type { Statement, StringLiteral } from "@babel/types";
import type { Allowance } from "./allowance.js";
import type { Located, Reporter, Span } from "./diagnostics.js";
import { postorder } from "./graph.js";
import { LIMITS, mebibytes } from "./limits.js";
import { inCaseOnDisk } from "./spelling.js";
import { countTokens, parseText, type Syntax, splitLines } from "./syntax.js";
import { decodeText, normalizeText } from "./text.js";

export const INTRINSICS = "lanegen/intrinsics";

export type ReadFile = (path: string) => Uint8Array | string;

export interface SourceFile extends Located {
  readonly index: number;
  readonly path: string;
  /** What images call it, which is the same on every machine. */
  readonly name: string;
  readonly isPrelude: boolean;
  readonly text: string;
  /** `null` if it did not parse. */
  readonly syntax: Syntax | null;
  /** The kernel files that it imports, by specifier. Those that could not be read are absent. */
  readonly imports: Map<string, SourceFile>;
}

/** What is kept of a file for warnings. It leaves out the syntax tree, which is most of a build's memory. */
export type ListedFile = Located & Pick<SourceFile, "isPrelude"> & Pick<Syntax, "listing">;

interface Problem {
  readonly cause: string;
  readonly hint: string;
}

const TOO_LARGE: Problem = {
  cause: `it is larger than ${mebibytes(LIMITS.fileBytes)}`,
  hint: "split it, or pass large data to the kernel as an argument",
};
const NOT_A_FILE: Problem = { cause: "it is not a regular file", hint: "name a kernel file, such as `dot.simd.ts`" };

function readFromDisk(path: string): Uint8Array | Problem {
  const status = statSync(path);
  if (!status.isFile()) return NOT_A_FILE;
  return status.size > LIMITS.fileBytes ? TOO_LARGE : readFileSync(path);
}

function describeFailure(error: unknown, path: string): Problem {
  const { code, message } = error as NodeJS.ErrnoException;
  if (code === "ENOENT" || code === "ENOTDIR") {
    const meant = inCaseOnDisk(path);
    const hint =
      meant === path || !existsSync(meant)
        ? "check the path"
        : `letter case matters on this system: write ${shown(meant)}`;
    return { cause: "there is no such file", hint };
  }
  return { cause: code === "EACCES" ? "permission denied" : message, hint: "check the path and its permissions" };
}

/** The prelude lies beside a bundle in dist/, and beside this file's folder in the source tree. */
function preludeFolder(): string {
  const bundled = fileURLToPath(new URL("prelude", import.meta.url));
  return existsSync(bundled) ? bundled : fileURLToPath(new URL("../prelude", import.meta.url));
}

function shown(path: string): string {
  const short = relative(process.cwd(), path);
  return short === "" || short.split(sep)[0] === ".." || isAbsolute(short) ? path : short;
}

const specifierOf = (statement: Statement): StringLiteral | null =>
  "source" in statement ? (statement.source ?? null) : null;

export const preludePath = (): string => join(preludeFolder(), "math.simd.ts");

export class FileSet {
  readonly files: SourceFile[] = [];
  /** Every path that was tried, whether or not it could be read. */
  readonly sought = new Set<string>();
  private readonly byIdentity = new Map<string, SourceFile>();
  private readonly visited = new Set<SourceFile>();
  private totalBytes = 0;

  constructor(
    /** The folder that names are relative to. */
    private readonly root: string,
    private readonly reporter: Reporter,
    private readonly allowance: Allowance,
    private readonly readFile?: ReadFile,
  ) {}

  openEntry(path: string): SourceFile | null {
    return this.openAlone(resolve(path), false);
  }

  openPrelude(): SourceFile | null {
    return this.openAlone(preludePath(), true);
  }

  /** The files not given out before that the roots reach, in the order in which JavaScript would evaluate them. */
  withImports(roots: readonly SourceFile[]): SourceFile[] {
    return postorder(roots, (file) => this.followImports(file), this.visited);
  }

  private openAlone(path: string, isPrelude: boolean): SourceFile | null {
    return this.open(path, isPrelude, { shownPath: shown(path), lines: [] }, {}, "the file");
  }

  private followImports(file: SourceFile): Iterable<SourceFile> {
    for (const statement of file.syntax?.statements ?? []) {
      const specifier = specifierOf(statement);
      if (!specifier || specifier.value === INTRINSICS) continue;
      if (!/^\.\.?\//.test(specifier.value)) {
        const hint = `import from "${INTRINSICS}", or from a kernel file by a relative path such as "./x.simd.js"`;
        this.reporter.error(file, specifier, `a kernel cannot import "${specifier.value}"`, hint);
        continue;
      }
      const written = resolve(dirname(file.path), specifier.value);
      const path = /\.m?[jt]s$/.test(written) ? written.replace(/js$/, "ts") : `${written}.ts`;
      const imported = this.open(path, file.isPrelude, file, specifier, shown(path));
      if (imported) file.imports.set(specifier.value, imported);
    }
    return file.imports.values();
  }

  private open(path: string, isPrelude: boolean, blamed: Located, span: Span, subject: string): SourceFile | null {
    const readFile = isPrelude ? undefined : this.readFile;
    if (!isPrelude) this.sought.add(path);
    let identity: string;
    let content: Uint8Array | string | Problem;
    try {
      // A file that is reached through a link is still one module, and a cycle of links comes to an end.
      identity = readFile ? path : realpathSync(path);
      const known = this.byIdentity.get(identity);
      if (known) return known;
      content = (readFile ?? readFromDisk)(path);
    } catch (error) {
      [identity, content] = [path, describeFailure(error, path)];
    }
    const opened = typeof content === "object" && "cause" in content ? content : this.add(path, isPrelude, content);
    if ("cause" in opened) {
      this.reporter.error(blamed, span, `cannot read ${subject}: ${opened.cause}`, opened.hint);
      return null;
    }
    this.byIdentity.set(identity, opened);
    return opened;
  }

  private add(path: string, isPrelude: boolean, content: Uint8Array | string): SourceFile | Problem {
    if (content.length > LIMITS.fileBytes) return TOO_LARGE;
    if (!isPrelude) {
      const hint = "build several smaller images";
      this.totalBytes += content.length;
      if (this.files.length >= LIMITS.files) return { cause: `a build has at most ${LIMITS.files} files`, hint };
      if (this.totalBytes > LIMITS.totalBytes) {
        return { cause: `a build has at most ${mebibytes(LIMITS.totalBytes)} of source`, hint };
      }
    }
    const text = typeof content === "string" ? normalizeText(content) : decodeText(content);
    const located = { shownPath: shown(path), lines: splitLines(text) };
    if (located.lines.length > LIMITS.lines) return { ...TOO_LARGE, cause: `it has over ${LIMITS.lines} lines` };
    this.allowance.spend("tokens", countTokens(text), located, {});
    const name = isPrelude ? join("lanegen/prelude", relative(preludeFolder(), path)) : relative(this.root, path);
    const syntax = parseText(located, text, this.reporter);
    const file: SourceFile = {
      ...located,
      index: this.files.length,
      path,
      name: name.replaceAll(sep, "/"),
      isPrelude,
      text,
      syntax,
      silenced: syntax?.silenced,
      imports: new Map(),
    };
    this.files.push(file);
    return file;
  }
}
