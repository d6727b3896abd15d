import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { generateProgram } from "./generate/program.js";
import { shrink } from "./shrink.js";
import { print } from "./syntax.js";

test("a short run finds no difference, and most of its calls run to their end", () => {
  const args = ["test/fuzz/run.mjs", "--seed", "1", "--count", "120", "--shrink", "20", "--timeout", "600"];
  const { status, stdout, stderr } = spawnSync(process.execPath, args, { cwd: PACKAGE_ROOT, encoding: "utf8" });
  expect(stdout).toMatch(/\n120 programs from seed 1, 0 failed; [6-9]\d% of calls ran to their end\n$/);
  const rows = stdout.split("\n").map((line) => line.split(/ {2,}/));
  for (const column of ["vectorised", "fewer passes"]) {
    const counts = rows.slice(1).map((row) => Number(row[rows[0].indexOf(column)] ?? 0));
    expect(
      counts.reduce((total, count) => total + count),
      column,
    ).toBeGreaterThan(15);
  }
  expect(stderr).toBe("");
  expect(status).toBe(0);
});

test("a seed always gives the same program", () => {
  const [first, other, again] = [9, 10, 9].map((seed) => print(generateProgram(seed).declarations));
  expect(again).toBe(first);
  expect(other).not.toBe(first);
});

test("shrinking keeps only what the failure needs", async () => {
  const isCulprit = (declarations) => /export function main.*switch/s.test(print(declarations));
  const programs = Array.from({ length: 100 }, (_, seed) => generateProgram(seed).declarations);
  const culprit = programs.find((program) => isCulprit(program) && print(program).split("\n").length > 60);
  await shrink(culprit, async () => isCulprit(culprit));
  expect(isCulprit(culprit)).toBe(true);
  expect(print(culprit).split("\n").length).toBeLessThan(12);
});
