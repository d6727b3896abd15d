// The oracle on an emulated processor: `npm run test:avx512 [-- PATTERN]`, where the pattern picks overloads by name.
// The host compiles both sides. The guest, which is this same script given their path, runs and compares them.
import { spawnSync } from "node:child_process";
import { readFileSync, rmSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { SETS } from "../../../isa/index.js";
import { buildTwins, CACHE } from "./c-side.js";
import { compare, summary } from "./compare.js";
import { bestBatches, lowestBatches } from "./kernels.js";
import { ROWS } from "./rows.js";

/** Enough for each kind of trial in inputs.ts. */
const TRIALS = 10;

/** Under a mask, Bochs 3.0 gives other bits for these than a Zen 5 does. */
const MASKED_WRONGLY = ["vpmultishiftqb", "vcvtneps2bf16", "vcvtne2ps2bf16", "gf2p8affineqb", "gf2p8affineinvqb"];
const skips = ({ instruction }, { maskBits }) => maskBits !== undefined && MASKED_WRONGLY.includes(instruction);

function guest(path) {
  const { twins, batches } = deserialize(readFileSync(path));
  const report = compare(twins, batches, { trials: TRIALS, skips });
  console.log(
    [...report.differences, summary(report), `No masked form was compared for ${MASKED_WRONGLY.join(", ")}.`].join(
      "\n",
    ),
  );
  return report.differences.length === 0 && report.run.size > 0 ? 0 : 1;
}

function host(script, pattern) {
  const rows = ROWS.filter(({ label }) => pattern.test(label));
  const twins = buildTwins();
  const path = join(CACHE, `batches-${process.pid}`);
  const batches = [
    ...lowestBatches(rows),
    ...bestBatches(
      SETS.x64.map(({ name }) => name),
      rows,
    ),
  ];
  writeFileSync(path, serialize({ twins, batches }));
  const files = [script, path, twins.library].flatMap((file) => ["--with", file]);
  const command = ["scripts/bochs/run.mjs", ...files, "--timeout", "1800", "--", "node", script, "--guest", path];
  const { status } = spawnSync(process.execPath, command, { stdio: "inherit" });
  rmSync(path);
  return status ?? 1;
}

const [, script, first = "", path] = process.argv;
process.exitCode = first === "--guest" ? guest(path) : host(script, new RegExp(first));
