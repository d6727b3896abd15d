// Definite assignment over structured control flow, without copying a set at each branch.
//
// The locals assigned on the current path form a stack, the trail. Starting another path from an earlier point unwinds
// it. A join remembers which entries above its starting point were present at every arrival. Entries leave the trail
// from the top only, so an arrival looks at just those that left since the last one. The total cost is the number of
// assignments times their depth of nesting.

import type { Local } from "./module.js";

interface Entry {
  readonly local: Local;
  /** Its position in the trail. */
  readonly height: number;
}

/** A point where paths part, and the later point where they meet. */
export interface Join {
  readonly height: number;
  readonly reachable: boolean;
  /** In trail order. Undefined until a path arrives. */
  common?: Entry[];
}

export class Assignments {
  reachable = true;
  private readonly trail: Entry[] = [];
  /** By local. */
  private readonly entries: (Entry | undefined)[];

  constructor(localCount: number) {
    this.entries = new Array(localCount).fill(undefined);
  }

  /** In unreachable code, every local counts as assigned. */
  has(local: Local): boolean {
    return !this.reachable || this.entries[local] !== undefined;
  }

  assign(local: Local): void {
    if (this.has(local)) return;
    const entry = { local, height: this.trail.length };
    this.entries[local] = entry;
    this.trail.push(entry);
  }

  fork(): Join {
    return { height: this.trail.length, reachable: this.reachable };
  }

  /** Starts another path from where the join was forked. */
  restart(join: Join): void {
    while (this.trail.length > join.height) this.entries[(this.trail.pop() as Entry).local] = undefined;
    this.reachable = join.reachable;
  }

  /** Ends the current path at the join. */
  arrive(join: Join): void {
    if (!this.reachable) return;
    this.reachable = false;
    join.common ??= this.trail.slice(join.height);
    const { common } = join;
    let stillPresent = common.length;
    while (stillPresent > 0 && !this.isOnTrail(common[stillPresent - 1])) stillPresent--;
    if (stillPresent === common.length) return;
    const assignedAgain = common.splice(stillPresent).flatMap(({ local }) => this.entries[local] ?? []);
    for (const entry of assignedAgain.sort((left, right) => left.height - right.height)) common.push(entry);
  }

  /** Ends the current path at the join, and continues from there. */
  meet(join: Join): void {
    this.arrive(join);
    this.restart(join);
    this.reachable = join.common !== undefined;
    for (const { local } of join.common ?? []) this.assign(local);
  }

  private isOnTrail(entry: Entry): boolean {
    return this.trail[entry.height] === entry;
  }
}
