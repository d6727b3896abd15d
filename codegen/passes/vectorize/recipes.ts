// Decides how each flat node is computed when integer lanes have no more than a given number of bits.
//
// A lane holds the low bits of its node's value. That is enough for additions and their kin. A comparison or a right
// shift needs more: operands whose whole range fits the lane, or a result of which only the low bits are ever used.
// So the nodes are visited from last to first, and each tells its operands how many of their bits it demands.

import { integerLane, type Lane } from "../../../intrinsics/types.js";
import { type Range, rangeOfBits, within } from "../../analysis/ranges.js";
import type { Comparison, Lanewise, LoopLowering, Packed, Shift } from "../../backend.js";
import { type Condition, isFloatCondition, NEGATED } from "../../ssa/conditions.js";
import { constantOf, isIntegerType, type Node, type NodeOf, widthOf } from "../../ssa/graph.js";
import { extremeOf, magnitudeOf } from "../../ssa/idioms.js";
import { isTest } from "./flatten.js";

export type Recipe = { readonly operands: readonly Node[] } & (
  | { readonly kind: "lanewise"; readonly operation: Lanewise; readonly lane: Lane }
  | { readonly kind: "saturate"; readonly operation: "addSaturate" | "subtractSaturate"; readonly lane: Lane }
  /** The magnitude of a difference. */
  | { readonly kind: "distance"; readonly lane: Lane }
  /** The count is not a vector. */
  | { readonly kind: "shift"; readonly operation: Shift; readonly count: Node }
  /** From the operand's low bits, which may be all that its lane has. */
  | { readonly kind: "extend"; readonly bits: number; readonly signed: boolean }
  | { readonly kind: "select" }
  | { readonly kind: "packed"; readonly build: Packed }
  // These two give masks.
  | { readonly kind: "compare"; readonly comparison: Comparison; readonly lane: Lane; readonly negated: boolean }
  | { readonly kind: "logic"; readonly operation: Lanewise }
);

/** The low bits of their results depend only on the low bits of their operands. */
const MODULAR: Readonly<Partial<Record<Node["op"], Lanewise>>> = {
  add: "add",
  subtract: "subtract",
  multiply: "multiply",
  and: "bitwiseAnd",
  or: "bitwiseOr",
  xor: "xor",
  not: "onesComplement",
  negate: "negate",
};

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

export interface Knowledge {
  rangeOf(node: Node): Range;
  /** It is the same in every iteration. */
  isUniform(node: Node): boolean;
}

export class Recipes {
  readonly chosen = new Map<Node, Recipe>();
  /** By node that is needed: how many of its low bits are. */
  readonly demands = new Map<Node, number>();

  constructor(
    private readonly integerBits: number,
    private readonly knowledge: Knowledge,
    private readonly target: LoopLowering,
  ) {}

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

  /** Gives a recipe to each of the nodes that is needed. Returns whether all have one. */
  choose(nodes: readonly Node[]): boolean {
    return nodes.toReversed().every((node) => {
      const demanded = this.demands.get(node);
      if (demanded === undefined) return true;
      const [recipe, bits] = this.recipeFor(node, demanded) ?? [this.packed(node)];
      if (!recipe) return false;
      this.chosen.set(node, recipe);
      for (const operand of recipe.operands) this.demand(operand, Math.min(bits ?? 64, this.bitsOf(operand)));
      return true;
    });
  }

  private fit(nodes: readonly Node[], range: Range): boolean {
    return nodes.every((node) => within(this.knowledge.rangeOf(node), range));
  }

  /** Also says how many bits of its operands it demands, if not all. */
  private recipeFor(node: Node, demanded: number): [Recipe | undefined, number?] | undefined {
    const { args: operands } = node;
    const operation = MODULAR[node.op];
    if (operation && isTest(node)) return [{ kind: "logic", operation, operands }];
    if (operation) {
      // Pieced together from narrower products, this would be slower than scalar code.
      if (operation === "multiply" && this.bitsOf(node) === 64) return undefined;
      const mask = operation === "bitwiseAnd" ? constantOf(operands[1]) : undefined;
      const kept = mask !== undefined && mask >= 0n ? Math.min(demanded, mask.toString(2).length) : demanded;
      return [{ kind: "lanewise", operation, lane: this.laneOf(node), operands }, kept];
    }
    switch (node.op) {
      case "shiftLeft":
      case "shiftRightSigned":
      case "shiftRightUnsigned":
        return this.shift(node, demanded);
      case "cast":
        return isIntegerType(node.type) ? [{ kind: "extend", bits: 64, signed: false, operands }, demanded] : undefined;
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
      default:
        return undefined;
    }
  }

