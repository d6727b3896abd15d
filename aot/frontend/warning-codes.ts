// The code of each kind of warning, and the comments that switch one off.

import type { Comment } from "@babel/types";
import type { Located, Reporter } from "./diagnostics.js";
import { suggest } from "./spelling.js";

export const WARNING_CODES = [
  "bounds-check",
  "not-entry-point",
  "unguarded-intrinsic",
  "unknown-tag",
  "unused-result",
] as const;

export type WarningCode = (typeof WARNING_CODES)[number];

/** For each code that a file's comments switch off, the lines where they do. */
export type Silenced = ReadonlyMap<WarningCode, ReadonlySet<number | "all">>;

const LIST_OF_CODES = `the codes are ${WARNING_CODES.join(", ")}`;

/** The codes in a list whose items lie apart by commas or spaces. `reject` is told of each item that is none. */
export function parseWarningCodes(list: string, reject: (message: string, hint: string) => void): WarningCode[] {
  return (list.match(/[^\s,]+/g) ?? []).flatMap((name) => {
    const code = WARNING_CODES.find((known) => known === name.toLowerCase());
    if (code) return [code];
    const hint = name.startsWith("LANEGEN_")
      ? `a warning of the loader is switched off where it runs: \`node --disable-warning=${name}\``
      : suggest(name, WARNING_CODES, LIST_OF_CODES);
    reject(`unknown warning code ${JSON.stringify(name)}`, hint);
    return [];
  });
}

/** The codes end at `--`, `:` or the end of the line, where a reason may follow. */
const DIRECTIVE = /^[ \t*/]*lanegen-disable([\w-]*):?(.*?)(?:--|:|$)/m;

/** `listing` is the file's lines without their comments. */
export function findSilenced(
  file: Located,
  comments: readonly Comment[],
  listing: readonly string[],
  reporter: Reporter,
): Silenced {
  const silenced = new Map<WarningCode, Set<number | "all">>();
  let nextCode = 0;
  for (const comment of comments) {
    if (reporter.isFull) break;
    const [, reach, list] = DIRECTIVE.exec(comment.value) ?? [];
    if (reach === undefined || !comment.loc) continue;
    const reject = (message: string, hint: string): void => reporter.error(file, comment, message, hint);
    nextCode = Math.max(nextCode, comment.loc.end.line);
    while (listing[nextCode] === "") nextCode++;
    const line = ({ "-line": comment.loc.start.line, "-next-line": nextCode + 1, "-file": "all" } as const)[reach];
    if (line === undefined) {
      const hint = "write `lanegen-disable-line`, `lanegen-disable-next-line` or `lanegen-disable-file`";
      reject(`\`lanegen-disable${reach}\` does not say where it applies`, hint);
      continue;
    }
    if (!/[^\s,]/.test(list)) reject("this comment names no warning", LIST_OF_CODES);
    for (const code of parseWarningCodes(list, reject)) silenced.set(code, (silenced.get(code) ?? new Set()).add(line));
  }
  return silenced;
}
