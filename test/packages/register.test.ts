// lanegen/register beside tsx, on releases of Node.js that run module hooks in different ways.

import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, test } from "vitest";
import { fetchRelease } from "../../scripts/emulation/machines.mjs";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { folderAt, NODES, workspace } from "./support.js";

/** The first 22 that `engines` admits, two that cannot mix the two kinds of hooks, and the first 24 that can. */
const VERSIONS = process.platform === "linux" ? ["22.12.0", "22.15.0", "24.11.0", "24.11.1"] : [];

const root = workspace();
const app = folderAt(root);

// As plain JavaScript, which is what tsx makes of it, this gives 256.
const KERNEL = `import type { u8 } from "lanegen/intrinsics";
export function next(x: u8): u8 { x++; return x; }`;

const APP = `import { next } from "./k.simd.js";
import { next as same } from "./k.simd.ts";
import legacy from "./legacy.cjs";
enum Byte { Last = 255 }
import("./k.simd.js").then((late) => console.log([next, same, legacy, late.next].map((f) => f(Byte.Last)).join()));`;

beforeAll(() => {
  app.write({ "package.json": {} });
  for (const type of ["module", "commonjs"]) {
    app.write({
      [`${type}/package.json`]: { type },
      [`${type}/k.simd.ts`]: KERNEL,
      [`${type}/legacy.cjs`]: 'module.exports = require("./k.simd.js").next;',
      [`${type}/app.ts`]: APP,
    });
  }
  app.install("--ignore-scripts", "tsx@4.23.16", folderAt(PACKAGE_ROOT).pack(root, "--ignore-scripts").path);
});

test.for([...NODES, ...VERSIONS.map((version) => [version, fetchRelease(version)])])(
  "Node.js %s compiles kernels with tsx before or after",
  ([, node]) => {
    for (const type of ["module", "commonjs"]) {
      for (const line of [
        "--import tsx --import lanegen/register",
        "--import lanegen/register --import tsx",
        "node_modules/tsx/dist/cli.mjs --import lanegen/register",
      ]) {
        expect(app.run(node, [...line.split(" "), `${type}/app.ts`]).stdout, `${type}: ${line}`).toBe("0,0,0,0\n");
      }
    }
  },
);

test("both packages admit only releases that can require an ES module", () => {
  for (const manifest of ["package.json", "loader/package.json"]) {
    expect(JSON.parse(readFileSync(join(PACKAGE_ROOT, manifest), "utf8")).engines.node).toBe("^20.19 || >=22.12");
  }
});
