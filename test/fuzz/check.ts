// Runs one program in several ways, and compares results, errors and every byte of memory.

import { arm64Command } from "../../scripts/emulation/machines.mjs";
import type { BuildReply, BuildRequest, Built } from "./builder.js";
import type { Call } from "./calls.js";
import { difference, sparesCanaries } from "./compare.js";
import type { Reach } from "./generate/scope.js";
import type { Outcome } from "./outcome.js";
import type { RunReply, RunRequest } from "./runner.js";
import { type Loss, Sandbox } from "./sandbox.js";
import { loadOptions, type Tier } from "./tiers.js";
import { showWay, type Way } from "./ways.js";

export interface Case {
  readonly source: string;
  readonly reach: Reach;
  readonly ways: readonly Way[];
  readonly calls: readonly Call[];
}

export interface Failure {
  /** A shrunk case must fail in the same kind of way. */
  readonly kind: "rejected" | "compiler" | "audit" | "difference" | "canary" | "crash" | "hang";
  readonly message: string;
  /** The ways and the call that show it, where known. */
  readonly ways?: readonly Way[];
  readonly call?: Call;
}

export interface Success {
  /** How many calls ran to their end. */
  readonly returned: number;
  /** For each way, whether `main` came from the image or the JIT. */
  readonly sources: readonly string[];
  readonly isVectorised: boolean;
}

export interface CheckerOptions {
  /** The paths of the bundles of builder.ts and runner.ts. */
  readonly builder: string;
  readonly runner: string;
  readonly timeoutSeconds: number;
  /** V8's optimiser takes some hundreds of programs to repay its own time. */
  readonly isLongRun: boolean;
}

interface Reference {
  readonly outcomes: readonly Outcome[];
  /** None for the interpreter. */
  readonly way?: Way;
}

const THRIFTY_COLLECTOR = ["--min-semi-space-size=32", "--max-semi-space-size=32", "--single-threaded-gc"];

/** Has the loader wrap a kernel in a closure, which is quicker to make. */
const CLOSURE_WRAPPERS = "--disallow-code-generation-from-strings";

const imageKey = ({ builtFor, optimize, skipPasses }: Way): string => `${builtFor.name} ${optimize} ${skipPasses}`;

/** One way for each image that they need. */
const buildsAmong = (ways: readonly Way[]): Way[] =>
  ways.filter((way) => way === ways.find((other) => imageKey(other) === imageKey(way)));

/** The pattern also finds `asVector<T>`. */
const widthOn = ({ cpu }: Tier, source: string): number => (/Vector[.<]/.test(source) ? cpu.vectorBits : 128);

/** The widths of `Vector<T>` at which a case is interpreted. */
const widthsOf = ({ source, reach, ways }: Case): number[] =>
  reach === "portable" ? [...new Set(ways.map(({ host }) => widthOn(host, source)))] : [];

function compare(calls: readonly Call[], reference: Reference, way: Way, outcomes: Outcome[]): Failure | undefined {
  for (const [position, call] of calls.entries()) {
    const found = difference(call, reference.outcomes[position], outcomes[position], !reference.way);
    if (!found) continue;
    const message = `${reference.way ? showWay(reference.way) : "the interpreter"} ${found[0]}\n${showWay(way)} ${found[1]}`;
    return { kind: "difference", message, ways: reference.way ? [reference.way, way] : [way], call };
  }
  return undefined;
}

function checkCanaries(calls: readonly Call[], way: Way, outcomes: Outcome[]): Failure | undefined {
  const call = calls.find((candidate, position) => !sparesCanaries(candidate, outcomes[position]));
  return call && { kind: "canary", message: `${showWay(way)} writes outside the arrays`, ways: [way], call };
}

