// The fuzzer on the AVX-512 tiers of an emulated processor. Nothing can be sent to a running guest, so the host builds
// and interprets a whole batch. The guest, which is this same script given the batch's path, runs and judges it.

import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { parseArgs } from "node:util";
import { deserialize, serialize } from "node:v8";
import { hostCpu } from "lanegen/loader";
import { parseCpu } from "../../isa/index.js";
import type { Built } from "./builder.js";
import { Checker, type Failure, judge } from "./check.js";
import { runImage } from "./runner.js";
import { Tally } from "./tally.js";
import { TIERS, type Tier } from "./tiers.js";
import { type Trial, trialsFrom } from "./trials.js";

type Batch = { readonly trial: Omit<Trial, "program">; readonly built: Built | Failure }[];

const { values: options } = parseArgs({
  options: {
    seed: { type: "string", default: "1" },
    count: { type: "string", default: "500" },
    focus: { type: "string" },
    print: { type: "boolean", default: false },
    guest: { type: "string" },
  },
});
const EXTENSIONS = "gfni,avxvnni,avx512vbmi,avx512vbmi2,avx512vnni,avx512vpopcntdq,avx512bitalg,avx512ifma";
const tiers: readonly Tier[] = [
  ...TIERS.filter(({ name }) => name.startsWith("x86-64-v4")),
  { name: "x86-64-v4 and more", cpu: parseCpu("x64", `x86-64-v4,${EXTENSIONS}`) },
];

async function guest(path: string): Promise<number> {
  const batch: Batch = deserialize(readFileSync(path));
  const { sets } = hostCpu({ maxVectorBits: 512 });
  const missing = tiers.flatMap(({ cpu }) => [...cpu.sets]).find((set) => !sets.has(set));
  if (missing) throw new Error(`the emulated processor lacks ${missing}`);
  const tally = new Tally(batch[0].trial.seed, tiers);
  for (const { trial, built } of batch) {
    // After a crash, the last program that was printed is to blame.
    if (options.print) console.log(`// seed ${trial.seed}, ${trial.reach}\n${trial.source}`);
    const verdict = "kind" in built ? built : await judge(trial, built, async (_, request) => runImage(request));
    tally.add(trial, verdict);
    if ("kind" in verdict) console.log(`seed ${trial.seed}: ${verdict.kind}\n${trial.source}\n${verdict.message}\n`);
  }
  console.log(`${tally.coverage}\n${tally.headline}`);
  return tally.failedSeeds.length === 0 ? 0 : 1;
}

async function host(script: string): Promise<number> {
  // The guest has no esbuild, so this file's bundle must not import it.
  const { bundle } = await import(new URL("../../test/fuzz/bundle.mjs", import.meta.url).href);
  const [builder, runner] = [await bundle("builder"), await bundle("runner")];
  const checker = new Checker({ builder, runner, timeoutSeconds: 60, isLongRun: true });
  const trials = trialsFrom(Number(options.seed), { arch: "x64", tiers, thorough: false }, options.focus);
  const batch: Batch = [];
  while (batch.length < Number(options.count)) {
    const { program: _, ...trial } = trials.next().value;
    batch.push({ trial, built: await checker.build(trial) });
  }
  checker.close();
  const path = `build/fuzz/batch-${process.pid}`;
  writeFileSync(path, serialize(batch));
  const inGuest = ["node", "--single-threaded", script, "--guest", path, ...(options.print ? ["--print"] : [])];
  const command = ["scripts/bochs/run.mjs", "--with", script, "--with", path, "--timeout", "3600", "--", ...inGuest];
  const { status } = spawnSync(process.execPath, command, { stdio: "inherit" });
  rmSync(path);
  return status ?? 1;
}

process.exitCode = await (options.guest ? guest(options.guest) : host(process.argv[1]));
