import type { Reason } from "../../abi/body.js";
import type { Position } from "../../abi/position.js";
import type { Dependencies } from "../../isa/dependencies.js";
import { type Architecture, type InstructionSet, inTableOrder } from "../../isa/sets.js";

export interface Target {
  readonly arch: Architecture;
  /** Sets that need no record. Closed under implication. */
  readonly baseline: ReadonlySet<InstructionSet>;
  /** Sets that code may use: the baseline and the optimistic ones. Closed under implication. */
  readonly available: ReadonlySet<InstructionSet>;
  /** The width of `Vector<T>`. */
  readonly vectorBits: number;
}

/** The only view that code generation has of its target. It records what one body comes to depend on, and why. */
export class TargetQueries {
  readonly arch: Architecture;
  private readonly reasons = new Map<string, Reason>();

  constructor(private readonly target: Target) {
    this.arch = target.arch;
  }

  /** For a choice between sequences that give the same bits. Only instructions really emitted are then recorded. */
  opportunistically(set: InstructionSet): boolean {
    return this.target.available.has(set);
  }

  isBaseline(set: InstructionSet): boolean {
    return this.target.baseline.has(set);
  }

  /** `opportunistically`, for the width of `Vector<T>`. Whoever emits code that holds at only this width must ask `vectorBits`. */
  get opportunisticVectorBits(): number {
    return this.target.vectorBits;
  }

  /** For a question whose answer shapes behaviour. Returns a set that the target lacks, if there is one. */
  missing(sets: readonly InstructionSet[], at: Position, cause: string): InstructionSet | undefined {
    const absent = sets.find((set) => !this.target.available.has(set));
    if (absent) this.record({ record: "forbids", set: absent, at, cause });
    else for (const set of sets) this.uses(set, at, cause);
    return absent;
  }

  exactly(set: InstructionSet, at: Position, cause: string): boolean {
    return this.missing([set], at, cause) === undefined;
  }

  vectorBits(at: Position, cause: string): number {
    this.record({ record: "vectorBits", set: null, at, cause });
    return this.target.vectorBits;
  }

  uses(set: InstructionSet, at: Position, cause: string): void {
    if (this.target.baseline.has(set)) return;
    if (!this.target.available.has(set)) throw new Error(`${cause} needs ${set}, which the target lacks`);
    this.record({ record: "requires", set, at, cause });
  }

  dependencies(): Dependencies & { readonly reasons: readonly Reason[] } {
    const reasons = [...this.reasons.values()];
    const setsOf = (record: Reason["record"]): InstructionSet[] =>
      inTableOrder(
        this.arch,
        reasons.flatMap((reason) => (reason.record === record && reason.set ? [reason.set] : [])),
      );
    const vectorBits = this.reasons.has("vectorBits") ? this.target.vectorBits : null;
    return { requires: setsOf("requires"), forbids: setsOf("forbids"), vectorBits, reasons };
  }

  private record(reason: Reason): void {
    const key = reason.set ?? reason.record;
    if (!this.reasons.has(key)) this.reasons.set(key, reason);
  }
}
