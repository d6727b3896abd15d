// Decides which loops get a fast copy, and what that copy leaves out.

import { costOf } from "../../analysis/cost.js";
import type { CountedExit, Induction, Stride } from "../../analysis/induction.js";
import { flatMap } from "../../lists.js";
import { type Flow, incoming } from "../../ssa/flow.js";
import {
  type Access,
  type Block,
  constantOf,
  isVectorType,
  type Node,
  type NodeOf,
  writesMemory,
} from "../../ssa/graph.js";
import { isReadOnly, mayOverlap } from "../../ssa/memory.js";

export interface Plan {
  readonly induction: Induction;
  /** Checks that are made once, for all iterations. */
  readonly checks: ReadonlySet<NodeOf<"check">>;
  /** The accesses that step through one array, and the strides of their indices. */
  readonly accesses: ReadonlyMap<Node, Stride>;
  /** Loads that give the same value every time. */
  readonly steady: ReadonlySet<NodeOf<"load">>;
  /** Loads of what the previous iteration stored, and that store. */
  readonly forwarded: ReadonlyMap<NodeOf<"load">, NodeOf<"store">>;
  /** A power of two. */
  readonly copies: number;
}

const MAX_COST = 600;
const MAX_REMAINDER = 16n;

export const accessOf = (node: Node): Access | undefined =>
  node.op === "load" || node.op === "store"
    ? node.info
    : node.op === "machineLoad" || node.op === "machineStore"
      ? node.info.access
      : undefined;

/** A plan names only nodes that are live, because the others and their operands get no copy. */
export function planFastLoop(induction: Induction, isLive: (node: Node) => boolean): Plan | undefined {
  const nodes = flatMap(induction.blocks, (block) => block.nodes).filter(isLive);
  const cost = costOf(induction.blocks);
  if (cost > MAX_COST || nodes.some(({ op }) => op === "call")) return undefined;
  const strideIn = (array: Node, index: Node): Stride | undefined =>
    induction.isInvariant(array) ? induction.strideOf(index) : undefined;

  const checks = new Set<NodeOf<"check">>();
  // A check under a test of the counter, as in `if (i > 0) a[i - 1]`, would fail for the loop as a whole.
  const testsCounter = ({ exit }: Block): boolean =>
    exit.kind === "branch" &&
    exit.targets.every((target) => induction.blocks.includes(target)) &&
    exit.args[0].args.every((arg) => induction.strideOf(arg) !== undefined);
  for (const node of flatMap(
    induction.blocks.some(testsCounter) ? induction.spine : induction.blocks,
    (block) => block.nodes,
  )) {
    if (node.op === "check" && strideIn(node.args[1], node.args[0])) checks.add(node);
  }
  const isCounted = induction.exits.length > 0 || [...checks].some(({ args }) => !induction.isInvariant(args[0]));
  const accesses = new Map<Node, Stride>();
  for (const node of nodes) {
    const stride = accessOf(node) && strideIn(node.args[0], node.args[1]);
    if (stride && stride.constant !== 0n) accesses.set(node, stride);
  }
  const copies = copiesFor(induction, nodes, cost);
  const plan = { induction, checks, accesses, copies, ...reusableLoads(induction, nodes, checks, accesses) };
  return isCounted ? plan : undefined;
}

/** Whether a scalar copy would be any faster than the loop. */
export function gains({ induction, checks, steady, forwarded, copies }: Plan): boolean {
  // A loop that may stop at any time is often too short to pay for saving a single check.
  const saved = checks.size + steady.size + forwarded.size;
  return copies > 1 || saved > (induction.hasUncountedExit ? 1 : 0);
}

/** Whether a loop only finishes what an earlier one left over. It is then too short to gain from a copy. */
export const finishesEarlierLoop = (flow: Flow, { exits }: Induction): boolean =>
  exits.some((exit) => resumesCounter(flow, exit));

