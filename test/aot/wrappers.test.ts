import { spawnSync } from "node:child_process";
import { copyFileSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import { pathToFileURL } from "node:url";
import { build } from "lanegen";
import { expect, test } from "vitest";
import { project } from "../cli/support.js";
import { PACKAGE_ROOT, runNode } from "../support/run-node.js";

const SOURCE = `/** Doubles. */
export function twice(x: number): number { return x * 2; }
function one(): number { return 1; }
export { one as require, one as exports, one as __proto__, one as Object, one as delete };
`;
const NAMES = ["Object", "__proto__", "delete", "exports", "require"];

/** Each kind of package.json, a format, and the letter that the wrappers' extensions then have. */
const CASES = [
  [{ type: "module" }, undefined, ""],
  [{ type: "module" }, "cjs", "c"],
  [{ type: "commonjs" }, undefined, ""],
  [{ type: "commonjs" }, "esm", "m"],
  [{}, undefined, ""],
  [{}, "esm", "m"],
  [null, undefined, ""],
  [null, "cjs", "c"],
];

function installed(context, files = {}) {
  const made = project(context, { "k.simd.ts": SOURCE, "node_modules/.keep": "", ...files });
  symlinkSync(PACKAGE_ROOT, made.path("node_modules/lanegen"), "junction");
  return made;
}

test("every kind of package can import, require and type-check its wrapper, with no warning", (context) => {
  const { folder, path } = installed(context);
  const wrappers = CASES.map(([manifest, format, letter], index) => {
    mkdirSync(path(`${index}`));
    if (manifest) writeFileSync(path(`${index}/package.json`), JSON.stringify(manifest));
    const { outputs } = build({ inputs: [path("k.simd.ts")], out: path(`${index}/dist/k.r2r`), format });
    expect(outputs.map((output) => basename(output))).toEqual(["k.r2r", `k.r2r.${letter}js`, `k.r2r.d.${letter}ts`]);
    return `./${index}/dist/k.r2r.${letter}js`;
  });
  const script = `const require = (await import("node:module")).createRequire(import.meta.url);
    const answers = [];
    for (const path of ${JSON.stringify(wrappers)}) {
      for (const k of [await import(path), require(path)]) {
        answers.push([k.twice(2), await k.twice.async(3), ...${JSON.stringify(NAMES)}.map((name) => k[name]())]);
      }
    }
    console.log(JSON.stringify(answers));`;
  const output = Array(2 * CASES.length).fill([4, 6, 1, 1, 1, 1, 1]);
  expect(runNode(script, { cwd: folder })).toMatchObject({ output, stderr: "" });

  const uses = wrappers.map(
    (wrapper, index) => `import { twice as twice${index} } from "${wrapper}";
    export const answer${index}: number = twice${index}(1) + twice${index}.prepare()(1);
    export const moved${index}: Promise<{ result: number; args: [number] }> = twice${index}.transfer(1);
    // @ts-expect-error
    twice${index}("1");`,
  );
  for (const name of ["use.mts", "use.cts"]) writeFileSync(path(name), uses.join("\n"));
  const tsc = [join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc"), "--strict", "--noEmit", "--skipDefaultLibCheck"];
  for (const flags of ["--module nodenext use.mts use.cts", "--module preserve --moduleResolution bundler use.mts"]) {
    const args = [...tsc, "--lib", "es2020", ...flags.split(" ")];
    expect(spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" }).stdout).toBe("");
  }
});

test.for(["esm", "cjs"])("an embedding %s wrapper holds both images, and needs neither file", (format, context) => {
  const { folder, path } = installed(context);
  const options = { format, embed: true, targetArch: "arm64,x64" };
  const { images, outputs } = build({ inputs: [path("k.simd.ts")], ...options });
  for (const { image, path } of images) {
    expect(readFileSync(outputs[2], "utf8")).toContain(Buffer.from(image).toString("base64"));
    rmSync(path);
  }
  const script = `console.log((await import("./${basename(outputs[2])}")).twice(4))`;
  expect(runNode(script, { cwd: folder, env: { LANEGEN_MODE: "image" } }).output).toBe(8);
});

test.for(["esm", "cjs"])(
  "a plain %s wrapper reads its file, or its copy once the two are parted",
  (format, context) => {
    const { folder, path } = installed(context, { "other.simd.ts": SOURCE.replace("* 2", "* 3") });
    const [image, wrapper] = build({ inputs: [path("k.simd.ts")], out: path("a #1/k.r2r"), format }).outputs;
    const bundle = wrapper.replace(/k\.r2r\./, "bundle.");
    copyFileSync(wrapper, bundle);
    copyFileSync(build({ inputs: [path("other.simd.ts")] }).outputs[0], image);
    const answerOf = (file) =>
      runNode(`console.log((await import("${pathToFileURL(file)}?query")).twice(1))`, { cwd: folder }).output;
    expect([answerOf(wrapper), answerOf(bundle)]).toEqual([3, 2]);
    rmSync(image);
    expect(answerOf(wrapper)).toBe(2);
  },
);

test("the runtime follows the project's dependencies, unless it is named", (context) => {
  const { path, lanegen } = installed(context, {
    "package.json": '{ "type": "module", "dependencies": { "lanegen-loader": "*" } }',
    "dist/package.json": '{ "type": "commonjs" }',
    "other.yaml": "runtime: lanegen/loader\nformat: cjs\nembed: yes",
    "bad.yaml": "\nformat: umd",
  });
  const wrapper = (flags, name) => {
    expect(lanegen(`build k.simd.ts ${flags}`).status).toBe(0);
    return readFileSync(path(name), "utf8");
  };
  expect(wrapper("-o dist/k.r2r", "dist/k.r2r.js")).toContain('require("lanegen-loader")');
  expect(wrapper("--runtime lanegen/loader --embed", "k.r2r.js")).toMatch(/from "lanegen\/loader".*"base64"/s);
  expect(wrapper("--config other.yaml", "k.r2r.cjs")).toMatch(/require\("lanegen\/loader"\).*"base64"/s);
  expect(lanegen("build k.simd.ts --config bad.yaml")).toMatchObject({
    status: 2,
    stderr: 'bad.yaml:2: error: unknown format "umd"\n  hint: write esm or cjs\n',
  });
  const errorOf = (options) => build({ inputs: [path("k.simd.ts")], ...options }).diagnostics[0].message;
  expect(errorOf({ runtime: "koffi" })).toBe('unknown runtime "koffi"');
  writeFileSync(path("package.json"), "{");
  expect(errorOf({})).toMatch(/^cannot read .*package\.json: /);
});
