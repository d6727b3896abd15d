// The kinds of host that `disable` and `maxVectorBits` can make of this one, or of an emulated one.

import { hostCpu } from "lanegen/loader";
import { type Cpu, parseCpu, SETS } from "../../isa/index.js";

export interface Tier {
  readonly name: string;
  readonly cpu: Cpu;
  /** What QEMU must emulate, if anything. */
  readonly machine?: string;
}

const tier = (sets: string, maxVectorBits = 512): Tier => ({
  name: maxVectorBits < 512 ? `${sets}@${maxVectorBits}` : sets,
  cpu: parseCpu("x64", sets, { maxVectorBits }),
});

const EVERYTHING = SETS.x64.map(({ name }) => name).join();

export const TIERS: readonly Tier[] = [
  ...["sse2", "ssse3", "sse4.1", "x86-64-v2,aes,pclmul,lzcnt,movbe", "avx", "avx2"].map((sets) => tier(sets)),
  ...[tier("x86-64-v3", 128), tier("x86-64-v3"), tier("x86-64-v4", 256), tier("x86-64-v4")],
  { name: "everything", cpu: parseCpu("x64", EVERYTHING) },
];

const emulated = (machine: string, sets: string): Tier => ({ name: machine, machine, cpu: parseCpu("arm64", sets) });

const ARMV8_2 = "armv8.2-a,crc,aes,sha1,sha2,dotprod";

export const ARM64_TIERS: readonly Tier[] = [
  emulated("cortex-a53", "armv8-a"),
  emulated("neoverse-n1", ARMV8_2),
  emulated("sve128", `${ARMV8_2},sve128,sve2`),
  emulated("sve256", `${ARMV8_2},sve256`),
  emulated("sve512", `${ARMV8_2},sve512,sve2`),
];

/** The options of `load` that hide all but this CPU's sets. */
export const loadOptions = ({ arch, sets, vectorBits }: Cpu) => ({
  disable: SETS[arch].map(({ name }) => name).filter((name) => !sets.has(name)),
  maxVectorBits: vectorBits,
});

/** The options of `compile` for one body per method, which must record every set that it relies on. */
export const buildOptions = ({ arch, sets, vectorBits }: Cpu) => ({
  targetArch: arch,
  instructionSet: arch === "x64" ? "x86-64" : "armv8-a",
  optimisticInstructionSet: [...sets].join(),
  maxVectorTBitwidth: vectorBits,
  verify: true,
});

/** The tiers that can run here, the host itself last. */
export function reachableTiers(): Tier[] {
  const host = hostCpu({ maxVectorBits: 512 });
  const isBelow = ({ cpu }: Tier) =>
    [...cpu.sets].every((set) => host.sets.has(set)) &&
    (cpu.sets.size < host.sets.size || cpu.vectorBits < host.vectorBits);
  return [...TIERS.filter(isBelow), { name: "host", cpu: host }];
}
