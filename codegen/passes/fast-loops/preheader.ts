// The code before a fast loop, which computes its starting values and tests whether it may run.

import type { Stride } from "../../analysis/induction.js";
import type { Builder } from "../../ssa/builder.js";
import type { Node } from "../../ssa/graph.js";
import type { Accessor } from "../../ssa/memory.js";

export interface Preheader {
  readonly builder: Builder;
  /** The value that a node of the loop has in the first iteration. */
  first(node: Node): Node;
  /** Goes on only if the condition holds, and otherwise to the original loop. */
  require(condition: Node): void;
}

/** A stride as an `i64`. */
export function stepOf({ builder, first }: Preheader, { constant, factor }: Stride): Node {
  if (!factor) return builder.constant("i64", constant);
  const wide = factor.type === "i64" ? first(factor) : builder.extend("i64", first(factor), 32, true);
  return builder.binary("multiply", wide, constant);
}

/** Where an access points in the first iteration, without its displacement. */
export function pointerOf({ builder, first }: Preheader, { args, info }: Accessor): Node {
  return builder.binary("advance", first(args[0]), builder.binary("multiply", first(args[1]), info.scale));
}
