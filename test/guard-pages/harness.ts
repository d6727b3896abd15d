// Compiles cases for a tier, and has guest.mjs run them.
//
// A case has a `label`, the `parameters` and `body` of a kernel, and `calls`. A call has `args`, and says whether it
// `throws` unless either will do.
import { spawnSync } from "node:child_process";
import { closeSync, openSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { serialize } from "node:v8";
import { compile, formatDiagnostic } from "lanegen";
import { TYPED_ARRAYS } from "../../il/typed-arrays.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { GEOMETRY_CLASSES } from "../../intrinsics/portable/geometry.js";
import { bitsOf, classBits, classOf, LANES, laneOf, VECTOR_CLASSES } from "../../intrinsics/types.js";
import { withImplied } from "../../isa/sets.js";
import { spawnNodeOn } from "../../scripts/emulation/machines.mjs";
import { TIERS } from "../portable/replay.mjs";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";

/**
 * By default the cases take turns among the tiers. LANEGEN_EXHAUSTIVE=1 tries each on every tier, optimised and not,
 * and `3/8` the third of eight parts of that.
 */
export const IS_EXHAUSTIVE = Boolean(process.env.LANEGEN_EXHAUSTIVE);
const [PART, PARTS = 1] = (process.env.LANEGEN_EXHAUSTIVE || "1").split("/").map(Number);

/** One item in each `period`, from the one at `turn`. */
export const share = (items, period, turn = 0) =>
  IS_EXHAUSTIVE ? items : items.filter((_, index) => index % period === turn % period);

export const range = (count, first = 0) => Array.from({ length: count }, (_, index) => first + index);

export const arrayType = (lane) => TYPED_ARRAYS[lane].name;

export const laneCountOf = (type, { vectorBits }) => classBits(classOf(type), vectorBits) / bitsOf(laneOf(type));

/**
 * An argument of which `length` elements can be touched. With a `margin`, the array has that many more on each side,
 * so that it reaches into the unmapped page. `contents` are bytes, which repeat.
 */
export const fenced = (lane, length, { margin = 0, contents } = {}) => ({
  type: lane in TYPED_ARRAYS ? arrayType(lane) : lane,
  length,
  margin,
  contents,
});

export const tierWith = (name, arch, sets, vectorBits) => ({
  name,
  arch,
  sets: [...withImplied(arch, [arch === "x64" ? "sse2" : "neon", ...sets])],
  vectorBits,
});

export function namedTier(name) {
  const { arch = "x64", sets, vectorBits } = TIERS[name];
  return tierWith(name, arch, sets, vectorBits);
}

const PLATFORM_NAMES = new Set(PLATFORM_CLASSES.map(({ name }) => name.split(".")[0]));
const NAMES = [...PLATFORM_NAMES, ...VECTOR_CLASSES, ...GEOMETRY_CLASSES, ...LANES, "int", "BitOperations"];
const BATCH_SIZE = 250;

export function jobOf(tier, cases, optimize = true) {
  const kernels = cases.map(
    ({ tag = "", parameters, body }, id) => `${tag} export function k${id}(${parameters}): void { ${body} }`,
  );
  const { image, diagnostics } = compile(`import { ${NAMES} } from "lanegen/intrinsics";\n${kernels.join("\n")}`, {
    targetArch: tier.arch,
    instructionSet: tier.sets.includes("sve") ? [`sve${tier.vectorBits}`, ...tier.sets] : tier.sets,
    optimisticInstructionSet: "none",
    verify: true,
    optimize,
  });
  if (!image) throw new Error(formatDiagnostic(diagnostics.find(({ severity }) => severity === "error")));
  return { image, mode: "image", tier, cases: cases.map(({ label, calls }, id) => ({ name: `k${id}`, label, calls })) };
}

export function jobsFor(tier, all) {
  const cases = all.filter((_, index) => index % PARTS === PART - 1);
  return (IS_EXHAUSTIVE ? [true, false] : [true]).flatMap((optimize) =>
    range(Math.ceil(cases.length / BATCH_SIZE)).map((batch) =>
      jobOf(tier, cases.slice(batch * BATCH_SIZE, (batch + 1) * BATCH_SIZE), optimize),
    ),
  );
}

/** Runs jobs here or on an emulated machine. Returns how many cases passed, or throws for the first that does not. */
export function runJobs(context, jobs, machine = undefined) {
  if (process.platform === "win32") context.skip("skipped: needs mmap");
  const folder = temporaryFolder(context);
  const [input, log] = [join(folder, "jobs"), join(folder, "log")];
  writeFileSync(input, serialize(jobs));
  const args = [join(PACKAGE_ROOT, "test/guard-pages/guest.mjs"), input];
  const options = { cwd: folder, encoding: "utf8", stdio: ["ignore", openSync(log, "w"), "pipe"] };
  const { status, signal, stderr } = machine
    ? spawnNodeOn(machine, ["--no-opt", ...args], options)
    : spawnSync(process.execPath, args, options);
  closeSync(options.stdio[1]);
  const started = readFileSync(log, "utf8").match(/.+/g) ?? [];
  if (status !== 0) throw new Error(`${started.at(-1)}: ${signal ?? /\w*Error: .*/.exec(stderr)?.[0] ?? stderr}`);
  return started.length;
}

export const caseCount = (jobs) => jobs.reduce((count, { cases }) => count + cases.length, 0);
