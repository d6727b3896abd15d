// The same as guard-pages.test.ts, for NEON and each length of SVE register under QEMU.
import { createRequire } from "node:module";
import { expect, test } from "vitest";
import { needsMachine } from "../support/emulated.js";
import { caseCount, IS_EXHAUSTIVE, namedTier, runJobs, tierWith } from "./harness.js";
import { libraryJob } from "./library.js";
import { SUITES } from "./suites.js";

const EXTENSIONS = ["crc", "aes", "sha1", "sha2", "rdma", "dotprod"];
const LIBRARY = createRequire(import.meta.url).resolve("lanegen/kernels.arm64.r2r");

const MACHINES = { "neoverse-n1": "neon", sve128: "sve128", sve256: "sve256", sve512: "sve512" };
const TIERS = Object.entries(MACHINES).map(([machine, name]) => {
  const { sets, vectorBits } = namedTier(name);
  return tierWith(machine, "arm64", [...sets, ...EXTENSIONS], vectorBits);
});

const ALL = {
  ...SUITES,
  "the kernel library": (tiers) => [tiers[0], tiers[2]].map((tier) => libraryJob(LIBRARY, tier)),
};

/** A pattern of the suites to run. They share one test, because starting the emulator is slow. */
const CHOSEN = new RegExp(process.env.LANEGEN_GUARD_SUITES ?? "");

test("no access strays outside its array", { timeout: IS_EXHAUSTIVE ? 0 : undefined }, (context) => {
  needsMachine(context, TIERS[0].name);
  const all = Object.entries(ALL).flatMap(([name, suite]) => (CHOSEN.test(name) ? suite(TIERS) : []));
  for (const tier of TIERS) {
    const jobs = all.filter((job) => job.tier === tier);
    expect(runJobs(context, jobs, tier.name)).toBe(caseCount(jobs));
  }
});
