// Moves out of loops what they do not change: pure nodes, and the checks and loads that every entry starts with, as for
// the limit in `i < ends[row]`.

import type { Flow, Loop } from "../ssa/flow.js";
import { type Graph, hasEffect, isMovable, type Node, writesMemory } from "../ssa/graph.js";
import { mayOverlap } from "../ssa/memory.js";
import { moveCode } from "./code-motion.js";

export function hoist(flow: Flow): Graph | undefined {
  if (flow.loops.length === 0) return undefined;
  moveCode(flow);
  for (const loop of flow.loops) if (loop.innermost) hoistOpening(flow, loop);
  return flow.graph;
}

function hoistOpening(flow: Flow, loop: Loop): void {
  const { header } = loop;
  const [preheader] = header.predecessors;
  const isUntouched = (load: Node): boolean =>
    load.op === "load" &&
    flow
      .blocksOf(loop)
      .every(({ nodes }) =>
        nodes.every((node) => !writesMemory(node) || (node.op === "store" && !mayOverlap(load, node))),
      );
  let hasActed = false;
  header.nodes = header.nodes.filter((node) => {
    const isInvariant = !hasActed && node.args.every((arg) => !flow.contains(loop, arg.block));
    if (!isInvariant || !(isMovable(node) || node.op === "check" || isUntouched(node))) {
      hasActed ||= hasEffect(node);
      return true;
    }
    node.block = preheader;
    preheader.nodes.push(node);
    return false;
  });
}
