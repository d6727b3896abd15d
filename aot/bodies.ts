// Decides which bodies a method gets.
//
// Targets are taken richest first. If the body of a target with more sets also fits this one, then it gained nothing
// from the sets that this one lacks, and compiling again would find nothing better. So a method is compiled about once
// per distinct body, however many targets there are.

import { isDeepStrictEqual } from "node:util";
import type { Body } from "../abi/body.js";
import type { Target } from "../codegen/index.js";
import type { ImageHeader } from "../image-format/index.js";
import { bodyFits, type Cpu } from "../isa/index.js";

const essence = ({ bytes, cells, requires, forbids, vectorBits }: Body) => [
  bytes,
  cells,
  requires,
  forbids,
  vectorBits,
];

/** `onInherit` hears of each target that is not compiled for, and of the one whose body it takes. Both are indices. */
type Plan = (
  compile: (target: Target, index: number) => Body,
  onInherit?: (heir: number, richer: number) => void,
) => Body[];

/** Returns a function that gives the bodies of a method, given a way to compile it. */
export function bodyPlanner({ arch, baseline, targets }: ImageHeader): Plan {
  const baselineSets = new Set(baseline);
  const cpus = targets.map(({ sets, vectorBits }): Cpu => ({ arch, sets: new Set(sets), vectorBits }));
  const richerOnes = targets.map(({ sets }, index) =>
    [...cpus.keys()].filter((earlier) => earlier < index && sets.every((set) => cpus[earlier].sets.has(set))),
  );

  return (compile, onInherit) => {
    const bodyOfTarget: Body[] = [];
    for (const [index, cpu] of cpus.entries()) {
      const richer = richerOnes[index].find((earlier) => bodyFits(bodyOfTarget[earlier], cpu));
      if (richer !== undefined) {
        bodyOfTarget.push(bodyOfTarget[richer]);
        onInherit?.(index, richer);
        continue;
      }
      const fresh = compile({ arch, baseline: baselineSets, available: cpu.sets, vectorBits: cpu.vectorBits }, index);
      const twin = [...new Set(bodyOfTarget)].find((body) => isDeepStrictEqual(essence(body), essence(fresh)));
      bodyOfTarget.push(twin ?? fresh);
    }
    return [...new Set(bodyOfTarget)];
  };
}
