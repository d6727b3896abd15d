// An interval for every integer, read as signed, by abstract interpretation. `laneBound` does the same for vectors.
//
// Operands are narrowed by the facts that hold where they are used. A loop parameter that grows is widened to the next
// of a few thresholds, which are far enough from the type's limits that a counter's step cannot wrap.

import { bitsOf, isFloat } from "../../intrinsics/types.js";
import { lowBits, repeatBits, uniformValue } from "../ssa/constants.js";
import type { Flow } from "../ssa/flow.js";
import { extensionIn } from "../ssa/fold.js";
import { type Block, constantOf, type Info, type Node, type NodeOf } from "../ssa/graph.js";
import { extremeOf, magnitudeOf } from "../ssa/idioms.js";
import { filled } from "../ssa/lists.js";
import { infoOf, isIntegerType, laneBitsOf, type ValueType, widthOf } from "../ssa/types.js";
import { type Fact, Facts } from "./facts.js";

export type Range = readonly [low: bigint, high: bigint];

const FULL = { i32: [-(2n ** 31n), 2n ** 31n - 1n], i64: [-(2n ** 63n), 2n ** 63n - 1n] } as const;
export const fullRange = (type: ValueType): Range => (type === "i32" ? FULL.i32 : FULL.i64);

/** No address space is larger. */
const LENGTHS: Range = [0n, 2n ** 57n];
const CEILINGS = { i32: [2n ** 30n, FULL.i32[1]], i64: [2n ** 59n, FULL.i64[1]] };
const FLOORS = { i32: [0n, -(2n ** 30n), FULL.i32[0]], i64: [0n, -(2n ** 59n), FULL.i64[0]] };
/** After this many sweeps, what still grows gets its type's whole range. */
const MAX_PATIENT_SWEEPS = 8;

const min = (left: bigint, right: bigint): bigint => (left < right ? left : right);
const max = (left: bigint, right: bigint): bigint => (left > right ? left : right);
const union = (one: Range, other: Range): Range => [min(one[0], other[0]), max(one[1], other[1])];
export const within = (inner: Range, outer: Range): boolean => inner[0] >= outer[0] && inner[1] <= outer[1];
export const shifted = (range: Range, offset: bigint): Range => [range[0] + offset, range[1] + offset];

const RANGES_OF_BITS: [unsigned: Range[], signed: Range[]] = [[], []];

/** The values of this many bits. */
export function rangeOfBits(bits: number, signed: boolean): Range {
  const known = RANGES_OF_BITS[Number(signed)];
  known[bits] ??= signed ? [-(1n << BigInt(bits - 1)), (1n << BigInt(bits - 1)) - 1n] : [0n, (1n << BigInt(bits)) - 1n];
  return known[bits];
}

function product(one: Range, other: Range): Range {
  const corners = [one[0] * other[0], one[0] * other[1], one[1] * other[0], one[1] * other[1]];
  return [corners.reduce(min), corners.reduce(max)];
}

export class Ranges {
  readonly facts: Facts;
  private readonly ranges: (Range | undefined)[];

  /** The last answer of `at` for each node, good until the version changes. */
  private readonly narrowed: ({ readonly block: Block; readonly version: number; readonly range: Range } | undefined)[];
  private version = 0;
  private readonly anywhere = (node: Node): Range => this.of(node);

  constructor(flow: Flow) {
    this.narrowed = filled(flow.graph.nodeCount, undefined);
    this.facts = new Facts(flow);
    this.ranges = filled(flow.graph.nodeCount, undefined);
    for (let sweep = 0, growing = true; growing; sweep++) {
      for (const block of flow.blocks) {
        if (sweep === 0 || !flow.loopHeadedBy(block))
          this.merge(block, flow.loopHeadedBy(block) ? 1 : block.predecessors.length);
        const rangeOf = (operand: Node): Range => this.at(operand, block);
        for (const node of block.nodes)
          if (isIntegerType(node.type)) this.ranges[node.id] = rangeFromOperands(node, rangeOf);
      }
      growing = false;
      for (const { header } of flow.loops) growing = this.widen(header, sweep < MAX_PATIENT_SWEEPS) || growing;
      this.version++;
    }
  }

