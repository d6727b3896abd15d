import type { ImageContents } from "../image-format/index.js";
import { type Architecture, bodyFits, type InstructionSet, listGenerations, meetsBaseline } from "../isa/index.js";

export interface Summary {
  readonly arch: Architecture;
  readonly baseline: readonly InstructionSet[];
  readonly optimistic: readonly InstructionSet[];
  readonly exports: readonly string[];
  readonly methods: number;
  readonly bodies: number;
  readonly imageBytes: number;
  /** The well-known CPUs on which some methods would need the JIT, the richest first. */
  readonly needsJit: readonly { readonly cpu: string; readonly methods: readonly string[] }[];
}

export function summarize(contents: ImageContents, imageBytes: number): Summary {
  const { arch, baseline, optimistic } = contents;
  const methods = contents.functions.filter(({ role }) => role !== "inlined");
  const verdicts = listGenerations(arch).map(({ name, cpu }) => {
    const usable = meetsBaseline(contents, cpu);
    const rejected = methods.filter(({ bodies }) => !(usable && bodies.some((body) => bodyFits(body, cpu))));
    return { cpu: name, methods: rejected.map((method) => method.name) };
  });
  return {
    arch,
    baseline,
    optimistic,
    exports: contents.exports.map(({ name }) => name),
    methods: methods.length,
    bodies: methods.reduce((total, { bodies }) => total + bodies.length, 0),
    imageBytes,
    needsJit: verdicts.filter((verdict) => verdict.methods.length > 0),
  };
}
