// Writes a build's files. All are written in full under temporary names before any is renamed into place, so a build
// that fails, is killed or fills the disk leaves each previous output whole. The renames happen under a lock, so of two
// builds at once, all the outputs are those of one.

import { randomUUID } from "node:crypto";
import { mkdirSync, readdirSync, realpathSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { dirname, join, resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import { BuildError } from "./options.js";

export interface Output {
  readonly path: string;
  readonly contents: string | Uint8Array;
}

const TEMPORARY_NAME = /^\.lanegen-[\da-f-]{36}\.tmp$/;
/** A temporary file that is this old was left by a build that was killed. */
const ABANDONED_AFTER_MS = 10 * 60_000;

/** A few renames take far less than all these pauses. A lock that outlasts them was left behind, and is taken over. */
const LOCK = { name: ".lanegen.lock", pauses: 200, pauseMs: 10 };

export function writing<Result>(path: string, action: () => Result): Result {
  try {
    return action();
  } catch (error) {
    const { errno = 0, code, syscall, message } = error as NodeJS.ErrnoException;
    const isFileInPath = syscall === "mkdir" && code === "EEXIST";
    const cause = isFileInPath ? "not a directory" : (getSystemErrorMap().get(errno)?.[1] ?? message);
    throw new BuildError(`cannot write ${path}: ${cause}`, "check the output path and its disk");
  }
}

function succeeds(action: () => void): boolean {
  try {
    action();
    return true;
  } catch {
    return false;
  }
}

/** Where an output really goes. Files are compared by identity, since one file can have many paths. */
export function destinationOf(path: string, inputs: readonly string[], settingsFiles: readonly string[]): string {
  if (path === "" || /[/\\]$/.test(path)) throw new Error("the path has no file name");
  const statOf = (file: string) => statSync(file, { bigint: true, throwIfNoEntry: false });
  const existing = statOf(path);
  if (!existing) return resolve(path);
  if (!existing.isFile()) throw new Error(existing.isDirectory() ? "it is a folder" : "it is not a regular file");
  const isSame = (file: string): boolean => {
    const other = statOf(file);
    return other?.dev === existing.dev && other.ino === existing.ino;
  };
  if (inputs.some(isSame)) throw new Error("it is one of the build's inputs");
  if (settingsFiles.some(isSame)) throw new Error("it holds the settings of this build");
  return realpathSync(path);
}

function removeAbandoned(folder: string): void {
  for (const name of readdirSync(folder).filter((found) => TEMPORARY_NAME.test(found))) {
    const path = join(folder, name);
    // Another build may rename or remove it at any moment.
    succeeds(() => Date.now() - statSync(path).mtimeMs > ABANDONED_AFTER_MS && rmSync(path));
  }
}

function withLock(folder: string, action: () => void): void {
  const lock = join(folder, LOCK.name);
  const take = (): void => writeFileSync(lock, "", { flag: "wx" });
  for (let pause = 0; pause < LOCK.pauses && !succeeds(take); pause++) {
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, LOCK.pauseMs);
  }
  try {
    action();
  } finally {
    succeeds(() => rmSync(lock));
  }
}

/** No output may replace an input, or a file that settings were read from. */
export function writeOutputs(
  outputs: readonly Output[],
  inputs: readonly string[],
  settingsFiles: readonly string[] = [],
): void {
  if (outputs.length === 0) return;
  const taken = new Set<string>();
  const planned = outputs.map((output) =>
    writing(output.path, () => {
      const destination = destinationOf(output.path, inputs, settingsFiles);
      if (taken.has(destination)) throw new Error("a link makes it the same file as another output");
      taken.add(destination);
      return { ...output, destination, temporary: join(dirname(destination), `.lanegen-${randomUUID()}.tmp`) };
    }),
  );
  for (const folder of new Set([...taken].map(dirname))) succeeds(() => removeAbandoned(folder));
  try {
    for (const { path, contents, temporary } of planned) {
      writing(path, () => mkdirSync(dirname(temporary), { recursive: true }));
      writing(path, () => writeFileSync(temporary, contents, { flag: "wx", flush: true }));
    }
    withLock(dirname(planned[0].destination), () => {
      for (const { path, temporary, destination } of planned) writing(path, () => renameSync(temporary, destination));
    });
  } finally {
    for (const { temporary } of planned) succeeds(() => rmSync(temporary, { force: true }));
  }
}
