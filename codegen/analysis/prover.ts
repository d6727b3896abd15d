// Proves inequalities between integers on demand, in the manner of ABCD (Bodík, Gupta and Sarkar, 2000): it walks from a
// value through what bounds it from above until it meets the other value. Intervals settle the rest, and say where
// arithmetic cannot wrap.

import { type IntegerCondition, NEGATED, SWAPPED } from "../ssa/conditions.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, Node } from "../ssa/graph.js";
import { extremeOf } from "../ssa/idioms.js";
import { exactStep, fullRange, type Range, Ranges, within } from "./ranges.js";

/** Steps of search that one question may take. */
const EFFORT = 24;
const MAX_DEPTH = 5;

export class Prover {
  readonly ranges: Ranges;
  private effort = 0;

  constructor(private readonly flow: Flow) {
    this.ranges = new Ranges(flow);
  }

  /** Whether `low + gap <= high` in a block, as signed integers that do not wrap. */
  atMost(low: Node, gap: bigint, high: Node, block: Block): boolean {
    this.effort = EFFORT;
    return this.search(low, gap, high, block, MAX_DEPTH);
  }

  isNatural(node: Node, block: Block): boolean {
    return this.ranges.at(node, block)[0] >= 0n;
  }

  /** Whether a comparison always holds in a block, never does, or may go either way. */
  decide(condition: IntegerCondition, left: Node, right: Node, block: Block): boolean | undefined {
    if (this.holds(condition, left, right, block)) return true;
    return this.holds(NEGATED[condition] as IntegerCondition, left, right, block) ? false : undefined;
  }

  private holds(condition: IntegerCondition, left: Node, right: Node, block: Block): boolean {
    switch (condition) {
      case "less":
      case "lessOrEqual":
        return this.atMost(left, condition === "less" ? 1n : 0n, right, block);
      case "below":
      case "belowOrEqual":
        return (
          this.isNatural(left, block) && this.holds(condition === "below" ? "less" : "lessOrEqual", left, right, block)
        );
      case "equal":
        return this.search(left, 0n, right, block, 0) && this.search(right, 0n, left, block, 0);
      case "notEqual":
        // A count that is tested against zero is worth a longer look.
        if (right.op === "constant" && right.info === 0n && left.op === "select")
          return this.atMost(right, 1n, left, block);
        return this.search(left, 1n, right, block, 0) || this.search(right, 1n, left, block, 0);
      default:
        return this.holds(SWAPPED[condition], right, left, block);
    }
  }

  /** A node as another plus a constant. */
  private linear(value: Node, block: Block): { base: Node; offset: bigint } {
    const rangeOf = (node: Node): Range => this.ranges.at(node, block);
    let offset = 0n;
    for (let base = value; ; base = base.args[0]) {
      const step = exactStep(base, rangeOf);
      if (step === undefined) return { base, offset };
      offset += step;
    }
  }

  private search(lowValue: Node, wanted: bigint, highValue: Node, block: Block, depth: number): boolean {
    const { ranges } = this;
    const lowRange = ranges.at(lowValue, block);
    const highRange = ranges.at(highValue, block);
    if (lowRange[1] + wanted <= highRange[0]) return true;
    const { base: low, offset: lowOffset } = this.linear(lowValue, block);
    const { base: high, offset: highOffset } = this.linear(highValue, block);
    const gap = wanted + lowOffset - highOffset;
    if (low === high) return gap <= 0n;
    // No walk can get past what the intervals rule out.
    if (lowRange[0] + wanted > highRange[1]) return false;
    return depth > 0 && this.effort-- > 0 && this.walk(low, gap, high, block, depth);
  }

  /** Tries each bound that is known on either side. */
  private walk(low: Node, gap: bigint, high: Node, block: Block, depth: number): boolean {
    const via = (bound: Node, slack: bigint): boolean => this.search(bound, gap - slack, high, block, depth - 1);

    for (const fact of this.ranges.facts.about(low, block)) {
      if (fact.kind === "unequal" || (fact.kind === "unsigned" && !this.isNatural(fact.high, block))) continue;
      const { base, offset } = this.linear(fact.low, block);
      if (base === low && via(fact.high, offset + fact.gap)) return true;
    }
    if (low.op === "subtract" && high.op === "constant" && this.isExact(low, block))
      return this.search(low.args[0], gap - high.info, low.args[1], block, depth - 1);
    if (low.op === "add" && this.isExact(low, block) && this.boundedAsSum(low, gap, high, block, depth)) return true;
    if (this.boundedByOperands(low, block, via)) return true;
    if (this.boundedOnArrival(low, gap, high, depth)) return true;
    const start = this.startOfMonotonic(low, "falls", depth);
    if (start && via(start, 0n)) return true;
    if (high.op === "subtract" && low.op === "constant" && this.isExact(high, block))
      return this.search(high.args[1], gap + low.info, high.args[0], block, depth - 1);
    if (high.op === "select")
      return this.forArms(high, "max", block, (arm) => this.search(low, gap, arm, block, depth - 1));
    const floor = high.op === "length" ? high.args[0] : this.startOfMonotonic(high, "rises", depth);
    return floor !== undefined && this.search(low, gap, floor, block, depth - 1);
  }

