// Replaces the bounds checks that a block makes around one index of one array by a single wider test.
//
// That test fails only if one of the checks would. A copy of the code with all its checks then finds out which, after
// the same stores, and never returns to the main path.

import { isEpilogue } from "../analysis/epilogues.js";
import { fitsWithin } from "../ssa/arrays.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import { type Block, constantOf, type Graph, isMovable, type Node, type NodeOf } from "../ssa/graph.js";

type Check = NodeOf<"check">;

/** Groups of checks, which are all tested before the first of them, and the nodes from there to the last. */
interface Run {
  readonly groups: readonly (readonly Check[])[];
  readonly nodes: readonly Node[];
}

const MAX_OFFSET = 2n ** 24n;
/** Each run copies a part of its block. */
const MAX_RUNS = 3;

function split({ args: [index] }: Check): { stem: Node | null; offset: bigint } {
  const offset = constantOf(index.op === "add" ? index.args[1] : index);
  if (offset === undefined || offset > MAX_OFFSET || offset < -MAX_OFFSET) return { stem: index, offset: 0n };
  return { stem: index.op === "add" ? index.args[0] : null, offset };
}

/** Without the knowledge that its index is natural, a wide check takes as many instructions as two narrow ones. */
const pays = (group: readonly Check[]): boolean =>
  group.length > 2 || (group.length === 2 && group.some(({ info }) => info.isNatural || info.count > 1));

function runsIn(block: Block): Map<Node, Run> {
  const byPlace = new Map<string, Check[]>();
  let calls = 0;
  for (const node of block.nodes) {
    if (node.op === "call") calls++;
    if (node.op !== "check") continue;
    const place = `${calls} ${split(node).stem?.id} ${node.args[1].id}`;
    byPlace.set(place, [...(byPlace.get(place) ?? []), node]);
  }
  const runs = new Map<Node, Run>();
  let waiting = [...byPlace.values()].filter(pays);
  while (waiting.length > 0 && runs.size < MAX_RUNS) {
    const start = block.nodes.indexOf(waiting[0][0]);
    const later = new Set(block.nodes.slice(start));
    const isAvailable = (node: Node, depth = 4): boolean =>
      !later.has(node) || (depth > 0 && isMovable(node) && node.args.every((arg) => isAvailable(arg, depth - 1)));
    const nextCall = block.nodes.findIndex((node, position) => position > start && node.op === "call");
    const groups = waiting.filter(
      ([check]) =>
        check.args.every((arg) => isAvailable(arg)) && (nextCall < 0 || block.nodes.indexOf(check) < nextCall),
    );
    const end = Math.max(...groups.map((group) => block.nodes.indexOf(group[group.length - 1])));
    runs.set(waiting[0][0], { groups, nodes: block.nodes.slice(start, end + 1) });
    waiting = waiting.filter((group) => !groups.includes(group));
  }
  return runs;
}

export function mergeChecks(flow: Flow): Graph | undefined {
  const runs = new Map<Node, Run>();
  for (const block of flow.blocks) {
    if (block.nodes.length < 4 || flow.isRare(block) || isEpilogue(flow, flow.loopOf(block))) continue;
    for (const [first, run] of runsIn(block)) runs.set(first, run);
  }
  return runs.size > 0 ? new CheckMerger(flow, runs).run() : undefined;
}

class CheckMerger extends Copier {
  private readonly merged = new Set<Node>();

  constructor(
    flow: Flow,
    private readonly runs: ReadonlyMap<Node, Run>,
  ) {
    super(flow);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const run = this.runs.get(node);
    if (run) this.test(run);
    return this.merged.has(node) ? undefined : super.copyNode(node, args);
  }

  private test({ groups, nodes }: Run): void {
    const { builder } = this;
    const early = (node: Node): Node =>
      nodes.includes(node) ? builder.emit(node.op, node.type, node.args.map(early), node.info) : this.copyOf(node);
    const conditions = groups.map((group) => {
      const offsets = group.map((check) => Number(split(check).offset));
      const least = Math.min(...offsets);
      const lowest = group[offsets.indexOf(least)];
      const count = Math.max(...group.map(({ info }, slot) => offsets[slot] - least + info.count));
      // What is known of a later check's index may rest on the checks before it.
      const isNatural = lowest === nodes[0] ? lowest.info.isNatural : undefined;
      return fitsWithin(builder, early(lowest.args[0]), count, early(lowest.args[1]), isNatural);
    });
    // A check that is sure to fail is left as it is.
    if (conditions.some((condition) => builder.truthOf(condition) === false)) return;
    const { at } = builder;
    builder.expect(
      conditions.map((condition) => () => condition),
      () => [],
      () => this.findFailure(nodes),
    );
    builder.at = at;
    for (const group of groups) for (const check of group) this.merged.add(check);
  }

  /** If no earlier check fails, the last one does. */
  private findFailure(nodes: readonly Node[]): Node[] {
    const { builder } = this;
    for (const node of nodes) {
      if (!this.live[node.id]) continue;
      const args = node.args.map((arg) => this.copyOf(arg));
      builder.at = node.at;
      if (node === nodes.at(-1)) builder.fault((node as Check).info.site, args);
      else if (!this.merged.has(node)) this.copies[node.id] = super.copyNode(node, args);
    }
    return [];
  }
}