/** The first of each group of ways is compared with the interpreter, and the others with it, NaNs included. */
export async function judge(
  given: Case,
  built: Built,
  runOn: (host: Tier, request: RunRequest) => Promise<RunReply | Loss>,
): Promise<Failure | Success> {
  const { source, reach, ways, calls } = given;
  const [builds, widths] = [buildsAmong(ways), widthsOf(given)];
  const references = new Map<string | number, Reference>();
  const sources: string[] = [];
  let returned = 0;
  for (const way of ways) {
    const { host, mode } = way;
    const image = built.images[builds.findIndex((other) => imageKey(other) === imageKey(way))];
    const ran = await runOn(host, { image, options: { ...loadOptions(host.cpu), mode }, calls });
    if ("lost" in ran) return { kind: ran.lost, message: `${showWay(way)}: ${ran.message}`, ways: [way] };
    if ("error" in ran) return { kind: "compiler", message: `${showWay(way)}: ${ran.error}`, ways: [way] };
    const { outcomes } = ran;
    const group = reach === "platform" ? host.name : widthOn(host, source);
    const interpreted = built.interpreted[widths.indexOf(widthOn(host, source))];
    const reference = references.get(group) ?? (interpreted && { outcomes: interpreted });
    const failure = reference ? compare(calls, reference, way, outcomes) : checkCanaries(calls, way, outcomes);
    if (failure) return failure;
    if (!references.has(group)) references.set(group, { way, outcomes });
    sources.push(ran.source);
    returned = outcomes.filter(({ threw }) => !threw).length;
  }
  return { returned, sources, isVectorised: built.isVectorised };
}

/** Owns a builder, and a runner for each machine. It checks one case at a time. */
export class Checker {
  private readonly flags: string[];
  private readonly builder: Sandbox<BuildRequest, BuildReply>;
  private readonly runners = new Map<string | undefined, Sandbox<RunRequest, RunReply>>();

  constructor(private readonly options: CheckerOptions) {
    this.flags = [...THRIFTY_COLLECTOR, ...(options.isLongRun ? [] : ["--no-opt"])];
    const args = [...this.flags, CLOSURE_WRAPPERS, options.builder];
    this.builder = new Sandbox({ file: process.execPath, args }, options.timeoutSeconds);
  }

  /** The CPU time spent so far. */
  get seconds(): { building: number; running: number } {
    const running = [...this.runners.values()].reduce((total, { seconds }) => total + seconds, 0);
    return { building: this.builder.seconds, running };
  }

  async build(given: Case): Promise<Failure | Built> {
    const { source, ways, calls } = given;
    const [builds, widths] = [buildsAmong(ways), widthsOf(given)];
    const targets = builds.map(({ builtFor: { cpu }, optimize, skipPasses, audit }) => ({
      cpu,
      optimize,
      skipPasses,
      audit,
    }));
    const built = await this.builder.ask({ source, targets, widths, calls: widths.length > 0 ? calls : [] });
    if ("lost" in built) return { kind: built.lost, message: `compiling or interpreting: ${built.message}` };
    if (!("kind" in built)) return built;
    const { kind, message, target } = built;
    if (target === undefined) return { kind, message };
    return { kind, message: `${showWay(builds[target])}: ${message}`, ways: [builds[target]] };
  }

  async check(given: Case): Promise<Failure | Success> {
    const built = await this.build(given);
    return "kind" in built ? built : judge(given, built, (host, request) => this.runnerFor(host).ask(request));
  }

  close(): void {
    for (const sandbox of [this.builder, ...this.runners.values()]) sandbox.close();
  }

  private runnerFor({ machine }: Tier): Sandbox<RunRequest, RunReply> {
    const known = this.runners.get(machine);
    if (known) return known;
    const { runner, timeoutSeconds } = this.options;
    // Under QEMU, all code that V8 generates must be translated too.
    const command = machine
      ? arm64Command(machine, ["--no-opt", "--single-threaded-gc", CLOSURE_WRAPPERS, runner])
      : { file: process.execPath, args: [...this.flags, runner] };
    const sandbox = new Sandbox<RunRequest, RunReply>(command, timeoutSeconds);
    this.runners.set(machine, sandbox);
    return sandbox;
  }
}
