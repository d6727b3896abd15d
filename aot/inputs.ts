// Turns the inputs of a build, which may be globs, into paths.

import { existsSync } from "node:fs";
import { dirname, join, relative, sep } from "node:path";
import { globSync, isDynamicPattern } from "tinyglobby";
import { inCaseOnDisk } from "./frontend/spelling.js";
import { BuildError } from "./options.js";

/** A build may write its outputs beside its inputs. */
const IGNORED = ["**/node_modules/**", "**/*.d.{ts,mts,cts}", "**/*.r2r", "**/*.r2r.{js,mjs,cjs,map}"];

/** In an order that is the same on every system. An input that is no glob is its own match, even if it is missing. */
export function matchesOf(input: string, caseSensitiveMatch = true): string[] {
  // The part that exists is taken as it is written, since a name such as `[id]` or `copy (2)` looks like a glob.
  let folder = input;
  while (!existsSync(folder) && dirname(folder) !== folder) folder = dirname(folder);
  const pattern = relative(folder, input).replaceAll(sep, "/");
  if (pattern === "" || !isDynamicPattern(pattern)) return [input];
  return globSync(pattern, { cwd: folder, ignore: IGNORED, expandDirectories: false, caseSensitiveMatch })
    .sort()
    .map((path) => join(folder, path));
}

export function expandInputs(inputs: readonly string[]): string[] {
  return inputs.flatMap((input) => {
    const matches = matchesOf(input);
    if (matches.length > 0) return matches;
    const [near] = matchesOf(inCaseOnDisk(input), false);
    const hint = near
      ? `letter case matters in a glob, so it does not match ${near}`
      : "`*` stays within one folder, and `**/` stands for any folders";
    throw new BuildError(`no file matches ${input}`, hint);
  });
}
