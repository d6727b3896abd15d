// Decides how each flat node is computed when integer lanes have no more than a given number of bits.
//
// A lane holds the low bits of its node's value. That is enough for additions and their kin. A comparison or a right
// shift needs more: operands whose whole range fits the lane, or a result of which only the low bits are ever used.
// So the nodes are visited from last to first, and each tells its operands how many of their bits it demands.

import { bitsOf, integerLane, isSigned, type Lane } from "../../intrinsics/types.js";
import { type Range, rangeOfBits, within } from "../analysis/ranges.js";
import { type Condition, isFloatCondition, isUnsignedOrder, NEGATED } from "../ssa/conditions.js";
import {
  type Bitwise,
  type Comparison,
  constantOf,
  type Lanewise,
  type Node,
  type NodeOf,
  type Op,
  type Shift,
} from "../ssa/graph.js";
import { extremeOf, magnitudeOf } from "../ssa/idioms.js";
import { OPERATIONS } from "../ssa/operations.js";
import { isFloatType, isIntegerType, lanesOf, widthOf } from "../ssa/types.js";
import { type Costs, exists } from "../target/backend.js";
import { isTest } from "./flatten.js";

export type Widening = { readonly operands: readonly Node[] } & (
  | { readonly kind: "lanewise"; readonly op: Lanewise; readonly lane: Lane }
  /** The magnitude of a difference. */
  | { readonly kind: "distance"; readonly lane: Lane }
  /** The upper half of a product, shifted further. A factor that was read as negative is made up for by `addsValue`. */
  | { readonly kind: "highProduct"; readonly signed: boolean; readonly addsValue: boolean; readonly shift: number }
  /** From the operand's low bits, which may be all that its lane has. */
  | { readonly kind: "extend"; readonly bits: number; readonly signed: boolean }
  | { readonly kind: "convert"; readonly from: Lane; readonly to: Lane }
  | { readonly kind: "select" | "reinterpret" | "elementary" | "leadingZeros" }
  // These two give masks.
  | { readonly kind: "compare"; readonly op: Comparison; readonly lane: Lane; readonly negated: boolean }
  | { readonly kind: "logic"; readonly op: Bitwise }
);

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR: ReadonlySet<Op> = new Set(["add", "subtract", "multiply", "and", "or", "xor", "not", "negate"]);
/** How many bits of a shift's count can matter. */
const COUNT_BITS = 6;

/** The conditions that are one comparison, and whether it takes the operands the other way round. */
const COMPARISONS: Readonly<Partial<Record<Condition, readonly [Comparison, boolean]>>> = {
  equal: ["equals", false],
  less: ["lessThan", false],
  greater: ["lessThan", true],
  below: ["lessThan", false],
  above: ["lessThan", true],
  floatEqual: ["equals", false],
  floatLess: ["lessThan", false],
  floatLessOrEqual: ["lessThanOrEqual", false],
};

/** One side of a clamp. */
type Limit = readonly [extreme: "min" | "max", limit: bigint];

export class Widenings {
  readonly chosen = new Map<Node, Widening>();
  /** By node that is needed: how many of its low bits are. */
  readonly demands = new Map<Node, number>();

  constructor(
    private readonly integerBits: number,
    private readonly rangeOf: (node: Node) => Range,
    private readonly costs: Costs,
  ) {}

  /** The size of the largest lanes. */
  get widest(): number {
    const converted = [...this.chosen.values()].map((how) => (how.kind === "convert" ? bitsOf(how.to) : 0));
    return Math.max(...[...this.demands.keys()].map((node) => this.bitsOf(node)), ...converted);
  }

  bitsOf({ type }: Node): number {
    return isIntegerType(type) ? Math.min(this.integerBits, widthOf(type)) : widthOf(type);
  }

  laneOf(node: Node): Lane {
    return isIntegerType(node.type) ? integerLane(this.bitsOf(node), true) : (node.type as Lane);
  }

  /** A lane type that holds the whole value of each of these integers. */
  exactLane(...nodes: readonly Node[]): Lane | undefined {
    const bits = this.bitsOf(nodes[0]);
    if (bits === widthOf(nodes[0].type)) return integerLane(bits, true);
    const signed = [true, false].find((sign) => this.fit(nodes, rangeOfBits(bits, sign)));
    return signed === undefined ? undefined : integerLane(bits, signed);
  }

  demand(node: Node, bits = this.bitsOf(node)): void {
    this.demands.set(node, Math.max(bits, this.demands.get(node) ?? 0));
  }

  /** Gives a widening to each of the nodes that is needed. Returns one that has none, if there is one. */
  choose(nodes: readonly Node[]): Node | undefined {
    return nodes.findLast((node) => {
      const demanded = this.demands.get(node);
      if (demanded === undefined) return false;
      const [widening, bits = 64] = this.wideningFor(node, demanded) ?? [];
      if (!widening) return true;
      this.chosen.set(node, widening);
      for (const operand of widening.operands) this.demand(operand, Math.min(bits, this.bitsOf(operand)));
      return false;
    });
  }

