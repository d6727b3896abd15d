// Unrolling: of short loops of a constant length completely, and of versioned loops by a factor.

import { streamOf } from "../analysis/dependence.js";
import { type CountedExit, Induction, type Versioned, versionedOf } from "../analysis/induction.js";
import { holds } from "../ssa/conditions.js";
import { Copier } from "../ssa/copier.js";
import { type Flow, incoming, type Loop } from "../ssa/flow.js";
import { type Block, constantOf, type Graph, type Node } from "../ssa/graph.js";
import { type Accessor, argumentBehind } from "../ssa/memory.js";
import { hasLanes } from "../ssa/types.js";
import { type Costs, costOfBlocks, type PassContext } from "../target/backend.js";
import { obstacleIn } from "./obstacles.js";

const MAX_ITERATIONS = 32;
const MAX_COST = 320;

/** The value that a counter starts at, if it is a constant away from a parameter that starts at a constant. */
function startOf(counter: Node): bigint | undefined {
  if (counter.op === "parameter") return constantOf(incoming(counter)[0]);
  const offset = counter.op === "add" ? constantOf(counter.args[1]) : counter.op === "extend" ? 0n : undefined;
  const start = offset === undefined ? undefined : startOf(counter.args[0]);
  return start === undefined ? undefined : start + (offset as bigint);
}

/** How often the exit's test runs. A wrong answer costs only speed: whatever does not fold away stays a loop. */
function testCount({ counter, limit, condition, stride }: CountedExit): number {
  const [start, end] = [startOf(counter), constantOf(limit)];
  if (start === undefined || end === undefined || stride.factor) return Number.POSITIVE_INFINITY;
  let count = 0;
  while (count <= MAX_ITERATIONS && holds(condition, start + BigInt(count) * stride.constant, end)) count++;
  return count + 1;
}

/** Whether a loop is better left to the vectoriser: it goes along rows of the caller's arrays, 16 bytes or more. */
function fillsVectors(induction: Induction, iterations: number): boolean {
  const { nodes, loop, flow } = induction;
  const accesses = nodes.filter((node): node is Accessor => node.op === "load" || node.op === "store");
  const isAlongRow = (access: Accessor): boolean =>
    streamOf(induction, access).step === 1 &&
    argumentBehind(access) !== undefined &&
    iterations * access.info.bytes >= 16;
  const stepping = accesses.filter((access) => streamOf(induction, access).step !== 0);
  if (iterations < 8 || iterations % 4 !== 0 || stepping.length === 0 || !stepping.every(isAlongRow)) return false;
  if (obstacleIn(induction, new Set(nodes))) return false;
  if (!loop.parent) return true;
  // If the loop around it steps by one too, that is the better one to vectorise.
  const outer = new Induction(flow, loop.parent);
  const strides = stepping.flatMap(({ args: [, index] }) =>
    (index.op === "add" ? index.args : []).flatMap((arg) => outer.strideOf(arg) ?? []),
  );
  return strides.some(({ constant, factor }) => constant !== 0n && (factor !== null || constant ** 2n > 1n));
}

/** What such a loop indexes by its counter then becomes a constant too. */
export function removeShortLoops(flow: Flow, { costs, remark }: PassContext): Graph | undefined {
  const counts = new Map<Loop, number>();
  for (const loop of flow.loops) {
    if (!loop.innermost) continue;
    const induction = new Induction(flow, loop);
    const { exits, blocks } = induction;
    const count = Math.min(...exits.map(testCount));
    if (count > MAX_ITERATIONS + 1 || (count - 1) * costOfBlocks(costs, flow, blocks) > MAX_COST) continue;
    if (fillsVectors(induction, count - 1)) continue;
    counts.set(loop, count);
    if (loop.header.source) remark?.({ kind: "removed", loop: loop.header.source });
  }
  return counts.size > 0 ? new Peeler(flow, counts).run() : undefined;
}

