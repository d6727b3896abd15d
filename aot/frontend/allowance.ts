// Keeps count of what the memory of a build grows with, and stops the build before it runs out.

import type { Located, Reporter, Span } from "./diagnostics.js";
import { LIMITS, thousands } from "./limits.js";

/** Ends a build whose error has been reported. */
export class AllowanceSpent extends Error {}

const UNITS = { tokens: "tokens", buildOperations: "operations" } as const;

type Limit = keyof typeof UNITS;

export class Allowance {
  private readonly spent = { tokens: 0, buildOperations: 0 };

  constructor(private readonly reporter: Reporter) {}

  spend(limit: Limit, count: number, file: Located, span: Span): void {
    this.ensureRoom(limit, count, file, span);
    this.spent[limit] += count;
  }

  ensureRoom(limit: Limit, count: number, file: Located, span: Span): void {
    if (this.spent[limit] + count <= LIMITS[limit]) return;
    const message = `a build has at most ${thousands(LIMITS[limit])} ${UNITS[limit]}`;
    this.reporter.error(file, span, message, "build several smaller images, or pass large data as an argument");
    throw new AllowanceSpent();
  }
}
