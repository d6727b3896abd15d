import { spawnSync } from "node:child_process";
import { linkSync, mkdirSync, readdirSync, readFileSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { build } from "lanegen";
import { expect, test } from "vitest";
import { wrapperDeclarations, wrapperModule } from "../../aot/wrappers.js";
import { ImageFile } from "../../image-format/index.js";
import { PACKAGE_ROOT, runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";

const SOURCE = `import type { i64 } from "lanegen/intrinsics";
/**
 * Adds up an array.
 * @noinline
 */
export function sum(values: Float64Array): number {
  let total: number = 0; // a private remark
  for (const value of values) total += value;
  return total;
}
export function URL(x: i64): i64 { return x + 1n; }
function yes(): boolean { return true; }
export { yes as delete };
`;

/** A project that depends on the package, with one kernel file. */
function project(context, source = SOURCE) {
  const folder = temporaryFolder(context);
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PACKAGE_ROOT, join(folder, "node_modules/lanegen"), "junction");
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  const input = join(folder, "sum.simd.ts");
  writeFileSync(input, source);
  return { folder, input };
}

const contentsOf = (paths) => paths.map((path) => readFileSync(path, "latin1"));
const errorOf = (options) => build(options).diagnostics[0].message;

test("the wrapper runs, whatever its files and functions are called", (context) => {
  const { folder, input } = project(context);
  const name = "ü #%'`.r2r";
  const out = join(folder, "out", name);
  expect(build({ inputs: [input], out })).toMatchObject({
    diagnostics: [],
    outputs: [out, `${out}.js`, `${out}.d.ts`],
  });
  const script = `import * as kernels from ${JSON.stringify(`./out/${encodeURIComponent(name)}.js`)};
    const answers = [kernels.sum(Float64Array.of(1, 2)), String(kernels.URL(1n)), kernels.delete()];
    answers.push(await kernels.sum.async(Float64Array.of(3, 4)), await kernels.delete.async());
    console.log(JSON.stringify([Object.keys(kernels), answers]));`;
  expect(runNode(script, { cwd: folder }).output).toEqual([
    ["URL", "delete", "sum"],
    [3, "2", true, 7, true],
  ]);
});

test("the declarations carry types and doc comments, and pass tsc", (context) => {
  const { folder, input } = project(context);
  const { outputs } = build({ inputs: [input] });
  expect(outputs[0]).toBe(join(folder, "sum.r2r"));
  expect(readFileSync(outputs[2], "utf8")).toMatch(/Adds up an array\.[^/]*\/\nexport declare function sum\(/);
  const use = `import { sum, URL as next, delete as yes } from "./sum.r2r.js";
    export const all: [number, bigint, boolean] = [sum(new Float64Array(1)), next(1n), yes()];
    export const later: Promise<[number, boolean]> = Promise.all([sum.async(new Float64Array(1)), yes.async()]);
    // @ts-expect-error
    next.async(1);
    // @ts-expect-error
    sum(new Float32Array(1));`;
  writeFileSync(join(folder, "use.ts"), use);
  const tsc = [join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--skipDefaultLibCheck"];
  const flags = ["--module", "nodenext", "--lib", "es2020", "use.ts"];
  expect(spawnSync(process.execPath, [...tsc, ...flags], { cwd: folder, encoding: "utf8" }).stdout).toBe("");
});

test("names and comments stay text", async () => {
  const { parse } = await import("@babel/parser");
  const names = ['a"b\n', "__proto__", "$kernel0", "default"];
  const signature = { parameters: [{ name: "$kernels", type: "f32" }], result: "void" };
  const exports = names.map((name) => ({ name, signature, doc: "*/ export const leaked = 1; /*" }));
  const style = { format: "esm", runtime: "lanegen/loader" };
  for (const text of [
    wrapperModule([{ name: "x.r2r", bytes: new Uint8Array(4) }], exports, style),
    wrapperDeclarations(exports),
  ]) {
    const exported = parse(text, { sourceType: "module", plugins: [["typescript", { dts: text.includes("declare") }]] })
      .program.body.filter(({ type }) => type === "ExportNamedDeclaration")
      .filter(({ declaration }) => declaration?.type !== "TSModuleDeclaration")
      .flatMap(({ declaration, specifiers }) => declaration?.id ?? specifiers.map((specifier) => specifier.exported));
    expect(exported.map((node) => node.name ?? node.value)).toEqual(names);
  }
});

test("outputs are the same in any folder and with any line ending, and hold no remarks", (context) => {
  const [first, second] = [SOURCE, `\ufeff${SOURCE.replaceAll("\n", "\r\n")}`].map((source) =>
    build({ inputs: [project(context, source).input] }),
  );
  expect(contentsOf(second.outputs)).toEqual(contentsOf(first.outputs));
  expect(new ImageFile(first.image).sources.at(0)[6]).toBe("  let total: number = 0;");
});

test("a failed build leaves the previous outputs, and no temporary file", (context) => {
  const { folder, input } = project(context);
  const { outputs } = build({ inputs: [input] });
  const before = [contentsOf(outputs), readdirSync(folder)];
  writeFileSync(input, "export function f( {");
  expect(build({ inputs: [input] })).toMatchObject({ image: null, outputs: [] });

  writeFileSync(input, "export function f(): void {}");
  const script = `import { build } from "lanegen";
    process.on("SIGXFSZ", () => {});
    console.log(JSON.stringify(build({ inputs: ["sum.simd.ts"] }).diagnostics));`;
  const launcher = ["sh", "-c", 'ulimit -f 1; exec "$@"', "sh"];
  expect(runNode(script, { cwd: folder, launcher }).output[0].message).toBe("cannot write sum.r2r: file too large");
  expect([contentsOf(outputs), readdirSync(folder)]).toEqual(before);
});

test("an output never replaces an input or a folder", (context) => {
  const { folder, input } = project(context);
  symlinkSync(input, join(folder, "link.r2r"));
  linkSync(input, join(folder, "hard.r2r.d.ts"));
  for (const name of ["sum.simd.ts", "link.r2r", "hard.r2r"]) {
    expect(errorOf({ inputs: [input], out: join(folder, name) })).toMatch(/it is one of the build's inputs$/);
  }
  expect(errorOf({ inputs: [input], out: folder })).toMatch(/it is a folder$/);
  expect(errorOf({ inputs: [input], out: join(input, "x.r2r") })).toMatch(/^cannot write .*: not a directory$/);
  expect(errorOf({ inputs: [] })).toMatch(/no input/);
  expect(readFileSync(input, "utf8")).toBe(SOURCE);
});
