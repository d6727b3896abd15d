// The variables that are to the JIT what `--print-after`, `--skip-pass` and `--time-passes` are to a build.

import { type CompileOptions, problemWithPasses } from "../../codegen/pipeline.js";
import type { Backend } from "../../codegen/target/backend.js";

/** Gives the value of an environment variable, if it has one. */
export type Variables = (name: string) => string | undefined;

/** Runs a compilation with the options that the variables ask for. They print to standard error. */
export function inspected<Result>(
  method: string,
  backend: Backend,
  variable: Variables,
  compile: (options: CompileOptions) => Result,
): Result {
  const passesIn = (name: string, option: "printAfter" | "skipPasses"): string[] => {
    const passes = (variable(name) ?? "").split(/[\s,]+/).filter(Boolean);
    const problem = passes.length > 0 && problemWithPasses([backend], { [option]: passes });
    if (problem) throw new TypeError(`${name}: ${problem.join("; ")}`);
    return passes;
  };
  const printAfter = passesIn("LANEGEN_JIT_PRINT_AFTER", "printAfter");
  const skipPasses = passesIn("LANEGEN_JIT_SKIP_PASS", "skipPasses");
  const times: string[] = [];
  const isTimed = !["0", "false"].includes(variable("LANEGEN_JIT_TIME_PASSES") ?? "0");
  const result = compile({
    printAfter,
    skipPasses,
    onGraph: ({ pass, text }) => process.stderr.write(`; ${method}, after ${pass}\n${text}\n\n`),
    onTime: isTimed ? (pass, milliseconds) => times.push(`${pass} ${milliseconds.toFixed(2)}`) : undefined,
  });
  if (isTimed) process.stderr.write(`lanegen: ${method} in ms: ${times.join(", ")}\n`);
  return result;
}
