// The front end: kernel files in, one IL module out.
//
//   files.ts, syntax.ts   read and parse, following imports
//   top-level.ts          collect what each file declares
//   modules.ts            link imports to exports
//   check/                resolve names and types, giving the checked tree of tree.ts
//   array-flow.ts         keep stores out of tables, and scratch arrays within their lifetimes
//   entry-points.ts       choose what JavaScript can call
//   link.ts, lower.ts     emit the IL of everything that those reach

import { dirname, resolve } from "node:path";
import type { Module } from "../../il/module.js";
import { Allowance, AllowanceSpent } from "./allowance.js";
import { checkArrayFlow } from "./array-flow.js";
import { Checker } from "./check/checker.js";
import { type Diagnostic, Reporter } from "./diagnostics.js";
import { findEntryPoints } from "./entry-points.js";
import { FileSet, type ListedFile, type ReadFile } from "./files.js";
import { linkModule } from "./link.js";
import type { WarningCode } from "./warning-codes.js";

export { type Diagnostic, type Edit, type Fix, formatDiagnostic } from "./diagnostics.js";

export interface FrontendOptions {
  /** Reads a kernel file by its absolute path, or throws. Default: from the disk. */
  readonly readFile?: ReadFile;
  readonly disabled?: readonly WarningCode[];
}

export interface Compilation {
  /** `null` if there is an error. */
  readonly module: Module | null;
  readonly diagnostics: Diagnostic[];
  /** For each of the module's files, its lines without comments or trailing space. */
  readonly sources: string[][];
  /** The absolute paths of the files that were read. */
  readonly inputs: string[];
  /** The same files, in the module's order. */
  readonly files: readonly ListedFile[];
  /** The absolute paths of the user's files, with those that could not be read. */
  readonly sought: string[];
  /** The JSDoc text of each export that has one. */
  readonly docs: Map<string, string>;
}

/** Compiles kernel files. The functions that they export are the module's entry points. */
export function compileSources(entries: readonly string[], options: FrontendOptions = {}): Compilation {
  if (entries.length === 0) throw new RangeError("there must be at least one kernel file to compile");
  const reporter = new Reporter(options.disabled);
  const allowance = new Allowance(reporter);
  const fileSet = new FileSet(dirname(resolve(entries[0])), reporter, allowance, options.readFile);
  const { files } = fileSet;
  const docs = new Map<string, string>();
  let module: Module | null = null;
  try {
    const roots = [...new Set(entries.flatMap((entry) => fileSet.openEntry(entry) ?? []))];
    const checker = new Checker(fileSet, reporter, allowance);
    checker.checkProgram(roots);
    checkArrayFlow(checker.checked, reporter);
    const entryPoints = findEntryPoints(checker, roots);
    for (const { name, instance } of entryPoints) {
      if (instance.declaration.doc) docs.set(name, instance.declaration.doc);
    }
    if (!reporter.failed) module = linkModule(entryPoints, files, reporter, allowance);
  } catch (error) {
    if (!(error instanceof AllowanceSpent)) throw error;
  }
  const listed = files.map(({ shownPath, lines, silenced, isPrelude, syntax }) => {
    return { shownPath, lines, silenced, isPrelude, listing: syntax?.listing ?? [] };
  });
  return {
    module: reporter.failed ? null : module,
    diagnostics: reporter.sorted(),
    sources: listed.map(({ listing }) => listing),
    inputs: files.map(({ path }) => path),
    files: listed,
    sought: [...fileSet.sought],
    docs,
  };
}
