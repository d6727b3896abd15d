// Builds. Mistakes in the source, the options or the output path come back as diagnostics, not as exceptions.

import { basename, dirname, resolve } from "node:path";
import { InternalCompilerError, MethodTooLargeError, type Remark } from "../codegen/index.js";
import type { Module } from "../il/module.js";
import { type ImageHeader, writeImage } from "../image-format/index.js";
import { InstructionSetError, type NativeCpu } from "../isa/index.js";
import { unplaced } from "./frontend/diagnostics.js";
import { type Compilation, compileSources, type Diagnostic } from "./frontend/index.js";
import { buildContents } from "./image-builder.js";
import { expandInputs } from "./inputs.js";
import {
  BuildError,
  type CompilerOptions,
  checkListeners,
  checkOptionNames,
  checkPassNames,
  checkWrapperOptions,
  disabledWarnings,
  type WrapperOptions,
} from "./options.js";
import { writeOutputs } from "./outputs.js";
import { readPath } from "./paths.js";
import { manifestPaths } from "./project.js";
import { describeLoops, type LoopReport, type TargetOfImage } from "./remarks.js";
import { type Summary, summarize } from "./summary.js";
import { planImages, planTargets } from "./targets.js";
import { loopCheckWarnings, unguardedWarnings } from "./warnings/index.js";
import { documented, wrapperFiles } from "./wrappers.js";

export interface CompileOptions extends CompilerOptions {
  /** What diagnostics and faults call the source. Default: `kernel.simd.ts`. */
  readonly fileName?: string | undefined;
  /** The texts of other kernel files that the source may import, by path. */
  readonly files?: Readonly<Record<string, string>> | undefined;
}

export interface BuildOptions extends CompilerOptions, WrapperOptions {
  /** The kernel files whose exports the image gets, or globs for them. */
  readonly inputs: readonly string[];
  /**
   * The image's path; the wrappers add their extensions to it. Default: the first input's, ending in `.r2r`.
   * A second architecture's image lies beside it, as `dot.arm64.r2r` does beside `dot.r2r`.
   */
  readonly out?: string | undefined;
  /** The files that these options came from. Like the inputs and package.json, no output may replace one. */
  readonly settingsFiles?: readonly string[] | undefined;
}

interface Findings {
  readonly diagnostics: Diagnostic[];
  /** One for each loop, if the option `remarks` is set. */
  readonly remarks: LoopReport[];
}

/** `image` is `null` exactly when one of the diagnostics is an error. */
export type CompileResult = Findings &
  ({ readonly image: Uint8Array; readonly summary: Summary } | { readonly image: null; readonly summary: null });

interface Built {
  readonly image: Uint8Array;
  readonly summary: Summary;
}

/** `image` and `summary` are those of the first architecture. */
export type BuildResult = CompileResult & {
  /** One for each architecture. Empty after an error. */
  readonly images: (Built & { readonly path: string })[];
  /** The absolute paths of the files that were read, imported ones included. */
  readonly inputs: string[];
  /** The images and the two wrappers. Empty after an error. */
  readonly outputs: string[];
  /** The absolute paths that a watcher should follow: kernel files, missing ones too, and places for a package.json. */
  readonly watchFiles: string[];
};

function hintFor(error: unknown): string | undefined {
  if (error instanceof BuildError) return error.hint;
  if (error instanceof InstructionSetError) return "`lanegen build --help` lists the sets, groups and widths";
  if (error instanceof MethodTooLargeError) return "split it, and mark the parts @noinline";
  if (error instanceof InternalCompilerError) return "please report this bug; building with --Od may avoid it";
  return undefined;
}

/** Runs `make`, which adds to the findings. Rethrows an error of any kind that a build does not expect. */
function attempt(make: (findings: Findings) => Built | undefined): CompileResult {
  const findings: Findings = { diagnostics: [], remarks: [] };
  try {
    const built = make(findings);
    if (built) return { ...built, ...findings };
  } catch (error) {
    const hint = hintFor(error);
    if (hint === undefined) throw error;
    findings.diagnostics.push(unplaced((error as Error).message, hint));
  }
  return { image: null, summary: null, ...findings };
}