class Peeler extends Copier {
  constructor(
    flow: Flow,
    private readonly counts: ReadonlyMap<Loop, number>,
  ) {
    super(flow);
    for (const { start, end } of counts.keys()) this.willDuplicate(start, end);
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    let values = initial;
    for (let left = this.counts.get(loop) ?? 0; left > 0 && this.builder.block; left--)
      values = this.copyIteration(loop, values);
    return this.builder.block ? super.beginLoop(loop, values) : [];
  }
}

/** How many iterations a loop is best made to do at a time: a power of two. */
export function unrollFactor(induction: Induction, costs: Costs): number {
  const { blocks, spine, nodes, exits, loop, flow, hasUncountedExit } = induction;
  const isLoadedAfresh = (node: Node, depth = 5): boolean =>
    flow.contains(loop.parent as Loop, node.block) &&
    (node.op === "load" || (depth > 0 && node.args.some((arg) => isLoadedAfresh(arg, depth - 1))));
  // An inner loop that searches, or whose limits are loaded afresh, tends to end after a few steps.
  if (loop.parent && (hasUncountedExit || exits.some(({ limit }) => isLoadedAfresh(limit)))) return 1;
  const branches = blocks.filter(({ exit }) => exit.kind === "branch").length - exits.length;
  if (blocks.length - spine.length > 1 || branches > 1) return 1;
  const cost = costOfBlocks(costs, flow, blocks);
  if (!nodes.some(({ type }) => hasLanes(type))) return cost <= 10 ? 4 : cost <= 24 ? 2 : 1;
  // A processor prefetches a number of strides ahead of each load, and with many arrays at once that must be far.
  const arrays = new Set(nodes.filter(({ op }) => op === "load").map(({ args }) => args[0]));
  if (arrays.size > 3 && cost <= 24) return cost <= 14 ? 8 : 4;
  // What is left over runs one checked iteration at a time, and a vector loop's few iterations cover many elements.
  return cost <= 8 ? 4 : cost <= 12 ? 2 : 1;
}

type Unrolling = Versioned & { readonly copies: number };

export function unrollLoops(flow: Flow, { costs, remark }: PassContext): Graph | undefined {
  const plans = new Map<Loop, Unrolling>();
  for (const loop of flow.loops) {
    const versioned = versionedOf(loop);
    const copies = versioned ? unrollFactor(new Induction(flow, loop), costs) : 1;
    if (!versioned || copies === 1) continue;
    plans.set(loop, { ...versioned, copies });
    if (loop.header.source) remark?.({ kind: "unrolled", loop: loop.header.source, copies });
  }
  return plans.size > 0 ? new Unroller(flow, plans).run() : undefined;
}

/** Rounds a loop's count down to a multiple of the copies, so that only the last of them needs the loop's test. */
class Unroller extends Copier {
  private readonly copiesByCount = new Map<Node, number>();
  private untested: Block | undefined;

  constructor(
    flow: Flow,
    private readonly plans: ReadonlyMap<Loop, Unrolling>,
  ) {
    super(flow);
    for (const [{ start, end }, { count, copies }] of plans) {
      this.willDuplicate(start, end);
      this.copiesByCount.set(count, copies);
    }
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const copies = node.op === "iterations" && this.copiesByCount.get(node);
    if (!copies) return super.copyNode(node, args);
    const count = this.builder.binary("and", args[0], -copies);
    if (node.info >= copies) this.builder.assume(this.builder.compare("notEqual", count, 0));
    return count;
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    const { copies = 1, latch } = this.plans.get(loop) ?? {};
    let values = super.beginLoop(loop, initial);
    this.untested = latch;
    for (let copy = 1; copy < copies && this.builder.block; copy++) values = this.copyIteration(loop, values);
    this.untested = undefined;
    return values;
  }

  protected override copyBranch(block: Block, condition: Node): void {
    super.copyBranch(block, block === this.untested ? this.builder.constant("i32", 1) : condition);
  }
}
