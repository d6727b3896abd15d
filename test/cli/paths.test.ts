// Paths as people type them, in each place that takes one.

import { existsSync, readdirSync, readFileSync } from "node:fs";
import { homedir } from "node:os";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { expect, test } from "vitest";
import { readPath } from "../../aot/paths.js";
import { normalizeArguments } from "../../cli/arguments.js";
import { withConfig } from "../../cli/build/config.js";
import { buildCommand } from "../../cli/commands/build.js";
import { build } from "../../index.js";
import { project } from "./support.js";

const KERNEL = "export const twice = (x: number) => 2 * x;";
const onPosix = test.skipIf(process.platform === "win32");

test("settings written on Windows give the same build", (context) => {
  const { lanegen, path, folder } = project(context, {
    "src/deep/a.simd.ts": KERNEL,
    "conf/lanegen.yaml": "inputs: ..\\src\\**\\*.simd.ts\r\nout: ..\\dist\\yaml.r2r\r\n",
    "conf/flags.rsp": ".\\src\\deep\\a.simd.ts\r\n--out:dist\\rsp.r2r\r\n",
  });
  const env = { HOME: path("dist"), USERPROFILE: path("dist") };
  for (const line of ["--config conf\\lanegen.yaml", "@conf\\flags.rsp", "src\\deep\\a.simd.ts --out=~/flag.r2r"]) {
    expect(lanegen(`build ${line}`, { env })).toMatchObject({ status: 0, stderr: "" });
  }
  const { image } = build({ inputs: [`${folder}\\src\\deep\\a.simd.ts`], out: `${folder}\\dist\\api.r2r` });
  for (const name of ["yaml", "rsp", "flag", "api"]) {
    expect(readFileSync(path(`dist/${name}.r2r`)).equals(image), name).toBe(true);
  }
  expect(lanegen("dump dist\\api.r2r --diff dist\\rsp.r2r --html dist\\page.html").status).toBe(0);
  expect(existsSync(path("dist/page.html"))).toBe(true);
  expect(readdirSync(folder).sort()).toEqual(["conf", "dist", "k.simd.ts", "src"]);
});

test("the home folder, a file URL and quotes that YAML needs", (context) => {
  const outOf = (text) => {
    const { path, folder } = project(context, { yaml: `out: ${text}` });
    return withConfig(path("yaml"), {}).out.replace(folder, ".");
  };
  for (const text of ["~/k.r2r", "~\\k.r2r", pathToFileURL(join(homedir(), "k.r2r")).href]) {
    expect(outOf(text)).toBe(join(homedir(), "k.r2r"));
  }
  for (const text of ["'dist\\new'", '"dist\\\\new"', '"dist/n\\u0065w"']) {
    expect(outOf(text).replaceAll("\\", "/")).toBe("./dist/new");
  }
});

onPosix.for([
  ["C:\\dist\\k.r2r", "a drive, share or root of Windows"],
  ["c:/dist/k.r2r", "a drive, share or root of Windows"],
  ["\\\\server\\share\\k.r2r", "a drive, share or root of Windows"],
  ["–verbose", "a typographic dash"],
  ["C:k.r2r", "a drive, share or root of Windows"],
  ["$HOME/k.r2r", "a variable"],
  ["dist/$arch/k.r2r", "a variable"],
  ["dist/$ARCH/k.r2r", "a variable"],
  ["dist/$(arch).r2r", "a variable"],
  ["$env:TEMP\\k.r2r", "a variable"],
  [".\\%Platform%\\k.r2r", "a variable"],
  ["~maria/k.r2r", "a user's name"],
  ["“dist/k.r2r”", "a quotation mark"],
  ["https://example.com/k.r2r", "a URL"],
  ["\u202adist/k.r2r", "an invisible character"],
])("%s is refused at its line", ([typed, cause], context) => {
  const { path } = project(context, { yaml: `map: true\nout: ${typed}`, rsp: `--map\n-o ${typed}` });
  const refusal = (where) => expect.objectContaining({ where, message: expect.stringContaining(cause) });
  expect(() => withConfig(path("yaml"), {})).toThrow(refusal(path("yaml:2")));
  expect(() => normalizeArguments(buildCommand(), [`@${path("rsp")}`])).toThrow(refusal(path("rsp:2")));
  expect(() => normalizeArguments(buildCommand(), [typed])).toThrow(refusal(undefined));
});

test.for(['"dist\\new.r2r"', '"bin\\x64.r2r"', '"dist\\k.r2r"'])("%s is not read as an escape", (typed, context) => {
  const { path } = project(context, { yaml: `out: ${typed}` });
  const hint = expect.stringContaining("use single quotes");
  expect(() => withConfig(path("yaml"), {})).toThrow(expect.objectContaining({ where: path("yaml:1"), hint }));
});

test.for(["out: %TEMP%\\k.r2r", "inputs: [src\\{a,b}.simd.ts]", "inputs: [app/[id]/k.simd.ts]", "out: @scope/k.r2r"])(
  "`%s` is told to quote its path",
  (line, context) => {
    const { path } = project(context, { yaml: line });
    const hint = expect.stringContaining("put it in single quotes");
    expect(() => withConfig(path("yaml"), {})).toThrow(expect.objectContaining({ where: path("yaml:1"), hint }));
  },
);

onPosix("what exists is taken as it is written, unless that leaves two meanings", (context) => {
  const names = ["$OUT/a", "a\\b.ts", "[id]/a.ts", "x\\y.ts", "x/y.ts", "~/a", "old\\k.r2r"];
  const { path, folder } = project(context, Object.fromEntries(names.map((name) => [name, ""])));
  for (const [typed, role] of [
    ["$OUT/k.r2r", "output"],
    ["./~/k.r2r", "output"],
    ["a\\b.ts", "input"],
    ["\\[id\\]/*.ts", "input"],
  ]) {
    expect(readPath(typed, role, folder)).toBe(path(typed));
    expect(readPath(path(typed), role)).toBe(path(typed));
  }
  expect(readPath("old\\k.r2r", "output", folder)).toBe(path("old/k.r2r"));
  expect(() => readPath("x\\y.ts", "input", folder)).toThrow("names one file if a backslash separates folders");
  expect(() => readPath("~/k.r2r", "output", folder)).toThrow("or in the folder that is called ~");
});

test.runIf(process.platform === "linux")("an input in the wrong letter case gets its spelling", (context) => {
  const { path } = project(context, { "src/dot.simd.ts": KERNEL });
  for (const input of ["Src/Dot.simd.ts", "SRC/*.simd.ts"]) {
    const [{ hint }] = build({ inputs: [path(input)] }).diagnostics;
    expect(hint).toMatch(/^letter case matters.*src\/dot\.simd\.ts$/);
  }
});

test("the files that one build protects are no concern of the next", (context) => {
  const { path, lanegen } = project(context, { "a.simd.ts": KERNEL, "b.r2r": "map: true", rsp: "--html rsp" });
  const options = { inputs: [path("a.simd.ts")], out: path("b.r2r") };
  withConfig(path("b.r2r"), {});
  expect(build({ ...options, settingsFiles: [options.out] }).diagnostics[0].message).toContain("holds the settings");
  expect(build(options).diagnostics).toEqual([]);
  expect(lanegen("dump b.r2r @rsp").stderr).toContain("holds the settings");
});
