// Which integers of an innermost loop change by the same amount in every iteration, and which of its exits and bounds
// checks therefore fall due after a number of iterations that can be computed beforehand.

import { type IntegerCondition, isAscending, isFloatCondition, NEGATED, SWAPPED } from "../ssa/conditions.js";
import { type Flow, incoming, type Loop } from "../ssa/flow.js";
import { type Block, constantOf, isMovable, type Node, type NodeOf } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import { isIntegerType } from "../ssa/types.js";

/** `constant * factor`, where the factor is a value that the loop does not change. */
export interface Stride {
  readonly constant: bigint;
  readonly factor: Node | null;
}

export const sameStride = (one: Stride, other: Stride): boolean =>
  one.constant === other.constant && one.factor === other.factor;

/** The loop goes on while `counter condition limit`, and the counter moves toward the limit. */
export interface CountedExit {
  readonly block: Block;
  /** Which way the block's branch goes to stay in the loop. */
  readonly staysIf: boolean;
  readonly condition: IntegerCondition;
  readonly counter: Node;
  readonly limit: Node;
  readonly stride: Stride;
}

/**
 * What loop versioning leaves: `guard` ends in a test that `count` is not zero, and the loop then runs that many
 * iterations, unless it has an exit besides that of `latch`.
 */
export interface Versioned {
  readonly guard: Block;
  readonly count: NodeOf<"iterations">;
  readonly latch: Block;
}

export function versionedOf({ header: { predecessors } }: Loop): Versioned | undefined {
  const [guard, latch] = predecessors.map((block) =>
    block.predecessors.length === 1 ? block.predecessors[0] : undefined,
  );
  const count = guard?.exit.kind === "branch" ? guard.exit.args[0].args[0] : undefined;
  return guard && latch && count?.op === "iterations" ? { guard, count, latch } : undefined;
}

/** The copies of a loop share the block that faults, and reach it by a jump. */
export const leadsToFault = ({ exit }: Block): boolean =>
  (exit.kind === "jump" ? exit.targets[0].exit : exit).kind === "fault";

const STILL: Stride = { constant: 0n, factor: null };
const MAX_STRIDE = 2n ** 24n;

export class Induction {
  readonly blocks: readonly Block[];
  /** Those that are used, since a copy has no others. */
  readonly nodes: readonly Node[];
  /** The blocks that every complete iteration runs. */
  readonly spine: readonly Block[];
  readonly exits: readonly CountedExit[];
  readonly hasUncountedExit: boolean;
  private readonly strides = new Map<Node, Stride>();

  constructor(
    readonly flow: Flow,
    readonly loop: Loop,
  ) {
    const latches = loop.header.predecessors.slice(1);
    this.blocks = flow.blocksOf(loop);
    this.nodes = flatMap(this.blocks, (block) => block.nodes).filter(({ id }) => flow.usage.live[id]);
    this.spine = this.blocks.filter((block) => latches.every((latch) => flow.dominates(block, latch)));
    for (const parameter of loop.header.parameters) this.record(parameter, this.stepOf(parameter));
    for (const block of this.blocks) for (const node of block.nodes) this.record(node, this.derive(node));
    // The count of a versioned loop knows nothing of an exit whose limit only became invariant in the copy.
    const latch = versionedOf(loop)?.latch;
    this.exits = (latch ? [latch] : this.spine)
      .map((block) => this.countedExit(block))
      .filter((exit) => exit !== undefined);
    const leaving = this.blocks.filter(({ exit }) =>
      exit.targets.some((target) => !flow.contains(loop, target) && !leadsToFault(target)),
    );
    this.hasUncountedExit = leaving.some((block) => !this.exits.some((exit) => exit.block === block));
  }

  isInvariant(node: Node): boolean {
    return !this.flow.contains(this.loop, node.block);
  }

  /** Whether this is an inner loop whose limits are the same each time round the outer one. */
  get repeatsAlike(): boolean {
    const { parent } = this.loop;
    const isSteady = (node: Node): boolean => parent !== null && !this.flow.contains(parent, node.block);
    return (
      this.exits.length > 0 &&
      this.exits.every(
        ({ limit, counter }) => isSteady(limit) && (counter.op !== "parameter" || isSteady(incoming(counter)[0])),
      )
    );
  }

