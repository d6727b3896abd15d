// Block order, loops and dominance. Passes recompute this rather than keep it up to date.

import type { Block, Graph, Node } from "./graph.js";
import { filled } from "./lists.js";
import { Usage } from "./usage.js";

export interface Loop {
  readonly header: Block;
  parent: Loop | null;
  /** 1 for an outermost loop. */
  depth: number;
  /** Its blocks, inner loops included, are `blocks[start]` up to but not including `blocks[end]`. */
  start: number;
  end: number;
  innermost: boolean;
  /** The last loop before it that has the same parent. */
  previous: Loop | null;
}

export class Flow {
  /** Every block after its forward predecessors, and each loop in one piece. */
  readonly blocks: Block[] = [];
  /** Outer loops before the loops in them. */
  readonly loops: Loop[] = [];
  private readonly loopByBlock: (Loop | null)[];
  private readonly rare: boolean[];
  private readonly position: number[];
  /** A numbering of the dominator tree in which each subtree is one interval. */
  private readonly treeStart: number[];
  private readonly treeSize: number[];
  private knownUsage: Usage | undefined;

  constructor(readonly graph: Graph) {
    this.loopByBlock = filled(graph.blockCount, null);
    this.position = filled(graph.blockCount, 0);
    this.treeStart = filled(graph.blockCount, 0);
    this.treeSize = filled(graph.blockCount, 1);
    const order = reversePostorder(graph);
    this.numberDominatorTree(order);
    for (let index = order.length - 1; index >= 0; index--) this.findLoop(order[index]);
    this.layOut(order);
    this.rare = filled(graph.blockCount, true);
    for (const block of order) {
      const { id, isRare, exit, predecessors } = block;
      // However seldom a loop is reached, it may run long.
      this.rare[id] =
        block !== graph.entry &&
        !this.loopHeadedBy(block) &&
        (isRare || exit.kind === "fault" || predecessors.every((from) => this.rare[from.id]));
    }
  }

  /** Moving nodes between blocks does not change it, so passes that keep the graph share it. */
  get usage(): Usage {
    this.knownUsage ??= new Usage(this.blocks, this.graph.nodeCount);
    return this.knownUsage;
  }

  /** The innermost loop around a block. */
  loopOf(block: Block | null): Loop | null {
    return block && this.loopByBlock[block.id];
  }

  loopHeadedBy(block: Block): Loop | null {
    const loop = this.loopByBlock[block.id];
    return loop?.header === block ? loop : null;
  }

  depthOf(block: Block): number {
    return this.loopByBlock[block.id]?.depth ?? 0;
  }

  /** Whether a block ends in a failure, or only rare branches lead to it. */
  isRare(block: Block): boolean {
    return this.rare[block.id];
  }

  indexOf(block: Block): number {
    return this.position[block.id];
  }

  contains(loop: Loop, block: Block | null): boolean {
    return block !== null && this.position[block.id] >= loop.start && this.position[block.id] < loop.end;
  }

  blocksOf(loop: Loop): Block[] {
    return this.blocks.slice(loop.start, loop.end);
  }

  dominates(above: Block, below: Block): boolean {
    const offset = this.treeStart[below.id] - this.treeStart[above.id];
    return offset >= 0 && offset < this.treeSize[above.id];
  }

  /** How many nodes and exits use each node. */
  countUses(): number[] {
    const uses = filled(this.graph.nodeCount, 0);
    for (const block of this.blocks) {
      for (const node of block.nodes) for (const arg of node.args) uses[arg.id]++;
      for (const arg of block.exit.args) uses[arg.id]++;
    }
    return uses;
  }

  private numberDominatorTree(order: readonly Block[]): void {
    for (let index = order.length - 1; index > 0; index--) {
      this.treeSize[(order[index].dominator as Block).id] += this.treeSize[order[index].id];
    }
    const taken = filled(this.graph.blockCount, 1);
    for (const { id, dominator } of order) {
      if (!dominator) continue;
      this.treeStart[id] = this.treeStart[dominator.id] + taken[dominator.id];
      taken[dominator.id] += this.treeSize[id];
    }
  }

  /** Walks back from a header's latches. Inner loops have been found already, and are stepped over whole. */
  private findLoop(header: Block): void {
    if (header.predecessors.length < 2) return;
    const pending = header.predecessors.filter((block) => this.dominates(header, block));
    if (pending.length === 0) return;
    const loop: Loop = { header, parent: null, depth: 0, start: 0, end: 0, innermost: true, previous: null };
    this.loopByBlock[header.id] = loop;
    for (let block = pending.pop(); block; block = pending.pop()) {
      let inner = this.loopByBlock[block.id];
      while (inner?.parent) inner = inner.parent;
      if (inner === loop) continue;
      if (inner) {
        inner.parent = loop;
        loop.innermost = false;
        pending.push(inner.header.predecessors[0]);
      } else {
        this.loopByBlock[block.id] = loop;
        for (const predecessor of block.predecessors) pending.push(predecessor);
      }
    }
  }

  private layOut(order: readonly Block[]): void {
    const members = new Map<Loop | null, Block[]>([[null, []]]);
    for (const block of order) {
      const headed = this.loopHeadedBy(block);
      if (headed) members.set(headed, []);
      members.get(headed ? headed.parent : this.loopOf(block))?.push(block);
    }
    const latest = new Map<Loop | null, Loop>();
    const place = (block: Block): void => {
      const loop = this.loopHeadedBy(block);
      this.position[block.id] = this.blocks.push(block) - 1;
      if (!loop) return;
      this.loops.push(loop);
      loop.previous = latest.get(loop.parent) ?? null;
      latest.set(loop.parent, loop);
      loop.depth = (loop.parent?.depth ?? 0) + 1;
      loop.start = this.position[block.id];
      members.get(loop)?.forEach(place);
      loop.end = this.blocks.length;
    };
    members.get(null)?.forEach(place);
  }
}

function reversePostorder(graph: Graph): Block[] {
  const order: Block[] = [];
  const visited = filled(graph.blockCount, 0);
  const stack = [graph.entry];
  visited[graph.entry.id] = 1;
  while (stack.length > 0) {
    const block = stack[stack.length - 1];
    const { targets } = block.exit;
    // Last target first, so that the first comes first in the result.
    const slot = targets.length - visited[block.id]++;
    if (slot < 0) order.push(stack.pop() as Block);
    else if (visited[targets[slot].id] === 0) {
      visited[targets[slot].id] = 1;
      stack.push(targets[slot]);
    }
  }
  return order.reverse();
}

/** What each predecessor passes for a block's parameter. */
export function incoming(parameter: Node): Node[] {
  const block = parameter.block as Block;
  const slot = block.parameters.indexOf(parameter);
  return block.predecessors.map((predecessor) => predecessor.exit.args[slot]);
}
