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

/** Returns a function that gives the bodies of a method, given a way to compile it. */
export function bodyPlanner({
  arch,
  baseline,
  targets,
}: ImageHeader): (compile: (target: Target, name: string) => Body) => Body[] {
  const baselineSets = new Set(baseline);
  const cpus = targets.map(({ sets, vectorBits }): Cpu => ({ arch, sets: new Set(sets), vectorBits }));
  const richerOnes = targets.map(({ sets }, index) =>
    [...cpus.keys()].filter((earlier) => earlier < index && sets.every((set) => cpus[earlier].sets.has(set))),
  );

  return (compile) => {
    const bodyOfTarget: Body[] = [];
    for (const [index, cpu] of cpus.entries()) {
      const inherited = richerOnes[index].map((richer) => bodyOfTarget[richer]).find((body) => bodyFits(body, cpu));
      if (inherited) {
        bodyOfTarget.push(inherited);
        continue;
      }
      const fresh = compile(
        { arch, baseline: baselineSets, available: cpu.sets, vectorBits: cpu.vectorBits },
        targets[index].name,
      );
      const twin = [...new Set(bodyOfTarget)].find((body) => isDeepStrictEqual(essence(body), essence(fresh)));
      bodyOfTarget.push(twin ?? fresh);
    }
    return [...new Set(bodyOfTarget)];
  };
}
