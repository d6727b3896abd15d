import { spawnSync } from "node:child_process";
import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";
import { afterAll, expect } from "vitest";
import { fetchRelease, RELEASES } from "../../scripts/emulation/machines.mjs";
import { PACKAGE_ROOT } from "../support/run-node.js";

/** The releases of Node.js to run programs on, as `[version, path]`. */
export const NODES =
  process.platform === "linux"
    ? Object.values(RELEASES).map((version) => [version, fetchRelease(version)])
    : [[process.version, process.execPath]];

export const DOT = readFileSync(join(PACKAGE_ROOT, "examples/dot.simd.ts"), "utf8").replace(
  "export function",
  "/** The sum of the products. */\nexport function",
);

/** A call of `dot`, which gives 14. */
export const DOT_CALL = "dot(Float32Array.of(1, 2, 3), Float32Array.of(1, 2, 3))";

/** A user's shell has none of the variables that npm and Vitest give their scripts. */
export const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !/^(npm_|VITEST|NODE_(PATH|ENV|OPTIONS)$)/.test(name)),
);

/** A folder outside the checkout, which goes when the test file ends. */
export function workspace() {
  const root = mkdtempSync(join(tmpdir(), "lanegen-packages-"));
  afterAll(() => rmSync(root, { recursive: true, force: true }));
  return root;
}

export function folderAt(path) {
  const attempt = (command, args, env = {}) =>
    spawnSync(command, args, { cwd: path, env: { ...ENVIRONMENT, NO_COLOR: "1", ...env }, encoding: "utf8" });
  const run = (command, args, env = {}) => {
    const { status, stdout, stderr } = attempt(command, args, env);
    expect(status, `${command} ${args.join(" ")}\n${stdout}${stderr}`).toBe(0);
    return { stdout, stderr };
  };
  return {
    path: (...names) => join(path, ...names),
    attempt,
    run,
    /** Objects are written as JSON. */
    write(files) {
      for (const [name, contents] of Object.entries(files)) {
        mkdirSync(dirname(join(path, name)), { recursive: true });
        writeFileSync(join(path, name), typeof contents === "string" ? contents : JSON.stringify(contents));
      }
    },
    install: (...args) => run("npm", ["install", "--prefer-offline", "--no-audit", "--no-fund", ...args]),
    /** What `npm pack` says of the tarball, and its `path`. */
    pack(destination, ...args) {
      const [report] = JSON.parse(run("npm", ["pack", "--json", "--pack-destination", destination, ...args]).stdout);
      return { ...report, path: join(destination, report.filename), names: report.files.map((file) => file.path) };
    },
  };
}

/** Runs a program that prints 14, with `dot` and its callees from each source of code in turn. The log must be all its stderr. */
export function expectEverySource(folder, node, program, env = {}) {
  for (const mode of ["image", "jit", "interpreter"]) {
    expect(
      folder.run(node, [program], { ...env, LANEGEN_MODE: mode, LANEGEN_LOG: "1" }),
      `${program}, ${mode}`,
    ).toEqual({
      stdout: "14\n",
      stderr: expect.stringMatching(new RegExp(`^lanegen: dot: ${mode}: .*\n(lanegen: \\S+: ${mode}: .*\n)*$`)),
    });
  }
}
