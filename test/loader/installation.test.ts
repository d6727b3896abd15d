// What the loader needs of its package and of the system around it, and what it writes.

import { chmodSync, mkdirSync, readdirSync, readFileSync, rmSync, statSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { runNode } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";
import { ADDON, CORE, imageOf, JIT, needsLinux, partialInstall, saved } from "./support.js";

const IMAGE = imageOf("export function twice(x: number): number { return x + x; }");

/** Prints an answer, where its code came from, and the addons that are mapped. */
const report = (context) => `import { load } from "./loader.js";
  import { readFileSync } from "node:fs";
  const image = load(${saved(context, IMAGE)});
  const answer = image.exports.twice(21);
  const addons = process.env.MAPS ? readFileSync(process.env.MAPS, "utf8").match(/[^/]+\\.node\\b.*/g) : [];
  console.log(JSON.stringify([answer, image.status("twice").source, ...new Set(addons)]));`;

const MAPS = "/proc/self/maps";

test("on Linux, bodies that fit need neither koffi nor the JIT, and the stack stays unexecutable", (context) => {
  needsLinux(context);
  const cwd = partialInstall(context, [CORE, ADDON], false);
  const script = `${report(context)} if (!/rw-p.*\\[stack]/.test(readFileSync("${MAPS}", "utf8"))) process.exit(1);`;
  expect(runNode(script, { cwd, env: { MAPS } })).toMatchObject({ output: [42, "image", ADDON], stderr: "" });
});

test.for([
  ["missing", (path) => rmSync(path)],
  ["cut short", (path) => writeFileSync(path, readFileSync(path).subarray(0, 1000))],
])("an addon that is %s is replaced by a copy, which leaves no file behind", ([, damage], context) => {
  needsLinux(context);
  const [cwd, TMPDIR] = [partialInstall(context, [CORE, ADDON], false), temporaryFolder(context)];
  damage(join(cwd, ADDON));
  const { output, stderr } = runNode(report(context), { cwd, env: { MAPS, TMPDIR, LANEGEN_CODE_CACHE: "0" } });
  expect([output, stderr, readdirSync(TMPDIR)]).toEqual([[42, "image", `${ADDON} (deleted)`], "", []]);
});

test("without the addon koffi serves, and without either the interpreter, with one warning", (context) => {
  needsLinux(context);
  const env = { MAPS, LANEGEN_ADDON: "0", NODE_PATH: "" };
  const run = (withKoffi) =>
    runNode(`${report(context)} load(${saved(context, IMAGE)});`, {
      cwd: partialInstall(context, [CORE, JIT], withKoffi),
      env,
    });
  expect(run(true)).toMatchObject({ output: [42, "image", "koffi.node"], stderr: "" });
  const { output, stderr } = run(false);
  expect(output).toEqual([42, "interpreter"]);
  expect(stderr.match(/slow interpreter, because koffi could not .*Cannot find module 'koffi'/g)).toHaveLength(1);
});

test("the application's own koffi can still be configured", (context) => {
  needsLinux(context);
  const script = `import { load } from "lanegen/loader";
    import koffi from "koffi";
    const { twice } = load(${saved(context, IMAGE)}).exports;
    console.log(JSON.stringify([twice(1), koffi.config({ max_async_calls: 100 }).max_async_calls]));`;
  expect(runNode(script).output).toEqual([2, 100]);
});

test("under the permission model, kernels run natively if addons are allowed, and nothing need be writable", (context) => {
  needsLinux(context);
  const cwd = partialInstall(context, [CORE, JIT, ADDON], false);
  const permission = process.allowedNodeEnvironmentFlags.has("--permission") ? "" : "experimental-";
  const flags = [`--${permission}permission`, "--allow-fs-read=*"];
  const env = { LANEGEN_MODE: "jit" };
  expect(runNode(report(context), { cwd, env, flags: [...flags, "--allow-addons"] }).output).toEqual([42, "jit"]);
  const { output, stderr } = runNode(report(context), { cwd, flags });
  expect(output).toEqual([42, "interpreter"]);
  expect(stderr).toMatch(/because the loader's addon did not load \(.*addons is disabled/);
});

/** An installation with a cache folder of its own. `run` returns the names of the files there. */
function withCache(context, parts, mode) {
  needsLinux(context);
  const [cwd, home] = [partialInstall(context, parts, false), temporaryFolder(context)];
  const folder = join(home, "lanegen-code");
  mkdirSync(folder, { mode: 0o700 });
  const script = report(context);
  const run = (env = {}) => {
    const settings = { cwd, env: { XDG_CACHE_HOME: home, TMPDIR: home, LANEGEN_MODE: mode, ...env } };
    expect(runNode(script, settings)).toMatchObject({ output: [42, mode], stderr: "" });
    return readdirSync(folder);
  };
  return { cwd, home, folder, run };
}

test("the loader and the JIT each get a code cache, outside their package", (context) => {
  const { cwd, run } = withCache(context, [CORE, JIT, ADDON], "jit");
  const before = readdirSync(cwd);
  expect(run({ LANEGEN_CODE_CACHE: "0" })).toEqual([]);
  expect(run()).toHaveLength(2);
  expect(readdirSync(cwd)).toEqual(before);
});

test("a code cache is written once, and replaced if it is damaged, stale or open to others", (context) => {
  const { cwd, folder, run } = withCache(context, [CORE, ADDON], "image");
  const names = run();
  expect(names).toEqual([expect.stringContaining(process.version)]);
  const cache = join(folder, names[0]);
  const isReplacedAfter = (change) => {
    change();
    const before = statSync(cache).ino;
    expect(run()).toEqual(names);
    return statSync(cache).ino !== before;
  };
  const edit = (path, change) => () => writeFileSync(path, change(readFileSync(path)));
  const changes = [
    () => {},
    edit(cache, (bytes) => bytes.fill(0xff, bytes.length / 2, bytes.length / 2 + 1000)),
    edit(cache, (bytes) => bytes.subarray(0, -8)),
    // V8 itself would notice only a change of length.
    edit(join(cwd, CORE), (bytes) => bytes.toString().replace('"use strict"', "'use strict'")),
    () => chmodSync(cache, 0o666),
  ];
  expect(changes.map(isReplacedAfter)).toEqual([false, true, true, true, true]);
  rmSync(cache);
  mkdirSync(cache);
  expect(run()).toEqual(names);
});

test("a cache folder that others can write is passed over, and old files make way", (context) => {
  const { home, folder, run } = withCache(context, [CORE, ADDON], "image");
  chmodSync(folder, 0o777);
  expect(run()).toEqual([]);
  const fallback = `${folder}-${process.geteuid()}`;
  const [name] = readdirSync(fallback);
  rmSync(join(fallback, name));
  for (let index = 0; index < 40; index++) writeFileSync(join(fallback, `old-${index}`), "");
  run({ TMPDIR: home });
  expect(readdirSync(fallback)).toHaveLength(32);
  expect(readdirSync(fallback)).toContain(name);
});
