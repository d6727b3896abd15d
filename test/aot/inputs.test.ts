import { build } from "lanegen";
import { expect, test } from "vitest";
import { project } from "../cli/support.js";

const kernel = (name) => `export function ${name}(): number { return 1; }`;

const FILES = {
  "app (2)/lanegen.yaml": 'inputs: "**/*.ts"\nout: all.r2r',
  "app (2)/b.simd.ts": kernel("b"),
  "app (2)/Z.simd.ts": kernel("z"),
  "app (2)/a/[id].simd.ts": kernel("id"),
  "app (2)/a/node_modules/x/x.simd.ts": kernel("installed"),
  "app (2)/.hidden/h.simd.ts": kernel("hidden"),
  "unquoted.yaml": "\ninputs: *.simd.ts",
};

test("globs match in a fixed order, and skip installed, hidden and generated files", (context) => {
  const { path, lanegen } = project(context, FILES);
  const exportsOf = (...inputs) => build({ inputs: inputs.map((input) => path(`app (2)/${input}`)) }).summary.exports;
  expect(exportsOf("**/*.simd.ts")).toEqual(["z", "id", "b"]);
  expect(exportsOf("b.simd.ts", "{b,Z}.simd.ts", "a/[id].simd.ts")).toEqual(["b", "z", "id"]);
  for (const _ of ["first", "again"]) expect(exportsOf("a/*")).toEqual(["id"]);
  expect(lanegen(["build", "--config", "app (2)/lanegen.yaml"]).stdout).toMatch(/all\.r2r: 3 methods/);
  expect(lanegen("build */?.simd.ts -o two.r2r").stdout).toMatch(/^two\.r2r: 2 methods/);
});

test("a glob that matches nothing is an error, and so is one that YAML misreads", (context) => {
  const { lanegen } = project(context, FILES);
  expect(lanegen("build k.simd.ts */*/*/*/*.ts")).toMatchObject({
    status: 1,
    stderr: expect.stringContaining("error: no file matches */*/*/*/*.ts"),
  });
  expect(lanegen("build --config unquoted.yaml")).toMatchObject({
    status: 2,
    stderr: expect.stringMatching(/^unquoted\.yaml:2: .*\n.*in quotes: "\*\.simd\.ts"/),
  });
});
