// Every way to touch an array, with the array ending at an unmapped page and starting at one.
import { detectCpu, hostCpu, load } from "lanegen/loader";
import { expect, test } from "vitest";
import { IMAGE, TIERS as LIBRARY_TIERS } from "../kernels/support.mjs";
import { reachableTiers } from "../portable/replay.mjs";
import { caseCount, fenced, IS_EXHAUSTIVE, jobOf, namedTier, runJobs, tierWith } from "./harness.js";
import { ARGUMENTS, libraryJob } from "./library.js";
import { spanCalls } from "./portable.js";
import { SUITES } from "./suites.js";

function tierOf(name, options) {
  const { arch, sets, vectorBits } = hostCpu(options);
  return tierWith(name, arch, [...sets], vectorBits);
}

const HOST = tierOf("the host", { maxVectorBits: detectCpu().sets.has("avx512") ? 512 : undefined });
const TIERS = [...reachableTiers().map(namedTier), HOST];

test.for(Object.keys(SUITES))("%s", { timeout: IS_EXHAUSTIVE ? 0 : undefined }, (suite, context) => {
  const jobs = SUITES[suite](TIERS);
  expect(runJobs(context, jobs)).toBe(caseCount(jobs));
});

test("the kernel library", (context) => {
  expect(Object.keys(ARGUMENTS).sort()).toEqual(Object.keys(load(IMAGE).exports).sort());
  const jobs = Object.entries(LIBRARY_TIERS).map(([name, options]) => libraryJob(IMAGE, tierOf(name, options)));
  expect(runJobs(context, jobs)).toBe(caseCount(jobs));
});

test.for([
  ["a load past the end", "a[0] = a[1];", spanCalls("u8", 1).slice(0, 1), /SIG(SEGV|BUS)/],
  ["a load before the start", "a[0] = a[-1 + n];", spanCalls("u8", 1).slice(0, 1), /SIG(SEGV|BUS)/],
  ["a neighbour that is rewritten", "a[n + 1] += u8(n - 64);", spanCalls("u8", 1).slice(1, 2), /SIG(SEGV|BUS)/],
  ["a missing check", "a[0] = 1;", [{ args: [fenced("u8", 1), 0], throws: true }], /did not throw/],
])("%s would be noticed", ([label, body, calls, message], context) => {
  const jobs = [jobOf(HOST, [{ label, tag: "/** @unchecked */", parameters: "a: Uint8Array, n: int", body, calls }])];
  expect(() => runJobs(context, jobs)).toThrow(new RegExp(`^${label} on the host: .*${message.source}`));
});
