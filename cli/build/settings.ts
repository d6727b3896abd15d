import {
  type CompilerOptions,
  checkPassNames,
  checkWrapperOptions,
  disabledWarnings,
  type WrapperOptions,
} from "../../aot/options.js";
import { planImages } from "../../aot/targets.js";
import type { ImageHeader } from "../../image-format/index.js";
import { detectCpu } from "../../loader/host.js";

/** What flags and the config file can say. Each field is its flag in camel case. */
export interface BuildSettings extends WrapperOptions {
  readonly inputs?: readonly string[];
  readonly out?: string;
  readonly instructionSet?: readonly string[];
  readonly optimisticInstructionSet?: readonly string[];
  readonly variant?: readonly string[];
  readonly maxVectortBitwidth?: string;
  readonly targetarch?: string;
  readonly targetos?: string;
  readonly optimize?: boolean;
  readonly optimizeSpace?: boolean;
  readonly verify?: boolean;
  readonly warnBoundsChecks?: boolean;
  readonly remarks?: boolean;
  readonly printAfter?: readonly string[];
  readonly skipPass?: readonly string[];
  readonly timePasses?: boolean;
  readonly disableWarning?: readonly string[];
  readonly warningsAsErrors?: boolean;
  readonly map?: boolean;
  readonly verbose?: boolean;
  readonly quiet?: boolean;
}

/** Settings, with the response and config files that they were read from. */
export type SourcedSettings = BuildSettings & { readonly settingsFiles: readonly string[] };

const namesIn = (lists: readonly string[] = []): string[] =>
  lists
    .join()
    .split(/[\s,]+/)
    .filter(Boolean);

export const buildOptions = (settings: BuildSettings): CompilerOptions & WrapperOptions => ({
  instructionSet: settings.instructionSet,
  optimisticInstructionSet: settings.optimisticInstructionSet,
  variants: settings.variant,
  maxVectorTBitwidth: settings.maxVectortBitwidth,
  targetArch: settings.targetarch,
  targetOs: settings.targetos,
  optimize: settings.optimize,
  optimizeSpace: settings.optimizeSpace,
  verify: settings.verify,
  warnBoundsChecks: settings.warnBoundsChecks,
  remarks: settings.remarks,
  printAfter: namesIn(settings.printAfter),
  skipPasses: namesIn(settings.skipPass),
  disableWarnings: settings.disableWarning,
  warningsAsErrors: settings.warningsAsErrors,
  format: settings.format,
  runtime: settings.runtime,
  embed: settings.embed,
});

/** Throws what a build would say about these settings. Returns the images that it would make. */
export function checkSettings(settings: BuildSettings): ImageHeader[] {
  checkWrapperOptions(settings);
  disabledWarnings(buildOptions(settings));
  checkPassNames(buildOptions(settings));
  return planImages(buildOptions(settings), detectCpu);
}

/** Where the config file may be, in order of preference, given what `--config` and `--no-config` say. */
export const configPaths = (config?: string | false): string[] =>
  config === false ? [] : config ? [config] : ["lanegen.yaml", "lanegen.yml"];
