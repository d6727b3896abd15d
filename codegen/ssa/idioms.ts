// The minimum, maximum and magnitude of scalar integers are selections, which these recognise.

import { isAscending, isSignedOrder } from "./conditions.js";
import { constantOf, type Node } from "./graph.js";

/** Whether a selection is the minimum or maximum of its two values, by a kind of order. */
export function extremeOf(
  condition: Node,
  ifTrue: Node,
  ifFalse: Node,
  isOrder = isSignedOrder,
): "min" | "max" | undefined {
  if (condition.op !== "compare" || !isOrder(condition.info)) return undefined;
  const [left, right] = condition.args;
  const picksLeft = left === ifTrue && right === ifFalse;
  if (!picksLeft && !(left === ifFalse && right === ifTrue)) return undefined;
  return isAscending(condition.info) === picksLeft ? "min" : "max";
}

/** The `x` of `x < 0 ? -x : x`. */
export function magnitudeOf({ op, args: [condition, ifTrue, ifFalse] }: Node): Node | undefined {
  const isSignTest =
    op === "select" && condition.op === "compare" && condition.info === "less" && constantOf(condition.args[1]) === 0n;
  return isSignTest && condition.args[0] === ifFalse && ifTrue.op === "negate" && ifTrue.args[0] === ifFalse
    ? ifFalse
    : undefined;
}