  /** Across an extension, a stride holds only while the 32-bit value does not wrap. */
  strideOf(node: Node): Stride | undefined {
    return this.isInvariant(node) ? STILL : this.strides.get(node);
  }

  /** The nodes of the loop that some roots are computed from, themselves included. */
  nodesUnder(roots: readonly Node[]): Node[] {
    const seen = new Set(roots);
    for (const node of seen) if (!this.isInvariant(node)) for (const arg of node.args) seen.add(arg);
    return [...seen].filter((node) => !this.isInvariant(node));
  }

  /** The extensions that the strides of some nodes rely on. */
  extensionsUnder(roots: readonly Node[]): NodeOf<"extend">[] {
    return this.nodesUnder(roots).filter((node) => node.op === "extend");
  }

  private record(node: Node, stride: Stride | undefined): void {
    if (stride && stride.constant > -MAX_STRIDE && stride.constant < MAX_STRIDE) this.strides.set(node, stride);
  }

  private stepOf(parameter: Node): Stride | undefined {
    const [next, ...others] = incoming(parameter).slice(1);
    if (!isIntegerType(parameter.type) || others.some((other) => other !== next)) return undefined;
    const side =
      next.op === "add" ? next.args.indexOf(parameter) : next.op === "subtract" && next.args[0] === parameter ? 0 : -1;
    const step = next.args[1 - side];
    if (side < 0 || !this.isInvariant(step)) return undefined;
    return this.scaled({ constant: next.op === "add" ? 1n : -1n, factor: null }, step);
  }

  private scaled(stride: Stride | undefined, by: Node): Stride | undefined {
    if (!stride || !this.isInvariant(by)) return undefined;
    if (by.op === "constant") return { ...stride, constant: stride.constant * by.info };
    return stride.factor ? undefined : { ...stride, factor: by };
  }

  private derive(node: Node): Stride | undefined {
    if (!isIntegerType(node.type)) return undefined;
    const [left, right] = node.args.map((arg) => this.strideOf(arg));
    if (!left) return undefined;
    if (isMovable(node) && node.args.every((arg) => this.strideOf(arg) === STILL)) return STILL;
    switch (node.op) {
      case "add":
      case "subtract": {
        if (!right || (left.constant !== 0n && right.constant !== 0n && left.factor !== right.factor)) return undefined;
        const constant = node.op === "add" ? left.constant + right.constant : left.constant - right.constant;
        return constant === 0n ? undefined : { constant, factor: left.constant === 0n ? right.factor : left.factor };
      }
      case "negate":
        return { ...left, constant: -left.constant };
      case "multiply":
        return this.scaled(left, node.args[1]) ?? this.scaled(right, node.args[0]);
      case "shiftLeft": {
        const count = constantOf(node.args[1]);
        return count === undefined ? undefined : { ...left, constant: left.constant << count };
      }
      case "cast":
        return left;
      case "extend":
        return node.info.bits === 32 ? left : undefined;
      default:
        return undefined;
    }
  }

  private countedExit(block: Block): CountedExit | undefined {
    const { exit } = block;
    const test = exit.args[0];
    const inside = exit.targets.map((target) => this.flow.contains(this.loop, target));
    if (exit.kind !== "branch" || inside[0] === inside[1] || test.op !== "compare" || isFloatCondition(test.info))
      return undefined;
    const staying = (inside[0] ? test.info : NEGATED[test.info]) as IntegerCondition;
    const swapped = this.isInvariant(test.args[0]);
    const [counter, limit] = swapped ? test.args.toReversed() : test.args;
    const condition = swapped ? SWAPPED[staying] : staying;
    const stride = this.strideOf(counter);
    if (!stride || stride.constant === 0n || !this.isInvariant(limit) || condition === "equal") return undefined;
    const approaches =
      condition === "notEqual"
        ? (!stride.factor && stride.constant ** 2n === 1n) || block === versionedOf(this.loop)?.latch
        : isAscending(condition) === stride.constant > 0n;
    return approaches ? { block, staysIf: inside[0], condition, counter, limit, stride } : undefined;
  }
}
