export { type Arm64Report, decodeHwcaps, detectArm64 } from "./arm64-features.js";
export { type Cpu, cpuWith, type DetectedCpu, parseVectorBits, type WidthPolicy, withoutSets } from "./cpu.js";
export { type Cpuid, decodeCpuid, detectX64, type Xgetbv } from "./cpuid.js";
export type { Dependencies } from "./dependencies.js";
export { bodyFits, chooseBody, meetsBaseline, type Platform, type Verdict } from "./fit.js";
export {
  availableSets,
  defaultOptimisticSets,
  type NativeCpu,
  narrowest,
  parseCpu,
  parseDisabled,
  parseSetList,
  type Selection,
  type SetList,
} from "./flags.js";
export { type Generation, listGenerations } from "./generations.js";
export { InstructionSetError, listGroups } from "./names.js";
export { type Architecture, type InstructionSet, inTableOrder, SETS, withImplied } from "./sets.js";
