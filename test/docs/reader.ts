// Follows a page as a reader would: block by block, in one folder. docs/extending.md lists the kinds of block.

import { existsSync, mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { compile, formatDiagnostic } from "lanegen";
import { load } from "lanegen/loader";
import { expect } from "vitest";
import { withConfig } from "../../cli/build/config.js";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { type Block, type Page, patternOf, readSource } from "./pages.js";
import type { Shell } from "./shell.js";

const PROJECT_COMMAND = /^npm (init|install|pkg|pack)\b/;
const CLONE_COMMAND = /^(\w+=\S+ )*(npm (run|test)\b|npx vitest |node (scripts|bench|examples)\/)/;

/** Each vector width that the host has, and code that no precompiled body or intrinsic serves. */
const TIERS = [{}, { disable: ["avx512", "sve"] }, { disable: ["sse3"] }, { mode: "interpreter" }] as const;

/** The value of the last statement, with typed arrays as plain ones, or the name of the error that it throws. */
export function outcomeOf(code: string, scope: object = {}): unknown {
  try {
    const value = new Function(...Object.keys(scope), "code", "return eval(code)")(...Object.values(scope), code);
    return ArrayBuffer.isView(value) ? Array.from(value as Uint8Array) : value;
  } catch (error) {
    if (error instanceof ReferenceError || error instanceof SyntaxError) throw error;
    return (error as Error).name;
  }
}

/** What a page means by a result: a JavaScript value, or the name of an error. */
export const statedOutcome = (text: string): unknown => (/^\w*Error$/.test(text) ? text : outcomeOf(`(${text})`));

/** A kernel must compile for both architectures without a warning, and give each result that it states. */
function tryKernel({ place, text, file }: Block): void {
  const [x64, arm64] = [
    { targetArch: "x64", instructionSet: "x86-64", variants: ["x86-64-v4"] },
    { targetArch: "arm64", instructionSet: "armv8-a", variants: ["sve256"] },
  ].map((target) => compile(text, { ...target, fileName: file, verify: true }));
  const messages = [...x64.diagnostics, ...arm64.diagnostics].map((diagnostic) => formatDiagnostic(diagnostic));
  expect(messages, place).toEqual([]);

  const claims = [...text.matchAll(/^\/\/ (.*) → (.*)$/gm)];
  for (const tier of claims.length > 0 ? TIERS : []) {
    const image = load(x64.image, tier);
    for (const [, code, result] of claims) {
      expect(outcomeOf(code, image.exports), `${place}: ${code}, ${JSON.stringify(tier)}`).toEqual(
        statedOutcome(result),
      );
    }
    image.dispose();
  }
}

function write({ folder }: Shell, path: string, text: string): void {
  mkdirSync(dirname(join(folder, path)), { recursive: true });
  writeFileSync(join(folder, path), text);
}

/** What a command prints, on both streams. It must succeed. */
async function run(shell: Shell, command: string, place: string): Promise<string> {
  const { status, output } = await shell.run(command);
  expect(status, `${place}: ${command}\n${output}`).toBe(0);
  return output.replace(/\n+$/, "\n");
}

/** Runs a module, in which `expression; // → value` is an assertion. */
async function runProgram(shell: Shell, { place, text, file = "example.mjs" }: Block): Promise<void> {
  const checked = text.replace(/^(.*); \/\/ → (.*)$/gm, "assertStated($1, $2);");
  expect(checked, `${place} states a result in a way that is not checked`).not.toContain("→");
  write(shell, file, `import { deepStrictEqual as assertStated } from "node:assert"; ${checked}`);
  await run(shell, `node ${file}`, place);
}

/** The scripts and paths that a command for a clone names must exist. */
export function checkCloneCommand(command: string, place: string): void {
  const { scripts } = JSON.parse(readSource("package.json"));
  for (const [, name] of command.matchAll(/\bnpm run ([\w:]+)/g)) expect(Object.keys(scripts), place).toContain(name);
  const folders = "abi|aot|bench|cli|codegen|docs|examples|il|image-format|intrinsics|isa|loader|scripts|test";
  for (const [path] of command.matchAll(new RegExp(`(?<=^| )(${folders})/[\\w./-]*(?= |$)`, "g"))) {
    // Vitest takes the start of a path.
    const exists = ["", ".test.ts", ".emulated.test.ts"].some((end) => existsSync(join(PACKAGE_ROOT, path + end)));
    expect(exists, `${place} names ${path}`).toBe(true);
  }
}

async function runScript(shell: Shell, { place, text }: Block): Promise<void> {
  for (const command of text.trimEnd().split("\n")) {
    if (CLONE_COMMAND.test(command)) checkCloneCommand(command, place);
    else if (shell.usesNpm || !PROJECT_COMMAND.test(command)) await run(shell, command, place);
  }
}

/** Compares what each `$ command` prints with the lines after it. `LANEGEN_UPDATE_DOCS=1` rewrites them instead. */
async function runSession(shell: Shell, page: Page, { place, text }: Block): Promise<void> {
  const [before, ...steps] = text.split(/^\$ /m);
  expect(before, `${place} must start with a command`).toBe("");
  for (const step of steps) {
    const [command] = step.split("\n", 1);
    if (PROJECT_COMMAND.test(command) && !shell.usesNpm) continue;
    const [shown, printed] = [step.slice(command.length + 1), await run(shell, command, place)];
    if (new RegExp(`^${patternOf(shown)}$`).test(printed)) continue;
    if (process.env.LANEGEN_UPDATE_DOCS && !shown.includes("…")) {
      const updated = readSource(page.path).replace(`$ ${step}`, () => `$ ${command}\n${printed}`);
      writeFileSync(join(PACKAGE_ROOT, page.path), updated);
    } else expect.soft(printed, `${place}: ${command} (LANEGEN_UPDATE_DOCS=1 takes the new output)`).toBe(shown);
  }
}

function findExcerpt({ place, text }: Block, path: string): void {
  const unindented = (lines: string): string => lines.replace(/^ +/gm, "");
  const isThere = new RegExp(`^${patternOf(unindented(text))}`, "m").test(unindented(readSource(path)));
  expect(isThere, `${place} is no longer in ${path}`).toBe(true);
}

async function followBlock(shell: Shell, page: Page, block: Block): Promise<void> {
  const { place, language, qualifier, text, file } = block;
  if (file) write(shell, file, text);
  if (qualifier?.startsWith("from=")) return findExcerpt(block, qualifier.slice("from=".length));
  switch (qualifier ? `${language} ${qualifier}` : language) {
    case "ts":
      return tryKernel(block);
    case "ts warns":
      expect(file, `${place} needs a name, for a later command to build it`).toBeDefined();
      return;
    case "js":
      // A program that a command of the page names is left to that command.
      if (!page.blocks.some((other) => ["sh", "console"].includes(other.language) && other.text.includes(` ${file}`))) {
        await runProgram(shell, block);
      }
      return;
    case "yaml":
      expect(file, `${place} needs a name`).toBeDefined();
      withConfig(join(shell.folder, `${file}`), {});
      return;
    case "sh":
      return runScript(shell, block);
    case "console":
      return runSession(shell, page, block);
    // One test gives all the C to gcc. The others cannot be run.
    case "c":
    case "csharp":
    case "text diagram":
    case "text sketch":
      return;
    default:
      throw new Error(`${place}: docs/extending.md lists the kinds of block, and this is none of them`);
  }
}

/** `borrowed` are the kernel files of other pages that this one uses. */
export async function followPage(shell: Shell, page: Page, borrowed: readonly Block[] = []): Promise<void> {
  for (const { file, text } of borrowed) write(shell, `${file}`, text);
  for (const block of page.blocks) await followBlock(shell, page, block);
}
