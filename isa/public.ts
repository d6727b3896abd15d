// `lanegen/isa`. Whatever is named here is supported for good; index.ts serves the other folders.

export { decodeHwcaps } from "./arm64-features.js";
export type { Cpu, DetectedCpu } from "./cpu.js";
export { type Cpuid, decodeCpuid, type Xgetbv } from "./cpuid.js";
export type { Architecture, InstructionSet } from "./sets.js";
