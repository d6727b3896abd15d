import { mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { afterAll, describe, expect, test } from "vitest";
import { RECURSION_BUDGET } from "../../abi/entry.js";
import { compileSources } from "../../aot/frontend/index.js";
import { attempt, compile, exportsOf, load, messagesOf } from "./harness.js";

describe("modules", () => {
  const files = {
    "src/main.simd.ts": `
      import { scale as times, type Real } from "../lib/all.simd.js";
      import * as all from "../lib/all.simd.ts";
      export * from "./more.simd";
      export { scale as scaled } from "../lib/scale.simd.js";
      function helper(x: all.Real): Real { return times(x) + all.inner.FACTOR; }
      function unreached() { throw new Error("never"); }
      /** Twice the
       * helper. */
      // A remark in between.
      export const twice = function (x: Real) { return 2 * helper(x); }; /* gone */ // too
      export { helper as renamed, helper as again };`,
    "src/more.simd.ts": "const helper = () => 5; export const more = () => helper(); export const LIMIT = 3;",
    "lib/all.simd.ts": 'export * from "./scale.simd.js"; export * as inner from "./scale.simd.js";',
    "lib/scale.simd.ts": `
      export { type f64 as Real } from "lanegen/intrinsics";
      import type { Real } from "./all.simd.js";
      export const FACTOR = 10;
      export function scale(x: Real) { return x * FACTOR; }`,
  };
  const { module, sources, inputs, docs, diagnostics } = attempt(files, ["src/main.simd.ts"]);

  test("every form of export is an entry point", () => {
    const { twice, renamed, again, scaled, more, ...others } = exportsOf(module);
    expect([twice(1), renamed(2), again(3), scaled(4), more(), others, diagnostics]).toEqual([
      40,
      30,
      40,
      40,
      5,
      {},
      [],
    ]);
  });

  test("only what is reached is in the module, under unique names", () => {
    expect(module.functions.map(({ name }) => name).sort()).toEqual(["helper", "more", "renamed", "scaled", "twice"]);
    expect(module.messages).toEqual([]);
  });

  test("files are named from the folder of the first entry", () => {
    expect(module.files).toEqual(["main.simd.ts", "../lib/all.simd.ts", "more.simd.ts", "../lib/scale.simd.ts"]);
    expect(inputs).toEqual(module.files.map((name) => resolve("src", name)));
  });

  test("comments go to the docs and not to the listing", () => {
    expect([...docs]).toEqual([["twice", "Twice the\nhelper."]]);
    expect(sources[0].slice(7, 11)).toEqual([
      "",
      "",
      "",
      "      export const twice = function (x: Real) { return 2 * helper(x); };",
    ]);
  });

  test("files may import each other, but constants follow JavaScript's order", () => {
    const main = 'import { g } from "./b.simd.js"; export const A = 1; export function f() { return g(); }';
    const cycle = (rest) => ({ "main.simd.ts": main, "b.simd.ts": `import { A } from "./main.simd.js"; ${rest}` });
    expect(load(cycle("export const g = () => A + 1;")).f()).toBe(2);
    expect(messagesOf(cycle("const B = A; export const g = () => B;"))).toEqual(["`A` is used before its declaration"]);
  });

  test("a name that two files export is refused", () => {
    const two = { "a.simd.ts": "export const f = () => 1;", "b.simd.ts": "export const f = () => 2;" };
    expect(messagesOf(two, ["a.simd.ts", "b.simd.ts"])).toEqual(["a.simd.ts also exports `f`"]);
    const main = 'export * from "./a.simd.js"; export * from "./b.simd.js";';
    expect(messagesOf({ ...two, "main.simd.ts": main })).toEqual(["`f` is exported by both a.simd.ts and b.simd.ts"]);
    expect(compile(two, ["a.simd.ts", "./a.simd.ts"]).exports).toHaveLength(1);
  });

  test("a re-export of itself, and a file that does not parse, are each reported once", () => {
    expect(messagesOf({ "main.simd.ts": 'export { f } from "./main.simd.js";' })).toEqual([
      '"./main.simd.js" does not export `f`',
    ]);
    const main = 'import { g } from "./b.simd.js"; export const f = () => g();';
    expect(messagesOf({ "main.simd.ts": main, "b.simd.ts": "export const g = (" })).toHaveLength(1);
  });

  test("an exported helper draws a warning only if no other file uses it", () => {
    const library = "export const pair = () => [1, 2]; export const g = () => pair()[0];";
    const main = 'import { pair } from "./b.simd.js"; export const f = () => pair()[1];';
    const both = { "main.simd.ts": main, "b.simd.ts": library };
    expect(messagesOf(both, ["main.simd.ts", "b.simd.ts"])).toEqual([]);
    expect(messagesOf(both, ["b.simd.ts"])).toEqual([
      "`pair` is not an entry point: it cannot return [int, int] to JavaScript",
    ]);
  });
});

test("JSDoc tags set a function's attributes, but not from within code quotes or other comments", () => {
  const { functions } = compile(`
    /** @inline */ export function a() {}
    /** Fast.
     * @noinline
     * @unchecked */ export const b = () => {};
    /**@bypassReadyToRun*/ export function c() {}
    /** Not \`a @unchecked one\`, says me@inline. */ /* @noinline */ export function d() {}`);
  expect(functions.map(({ inlining, unchecked, bypassReadyToRun }) => [inlining, unchecked, bypassReadyToRun])).toEqual(
    [
      ["always", false, false],
      ["never", true, false],
      ["auto", false, true],
      ["auto", false, false],
    ],
  );
});

test("recursion spends a budget that its callers pass on", () => {
  const module = compile(`
    export const outer = (n: int) => down(n);
    export const plain = () => 1;
    function down(n: int): int { const room = new Uint8Array(960); return n === 0 ? plain() : down(n - 1) + 1; }`);
  const levels = RECURSION_BUDGET / 1024;
  expect(module.functions.map(({ name, parameterCount, maxDepth }) => [name, parameterCount, maxDepth])).toEqual([
    ["outer", 2, 0],
    ["plain", 0, 0],
    ["down", 2, levels + 1],
  ]);
  expect(exportsOf(module).outer(levels - 1)).toBe(levels);
  expect(() => exportsOf(module).outer(levels)).toThrow("recursion");
});

describe("files as people save them", () => {
  const text =
    '// café\nexport function größe(x: number) {\n  if (x < 0) throw new Error("négatif");\n  return x;\n}\n';
  // The files hold the text itself, comments included.
  const build = (content) => ({ ...attempt({ "main.simd.ts": content }), files: undefined });
  const utf16 = (source) => Buffer.from(source, "utf16le");

  test.each([
    ["UTF-8 with a mark", Buffer.from(`\uFEFF${text}`)],
    ["a string with a mark", `\uFEFF${text}`],
    ["UTF-16LE", utf16(text)],
    ["UTF-16LE with a mark", utf16(`\uFEFF${text}`)],
    ["UTF-16BE", utf16(text).swap16()],
    ["UTF-16BE with a mark", utf16(`\uFEFF${text}`).swap16()],
    ["CRLF", Buffer.from(text.replaceAll("\n", "\r\n"))],
    ["CR", Buffer.from(text.replaceAll("\n", "\r"))],
    ["Latin-1 in a comment", Buffer.concat([Buffer.from(text.slice(0, 8), "latin1"), Buffer.from(text.slice(8))])],
  ])("%s", (_, content) => {
    expect(build(content)).toEqual(build(text));
    expect(build(content).module.messages).toEqual(["négatif"]);
  });

  test("a terminal's colour codes are refused with the cause", () => {
    expect(build(`\x1b[1m${text}`).diagnostics[0].message).toBe("there is a control character here");
  });

  test.each([
    ["Latin-1 in a name", Buffer.from(text, "latin1")],
    ["Latin-1 in a message", Buffer.from(text.replace("größe", "size"), "latin1")],
    ["a binary file", Buffer.from([0x7f, 0x45, 0x4c, 0x46, 2, 1, 1, 0, 0, 0, 0, 0, 0xff, 0xff])],
  ])("%s is refused with the cause", (_, content) => {
    expect(build(content).diagnostics.map(({ message }) => message)).toEqual(["this is not UTF-8 or UTF-16 text"]);
  });
});

describe("on the disk", () => {
  const folder = mkdtempSync(join(tmpdir(), "front énd "));
  afterAll(() => rmSync(folder, { recursive: true }));

  test("a missing file and a folder are refused", () => {
    const { diagnostics } = compileSources([folder, join(folder, "none.simd.ts")]);
    expect(diagnostics.map(({ message }) => message)).toEqual([
      "cannot read the file: it is not a regular file",
      "cannot read the file: there is no such file",
    ]);
  });

  test.skipIf(process.platform === "win32")("a file reached through a link is one module", () => {
    mkdirSync(join(folder, "réal"));
    symlinkSync(".", join(folder, "réal", "again"));
    const path = join(folder, "réal", "a b.simd.ts");
    writeFileSync(path, 'import { f as g } from "./again/a b.simd.js"; export const f = () => 1, h = () => g();');
    expect(compileSources([path]).module.files).toEqual(["a b.simd.ts"]);
  });
});
