// Folders that are slow to fill, and so are kept between runs.
import { existsSync, mkdirSync, mkdtempSync, renameSync, rmSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, join } from "node:path";

/** It lies outside the project, so as to outlive `npm ci` and serve every checkout. */
export const USER_CACHE = join(process.env.XDG_CACHE_HOME || join(homedir(), ".cache"), "lanegen");

/** Makes a folder with `fill` unless it exists. It appears whole or not at all, even if two processes race. */
export function madeOnce(folder, fill) {
  if (existsSync(folder)) return folder;
  mkdirSync(dirname(folder), { recursive: true });
  const staging = mkdtempSync(`${folder}.`);
  try {
    fill(staging);
    renameSync(staging, folder);
  } catch (error) {
    if (!existsSync(folder)) throw error;
  } finally {
    rmSync(staging, { recursive: true, force: true });
  }
  return folder;
}
