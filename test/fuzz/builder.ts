// The process that compiles and interprets. It runs no generated code, so it stays warm when that crashes.
//
// It takes the steps of `compile` one by one, from source, so that the front end runs once for all of a program's
// images and so that a fault can be planted in it.

import { compileSources, formatDiagnostic } from "../../aot/frontend/index.js";
import { buildContents } from "../../aot/image-builder.js";
import { planTargets } from "../../aot/targets.js";
import { OpenImage } from "../../cli/dump/image.js";
import { verifyImage } from "../../cli/dump/verify.js";
import type { Remark } from "../../codegen/index.js";
import { ImageFile, writeImage } from "../../image-format/index.js";
import type { Cpu } from "../../isa/index.js";
import { block } from "../../loader/call-block.js";
import { faultIn } from "../../loader/faults.js";
import { Jit } from "../../loader/jit/index.js";
import { type Kernel, makeKernel } from "../../loader/wrapper.js";
import type { Call } from "./calls.js";
import { type Outcome, run } from "./outcome.js";
import { serve } from "./sandbox.js";
import { buildOptions } from "./tiers.js";
import type { Way } from "./ways.js";

export interface BuildRequest {
  readonly source: string;
  readonly targets: readonly (Pick<Way, "optimize" | "skipPasses" | "audit"> & { readonly cpu: Cpu })[];
  /** The widths of `Vector<T>` at which to interpret the calls. */
  readonly widths: readonly number[];
  readonly calls: readonly Call[];
}

export interface Built {
  readonly images: Uint8Array[];
  readonly interpreted: Outcome[][];
  /** Whether the first image has a loop that the compiler vectorised. */
  readonly isVectorised: boolean;
}

export type BuildReply =
  Built | { readonly kind: "rejected" | "compiler" | "audit"; readonly message: string; readonly target?: number };

/** The loader's interpreter mode has 128-bit vectors only. This is the same interpreter at any width. */
function interpreterFor(image: Uint8Array, vectorBits: number): Kernel {
  const file = new ImageFile(image);
  const { name, signature, function: index } = file.exportAt(0);
  const call = new Jit(file, { arch: file.arch, sets: new Set(), vectorBits }).interpret(index, signature, block);
  const entry = { isBridge: false, address: 0n, call };
  return makeKernel(name, signature, { link: { entry }, bind: () => entry, fault: () => faultIn(file, block) });
}

/** Where a disassembler disagrees with the sets that the bodies record. */
function auditProblems(bytes: Uint8Array): string[] {
  const image = new OpenImage("fuzz.r2r", bytes);
  return verifyImage(image, image.file.methods()).problems.map(({ symbol, message }) => `${symbol}: ${message}`);
}

serve(({ source, targets, widths, calls }: BuildRequest): BuildReply => {
  const images: Uint8Array[] = [];
  let isVectorised = false;
  const onRemark = ({ kind }: Remark): void => {
    isVectorised ||= kind === "vectorised" && images.length === 0;
  };
  try {
    const { module, sources, diagnostics } = compileSources(["kernel.simd.ts"], { readFile: () => source });
    if (!module) {
      const [first] = diagnostics.filter(({ severity }) => severity === "error");
      return { kind: "rejected", message: formatDiagnostic(first) };
    }
    for (const { cpu, optimize, skipPasses, audit } of targets) {
      const header = planTargets(buildOptions(cpu));
      const image = writeImage(
        buildContents(module, sources, header, { optimize, skipPasses, onRemark, verify: true }),
      );
      const [problem] = audit ? auditProblems(image) : [];
      if (problem) return { kind: "audit", message: problem, target: images.length };
      images.push(image);
    }
    const kernels = widths.map((width) => interpreterFor(images[0], width));
    return { images, isVectorised, interpreted: kernels.map((kernel) => calls.map((call) => run(kernel, call))) };
  } catch (error) {
    const { stack = String(error) } = error as Error;
    return { kind: "compiler", message: stack, ...(images.length < targets.length && { target: images.length }) };
  }
});
