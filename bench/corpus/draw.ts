import { createHash } from "node:crypto";

const SEED = "lanegen corpus 1";

const lotOf = (name: string): string => createHash("sha256").update(`${SEED}:${name}`).digest("hex");

/** The third of the names that is set aside: those with the lowest lots. The order of `names` does not matter. */
export function drawSetAside(names: readonly string[]): Set<string> {
  const ranked = names.toSorted((one, other) => (lotOf(one) < lotOf(other) ? -1 : 1));
  return new Set(ranked.slice(0, Math.round(names.length / 3)));
}