  /** Whether a sum or a difference cannot wrap. */
  private isExact({ op, type, args }: Node, block: Block): boolean {
    const [one, other] = args.map((arg) => this.ranges.at(arg, block));
    return within(
      op === "add" ? [one[0] + other[0], one[1] + other[1]] : [one[0] - other[1], one[1] - other[0]],
      fullRange(type),
    );
  }

  /** Whether something holds of a selection because it holds of its values. For one kind of extreme, either will do. */
  private forArms({ args }: Node, either: "min" | "max", block: Block, holds: (arm: Node) => boolean): boolean {
    const [condition, ifTrue, ifFalse] = args;
    const [mustHold, mayHold] = this.ranges.at(condition, block);
    if (mustHold === mayHold) return holds(mustHold === 0n ? ifFalse : ifTrue);
    return extremeOf(condition, ifTrue, ifFalse) === either
      ? holds(ifTrue) || holds(ifFalse)
      : holds(ifTrue) && holds(ifFalse);
  }

  /** `start + count` is bounded if the count is what is left after the start, or if a larger count is known to fit. */
  private boundedAsSum({ args }: Node, gap: bigint, high: Node, block: Block, depth: number): boolean {
    const fits = (start: Node, part: Node, slack: bigint, nesting: number): boolean => {
      const { base: count, offset } = this.linear(part, block);
      const wanted = slack + offset;
      if (count.op === "constant") return this.search(start, wanted + count.info, high, block, depth - 1);
      if (count.op === "select")
        return nesting > 0 && this.forArms(count, "min", block, (arm) => fits(start, arm, wanted, nesting - 1));
      if (count.op === "subtract" && count.args[1] === start && this.isExact(count, block))
        return this.search(count.args[0], wanted, high, block, depth - 1);
      return this.ranges.facts.about(high, block).some(({ low: sum, high: bound, gap: room, kind }) => {
        if (kind !== "signed" || bound !== high || sum.op !== "add" || !sum.args.includes(start)) return false;
        const larger = sum.args[sum.args[0] === start ? 1 : 0];
        return this.isExact(sum, block) && this.search(count, wanted - room, larger, block, depth - 1);
      });
    };
    return fits(args[0], args[1], gap, 2) || fits(args[1], args[0], gap, 2);
  }

  /** `via(bound, slack)` goes on from the knowledge that `node + slack <= bound`. */
  private boundedByOperands(node: Node, block: Block, via: (bound: Node, slack: bigint) => boolean): boolean {
    if (node.args.length === 0) return false;
    const [left, right] = node.args;
    const natural = (operand: Node): boolean => this.isNatural(operand, block);
    switch (node.op) {
      case "length":
        return via(left, 0n);
      case "and":
        return node.args.some((operand) => natural(operand) && via(operand, 0n));
      case "shiftRightSigned":
      case "shiftRightUnsigned":
      case "divideUnsigned":
        return natural(left) && via(left, 0n);
      case "subtract":
        return natural(left) && natural(right) && via(left, this.ranges.at(right, block)[0]);
      case "remainderSigned":
      case "remainderUnsigned":
        return natural(right) && via(right, 1n);
      case "select":
        return this.forArms(node, "min", block, (arm) => via(arm, 0n));
      default:
        return false;
    }
  }

  /** A parameter is bounded by an older value if every argument that it gets is. */
  private boundedOnArrival({ op, block, id }: Node, gap: bigint, high: Node, depth: number): boolean {
    if (op !== "parameter" || !block?.dominator || (high.block && !this.flow.dominates(high.block, block.dominator)))
      return false;
    const slot = block.parameters.findIndex((parameter) => parameter.id === id);
    return block.predecessors.every((from) =>
      this.search(from.exit.args[slot], gap, high, from, Math.min(2, depth - 1)),
    );
  }

  /** The first value of a loop parameter that only ever moves one way. */
  private startOfMonotonic(node: Node, direction: "rises" | "falls", depth: number): Node | undefined {
    const header = node.block;
    if (node.op !== "parameter" || !header || !this.flow.loopHeadedBy(header)) return undefined;
    const slot = header.parameters.indexOf(node);
    const keepsOn = (latch: Block): boolean => {
      const next = latch.exit.args[slot];
      const reach = Math.min(1, depth - 1);
      return direction === "falls"
        ? this.search(next, 0n, node, latch, reach)
        : this.search(node, 0n, next, latch, reach);
    };
    return header.predecessors.slice(1).every(keepsOn) ? header.predecessors[0].exit.args[slot] : undefined;
  }
}
