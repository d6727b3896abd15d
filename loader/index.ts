import type { Cpu } from "../isa/cpu.js";
import { detectCpu } from "./host.js";
import { type LoadOptions, resolveSettings, restrictCpu } from "./settings.js";

export { ImageError } from "../image-format/codec.js";
export { allocate } from "./allocate.js";
export type { MethodStatus } from "./engine.js";
export { PlatformNotSupportedError } from "./faults.js";
export { detectCpu } from "./host.js";
export { type Image, type ImageSource, load } from "./image.js";
export type { LoadOptions, Mode } from "./settings.js";
export type { Kernel } from "./wrapper.js";

/** The CPU that kernels would see if they were loaded with these options, in this environment. */
export function hostCpu(options: Omit<LoadOptions, "mode" | "recompile"> = {}): Cpu {
  return restrictCpu(detectCpu(), resolveSettings(options));
}
