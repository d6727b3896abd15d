// Rebuilds a graph through the folding builder. A pass is an analysis plus a copier that overrides what it changes.
//
// Every copy also drops dead nodes, parameters that always get one value, and blocks that a folded branch cut off.

import { type Address, Builder, type Join } from "./builder.js";
import type { Flow, Loop } from "./flow.js";
import {
  type Access,
  type Accessing,
  type AccessOp,
  accessOf,
  type Block,
  type Graph,
  type Node,
  writesMemory,
} from "./graph.js";
import { filled } from "./lists.js";
import type { Usage } from "./usage.js";

const NO_NODES: readonly Node[] = [];

export class Copier {
  protected readonly builder: Builder;
  /** The copy of each node, by id. */
  protected readonly copies: (Node | undefined)[];
  /** Control flow waiting to enter each block. */
  private readonly arrivals: (Join | undefined)[];
  private readonly headers = new Map<Block, Block>();
  private readonly usage: Usage;
  protected readonly live: readonly boolean[];
  /** By block: values with several copies, which travel along the edges into it as if they were its parameters. */
  private readonly travelling: (Node[] | undefined)[];
  private lastUses: number[] | undefined;
  /** Set while one iteration of a loop is copied on its own. */
  private iteration: { readonly header: Block; readonly next: Join } | undefined;

  constructor(protected readonly flow: Flow) {
    this.builder = new Builder(flow.graph.tables);
    const { nodeCount, blockCount } = flow.graph;
    this.copies = filled(nodeCount, undefined);
    this.usage = flow.usage;
    this.live = this.usage.live;
    this.arrivals = filled(blockCount, undefined);
    this.travelling = filled(blockCount, undefined);
  }

  run(): Graph {
    const { builder, flow } = this;
    builder.graph.scratchBytes = flow.graph.scratchBytes;
    for (const parameter of flow.graph.entry.parameters) {
      this.copies[parameter.id] = this.copyArgument(parameter);
    }
    this.copyContents(flow.graph.entry);
    for (const block of flow.blocks.slice(1)) this.copyBlock(block);
    return builder.graph;
  }

  protected copyOf(node: Node): Node {
    const source = this.resolve(node);
    if (!source.block) this.copies[source.id] ??= this.copyConstant(source);
    return this.copies[source.id] as Node;
  }

  /** A parameter of the method. */
  protected copyArgument({ type }: Node): Node {
    return this.builder.parameter(this.builder.graph.entry, type);
  }

  protected copyConstant({ op, type, info }: Node): Node {
    return this.builder.emit(op, type, NO_NODES, info);
  }

  protected copiesOf(nodes: readonly Node[]): Node[] {
    const copies = new Array<Node>(nodes.length);
    for (let slot = 0; slot < nodes.length; slot++) copies[slot] = this.copyOf(nodes[slot]);
    return copies;
  }

  /** The parameters of a block that its copy keeps. */
  protected keptParameters(block: Block): Node[] {
    return block.parameters.filter((parameter) => this.live[parameter.id]);
  }

  /** Declares that the blocks from `start` up to `end`, in flow order, will be copied more than once. */
  protected willDuplicate(start: number, end: number): void {
    const { flow } = this;
    this.lastUses ??= this.findLastUses();
    for (const block of flow.blocks.slice(start, end)) {
      for (const node of block.parameters.concat(block.nodes)) {
        if (!this.live[node.id] || node.type === "none") continue;
        for (let position = end; position <= this.lastUses[node.id]; position++) {
          const later = flow.blocks[position];
          if (!flow.dominates(block, later)) continue;
          this.travelling[later.id] ??= [];
          this.travelling[later.id]?.push(node);
        }
      }
    }
  }

  protected copyBlock(block: Block): void {
    const join = this.arrivals[block.id];
    if (!join || join.length === 0) return;
    this.arrivals[block.id] = undefined;
    const arrived = this.builder.meet(join);
    const travellers = this.travelling[block.id] ?? NO_NODES;
    const own = arrived.length - travellers.length;
    for (let slot = 0; slot < travellers.length; slot++) this.copies[travellers[slot].id] = arrived[own + slot];
    const loop = this.flow.loopHeadedBy(block);
    const values = loop ? this.beginLoop(loop, arrived.slice(0, own)) : arrived;
    if (!this.builder.block) return;
    this.bind(block, values);
    this.copyContents(block);
  }

  /** Copies one iteration of an innermost loop. Continues where it goes round again, and returns what it passes. */
  protected copyIteration(loop: Loop, values: readonly Node[]): readonly Node[] {
    const next: Join = [];
    this.iteration = { header: loop.header, next };
    this.bind(loop.header, values);
    this.copyContents(loop.header);
    for (const block of this.flow.blocksOf(loop).slice(1)) this.copyBlock(block);
    this.iteration = undefined;
    return this.builder.meet(next);
  }

