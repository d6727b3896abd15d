// Decides which loops are versioned, and what their fast copy leaves out.

import { feedOf, isUnwritten, strideOfIndex } from "../analysis/dependence.js";
import { type Induction, type Stride, sameStride } from "../analysis/induction.js";
import { type Access, accessOf, type Block, hasEffect, type Node, type NodeOf } from "../ssa/graph.js";
import type { Accessor } from "../ssa/memory.js";
import { type Costs, costOfBlocks } from "../target/backend.js";
import { obstacleIn } from "./obstacles.js";
import { unrollFactor } from "./unroll.js";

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
  /** Pairs of accesses to arguments that must not overlap, for the sake of those. */
  readonly apart: readonly (readonly [Accessor, Accessor])[];
  /** With fewer iterations than this, the copy is not worth entering. */
  readonly least: number;
  /** Whether the copy, or what later passes make of it, would be any faster. */
  readonly gains: boolean;
}

const MAX_COST = 600;
/** Each takes a register throughout the loop. */
const MAX_FORWARDED = 8;
/** Fewer iterations than this are done sooner one by one than in a vector. */
export const LEAST_VECTOR_COUNT = 4;

export function planVersion(induction: Induction, costs: Costs): Plan | "call" | "largeLoop" | "uncounted" {
  const { blocks, nodes, exits, flow } = induction;
  if (nodes.some(({ op }) => op === "call")) return "call";
  if (costOfBlocks(costs, flow, blocks) > MAX_COST) return "largeLoop";

  // A check under a test of the counter, as in `if (i > 0) a[i - 1]`, would fail for the loop as a whole. One of the
  // counter itself is likely to hold.
  const testsCounter = ({ exit }: Block): boolean =>
    exit.kind === "branch" &&
    exit.targets.every((target) => blocks.includes(target)) &&
    exit.args[0].args.every((arg) => induction.strideOf(arg) !== undefined);
  const isSelective = blocks.some(testsCounter);
  const isSure = ({ block }: Node): boolean => induction.spine.includes(block as Block);
  const checks = new Set<NodeOf<"check">>();
  for (const node of nodes) {
    if (node.op !== "check" || !strideOfIndex(induction, node)) continue;
    if (!isSelective || isSure(node) || exits.some(({ counter }) => counter === node.args[0])) checks.add(node);
  }
  const moves = (check: Node): boolean => strideOfIndex(induction, check)?.constant !== 0n;
  if (exits.length === 0 && ![...checks].some(moves)) return "uncounted";
  const accesses = new Map<Node, Stride>();
  for (const node of nodes) {
    const stride = accessOf(node) && strideOfIndex(induction, node);
    if (stride && stride.constant !== 0n) accesses.set(node, stride);
  }
  const { steady, forwarded, apart } = reusableLoads(induction, checks);
  const least = Math.max(unrollFactor(induction, costs), obstacleIn(induction, checks) ? 1 : LEAST_VECTOR_COUNT);
  // A loop that may stop at any time is often too short to pay for saving a single check.
  const gains = least > 1 || checks.size + steady.size + forwarded.size > (induction.hasUncountedExit ? 1 : 0);
  return { induction, checks, accesses, steady, forwarded, apart, least, gains };
}

/** Only a load that the first fast iteration is sure to reach may be made before the loop. */
function reusableLoads(induction: Induction, checks: ReadonlySet<Node>): Pick<Plan, "steady" | "forwarded" | "apart"> {
  const { blocks, spine, nodes } = induction;
  const found = {
    steady: new Set<NodeOf<"load">>(),
    forwarded: new Map<NodeOf<"load">, NodeOf<"store">>(),
    apart: [] as Plan["apart"],
  };
  for (const block of blocks) {
    if (!spine.includes(block)) break;
    for (const node of nodes.filter((each) => each.block === block)) {
      if (hasEffect(node) && node.op !== "store" && !checks.has(node)) return found;
      if (node.op !== "load") continue;
      if (node.args.every((arg) => induction.isInvariant(arg)) && isUnwritten(node, blocks)) found.steady.add(node);
      const feed = found.forwarded.size < MAX_FORWARDED ? feedOf(induction, node) : undefined;
      if (!feed) continue;
      found.forwarded.set(node, feed.store);
      found.apart = [...found.apart, ...feed.suspects.map((suspect) => [node, suspect] as const)];
    }
    if (block.exit.kind === "branch" && !induction.exits.some((exit) => exit.block === block)) break;
  }
  return found;
}

/** How many times a stride is the main one, if an address with this scale can do that multiplication. */
export function multipleOf(main: Stride, stride: Stride, scale: number): number | undefined {
  if (main.factor !== stride.factor) return undefined;
  return [1, 2, 4, 8].find((multiple) => multiple * scale <= 8 && main.constant * BigInt(multiple) === stride.constant);
}

/** The strides that need a counter. The first ends the loop: it is a bounded one, so it cannot wrap onto its end early. */
export function countersFor(
  { induction, accesses }: Plan,
  parameters: readonly Node[],
  bounded: readonly Stride[],
): Stride[] {
  const addressing = [...accesses].map(([node, stride]) => ({ stride, scale: (accessOf(node) as Access).scale }));
  const serves = (main: Stride): number =>
    addressing.filter(({ stride, scale }) => multipleOf(main, stride, scale)).length;
  const main = bounded.reduce((best, stride) => (serves(stride) > serves(best) ? stride : best));
  const strides = [main];
  const values = parameters
    .flatMap((parameter) => induction.strideOf(parameter) ?? [])
    .map((stride) => ({ stride, scale: 1 }));
  for (const { stride, scale } of [...addressing, ...values]) {
    if (!multipleOf(main, stride, scale) && !strides.some((each) => sameStride(each, stride))) strides.push(stride);
  }
  return strides;
}
