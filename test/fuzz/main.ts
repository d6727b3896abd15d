// The fuzzer's command line. README.md describes it.

import { Command, InvalidArgumentError, Option } from "commander";
import { bundle, withFault } from "./bundle.mjs";
import { Checker } from "./check.js";
import { FAULTS, type Fault } from "./faults.js";
import { TOPICS } from "./generate/program.js";
import { cpuSeconds } from "./sandbox.js";
import { Tally } from "./tally.js";
import { ARM64_TIERS, reachableTiers } from "./tiers.js";
import { explain, trialsFrom } from "./trials.js";

const LONG_RUN = 400;
const PROGRESS_EVERY = 1000;
const PROGRAMS_PER_FAULT = 3000;

function wholeNumber(text: string): number {
  if (!/^\d{1,15}$/.test(text)) throw new InvalidArgumentError("It must be a whole number.");
  return Number(text);
}

const command = new Command("npm run fuzz --")
  .option("--seed <n>", "the seed of the first program; each later one adds 1 (default: random)", wholeNumber)
  .option("--count <n>", "stop after this many programs (default: 1 with only --seed)", wholeNumber)
  .option("--seconds <n>", "stop after this long (default: 60, without --seed or --count)", wholeNumber)
  .addOption(new Option("--arch <name>", "arm64 runs under QEMU").choices(["x64", "arm64"]).default("x64"))
  .addOption(new Option("--focus <topic>", "skip the seeds of other programs").choices(Object.keys(TOPICS)))
  .option("--tier <name...>", "run on only these tiers")
  .option("--thorough", "run each program in every way, on two tiers", false)
  .option("--jobs <n>", "how many programs to check at once", wholeNumber, 1)
  .option("--keep-going", "do not stop at a failure")
  .option("--shrink <seconds>", "the time to spend on shrinking a failure", wholeNumber, 60)
  .option("--timeout <seconds>", "when a program counts as hung", wholeNumber, 60)
  .option("--print", "print each program")
  .addOption(
    new Option("--plant [fault...]", "plant each fault in the compiler, and count the programs it takes to notice")
      .choices(FAULTS.map(({ name }) => name))
      .conflicts(["arch", "tier", "seconds", "jobs"]),
  )
  .parse();
const options = command.opts();
if (options.jobs === 0) command.error("error: there must be at least one job");

const tiersOf = (arch: string) => (arch === "arm64" ? ARM64_TIERS : reachableTiers());
const runner = await bundle("runner");
const builder = await bundle("builder");
const checkers: Checker[] = [];
process.on("exit", () => {
  for (const checker of checkers) checker.close();
});

function startChecker(isLongRun: boolean, ownBuilder = builder): Checker {
  const checker = new Checker({ builder: ownBuilder, runner, isLongRun, timeoutSeconds: options.timeout });
  checkers.push(checker);
  return checker;
}

function showCost(programs: number): string {
  const each = (seconds: number) => ((1000 * seconds) / Math.max(programs, 1)).toFixed(1);
  const [building, running] = (["building", "running"] as const).map((part) =>
    checkers.reduce((total, { seconds }) => total + seconds[part], 0),
  );
  const parts = `${each(cpuSeconds())} generating, ${each(building)} building and interpreting, ${each(running)} running`;
  return `${each(cpuSeconds() + building + running)} ms of CPU per program: ${parts}`;
}

