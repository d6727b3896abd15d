// Rewrites arguments as Crossgen2's users type them into what commander parses: `@file` becomes the words in the
// file, `--flag:value` and `-o=value` become two arguments, long flags may be in any letter case, and paths may be
// written as on Windows.

import { resolve } from "node:path";
import type { Command, Option } from "commander";
import type { PathRole } from "../aot/paths.js";
import { UsageError } from "./failure.js";
import { readSettings, requireDecoded, typedPath } from "./files.js";

/** Files that each name the next one twice would otherwise take exponential time. */
const MAX_RESPONSE_FILES = 100;

/** The flags and the operands that are paths. */
const PATHS: ReadonlyMap<string | undefined, PathRole> = new Map([
  ["--out", "output"],
  ["--html", "output"],
  ["--config", "input"],
  ["--diff", "input"],
  ["inputs", "input"],
  ["image", "input"],
  ["files", "input"],
]);

/** The options of Crossgen2 that the .NET SDK passes, or that its users often do, and that have no counterpart here. */
const DOTNET_ONLY: ReadonlySet<string> = new Set(
  `-r --reference -u --unrooted-input-file-paths -m --mibc --embed-pgo-data --composite --inputbubble --inputbubbleref
  --jitpath --pdb --pdb-path --perfmap --perfmap-path --perfmap-format-version --parallelism`.split(/\s+/),
);

interface Word {
  readonly text: string;
  /** Its line, if it is in a response file. */
  readonly where?: string | undefined;
}

/** What a command's options hold beside its flags. */
export interface ResponseFiles {
  readonly responseFiles?: readonly string[];
}

/** Words lie apart by white space. Double quotes group, `#` starts a comment, and a backslash escapes nothing. */
function wordsIn(path: string): Word[] {
  const lines = readSettings(path, "the response file").split("\n");
  return lines.flatMap((line, index) => {
    const where = `${path}:${index + 1}`;
    const words: Word[] = [];
    for (const [word] of line.matchAll(/(?:"[^"]*"?|[^\s"])+/g)) {
      if (word.startsWith("#")) break;
      requireDecoded(word, where);
      if (/^[\\^`]$/.test(word))
        throw new UsageError(`a lone ${word} continues a line only in a shell`, "remove it", where);
      const parts = word.split('"');
      if (parts.length % 2 === 0)
        throw new UsageError("a quotation mark is not closed", "close it on the same line", where);
      words.push({ text: parts.join(""), where });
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

/** Commander would call these unknown, and would read `-Os` as `-O -s`. */
function refuseForeign(flag: string, where: string | undefined): void {
  if (/^-O[dst]$/.test(flag)) throw new UsageError(`unknown option '${flag}'`, `write -${flag}`, where);
  if (DOTNET_ONLY.has(flag.toLowerCase())) {
    const message = `${flag} is an option of Crossgen2 that means nothing for kernels`;
    throw new UsageError(message, "remove it, with its value if it has one", where);
  }
}

export function normalizeArguments(program: Command, typed: readonly string[]): string[] {
  const normal: string[] = [];
  let command = program;
  const responseFiles: string[] = [];
  let next: "anything" | "value" | "only operands" = "anything";

  const take = ({ text: word, where }: Word, including: readonly string[]): void => {
    const asValueOf = (name: string | undefined): string => {
      const role = PATHS.get(name);
      return role ? typedPath(word, role, where) : word;
    };
    const operand = command.registeredArguments[0]?.name();
    if (next !== "anything") {
      // An unset shell variable must not quietly change the build.
      if (next === "value" && word.trim() === "") throw new UsageError(`${normal.at(-1)} needs a value`);
      normal.push(asValueOf(next === "value" ? normal.at(-1) : operand));
      if (next === "value") next = "anything";
      return;
    }
    if (/^@./.test(word)) {
      const path = typedPath(word.slice(1), "input", where);
      if (including.includes(resolve(path))) throw new UsageError("the response file includes itself", undefined, path);
      if (responseFiles.push(path) > MAX_RESPONSE_FILES) {
        throw new UsageError(`a command reads at most ${MAX_RESPONSE_FILES} response files`, "join some of them", path);
      }
      for (const inner of wordsIn(path)) take(inner, [...including, resolve(path)]);
      return;
    }
    const [, flag = "", value] = /^(-[^:=]+)(?:[:=](.*))?$/s.exec(word) ?? [];
    const option = findOption(command, flag);
    if (!option) {
      if (command.name() === "build") refuseForeign(flag, where);
      normal.push(word.startsWith("-") ? word : asValueOf(operand));
      if (word === "--") next = "only operands";
      command = command.commands.find((inner) => inner.name() === word) ?? command;
      return;
    }
    if (!option.required && value !== undefined) throw new UsageError(`${flag} takes no value`);
    normal.push(option.long ?? flag);
    if (option.required) next = "value";
    if (value !== undefined) take({ text: value, where }, including);
  };

  for (const text of typed) take({ text }, []);
  command.setOptionValue("responseFiles", responseFiles);
  return normal;
}
