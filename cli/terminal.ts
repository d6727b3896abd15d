// Printing. Names and source lines come from files, so control characters are replaced on their way out.

import { printable } from "../aot/frontend/text.js";

const STYLES = { heading: "1", faint: "2", good: "32", bad: "31", note: "36" } as const;

export type Line = string | { readonly style: keyof typeof STYLES; readonly text: string };

export const styled = (style: keyof typeof STYLES, text: string): Line => ({ style, text });

export const usesColor = (stream: NodeJS.WriteStream): boolean => stream.isTTY === true && stream.hasColors();

export const plainText = (line: Line): string => printable(typeof line === "string" ? line : line.text);

export function print(lines: readonly Line[], stream: NodeJS.WriteStream = process.stdout): void {
  const color = usesColor(stream);
  const render = (line: Line): string =>
    color && typeof line !== "string"
      ? `\x1b[${STYLES[line.style]}m${plainText(line)}\x1b[0m\n`
      : `${plainText(line)}\n`;
  stream.write(lines.map(render).join(""));
}

export function printJson(value: unknown): void {
  process.stdout.write(`${JSON.stringify(value, null, 2)}\n`);
}

export function errorLines(message: string, hint?: string, where = "lanegen"): Line[] {
  return [styled("bad", `${where}: error: ${message}`), ...(hint ? [`  hint: ${hint}`] : [])];
}

/** Rows in aligned columns. A column that holds numbers is aligned to the right. */
export function columns(rows: readonly (readonly (string | number)[])[], indent = ""): string[] {
  const widths: number[] = [];
  const numeric: boolean[] = [];
  for (const row of rows) {
    for (const [column, cell] of row.entries()) {
      widths[column] = Math.max(widths[column] ?? 0, String(cell).length);
      numeric[column] ||= typeof cell === "number";
    }
  }
  const pad = (cell: string | number, column: number): string =>
    numeric[column] ? String(cell).padStart(widths[column]) : String(cell).padEnd(widths[column]);
  return rows.map((row) => (indent + row.map(pad).join("  ")).trimEnd());
}

export function table(heads: readonly string[], rows: readonly (readonly (string | number)[])[]): Line[] {
  const [head, ...rest] = columns([heads, ...rows]);
  return [styled("heading", head), ...rest];
}

/** Joins the groups that are not empty, with a blank line between them. */
export const paragraphs = (groups: readonly (readonly Line[])[]): Line[] =>
  groups.filter((group) => group.length > 0).flatMap((group, index) => (index === 0 ? group : ["", ...group]));

export const listed = (names: readonly string[], none = "none"): string => names.join(" ") || none;

export const amount = (count: number, one: string, many = `${one}s`): string => `${count} ${count === 1 ? one : many}`;

export const hex = (value: number, digits: number): string => value.toString(16).padStart(digits, "0");
