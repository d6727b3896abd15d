import { type Control, type IlFunction, type Local, mentions, nestedBodies, type Statement } from "../../il/module.js";
import { filled } from "../ssa/lists.js";

/**
 * Finds the locals that a statement changes, which are the only ones that can need a block parameter after it or at
 * its head. A local that is assigned in one place never does: that place dominates all its uses. Nor does one that
 * nothing outside the statement mentions, since it is assigned afresh on each way in.
 */
export class Variables {
  private readonly assignments: number[];
  /** For each local, the numbers of the first and the last statement that mention it. Statements count from 1. */
  private readonly first: number[];
  private readonly last: number[];
  /** The numbers of a statement and of the last one inside it. */
  private readonly extents = new Map<Control, readonly [number, number]>();
  private readonly changed = new Map<Control, readonly Local[]>();
  private count = 0;

  constructor({ locals, parameterCount, body }: IlFunction) {
    this.assignments = filled(locals.length, 0).fill(1, 0, parameterCount);
    this.first = filled(locals.length, -1).fill(0, 0, parameterCount);
    this.last = filled(locals.length, 0);
    this.survey(body);
  }

  changedBy(statement: Control): readonly Local[] {
    const known = this.changed.get(statement);
    if (known) return known;
    const [start, end] = this.extents.get(statement) as [number, number];
    const found = new Set<Local>();
    for (const body of nestedBodies(statement)) {
      for (const inner of body) {
        for (const local of "results" in inner ? inner.results : this.changedBy(inner)) {
          if (this.assignments[local] > 1 && (this.first[local] <= start || this.last[local] > end)) found.add(local);
        }
      }
    }
    const locals = [...found];
    this.changed.set(statement, locals);
    return locals;
  }

  private survey(body: readonly Statement[]): void {
    for (const statement of body) {
      const start = ++this.count;
      for (const local of mentions(statement)) {
        if (this.first[local] < 0) this.first[local] = start;
        this.last[local] = start;
      }
      if ("results" in statement) {
        for (const local of statement.results) this.assignments[local]++;
      } else {
        for (const nested of nestedBodies(statement)) this.survey(nested);
        this.extents.set(statement, [start, this.count]);
      }
    }
  }
}
