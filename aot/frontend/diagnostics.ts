import { codeFrameColumns } from "@babel/code-frame";
import { LIMITS } from "./limits.js";
import { printable } from "./text.js";
import type { Silenced, WarningCode } from "./warning-codes.js";

export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** What switches a warning off. An error has one only if `warningsAsErrors` made it of a warning. */
  readonly code?: WarningCode;
  /** Relative to the working directory if it lies within it, else absolute. */
  readonly file: string;
  /** Lines and columns count from 1. Both are 0 for a problem with the file as a whole. */
  readonly line: number;
  readonly column: number;
  /** How many characters of that line are at fault. */
  readonly length: number;
  readonly message: string;
  /** What to write instead. */
  readonly hint: string;
  /** The changes that the hint offers, if it has any that can be made without asking more. They are alternatives. */
  readonly fixes?: readonly Fix[];
  /** The line at fault, or a part of a very long one. Empty where `line` is 0. */
  readonly excerpt: string;
  /** The column at which the excerpt begins. */
  readonly excerptColumn: number;
}

export interface Fix {
  readonly title: string;
  /** In the diagnostic's file. They do not overlap, and their positions are those before any is made. */
  readonly edits: readonly Edit[];
}

/** Puts `text` in place of what lies from `start` up to `end`. Lines and columns count from 1, in UTF-16 code units. */
export interface Edit {
  readonly start: { readonly line: number; readonly column: number };
  readonly end: { readonly line: number; readonly column: number };
  readonly text: string;
}

export type Hint = string | { readonly text: string; readonly fixes: readonly Fix[] };

interface Point {
  readonly line: number;
  /** From 0. */
  readonly column: number;
}

/** A stretch of a file. Every syntax node is one. */
export interface Span {
  readonly loc?: { readonly start: Point; readonly end: Point } | null;
}

/** What a diagnostic needs to know of a file. */
export interface Located {
  readonly shownPath: string;
  readonly lines: readonly string[];
  readonly silenced?: Silenced | undefined;
}

export const lineOfSpan = (span: Span): number => span.loc?.start.line ?? 1;

export function replacing({ loc }: Span, text: string): Edit {
  const [start, end] = [loc?.start, loc?.end].map((point) => ({
    line: point?.line ?? 1,
    column: (point?.column ?? 0) + 1,
  }));
  return { start, end, text };
}

export const inserting = (point: Point, text: string): Edit => replacing({ loc: { start: point, end: point } }, text);

const EXCERPT_WIDTH = 160;

/** A message may quote a name or a literal of any length. */
const abridged = (text: string): string => (text.length <= 2000 ? text : `${text.slice(0, 200)}…${text.slice(-200)}`);

/** Collects diagnostics. It keeps the first for each span, since a generic function is checked once per use. */
export class Reporter {
  private readonly found = new Map<string, Diagnostic>();
  failed = false;

  constructor(private readonly disabled: readonly WarningCode[] = []) {}

  /** Whether further diagnostics would be dropped. */
  get isFull(): boolean {
    return this.found.size >= LIMITS.diagnostics;
  }

  error(file: Located, span: Span, message: string, hint: Hint): void {
    this.failed = true;
    this.add(file, span, message, hint);
  }

  warning(code: WarningCode, file: Located, span: Span, message: string, hint: Hint): void {
    const silenced = file.silenced?.get(code);
    if (this.disabled.includes(code) || silenced?.has("all") || silenced?.has(lineOfSpan(span))) return;
    // Warnings leave room, so that a build never fails without showing an error.
    if (this.found.size < LIMITS.diagnostics / 2) this.add(file, span, message, hint, code);
  }

  private add(file: Located, { loc }: Span, message: string, hint: Hint, code?: WarningCode): void {
    const { start, end } = loc ?? { start: { line: 0, column: -1 }, end: { line: 0, column: -1 } };
    const key = [code, file.shownPath, start.line, start.column, end.line, end.column].join(":");
    if (this.isFull || this.found.has(key)) return;
    const text = file.lines[start.line - 1] ?? "";
    const skipped = start.column < EXCERPT_WIDTH - 20 ? 0 : start.column - EXCERPT_WIDTH / 2;
    const { text: advice, fixes } = typeof hint === "string" ? { text: hint, fixes: [] } : hint;
    this.found.set(key, {
      ...(code ? { severity: "warning", code } : { severity: "error" }),
      file: file.shownPath,
      line: start.line,
      column: start.column + 1,
      length: Math.max((end.line === start.line ? end.column : text.trimEnd().length) - start.column, 1),
      message: abridged(message),
      hint: abridged(advice),
      ...(fixes.length > 0 && { fixes }),
      excerpt: text.slice(skipped, skipped + EXCERPT_WIDTH).trimEnd(),
      excerptColumn: skipped + 1,
    });
  }

  /** By file, then by position. */
  sorted(): Diagnostic[] {
    const byFile = (left: Diagnostic, right: Diagnostic): number =>
      Number(left.file > right.file) - Number(left.file < right.file);
    const diagnostics = [...this.found.values()].sort(
      (left, right) => byFile(left, right) || left.line - right.line || left.column - right.column,
    );
    if (!this.isFull) return diagnostics;
    const message = `stopped after ${LIMITS.diagnostics} diagnostics`;
    return [...diagnostics, unplaced(message, "fix these and build again", diagnostics[0].file)];
  }
}

/** An error that has no place in the source. */
export function unplaced(message: string, hint: string, file = "lanegen"): Diagnostic {
  return { severity: "error", file, line: 0, column: 0, length: 0, excerpt: "", excerptColumn: 0, message, hint };
}

const STYLES = { error: "1;31", warning: "1;33", strong: "1", hint: "36" } as const;

/** The location and message, the line with the fault underlined, and the hint. There is no final newline. */
export function formatDiagnostic(diagnostic: Diagnostic, { color = false }: { color?: boolean } = {}): string {
  const { severity, code, file, line, column, length, message, hint, excerpt, excerptColumn } = diagnostic;
  const paint = (style: keyof typeof STYLES, text: string): string =>
    color ? `\x1b[${STYLES[style]}m${text}\x1b[0m` : text;
  const where = printable(line === 0 ? file : `${file}:${line}:${column}`);
  const said = printable(code ? `${message} [${code}]` : message);
  const lines = [`${paint("strong", `${where}:`)} ${paint(severity, `${severity}:`)} ${said}`];
  if (excerpt !== "") {
    const first = column - excerptColumn + 1;
    const last = Math.min(first + length, Math.max(excerpt.length, first) + 1);
    const location = { start: { line, column: first }, end: { line, column: last } };
    const options = { startLine: line, linesAbove: 0, linesBelow: 0 };
    const [source, marker] = codeFrameColumns(printable(excerpt), location, options).split("\n");
    lines.push(
      source.replace(">", " "),
      marker.replace(/\^+/, (carets) => paint(severity, carets)),
    );
  }
  lines.push(`  ${paint("hint", "hint:")} ${printable(hint)}`);
  return lines.join("\n");
}

export const counted = (count: number, noun: string): string => `${count} ${noun}${count === 1 ? "" : "s"}`;
