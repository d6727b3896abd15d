// Reads lanegen.yaml. Every scalar is read as text, so that YAML never turns a name into a number or a boolean.

import { dirname } from "node:path";
import { isAlias, isMap, isNode, isScalar, isSeq, LineCounter, parseDocument } from "yaml";
import { suggest } from "../../aot/frontend/spelling.js";
import { BuildError } from "../../aot/options.js";
import type { PathRole } from "../../aot/paths.js";
import { InstructionSetError } from "../../isa/index.js";
import { UsageError } from "../failure.js";
import { readSettings, requireDecoded, typedPath } from "../files.js";
import { type BuildSettings, checkSettings } from "./settings.js";

type Field = keyof BuildSettings;
type Kind = "text" | "joined" | "list" | "lists" | "output" | "inputs" | "switch";

interface Entry {
  /** Its node, for the line number. */
  readonly key: unknown;
  readonly value: BuildSettings[Field];
}

/** A setting comes after those that its meaning depends on. */
const KEYS: Readonly<Record<Field, readonly [key: string, kind: Kind]>> = {
  inputs: ["inputs", "inputs"],
  out: ["out", "output"],
  format: ["format", "text"],
  runtime: ["runtime", "text"],
  embed: ["embed", "switch"],
  targetarch: ["targetarch", "joined"],
  targetos: ["targetos", "text"],
  instructionSet: ["instruction-set", "list"],
  optimisticInstructionSet: ["optimistic-instruction-set", "list"],
  variant: ["variants", "lists"],
  maxVectortBitwidth: ["max-vectort-bitwidth", "text"],
  optimize: ["optimize", "switch"],
  optimizeSpace: ["optimize-space", "switch"],
  verify: ["verify", "switch"],
  warnBoundsChecks: ["warn-bounds-checks", "switch"],
  remarks: ["remarks", "switch"],
  printAfter: ["print-after", "list"],
  skipPass: ["skip-pass", "list"],
  timePasses: ["time-passes", "switch"],
  disableWarning: ["disable-warnings", "list"],
  warningsAsErrors: ["warnings-as-errors", "switch"],
  map: ["map", "switch"],
  verbose: ["verbose", "switch"],
  quiet: ["quiet", "switch"],
};

/** In place of the parser's messages, which speak of its insides. */
const PROBLEMS: Readonly<Record<string, string>> = {
  MULTIPLE_DOCS: "there is more than one document",
  RESOURCE_EXHAUSTION: "it is nested too deeply",
};

const BACKSLASH_HINT = "between double quotes, a backslash starts an escape: write `/`, or use single quotes";

const QUOTE_HINT = "if a path or a glob holds brackets or braces, or starts with `%` or `@`, put it in single quotes";