/** An image for each header, or none if the source has errors. */
function makeImages(
  { module, sources, files, diagnostics: found }: Compilation,
  headers: readonly ImageHeader[],
  options: CompilerOptions,
  { diagnostics, remarks }: Findings,
): Built[] {
  const { optimize = true, optimizeSpace, warnBoundsChecks } = options;
  checkPassNames(options);
  checkListeners(options);
  const disabled = disabledWarnings(options);
  const report = (diagnostic: Diagnostic): void => {
    if (diagnostic.code && disabled.includes(diagnostic.code)) return;
    diagnostics.push(options.warningsAsErrors ? { ...diagnostic, severity: "error" } : diagnostic);
  };
  found.forEach(report);
  if (!module) return [];
  const heard = new Map<Remark, TargetOfImage[]>();
  const built = headers.map((header): Built => {
    const hear = (remark: Remark, index: number): void =>
      void heard.set(remark, [...(heard.get(remark) ?? []), { header, index }]);
    const onRemark = warnBoundsChecks || options.remarks ? hear : undefined;
    const contents = buildContents(module, sources, header, { ...options, onRemark });
    const image = writeImage(contents);
    return { image, summary: summarize(contents, image.length) };
  });
  const warnings = [
    ...unguardedWarnings(module, headers, files),
    ...loopCheckWarnings(warnBoundsChecks ? [...heard.keys()] : [], files),
  ];
  warnings.forEach(report);
  if (options.remarks) for (const remark of describeLoops(heard, files, options)) remarks.push(remark);
  if (warnBoundsChecks && (!optimize || optimizeSpace)) {
    const warning = optimize
      ? unplaced("with --Os, no loop is examined for bounds checks", "build without --Os")
      : unplaced("without optimisation, every bounds check stays", "build without --Od");
    report({ ...warning, severity: "warning", code: "bounds-check" });
  }
  return diagnostics.some(({ severity }) => severity === "error") ? [] : built;
}

export function compileText(source: string, options: CompileOptions, native: NativeCpu): CompileResult {
  if (typeof source !== "string") throw new TypeError("compile takes the text of a kernel file");
  const { fileName = "kernel.simd.ts", files = {} } = options;
  const texts = new Map([...Object.entries(files), [fileName, source]].map(([path, text]) => [resolve(path), text]));
  const readFile = (path: string): string => {
    const text = texts.get(path);
    if (text === undefined) throw new Error("it is not in the `files` option");
    return text;
  };
  return attempt((findings) => {
    checkOptionNames(options, ["fileName", "files"]);
    const header = planTargets(options, native);
    const compilation = compileSources([fileName], { readFile, disabled: disabledWarnings(options) });
    return makeImages(compilation, [header], options, findings)[0];
  });
}

function writeFiles(
  built: readonly Built[],
  { module, docs, inputs }: Compilation,
  out: string,
  options: BuildOptions,
): Pick<BuildResult, "images" | "outputs"> {
  const images = built.map((entry, index) => {
    const path = index === 0 ? out : out.replace(/(\.r2r)?$/, `.${entry.summary.arch}$1`);
    return { ...entry, path };
  });
  const wrapped = images.map(({ path, image, summary }) => ({
    name: basename(path),
    arch: summary.arch,
    bytes: image,
  }));
  const files = [
    ...images.map(({ path, image }) => ({ path, contents: image })),
    ...wrapperFiles(out, wrapped, documented(module as Module, docs), options),
  ];
  writeOutputs(files, inputs, [...(options.settingsFiles ?? []), ...manifestPaths(dirname(out))]);
  return { images, outputs: files.map(({ path }) => path) };
}

export function buildFiles(options: BuildOptions, native: NativeCpu): BuildResult {
  if (!Array.isArray(options?.inputs) || options.inputs.some((input) => typeof input !== "string")) {
    throw new TypeError("build takes { inputs: [paths of kernel files], … }");
  }
  let read: Pick<BuildResult, "inputs" | "watchFiles"> = { inputs: [], watchFiles: [] };
  let written: Pick<BuildResult, "images" | "outputs"> = { images: [], outputs: [] };
  const result = attempt((findings) => {
    checkOptionNames(options, ["inputs", "out", "settingsFiles", "format", "runtime", "embed"]);
    checkWrapperOptions(options);
    const headers = planImages(options, native);
    const entries = expandInputs(options.inputs.map((input) => readPath(input, "input")));
    if (entries.length === 0) throw new BuildError("there is no input", "name a kernel file, such as `dot.simd.ts`");
    const typedOut = options.out && readPath(options.out, "output");
    const out = typedOut ?? `${entries[0].replace(/(\.simd)?\.[cm]?ts$/, "")}.r2r`;
    const compilation = compileSources(entries, { disabled: disabledWarnings(options) });
    read = { inputs: compilation.inputs, watchFiles: [...compilation.sought, ...manifestPaths(dirname(out))] };
    const built = makeImages(compilation, headers, options, findings);
    if (built.length > 0) written = writeFiles(built, compilation, out, options);
    return built[0];
  });
  return { ...result, ...read, ...written };
}