/** Whether a counter goes on, in smaller steps, from where an earlier loop left it. */
function resumesCounter(flow: Flow, { counter, stride }: CountedExit): boolean {
  const parameter = counter.op === "add" ? counter.args[0] : counter;
  const start = parameter.op === "parameter" ? incoming(parameter)[0] : undefined;
  const earlier = start?.op === "parameter" && start.block ? flow.loopHeadedBy(start.block) : null;
  if (!start || !earlier || flow.contains(earlier, parameter.block) || stride.factor) return false;
  const next = incoming(start)[1];
  const step = next.op === "add" && next.args[0] === start ? constantOf(next.args[1]) : undefined;
  return step !== undefined && step / stride.constant > 1n && step / stride.constant <= MAX_REMAINDER;
}

function copiesFor(
  { blocks, spine, exits, loop, hasUncountedExit }: Induction,
  nodes: readonly Node[],
  cost: number,
): number {
  // An inner loop that searches, or whose limits are loaded afresh, tends to end after a few steps.
  if (
    loop.parent &&
    (hasUncountedExit || exits.some(({ limit }) => limit.op === "load" || limit.args[0]?.op === "load"))
  )
    return 1;
  const branches = blocks.filter(({ exit }) => exit.kind === "branch").length - exits.length;
  if (blocks.length - spine.length > 1 || branches > 1) return 1;
  // What is left over runs one checked iteration at a time, and a vector loop's few iterations cover many elements.
  if (nodes.some(({ type }) => isVectorType(type))) {
    // A processor prefetches a number of strides ahead of each load, and with many arrays at once that must be far.
    const arrays = new Set(nodes.filter(({ op }) => op === "load").map(({ args }) => args[0]));
    if (arrays.size > 3 && cost <= 24) return cost <= 14 ? 8 : 4;
    return cost <= 8 ? 4 : cost <= 12 ? 2 : 1;
  }
  return cost <= 10 ? 4 : cost <= 24 ? 2 : 1;
}

/** Only a load that the first fast iteration is sure to reach may be made before the loop. */
function reusableLoads(
  induction: Induction,
  nodes: readonly Node[],
  checks: ReadonlySet<Node>,
  accesses: ReadonlyMap<Node, Stride>,
): Pick<Plan, "steady" | "forwarded"> {
  const steady = new Set<NodeOf<"load">>();
  const forwarded = new Map<NodeOf<"load">, NodeOf<"store">>();
  const writes = nodes.filter(writesMemory);
  const [store] = writes;
  const feeds = (load: NodeOf<"load">, write: NodeOf<"store">): boolean => {
    const stride = accesses.get(load);
    const [one, other] = [load.info, write.info];
    const isTwin =
      load.args[0] === write.args[0] &&
      load.args[1] === write.args[1] &&
      one.scale === other.scale &&
      one.bytes === other.bytes;
    const isPrevious = stride && !stride.factor && Number(stride.constant) * one.scale === other.offset - one.offset;
    return Boolean(isTwin && isPrevious) && load.type === write.args[2].type && !mayOverlap(load, write);
  };
  for (const block of induction.blocks) {
    if (!induction.spine.includes(block)) break;
    for (const node of nodes.filter((each) => each.block === block)) {
      if (node.op === "guard" || (node.op === "check" && !checks.has(node))) return { steady, forwarded };
      if (node.op !== "load") continue;
      if (node.args.every((arg) => induction.isInvariant(arg))) {
        const isUntouched = (write: Node): boolean => write.op === "store" && !mayOverlap(node, write);
        if (isReadOnly(node) || writes.every(isUntouched)) steady.add(node);
      } else if (
        writes.length === 1 &&
        store.op === "store" &&
        induction.spine.some((each) => each === store.block) &&
        feeds(node, store)
      ) {
        forwarded.set(node, store);
      }
    }
    if (block.exit.kind === "branch" && !induction.exits.some((exit) => exit.block === block)) break;
  }
  return { steady, forwarded };
}
