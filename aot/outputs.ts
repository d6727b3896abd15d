// Writes a build's files. All are written in full under temporary names before any is renamed into place, so a build
// that fails, is killed or fills the disk leaves each previous output whole.

import { randomUUID } from "node:crypto";
import { type BigIntStats, mkdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { getSystemErrorMap } from "node:util";
import { BuildError } from "./options.js";

export interface Output {
  readonly path: string;
  readonly contents: string | Uint8Array;
}

export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new BuildError(
      `cannot write ${path}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`,
      "check the output path and its disk",
    );
  }
}

const statOf = (path: string): BigIntStats | undefined => statSync(path, { bigint: true, throwIfNoEntry: false });

/** Where an output really goes. Files are compared by identity, since one file can have many paths. */
function destinationOf(path: string, inputs: readonly string[]): string {
  if (path === "" || /[/\\]$/.test(path)) throw new Error("the path has no file name");
  const existing = statOf(path);
  if (!existing) return path;
  if (!existing.isFile()) throw new Error(existing.isDirectory() ? "it is a folder" : "it is not a regular file");
  const isSame = (other: BigIntStats | undefined): boolean => other?.dev === existing.dev && other.ino === existing.ino;
  if (inputs.some((input) => isSame(statOf(input)))) throw new Error("it is one of the build's inputs");
  return realpathSync(path);
}

export function writeOutputs(outputs: readonly Output[], inputs: readonly string[]): void {
  const planned = outputs.map((output) => {
    const destination = writing(output.path, () => destinationOf(output.path, inputs));
    return { ...output, destination, temporary: join(dirname(destination), `.lanegen-${randomUUID()}.tmp`) };
  });
  const started: string[] = [];
  try {
    for (const { path, contents, temporary } of planned) {
      writing(path, () => mkdirSync(dirname(temporary), { recursive: true }));
      started.push(temporary);
      writing(path, () => writeFileSync(temporary, contents, { flag: "wx", flush: true }));
    }
    for (const { path, temporary, destination } of planned) writing(path, () => renameSync(temporary, destination));
  } finally {
    for (const temporary of started) rmSync(temporary, { force: true });
  }
}
