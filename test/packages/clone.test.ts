// Both packages from a repository that has neither node_modules nor dist.

import { cpSync, existsSync } from "node:fs";
import { join } from "node:path";
import { pathToFileURL } from "node:url";
import { beforeAll, expect, test } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { DOT, DOT_CALL, expectEverySource, folderAt, workspace } from "./support.js";

const root = workspace();
const repository = folderAt(join(root, "repository"));

// A clone would leave out what has not been committed yet.
beforeAll(() => {
  const { stdout } = folderAt(PACKAGE_ROOT).run("git", [
    "ls-files",
    "-z",
    "--cached",
    "--others",
    "--exclude-standard",
  ]);
  for (const name of stdout.split("\0")) {
    if (name && existsSync(join(PACKAGE_ROOT, name))) cpSync(join(PACKAGE_ROOT, name), repository.path(name));
  }
  const settings = ["user.name=test", "user.email=test@localhost", "commit.gpgsign=false"].flatMap((it) => ["-c", it]);
  for (const args of [["init"], ["add", "."], [...settings, "commit", "-m", "Snapshot"]]) repository.run("git", args);
});

test("lanegen installs from a git URL, and compiles and runs a kernel", () => {
  const app = folderAt(join(root, "app"));
  const imports = { "own.js": "./dot.r2r.js", "library.js": "lanegen/kernels" };
  app.write({ "package.json": { type: "module" }, "dot.simd.ts": DOT });
  app.install(`git+${pathToFileURL(repository.path())}`);
  app.run("npx", ["--no", "lanegen", "build", "dot.simd.ts"]);
  for (const [name, from] of Object.entries(imports)) {
    app.write({ [name]: `import { dot } from "${from}"; console.log(${DOT_CALL});` });
    expectEverySource(app, process.execPath, name);
  }
});

test("npm pack ./loader builds all that it needs, and changes no tracked file", () => {
  const built = folderAt(PACKAGE_ROOT).pack(root, "--ignore-scripts", "--dry-run", "./loader");
  expect(repository.pack(root, "./loader").integrity).toBe(built.integrity);
  expect(repository.run("git", ["status", "--short"]).stdout).toBe("");
});
