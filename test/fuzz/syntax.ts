// Generated source, with just enough structure to shrink it. The shrinker may replace any `Code` that has a type and
// delete any line of a `Block`, so whatever a program needs in order to terminate is plain text.

import { ARRAY_NAMES } from "../../intrinsics/arrays.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { isArray, LANES, laneOf, type Type, VECTOR_CLASSES } from "../../intrinsics/types.js";

export interface Code {
  readonly type?: Type;
  parts: Part[];
}

export interface Block {
  lines: Code[];
}

export type Part = string | number | Code | Block;

function weave(texts: readonly string[], values: readonly (Part | Part[])[]): Part[] {
  const parts: Part[] = [texts[0]];
  for (const [position, value] of values.entries()) {
    if (Array.isArray(value)) parts.push(...value);
    else if (value !== undefined) parts.push(value);
    parts.push(texts[position + 1]);
  }
  return parts;
}

/** A statement, or a piece of an expression that cannot be replaced as a whole. */
export const code = (texts: TemplateStringsArray, ...values: (Part | Part[])[]): Code => ({
  parts: weave(texts, values),
});

export const typed =
  (type: Type) =>
  (texts: TemplateStringsArray, ...values: (Part | Part[])[]): Code => ({ type, parts: weave(texts, values) });

export const commas = (parts: readonly Part[]): Part[] =>
  parts.flatMap((part, position) => (position > 0 ? [", ", part] : [part]));

export const typeName = (type: Type): string => (isArray(type) ? ARRAY_NAMES[laneOf(type)] : type);

export function textOf(part: Part): string {
  if (typeof part !== "object") return String(part);
  return "lines" in part ? part.lines.map((line) => `${textOf(line)}\n`).join("") : part.parts.map(textOf).join("");
}

const IMPORTABLE = new Set<string>([
  ...[...LANES, "int", ...VECTOR_CLASSES, "BitOperations", "BitConverter"],
  ...PLATFORM_CLASSES.map(({ name }) => name),
]);

/** The text of a kernel file. */
export function print(declarations: Block): string {
  const text = textOf(declarations);
  const names = [...new Set(text.match(/(?<![.\w])\w+/g))].filter((word) => IMPORTABLE.has(word));
  let depth = 0;
  const lines = text
    .split("\n")
    .filter((line) => line !== "")
    .map((line) => {
      if (line.startsWith("}")) depth--;
      return "  ".repeat(line.endsWith("{") ? depth++ : depth) + line;
    });
  return [`import { ${names.sort().join(", ")} } from "lanegen/intrinsics";`, ...lines, ""].join("\n");
}
