// Keeps count of what the memory of a build grows with, and stops the build before it runs out.

import type { Located, Reporter, Span } from "./diagnostics.js";
import { LIMITS, thousands } from "./limits.js";

/** Ends a build whose error has been reported. */
export class AllowanceSpent extends Error {}

const UNITS = { syntaxNodes: "nodes of syntax", buildOperations: "operations" } as const;

export class Allowance {
  private readonly spent = { syntaxNodes: 0, buildOperations: 0 };

  constructor(private readonly reporter: Reporter) {}

  spend(limit: keyof typeof UNITS, count: number, file: Located, span: Span): void {
    this.spent[limit] += count;
    if (this.spent[limit] <= LIMITS[limit]) return;
    const message = `a build has at most ${thousands(LIMITS[limit])} ${UNITS[limit]}`;
    this.reporter.error(file, span, message, "build several smaller images, or pass large data as an argument");
    throw new AllowanceSpent();
  }
}
