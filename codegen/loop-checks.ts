// Says which bounds checks are made in every iteration of a loop, and why. Only a build that asks for it runs this.
//
// It watches the pass that adds fast loops. A check that is in a loop before that pass stays, unless the pass leaves it
// out of a copy, or finds that its loop only finishes what an earlier one left over.

import type { FaultSite } from "../abi/faults.js";
import type { Position } from "../abi/position.js";
import { Induction } from "./analysis/induction.js";
import type { LoopObserver } from "./backend.js";
import { planFastLoop } from "./passes/fast-loops/plan.js";
import type { Flow, Loop } from "./ssa/flow.js";
import type { Node } from "./ssa/graph.js";

export type CheckReason =
  /** Its loop holds another loop. */
  | "outerLoop"
  /** A partial or masked access, or a gather: what it touches is known only when it runs. */
  | "variableReach"
  | "changingArray"
  | "loadedIndex"
  | "irregularIndex"
  | "call"
  /** It is made only in some iterations, of a loop that branches on its counter. */
  | "conditional"
  | "uncounted"
  | "largeLoop"
  /** A fast loop was planned, but would not pay. */
  | "shortLoop";

export interface LoopCheck {
  readonly at: Position;
  readonly reason: CheckReason;
}

function boundsSiteOf(node: Node): FaultSite | undefined {
  const site = node.op === "check" ? node.info.site : node.op === "guard" ? node.info : undefined;
  return site?.kind === "index" || site?.kind === "span" ? site : undefined;
}

const isLoaded = (induction: Induction, index: Node): boolean =>
  induction.nodesUnder([index]).some(({ op }) => op === "load" || op === "machineLoad");

/** Gives the first obstacle for a check, in the order in which a user would have to remove them. */
function explainerFor(flow: Flow, loop: Loop): (check: Node) => CheckReason {
  if (!loop.innermost) return () => "outerLoop";
  const induction = new Induction(flow, loop);
  const calls = induction.blocks.some(({ nodes }) => nodes.some(({ op }) => op === "call"));
  const plan = planFastLoop(induction, () => true);
  return (check) => {
    if (check.op !== "check") return "variableReach";
    const [index, length] = check.args;
    if (!induction.isInvariant(length)) return "changingArray";
    if (!induction.strideOf(index)) return isLoaded(induction, index) ? "loadedIndex" : "irregularIndex";
    if (calls) return "call";
    if (plan) return plan.checks.has(check) ? "shortLoop" : "conditional";
    return induction.exits.length === 0 && induction.isInvariant(index) ? "uncounted" : "largeLoop";
  };
}

/** Collects from every compilation that it observes. */
export class LoopCheckFinder implements LoopObserver {
  private readonly found = new Map<string, LoopCheck>();

  /** One for each line and reason. */
  get checks(): LoopCheck[] {
    return [...this.found.values()];
  }

  observe(flow: Flow, lifted: ReadonlySet<Node>): void {
    for (const loop of flow.loops) {
      if (loop.header.isRemainder) continue;
      const explain = explainerFor(flow, loop);
      const own = flow.blocksOf(loop).filter((block) => flow.loopOf(block) === loop);
      for (const node of own.flatMap(({ nodes }) => nodes)) {
        const site = boundsSiteOf(node);
        if (!site || lifted.has(node)) continue;
        const reason = explain(node);
        this.found.set(`${site.at} ${reason}`, { at: site.at, reason });
      }
    }
  }
}
