// Chooses the ways to run a program. Compiling is most of the cost, so each program gets few, and the seeds share out
// the combinations.

import { ARM64 } from "../../codegen/arm64/index.js";
import { passesOf } from "../../codegen/pipeline.js";
import { X64 } from "../../codegen/x64/index.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import type { Program } from "./generate/program.js";
import type { Random } from "./random.js";
import type { Tier } from "./tiers.js";

/** One way to run a program natively. */
export interface Way {
  readonly host: Tier;
  readonly builtFor: Tier;
  readonly optimize: boolean;
  /** The optional passes that its image is built without. */
  readonly skipPasses?: readonly string[];
  readonly mode: "auto" | "jit";
  /** Also check the image's records against a disassembler, since a hidden set's instructions still run here. */
  readonly audit?: boolean;
}

export function showWay({ host, builtFor, optimize, skipPasses, mode }: Way): string {
  if (mode === "jit") return `the JIT on ${host.name}`;
  const moved = host.name === builtFor.name ? "" : ` on ${host.name}`;
  const skipped = skipPasses ? ` without ${skipPasses.join()}` : "";
  return `${optimize ? "optimised" : "unoptimised"} code for ${builtFor.name}${moved}${skipped}`;
}

export const wayOn = (host: Tier, optimize = true): Way => ({ host, builtFor: host, optimize, mode: "auto" });

/** Mostly a tier on which some of the program's intrinsics run, and more often a rich one. */
function firstTier(random: Random, { platformClasses }: Program, tiers: readonly Tier[]): Tier {
  const classes = PLATFORM_CLASSES.filter(({ name }) => platformClasses.includes(name));
  const able = tiers.filter(({ cpu }) => classes.some(({ sets }) => sets.every((set) => cpu.sets.has(set))));
  const suited = able.length > 0 && random.chance(0.9) ? able : tiers;
  return random.chance(0.4) ? random.recent(suited) : random.pick(suited);
}

/** Mostly a few, so that the rest still have work to do, on graphs that they would not otherwise be given. */
function somePasses(random: Random, { cpu }: Tier): string[] {
  const optional = passesOf({ x64: X64, arm64: ARM64 }[cpu.arch]).filter(({ required }) => !required);
  const [certain, share] = [random.pick(optional), random.pick([0, 0.15, 0.15, 0.5])];
  return optional.filter((pass) => random.chance(share) || pass === certain).map(({ name }) => name);
}

/** Always optimised code, and something to compare it with: the interpreter if that can be, or else unoptimised code. */
export function chooseWays(random: Random, program: Program, tiers: readonly Tier[], thorough: boolean): Way[] {
  const [first, second] = [firstTier(random, program, tiers), random.pick(tiers)];
  const isPortable = program.reach === "portable";
  const sometimes = (probability: number, ...ways: Way[]) => (random.chance(probability) || thorough ? ways : []);
  // An emulated compiler is some thirty times slower.
  const jitShare = first.machine ? 0.015 : 0.06;
  const moved = { ...wayOn(second), builtFor: first };
  return [
    { ...wayOn(first), audit: random.chance(0.1) || thorough },
    ...sometimes(isPortable ? 0.12 : 1, wayOn(first, false)),
    ...sometimes(0.35, { ...wayOn(first), skipPasses: somePasses(random, first) }),
    ...sometimes(jitShare, { ...wayOn(first), mode: "jit" }),
    ...sometimes(jitShare, moved, ...(isPortable ? [] : [wayOn(second, false)])),
    ...sometimes(0, wayOn(second)),
  ];
}
