// Gives the rest of a loop's iteration a second copy, for when `subarray` has had to clamp its bounds.
//
// Where the usual and the clamped bounds meet, all that is known of a view's length is lost. In the first copy they
// never meet, so `matrix.subarray(start, start + width)` is known to have `width` elements, like every other such row.

import type { Join } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, Graph } from "../ssa/graph.js";
import { costOfBlocks, type PassContext } from "../target/backend.js";

/** The blocks that the first of some meeting points dominates within its loop, and those points. */
interface Region {
  readonly blocks: readonly Block[];
  readonly meetings: readonly Block[];
}

/** One view costs a fast loop only one more comparison. */
const LEAST_VIEWS = 2;
const MAX_COST = 1000;

function endsView(flow: Flow, block: Block): boolean {
  const { predecessors, parameters, nodes } = block;
  if (
    predecessors.length !== 2 ||
    flow.isRare(predecessors[0]) === flow.isRare(predecessors[1]) ||
    flow.loopHeadedBy(block)
  )
    return false;
  return nodes.some(({ op, args }) => op === "length" && parameters.includes(args[0]));
}

export function splitViews(flow: Flow, { costs }: PassContext): Graph | undefined {
  const views = flow.blocks.filter((block) => flow.loopOf(block) && endsView(flow, block));
  const regions = new Map<Block, Region>();
  const taken = new Set<Block>();
  for (const first of views) {
    const loop = flow.loopOf(first);
    if (!loop || taken.has(first)) continue;
    const blocks = flow.blocksOf(loop).filter((block) => flow.dominates(first, block));
    const meetings = views.filter((view) => flow.loopOf(view) === loop && flow.dominates(first, view));
    if (meetings.length < LEAST_VIEWS || costOfBlocks(costs, flow, blocks) > MAX_COST) continue;
    regions.set(first, { blocks, meetings });
    for (const block of blocks) taken.add(block);
  }
  return regions.size > 0 ? new ViewSplitter(flow, regions).run() : undefined;
}

class ViewSplitter extends Copier {
  /** By meeting point, until its region's second copy begins: the control flow that clamped. */
  private readonly clamped = new Map<Block, Join>();

  constructor(
    flow: Flow,
    private readonly regions: ReadonlyMap<Block, Region>,
  ) {
    super(flow);
    for (const { blocks, meetings } of regions.values()) {
      for (const block of blocks) this.willDuplicate(flow.indexOf(block), flow.indexOf(block) + 1);
      for (const meeting of meetings) this.clamped.set(meeting, []);
    }
  }

  protected override copyBlock(first: Block): void {
    const region = this.regions.get(first);
    if (!region) return super.copyBlock(first);
    for (const block of region.blocks) super.copyBlock(block);
    for (const meeting of region.meetings) {
      const waiting = this.clamped.get(meeting) as Join;
      this.clamped.delete(meeting);
      super.joinFor(meeting, meeting).push(...waiting);
    }
    for (const block of region.blocks) super.copyBlock(block);
  }

  protected override joinFor(from: Block, target: Block): Join {
    return (this.flow.isRare(from) && this.clamped.get(target)) || super.joinFor(from, target);
  }
}
