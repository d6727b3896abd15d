// Decodes what an operating system says about an Arm64 CPU. A set is usable if it is reported and every set that it
// implies is usable. SVE must also have a length that `Vector<T>` can take.

import { type DetectedCpu, VECTOR_WIDTHS } from "./cpu.js";
import { sortReported } from "./detection.js";
import type { InstructionSet, SetInfo } from "./sets.js";

export type Arm64Report =
  | { readonly from: "hwcaps"; readonly hwcap: number | bigint; readonly hwcap2: number | bigint }
  /** Answers with a value of `sysctlbyname`, or 0 if there is no such name. */
  | { readonly from: "sysctl"; readonly read: (name: string) => number }
  | { readonly from: "windows"; readonly isPresent: (feature: number) => boolean };

function isReported(report: Arm64Report, { hwcaps = [], sysctl = [], processorFeature }: SetInfo): boolean {
  switch (report.from) {
    case "hwcaps": {
      const bits = BigInt(report.hwcap) | (BigInt(report.hwcap2) << 64n);
      return hwcaps.every((bit) => ((bits >> BigInt(bit)) & 1n) === 1n);
    }
    case "sysctl":
      return sysctl.some((name) => report.read(`hw.optional.${name}`) !== 0);
    case "windows":
      return processorFeature !== undefined && report.isPresent(processorFeature);
  }
}

/** `measureSve` gives the vector length in bits. Its instruction faults without SVE, so it is never called then. */
export function detectArm64(report: Arm64Report, measureSve: () => number): DetectedCpu {
  let sveBits: number | undefined;

  const obstacle = ({ name }: SetInfo, unmet: string | undefined): string | undefined => {
    if (unmet !== undefined || name !== "sve") return unmet;
    const bits = measureSve();
    if (!VECTOR_WIDTHS.includes(bits)) return `its vectors have ${bits} bits, and Vector<T> has 128, 256 or 512`;
    sveBits = bits;
    return undefined;
  };

  const found = sortReported("arm64", (info) => isReported(report, info), obstacle);
  return { ...found, slowAt512: false, sveBits };
}

/** The usable sets for Linux's AT_HWCAP and AT_HWCAP2, in table order. */
export function decodeHwcaps(hwcap: number | bigint, hwcap2: number | bigint, sveBits = 128): InstructionSet[] {
  return [...detectArm64({ from: "hwcaps", hwcap, hwcap2 }, () => sveBits).sets];
}
