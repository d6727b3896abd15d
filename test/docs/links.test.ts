import { existsSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { MANUAL, readPage } from "./pages.js";
import { checkCloneCommand } from "./reader.js";

const PAGES = [
  ...MANUAL,
  ...["scripts/bochs/README.md", "test/fuzz/README.md", "test/guard-pages/README.md"].map(readPage),
];

/** As GitHub makes them. */
const anchorsOf = ({ prose }) =>
  [...prose.matchAll(/^#+ (.*)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );

const linksOf = ({ path, prose }) =>
  [...prose.replace(/`[^`]*`/g, "").matchAll(/\]\((?!https:)([^#)]*)#?([^)]*)\)/g)].map(([, file, anchor]) => ({
    target: file ? posix.join(posix.dirname(path), file) : path,
    anchor,
  }));

test.for(PAGES.map((page) => [page.path, page]))("the links, paths and scripts of %s exist", ([path, page]) => {
  for (const { target, anchor } of linksOf(page)) {
    expect(existsSync(join(PACKAGE_ROOT, target)), target).toBe(true);
    if (anchor) expect(anchorsOf(readPage(target)), target).toContain(anchor);
  }
  // This one is in the reader's project.
  const spans = [...page.prose.matchAll(/`([^`]*)`/g)].filter(([, code]) => code !== "test/dot.test.mjs");
  for (const [, code] of spans) checkCloneCommand(code, path);
});

test("the README links to every page of the docs", () => {
  const linked = linksOf(readPage("README.md")).map(({ target }) => target);
  expect(MANUAL.map(({ path }) => path).filter((path) => path.startsWith("docs/") && !linked.includes(path))).toEqual(
    [],
  );
});
