// The build API. Mistakes in the source, the options or the output path come back as diagnostics, not as exceptions.

import { basename, resolve } from "node:path";
import { InternalCompilerError } from "../codegen/index.js";
import { type ImageHeader, writeImage } from "../image-format/index.js";
import { InstructionSetError } from "../isa/index.js";
import { compileSources, type Diagnostic, type FrontendOptions } from "./frontend/index.js";
import { buildContents } from "./image-builder.js";
import { BuildError, type CompilerOptions, checkWrapperOptions, type WrapperOptions } from "./options.js";
import { writeOutputs } from "./outputs.js";
import { type Summary, summarize } from "./summary.js";
import { planImages, planTargets } from "./targets.js";
import { type WrappedExport, wrapperFiles } from "./wrappers.js";

export { type Diagnostic, formatDiagnostic } from "./frontend/index.js";
export type { CompilerOptions, Summary };

export interface CompileOptions extends CompilerOptions {
  /** What diagnostics and faults call the source. Default: `kernel.simd.ts`. */
  readonly fileName?: string | undefined;
  /** The texts of other kernel files that the source may import, by path. */
  readonly files?: Readonly<Record<string, string>> | undefined;
}

export interface BuildOptions extends CompilerOptions, WrapperOptions {
  /** The kernel files whose exports the image gets. */
  readonly inputs: readonly string[];
  /**
   * The image's path; the wrappers add their extensions to it. Default: the first input's, ending in `.r2r`.
   * A second architecture's image lies beside it, as `dot.arm64.r2r` does beside `dot.r2r`.
   */
  readonly out?: string | undefined;
}

/** `image` is `null` exactly when one of the diagnostics is an error. */
export type CompileResult = { readonly diagnostics: Diagnostic[] } & (
  | { readonly image: Uint8Array; readonly summary: Summary }
  | { readonly image: null; readonly summary: null }
);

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
};

function hintFor(error: unknown): string | undefined {
  if (error instanceof BuildError) return error.hint;
  if (error instanceof InstructionSetError) return "`lanegen build --help` lists the sets, groups and widths";
  if (error instanceof InternalCompilerError) return "please report this bug; building with --Od may avoid it";
  return undefined;
}

/** A diagnostic with no place in the source. Rethrows an error of any kind that a build does not expect. */
function diagnosticFor(error: unknown): Diagnostic {
  const hint = hintFor(error);
  if (hint === undefined) throw error;
  const nowhere = { file: "lanegen", line: 0, column: 0, length: 0, excerpt: "", excerptColumn: 0 };
  return { severity: "error", ...nowhere, message: (error as Error).message, hint };
}

type Emit = (built: readonly Built[], exports: readonly WrappedExport[], inputs: readonly string[]) => void;

function run(
  entries: readonly string[],
  frontend: FrontendOptions,
  options: CompilerOptions,
  plan: (options: CompilerOptions) => ImageHeader[],
  emit?: Emit,
): { result: CompileResult; inputs: string[] } {
  const diagnostics: Diagnostic[] = [];
  const inputs: string[] = [];
  try {
    if (entries.length === 0) throw new BuildError("there is no input", "name a kernel file, such as `dot.simd.ts`");
    const headers = plan(options);
    const { module, sources, docs, ...found } = compileSources(entries, frontend);
    diagnostics.push(...found.diagnostics);
    inputs.push(...found.inputs);
    if (module) {
      const { optimize = true, verify = false } = options;
      const built = headers.map((header): Built => {
        const contents = buildContents(module, sources, header, { optimize, verify });
        const image = writeImage(contents);
        return { image, summary: summarize(contents, image.length) };
      });
      const exports = module.exports.map((entry) => ({ ...entry, doc: docs.get(entry.name) }));
      emit?.(built, exports, inputs);
      return { result: { ...built[0], diagnostics }, inputs };
    }
  } catch (error) {
    diagnostics.push(diagnosticFor(error));
  }
  return { result: { image: null, summary: null, diagnostics }, inputs };
}

/** Compiles source text to an image, in memory. */
export function compile(source: string, options: CompileOptions = {}): CompileResult {
  if (typeof source !== "string") throw new TypeError("compile takes the text of a kernel file");
  const { fileName = "kernel.simd.ts", files = {} } = options;
  const texts = new Map([...Object.entries(files), [fileName, source]].map(([path, text]) => [resolve(path), text]));
  const readFile = (path: string): string => {
    const text = texts.get(path);
    if (text === undefined) throw new Error("it is not in the `files` option");
    return text;
  };
  return run([fileName], { readFile }, options, () => [planTargets(options)]).result;
}

/** Compiles kernel files, and writes the image and its wrappers. After an error it writes nothing. */
export function build(options: BuildOptions): BuildResult {
  if (!Array.isArray(options?.inputs)) throw new TypeError("build takes { inputs: [paths of kernel files], … }");
  let outputs: string[] = [];
  let images: BuildResult["images"] = [];
  const plan = (): ImageHeader[] => {
    checkWrapperOptions(options);
    return planImages(options);
  };
  const { result, inputs } = run(options.inputs, {}, options, plan, (built, exports, read) => {
    const out = options.out ?? `${options.inputs[0].replace(/(\.simd)?\.[cm]?ts$/, "")}.r2r`;
    const placed = built.map((entry, index) => {
      const path = index === 0 ? out : out.replace(/(\.r2r)?$/, `.${entry.summary.arch}$1`);
      return { ...entry, path };
    });
    const wrapped = placed.map(({ path, image, summary }) => ({
      name: basename(path),
      arch: summary.arch,
      bytes: image,
    }));
    const files = [
      ...placed.map(({ path, image }) => ({ path, contents: image })),
      ...wrapperFiles(out, wrapped, exports, options),
    ];
    writeOutputs(files, read);
    outputs = files.map(({ path }) => path);
    images = placed;
  });
  return { ...result, images, inputs, outputs };
}