  /** Wherever the node is available. */
  of(node: Node): Range {
    if (node.op === "constant") this.ranges[node.id] ??= [node.info, node.info];
    return this.ranges[node.id] ?? fullRange(node.type);
  }

  at(node: Node, block: Block): Range {
    if (node.op === "constant") return this.of(node);
    const known = this.narrowed[node.id];
    if (known?.block === block && known.version === this.version) return known.range;
    const range = this.narrow(node, block);
    this.narrowed[node.id] = { block, version: this.version, range };
    return range;
  }

  /** Takes in a fact that holds from the current point of its block on. */
  learn(fact: Fact): void {
    this.facts.add(fact);
    this.version++;
  }

  private narrow(node: Node, block: Block): Range {
    const whole = this.of(node);
    const facts = this.facts.about(node, block);
    let low = whole[0];
    let high = whole[1];
    if (facts.length === 0 || low === high) return whole;
    for (const fact of facts) {
      const above = this.of(fact.high);
      if (fact.kind === "unsigned" && above[0] < 0n) continue;
      const asLow = this.offsetOf(fact.low, node);
      if (fact.kind === "unequal") {
        if (asLow === undefined || above[0] !== above[1]) continue;
        if (low + asLow === above[0]) low++;
        else if (high + asLow === above[0]) high--;
      } else if (asLow !== undefined) {
        high = min(high, above[1] - fact.gap - asLow);
        if (fact.kind === "unsigned") low = max(low, -asLow);
      } else if (fact.low.op === "add" && fact.low.args.includes(node)) {
        const other = this.of(fact.low.args[fact.low.args[0] === node ? 1 : 0]);
        const cannotWrap = within([whole[0] + other[0], whole[1] + other[1]], fullRange(node.type));
        if (cannotWrap) high = min(high, above[1] - fact.gap - other[0]);
      } else {
        const asHigh = this.offsetOf(fact.high, node);
        if (asHigh !== undefined) low = max(low, this.of(fact.low)[0] + fact.gap - asHigh);
      }
    }
    // The block is unreachable if they cross, and then any value will do.
    return low <= high ? [low, high] : [whole[0], whole[0]];
  }

  /** `value - base`, if that is a constant which no wrapping disturbs. */
  private offsetOf(value: Node, base: Node): bigint | undefined {
    let offset = 0n;
    for (let node = value; node !== base; node = node.args[0]) {
      const step = exactStep(node, this.anywhere);
      if (step === undefined) return undefined;
      offset += step;
    }
    return offset;
  }

  private arriving(block: Block, slot: number, sources: number): Range {
    const along = (from: Block): Range => this.at(from.exit.args[slot], from);
    let range = along(block.predecessors[0]);
    for (let source = 1; source < sources; source++) range = union(range, along(block.predecessors[source]));
    return range;
  }

  private merge(block: Block, sources: number): void {
    for (let slot = 0; slot < block.parameters.length; slot++) {
      const { id, type } = block.parameters[slot];
      if (sources > 0 && isIntegerType(type)) this.ranges[id] = this.arriving(block, slot, sources);
    }
  }

  /** Returns whether any parameter's range grew. */
  private widen(header: Block, patiently: boolean): boolean {
    let grew = false;
    for (const [slot, parameter] of header.parameters.entries()) {
      const { type } = parameter;
      if (!isIntegerType(type)) continue;
      const [old, seen] = [this.of(parameter), this.arriving(header, slot, header.predecessors.length)];
      if (within(seen, old)) continue;
      const low = seen[0] >= old[0] ? old[0] : (FLOORS[type].find((floor) => floor <= seen[0]) as bigint);
      const high = seen[1] <= old[1] ? old[1] : (CEILINGS[type].find((ceiling) => ceiling >= seen[1]) as bigint);
      this.ranges[parameter.id] = patiently ? [low, high] : FULL[type];
      grew = true;
    }
    return grew;
  }
}

