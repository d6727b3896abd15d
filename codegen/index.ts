import type { Body, Thunk } from "../abi/body.js";
import type { EntrySignature, HostConvention } from "../abi/entry.js";
import type { Program } from "../il/module.js";
import type { Architecture } from "../isa/sets.js";
import { ARM64 } from "./arm64/index.js";
import type { Backend } from "./backend.js";
import { type CompileOptions, runPipeline } from "./pipeline.js";
import type { Target } from "./target-queries.js";
import { X64 } from "./x64/index.js";

export { MethodTooLargeError } from "./import/importer.js";
export { InternalCompilerError } from "./pipeline.js";
export type { CompileOptions, Target };

const BACKENDS: Readonly<Record<Architecture, Backend>> = { x64: X64, arm64: ARM64 };

export function compileMethod(program: Program, index: number, target: Target, options: CompileOptions = {}): Body {
  return runPipeline(program, index, BACKENDS[target.arch], target, options);
}

export function compileThunk(signature: EntrySignature, arch: Architecture, convention: HostConvention): Thunk {
  return BACKENDS[arch].thunk(signature, convention);
}
