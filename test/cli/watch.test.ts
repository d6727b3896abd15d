import { spawn } from "node:child_process";
import { mkdirSync, readFileSync, renameSync, rmSync, writeFileSync } from "node:fs";
import { load } from "lanegen/loader";
import { expect, test, vi } from "vitest";
import { withProgress } from "../../cli/build/progress.js";
import { CLI, project } from "./support.js";

const MAIN = 'import { value } from "../lib/value.simd.js";\nexport function f(): number { return value; }';
const CONFIG = 'inputs: "src/*.simd.ts"\ninstruction-set: x86-64\nout: k.r2r';
const value = (text) => `export const value = ${text};`;

test("a watching build follows every kind of change, and outlives every error", async (context) => {
  const { folder, path } = project(context, { "lanegen.yaml": CONFIG, "src/a.simd.ts": MAIN });
  const child = spawn(process.execPath, [CLI, "build", "--watch"], { cwd: folder });
  context.onTestFinished(() => child.kill());
  const seen = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"]) child[name].on("data", (chunk) => (seen[name] += chunk));

  const after = async (change, error) => {
    Object.assign(seen, { stdout: "", stderr: "" });
    change();
    await vi.waitFor(() => {
      expect(seen.stdout).toContain(`${error ? "failed" : "built"}; watching`);
      expect(seen.stderr).toMatch(error ?? /^$/);
    }, 300_000);
  };
  const save = (name, text) => () => {
    writeFileSync(path("saving"), text);
    renameSync(path("saving"), path(name));
  };
  const kernels = () => load(path("k.r2r"), { mode: "interpreter" }).exports;

  await after(() => {}, /cannot read lib.value/);
  mkdirSync(path("lib"));
  await after(save("lib/value.simd.ts", value("1.5")));
  await after(() => writeFileSync(path("lib/value.simd.ts"), value("2.5"), { flag: "r+" }));
  expect([seen.stdout, kernels().f()]).toEqual([expect.stringMatching(/value\.simd\.ts changed/), 2.5]);
  await after(save("lib/value.simd.ts", value("(")), /value\.simd\.ts:1:\d+: error/);
  expect(kernels().f()).toBe(2.5);
  await after(() => rmSync(path("lib"), { recursive: true }), /no such file/);
  await after(() => rmSync(path("src/a.simd.ts")), /no file matches/);
  await after(save("src/b.simd.ts", "export function g(): number { return 7; }"));
  expect(Object.keys(kernels())).toEqual(["g"]);
  await after(save("lanegen.yaml", "input s"), /lanegen\.yaml:1: error/);
  await after(save("lanegen.yaml", CONFIG.replace("k.r2r", "other.r2r")));
  await after(save("package.json", '{ "type": "commonjs" }'));
  expect(readFileSync(path("other.r2r.js"), "utf8")).toContain("require(");
  expect(seen.stdout.match(/changed/g)).toHaveLength(1);
});

test("a mistake in the flags ends a watching build", (context) => {
  expect(project(context).lanegen("build k.simd.ts -w --format umd").status).toBe(2);
});

test.for([true, false])("progress is one erased line, late and only on a terminal (%s)", (isTTY, context) => {
  vi.useFakeTimers();
  vi.stubEnv("TERM", "xterm");
  context.onTestFinished(() => vi.useRealTimers().unstubAllEnvs());
  const written = [];
  const run = (show) => {
    show({ arch: "x64", method: "early", done: 0, total: 2 });
    vi.advanceTimersByTime(5000);
    show({ arch: "x64", method: "lateAndLong", done: 1, total: 2 });
  };
  withProgress(run, { isTTY, columns: 28, write: (text) => written.push(text) });
  expect(written).toEqual(isTTY ? ["\r\x1b[Kcompiling 2/2 for x64: late", "\r\x1b[K"] : []);
});
