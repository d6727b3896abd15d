// Compiles on this machine and only runs under the emulator, which is many times quicker than doing both there.

import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { spawnNodeOn } from "../../scripts/emulation/machines.mjs";
import { bundle } from "../fuzz/bundle.mjs";
import { Checker } from "../fuzz/check.js";
import { ARM64_TIERS } from "../fuzz/tiers.js";
import { trialsFrom } from "../fuzz/trials.js";
import { wayOn } from "../fuzz/ways.js";
import { PACKAGE_ROOT } from "./run-node.js";

/** Runs a script on a machine with the path of a file that holds `data`. Returns that path. */
export function runWithData(script, data, folder, machine = "cortex-a53") {
  const path = join(folder, "data");
  writeFileSync(path, serialize(data));
  const { status, signal, stdout, stderr } = spawnNodeOn(machine, ["--no-opt", script, path], {
    cwd: PACKAGE_ROOT,
  });
  if (status !== 0) throw new Error(`${script} ended with ${signal ?? status}:\n${`${stdout}`.slice(-4000)}${stderr}`);
  return path;
}

const tierOn = (machine) => ARM64_TIERS.find((tier) => tier.machine === machine);

/** The fuzzer's first programs for a machine, on one of its topics or on all. */
export function generatedPrograms(machine, seed, count, topic) {
  const trials = trialsFrom(seed, { arch: "arm64", tiers: [tierOn(machine)], thorough: false }, topic);
  return Array.from({ length: count }, () => trials.next().value).map((trial) => ({
    ...trial,
    name: `seed ${trial.seed}`,
  }));
}

/**
 * Runs the `main` of each program, optimised and not. The two must agree bit for bit and, if the program's reach is
 * portable, with the interpreter. Returns the differences.
 */
export async function differencesOnArm64(programs, machine = "cortex-a53") {
  const [builder, runner] = await Promise.all([bundle("builder"), bundle("runner")]);
  const checker = new Checker({ builder, runner, timeoutSeconds: 300, isLongRun: false });
  const ways = [true, false].map((optimize) => wayOn(tierOn(machine), optimize));
  const differences = [];
  try {
    for (const program of programs) {
      const verdict = await checker.check({ ...program, ways });
      if ("kind" in verdict) differences.push(`${program.name}: ${verdict.message}`);
    }
  } finally {
    checker.close();
  }
  return differences;
}
