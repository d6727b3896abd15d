// From text to a syntax tree that is shallow enough to walk recursively.

import { type ParseError, parse } from "@babel/parser";
import type { Comment, Node, Statement } from "@babel/types";
import type { Located, Reporter, Span } from "./diagnostics.js";
import { LIMITS } from "./limits.js";
import { findSilenced, type Silenced } from "./warning-codes.js";

export interface Syntax {
  readonly statements: readonly Statement[];
  /** JSDoc comments, by the offset of the code that follows them. */
  readonly docs: ReadonlyMap<number, Comment>;
  /** The lines, without comments or trailing space. */
  readonly listing: string[];
  readonly silenced: Silenced;
}

const LINE_END = /[\n\u2028\u2029]/g;
const FLATTEN_HINT = "move parts of it into variables or functions";

export const splitLines = (text: string): string[] => text.split(LINE_END);

const pointSpan = (start: { line: number; column: number }): Span => ({ loc: { start, end: start } });

const isNode = (value: unknown): value is Node =>
  typeof value === "object" && value !== null && typeof (value as Node).type === "string";

/** Finds the first node that passes the test, without recursion. The root has depth 0. */
export function findNode(root: Node, test: (node: Node, depth: number) => boolean): Node | undefined {
  const nodes = [root];
  const depths = [0];
  for (let node = nodes.pop(); node; node = nodes.pop()) {
    const depth = depths.pop() as number;
    if (test(node, depth)) return node;
    for (const field of Object.values(node)) {
      for (const child of Array.isArray(field) ? field : [field]) {
        if (!isNode(child)) continue;
        nodes.push(child);
        depths.push(depth + 1);
      }
    }
  }
  return undefined;
}

/** The node directly above one that lies under these roots. */
export function parentOf(roots: readonly Node[], node: Node): Node | undefined {
  const encloses = ({ start, end }: Node): boolean =>
    Number(start) <= Number(node.start) && Number(node.end) <= Number(end);
  let parent: Node | undefined;
  let next = roots.find(encloses);
  while (next && next !== node) [parent, next] = [next, Object.values(next).flat().filter(isNode).find(encloses)];
  return parent;
}

export function countNodes(root: Node): number {
  let count = 0;
  findNode(root, () => {
    count++;
    return false;
  });
  return count;
}

