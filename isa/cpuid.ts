// Decodes CPUID. A set is usable if its bits are set in leaves that the CPU really has, the operating system saves
// its registers, and every set that it implies is usable.

import type { DetectedCpu } from "./cpu.js";
import { sortReported } from "./detection.js";
import type { CpuidBit, InstructionSet, SetInfo } from "./sets.js";

/** Answers with EAX, EBX, ECX and EDX. */
export type Cpuid = (leaf: number, subleaf: number) => ArrayLike<number>;
/** Answers with XCR0. The instruction faults without OSXSAVE, so this is never called then. */
export type Xgetbv = () => number | bigint;

const REGISTERS = { eax: 0, ebx: 1, ecx: 2, edx: 3 } as const;
const EXTENDED_LEAVES = 0x80000000;
const OSXSAVE: CpuidBit = [1, 0, "ecx", 27];
/** "Genu", the start of Intel's vendor string. */
const INTEL = 0x756e6547;
/** Skylake to Cooper Lake servers, and Cannon Lake. */
const MODELS_SLOW_AT_512 = [0x55, 0x66];

/** Reads zeros beyond the CPU's last leaf, where hardware answers with junk. Each leaf is asked for once. */
function guarded(cpuid: Cpuid): Cpuid {
  const answers = new Map<number, ArrayLike<number>>();
  const exists = (leaf: number, subleaf: number): boolean => {
    if (subleaf > 0) return subleaf <= read(leaf, 0)[0];
    const first = leaf >= EXTENDED_LEAVES ? EXTENDED_LEAVES : 0;
    return leaf === first || leaf <= read(first, 0)[0];
  };
  const read: Cpuid = (leaf, subleaf) => {
    const key = leaf * 256 + subleaf;
    const answer = answers.get(key) ?? new Uint32Array(exists(leaf, subleaf) ? cpuid(leaf, subleaf) : [0, 0, 0, 0]);
    answers.set(key, answer);
    return answer;
  };
  return read;
}

const avx10Version = (read: Cpuid): number => read(0x24, 0)[REGISTERS.ebx] & 0xff;

function isSlowAt512(read: Cpuid): boolean {
  const signature = read(1, 0)[0];
  const family = (signature >>> 8) & 0xf;
  const model = ((signature >>> 12) & 0xf0) | ((signature >>> 4) & 0xf);
  return read(0, 0)[1] === INTEL && family === 6 && MODELS_SLOW_AT_512.includes(model);
}

export function detectX64(cpuid: Cpuid, xgetbv: Xgetbv): DetectedCpu {
  const read = guarded(cpuid);
  const isSet = ([leaf, subleaf, register, bit]: CpuidBit): boolean =>
    ((read(leaf, subleaf)[REGISTERS[register]] >>> bit) & 1) === 1;
  const enabledState = isSet(OSXSAVE) ? Number(BigInt.asUintN(32, BigInt(xgetbv()))) : null;

  const obstacle = (info: SetInfo, unmet: string | undefined): string | undefined => {
    const { cpuid: bits = [], avx10, xcr0 = 0 } = info;
    if (!bits.every(isSet) || (avx10 && avx10Version(read) < avx10)) return "the CPU has only part of it";
    if (((enabledState ?? 0) & xcr0) !== xcr0) {
      const evidence = enabledState === null ? "OSXSAVE is clear" : `XCR0 is 0x${enabledState.toString(16)}`;
      return `the operating system does not save its registers (${evidence})`;
    }
    return unmet;
  };

  return { ...sortReported("x64", (info) => info.cpuid?.some(isSet), obstacle), slowAt512: isSlowAt512(read) };
}

/** The usable sets, in table order. */
export const decodeCpuid = (cpuid: Cpuid, xgetbv: Xgetbv): InstructionSet[] => [...detectX64(cpuid, xgetbv).sets];
