// Rewrites arguments as Crossgen2's users type them into what commander parses: `@file` becomes the words in the
// file, `--flag:value` and `-o=value` become two arguments, and long flags may be in any letter case.

import { resolve } from "node:path";
import type { Command, Option } from "commander";
import { UsageError } from "./failure.js";
import { readSettings, requireDecoded } from "./files.js";

/** Files that each name the next one twice would otherwise take exponential time. */
const MAX_RESPONSE_FILES = 100;

/** Words lie apart by white space. Double quotes group, `#` starts a comment, and a backslash is only a backslash. */
function wordsIn(path: string): string[] {
  const lines = readSettings(path, "the response file").split("\n");
  return lines.flatMap((line, index) => {
    const where = `${path}:${index + 1}`;
    const words: string[] = [];
    for (const [word] of line.matchAll(/(?:"[^"]*"?|[^\s"])+/g)) {
      if (word.startsWith("#")) break;
      requireDecoded(word, where);
      const parts = word.split('"');
      if (parts.length % 2 === 0)
        throw new UsageError("a quotation mark is not closed", "close it on the same line", where);
      words.push(parts.join(""));
    }
    return words;
  });
}

const findOption = (command: Command, flag: string): Option | undefined =>
  command.options.find(({ short, long }) =>
    [short, long].some(
      (name) => name === flag || (name?.startsWith("--") && name.toLowerCase() === flag.toLowerCase()),
    ),
  );

export function normalizeArguments(program: Command, typed: readonly string[]): string[] {
  const normal: string[] = [];
  let command = program;
  let filesRead = 0;
  let next: "anything" | "value" | "only operands" = "anything";

  const take = (word: string, including: readonly string[]): void => {
    if (next !== "anything") {
      // An unset shell variable must not quietly change the build.
      if (next === "value" && word.trim() === "") throw new UsageError(`${normal.at(-1)} needs a value`);
      normal.push(word);
      if (next === "value") next = "anything";
      return;
    }
    if (/^@./.test(word)) {
      const path = word.slice(1);
      if (including.includes(resolve(path))) throw new UsageError("the response file includes itself", undefined, path);
      if (++filesRead > MAX_RESPONSE_FILES) {
        throw new UsageError(`a command reads at most ${MAX_RESPONSE_FILES} response files`, "join some of them", path);
      }
      for (const inner of wordsIn(path)) take(inner, [...including, resolve(path)]);
      return;
    }
    const [, flag = "", value] = /^(-[^:=]+)(?:[:=](.*))?$/s.exec(word) ?? [];
    const option = findOption(command, flag);
    if (!option) {
      normal.push(word);
      if (word === "--") next = "only operands";
      command = command.commands.find((inner) => inner.name() === word) ?? command;
      return;
    }
    if (!option.required && value !== undefined) throw new UsageError(`${flag} takes no value`);
    normal.push(option.long ?? flag);
    if (option.required) next = "value";
    if (value !== undefined) take(value, including);
  };

  for (const word of typed) take(word, []);
  return normal;
}
