// Runs the benchmarks. A missed target is reported; only a wrong answer or a crash makes the run fail.
import { existsSync, writeFileSync } from "node:fs";
import { availableParallelism, cpus, type } from "node:os";
import { join } from "node:path";
import { Option, program } from "commander";
import { hostCpu } from "lanegen/loader";
import { compilerVersions } from "./harness/c-compilers.mjs";
import { preamble, suiteTable, verdictTable } from "./harness/tables.mjs";
import { installPeers, peerVersions } from "./peers/index.mjs";
import { SUITES } from "./suites/index.mjs";

const options = program
  .name("npm run bench --")
  .addOption(new Option("--suite <NAME...>", "run only these suites").choices(Object.keys(SUITES)))
  .option("--filter <GLOB...>", "run only the cases that match, such as 'dot', '*Sort' or '*/L1'")
  .option("--quick", "take fewer and shorter samples")
  .addOption(new Option("--tier <NAME>", "run the corpus on this tier only").choices(["avx512", "avx2"]))
  .option("--base <FOLDER>", "also time the corpus with the compiler of that checkout, which must be built")
  .option("--reveal", "show the kernels that are set aside one by one, and let --filter choose among them")
  .option("--json <FILE>", "also write the results there, for bench/report.mjs")
  .parse()
  .opts();

if (options.tier && !hostCpu().sets.has(options.tier)) program.error(`error: this machine has no ${options.tier}`);
if (options.base && !existsSync(join(options.base, "dist/index.js"))) {
  program.error(`error: ${options.base} is not a built checkout: it has no dist/index.js`);
}

/** A glob matches a case's whole name, or the part before its size. */
function isSelected({ name }) {
  const matches = (glob) => {
    const pattern = glob
      .replace(/[^\w*?]/g, "\\$&")
      .replaceAll("*", ".*")
      .replaceAll("?", ".");
    return new RegExp(`^${pattern}(/.*)?$`, "i").test(name);
  };
  return options.filter?.some(matches) ?? true;
}

/** Cases that share a step that failed all get its error. */
const reported = new Set();

async function rowFor({ name, measure }) {
  try {
    return { name, ...(await measure(options)) };
  } catch (error) {
    process.exitCode = 1;
    if (!reported.has(error)) console.error(`${name}: ${error.message}`);
    reported.add(error);
    return { name, error: error.message };
  }
}

async function selectedOf(name) {
  const suite = typeof SUITES[name] === "function" ? await SUITES[name](options) : SUITES[name];
  // The geomean of a few hidden rows would give them away.
  return { ...suite, name, cases: suite.hidesRows && options.filter ? [] : suite.cases.filter(isSelected) };
}

const suites = await Promise.all([...new Set(options.suite ?? Object.keys(SUITES))].map(selectedOf));
const selection = suites.filter(({ cases }) => cases.length > 0);
if (selection.length === 0) {
  program.error(`error: no case ${options.filter ? `matches ${options.filter.join(" or ")}` : "runs on this machine"}`);
}

if (selection.some(({ needsPeers }) => needsPeers)) installPeers();

const results = {
  command: ["npm run bench", ...process.argv.slice(2)].join(" ").replace(" --", " -- --"),
  machine: {
    cpu: cpus()[0].model.trim(),
    cores: availableParallelism(),
    vectorBits: hostCpu().vectorBits,
    system: type(),
    tools: [`Node.js ${process.versions.node}`, ...compilerVersions(), ...peerVersions()],
  },
  suites: [],
};
console.log(preamble(results));

for (const { name, title, ratio, cases, verdicts, hidesRows } of selection) {
  const rows = [];
  for (const each of cases) rows.push(await rowFor(each));
  const shown = hidesRows ? rows.filter(({ error }) => error) : rows;
  const suite = { name, title, ratio, rows: shown, verdicts: verdicts(rows.filter(({ error }) => !error)) };
  results.suites.push(suite);
  console.log(suiteTable(suite));
}
console.log(verdictTable(results));
if (options.json) writeFileSync(options.json, `${JSON.stringify(results, null, 2)}\n`);
