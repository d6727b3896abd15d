// The manual, read as pages of prose and fenced blocks.

import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { PACKAGE_ROOT } from "../support/run-node.js";

export interface Block {
  /** The page and line of its opening fence, for messages. */
  readonly place: string;
  /** The words after the opening fence: the language, and at most one more. */
  readonly language: string;
  readonly qualifier: string | undefined;
  readonly text: string;
  /** The path that a comment in its first line gives it. */
  readonly file: string | undefined;
}

export interface Page {
  readonly path: string;
  readonly text: string;
  readonly prose: string;
  readonly blocks: readonly Block[];
}

const FENCED = /^```(.*)\n([\s\S]*?)^```$/gm;
const FILE_COMMENT = /^(?:\/\/|#) ([\w./-]+\.(?:ts|m?js|yaml))(?::|\n)/;

export function parsePage(path: string, text: string): Page {
  const blocks = [...text.matchAll(FENCED)].map(({ 1: words, 2: body, index }) => {
    const [language, qualifier] = words.split(" ");
    const place = `${path}:${text.slice(0, index).split("\n").length}`;
    return { place, language, qualifier, text: body, file: FILE_COMMENT.exec(body)?.[1] };
  });
  const prose = text.replace(FENCED, "");
  if (/^\s*(```|~~~)/m.test(prose)) throw new Error(`${path} has a fence that is indented, unclosed or of tildes`);
  return { path, text, prose, blocks };
}

export const readSource = (path: string): string =>
  readFileSync(join(PACKAGE_ROOT, path), "utf8").replaceAll("\r\n", "\n");

export const readPage = (path: string): Page => parsePage(path, readSource(path));

const DOCS = readdirSync(join(PACKAGE_ROOT, "docs")).filter((name) => name.endsWith(".md"));

export const MANUAL = ["README.md", "loader/README.md", ...DOCS.map((name) => `docs/${name}`)].map(readPage);

/** Matches the text, in which `…` stands for the rest of a line or part of it, and alone for any number of lines. */
export function patternOf(text: string): string {
  const lineOf = (line: string): string =>
    line.trim() === "…" ? "(?:.*\n)*?" : `${line.replace(/[$()*+.?[\\\]^{|}]/g, "\\$&").replaceAll("…", ".*")}\n`;
  return text.split("\n").slice(0, -1).map(lineOf).join("");
}