/** A word, a comment, a string, the text of a template, or any other character. What is left open counts too. */
const TOKEN = /\w+|\/\/.*|\/\*[\s\S]*?(?:\*\/|$)|(["']).*?(?:(?<!\\)(?:\\\\)*\1|(?!.))|`[^`$]*`?|\S/g;

/** A syntax tree has about a node for each token, so this tells its size without building it. */
export function countTokens(text: string): number {
  let count = 0;
  while (TOKEN.test(text)) count++;
  return count;
}

class RereadTooOften extends Error {
  constructor(readonly offset: number) {
    super();
  }
}

/** Ordinary code is read less than twice over. */
const READS = { perCharacter: 25, spare: 1_000_000 };

/**
 * The parser tries `<T>(…)` or `a < (…)` one way and then another, which takes exponential time where they nest. It has
 * no limit of its own, but it reads through `charCodeAt`, so this stand-in for the text can count and stop it.
 */
function metered(text: string): string {
  let left = READS.spare + READS.perCharacter * text.length;
  const charCodeAt = (index: number): number => {
    if (--left < 0) throw new RereadTooOften(index);
    return text.charCodeAt(index);
  };
  return Object.assign(Object(text), { charCodeAt });
}

/** Going on after a syntax error keeps each one in memory, so a longer file stops at its first. */
const MAX_RECOVERED_LENGTH = 2 ** 17;

function docsByTarget(text: string, comments: readonly Comment[]): Map<number, Comment> {
  const docs = new Map<number, Comment>();
  const space = /\s*/y;
  let pending: Comment | undefined;
  comments.forEach((comment, position) => {
    if (comment.type === "CommentBlock" && comment.value.startsWith("*")) pending = comment;
    space.lastIndex = comment.end as number;
    space.test(text);
    if (comments[position + 1]?.start === space.lastIndex) return;
    if (pending) docs.set(space.lastIndex, pending);
    pending = undefined;
  });
  return docs;
}

/** The text with each comment turned into as many spaces, so that what is left keeps its position. */
function blankComments(text: string, comments: readonly Comment[]): string {
  let blanked = "";
  for (const { start, end } of comments) {
    blanked += text.slice(blanked.length, start) + text.slice(start, end).replace(/./g, " ");
  }
  return blanked + text.slice(blanked.length);
}

function reportEncoding(file: Located, span: Span, reporter: Reporter): void {
  reporter.error(file, span, "this is not UTF-8 or UTF-16 text", "save the file as UTF-8");
}

function reportRereading(file: Located, before: string, reporter: Reporter): void {
  const lines = splitLines(before);
  const span = pointSpan({ line: lines.length, column: lines[lines.length - 1].length });
  reporter.error(file, span, "too many brackets that could be read in two ways are nested here", FLATTEN_HINT);
}

function reportSyntaxError(file: Located, error: ParseError, reporter: Reporter): void {
  const span = pointSpan(error.loc);
  const character = file.lines[error.loc.line - 1]?.[error.loc.column];
  const isUnprintable = /(?![\t\v\f])[\p{Cc}\uFFFD]/u.test(character ?? "");
  if (isUnprintable && /[\0\uFFFD]/.test(file.lines[error.loc.line - 1])) reportEncoding(file, span, reporter);
  else if (isUnprintable) reporter.error(file, span, "there is a control character here", "remove it");
  else {
    const message = error.message.replace(/\.? \(\d+:\d+\)$/, "").replace(/^./, (first) => first.toLowerCase());
    reporter.error(file, span, message, "a kernel file must be valid TypeScript");
  }
}

/** Parses a file, or reports why it cannot and gives `null`. */
export function parseText(file: Located, text: string, reporter: Reporter): Syntax | null {
  const tooDeep = `the code is nested more than ${LIMITS.nesting} levels deep`;
  let tree: ReturnType<typeof parse>;
  try {
    const errorRecovery = text.length <= MAX_RECOVERED_LENGTH;
    tree = parse(metered(text), { sourceType: "module", plugins: ["typescript"], errorRecovery, attachComment: false });
  } catch (error) {
    // The parser recurses, and has no limit of its own.
    if (error instanceof RangeError) reporter.error(file, {}, tooDeep, FLATTEN_HINT);
    else if (error instanceof RereadTooOften) reportRereading(file, text.slice(0, error.offset), reporter);
    else if (error instanceof SyntaxError) reportSyntaxError(file, error as ParseError, reporter);
    else throw error;
    return null;
  }
  for (const error of tree.errors ?? []) reportSyntaxError(file, error, reporter);
  if (tree.errors?.length) return null;

  const deep = findNode(tree.program, (_, depth) => depth > LIMITS.nesting);
  if (deep) {
    reporter.error(file, deep, tooDeep, FLATTEN_HINT);
    return null;
  }
  const comments = tree.comments ?? [];
  const listing = splitLines(blankComments(text, comments)).map((line) => line.trimEnd());
  listing.forEach((code, index) => {
    const column = code.indexOf("\uFFFD");
    if (column >= 0) reportEncoding(file, pointSpan({ line: index + 1, column }), reporter);
  });
  const silenced = findSilenced(file, comments, listing, reporter);
  return { statements: tree.program.body, docs: docsByTarget(text, comments), listing, silenced };
}

/** A JSDoc comment without its stars. */
export function docText(comment: Comment): string {
  const lines = splitLines(comment.value).map((line) => line.replace(/^\s*\* ?/, "").trimEnd());
  return lines.join("\n").trim();
}
