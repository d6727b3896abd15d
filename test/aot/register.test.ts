import { spawnSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { project } from "../cli/support.js";
import { linkPackage, outputOf } from "../support/run-node.js";

const FILES = {
  "my kernels/sum.simd.ts": `import { twice } from "./twice.simd.js";
    export function sum(values: Float64Array): number {
      return twice(values[0] + values[1]);
    }`,
  "my kernels/twice.simd.ts": "export function twice(x: number): number {\n  return x + x;\n}",
  "my kernels/twice.simd.js": 'throw new Error("this is what tsc made of the kernel");',
  "plain.simd.js": "module.exports = 5;",
  "bad.simd.ts": "export function bad(): number {\n  return nothing;\n}",
};

function run(context, files) {
  const { folder } = project(context, { ...FILES, ...files });
  linkPackage(folder);
  const listing = () => [readdirSync(folder), readdirSync(`${folder}/my kernels`)];
  const before = listing();
  const args = ["--import", "lanegen/register", Object.keys(files)[0]];
  const result = spawnSync(process.execPath, args, { cwd: folder, encoding: "utf8" });
  expect(listing()).toEqual(before);
  return result;
}

test("kernel files are imported by either extension, as one module, in workers too", (context) => {
  const app = `import { once } from "node:events";
    import { isMainThread, parentPort, Worker } from "node:worker_threads";
    import { sum as again } from "./my kernels/sum.simd.js";
    import { sum } from "./my kernels/sum.simd.ts";
    import { twice } from "./my kernels/twice.simd.js";
    import five from "./plain.simd.js";
    if (isMainThread) {
      const [fromWorker] = await once(new Worker(new URL(import.meta.url)), "message");
      const fault = await sum.async(new Float64Array(1)).catch(String);
      const error = await import("./bad.simd.js").catch(({ name }) => name);
      console.log(JSON.stringify([sum(Float64Array.of(1, 2)), sum === again, fromWorker, fault, error]));
    } else parentPort.postMessage(twice(five));`;
  const fault = "RangeError: sum.simd.ts:3: index 1 is out of range for an array of length 1";
  expect(outputOf(run(context, { "app.mjs": app }))).toMatchObject({
    output: [6, true, 10, fault, "SyntaxError"],
    stderr: "",
  });
});

test("a compile error is shown as a diagnostic, without a stack trace", (context) => {
  const { status, stderr } = run(context, { "app.mjs": 'import { bad } from "./bad.simd.ts";' });
  expect(status).toBe(1);
  expect(stderr).toMatch(/^bad\.simd\.ts:2:10: error: .*nothing.*\n +2 \| +return nothing;\n.*\^{7}\n +hint: /m);
  expect(stderr).not.toMatch(/^ +at /m);
});

test("kernel files can be required", (context) => {
  const app = 'console.log(require("./my kernels/twice.simd.js").twice(4));';
  expect(outputOf(run(context, { "app.cjs": app }))).toMatchObject({ output: 8, stderr: "" });
});