/** The range of an integer node, given those of its operands. */
export function rangeFromOperands(node: Node, rangeOf: (operand: Node) => Range): Range {
  const full = fullRange(node.type);
  const range = unwrapped(node, rangeOf);
  return range && within(range, full) ? range : full;
}

/** The range that the node would have if it could not wrap. */
function unwrapped(node: Node, rangeOf: (operand: Node) => Range): Range | undefined {
  const operand = (slot: number): Range => rangeOf(node.args[slot]);
  switch (node.op) {
    case "constant":
      return [node.info, node.info];
    case "length":
      return [max(0n, min(operand(0)[0], LENGTHS[1])), max(0n, min(operand(0)[1], LENGTHS[1]))];
    case "compare":
      return comparison(node, operand);
    case "leadingZeros":
    case "trailingZeros":
    case "popCount":
      return [0n, BigInt(widthOf(node.type))];
    case "load":
    case "convert":
    case "extractLane":
    case "reduce": {
      const { bits, signed } = extensionIn(node) as Info["extend"];
      return rangeOfBits(bits, signed);
    }
    case "allTrue":
    case "noneTrue":
      return BOOLEAN;
    case "bitmask":
      return rangeOfBits(infoOf(node.args[0].type).count, false);
    case "countTrue":
      return [0n, BigInt(infoOf(node.args[0].type).count)];
    case "firstTrue":
    case "lastTrue":
      return [-1n, BigInt(infoOf(node.args[0].type).count - 1)];
    case "iterations":
      return operand(0)[0] >= 0n ? [0n, operand(0)[1]] : undefined;
    case "cast":
      return operand(0);
    case "extend": {
      const possible = rangeOfBits(node.info.bits, node.info.signed);
      return within(operand(0), possible) ? operand(0) : possible;
    }
    case "negate":
      return [-operand(0)[1], -operand(0)[0]];
    case "select":
      return operand(0)[0] === operand(0)[1]
        ? operand(operand(0)[0] === 0n ? 2 : 1)
        : selection(node, operand(1), operand(2));
    default:
      return node.args.length === 2 && node.args.every(({ type }) => type === node.type)
        ? binary(node, operand(0), operand(1))
        : undefined;
  }
}

const BOOLEAN: Range = [0n, 1n];

/** Only a test of the sign is settled here, so that the selections which guard against negative indices are. */
function comparison({ info, args }: NodeOf<"compare">, operand: (slot: number) => Range): Range {
  return info === "greaterOrEqual" && constantOf(args[1]) === 0n && operand(0)[0] >= 0n ? [1n, 1n] : BOOLEAN;
}

function selection(node: Node, first: Range, second: Range): Range {
  const [condition, ifTrue, ifFalse] = node.args;
  // The least value is its own negation.
  if (magnitudeOf(node) && second[0] > fullRange(node.type)[0]) return [0n, max(first[1], second[1])];
  const extreme = extremeOf(condition, ifTrue, ifFalse);
  if (!extreme) return union(first, second);
  const pick = extreme === "min" ? min : max;
  return [pick(first[0], second[0]), pick(first[1], second[1])];
}

/** The constant by which a node exceeds its first argument, as mathematical integers, if there is one. */
export function exactStep(node: Node, rangeOf: (node: Node) => Range): bigint | undefined {
  const { args } = node;
  if (node.op === "extend")
    return within(rangeOf(args[0]), rangeOfBits(node.info.bits, node.info.signed)) ? 0n : undefined;
  if (node.op === "cast") return node.type === "i32" && within(rangeOf(args[0]), FULL.i32) ? 0n : undefined;
  const step = node.op === "add" ? constantOf(args[1]) : undefined;
  return step !== undefined && within(shifted(rangeOf(args[0]), step), fullRange(node.type)) ? step : undefined;
}

