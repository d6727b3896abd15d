import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { needsCommands } from "../support/needs.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { MANUAL, parsePage } from "./pages.js";
import { followPage } from "./reader.js";
import { linkedShell } from "./shell.js";

const BLOCKS = MANUAL.flatMap(({ blocks }) => blocks);

function newShell(context) {
  needsCommands(context, "bash");
  return linkedShell(temporaryFolder(context));
}

test.for(MANUAL.map((page) => [page.path, page]))("the examples of %s work", async ([, page], context) => {
  const isOwn = (name) => page.blocks.some(({ file }) => file === name);
  const borrowed = BLOCKS.filter(({ file }) => file?.endsWith(".simd.ts") && page.text.includes(file) && !isOwn(file));
  await followPage(newShell(context), page, borrowed);
});

test("gcc accepts the examples in C", (context) => {
  needsCommands(context, "x86_64-linux-gnu-gcc");
  const input = BLOCKS.flatMap(({ language, text }) => (language === "c" ? text : [])).join("\n");
  const flags = ["-fsyntax-only", "-march=x86-64-v3", "-Wall", "-Werror", "-xc", "-"];
  expect(input).not.toBe("");
  expect(spawnSync("x86_64-linux-gnu-gcc", flags, { input, encoding: "utf8" })).toMatchObject({
    stderr: "",
    status: 0,
  });
});

test.for([
  ["", "anything", "none of them"],
  ["text", "anything", "none of them"],
  ["ts", "export function f(): string {}", "page.md:1"],
  ["ts", "export function f() { return 1; }\n// f() → 2", "f()"],
  ["ts from=isa/sets.ts", "const SETS = 1;", "no longer in"],
  ["js", "1 + 1; // → 3", "AssertionError"],
  ["sh", "npm run nothing", "nothing"],
  ["sh", "false | cat", "false | cat"],
  ["sh", "lanegen build absent.simd.ts", "absent.simd.ts"],
  ["yaml", "# lanegen.yaml\nspeed: 9", "unknown key"],
])("a wrong %j block fails: %j", async ([words, text, message], context) => {
  const page = parsePage("page.md", `\`\`\`${words}\n${text}\n\`\`\`\n`);
  await expect(followPage(newShell(context), page)).rejects.toThrow(message);
});
