import type { Body, Thunk } from "../abi/body.js";
import type { EntrySignature, HostConvention } from "../abi/entry.js";
import type { Program } from "../il/module.js";
import type { Architecture } from "../isa/sets.js";
import { ARM64 } from "./arm64/index.js";
import { type CompileOptions, problemWithPasses, runPipeline } from "./pipeline.js";
import type { Backend } from "./target/backend.js";
import type { Target } from "./target/queries.js";
import { X64 } from "./x64/index.js";

export { InternalCompilerError } from "./pipeline.js";
export { MethodTooLargeError } from "./ssa/graph.js";
export type { CheckReason, LoopRemark, Obstacle, Remark } from "./target/remarks.js";
export type { CompileOptions, Target };

const BACKENDS: Readonly<Record<Architecture, Backend>> = { x64: X64, arm64: ARM64 };

export function compileMethod(program: Program, index: number, target: Target, options: CompileOptions = {}): Body {
  return runPipeline(program, index, BACKENDS[target.arch], target, options);
}

export const problemWithPassNames = (options: CompileOptions): ReturnType<typeof problemWithPasses> =>
  problemWithPasses(Object.values(BACKENDS), options);

export function compileThunk(signature: EntrySignature, arch: Architecture, convention: HostConvention): Thunk {
  return BACKENDS[arch].thunk(signature, convention);
}
