// Turns a seed into a case, and a case that fails into a small one.

import type { Architecture } from "../../isa/index.js";
import { generateCall, showCall } from "./calls.js";
import type { Case, Checker, Failure } from "./check.js";
import { generateProgram, isAbout, type Program } from "./generate/program.js";
import { Random } from "./random.js";
import { shrink } from "./shrink.js";
import { print } from "./syntax.js";
import type { Tier } from "./tiers.js";
import { chooseWays } from "./ways.js";

/** All that decides which case a seed stands for. */
export interface Recipe {
  readonly arch: Architecture;
  readonly tiers: readonly Tier[];
  readonly thorough: boolean;
}

export interface Trial extends Case {
  readonly seed: number;
  readonly program: Program;
}

export function* trialsFrom(first: number, { arch, tiers, thorough }: Recipe, topic?: string): Generator<Trial, never> {
  for (let seed = first; ; seed++) {
    if (topic && !isAbout(topic, seed, arch)) continue;
    const program = generateProgram(seed, arch);
    const random = new Random(~seed);
    const ways = chooseWays(random, program, tiers, thorough);
    const calls = Array.from({ length: thorough ? 16 : 8 }, () => generateCall(random, program));
    yield { seed, program, source: print(program.declarations), reach: program.reach, ways, calls };
  }
}

const isStatic = ({ kind }: Failure): boolean => kind === "rejected" || kind === "compiler" || kind === "audit";

/** What must stay the same while a case shrinks: its kind, and for a compiler's error the words of its message. */
const essence = (failure: Failure): string =>
  isStatic(failure) ? failure.message.split("\n")[0].replace(/\d+|`.*`/g, "") : failure.kind;

/** Shrinks a trial for at most this long. Returns its source, its arguments and what goes wrong. */
export async function explain(checker: Checker, trial: Trial, found: Failure, seconds: number): Promise<string> {
  const deadline = Date.now() + seconds * 1000;
  let smallest: Case = trial;
  let failure = found;
  const tryCase = async (changes: Partial<Case>): Promise<boolean> => {
    if (Date.now() >= deadline) return false;
    const candidate = { ...smallest, ...changes };
    const verdict = await checker.check(candidate);
    if (!("kind" in verdict) || essence(verdict) !== essence(found)) return false;
    [smallest, failure] = [candidate, verdict];
    return true;
  };
  for (const ways of found.ways ? [found.ways] : trial.ways.map((way) => [way])) {
    if (await tryCase({ ways })) break;
  }
  for (const call of found.call ? [found.call] : trial.calls) if (await tryCase({ calls: [call] })) break;
  const { declarations } = trial.program;
  await shrink(declarations, () => tryCase({ source: print(declarations) }), deadline);
  const args = isStatic(failure) ? "" : `${showCall(failure.call ?? smallest.calls[0], smallest.source)}\n\n`;
  return `${smallest.source}\n${args}${failure.message}`;
}
