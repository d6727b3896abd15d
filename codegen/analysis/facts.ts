// What branches and passed checks say about integers, and where.

import {
  holds,
  type IntegerCondition,
  isAscending,
  isFloatCondition,
  isSignedOrder,
  NEGATED,
} from "../ssa/conditions.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, Node } from "../ssa/graph.js";
import { filled } from "../ssa/lists.js";

/** `low + gap <= high`, in `block` and all that it dominates. */
export interface Fact {
  readonly low: Node;
  readonly high: Node;
  readonly gap: bigint;
  /** `unsigned` says nothing of signed values unless `high` is not negative. `unequal` says only `low != high`. */
  readonly kind: "signed" | "unsigned" | "unequal";
  readonly block: Block;
}

/** Keeps the cost of a query constant, however often a value is compared. */
const MAX_FACTS_READ = 12;

/** The value that a node is an offset or another width of. Facts are filed under it. */
function stemOf(value: Node): Node {
  let node = value;
  while ((node.op === "add" && node.args[1].op === "constant") || node.op === "extend" || node.op === "cast")
    node = node.args[0];
  return node;
}

const NONE: readonly Fact[] = [];

export class Facts {
  /** In block order. */
  private readonly byStem: (Fact[] | undefined)[];

  constructor(private readonly flow: Flow) {
    this.byStem = filled(flow.graph.nodeCount, undefined);
    for (const block of flow.blocks) {
      const exit = block.predecessors[0]?.exit;
      const condition = exit?.kind === "branch" ? exit.args[0] : undefined;
      if (condition?.op !== "compare" || isFloatCondition(condition.info)) continue;
      const holding = exit.targets[0] === block ? condition.info : NEGATED[condition.info];
      this.addComparison(holding as IntegerCondition, condition.args[0], condition.args[1], block);
    }
  }

  add(fact: Fact): void {
    const low = stemOf(fact.low);
    const high = stemOf(fact.high);
    this.file(fact, low);
    if (high !== low) this.file(fact, high);
    // A bound on `i + n` is also one on `i`.
    if (fact.low !== low || low.op !== "add" || fact.kind !== "signed") return;
    for (const term of low.args) if (stemOf(term) !== high) this.file(fact, stemOf(term));
  }

  /** The facts that hold in a block and may concern a node, latest first. */
  about(node: Node, block: Block): readonly Fact[] {
    const facts = this.byStem[stemOf(node).id];
    if (!facts) return NONE;
    const holding: Fact[] = [];
    const end = this.countUpTo(facts, block);
    for (let index = end - 1; index >= 0 && index >= end - MAX_FACTS_READ; index--) {
      if (this.flow.dominates(facts[index].block, block)) holding.push(facts[index]);
    }
    return holding;
  }

  private file(fact: Fact, stem: Node): void {
    if (stem.op === "constant") return;
    const facts = this.byStem[stem.id];
    if (facts) facts.splice(this.countUpTo(facts, fact.block), 0, fact);
    else this.byStem[stem.id] = [fact];
  }

  private countUpTo(facts: readonly Fact[], block: Block): number {
    let low = 0;
    let high = facts.length;
    while (low < high) {
      const middle = (low + high) >> 1;
      if (this.flow.indexOf(facts[middle].block) <= this.flow.indexOf(block)) low = middle + 1;
      else high = middle;
    }
    return low;
  }

  private addComparison(condition: IntegerCondition, left: Node, right: Node, block: Block): void {
    if (condition === "equal" || condition === "notEqual") {
      const kind = condition === "equal" ? "signed" : "unequal";
      this.add({ low: left, high: right, gap: 0n, kind, block });
      this.add({ low: right, high: left, gap: 0n, kind, block });
      return;
    }
    const [low, high] = isAscending(condition) ? [left, right] : [right, left];
    const kind = isSignedOrder(condition) ? "signed" : "unsigned";
    this.add({ low, high, gap: holds(condition, 0n, 0n) ? 0n : 1n, kind, block });
  }
}