/** The escapes that a program writes on purpose. Any other, as in `"dist\new"` or `"bin\x64"`, was meant as a folder. */
const MEANT_ESCAPE = /\\([\\/"\n]|x[89a-fA-F]|u|U)/g;

/** Each one may stand for most of the file. */
const MAX_ALIASES = 20;

const FIELDS = Object.keys(KEYS) as Field[];

/** A key may also be spelt as its flag or as the option of the build API. */
const essence = (key: string): string => key.toLowerCase().replace(/[-_]|s$/g, "");

class ConfigReader {
  private readonly lines = new LineCounter();
  private readonly text: string;
  private readonly document;
  private aliases = 0;

  constructor(private readonly path: string) {
    // The parser's own search for repeated keys takes quadratic time.
    const options = { schema: "failsafe", lineCounter: this.lines, prettyErrors: false, uniqueKeys: false } as const;
    // Text pasted from a web page has no-break spaces where YAML needs plain ones.
    this.text = readSettings(path, "the config file").replace(/(^|[:,-])([ \u00a0]+)/gm, (run) =>
      run.replaceAll("\u00a0", " "),
    );
    this.document = parseDocument(this.text, options);
  }

  read(flags: BuildSettings): BuildSettings {
    const { contents, errors, warnings } = this.document;
    const [problem] = [...errors, ...warnings];
    if (problem) {
      const message = PROBLEMS[problem.code] ?? problem.message;
      const isPunctuation = /[%@[{]/.test(this.text.charAt(problem.pos[0]));
      const hint = problem.code === "BAD_DQ_ESCAPE" ? BACKSLASH_HINT : isPunctuation ? QUOTE_HINT : undefined;
      throw new UsageError(`this is not valid YAML: ${message}`, hint, this.whereAt(problem.pos[0]));
    }
    if (contents === null || (isScalar(contents) && contents.value === "")) return flags;
    if (!isMap(contents)) this.fail(contents, "expected keys with values", "write lines such as `out: dist/dot.r2r`");

    const entries = new Map<Field, Entry>();
    for (const { key, value } of contents.items) {
      const field = this.fieldOf(key);
      if (entries.has(field)) this.fail(key, `\`${KEYS[field][0]}\` is given twice`, "remove one of them");
      entries.set(field, { key, value: this.value(key, value, ...KEYS[field]) });
    }
    return this.apply(entries, flags);
  }

  private fieldOf(key: unknown): Field {
    const name = String(isScalar(key) ? key.value : key);
    const field = FIELDS.find((candidate) => essence(candidate) === essence(name));
    if (field) return field;
    const known = FIELDS.map((candidate) => KEYS[candidate][0]);
    return this.fail(key, `unknown key \`${name}\``, suggest(name, known, `the keys are ${known.join(", ")}`));
  }

  /** Adds the entries one by one, so that a complaint of the builder's gets the line that brought it about. */
  private apply(entries: ReadonlyMap<Field, Entry>, flags: BuildSettings): BuildSettings {
    const settings: BuildSettings = {};
    for (const field of FIELDS) {
      const entry = entries.get(field);
      Object.assign(settings, { [field]: flags[field] ?? entry?.value });
      try {
        checkSettings(settings);
      } catch (error) {
        const isOurs = entry !== undefined && flags[field] === undefined;
        if (isOurs && error instanceof BuildError) this.fail(entry.key, error.message, error.hint);
        if (isOurs && error instanceof InstructionSetError) this.fail(entry.key, error.message);
        throw error;
      }
    }
    return settings;
  }

  private value(blamed: unknown, written: unknown, key: string, kind: Kind): string | string[] | boolean {
    const resolved = (node: unknown): unknown => {
      if (!isAlias(node)) return node;
      if (++this.aliases > MAX_ALIASES) this.fail(node, `a config file may use at most ${MAX_ALIASES} aliases`);
      const hint = `if it is a glob, put it in quotes: "*${node.source}"`;
      return (
        node.resolve(this.document) ??
        this.fail(node, `YAML reads \`*${node.source}\` as an alias, and there is none`, hint)
      );
    };
    const items = (node: unknown): unknown[] => (isSeq(node) ? node.items.map(resolved) : [node]);
    const text = (node: unknown): string => {
      const where = this.whereIs(isNode(node) ? node : blamed);
      if (!isScalar(node) && node) throw new UsageError(`\`${key}\` needs a plain value here`, undefined, where);
      const value = isScalar(node) ? String(node.value ?? "").trim() : "";
      if (["", "~", "null"].includes(value))
        throw new UsageError(`\`${key}\` has no value`, "give one, or remove the key", where);
      requireDecoded(value, where);
      return value;
    };
    const path = (node: unknown, role: PathRole): string => {
      const isQuoted = isScalar(node) && node.type === "QUOTE_DOUBLE";
      const quoted = isQuoted ? this.text.slice(node.range?.[0], node.range?.[1]) : "";
      if (quoted.replace(MEANT_ESCAPE, "").includes("\\")) {
        this.fail(node, `YAML reads ${quoted} with an escape in it`, BACKSLASH_HINT);
      }
      return typedPath(text(node), role, this.whereIs(node), dirname(this.path));
    };

    const node = resolved(written);
    switch (kind) {
      case "text":
        return text(node);
      case "joined":
        return items(node).map(text).join(",");
      case "list":
        return items(node).map(text);
      case "lists":
        return items(node).map((list) => items(list).map(text).join(","));
      case "output":
        return path(node, "output");
      case "inputs":
        return items(node).map((item) => path(item, "input"));
      case "switch":
        if (/^(true|yes|on)$/i.test(text(node))) return true;
        if (/^(false|no|off)$/i.test(text(node))) return false;
        return this.fail(blamed, `\`${key}\` must be true or false, not ${JSON.stringify(text(node))}`);
    }
  }

  private whereAt(offset: number): string {
    return `${this.path}:${this.lines.linePos(offset).line}`;
  }

  private whereIs(node: unknown): string {
    return this.whereAt((isNode(node) && node.range?.[0]) || 0);
  }

  private fail(node: unknown, message: string, hint?: string): never {
    throw new UsageError(message, hint, this.whereIs(node));
  }
}

/** The flags, and under them the config file's settings, whose paths are relative to that file. */
export const withConfig = (path: string, flags: BuildSettings): BuildSettings => new ConfigReader(path).read(flags);
