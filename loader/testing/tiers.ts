import { type Cpu, withoutSets } from "../../isa/cpu.js";
import { listGenerations } from "../../isa/generations.js";
import { type InstructionSet, inTableOrder } from "../../isa/sets.js";
import { interpreterCpu } from "../settings.js";

/** A kind of CPU that this machine can stand in for. */
export interface Tier {
  /** `this machine`, a generation such as `Haswell`, or `interpreter`. */
  readonly name: string;
  /** What kernels see. */
  readonly cpu: Cpu;
}

export interface PlannedTier extends Tier {
  /** The variables that select it. */
  readonly variables: Readonly<Record<string, string>>;
}

/** The shortest list whose removal leaves only the wanted sets. */
function setsToDisable({ arch, sets }: Cpu, wanted: Cpu["sets"]): InstructionSet[] {
  const disabled: InstructionSet[] = [];
  for (const set of inTableOrder(arch, sets)) {
    if (!wanted.has(set) && withoutSets(arch, sets, disabled).has(set)) disabled.push(set);
  }
  return disabled;
}

/** The generations below a host. SVE has just the one length, whereas x64 can narrow `Vector<T>`. */
function generationsBelow(host: Cpu, alreadyDisabled: string | undefined): PlannedTier[] {
  return listGenerations(host.arch).flatMap(({ name, cpu }) => {
    const { sets, vectorBits } = cpu;
    const hasWidth = sets.has("sve") ? vectorBits === host.vectorBits : vectorBits <= host.vectorBits;
    const disabled = setsToDisable(host, sets);
    const isHost = disabled.length === 0 && vectorBits === host.vectorBits;
    if (isHost || !hasWidth || [...sets].some((set) => !host.sets.has(set))) return [];
    const LANEGEN_DISABLE = [alreadyDisabled ?? [], disabled].flat().join(",");
    return { name, cpu, variables: { LANEGEN_DISABLE, LANEGEN_MAX_VECTOR_BITS: String(vectorBits) } };
  });
}

/** The richest first. `host` is the CPU that the environment leaves, if it lets native code run. */
export function planTiers(host: Cpu | undefined, alreadyDisabled: string | undefined): PlannedTier[] {
  const interpreter = { name: "interpreter", cpu: interpreterCpu(), variables: { LANEGEN_MODE: "interpreter" } };
  if (!host) return [interpreter];
  return [{ name: "this machine", cpu: host, variables: {} }, ...generationsBelow(host, alreadyDisabled), interpreter];
}
