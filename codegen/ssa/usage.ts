// Which values of a graph matter: those that an effect or an exit needs, once each block parameter that always gets the
// same value is read as that value.

import { type Block, hasEffect, type Node } from "./graph.js";
import { filled } from "./lists.js";

export class Usage {
  /** By id. */
  readonly live: readonly boolean[];
  /** By id, for a parameter that always gets the same value: that value. */
  private readonly sameAs: (Node | undefined)[];

  constructor(blocks: readonly Block[], nodeCount: number) {
    this.sameAs = filled(nodeCount, undefined);
    this.findRedundantParameters(blocks.filter((block) => block.parameters.length > 0));
    this.live = this.findLiveNodes(blocks, nodeCount);
  }

  resolve(node: Node): Node {
    let source = node;
    for (let next = this.sameAs[source.id]; next; next = this.sameAs[source.id]) source = next;
    return source;
  }

  /** The one value other than itself that a block's parameter gets, if there is only one. */
  private soleArrival({ parameters, predecessors }: Block, slot: number): Node | undefined {
    let sole: Node | undefined;
    for (const from of predecessors) {
      const value = this.resolve(from.exit.args[slot]);
      if (value === parameters[slot]) continue;
      if (sole && value !== sole) return undefined;
      sole = value;
    }
    return sole;
  }

  private findRedundantParameters(merges: readonly Block[]): void {
    for (let changed = true; changed; ) {
      changed = false;
      for (const block of merges) {
        for (let slot = 0; slot < block.parameters.length; slot++) {
          const { id } = block.parameters[slot];
          if (this.sameAs[id]) continue;
          this.sameAs[id] = this.soleArrival(block, slot);
          changed ||= this.sameAs[id] !== undefined;
        }
      }
    }
  }

  private findLiveNodes(blocks: readonly Block[], nodeCount: number): boolean[] {
    const live = filled(nodeCount, false);
    const pending: Node[] = [];
    for (const { nodes, exit } of blocks) {
      for (const node of nodes) if (hasEffect(node)) pending.push(node);
      if (exit.kind !== "jump") for (const arg of exit.args) pending.push(arg);
    }
    for (let used = pending.pop(); used; used = pending.pop()) {
      const node = this.resolve(used);
      if (live[node.id]) continue;
      live[node.id] = true;
      for (const arg of node.args) if (!live[arg.id]) pending.push(arg);
      if (node.op !== "parameter") continue;
      const { parameters, predecessors } = node.block as Block;
      const slot = parameters.indexOf(node);
      for (const from of predecessors) pending.push(from.exit.args[slot]);
    }
    return live;
  }
}
