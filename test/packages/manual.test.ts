// The parts of the manual's checks that need the registry or take long. test/docs has the rest.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { MANUAL, readPage } from "../docs/pages.js";
import { followPage } from "../docs/reader.js";
import { plainShell } from "../docs/shell.js";
import { linkPackage, PACKAGE_ROOT } from "../support/run-node.js";
import { ENVIRONMENT, folderAt, workspace } from "./support.js";

const root = workspace();

test("the tutorial leads from an empty folder to a package that runs without the compiler", async () => {
  const [clone, library, app] = ["lanegen", "levels", "app"].map((name) => folderAt(join(root, name)));
  for (const folder of [clone, library]) folder.write({ ".keep": "" });
  folderAt(PACKAGE_ROOT).pack(clone.path(), "--ignore-scripts");
  const loader = folderAt(PACKAGE_ROOT).pack(clone.path(), "--ignore-scripts", "./loader");

  const env = { ...ENVIRONMENT, npm_config_prefer_offline: "true", npm_config_audit: "false" };
  await followPage(plainShell(library.path(), env), readPage("docs/tutorial.md"));

  // The loader's tarball stands in for a registry that has it.
  app.write({
    "package.json": {},
    "app.mjs": 'import { peak } from "levels"; console.log(peak(Float32Array.of(1, -3)));',
  });
  for (const tarball of [loader.path, library.path("levels-1.0.0.tgz")]) app.install("--ignore-scripts", tarball);
  expect(app.run(process.execPath, ["app.mjs"], { LANEGEN_MODE: "image" })).toEqual({ stdout: "3\n", stderr: "" });
  expect(readFileSync(app.path("package-lock.json"), "utf8")).not.toContain('"node_modules/lanegen"');
});

test("tsc accepts every kernel in the manual", () => {
  const project = folderAt(join(root, "kernels"));
  const blocks = MANUAL.flatMap((page) => page.blocks);
  const kernels = blocks.filter(({ language, qualifier }) => language === "ts" && !qualifier?.startsWith("from="));
  const compilerOptions = { strict: true, noEmit: true, skipLibCheck: true, module: "nodenext", target: "es2023" };
  project.write({ "package.json": { type: "module" }, "tsconfig.json": { compilerOptions } });
  for (const { place, text } of kernels) project.write({ [`${place.replace(/\W/g, "-")}.ts`]: text });
  linkPackage(project.path());
  project.run(process.execPath, [join(PACKAGE_ROOT, "node_modules/typescript/bin/tsc")]);
});
