// Lists of instruction sets as users type them, such as "x86-64-v3, +AES, -fma".

import { type Cpu, cpuWith, type DetectedCpu, withoutSets } from "./cpu.js";
import { findName, InstructionSetError, lowestSet, otherArchitecture, resolveName } from "./names.js";
import { type Architecture, type InstructionSet, withImplied } from "./sets.js";

/** Items apart by commas or spaces. Several strings count as one list, as a repeated flag does. */
export type SetList = string | readonly string[];

/** Called only if a list says `native`. It throws where the CPU cannot be asked. */
export type NativeCpu = () => DetectedCpu;

export interface Selection {
  /** Closed under implication, and never empty. */
  readonly sets: ReadonlySet<InstructionSet>;
  readonly removed: readonly InstructionSet[];
  /** The list says `native`, so it describes a whole CPU and leaves nothing to hope for. */
  readonly isNative: boolean;
  /** The list says `native`, and this machine is slow at 512 bits. */
  readonly slowAt512: boolean;
  /** The length of SVE vectors, if the list gives one, as `sve256` and `native` do. */
  readonly sveBits: number | undefined;
  /** A cap on the width of `Vector<T>`, if the list gives one, as `vectort256` and `-vectort512` do. */
  readonly maxVectorBits: number | undefined;
  /** Whether the list adds or removes `optimistic`, if it names it. */
  readonly optimistic: boolean | undefined;
}

export function splitItems(list: SetList): { remove: boolean; name: string }[] {
  const text = [list].flat().join(",").toLowerCase();
  return Array.from(text.matchAll(/(?:([+-])\s*)?([^\s,]+)/g), ([, sign, name]) => ({ remove: sign === "-", name }));
}

function detectNative(arch: Architecture, native: NativeCpu | undefined): DetectedCpu {
  let cpu: DetectedCpu | undefined;
  try {
    cpu = native?.();
  } catch (cause) {
    throw new InstructionSetError(`"native" is not available: ${(cause as Error).message}`, { cause });
  }
  if (cpu?.arch === arch) return cpu;
  throw new InstructionSetError(`"native" needs an ${arch} machine${cpu ? `, but this one is ${cpu.arch}` : ""}`);
}

/** The cap on `Vector<T>` that follows from the widths that a list adds (true) and removes (false). */
function capOf(widths: ReadonlyMap<number, boolean>): number | undefined {
  const added = [...widths.keys()].filter((bits) => widths.get(bits));
  if (added.length > 0) return Math.max(...added);
  if (widths.has(128)) throw new InstructionSetError("cannot remove vectort128: Vector<T> is never narrower");
  return widths.size > 0 ? Math.min(...widths.keys()) / 2 : undefined;
}

/** The lowest of the caps that are given. */
export function narrowest(...caps: (number | undefined)[]): number | undefined {
  const given = caps.filter((cap) => cap !== undefined);
  return given.length > 0 ? Math.min(...given) : undefined;
}

/**
 * For each set, the last item that names it wins. Removing a set that a named one implies is a contradiction, but
 * what only `native` brought in gives way.
 */
