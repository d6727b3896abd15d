// What the decoders of both architectures share: from the sets that a CPU reports to those that may be used.

import type { DetectedCpu } from "./cpu.js";
import { type Architecture, type InstructionSet, SETS, type SetInfo } from "./sets.js";

/**
 * `obstacle` says why a reported set must not be used, if so. Its `unmet` is such a reason if the set implies one that
 * is not usable, and must not be overruled.
 */
export function sortReported(
  arch: Architecture,
  isReported: (info: SetInfo) => boolean | undefined,
  obstacle: (info: SetInfo, unmet: string | undefined) => string | undefined,
): Pick<DetectedCpu, "arch" | "sets" | "unusable"> {
  const sets = new Set<InstructionSet>();
  const unusable: { set: InstructionSet; reason: string }[] = [];
  for (const info of SETS[arch].filter(isReported)) {
    const lacking = info.implies.filter((implied) => !sets.has(implied));
    const reason = obstacle(info, lacking.length > 0 ? `it needs ${lacking.join(" and ")}` : undefined);
    if (reason === undefined) sets.add(info.name);
    else unusable.push({ set: info.name, reason });
  }
  return { arch, sets, unusable };
}