  private fit(nodes: readonly Node[], range: Range): boolean {
    return nodes.every((node) => within(this.rangeOf(node), range));
  }

  /** Also says how many bits of its operands it demands, if not all. */
  private wideningFor(node: Node, demanded: number): [Widening | undefined, number?] | undefined {
    const { args: operands } = node;
    const lanewise: Widening = { kind: "lanewise", op: node.op as Lanewise, lane: this.laneOf(node), operands };
    if (MODULAR.has(node.op) && isIntegerType(node.type)) {
      if (isTest(node)) return [{ kind: "logic", op: node.op as Bitwise, operands }];
      const mask = node.op === "and" ? constantOf(operands[1]) : undefined;
      return [lanewise, mask !== undefined && mask >= 0n ? Math.min(demanded, mask.toString(2).length) : demanded];
    }
    const isWhole = [node, ...operands].every((each) => this.bitsOf(each) === widthOf(each.type));
    const fitsFloat =
      node.op === "leadingZeros" && isWhole && node.type === "i32" && this.fit(operands, rangeOfBits(24, false));
    if (fitsFloat && !exists(this.costs, node.op, "i32x4")) return [{ kind: "leadingZeros", operands }];
    switch (node.op) {
      case "shiftLeft":
      case "shiftRightSigned":
      case "shiftRightUnsigned":
        return isWhole && node.op !== "shiftLeft" ? [lanewise] : this.shift(node, demanded);
      case "convert":
        return [this.conversion(node)];
      case "elementary":
        return [{ kind: "elementary", operands }];
      case "reinterpret":
        return isWhole ? [{ kind: "reinterpret", operands }] : undefined;
      case "cast":
        return [{ kind: "extend", bits: 64, signed: false, operands }, demanded];
      case "extend": {
        const { bits, signed } = node.info;
        return [{ kind: "extend", bits: demanded <= bits ? 64 : bits, signed, operands }, Math.min(demanded, bits)];
      }
      case "compare":
        return [this.comparison(node)];
      case "select": {
        const idiom = isIntegerType(node.type)
          ? (this.saturation(node) ?? this.magnitude(node) ?? this.extreme(node))
          : undefined;
        // A comparison needs no bits demanded of it, so the condition loses nothing by this.
        return idiom ? [idiom] : [{ kind: "select", operands }, demanded];
      }
      default: {
        const { lanewise: isLanewise, on } = OPERATIONS[node.op];
        return isWhole && isLanewise && on.includes(isFloatType(node.type) ? "floatLanes" : "integerLanes")
          ? [lanewise]
          : undefined;
      }
    }
  }

  private shift(node: Node, demanded: number): [Widening, number?] | undefined {
    const { args: operands } = node;
    const bits = this.bitsOf(node);
    const by = (op: Shift): Widening => ({ kind: "lanewise", op, lane: this.laneOf(node), operands });
    const amount = Number(constantOf(operands[1]) ?? Number.NaN);
    if (bits < widthOf(node.type) && !(amount < bits)) return this.highProduct(node, amount - bits);
    if (node.op === "shiftLeft") return [by("shiftLeft"), Math.max(demanded, COUNT_BITS)];
    if (demanded + amount <= bits) return [by("shiftRightUnsigned"), demanded + amount];
    if (this.fit([operands[0]], rangeOfBits(bits, false))) return [by("shiftRightUnsigned")];
    return node.op === "shiftRightSigned" && this.fit([operands[0]], rangeOfBits(bits, true))
      ? [by(node.op)]
      : undefined;
  }

  /** Division by a constant ends in this, and so does fixed-point arithmetic. */
  private highProduct(node: Node, shift: number): [Widening] | undefined {
    const bits = this.bitsOf(node);
    const { op, args: operands } = node.args[0];
    if (node.op === "shiftLeft" || op !== "multiply" || !(shift < bits)) return undefined;
    const [asSigned, asUnsigned] = [true, false].map((sign) => rangeOfBits(bits, sign));
    const isArithmetic = node.op === "shiftRightSigned";
    const isNatural = this.rangeOf(node.args[0])[0] >= 0n;
    if (this.fit(operands, asUnsigned) && (!isArithmetic || isNatural || shift === 0))
      return [{ kind: "highProduct", signed: false, addsValue: false, shift, operands }];
    const addsValue = !this.fit([operands[1]], asSigned);
    const fits =
      this.fit([operands[0]], asSigned) && (!addsValue || this.fit([operands[1]], [asSigned[1] + 1n, asUnsigned[1]]));
    return fits && (isArithmetic || shift === 0)
      ? [{ kind: "highProduct", signed: true, addsValue, shift, operands }]
      : undefined;
  }

