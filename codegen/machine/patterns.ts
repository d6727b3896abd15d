// What the targets' selectors have in common.

import { constantOf, type IntegerBinary, type IntegerUnary, type Node } from "../ssa/graph.js";
import { widthOf } from "../ssa/types.js";

export type IntegerNode = Extract<Node, { op: IntegerBinary | IntegerUnary }>;

/** The two orders of a commutative operation's operands. */
export const bothWays = (left: Node, right: Node): [Node, Node][] => [
  [left, right],
  [right, left],
];

/** A shift's count, without a mask that does no more than the hardware's own wrapping. */
export function bareCount({ type, args: [, count] }: Node): Node {
  const wrapping = BigInt(widthOf(type) - 1);
  const mask = count.op === "and" ? constantOf(count.args[1]) : undefined;
  return mask !== undefined && (mask & wrapping) === wrapping ? count.args[0] : count;
}

/** The target's instruction that a node is, if it is one. */
export const nameOf = (node: Node): string | undefined => (node.op === "machine" ? node.info.name : undefined);
