// Finds how each carried value can be kept in a vector. Most gather something from each iteration, by one associative
// operation. Floats are never added or multiplied in another order, since that would round differently.

import { integerLane, integerRange, isFloat, type Lane } from "../../intrinsics/types.js";
import type { Induction } from "../analysis/induction.js";
import type { Builder } from "../ssa/builder.js";
import { isFloatOrder, isOrder, isStrictOrder, isUnsignedOrder } from "../ssa/conditions.js";
import { constantOf, type Node, type NodeOf, type Reducer } from "../ssa/graph.js";
import { extremeOf } from "../ssa/idioms.js";
import { infoOf, isFloatType, widthOf } from "../ssa/types.js";
import { type FlatBody, partsOf } from "./flatten.js";

export interface Reduction {
  /** The loop's own, and its flat twin. */
  readonly parameter: Node;
  readonly current: Node;
  /**
   * `latest` takes each term in place of the one before, which the next iteration may look at. A `follower` takes the
   * term only when its leader, a minimum or a maximum, sets a new record.
   */
  readonly kind: Reducer | "latest" | "follower";
  /** What one iteration adds to it, as a flat node. */
  readonly term: Node;
  /** What its values are compared as. */
  readonly order: Lane;
  /** Set for a flag: the term is a test, and the parameter becomes this if it ever holds. */
  readonly raisedTo?: bigint;
  /** Set for an extreme of floats that is found by comparisons, so that which of two zeros wins depends on their order. */
  readonly isCompared?: boolean;
  /** A follower's leader, by its parameter. */
  readonly leader?: Node;
  /** Set if the parameter becomes the term, a counter, whenever this test holds. */
  readonly when?: Node;
  /** Set if the term is a counter that tells the order of iterations: which of its values comes first. */
  readonly earliest?: "min" | "max";
}

type Separated = Omit<Reduction, "parameter" | "current">;

/** The value that leaves another as it is. */
export function identityOf(kind: Reduction["kind"], lane: Lane): bigint | number {
  if (isFloat(lane)) return kind === "min" ? Number.POSITIVE_INFINITY : Number.NEGATIVE_INFINITY;
  const [least, greatest] = integerRange(lane);
  return kind === "and" ? -1n : kind === "multiply" ? 1n : kind === "min" ? greatest : kind === "max" ? least : 0n;
}

/** The nodes that some roots are computed from. `behind` leads on from a carried value to its next one. */
export function reachableFrom(roots: readonly Node[], behind?: ReadonlyMap<Node, Node>): Set<Node> {
  const reached = new Set(roots);
  for (const node of reached) {
    for (const arg of node.args) reached.add(arg);
    if (behind?.has(node)) reached.add(behind.get(node) as Node);
  }
  return reached;
}

/** Gives a carried value that is of neither kind, or that is gathered and also looked at, if there is one. */
export function findReductions(body: FlatBody, induction: Induction): Reduction[] | Node {
  const { builder, steps, carried, exit } = body;
  const behind = new Map([...carried.values()].map(({ current, next }) => [current, next]));
  const reductions: Reduction[] = [];
  for (const [parameter, { current, next }] of carried) {
    const found: Separated | undefined = reachableFrom([next], behind).has(current)
      ? (follow(body, induction, current, next) ?? separate(builder, current, next))
      : { kind: "latest", term: next, order: infoOf(current.type).lane };
    if (!found) return parameter;
    reductions.push({ parameter, current, ...found });
  }
  const needed = reachableFrom([
    ...steps.flatMap(({ value, when }) => (when ? [value, when] : [value])),
    ...reductions.flatMap(({ term, when }) => (when ? [term, when] : [term])),
    ...(exit ? [exit] : []),
  ]);
  const isUnfit = ({ kind, current, leader }: Reduction): boolean => {
    if (kind === "latest") return exit !== null;
    // Between lanes that tie for the record, a counter must decide.
    return (
      needed.has(current) ||
      (kind === "follower" && !reductions.some((other) => other.leader === leader && other.earliest))
    );
  };
  return reductions.find(isUnfit)?.parameter ?? reductions;
}

/** The tests that must all hold for a carried value to change, and what it then becomes. */
function changeOf(current: Node, next: Node): { tests: Node[]; value: Node } {
  if (next.op !== "select" || next.args[2] !== current) return { tests: [], value: next };
  const { tests, value } = changeOf(current, next.args[1]);
  return { tests: [...partsOf(next.args[0], "and"), ...tests], value };
}