  private packed(node: Node): Recipe | undefined {
    const isWhole = [node, ...node.args].every((each) => this.bitsOf(each) === widthOf(each.type));
    const build = isWhole ? this.target.packed(node) : undefined;
    return build && { kind: "packed", build, operands: node.args };
  }

  private shift(node: Node, demanded: number): [Recipe, number?] | undefined {
    const [value, count] = node.args;
    const bits = this.bitsOf(node);
    const by = (operation: Shift): Recipe => ({ kind: "shift", operation, count, operands: [value] });
    const isLogical = node.op === "shiftRightUnsigned";
    const amount = Number(constantOf(count) ?? Number.NaN);
    if (bits < widthOf(node.type) ? !(amount < bits) : !this.knowledge.isUniform(count)) return undefined;
    if (node.op === "shiftLeft") return [by("shiftLeft"), demanded];
    if (bits === widthOf(node.type)) return [by(isLogical ? "shiftRightLogical" : "shiftRightArithmetic")];
    if (demanded + amount <= bits) return [by("shiftRightLogical"), demanded + amount];
    if (this.fit([value], rangeOfBits(bits, false))) return [by("shiftRightLogical")];
    return !isLogical && this.fit([value], rangeOfBits(bits, true)) ? [by("shiftRightArithmetic")] : undefined;
  }

  private comparison({ args, info: stated }: NodeOf<"compare">): Recipe | undefined {
    if (isTest(args[0]) && constantOf(args[1]) === 0n && (stated === "equal" || stated === "notEqual")) {
      const operands = stated === "equal" ? [args[0]] : [args[0], args[0]];
      return { kind: "logic", operation: stated === "equal" ? "onesComplement" : "bitwiseAnd", operands };
    }
    const condition = COMPARISONS[stated] ? stated : NEGATED[stated];
    const [comparison, swapped] = COMPARISONS[condition] as readonly [Comparison, boolean];
    const isComparable = isFloatCondition(condition) || this.survivesWrapping(condition, args[0], args[1]);
    const exact = isComparable ? this.laneOf(args[0]) : this.exactLane(...args);
    if (!exact) return undefined;
    // Extending a sign keeps the order of unsigned values too.
    const lane = condition === "below" || condition === "above" ? integerLane(this.bitsOf(args[0]), false) : exact;
    const operands = swapped ? args.toReversed() : args;
    return { kind: "compare", comparison, lane, negated: condition !== stated, operands };
  }

  /** Whether wrapping into a lane cannot move a value to the other side of an unsigned bound. */
  private survivesWrapping(condition: Condition, value: Node, bound: Node): boolean {
    const limit = condition === "below" || condition === "above" ? constantOf(bound) : undefined;
    const size = 1n << BigInt(this.bitsOf(value));
    return limit !== undefined && limit >= 0n && limit < size && this.fit([value], [limit + 1n - size, size - 1n]);
  }

  private extreme({ args: [condition, ...operands] }: Node): Recipe | undefined {
    const operation = extremeOf(condition, operands[0], operands[1]);
    const lane = operation && this.exactLane(...operands);
    return operation && lane && { kind: "lanewise", operation, lane, operands };
  }

  private magnitude(node: Node): Recipe | undefined {
    const value = magnitudeOf(node);
    if (!value) return undefined;
    const bits = this.bitsOf(node);
    if (bits === widthOf(node.type) || this.fit([value], rangeOfBits(bits, true)))
      return { kind: "lanewise", operation: "abs", lane: this.laneOf(node), operands: [value] };
    const lane = value.op === "subtract" && bits < 32 ? this.exactLane(...value.args) : undefined;
    return lane && { kind: "distance", lane, operands: value.args };
  }

  /** A sum or difference that is clamped to just the values of its operands' lane type. */
  private saturation(node: Node): Recipe | undefined {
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
      return this.fit(sum.args, [least, greatest]) && this.knowledge.rangeOf(sum).every(agrees);
    });
    if (signed === undefined) return undefined;
    return { kind: "saturate", operation: `${sum.op}Saturate`, lane: integerLane(bits, signed), operands: sum.args };
  }
}
