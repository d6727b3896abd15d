import { spawnSync } from "node:child_process";
import { existsSync, readFileSync, symlinkSync } from "node:fs";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { project } from "./support.js";

test("the next steps that init gives work, with no warning", (context) => {
  const { lanegen, folder, path } = project(context, { "package.json": "{}", "node_modules/.keep": "" });
  symlinkSync(PACKAGE_ROOT, path("node_modules/lanegen"), "junction");
  const { stdout } = lanegen("init");
  expect(stdout).toMatch(/^(created .*\n){3}\nNext:\n +npx lanegen build .*\n +node --test /);
  expect(lanegen("build --warn-bounds-checks")).toMatchObject({ status: 0, stderr: "" });
  const tests = spawnSync(process.execPath, ["--test", "--test-reporter=tap"], { cwd: folder, encoding: "utf8" });
  expect(tests).toMatchObject({ status: 0, stderr: "", stdout: expect.stringContaining("# pass 2\n") });
  expect(tests.stdout).not.toContain("Warning");
});

test("init overwrites nothing, and does not hide a config file behind another", (context) => {
  const files = { "lanegen.yml": "inputs: k.simd.ts", "kernels/dot.simd.ts": "// mine" };
  const { lanegen, path } = project(context, files);
  const { status, stdout } = lanegen("init", { env: { NODE_PATH: "" } });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^kept .*\nkept .*\ncreated test.*\n\nThe test expects lanegen\.yml to build/);
  expect(stdout).toContain("npm install lanegen");
  for (const [name, contents] of Object.entries(files)) expect(readFileSync(path(name), "utf8")).toBe(contents);
  expect(existsSync(path("lanegen.yaml"))).toBe(false);
});

test("init says what it cannot write", (context) => {
  expect(project(context, { kernels: "a file" }).lanegen("init")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^lanegen: error: cannot write kernels\/dot\.simd\.ts/),
  });
});
