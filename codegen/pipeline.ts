// The compiler, pass by pass.

import type { Body } from "../abi/body.js";
import type { Program } from "../il/module.js";
import type { Backend, LoopObserver, PassContext } from "./backend.js";
import { importMethod, MethodTooLargeError } from "./import/importer.js";
import { allocateRegisters } from "./machine/allocate.js";
import { checkAllocation } from "./machine/check.js";
import { shrinkWrap } from "./machine/shrink-wrap.js";
import { moveCode } from "./passes/code-motion.js";
import { expandChecks } from "./passes/expand-checks.js";
import { addFastLoops } from "./passes/fast-loops/index.js";
import { hoist } from "./passes/hoist.js";
import { convertBranches } from "./passes/if-conversion.js";
import { mergeChecks } from "./passes/merge-checks.js";
import { prove } from "./passes/prove.js";
import { splitViews } from "./passes/split-views.js";
import { threadJumps } from "./passes/thread-jumps.js";
import { unrollShortLoops } from "./passes/unroll.js";
import { Flow } from "./ssa/flow.js";
import type { Graph } from "./ssa/graph.js";
import { printGraph } from "./ssa/print.js";
import { verifyGraph } from "./ssa/verify.js";
import { type Target, TargetQueries } from "./target-queries.js";

interface Pass {
  readonly name: string;
  readonly required?: boolean;
  /** It copies code for speed. */
  readonly grows?: boolean;
  /** How often it may run while it finds work: each round uncovers the next level of nesting. Default: once. */
  readonly rounds?: number;
  /** Returns the new graph, or `undefined` if it found nothing to do. */
  run(flow: Flow, context: PassContext): Graph | undefined;
}

const PASSES: readonly Pass[] = [
  { name: "thread jumps", run: threadJumps },
  { name: "carry masks", run: (flow, { backend, target }) => backend.carryMasks?.(flow, target) },
  { name: "unroll short loops", run: unrollShortLoops, rounds: 3, grows: true },
  { name: "split views", run: splitViews, grows: true },
  { name: "prove", run: prove },
  { name: "convert branches", run: convertBranches, rounds: 3 },
  { name: "hoist", run: hoist },
  { name: "add fast loops", run: addFastLoops, grows: true },
  { name: "merge checks", run: mergeChecks },
  { name: "expand checks", run: expandChecks, required: true },
  { name: "shape addresses", run: (flow, { backend }) => backend.shapeAddresses?.(flow) },
  { name: "move code", run: moveCode },
];

export interface CompileOptions {
  /** Run the optional passes. Default: true. */
  readonly optimize?: boolean;
  /** Skip the passes that copy code. */
  readonly optimizeSpace?: boolean | undefined;
  /** Verify the graph after every pass, and prove the register allocation. */
  readonly verify?: boolean;
  /** Receives the graph after each pass, as text. */
  readonly trace?: (pass: string, text: string) => void;
  readonly loopObserver?: LoopObserver | undefined;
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

export function runPipeline(
  program: Program,
  index: number,
  backend: Backend,
  target: Target,
  options: CompileOptions,
): Body {
  const { optimize = true, verify = false, trace, loopObserver } = options;
  const method = program.functionAt(index);
  const queries = new TargetQueries(target);
  const step = <Result>(name: string, run: () => Result): Result => {
    try {
      return run();
    } catch (cause) {
      if (cause instanceof MethodTooLargeError) {
        throw new MethodTooLargeError(`${method.name} is too large: it takes ${cause.message} on some CPU`);
      }
      throw new InternalCompilerError(method.name, name, cause);
    }
  };
  const inspect = (name: string, flow: Flow): Flow => {
    trace?.(name, printGraph(flow));
    if (verify) verifyGraph(flow);
    return flow;
  };

  let flow = step("import", () => inspect("import", new Flow(importMethod(program, method, backend, queries))));
  for (const { name, required, grows, rounds = 1, run } of PASSES) {
    if ((!optimize && !required) || (grows && options.optimizeSpace)) continue;
    step(name, () => {
      for (let round = 0; round < rounds; round++) {
        const graph = run(flow, { backend, target: queries, loopObserver });
        if (!graph) return;
        // A pass that keeps its graph keeps the shape of its control flow.
        flow = inspect(name, graph === flow.graph ? flow : new Flow(graph));
      }
    });
  }
  const { code, emit } = step("select", () => backend.select(flow, queries));
  step("allocate registers", () => {
    allocateRegisters(code);
    if (verify) checkAllocation(code);
  });
  if (optimize) step("shrink-wrap", () => shrinkWrap(code));
  return { ...step("emit", emit), ...queries.dependencies(), maxDepth: method.maxDepth };
}