  /** An integer may come from narrower lanes than its type has, if they hold its value. */
  private conversion({ args: operands, info: { from, to } }: NodeOf<"convert">): Widening | undefined {
    const [value] = operands;
    if (this.bitsOf(value) === bitsOf(from)) return { kind: "convert", from, to, operands };
    const lane = isSigned(from) || this.rangeOf(value)[0] >= 0n ? this.exactLane(value) : undefined;
    return lane && { kind: "convert", from: lane, to, operands };
  }

  private comparison({ args, info: stated }: NodeOf<"compare">): Widening | undefined {
    if (isTest(args[0]) && constantOf(args[1]) === 0n && (stated === "equal" || stated === "notEqual")) {
      const operands = stated === "equal" ? [args[0]] : [args[0], args[0]];
      return { kind: "logic", op: stated === "equal" ? "not" : "and", operands };
    }
    const condition = COMPARISONS[stated] ? stated : NEGATED[stated];
    const [comparison, swapped] = COMPARISONS[condition] as readonly [Comparison, boolean];
    const isComparable = isFloatCondition(condition) || this.survivesWrapping(condition, args[0], args[1]);
    const exact = isComparable ? this.laneOf(args[0]) : this.exactLane(...args);
    if (!exact) return undefined;
    // Extending a sign keeps the order of unsigned values too.
    const lane = condition === "below" || condition === "above" ? integerLane(this.bitsOf(args[0]), false) : exact;
    const operands = swapped ? args.toReversed() : args;
    return { kind: "compare", op: comparison, lane, negated: condition !== stated, operands };
  }

  /** Whether wrapping into a lane cannot move a value to the other side of an unsigned bound. */
  private survivesWrapping(condition: Condition, value: Node, bound: Node): boolean {
    const limit = condition === "below" || condition === "above" ? constantOf(bound) : undefined;
    const size = 1n << BigInt(this.bitsOf(value));
    return limit !== undefined && limit >= 0n && limit < size && this.fit([value], [limit + 1n - size, size - 1n]);
  }

  private extreme({ args: [condition, ...operands] }: Node): Widening | undefined {
    const unsigned = extremeOf(condition, operands[0], operands[1], isUnsignedOrder);
    // Extending a sign keeps the order of unsigned values too.
    if (unsigned && this.exactLane(...operands))
      return { kind: "lanewise", op: unsigned, lane: integerLane(this.bitsOf(operands[0]), false), operands };
    const op = extremeOf(condition, operands[0], operands[1]);
    const lane = op && this.exactLane(...operands);
    return op && lane && { kind: "lanewise", op, lane, operands };
  }

  private magnitude(node: Node): Widening | undefined {
    const value = magnitudeOf(node);
    if (!value) return undefined;
    const bits = this.bitsOf(node);
    if (bits === widthOf(node.type) || this.fit([value], rangeOfBits(bits, true)))
      return { kind: "lanewise", op: "abs", lane: this.laneOf(node), operands: [value] };
    const lane = value.op === "subtract" && bits < 32 ? this.exactLane(...value.args) : undefined;
    return lane && { kind: "distance", lane, operands: value.args };
  }

  /** A sum or difference that is clamped to just the values of its operands' lane type. */
  private saturation(node: Node): Widening | undefined {
    const bits = this.bitsOf(node);
    let sum = node;
    const limits: Limit[] = [];
    while (sum.op === "select" && bits <= 16) {
      const [condition, ...arms] = sum.args;
      const extreme = extremeOf(condition, arms[0], arms[1]);
      const side = arms.findIndex(({ op }) => op === "constant");
      if (!extreme || side < 0) return undefined;
      limits.unshift([extreme, constantOf(arms[side]) as bigint]);
      sum = arms[1 - side];
    }
    if (sum.op !== "add" && sum.op !== "subtract") return undefined;
    const clamp = (value: bigint, steps: readonly Limit[]): bigint =>
      steps.reduce((result, [extreme, limit]) => (result < limit === (extreme === "min") ? result : limit), value);
    const signed = [true, false].find((sign) => {
      const [least, greatest] = rangeOfBits(bits, sign);
      const saturating: Limit[] = [
        ["max", least],
        ["min", greatest],
      ];
      // Two clamps agree on a range if they do at its ends.
      const agrees = (end: bigint): boolean => clamp(end, limits) === clamp(end, saturating);
      return this.fit(sum.args, [least, greatest]) && this.rangeOf(sum).every(agrees);
    });
    if (signed === undefined) return undefined;
    const [op, lane] = [sum.op === "add" ? "addSaturate" : "subtractSaturate", integerLane(bits, signed)] as const;
    return exists(this.costs, op, lanesOf(lane, 128 / bits))
      ? { kind: "lanewise", op, lane, operands: sum.args }
      : undefined;
  }
}
