import { existsSync, readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { WARNING_CODES } from "../../aot/frontend/warning-codes.js";
import { compile } from "../../index.js";
import { project } from "../cli/support.js";
import { PACKAGE_ROOT } from "../support/run-node.js";

const CAUSES = {
  "bounds-check": "export function a(x: Uint8Array) { for (let i = 0; i < x.length; i++) x[x[i]]++; }",
  "not-entry-point": "export const b = (v: Vector<u32>) => v;",
  "unguarded-intrinsic": "export const c = (x: u32) => Sse42.crc32(x, x);",
  "unknown-tag": "/** @inlin */ export const d = () => 1;",
  "unused-result": "export function e(x: Uint8Array) { Vector.load(x, 0).abs(); }",
};
const SOURCE = ['import { Sse42, type u32, Vector } from "lanegen/intrinsics";', ...Object.values(CAUSES)].join("\n");

const built = (source, options = {}) =>
  compile(source, { instructionSet: "x86-64", warnBoundsChecks: true, ...options });
const codesOf = (source, options?) =>
  built(source, options)
    .diagnostics.map(({ code, message }) => code ?? message)
    .sort();

test.each(WARNING_CODES)("%s is switched off by an option and by each comment, and no other is", (code) => {
  const others = WARNING_CODES.filter((other) => other !== code);
  const cause = CAUSES[code];
  expect(codesOf(SOURCE, { disableWarnings: [code] })).toEqual(others);
  for (const commented of [
    `${cause} // lanegen-disable-line ${code}`,
    `// lanegen-disable-next-line ${code} -- a reason\n\n/** Prose. */\n${cause}`,
    `${cause}\n/*\n * lanegen-disable-file ${code}\n */`,
  ]) {
    expect(codesOf(SOURCE.replace(cause, commented)), commented).toEqual(others);
  }
  expect(codesOf(`// lanegen-disable-next-line ${code}\n${SOURCE}`)).toEqual(WARNING_CODES);
});

test("a comment holds only for its own file", () => {
  const source = `// lanegen-disable-file ${WARNING_CODES}\nexport * from "./other.simd.js";`;
  expect(codesOf(source, { files: { "other.simd.ts": SOURCE } })).toEqual(WARNING_CODES);
});

test("warnings become errors, and those switched off hide no others", () => {
  const { image, diagnostics } = built(SOURCE, { warningsAsErrors: true });
  expect([image, diagnostics.map(({ severity }) => severity)]).toEqual([null, WARNING_CODES.map(() => "error")]);
  expect(built(SOURCE, { warningsAsErrors: true, disableWarnings: WARNING_CODES }).image).not.toBeNull();
  const many = Array.from({ length: 300 }, (_, n) => `/** @inlin */ function f${n}() {}\n`).join("");
  expect(codesOf(many + SOURCE, { disableWarnings: "unknown-tag" })).toContain("unused-result");
});

test.each([
  ["// lanegen-disable-line unused-reslt", 'unknown warning code "unused-reslt"', "did you mean `unused-result`?"],
  ["// lanegen-disable-line", "this comment names no warning", "the codes are bounds-check"],
  ["/* lanegen-disable unknown-tag */", "does not say where it applies", "lanegen-disable-file"],
])("%s is an error", (comment, message, hint) => {
  expect(built(`export const f = () => 1;\n${comment}`).diagnostics).toMatchObject([
    { severity: "error", line: 2, message: expect.stringContaining(message), hint: expect.stringContaining(hint) },
  ]);
});

test("the flags and the config keys", (context) => {
  const { lanegen, path } = project(context, {
    "k.simd.ts": SOURCE,
    "lanegen.yaml": "inputs: k.simd.ts\nwarnings-as-errors: true\ndisable-warnings: unknown-tag, unused-result",
    "bad.yaml": "inputs: k.simd.ts\ndisable-warnings: [LANEGEN_INTERPRETER]",
  });
  const { status, stderr } = lanegen("build");
  expect([status, existsSync(path("k.r2r"))]).toEqual([1, false]);
  expect(stderr.match(/(?<=error: .*\[).*(?=\]$)/gm)).toEqual(["not-entry-point", "unguarded-intrinsic"]);
  const flags = WARNING_CODES.map((code) => `--disable-warning ${code}`).join(" ");
  expect(lanegen(`build ${flags}`)).toMatchObject({ status: 0, stderr: "" });
  expect(lanegen("build k.simd.ts --no-config --warnings-as-errors").status).toBe(1);
  expect(lanegen("build --disable-warning all")).toMatchObject({ status: 2, stderr: expect.stringContaining("codes") });
  expect(lanegen("build --config bad.yaml").stderr).toMatch(/^bad\.yaml:2: .*\n.*node --disable-warning=LANEGEN_INT/);
});

test("the manual has a row for every code, the loader's too", () => {
  const read = (...names) => readFileSync(join(PACKAGE_ROOT, ...names), "utf8");
  for (const code of WARNING_CODES) expect(read("docs/cli.md")).toContain(`\n| \`${code}\` |`);
  const sources = readdirSync(join(PACKAGE_ROOT, "loader"), { recursive: true }).filter((name) => /\.ts$/.test(name));
  const codes = sources.flatMap((name) => read("loader", name).match(/(?<=warnOnce\(\s*")\w+/g) ?? []);
  expect(codes).toContain("LANEGEN_INTERPRETER");
  for (const code of codes) expect(read("docs/loader.md")).toContain(`\n| \`${code}\` |`);
});