/** As the `at` of `if (a[i] < least) { least = a[i]; at = i; }`, or of `if (a[i] === 0) at = i`. */
function follow(
  { builder, carried, sources }: FlatBody,
  induction: Induction,
  current: Node,
  next: Node,
): Separated | undefined {
  const { tests, value: term } = changeOf(current, next);
  const leads = (other: { current: Node; next: Node }): boolean => {
    const change = changeOf(other.current, other.next);
    const last = change.tests.at(-1);
    return (
      other.current !== current &&
      last !== undefined &&
      extremeOf(last, change.value, other.current, isStrictOrder) !== undefined &&
      new Set([...tests, ...change.tests]).size === new Set(tests).size &&
      tests.every((test) => change.tests.includes(test))
    );
  };
  const [leader] = [...carried].find(([, other]) => leads(other)) ?? [];
  if (tests.length === 0 || isFloatType(current.type)) return undefined;
  const source = sources.get(term);
  const step = source?.type === "i64" ? (induction.strideOf(source)?.constant ?? 0n) : 0n;
  const [earliest, last] = step > 0n ? (["min", "max"] as const) : (["max", "min"] as const);
  const own = { term, order: infoOf(current.type).lane, ...(step === 0n ? {} : { earliest }) };
  if (leader) return { ...own, kind: "follower", leader };
  const when = tests.reduce((one, other) => builder.binary("and", one, other));
  return step === 0n || reachableFrom([when]).has(current) ? undefined : { ...own, kind: last, when };
}

/** How a node combines a partial result with something else. `null` if it only chooses between partial results. */
function combination(node: Node, partial: ReadonlySet<Node>): Omit<Separated, "term"> | null | undefined {
  const [first, second, third] = node.args.map((arg) => partial.has(arg));
  const { lane: order } = infoOf(node.type);
  if (node.op === "select") {
    if (second === third) return null;
    const [test, ifTrue, ifFalse] = node.args;
    const kind = extremeOf(test, ifTrue, ifFalse, isOrder);
    if (!kind) return undefined;
    const { info } = test as NodeOf<"compare">;
    // A comparison with a NaN fails, which must leave the partial result as it is.
    if (isFloatOrder(info)) return third ? { kind, order, isCompared: true } : undefined;
    return { kind, order: integerLane(widthOf(node.type), !isUnsignedOrder(info)) };
  }
  if (first === second) return undefined;
  if (isFloatType(node.type)) return node.op === "min" || node.op === "max" ? { kind: node.op, order } : undefined;
  if (node.op === "subtract") return first ? { kind: "add", order } : undefined;
  const isAssociative = ["add", "multiply", "xor", "and", "or"].includes(node.op);
  return isAssociative ? { kind: node.op as Reducer, order } : undefined;
}

/** Writes `next` as `current` combined with a term. */
function separate(builder: Builder, current: Node, next: Node): Separated | undefined {
  const { type } = current;
  if (next.op === "select" && next.args.includes(current) && !reachableFrom([next.args[0]]).has(current)) {
    const [test, ifTrue, ifFalse] = next.args;
    const raisedTo = isFloatType(type) ? undefined : constantOf(ifTrue === current ? ifFalse : ifTrue);
    if (raisedTo !== undefined)
      return { kind: "or", term: ifTrue === current ? builder.opposite(test) : test, order: "i32", raisedTo };
  }
  const sources = reachableFrom([next]);
  const partial = new Set([current]);
  let found: Omit<Separated, "term"> | undefined;
  for (const node of builder.graph.entry.nodes) {
    if (!sources.has(node) || node.op === "compare" || !node.args.some((arg) => partial.has(arg))) continue;
    const own = node.type === type ? combination(node, partial) : undefined;
    partial.add(node);
    if (own === null) continue;
    found ??= own;
    if (!own || own.kind !== found?.kind || own.order !== found.order || own.isCompared !== found.isCompared)
      return undefined;
  }
  if (!found || !partial.has(next)) return undefined;

  // A condition that looks at the running value stays in the term, where the caller finds it.
  const identity = builder.literal(type, identityOf(found.kind, found.order));
  const terms = new Map([[current, identity]]);
  const termOf = (node: Node): Node => terms.get(node) ?? node;
  for (const node of [...partial].slice(1)) {
    const args = node.args.map(termOf);
    const [test] = node.args;
    const isExtreme = node.op === "select" && partial.has(node.args[1]) !== partial.has(node.args[2]);
    const operands = args.slice(isExtreme ? 1 : 0).filter((arg) => arg !== identity);
    if (node.op === "select" && isExtreme)
      args[0] = builder.compare((test as NodeOf<"compare">).info, termOf(test.args[0]), termOf(test.args[1]));
    else if (node.op === "select") args[0] = test;
    // A comparison of floats stays even with the identity, since it drops the NaNs.
    const isTrivial = (isExtreme ? !found.isCompared : node.op === "min" || node.op === "max") && operands.length < 2;
    terms.set(node, isTrivial ? (operands[0] ?? identity) : builder.emit(node.op, type, args, node.info));
  }
  return { ...found, term: termOf(next) };
}
