// What the loader would do on a given CPU.

import type { ImageMethod } from "../../image-format/index.js";
import {
  type Architecture,
  chooseBody,
  cpuWith,
  type Generation,
  type InstructionSet,
  inTableOrder,
  listGenerations,
  type Platform,
  parseCpu,
  type Verdict,
} from "../../isa/index.js";
import { detectCpu } from "../../loader/host.js";
import { columns, type Line, listed, styled } from "../terminal.js";

export interface MethodVerdict extends Verdict {
  readonly name: string;
  readonly source: "image" | "jit";
}

export interface CpuReport {
  readonly name: string;
  readonly sets: readonly InstructionSet[];
  readonly vectorBits: number;
  readonly methods: readonly MethodVerdict[];
}

const essence = (name: string): string => name.toLowerCase().replace(/[-_\s]/g, "");

/** The CPU that a generation's name or a list of sets stands for. */
export function findCpu(arch: Architecture, name: string, maxVectorBits: number | undefined): Generation {
  const known = listGenerations(arch).find((generation) => essence(generation.name) === essence(name));
  if (!known) return { name, cpu: parseCpu(arch, name, { native: detectCpu, maxVectorBits }) };
  const { sets, vectorBits } = known.cpu;
  return { ...known, cpu: maxVectorBits ? cpuWith(arch, sets, { maxVectorBits, sveBits: vectorBits }) : known.cpu };
}

export function judge(platform: Platform, methods: readonly ImageMethod[], { name, cpu }: Generation): CpuReport {
  const verdicts = methods.map((method): MethodVerdict => {
    const verdict = chooseBody(platform, method.bodies, cpu);
    return { name: method.name, source: verdict.body === null ? "jit" : "image", ...verdict };
  });
  return { name, sets: inTableOrder(cpu.arch, cpu.sets), vectorBits: cpu.vectorBits, methods: verdicts };
}

export function verdictLines({ name, sets, vectorBits, methods }: CpuReport): Line[] {
  const rows = columns(
    methods.map((verdict) => [verdict.name, verdict.source, verdict.reason]),
    "  ",
  );
  return [
    styled("heading", `${name}: ${listed(sets)}; ${vectorBits}-bit Vector<T>`),
    ...rows.map((row, index) => styled(methods[index].source === "jit" ? "bad" : "good", row)),
  ];
}
