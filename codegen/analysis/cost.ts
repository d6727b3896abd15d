import type { Block, Node } from "../ssa/graph.js";

/** A rough count of the instructions that some blocks come to. */
export function costOf(blocks: readonly Block[]): number {
  const free = (node: Node): boolean =>
    node.op === "check" || node.op === "cast" || node.op === "length" || node.op === "compare";
  return blocks.reduce(
    (total, block) => total + block.nodes.filter((node) => !free(node)).length + block.exit.targets.length - 1,
    0,
  );
}
