// Moves each pure node out of as many loops as its arguments allow, and then as close to its uses as it can get
// without entering a loop again (Click, 1995). It drops the nodes that have no use.

import { isUnwritten } from "../analysis/dependence.js";
import { isEpilogue } from "../analysis/epilogues.js";
import type { Flow, Loop } from "../ssa/flow.js";
import { type Block, commonDominator, type Graph, hasEffect, isMovable, type Node } from "../ssa/graph.js";
import { filled, flatMap } from "../ssa/lists.js";

export function moveCode(flow: Flow): Graph {
  const nodes = flatMap(flow.blocks, (block) => block.nodes);
  const earliest = filled<Block | null>(flow.graph.nodeCount, null);
  for (const node of nodes) {
    let block = flow.graph.entry;
    for (const arg of node.args) {
      const needed = earliest[arg.id] ?? arg.block;
      if (needed && needed.depth > block.depth) block = needed;
    }
    earliest[node.id] = isMovable(node) ? block : node.block;
  }

  const latest = filled<Block | null>(flow.graph.nodeCount, null);
  const usedByNode = filled(flow.graph.nodeCount, false);
  const noteUse = ({ id, block: home }: Node, block: Block): void => {
    const other = latest[id];
    if (home) latest[id] = other ? commonDominator(other, block) : block;
  };
  for (const block of flow.blocks) for (const arg of block.exit.args) noteUse(arg, block);
  for (const node of nodes.toReversed()) {
    if (isMovable(node)) {
      const uses = latest[node.id];
      node.block = uses && place(flow, node, earliest[node.id] as Block, uses);
    }
    if (!node.block) continue;
    for (const arg of node.args) {
      noteUse(arg, node.block);
      usedByNode[arg.id] ||= node.op !== "compare" || usedByNode[node.id];
    }
  }

  // Stepping a counter last, just before its test, lets its old value die first, so that the two can share a register.
  const isFinalStep = (node: Node): boolean =>
    !usedByNode[node.id] && (node.op === "compare" || (node.op === "add" && node.args[1].op === "constant"));
  for (const block of flow.blocks) block.nodes = [];
  for (const last of [false, true]) {
    for (const node of nodes) if (isFinalStep(node) === last) node.block?.nodes.push(node);
  }
  return flow.graph;
}

function place(flow: Flow, node: Node, earliest: Block, uses: Block): Block {
  const origin = node.block as Block;
  // Sinking past other work would keep more arguments alive than the one result that it saves.
  const sinks = node.op === "compare" || flow.isRare(uses) || node.args.filter((arg) => arg.block).length <= 1;
  let block = sinks || !flow.dominates(origin, uses) ? uses : origin;
  // What only a rare path or a few last iterations need should not be computed by all the others.
  const isWorthLeaving = (loop: Loop): boolean =>
    !flow.contains(loop, origin) || !(isEpilogue(flow, loop) || flow.isRare(block));
  // A back edge that stays empty is one branch rather than a branch and a jump.
  const isBackEdge =
    block.nodes.length === 0 && block.exit.kind === "jump" && flow.dominates(block.exit.targets[0], block);
  if (isBackEdge && block.dominator && flow.dominates(origin, block.dominator)) block = block.dominator;
  for (
    let loop = flow.loopOf(block);
    loop && !flow.contains(loop, earliest) && isWorthLeaving(loop);
    loop = flow.loopOf(block)
  ) {
    block = loop.header.predecessors[0];
  }
  return block;
}

/** Also moves out the checks and loads that every entry to a loop starts with, as for the limit in `i < ends[row]`. */
export function hoist(flow: Flow): Graph | undefined {
  if (flow.loops.length === 0) return undefined;
  moveCode(flow);
  for (const loop of flow.loops) if (loop.innermost) hoistOpening(flow, loop);
  return flow.graph;
}

function hoistOpening(flow: Flow, loop: Loop): void {
  const { header } = loop;
  const [preheader] = header.predecessors;
  let hasActed = false;
  header.nodes = header.nodes.filter((node) => {
    const isInvariant = !hasActed && node.args.every((arg) => !flow.contains(loop, arg.block));
    if (
      !isInvariant ||
      !(isMovable(node) || node.op === "check" || (node.op === "load" && isUnwritten(node, flow.blocksOf(loop))))
    ) {
      hasActed ||= hasEffect(node);
      return true;
    }
    node.block = preheader;
    preheader.nodes.push(node);
    return false;
  });
}
