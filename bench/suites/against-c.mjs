// Kernel time, bounds checks on, against the same algorithm in C.
import { hostCpu } from "lanegen/loader";
import { checkAgreement } from "../harness/agreement.mjs";
import { C_COMPILERS, installedCompilers } from "../harness/c-compilers.mjs";
import { randomData } from "../harness/data.mjs";
import { cArguments, cRepeaters, kernelRepeater } from "../harness/repeaters.mjs";
import { atMost, OURS, ratiosOf, rowAgainstFastest } from "../harness/rows.mjs";
import { geomean } from "../harness/statistics.mjs";
import { sampleTimes } from "../harness/timing.mjs";
import { LIBRARY } from "../library/cases.mjs";
import { PROGRAMS } from "../programs/cases.mjs";

/** The twins of vector kernels need AVX2. */
export const hasTwin = ({ isVector }) => !isVector || hostCpu().vectorBits >= 256;

/** Ours and each installed compiler's, on the same arrays. Throws unless they all give the same answer. */
export function agreeingContenders({ kernelFile, cFile, cases }, { kernel, inputs, tolerance }) {
  const args = inputs(randomData());
  const flattened = cArguments(args);
  const names = [...new Set(cases.map((each) => each.kernel))];
  const ours = kernelRepeater(kernelFile, kernel);
  const contenders = [{ name: OURS, run: (times) => ours(times, ...args) }];
  for (const compiler of installedCompilers()) {
    const twin = cRepeaters(compiler, cFile, kernelFile, names)[kernel];
    contenders.push({ name: compiler, run: (times) => twin(times, ...flattened) });
  }
  checkAgreement(contenders, args, tolerance);
  return contenders;
}

function suiteAgainstC(title, groups) {
  return {
    title: `${title} against C`,
    ratio: "Time over the faster C",
    cases: groups.filter(hasTwin).flatMap((group) =>
      group.cases.map((each) => ({
        name: each.name,
        measure: (options) => rowAgainstFastest(sampleTimes(agreeingContenders(group, each), options), C_COMPILERS),
      })),
    ),
    verdicts: (rows) => [
      atMost(1.05, `${title}: time over C, geomean`, ratiosOf(rows), geomean),
      atMost(1.25, `${title}: time over C, worst`, ratiosOf(rows)),
    ],
  };
}

export const programs = suiteAgainstC("Scalar programs", PROGRAMS);
export const library = suiteAgainstC("Library kernels", LIBRARY);
