// Whether a body fits a CPU, and which of a method's bodies to take. The loader, the builder and the dump tool all
// decide here.

import type { Cpu } from "./cpu.js";
import type { Dependencies } from "./dependencies.js";
import { type Architecture, type InstructionSet, inTableOrder, withImplied } from "./sets.js";

/** What every body of an image takes for granted. */
export interface Platform {
  readonly arch: Architecture;
  readonly baseline: readonly InstructionSet[];
  /** Why none of the image's code may run on any CPU, if so. */
  readonly distrusted?: string | undefined;
}

export interface Verdict {
  /** The index of the body to run, or `null` if the method needs the JIT. */
  readonly body: number | null;
  /** Sets that the nearest body needs and the CPU lacks. Empty if a body fits. */
  readonly missing: InstructionSet[];
  /** Sets that the nearest body forbids and the CPU has. */
  readonly conflicting: InstructionSet[];
  readonly reason: string;
}

const lackedBy = (cpu: Cpu, sets: readonly InstructionSet[]): InstructionSet[] =>
  sets.filter((set) => !cpu.sets.has(set));

function compare({ requires, forbids, vectorBits }: Dependencies, cpu: Cpu) {
  const missing = lackedBy(cpu, requires);
  const conflicting = forbids.filter((set) => cpu.sets.has(set));
  const wrongWidth = vectorBits !== null && vectorBits !== cpu.vectorBits;
  return { missing, conflicting, wrongWidth, distance: missing.length + conflicting.length + Number(wrongWidth) };
}

/** Whether a CPU that meets the image's baseline may run the body. */
export const bodyFits = (body: Dependencies, cpu: Cpu): boolean => compare(body, cpu).distance === 0;

/** Whether any code of an image may run on the CPU. */
export const meetsBaseline = ({ arch, baseline, distrusted }: Platform, cpu: Cpu): boolean =>
  !distrusted && arch === cpu.arch && lackedBy(cpu, baseline).length === 0;

/** Sets that bring wider registers or a better encoding. One of them outweighs any number of the others. */
export const TIERS: readonly InstructionSet[] = ["avx", "avx2", "avx512", "sve"];

function richness(arch: Architecture, { requires }: Dependencies): number {
  const sets = withImplied(arch, requires);
  return TIERS.filter((tier) => sets.has(tier)).length * 1000 + sets.size;
}

/** Picks the richest body that fits. If none does, explains the nearest. */
export function chooseBody(platform: Platform, bodies: readonly Dependencies[], cpu: Cpu): Verdict {
  const { arch, distrusted } = platform;
  const rejected = { body: null, missing: [], conflicting: [] };
  if (distrusted) return { ...rejected, reason: distrusted };
  if (arch !== cpu.arch) return { ...rejected, reason: `the image is for ${arch}, and this CPU is ${cpu.arch}` };

  const nearest = bodies
    .map((body, index) => ({ index, richness: richness(arch, body), ...compare(body, cpu) }))
    .sort((a, b) => a.distance - b.distance || b.richness - a.richness)
    .at(0);
  const belowBaseline = lackedBy(cpu, platform.baseline);
  if (belowBaseline.length > 0) {
    return {
      body: null,
      missing: inTableOrder(arch, [...belowBaseline, ...(nearest?.missing ?? [])]),
      conflicting: nearest?.conflicting ?? [],
      reason: `the image's baseline needs ${belowBaseline.join(", ")}, which this CPU lacks`,
    };
  }
  if (!nearest) return { ...rejected, reason: "the image holds no body for it" };

  const { index, missing, conflicting, wrongWidth, distance } = nearest;
  const { requires, vectorBits } = bodies[index];
  if (distance === 0) {
    const needs = requires.length > 0 ? requires.join(", ") : "the baseline";
    const width = vectorBits === null ? "" : ` with ${vectorBits}-bit vectors`;
    return { body: index, missing, conflicting, reason: `the body for ${needs}${width} fits this CPU` };
  }
  const complaints = [
    missing.length > 0 && `needs ${missing.join(", ")}, which this CPU lacks`,
    conflicting.length > 0 && `assumes the absence of ${conflicting.join(", ")}, which this CPU has`,
    wrongWidth && `assumes a ${vectorBits}-bit Vector<T>, which is ${cpu.vectorBits} bits here`,
  ];
  const subject = bodies.length > 1 ? "the nearest body" : "its body";
  return { body: null, missing, conflicting, reason: `${subject} ${complaints.filter(Boolean).join(", and ")}` };
}
