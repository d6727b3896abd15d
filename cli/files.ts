import { readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "../aot/frontend/text.js";
import { BuildError } from "../aot/options.js";
import { type PathRole, readPath } from "../aot/paths.js";
import { UsageError } from "./failure.js";

const MAX_TEXT_BYTES = 2 ** 18;

/** Reads a file or a pipe, which `what` names in an error. */
export function readBytes(path: string, what: string, limit = Number.POSITIVE_INFINITY): Buffer {
  try {
    const status = statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder");
    if (!status.isFile() && !status.isFIFO()) throw new Error("it is not a regular file");
    const bytes = status.size > limit ? undefined : readFileSync(path);
    // The size of a pipe is known only once it has been read.
    if (!bytes || bytes.length > limit) throw new Error(`it is larger than ${limit / 1024} KiB`);
    return bytes;
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot read ${what}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`, undefined, path);
  }
}

/** Reads a file of settings, however an editor saved it. */
export const readSettings = (path: string, what: string): string => decodeText(readBytes(path, what, MAX_TEXT_BYTES));

/** The path that was typed at `where`, which is a line of a file unless it is the command line. */
export function typedPath(typed: string, role: PathRole, where?: string, folder?: string): string {
  try {
    return readPath(typed, role, folder);
  } catch (error) {
    throw error instanceof BuildError ? new UsageError(error.message, error.hint, where) : error;
  }
}

/** A legacy code page may stand in comments, but a value in one would name the wrong file. */
export function requireDecoded(value: string, where: string): void {
  if (/[\uFFFD\0]/.test(value))
    throw new UsageError("this is not UTF-8 or UTF-16 text", "save the file as UTF-8", where);
}
