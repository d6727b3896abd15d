// Builds that are killed, fill the disk or run at once. Each is a process whose `node:fs` misbehaves on cue.

import { spawn } from "node:child_process";
import { once } from "node:events";
import { copyFileSync, readdirSync, readFileSync, symlinkSync, utimesSync, writeFileSync } from "node:fs";
import { build } from "lanegen";
import { expect, test } from "vitest";
import { project } from "../cli/support.js";
import { PACKAGE_ROOT, runNode } from "../support/run-node.js";

const SOURCES = {
  "old.simd.ts": "export const f = (x: number, y: number) => x + y, gone = () => 1;",
  "new.simd.ts": "export const f = (x: number, y: number, z: number) => x * y * z;",
};
const OUTPUTS = ["k.r2r", "k.r2r.d.ts", "k.r2r.js"];

function setUp(context) {
  const { path, ...rest } = project(context, SOURCES);
  const contents = () => OUTPUTS.map((name) => readFileSync(path(`out/${name}`), "latin1"));
  const rebuild = (name) => {
    expect(build({ inputs: [path(`${name}.simd.ts`)], out: path("out/k.r2r") }).diagnostics).toEqual([]);
    return contents();
  };
  /** Starts a build, which runs `mischief` just before its call number `count` of a function of `node:fs`. */
  const start = (name, call, count, mischief) => {
    const script = `import fs from "node:fs";
      import { syncBuiltinESMExports } from "node:module";
      import { build } from "lanegen";
      const real = fs.${call};
      let calls = 0;
      fs.${call} = (...args) => { if (++calls === ${count}) { ${mischief} } return real(...args); };
      syncBuiltinESMExports();
      const { diagnostics } = build(${JSON.stringify({ inputs: [path(`${name}.simd.ts`)], out: path("out/k.r2r") })});
      console.log(diagnostics[0]?.message);`;
    return spawn(process.execPath, ["--input-type=module", "-e", script], { cwd: PACKAGE_ROOT });
  };
  const listing = () => readdirSync(path("out")).sort();
  return { ...rest, path, contents, rebuild, start, listing, fresh: rebuild("new"), before: rebuild("old") };
}

const KILL = 'process.kill(process.pid, "SIGKILL");';

test("a build that is killed while it writes changes nothing, and a later one clears up", async (context) => {
  const { path, contents, rebuild, start, listing, before, fresh } = setUp(context);
  await once(start("new", "writeFileSync", 3, `real(args[0], "half"); ${KILL}`), "exit");
  expect(contents()).toEqual(before);
  const left = listing().filter((name) => !OUTPUTS.includes(name));
  expect(left).toHaveLength(3);

  // A recent one may belong to a build that is still running.
  for (const name of left.slice(1)) utimesSync(path(`out/${name}`), 0, 0);
  expect(rebuild("new")).toEqual(fresh);
  expect(listing()).toEqual([left[0], ...OUTPUTS]);
});

test("one that is killed between renames leaves whole files, and its lock is taken over", async (context) => {
  const { contents, rebuild, start, listing, before, fresh } = setUp(context);
  await once(start("new", "renameSync", 2, KILL), "exit");
  expect(contents()).toEqual([fresh[0], before[1], before[2]]);
  expect(listing()).toContain(".lanegen.lock");
  expect(rebuild("new")).toEqual(fresh);
  expect(listing()).not.toContain(".lanegen.lock");
});

test("an earlier build's wrapper gives the present image's results, or throws", (context) => {
  const { path, folder } = project(context, SOURCES);
  const imageOf = (name) => build({ inputs: [path(`${name}.simd.ts`)] }).outputs[0];
  copyFileSync(imageOf("new"), imageOf("old"));
  symlinkSync(`${PACKAGE_ROOT}/dist/loader.js`, path("loader.mjs"));
  writeFileSync(
    path("old.r2r.mjs"),
    readFileSync(path("old.r2r.js"), "utf8").replace("lanegen/loader", "./loader.mjs"),
  );
  const script = `import { f, gone } from "./old.r2r.mjs";
    const attempt = (call) => { try { return call(); } catch (error) { return error.name; } };
    console.log(JSON.stringify([attempt(() => f(2, 3)), attempt(gone), await f.async(2, 3, 4)]));`;
  expect(runNode(script, { cwd: folder }).output).toEqual(["TypeError", "TypeError", 24]);
});

test("a disk that fills at the last file leaves the previous outputs, and nothing else", async (context) => {
  const { contents, start, listing, before } = setUp(context);
  const full = 'real(args[0], "half"); throw new Error("no space left on device");';
  const [message] = await once(start("new", "writeFileSync", 3, full).stdout, "data");
  expect(String(message)).toMatch(/^cannot write .*k\.r2r\.d\.ts: no space left/);
  expect([contents(), listing()]).toEqual([before, OUTPUTS]);
});

test("of two builds at once, all the outputs are those of one", async (context) => {
  const { contents, rebuild, start, listing, before } = setUp(context);
  const pause = 'fs.writeSync(1, "paused"); Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, 300);';
  const first = start("new", "renameSync", 2, pause);
  const ended = once(first, "exit");
  await once(first.stdout, "data");
  rebuild("old");
  expect(await ended).toEqual([0, null]);
  expect([contents(), listing()]).toEqual([before, OUTPUTS]);
});

test.for([
  ["a wrapper over the config file", "build k.simd.ts -o a --config a.js", "a.js", "holds the settings"],
  ["the map over a link to a response file", "build @flags -o b --map", "flags", "holds the settings"],
  ["the map over a link to a source", "build k.simd.ts -o c --map", "k.simd.ts", "one of the build's inputs"],
  ["the image over package.json", "build k.simd.ts -o package.json", "package.json", "holds the settings"],
  [
    "the page over a link to the image",
    "dump k.r2r --method first --html page.html",
    "k.r2r",
    "one of the build's inputs",
  ],
  ["a wrapper over a link to the image", "build k.simd.ts -o k.r2r", "k.r2r", "the same file as another output"],
])("nothing writes %s", ([, command, kept, message], context) => {
  const { lanegen, path } = project(context, {
    "k.simd.ts": SOURCES["new.simd.ts"],
    "k.r2r": readFileSync(`${PACKAGE_ROOT}/test/compatibility/fixtures/format1-code1/all.r2r`),
    "a.js": "quiet: true",
    flags: "k.simd.ts",
    "package.json": "{}",
  });
  const links = { "b.map": "flags", "c.map": "k.simd.ts", "page.html": "k.r2r", "k.r2r.js": "k.r2r" };
  for (const [link, target] of Object.entries(links)) symlinkSync(target, path(link));
  const before = readFileSync(path(kept), "latin1");
  const { status, stderr } = lanegen(command);
  expect([status !== 0, stderr, readFileSync(path(kept), "latin1")]).toEqual([
    true,
    expect.stringContaining(message),
    before,
  ]);
});
