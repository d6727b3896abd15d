// Where the loader may write. It never writes into its own package, which is often read-only or shared between users.

import type { Stats } from "node:fs";
import { fileSystem } from "./builtins.js";
import { variable } from "./variables.js";

function userCacheFolder(): string | undefined {
  if (process.platform === "win32") return variable("LOCALAPPDATA");
  const home = variable("HOME");
  const folder = variable("XDG_CACHE_HOME") ?? `${home}/${process.platform === "darwin" ? "Library/Caches" : ".cache"}`;
  return folder[0] === "/" ? folder : undefined;
}

const temporaryFolder = (): string => variable("TMPDIR") ?? "/tmp";

/** Folders of Linux in which to try making a short-lived one. */
export const scratchFolders = (): string[] =>
  [temporaryFolder(), "/dev/shm", userCacheFolder()].filter((folder) => folder !== undefined);

/** Folders for code that later processes of this user will run, the better one first. */
export function cacheFolders(): string[] {
  const cache = userCacheFolder();
  const folders = cache ? [`${cache}/lanegen-code`] : [];
  if (process.geteuid) folders.push(`${temporaryFolder()}/lanegen-code-${process.geteuid()}`);
  return folders;
}

/** Whether only this user can change a file or a folder. Windows has no such bits, but there its parent is the user's. */
export const isOwn = ({ uid, mode }: Stats): boolean =>
  !process.geteuid || (uid === process.geteuid() && (mode & 0o022) === 0);

/** Makes the folder if need be. Returns whether this user, and nobody else, can write there. */
export function makePrivateFolder(folder: string): boolean {
  const { accessSync, constants, lstatSync, mkdirSync } = fileSystem();
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    accessSync(folder, constants.W_OK);
    const stats = lstatSync(folder);
    return stats.isDirectory() && isOwn(stats);
  } catch {
    return false;
  }
}
