// Modules that are fetched when first needed. An import statement would load them at start-up, and with them all that
// their lazy exports need, which costs milliseconds.

import type { Stats } from "node:fs";

export const fileSystem = () => process.getBuiltinModule("node:fs");

/** Takes a path or a `file:` URL. Node's own functions for this are slow to start. */
export function pathAt(location: string): string {
  if (!location.startsWith("file:")) return location;
  const isPlain = location.startsWith("file:///") && process.platform !== "win32";
  if (isPlain && !location.includes("%") && !location.includes("?")) return location.slice("file://".length);
  return process.getBuiltinModule("node:url").fileURLToPath(location);
}

export function pathBeside(location: string | undefined, name: string): string | undefined {
  if (location === undefined) return undefined;
  const path = pathAt(location);
  const end = Math.max(path.lastIndexOf("/"), path.lastIndexOf("\\"));
  return end < 0 ? undefined : path.slice(0, end + 1) + name;
}

/**
 * Gives `undefined` if the file cannot be read. Each function of Node's costs a tenth of a millisecond the first time,
 * so start-up reads all its files with the same few.
 */
export function withFile<Result>(path: string, use: (stats: Stats, read: () => Buffer) => Result): Result | undefined {
  const { openSync, fstatSync, readvSync, closeSync } = fileSystem();
  let descriptor: number | undefined;
  try {
    const opened = openSync(path, "r");
    descriptor = opened;
    const stats = fstatSync(opened);
    return use(stats, () => {
      const bytes = Buffer.allocUnsafeSlow(stats.size);
      if (readvSync(opened, [bytes]) < bytes.length) throw new Error("the file has shrunk");
      return bytes;
    });
  } catch {
    return undefined;
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}

export const contentsOf = (path: string): Buffer | undefined => withFile(path, (_, read) => read());