export function parseSetList(arch: Architecture, list: SetList, native?: NativeCpu): Selection {
  const choices = new Map<InstructionSet, "added" | "native" | "removed">();
  let host: DetectedCpu | undefined;
  let sveBits: number | undefined;
  let optimistic: boolean | undefined;
  const widths = new Map<number, boolean>();
  for (const { remove, name } of splitItems(list)) {
    if (name === "native" || name === "none") {
      if (remove) throw new InstructionSetError(`"${name}" cannot be removed; name the sets to remove`);
      if (name === "none") {
        choices.clear();
        widths.clear();
        optimistic = undefined;
      }
      host = name === "native" ? detectNative(arch, native) : undefined;
      sveBits = host?.sveBits;
      for (const set of host?.sets ?? []) choices.set(set, "native");
    } else {
      const { own, inherited, sveBits: length, vectorBits, isOptimistic } = resolveName(arch, name);
      if (vectorBits) widths.set(vectorBits, !remove);
      if (isOptimistic) optimistic = !remove;
      if (!remove) sveBits = length ?? sveBits;
      for (const set of remove ? own : [...inherited, ...own]) choices.set(set, remove ? "removed" : "added");
    }
  }

  const chosen = (how: string): InstructionSet[] => [...choices.keys()].filter((set) => choices.get(set) === how);
  const removed = chosen("removed");
  if (removed.includes(lowestSet(arch))) {
    throw new InstructionSetError(`cannot remove ${lowestSet(arch)}: all ${arch} code needs it`);
  }
  for (const added of chosen("added")) {
    const implied = withImplied(arch, [added]);
    const clash = removed.find((set) => implied.has(set));
    if (clash)
      throw new InstructionSetError(`${added} implies ${clash}, which the list removes; remove both or neither`);
  }

  const fromHost = withoutSets(arch, new Set(chosen("native")), removed);
  const sets = withImplied(arch, [lowestSet(arch), ...chosen("added"), ...fromHost]);
  const slowAt512 = host?.slowAt512 ?? false;
  return { sets, removed, isNative: host !== undefined, slowAt512, sveBits, maxVectorBits: capOf(widths), optimistic };
}

/** The CPU that has just the listed sets. */
export function parseCpu(
  arch: Architecture,
  list: SetList,
  options: { readonly native?: NativeCpu; readonly maxVectorBits?: number | undefined } = {},
): Cpu {
  const { sets, slowAt512, sveBits, maxVectorBits } = parseSetList(arch, list, options.native);
  return cpuWith(arch, sets, { slowAt512, sveBits, maxVectorBits: narrowest(maxVectorBits, options.maxVectorBits) });
}

/** The sets that a `disable` list names. Another architecture's are skipped, so that one setting suits a mixed fleet. */
export function parseDisabled(arch: Architecture, list: SetList): InstructionSet[] {
  return splitItems(list)
    .filter(({ name }) => findName(arch, name) || !findName(otherArchitecture(arch), name))
    .flatMap(({ name }) => {
      const { own, vectorBits, isOptimistic } = resolveName(arch, name);
      if (!vectorBits && !isOptimistic) return own;
      const advice = vectorBits ? "; to narrow Vector<T>, set maxVectorBits or LANEGEN_MAX_VECTOR_BITS" : "";
      throw new InstructionSetError(`"${name}" is not a set that can be disabled${advice}`);
    });
}

/** What a baseline that has the first set may hope for. None of these changes how other instructions are encoded. */
const OPTIMISTIC: readonly (readonly [given: InstructionSet, hopedFor: readonly InstructionSet[]])[] = [
  ["sse2", ["sse4.2", "popcnt", "lzcnt", "movbe", "aes", "pclmul"]],
  ["avx", ["fma", "bmi", "bmi2"]],
  ["avx512", ["avx512vbmi", "avx512vbmi2", "avx512vnni", "avx512vpopcntdq", "avx512bitalg", "avx512ifma"]],
  ["avx512", ["avx512bf16", "vaes", "vpclmul", "gfni"]],
  ["neon", ["crc", "aes", "sha1", "sha2", "lse", "rdma", "dotprod"]],
];

export function defaultOptimisticSets(baseline: ReadonlySet<InstructionSet>): InstructionSet[] {
  return OPTIMISTIC.flatMap(([given, hopedFor]) => (baseline.has(given) ? hopedFor : []));
}

/** The sets that code may use: the selected ones, and the optimistic ones that the selection does not remove. */
export function availableSets(
  arch: Architecture,
  { sets, removed, isNative, optimistic: hopes = !isNative }: Selection,
  optimistic: Iterable<InstructionSet> = hopes ? defaultOptimisticSets(sets) : [],
): Set<InstructionSet> {
  return new Set([...sets, ...withoutSets(arch, withImplied(arch, optimistic), removed)]);
}
