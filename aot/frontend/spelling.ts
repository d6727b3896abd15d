// Guesses what a misspelt name or path was meant to be.

import { existsSync, readdirSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { editDistance } from "../../isa/names.js";

/** Keeps many errors among many names from taking quadratic time. */
const MAX_COMPARISONS = 500;

/** The known name that `name` is most likely a misspelling of. */
export function nearestName(name: string, known: Iterable<string>): string | undefined {
  if (name.length > 64) return undefined;
  let nearest: string | undefined;
  let bound = Math.min(Math.floor(name.length / 3), 2) + 1;
  let budget = MAX_COMPARISONS;
  for (const candidate of known) {
    if (candidate === name || Math.abs(candidate.length - name.length) >= bound) continue;
    if (budget-- === 0) break;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bound) [nearest, bound] = [candidate, distance];
  }
  return nearest;
}

/** A hint that offers the nearest known name, or else the fallback. */
export function suggest(name: string, known: Iterable<string>, fallback: string): string {
  const nearest = nearestName(name, known);
  return nearest === undefined ? fallback : `did you mean \`${nearest}\`?`;
}

/** A path in the letter case of the files and folders that exist, which is how Windows and macOS would read it. */
export function inCaseOnDisk(path: string): string {
  if (existsSync(path) || dirname(path) === path) return path;
  const [folder, typed] = [inCaseOnDisk(dirname(path)), basename(path)];
  const folded = (name: string): string => name.normalize().toLowerCase();
  try {
    return join(folder, readdirSync(folder).find((name) => folded(name) === folded(typed)) ?? typed);
  } catch {
    return join(folder, typed);
  }
}
