import { existsSync, readFileSync, statSync } from "node:fs";
import { getSystemErrorMap } from "node:util";
import { decodeText } from "../aot/frontend/text.js";
import { UsageError } from "./failure.js";

const MAX_TEXT_BYTES = 2 ** 20;

/** Reads a file or a pipe, which `what` names in an error. */
export function readBytes(path: string, what: string, limit = Number.POSITIVE_INFINITY): Buffer {
  try {
    const status = statSync(path);
    if (status.isDirectory()) throw new Error("it is a folder");
    if (!status.isFile() && !status.isFIFO()) throw new Error("it is not a regular file");
    if (status.size > limit) throw new Error(`it is larger than ${limit} bytes`);
    return readFileSync(path);
  } catch (error) {
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw new UsageError(`cannot read ${what}: ${getSystemErrorMap().get(errno)?.[1] ?? message}`, undefined, path);
  }
}

/** By path, since a watching build outlives the inodes of files that an editor replaces. */
const settingsFiles = new Set<string>();

/** Reads a file of settings, however an editor saved it. */
export function readSettings(path: string, what: string): string {
  const text = decodeText(readBytes(path, what, MAX_TEXT_BYTES));
  settingsFiles.add(path);
  return text;
}

/** Whether this run has read settings from the file, which it must then not overwrite. */
export const holdsSettings = (path: string): boolean =>
  existsSync(path) && [...settingsFiles].some((read) => existsSync(read) && identityOf(read) === identityOf(path));

/** The same for every path of one file. */
function identityOf(path: string): string {
  const { dev, ino } = statSync(path, { bigint: true });
  return `${dev} ${ino}`;
}

/** A legacy code page may stand in comments, but a value in one would name the wrong file. */
export function requireDecoded(value: string, where: string): void {
  if (/[\uFFFD\0]/.test(value))
    throw new UsageError("this is not UTF-8 or UTF-16 text", "save the file as UTF-8", where);
}
