// Turns the build flags into the CPUs to compile for.

import type { ImageHeader } from "../image-format/index.js";
import {
  availableSets,
  cpuWith,
  defaultOptimisticSets,
  type Generation,
  type InstructionSet,
  inTableOrder,
  listGenerations,
  type NativeCpu,
  narrowest,
  parseSetList,
  parseVectorBits,
  type Selection,
  type SetList,
} from "../isa/index.js";
import { optionsByArchitecture, parseArchitectures } from "./architectures.js";
import { BuildError, type CompilerOptions } from "./options.js";

const SYSTEMS = ["linux", "windows", "win", "win32", "osx", "macos", "darwin", "freebsd"];

const MAX_VARIANTS = 64;

function checkSystem({ targetOs = "linux" }: CompilerOptions): void {
  if (!SYSTEMS.includes(targetOs.trim().toLowerCase())) {
    throw new BuildError(`unknown target system ${JSON.stringify(targetOs)}`, "use linux, windows or osx");
  }
}

const isGiven = (list: SetList | readonly SetList[] | undefined): list is SetList =>
  list !== undefined && (typeof list === "string" || list.length > 0);

/** The header of the image to build. Its targets come richest first. */
export function planTargets(options: CompilerOptions, native?: NativeCpu): ImageHeader {
  const { instructionSet, optimisticInstructionSet, variants = [] } = options;
  checkSystem(options);
  if (variants.length > MAX_VARIANTS)
    throw new BuildError(`an image has at most ${MAX_VARIANTS} variants`, "name fewer");
  const [arch, other] = parseArchitectures(options);
  if (other) throw new BuildError("an image has one architecture", "compile once for each, or use `build`");
  const maxVectorBits = parseVectorBits(options.maxVectorTBitwidth, "the greatest width of Vector<T>");
  const parse = (list: SetList): Selection => parseSetList(arch, list, native);
  const base = parse(instructionSet ?? []);
  const optimistic = isGiven(optimisticInstructionSet) ? parse(optimisticInstructionSet) : undefined;

  const target = (name: string, selection: Selection): Generation => {
    const slowAt512 = selection.slowAt512 || optimistic?.slowAt512;
    const sveBits = selection.sveBits ?? base.sveBits ?? optimistic?.sveBits;
    const cap = narrowest(maxVectorBits, selection.maxVectorBits ?? base.maxVectorBits ?? optimistic?.maxVectorBits);
    const hopedFor = optimistic?.optimistic
      ? [
          ...optimistic.sets,
          ...defaultOptimisticSets(selection.sets).filter((set) => !optimistic.removed.includes(set)),
        ]
      : optimistic?.sets;
    const cpu = cpuWith(arch, availableSets(arch, selection, hopedFor), { maxVectorBits: cap, slowAt512, sveBits });
    if (selection.sets.has("sve") && !cpu.sets.has("sve")) {
      const problem = `${name} has ${sveBits}-bit SVE vectors, but Vector<T> is capped at ${cap} bits`;
      throw new BuildError(problem, "raise the cap, or remove SVE with `-sve`");
    }
    return { name, cpu };
  };
  const variant = (list: SetList, index: number): Generation => {
    const name = `variant ${index + 1}`;
    const own = parse(list);
    const lost = own.removed.find((set) => base.sets.has(set));
    if (lost) throw new BuildError(`${name} leaves out ${lost}, which the baseline has`, "a variant can only add sets");
    const sets = new Set([...base.sets, ...own.sets]);
    const removed = [...base.removed, ...own.removed];
    return target(name, { ...own, sets, removed, optimistic: own.optimistic ?? base.optimistic });
  };

  const main = target("baseline", base);
  const targets = [instructionSet, optimisticInstructionSet, variants].some(isGiven)
    ? [main, ...variants.map(variant)].sort((a, b) => b.cpu.sets.size - a.cpu.sets.size)
    : listGenerations(arch, maxVectorBits);
  const ordered = (sets: Iterable<InstructionSet>): InstructionSet[] => inTableOrder(arch, sets);
  return {
    arch,
    baseline: ordered(base.sets),
    optimistic: ordered(main.cpu.sets).filter((set) => !base.sets.has(set)),
    targets: targets.map(({ name, cpu }) => ({ name, sets: ordered(cpu.sets), vectorBits: cpu.vectorBits })),
  };
}

/** A header for each architecture that the options name. */
export const planImages = (options: CompilerOptions, native?: NativeCpu): ImageHeader[] =>
  optionsByArchitecture(options).map((each) => planTargets(each, native));
