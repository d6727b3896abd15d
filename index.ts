// `lanegen`, the build API. It lends the compiler the loader's CPU detection, for a build that says `native`.

import {
  type BuildOptions,
  type BuildResult,
  buildFiles,
  type CompileOptions,
  type CompileResult,
  compileText,
} from "./aot/index.js";
import { detectCpu } from "./loader/host.js";

export { type Diagnostic, type Edit, type Fix, formatDiagnostic } from "./aot/frontend/index.js";
export type { CompilerOptions, PrintedGraph, Progress } from "./aot/options.js";
export { formatRemark, type LoopReport } from "./aot/remarks.js";
export type { Summary } from "./aot/summary.js";
export type { BuildOptions, BuildResult, CompileOptions, CompileResult };

/** Compiles source text to an image, in memory. */
export function compile(source: string, options: CompileOptions = {}): CompileResult {
  return compileText(source, options, detectCpu);
}

/** Compiles kernel files, and writes the image and its wrappers. After an error it writes nothing. */
export function build(options: BuildOptions): BuildResult {
  return buildFiles(options, detectCpu);
}
