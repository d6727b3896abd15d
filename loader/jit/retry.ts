import { InternalCompilerError } from "../../codegen/pipeline.js";

/** Most faults of a compiler lie in its optional passes, so a method that meets one gets a try without them. */
export function compileWithRetry<Result>(
  compile: (optimize: boolean) => Result,
  warn: (message: string) => void,
): Result {
  try {
    return compile(true);
  } catch (error) {
    if (!(error instanceof InternalCompilerError)) throw error;
    // A callee's IL is first read in the middle of a pass, and damage to it is no fault of the compiler's.
    if (error.cause instanceof Error && ["InvalidIlError", "ImageError"].includes(error.cause.name)) throw error.cause;
    const result = compile(false);
    warn(`${error.message}; the method was compiled without optimisation instead`);
    return result;
  }
}