/** Returns whether every program passed. */
async function fuzz(): Promise<boolean> {
  const { arch, thorough, tier: named } = options;
  const known = tiersOf(arch);
  const tiers = known.filter(({ name }) => named?.includes(name) ?? true);
  if (tiers.length < new Set(named).size) {
    command.error(`error: the tiers here are ${known.map(({ name }) => name).join(" ")}`);
  }
  const flags = [arch !== "x64" && ` --arch ${arch}`, thorough && " --thorough", named && ` --tier ${named.join(" ")}`];
  const firstSeed: number = options.seed ?? Math.floor(Math.random() * 1e12);
  const count: number = options.count ?? (options.seed !== undefined && options.seconds === undefined ? 1 : Infinity);
  const deadline = Date.now() + 1000 * (options.seconds ?? (count === Infinity ? 60 : Infinity));
  const trials = trialsFrom(firstSeed, { arch, tiers, thorough }, options.focus);
  const tally = new Tally(firstSeed, tiers);
  const summarize = () => {
    const failed = tally.failedSeeds.length > 0 ? `\nfailed seeds: ${tally.failedSeeds.join(" ")}` : "";
    console.log(`${tally.coverage}\n${showCost(tally.programs)}${failed}\n${tally.headline}`);
  };
  for (const signal of ["SIGINT", "SIGTERM"]) {
    process.on(signal, () => {
      summarize();
      process.exit(1);
    });
  }

  let started = 0;
  const work = async (checker: Checker): Promise<void> => {
    while (started++ < count && Date.now() < deadline && (options.keepGoing || tally.failedSeeds.length === 0)) {
      const trial = trials.next().value;
      if (options.print) console.log(`// seed ${trial.seed}, ${trial.reach}\n${trial.source}`);
      const verdict = await checker.check(trial);
      tally.add(trial, verdict);
      if (tally.programs % PROGRESS_EVERY === 0) console.log(tally.headline);
      if (!("kind" in verdict)) continue;
      console.log(`seed ${trial.seed}: ${verdict.kind}`);
      const replay = `replay: npm run fuzz -- --seed ${trial.seed}${flags.filter(Boolean).join("")}`;
      console.log(`${await explain(checker, trial, verdict, options.shrink)}\n${replay}\n`);
    }
    checker.close();
  };
  await Promise.all(Array.from({ length: options.jobs }, () => work(startChecker(count / options.jobs > LONG_RUN))));
  summarize();
  return tally.failedSeeds.length === 0;
}

/** Returns whether a program fails with the fault, and passes without it. */
async function hunt(fault: Fault): Promise<boolean> {
  const { arch = "x64", name } = fault;
  const { seed = 1, count = PROGRAMS_PER_FAULT, thorough, focus = fault.focus } = options;
  const [sound, faulty] = [startChecker(false), startChecker(false, await bundle("builder", fault))];
  const trials = trialsFrom(seed, { arch, tiers: tiersOf(arch), thorough }, focus);
  try {
    for (let programs = 1; programs <= count; programs++) {
      const trial = trials.next().value;
      const verdict = await faulty.check(trial);
      if (!("kind" in verdict)) continue;
      const control = await sound.check(trial);
      if ("kind" in control) {
        console.log(`seed ${trial.seed} fails even without a fault: ${control.message}`);
        continue;
      }
      console.log(`${name}: caught by program ${programs} (seed ${trial.seed}, ${verdict.kind})`);
      if (options.print) console.log(`${await explain(faulty, trial, verdict, options.shrink)}\n`);
      return true;
    }
    console.log(`${name}: NOT CAUGHT in ${count} programs`);
    return false;
  } finally {
    for (const checker of [sound, faulty]) checker.close();
  }
}

/** Returns whether every fault was caught. */
async function plant(): Promise<boolean> {
  const chosen = FAULTS.filter(({ name }) => options.plant === true || options.plant.includes(name));
  // A fault whose place in the source is gone ends the run at once.
  for (const fault of chosen) withFault(fault);
  const faults = chosen.filter(({ name, arch = "x64", needs }) => {
    const canRun = !needs || tiersOf(arch).some(({ cpu }) => cpu.sets.has(needs));
    if (!canRun) console.log(`${name}: skipped, since this host lacks ${needs}`);
    return canRun;
  });
  let caught = 0;
  for (const fault of faults) caught += Number(await hunt(fault));
  console.log(`${caught} of ${faults.length} faults caught`);
  return caught === faults.length;
}

try {
  process.exitCode = (await (options.plant ? plant() : fuzz())) ? 0 : 1;
} catch (error) {
  command.error(`error: ${(error as Error).message}`);
}
