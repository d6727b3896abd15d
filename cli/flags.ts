// What the commands' declarations share.

import { Help } from "commander";

/** Collects the values of a flag that may be repeated. */
export function repeated(value: string, values: string[] = []): string[] {
  values.push(value);
  return values;
}

/** A titled paragraph for the end of a command's help. */
export const helpSection = (title: string, text: string): string =>
  `\n${title}:\n${new Help().boxWrap(text, 76).replace(/^/gm, "  ")}`;
