// `lanegen cpu`: what the loader finds on this machine, and what the environment leaves of it.

import {
  type Cpu,
  type DetectedCpu,
  type InstructionSet,
  inTableOrder,
  listGroups,
  SETS,
  withImplied,
} from "../isa/index.js";
import { nativeHost } from "../loader/host.js";
import { resolveSettings, restrictCpu } from "../loader/settings.js";
import { ExitCode } from "./failure.js";
import { columns, errorLines, type Line, listed, print, printJson } from "./terminal.js";

interface CpuDescription extends Pick<DetectedCpu, "arch" | "unusable" | "slowAt512"> {
  /** The highest group that it meets. */
  readonly level: string | null;
  readonly sets: readonly InstructionSet[];
  readonly absent: readonly InstructionSet[];
  readonly vectorBits: number;
}

/** `seen` is the CPU as the environment lets kernels see it. */
export function describeCpu(detected: DetectedCpu, seen: Cpu, maxVectorBits?: number): CpuDescription {
  const { arch, sets, vectorBits } = seen;
  const disabled = [...detected.sets].filter((set) => !sets.has(set));
  const isCapped = (detected.sveBits ?? 0) > (maxVectorBits ?? Number.POSITIVE_INFINITY);
  const reasonFor = (set: InstructionSet): string =>
    isCapped && withImplied(arch, [set]).has("sve")
      ? `its ${detected.sveBits}-bit vectors are wider than LANEGEN_MAX_VECTOR_BITS allows`
      : "turned off by LANEGEN_DISABLE";
  const unusable = [...detected.unusable, ...disabled.map((set) => ({ set, reason: reasonFor(set) }))];
  const absent = SETS[arch]
    .map(({ name }) => name)
    .filter((name) => !sets.has(name) && !unusable.some(({ set }) => set === name));
  // Of several groups with the same sets, only the first is sure to be met. SVE's lengths are no levels.
  const met = listGroups(arch).filter((group) => group.sets.every((set) => sets.has(set) && set !== "sve"));
  const level = met.sort((a, b) => b.sets.length - a.sets.length).at(0)?.name ?? null;
  return { arch, level, sets: inTableOrder(arch, sets), unusable, absent, vectorBits, slowAt512: detected.slowAt512 };
}

function cpuLines({ arch, level, sets, unusable, absent, vectorBits, slowAt512 }: CpuDescription): Line[] {
  const isHeldBack = slowAt512 && sets.includes("avx512") && vectorBits === 256;
  const why = isHeldBack ? " (this CPU slows down at 512; LANEGEN_MAX_VECTOR_BITS=512 overrides that)" : "";
  const reasons = [...new Set(unusable.map(({ reason }) => reason))];
  const setsFor = (reason: string): string[] =>
    unusable.filter((entry) => entry.reason === reason).map(({ set }) => set);
  return columns([
    ["architecture", level ? `${arch} (${level})` : arch],
    ["sets", listed(sets)],
    ...reasons.map((reason) => ["unusable", `${listed(setsFor(reason))}: ${reason}`]),
    ["absent", listed(absent)],
    ["Vector<T>", `${vectorBits} bits${why}`],
  ]);
}

export function runCpu(json: boolean): ExitCode {
  const host = nativeHost();
  if ("cause" in host) {
    print(errorLines(`cannot detect the CPU: ${host.cause}`, "kernels run in the interpreter here"), process.stderr);
    return ExitCode.failed;
  }
  const settings = resolveSettings({ mode: "auto" });
  const report = describeCpu(host.cpu, restrictCpu(host.cpu, settings), settings.maxVectorBits);
  if (json) printJson(report);
  else print(cpuLines(report));
  return ExitCode.success;
}
