// Finds the carried values that only gather something from each iteration, by one associative operation on integers.
// Floats are never reduced, since that would reassociate them.

import { fullRange } from "../analysis/ranges.js";
import type { Builder } from "../ssa/builder.js";
import { constantOf, type Node, type Reducer } from "../ssa/graph.js";
import { extremeOf } from "../ssa/idioms.js";
import type { FlatBody } from "./flatten.js";

export interface Reduction {
  /** The loop's own. */
  readonly parameter: Node;
  readonly kind: Reducer;
  /** What one iteration adds to it, as a flat node. */
  readonly term: Node;
  /** Set for a flag: the term is a test, and the parameter becomes this if it ever holds. */
  readonly raisedTo?: bigint;
}

/** The value that leaves another as it is, among those in a range. */
export function identityOf(kind: Reducer, [least, greatest]: readonly [bigint, bigint]): bigint {
  return kind === "and" ? -1n : kind === "min" ? greatest : kind === "max" ? least : 0n;
}

/** The nodes that some roots are computed from. */
function reachableFrom(roots: readonly Node[]): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) for (const arg of node.args) reached.add(arg);
  return reached;
}

/** The carried values are integers. Unless each is a reduction that nothing else looks at, gives one that is not. */
export function findReductions({ builder, steps, carried }: FlatBody): Reduction[] | Node {
  const reductions: Reduction[] = [];
  for (const [parameter, { current, next }] of carried) {
    const found = separate(builder, current, next);
    if (!found) return parameter;
    reductions.push({ parameter, ...found });
  }
  const needed = reachableFrom([
    ...steps.flatMap(({ value, when }) => (when ? [value, when] : [value])),
    ...reductions.map(({ term }) => term),
  ]);
  return [...carried].find(([, { current }]) => needed.has(current))?.[0] ?? reductions;
}

/** Writes `next` as `current` combined with a term. */
function separate(builder: Builder, current: Node, next: Node): Omit<Reduction, "parameter"> | undefined {
  if (next.op === "select" && next.args.includes(current) && !reachableFrom([next.args[0]]).has(current)) {
    const [test, ifTrue, ifFalse] = next.args;
    const raisedTo = constantOf(ifTrue === current ? ifFalse : ifTrue);
    if (raisedTo !== undefined)
      return { kind: "or", term: ifTrue === current ? builder.opposite(test) : test, raisedTo };
  }
  const sources = reachableFrom([next]);
  const partial = new Set([current]);
  const kinds = new Set<Reducer | undefined>();
  for (const node of builder.graph.entry.nodes) {
    if (!sources.has(node) || node.op === "compare" || !node.args.some((arg) => partial.has(arg))) continue;
    partial.add(node);
    const [first, second, third] = node.args.map((arg) => partial.has(arg));
    if (node.op === "select") {
      if (second !== third) kinds.add(extremeOf(node.args[0], node.args[1], node.args[2]));
    } else if (node.op === "add" || node.op === "xor" || node.op === "and" || node.op === "or") {
      kinds.add(first !== second ? node.op : undefined);
    } else {
      kinds.add(node.op === "subtract" && !second ? "add" : undefined);
    }
  }
  const [kind] = kinds;
  if (!kind || kinds.size > 1 || !partial.has(next)) return undefined;

  // A condition that looks at the running value stays in the term, where the caller finds it.
  const identity = builder.constant(current.type, identityOf(kind, fullRange(current.type)));
  const terms = new Map([[current, identity]]);
  const termOf = (node: Node): Node => terms.get(node) ?? node;
  for (const node of [...partial].slice(1)) {
    const args = node.args.map(termOf);
    if (node.op === "select" && partial.has(node.args[1]) !== partial.has(node.args[2])) {
      const arms = args.slice(1).filter((arm) => arm !== identity);
      terms.set(node, arms.length < 2 ? (arms[0] ?? identity) : builder[kind as "min" | "max"](arms[0], arms[1]));
    } else {
      terms.set(
        node,
        builder.emit(node.op, node.type, node.op === "select" ? [node.args[0], args[1], args[2]] : args, node.info),
      );
    }
  }
  return { kind, term: termOf(next) };
}
