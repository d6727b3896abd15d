// Tables of the manual that can be held against the product.

import { transformSync } from "esbuild";
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { buildCommand } from "../../cli/commands/build.js";
import { dumpCommand } from "../../cli/commands/dump.js";
import { ImageFile } from "../../image-format/index.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { chooseBody, cpuWith, detectX64, SETS } from "../../isa/index.js";
import { cpuidRows } from "../support/cpuid-rows.js";
import { readPage } from "./pages.js";
import { outcomeOf, statedOutcome } from "./reader.js";

test("the table of CPUs that need no JIT is true", (context) => {
  const page = readPage("docs/instruction-sets.md");
  const detected = cpuidRows(context).map(({ cpuid }) => detectX64(cpuid, () => 0xe7));
  const cpus = detected.map(({ sets, slowAt512 }) => cpuWith("x64", sets, { slowAt512 }));
  const rows = [...page.prose.matchAll(/^\| (.*) \| (\d+) \| (\d+)% \|$/gm)];
  expect([rows.length, cpus.length]).toEqual([4, 360]);
  for (const [, flags, count, share] of rows) {
    const [, instructionSet, ...variants] = flags.replaceAll("`", "").split(/ ?--\S+ /);
    const file = new ImageFile(compile(page.blocks[0].text, { instructionSet, variants }).image);
    const methods = file.methods();
    const served = cpus.filter((cpu) => methods.every(({ bodies }) => chooseBody(file, bodies, cpu).body !== null));
    expect([served.length, Math.round((100 * served.length) / cpus.length)], flags).toEqual([+count, +share]);
  }
});

test("the manual names every flag and every instruction set", () => {
  const flags = [buildCommand(), dumpCommand()].flatMap(({ options }) => options.filter(({ hidden }) => !hidden));
  for (const { short, long } of flags) expect(readPage("docs/cli.md").prose).toContain(`\`${short ?? long}`);
  const words = readPage("docs/instruction-sets.md").prose.split(/[ ,]/);
  expect(words).toEqual(expect.arrayContaining([...SETS.x64, ...SETS.arm64].map(({ name }) => name)));
});

test("each difference from JavaScript gives the two results shown", () => {
  const [, section] = readPage("docs/language.md").prose.split("\n## Differences from JavaScript\n");
  const rows = [...section.matchAll(/ \| `(.*)` \| `(.*)` \| `(.*)` \|$/gm)].map(([, code, ...results]) => ({
    code: code.replaceAll("\\|", "|"),
    results: results.map(statedOutcome),
  }));
  expect(rows.length).toBeGreaterThan(20);
  const functions = rows.map(
    ({ code }, row) => `export function row${row}() { ${code.replace(/[^;]*$/, " return $&")}; }`,
  );
  const source = `import type { f32, i32, u8, u32, u64 } from "lanegen/intrinsics"; ${functions.join("\n")}`;
  const { image, diagnostics } = compile(source, { instructionSet: "x86-64", verify: true });
  expect(diagnostics).toEqual([]);
  const { exports } = load(image);
  for (const [row, { code, results }] of rows.entries()) {
    const inJavaScript = outcomeOf(transformSync(code, { loader: "ts" }).code);
    expect.soft([inJavaScript, outcomeOf(`row${row}()`, exports)], code).toEqual(results);
  }
});

test("each C intrinsic on the porting page is the method beside it", () => {
  const rows = [
    ...readPage("docs/porting.md").prose.matchAll(/^\| `(\w+)\(.*` \| `([A-Z][\w.]*)\.(\w+)\(.*` \|.*\|$/gm),
  ];
  expect(rows.length).toBeGreaterThan(5);
  for (const [, c, owner, method] of rows) {
    const overloads = PLATFORM_CLASSES.find(({ name }) => name === owner).overloads(method);
    expect(overloads.map((overload) => overload.c)).toContain(c);
  }
});
