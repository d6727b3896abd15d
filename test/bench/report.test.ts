import { expect, test } from "vitest";
import { chart } from "../../bench/harness/chart.mjs";
import { atLeast, atMost, rowAgainstFastest } from "../../bench/harness/rows.mjs";
import { geomean } from "../../bench/harness/statistics.mjs";
import { suiteTable } from "../../bench/harness/tables.mjs";

test("a ratio is against the faster peer, and passes over a disturbed round", () => {
  const steady = (time) => Array(11).fill(time);
  const samples = { lanegen: steady(30).with(4, 900), gcc: steady(60), clang: steady(20) };
  expect(rowAgainstFastest(samples, ["gcc", "clang"])).toMatchObject({ ratio: 1.5, spread: [1.5, 1.5] });
});

test("a peer without samples is shown as absent, and gives no ratio", () => {
  const rows = [{ name: "dot", ...rowAgainstFastest({ lanegen: [1500] }, ["gcc"]) }];
  expect(suiteTable({ title: "Dot", ratio: "Ratio", rows }).split("\n").slice(2, 5)).toEqual([
    "| Case | lanegen |    gcc |",
    "| ---- | ------: | -----: |",
    "| dot  | 1.50 µs | absent |",
  ]);
});

test("a target is met, not met or not measured", () => {
  expect(atMost(1.25, "worst", [0.5, 1.3])).toMatchObject({ value: 1.3, met: false });
  expect(atLeast(2, "geomean", [1, 9], geomean).met).toBe(true);
  expect(atMost(1, "worst", []).met).toBeNull();
});

test("the chart shows times over C as speeds", () => {
  const suites = [{ name: "library", rows: [{ ratio: 1 }, { ratio: 4 }] }];
  expect(chart({ machine: { cpu: "A & B", vectorBits: 256 }, suites })).toMatch(/>0\.50×<[\s\S]*A &amp; B/);
});