  /** Enters the copy of a loop, and returns its parameters. */
  protected beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    const mayWrite = !loop.innermost || this.flow.blocksOf(loop).some((block) => block.nodes.some(writesMemory));
    const header = this.builder.beginLoop(initial, loop.header.source, mayWrite);
    this.headers.set(loop.header, header);
    return header.parameters;
  }

  protected bind(block: Block, values: readonly Node[]): void {
    let slot = 0;
    for (const { id } of block.parameters) if (this.live[id]) this.copies[id] = values[slot++];
  }

  protected copyContents(block: Block): void {
    this.copyNodes(block);
    this.builder.at = block.exit.at;
    if (this.builder.block) this.copyExit(block);
  }

  protected copyNodes(block: Block): void {
    for (const node of block.nodes) {
      if (!this.live[node.id] || !this.builder.block) continue;
      this.builder.at = node.at;
      this.copies[node.id] = this.copyNode(node, this.copiesOf(node.args));
    }
  }

  protected copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { builder } = this;
    switch (node.op) {
      case "load":
        return builder.load(node.type, this.copyAddress(node, args, node.info), node.info.bytes, node.info.signed);
      case "store":
        builder.store(this.copyAddress(node, args, node.info), args[2], node.info.bytes);
        return undefined;
      case "guard":
        builder.guard(args[0], node.info, args.slice(1));
        return undefined;
      default: {
        const access = accessOf(node);
        if (!access) return builder.emit(node.op, node.type, args, node.info);
        const address = this.copyAddress(node, args, access);
        return builder.access(
          node.op as AccessOp,
          node.info as Accessing,
          node.type,
          address,
          access.bytes,
          args.slice(2),
        );
      }
    }
  }

  protected copyAddress(_node: Node, args: readonly Node[], { scale, offset }: Access): Address {
    return { base: args[0], index: args[1], scale, offset };
  }

  protected copyExit(block: Block): void {
    const { builder } = this;
    const { exit } = block;
    if (exit.kind === "return") builder.return(this.copiesOf(exit.args));
    else if (exit.kind === "fault") builder.fault(exit.site, this.copiesOf(exit.args));
    else if (exit.kind === "jump") this.follow(block, exit.targets[0], this.passedValues(block));
    else this.copyBranch(block, this.copyOf(exit.args[0]));
  }

  /** `rare` is a target that is found to be seldom taken. */
  protected copyBranch(block: Block, condition: Node, rare?: Block): void {
    const sides = this.builder.branch(condition);
    for (let which = 0; which < sides.length; which++) {
      const side = sides[which];
      if (side && sides[1 - which])
        side.isRare = block.exit.targets[which].isRare || block.exit.targets[which] === rare;
      if (this.builder.enter(side)) this.follow(block, block.exit.targets[which], NO_NODES);
    }
  }

  /** The copies of what a block's jump passes to the parameters that are kept. */
  protected passedValues({ exit }: Block): Node[] {
    const { parameters } = exit.targets[0];
    const values: Node[] = [];
    for (let slot = 0; slot < parameters.length; slot++) {
      if (this.live[parameters[slot].id]) values.push(this.copyOf(exit.args[slot]));
    }
    return values;
  }

  /** Takes the copy of an edge. */
  protected follow(from: Block, target: Block, values: readonly Node[]): void {
    if (target === this.iteration?.header) {
      this.builder.leaveFor(this.iteration.next, values);
    } else if (this.flow.dominates(target, from)) {
      this.builder.jump(this.headers.get(target) as Block, values);
    } else {
      const travellers = this.travelling[target.id];
      this.builder.leaveFor(this.joinFor(from, target), travellers ? values.concat(this.copiesOf(travellers)) : values);
    }
  }

  /** Where the copy of a forward edge waits for its target to be copied. */
  protected joinFor(_from: Block, target: Block): Join {
    this.arrivals[target.id] ??= [];
    return this.arrivals[target.id] as Join;
  }

  protected resolve(node: Node): Node {
    return this.usage.resolve(node);
  }

  /** By node: the position of the last block that uses it. */
  private findLastUses(): number[] {
    const last = filled(this.flow.graph.nodeCount, 0);
    this.flow.blocks.forEach((block, position) => {
      for (const node of block.nodes) for (const arg of node.args) last[this.resolve(arg).id] = position;
      for (const arg of block.exit.args) last[this.resolve(arg).id] = position;
    });
    return last;
  }
}
