// The options of `load`, merged with the environment.

import { type Cpu, cpuWith, type DetectedCpu, parseVectorBits, withoutSets } from "../isa/cpu.js";
import { parseDisabled, type SetList } from "../isa/flags.js";
import type { Architecture, InstructionSet } from "../isa/sets.js";
import { isOn, variable } from "./variables.js";

const MODES = ["auto", "image", "jit", "interpreter"] as const;
export type Mode = (typeof MODES)[number];

export interface LoadOptions {
  /** Sets to treat as absent, with all that imply them. `LANEGEN_DISABLE` adds to them. */
  readonly disable?: SetList | undefined;
  /** A cap on the width of `Vector<T>`: 128, 256 or 512. Default: `LANEGEN_MAX_VECTOR_BITS`. */
  readonly maxVectorBits?: number | undefined;
  /** Where code may come from. Default: `LANEGEN_MODE`, or else `auto`. */
  readonly mode?: Mode | undefined;
  /** Whether hot code that was built for an older CPU is compiled again. Default: `LANEGEN_RECOMPILE`, or else true. */
  readonly recompile?: boolean | undefined;
}

export interface Settings {
  readonly disabled: readonly InstructionSet[];
  readonly maxVectorBits: number | undefined;
  readonly mode: Mode;
  readonly recompile: boolean;
}

/** The architecture whose set names apply here. */
export const HOST_ARCHITECTURE: Architecture = process.arch === "arm64" ? "arm64" : "x64";

function parseMode(value: unknown, what: string): Mode {
  const mode = MODES.find((known) => known === String(value).toLowerCase());
  if (!mode) throw new TypeError(`${what} must be one of ${MODES.join(", ")}, not ${JSON.stringify(value)}`);
  return mode;
}

function disabledBy(list: SetList | undefined, what: string): InstructionSet[] {
  if (list === undefined) return [];
  try {
    return parseDisabled(HOST_ARCHITECTURE, list);
  } catch (error) {
    if (error instanceof Error) error.message = `${what}: ${error.message}`;
    throw error;
  }
}

export function resolveSettings(options: LoadOptions): Settings {
  if (typeof options !== "object" || options === null) throw new TypeError("the options must be an object");
  const { disable, maxVectorBits, mode, recompile = isOn("LANEGEN_RECOMPILE", true), ...others } = options;
  const [unknown] = Object.keys(others);
  if (unknown)
    throw new TypeError(`unknown option "${unknown}"; the options are disable, maxVectorBits, mode and recompile`);
  if (typeof recompile !== "boolean")
    throw new TypeError(`recompile must be true or false, not ${JSON.stringify(recompile)}`);
  return {
    disabled: [...disabledBy(disable, "disable"), ...disabledBy(variable("LANEGEN_DISABLE"), "LANEGEN_DISABLE")],
    maxVectorBits:
      maxVectorBits === undefined
        ? parseVectorBits(variable("LANEGEN_MAX_VECTOR_BITS"), "LANEGEN_MAX_VECTOR_BITS")
        : parseVectorBits(maxVectorBits, "maxVectorBits"),
    mode: mode === undefined ? parseMode(variable("LANEGEN_MODE") ?? "auto", "LANEGEN_MODE") : parseMode(mode, "mode"),
    recompile,
  };
}

/** What kernels see in the interpreter. */
export const interpreterCpu = (): Cpu => cpuWith(HOST_ARCHITECTURE, new Set());

/** The CPU as the settings let kernels see it. */
export function restrictCpu(
  { arch, sets, slowAt512, sveBits }: DetectedCpu,
  { disabled, maxVectorBits }: Settings,
): Cpu {
  return cpuWith(arch, withoutSets(arch, sets, disabled), { maxVectorBits, slowAt512, sveBits });
}
