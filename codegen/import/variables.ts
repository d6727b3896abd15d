import { type Control, forEachStatement, type IlFunction, type Local, nestedBodies } from "../../il/module.js";
import { filled } from "../lists.js";

/**
 * Finds the locals that a statement changes, which are the only ones that can need a block parameter after it or at
 * its head. A local that is assigned in one place never does: that place dominates all its uses.
 */
export class Variables {
  private readonly assignments: number[];
  private readonly changed = new Map<Control, readonly Local[]>();

  constructor({ locals, parameterCount, body }: IlFunction) {
    this.assignments = filled(locals.length, 0).fill(1, 0, parameterCount);
    forEachStatement(body, (statement) => {
      if ("results" in statement) for (const local of statement.results) this.assignments[local]++;
    });
  }

  changedBy(statement: Control): readonly Local[] {
    const known = this.changed.get(statement);
    if (known) return known;
    const found = new Set<Local>();
    for (const body of nestedBodies(statement)) {
      for (const inner of body) {
        const assigned = "results" in inner ? inner.results : this.changedBy(inner);
        for (const local of assigned) if (this.assignments[local] > 1) found.add(local);
      }
    }
    const locals = [...found];
    this.changed.set(statement, locals);
    return locals;
  }
}
