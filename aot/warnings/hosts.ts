// A sample of the hosts that a build may meet, and integers whose value depends only on the host.
//
// A path through `isSupported` tests and intrinsics asks for some sets and against others. If any host takes it, so does
// the poorest one that has the sets asked for. The sample is therefore the baseline with each combination of the sets
// that the kernels name.

import type { PlatformClass } from "../../intrinsics/platform.js";
import { type Cpu, cpuWith, type InstructionSet, inTableOrder, type Platform, withImplied } from "../../isa/index.js";

/** Some hosts of the sample, a bit for each. */
export type Hosts = bigint;

/** For each value, the hosts on which an integer or boolean is sure to have it. On all others it is unknown. */
export type Known = ReadonlyMap<bigint, Hosts>;

export const UNKNOWN: Known = new Map();

/** Beyond this, the larger combinations are left out. That can lose a warning, but never adds one. */
const MAX_HOSTS_PER_ARCHITECTURE = 1024;

type Question = Pick<PlatformClass, "arch" | "sets">;

/** A kernel can also tell these from the width of its vectors. */
const WIDENING: readonly Question[] = [
  { arch: "x64", sets: ["avx2"] },
  { arch: "x64", sets: ["avx512"] },
  { arch: "arm64", sets: ["sve"] },
];

function combinations({ arch, baseline }: Platform, questions: readonly Question[]): Cpu[] {
  const found = new Map<string, Cpu>();
  const add = (wanted: Iterable<InstructionSet>): void => {
    const sets = withImplied(arch, wanted);
    found.set(inTableOrder(arch, sets).join(), cpuWith(arch, sets, { sveBits: 256 }));
  };
  add(baseline);
  for (const cpu of found.values()) {
    if (found.size >= MAX_HOSTS_PER_ARCHITECTURE) break;
    for (const question of questions) if (question.arch === arch) add([...cpu.sets, ...question.sets]);
  }
  return [...found.values()];
}

export function addKnown(known: Map<bigint, Hosts>, value: bigint, hosts: Hosts): void {
  if (hosts !== 0n) known.set(value, (known.get(value) ?? 0n) | hosts);
}

export class HostSample {
  readonly all: Hosts;
  private readonly cpus: readonly Cpu[];
  private readonly answers = new Map<string, Known>();

  constructor(platforms: readonly Platform[], named: Iterable<PlatformClass>) {
    const questions = [...named, ...WIDENING];
    this.cpus = platforms.flatMap((platform) => combinations(platform, questions));
    this.all = (1n << BigInt(this.cpus.length)) - 1n;
  }

  /** What each host answers to a question, which `name` identifies. */
  ask(name: string, answer: (cpu: Cpu) => number | boolean): Known {
    const cached = this.answers.get(name);
    if (cached) return cached;
    const known = new Map<bigint, Hosts>();
    for (const [index, cpu] of this.cpus.entries()) addKnown(known, BigInt(answer(cpu)), 1n << BigInt(index));
    this.answers.set(name, known);
    return known;
  }

  isSupported({ name, arch, sets }: PlatformClass): Known {
    return this.ask(name, (cpu) => cpu.arch === arch && sets.every((set) => cpu.sets.has(set)));
  }

  /** The poorest of some hosts, of the first architecture that has any. */
  first(hosts: Hosts): Cpu {
    return this.cpus[(hosts & -hosts).toString(2).length - 1];
  }
}

/** What is known where two paths meet, given the hosts that can take each. */
export function meetKnown(one: Known, oneHosts: Hosts, other: Known, otherHosts: Hosts): Known {
  if (one === other) return one;
  const known = new Map<bigint, Hosts>();
  for (const value of [...one.keys(), ...other.keys()]) {
    const agreeing = ((one.get(value) ?? 0n) | ~oneHosts) & ((other.get(value) ?? 0n) | ~otherHosts);
    addKnown(known, value, agreeing & (oneHosts | otherHosts));
  }
  return known;
}