function binary({ op, type }: Node, left: Range, right: Range): Range | undefined {
  const width = type === "i32" ? 32n : 64n;
  const count = right[0] === right[1] ? right[0] & (width - 1n) : undefined;
  const natural = left[0] >= 0n && right[0] >= 0n;
  switch (op) {
    case "add":
      return [left[0] + right[0], left[1] + right[1]];
    case "subtract":
      return [left[0] - right[1], left[1] - right[0]];
    case "multiply":
      return product(left, right);
    case "and":
      if (natural) return [0n, min(left[1], right[1])];
      return left[0] >= 0n ? [0n, left[1]] : right[0] >= 0n ? [0n, right[1]] : undefined;
    case "or":
    case "xor":
      return natural ? rangeOfBits(max(left[1], right[1]).toString(2).length, false) : undefined;
    case "shiftLeft":
      return count === undefined ? undefined : [left[0] << count, left[1] << count];
    case "shiftRightUnsigned":
    case "shiftRightSigned":
      if (op === "shiftRightUnsigned" && left[0] < 0n) return count ? [0n, (1n << (width - count)) - 1n] : undefined;
      return count === undefined ? union(left, [0n, 0n]) : [left[0] >> count, left[1] >> count];
    case "divideSigned":
    case "divideUnsigned":
      return natural ? [0n, left[1]] : undefined;
    case "remainderSigned":
      return natural ? [0n, max(0n, min(left[1], right[1] - 1n))] : undefined;
    case "remainderUnsigned":
      return right[0] >= 0n ? [0n, max(0n, right[1] - 1n)] : undefined;
    default:
      return undefined;
  }
}

/** Masks and shifts lie close to their uses, and an unbounded search could take exponential time. */
const LANE_DEPTH = 4;

/** The bits of a vector that may be set. */
function possibleLaneBits(vector: Node, depth: number): bigint {
  if (vector.op === "constant") return vector.info;
  const { lane, count } = infoOf(vector.type);
  const [source, other] = vector.args;
  const lowest = (bits: number): bigint => repeatBits(lowBits(bits), bitsOf(lane), count);
  const bitsIn = (operand: Node): number => laneBound(operand, depth - 1).toString(2).length;
  switch (depth > 0 && vector.op) {
    case "reinterpret":
      return possibleLaneBits(source, depth);
    case "and":
      return possibleLaneBits(source, depth - 1) & possibleLaneBits(other, depth - 1);
    case "or":
    case "select":
      return vector.args.slice(-2).reduce((bits, operand) => bits | possibleLaneBits(operand, depth - 1), 0n);
    case "shiftRightUnsigned":
      return lowest(bitsOf(lane) - (Number(uniformValue(other) ?? 0) & (bitsOf(lane) - 1)));
    case "min":
      return lowest(lane[0] === "u" ? Math.min(bitsIn(source), bitsIn(other)) : bitsOf(lane));
    case "widenLower":
    case "widenUpper":
    case "convert":
      return lowest(
        infoOf(source.type).lane[0] === "u" && !isFloat(lane) ? Math.min(bitsIn(source), bitsOf(lane)) : bitsOf(lane),
      );
    default:
      return lowBits(widthOf(vector.type));
  }
}

/** A number that no lane exceeds, as an unsigned integer. */
export function laneBound(vector: Node, depth = LANE_DEPTH): bigint {
  const laneBits = laneBitsOf(vector.type);
  let bound = 0n;
  for (let rest = possibleLaneBits(vector, depth); rest > 0n; rest >>= BigInt(laneBits))
    bound |= BigInt.asUintN(laneBits, rest);
  return bound;
}
