// Reads a path as a person typed it, so that it names the same file on every system.
//
// No shell has seen a path in a config or response file, and the file may come from Windows. Whatever part of the path
// exists is taken as it is written. In the rest, a backslash separates folders, and what only a shell or only Windows
// could resolve is refused, since a build would otherwise make a folder called `$HOME` or `C:`.

import { existsSync } from "node:fs";
import { homedir } from "node:os";
import { dirname, isAbsolute, join, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { matchesOf } from "./inputs.js";
import { BuildError } from "./options.js";

export type PathRole = "input" | "output";

type Refusal = readonly [pattern: RegExp, cause: string, hint: string];

const RELATIVE = "write a relative path, or one that starts with `~/`";

const REFUSALS: readonly Refusal[] = [
  [/^[a-z][a-z\d+.-]+:\/\//i, "is a URL", "name a file on this machine"],
  [/^~[\w.-]+[/\\]/, "starts with a user's name, which only a shell expands", RELATIVE],
  [
    /\$[{(]\w+[})]|\$[A-Z_]{2}|\$[Ee]nv:|(^|[/\\])\$\w+[/\\]|%[A-Za-z_]\w*%/,
    "holds a variable, which only a shell expands",
    RELATIVE,
  ],
  [/^["'`‘’“”„«]/, "starts with a quotation mark", 'quote it with plain double quotes: "…"'],
  [/^[\u2010-\u2015\u2212]/, "starts with a typographic dash", "if it is a flag, type it with `-`"],
  [/[\p{Cc}\u200b\u202a-\u202e\ufeff]/u, "holds an invisible character", "type it again"],
];

const WINDOWS_ROOT: Refusal = [/^([a-z]:|\\)/i, "starts at a drive, share or root of Windows", RELATIVE];

const inFolder = (folder: string, path: string): string =>
  folder === "." || isAbsolute(path) ? path : join(folder, path);

/** The length of the longest beginning that exists. An output's own name does not count: an earlier build made it. */
function existingLength(path: string, role: PathRole, folder: string): number {
  let known = role === "output" ? dirname(path) : path;
  while (!existsSync(inFolder(folder, known)) && dirname(known) !== known) known = dirname(known);
  return known === "." ? 0 : known.length;
}

function withHome(path: string, folder: string): string {
  if (!/^~([/\\]|$)/.test(path)) return path;
  if (!existsSync(join(folder, "~"))) return homedir() + path.slice(1);
  const hint = `write ./${path} for the second, or rename that folder`;
  throw new BuildError(`${path} may be in the home folder, or in the folder that is called ~`, hint);
}

function fromUrl(path: string): string {
  try {
    return path.startsWith("file://") ? fileURLToPath(path) : path;
  } catch {
    return path;
  }
}

/** Whether an input's backslashes are parts of names, or escapes in a glob. */
function keepsBackslashes(path: string, folder: string): boolean {
  const finds = (input: string): boolean => matchesOf(inFolder(folder, input)).some((match) => existsSync(match));
  if (!path.includes("\\") || !finds(path)) return false;
  // The other reading of a leading one would search the whole disk.
  if (path.startsWith("\\") || !finds(path.replaceAll("\\", "/"))) return true;
  throw new BuildError(
    `${path} names one file if a backslash separates folders, and another if it does not`,
    "separate folders with `/`, or rename the file that has a backslash in its name",
  );
}

/** The path that `typed` means in `folder`. Reading the result again does not change it. */
export function readPath(typed: string, role: PathRole, folder = "."): string {
  const path = withHome(fromUrl(typed), folder);
  const isWindows = sep === "\\";
  if (role === "input" && !isWindows && keepsBackslashes(path, folder)) return inFolder(folder, path);
  const length = existingLength(path, role, folder);
  const rest = path.slice(length);
  const refusal = [...REFUSALS, ...(isWindows ? [] : [WINDOWS_ROOT])].find(([pattern]) => pattern.test(rest));
  if (refusal) throw new BuildError(`the path ${typed} ${refusal[1]}`, refusal[2]);
  return inFolder(folder, path.slice(0, length) + rest.replaceAll("\\", sep));
}
