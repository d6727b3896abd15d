// Counts what a run has covered.

import type { Failure, Success } from "./check.js";
import type { Tier } from "./tiers.js";
import type { Trial } from "./trials.js";

const COLUMNS = ["optimised", "vectorised", "fewer passes", "unoptimised", "JIT", "other tier's", "audited"] as const;

export class Tally {
  programs = 0;
  readonly failedSeeds: number[] = [];
  private calls = 0;
  private returned = 0;
  private readonly counts = new Map<string, number>();

  constructor(
    private readonly firstSeed: number,
    private readonly tiers: readonly Tier[],
  ) {}

  add({ seed, reach, ways, calls }: Omit<Trial, "program">, verdict: Failure | Success): void {
    this.programs++;
    this.count(reach);
    if ("kind" in verdict) {
      this.failedSeeds.push(seed);
      return;
    }
    this.calls += calls.length;
    this.returned += verdict.returned;
    if (verdict.isVectorised) this.count(`${ways[0].host.name} vectorised`);
    for (const [position, { host, builtFor, optimize, skipPasses, audit }] of ways.entries()) {
      const own = skipPasses ? "fewer passes" : optimize ? "optimised" : "unoptimised";
      const column = verdict.sources[position] === "jit" ? "JIT" : host === builtFor ? own : "other tier's";
      this.count(`${host.name} ${column}`);
      if (audit) this.count(`${host.name} audited`);
    }
  }

  get headline(): string {
    const share = Math.round((100 * this.returned) / Math.max(this.calls, 1));
    const failed = `${this.failedSeeds.length} failed`;
    return `${this.programs} programs from seed ${this.firstSeed}, ${failed}; ${share}% of calls ran to their end`;
  }

  /** How many programs there were of each kind, and how often each way ran on each tier. */
  get coverage(): string {
    const countOf = (key: string) => this.counts.get(key) ?? 0;
    const width = Math.max(...this.tiers.map(({ name }) => name.length));
    const row = (name: string, cells: readonly (string | number)[]) =>
      name.padEnd(width) + cells.map((cell) => String(cell).padStart(14)).join("");
    const cellsOf = (name: string) => COLUMNS.map((column) => countOf(`${name} ${column}`));
    return [
      row("", COLUMNS),
      ...this.tiers.map(({ name }) => row(name, cellsOf(name))),
      ["portable", "nanBits", "platform"].map((reach) => `${countOf(reach)} ${reach}`).join(", "),
    ].join("\n");
  }

  private count(key: string): void {
    this.counts.set(key, (this.counts.get(key) ?? 0) + 1);
  }
}
