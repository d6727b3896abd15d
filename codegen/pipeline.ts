// The compiler, pass by pass, and the driver that times, prints, verifies or skips each.

import type { Body } from "../abi/body.js";
import type { Program } from "../il/module.js";
import { importMethod } from "./import/importer.js";
import { specialiseLoops } from "./loops/specialise.js";
import { removeShortLoops, unrollLoops } from "./loops/unroll.js";
import { versionLoops } from "./loops/version.js";
import { carryMasks } from "./passes/carry-masks.js";
import { hoist } from "./passes/code-motion.js";
import { expandFunctions } from "./passes/expand-functions.js";
import { convertBranches } from "./passes/if-conversion.js";
import { mergeChecks } from "./passes/merge-checks.js";
import { promoteScratch } from "./passes/promote-scratch.js";
import { prove } from "./passes/prove.js";
import { splitViews } from "./passes/split-views.js";
import { threadJumps } from "./passes/thread-jumps.js";
import { Flow } from "./ssa/flow.js";
import { MethodTooLargeError } from "./ssa/graph.js";
import { printGraph } from "./ssa/print.js";
import { verifyGraph } from "./ssa/verify.js";
import type { Backend, Pass, PassContext } from "./target/backend.js";
import { type Target, TargetQueries } from "./target/queries.js";
import type { Remark } from "./target/remarks.js";
import { vectorise } from "./vectorise/index.js";

/** On the neutral graph. The back end's own passes follow. */
const SHARED_PASSES: readonly Pass[] = [
  { name: "thread-jumps", run: threadJumps },
  { name: "carry-masks", run: carryMasks },
  { name: "remove-short-loops", run: removeShortLoops, rounds: 3, grows: true },
  { name: "promote-scratch", run: promoteScratch },
  { name: "split-views", run: splitViews, grows: true },
  { name: "prove", run: prove },
  { name: "convert-branches", run: convertBranches, rounds: 3 },
  { name: "hoist", run: hoist },
  { name: "specialise-loops", run: specialiseLoops, grows: true },
  { name: "version-loops", run: versionLoops, grows: true },
  { name: "vectorise", run: vectorise },
  { name: "unroll", run: unrollLoops },
  { name: "expand-functions", run: expandFunctions, required: true },
  { name: "merge-checks", run: mergeChecks },
];

export const passesOf = (backend: Backend): readonly Pass[] => [...SHARED_PASSES, ...backend.passes];

export interface CompileOptions {
  /** Run the optional passes. Default: true. */
  readonly optimize?: boolean | undefined;
  /** Skip the passes that copy code. */
  readonly optimizeSpace?: boolean | undefined;
  /** Verify the graph after every pass, and the back end's own work. */
  readonly verify?: boolean | undefined;
  /** Names of passes, or `all`. */
  readonly skipPasses?: readonly string[] | undefined;
  readonly printAfter?: readonly string[] | undefined;
  readonly onGraph?: ((graph: { method: string; pass: string; text: string }) => void) | undefined;
  readonly onTime?: ((pass: string, milliseconds: number) => void) | undefined;
  readonly onRemark?: ((remark: Remark) => void) | undefined;
}

/** What is wrong with the options' names of passes, and a hint, if none of the back ends can follow them. */
export function problemWithPasses(
  backends: readonly Backend[],
  { skipPasses = [], printAfter = [] }: CompileOptions,
): [string, string] | undefined {
  const passes = backends.flatMap(passesOf);
  const all = new Set(["import", ...passes.map(({ name }) => name), "all"]);
  const optional = new Set([...passes.filter(({ required }) => !required).map(({ name }) => name), "all"]);
  const unknown = [...skipPasses, ...printAfter].find((name) => !all.has(name));
  if (unknown !== undefined)
    return [`unknown pass ${JSON.stringify(unknown)}`, `the passes are ${[...all].join(", ")}`];
  const needed = skipPasses.find((name) => !optional.has(name));
  return needed === undefined
    ? undefined
    : [`the pass "${needed}" cannot be skipped`, `these can: ${[...optional].join(", ")}`];
}

/** A fault of the compiler's own, not of the kernel. */
export class InternalCompilerError extends Error {
  override readonly name = "InternalCompilerError";

  constructor(
    readonly method: string,
    readonly pass: string,
    cause: unknown,
  ) {
    super(`internal compiler error in pass "${pass}" of ${method}: ${cause instanceof Error ? cause.message : cause}`, {
      cause,
    });
  }
}

/** Runs a pass for as many rounds as it may. `inspect` sees each graph that it makes. */
export function runPass(
  { rounds = 1, run }: Pass,
  given: Flow,
  context: PassContext,
  inspect: (flow: Flow) => void,
): Flow {
  let flow = given;
  for (let round = 0; round < rounds; round++) {
    const graph = run(flow, context);
    if (!graph) break;
    // A pass that keeps its graph keeps the shape of its control flow.
    if (graph !== flow.graph) flow = new Flow(graph);
    inspect(flow);
  }
  return flow;
}

export function runPipeline(
  program: Program,
  index: number,
  backend: Backend,
  given: Target,
  options: CompileOptions,
): Body {
  const { verify = false, skipPasses = [], printAfter = [], onGraph, onTime, onRemark } = options;
  const optimize = options.optimize !== false && !skipPasses.includes("all");
  const method = program.functionAt(index);
  const target = new TargetQueries(given);
  const context = { target, costs: backend.costs(target), remark: onRemark };
  const step = <Result>(name: string, run: () => Result): Result => {
    const start = onTime ? performance.now() : 0;
    try {
      return run();
    } catch (cause) {
      if (cause instanceof MethodTooLargeError) {
        throw new MethodTooLargeError(`${method.name} is too large: it takes ${cause.message} on some CPU`);
      }
      throw new InternalCompilerError(method.name, name, cause);
    } finally {
      onTime?.(name, performance.now() - start);
    }
  };
  let isLowered = false;
  const inspect = (flow: Flow): Flow => {
    if (verify) verifyGraph(flow, isLowered);
    return flow;
  };
  const print = (pass: string, flow: Flow): Flow => {
    if (printAfter.includes(pass) || printAfter.includes("all"))
      onGraph?.({ method: method.name, pass, text: printGraph(flow) });
    return flow;
  };

  let flow = print(
    "import",
    step("import", () => inspect(new Flow(importMethod(program, method, context)))),
  );
  for (const pass of passesOf(backend)) {
    if (!pass.required && (!optimize || (pass.grows && options.optimizeSpace) || skipPasses.includes(pass.name)))
      continue;
    isLowered ||= pass === backend.passes[0];
    flow = print(
      pass.name,
      step(pass.name, () => runPass(pass, flow, context, inspect)),
    );
  }
  return {
    ...backend.generate(flow, { target, optimize, verify, step }),
    ...target.dependencies(),
    maxDepth: method.maxDepth,
  };
}
