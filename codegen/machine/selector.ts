// The walk that turns a graph into machine code, for any target.
//
// It goes backward, and selects a node only if something has asked for its value. A target folds a node into its user
// (an address, a comparison, a load) simply by asking for that node's arguments instead.

import type { Position } from "../../abi/position.js";
import { isEpilogue } from "../analysis/epilogues.js";
import type { Flow } from "../ssa/flow.js";
import { type Block, Effect, hasEffect, type Node, writesMemory } from "../ssa/graph.js";
import { filled } from "../ssa/lists.js";
import { sizeOf, type ValueType } from "../ssa/types.js";
import {
  type Definition,
  Instruction,
  MachineBlock,
  MachineCode,
  type RegisterFiles,
  type Use,
  type Value,
} from "./code.js";
import { fileOf } from "./convention.js";

export abstract class Selector<Payload> {
  readonly code: MachineCode<Payload>;
  readonly useCounts: readonly number[];
  block: Block;

  private at: Position = 0;
  private readonly values: (Value | undefined)[];
  private readonly constants = new Map<number, Value>();
  /** Two nodes of a block have one epoch if nothing between them writes memory. */
  private readonly epochs: number[];
  private epoch = 0;
  /** The current node's instructions. */
  private readonly emitted: Instruction<Payload>[] = [];

  constructor(
    readonly flow: Flow,
    registers: RegisterFiles,
  ) {
    this.code = new MachineCode(registers);
    this.block = flow.graph.entry;
    this.useCounts = flow.countUses();
    this.values = filled(flow.graph.nodeCount, undefined);
    this.epochs = filled(flow.graph.nodeCount, 0);
  }

  /** Whether the node is just its argument's register. */
  protected abstract isAlias(node: Node): boolean;
  protected abstract selectEntry(parameters: readonly Node[]): void;
  protected abstract selectNode(node: Node): void;
  /** Any exit but a jump. */
  protected abstract selectExit(block: Block): void;

  run(): this {
    const { flow, code } = this;
    code.blocks = flow.blocks.map((_, index) => new MachineBlock(index));

    for (const block of flow.blocks.toReversed()) this.selectBlock(block);
    return this;
  }

  /** Asks for a node's value. */
  valueOf(wanted: Node): Value {
    let node = wanted;
    while (this.isAlias(node)) node = node.args[0];
    if (!node.block) return this.constantValue(node);
    this.values[node.id] ??= this.temporary(node.type);
    return this.values[node.id] as Value;
  }

  isWanted(node: Node): boolean {
    return this.values[node.id] !== undefined;
  }

  temporary(type: ValueType): Value {
    return this.code.newValue(fileOf(type), sizeOf(type));
  }

  /** A constant that the graph does not have. */
  constant(type: ValueType, bits: bigint): Node {
    return {
      id: this.flow.graph.nodeCount++,
      op: "constant",
      type,
      args: [],
      info: bits,
      effect: Effect.pure,
      at: this.at,
      block: null,
    };
  }

  /** Whether a node can be computed as a part of the current one, with no work done twice or moved into a loop. */
  owns(node: Node): boolean {
    return this.useCounts[node.id] === 1 && node.block === this.block;
  }

  /** The same for a node that reads memory. */
  ownsRead(node: Node): boolean {
    return this.owns(node) && this.epochs[node.id] === this.epoch;
  }

  append(payload: Payload, uses: readonly Use[], definitions: readonly Definition[]): Instruction<Payload> {
    const instruction = new Instruction(payload, uses, definitions, this.at);
    this.emitted.push(instruction);
    return instruction;
  }

  /** A constant belongs to its block, or to the outermost loop around it, which may then keep it in a register. */
  private constantValue(node: Node): Value {
    let loop = this.flow.loopOf(this.block);
    while (loop?.parent) loop = loop.parent;
    const owner = this.flow.indexOf(loop ? loop.header.predecessors[0] : this.block);
    const key = node.id * this.code.blocks.length + owner;
    let value = this.constants.get(key);
    if (!value) {
      value = this.code.newValue(fileOf(node.type), sizeOf(node.type), node);
      this.constants.set(key, value);
      this.code.blocks[owner].constants.push(value);
    }
    return value;
  }

  private selectBlock(block: Block): void {
    const { flow } = this;
    const twin = (other: Block): MachineBlock<Payload> => this.code.blocks[flow.indexOf(other)];
    const selected = twin(block);
    const loop = flow.loopOf(block);
    const { exit } = block;
    this.block = block;
    selected.successors = exit.targets.map(twin);
    selected.predecessors = block.predecessors.map(twin);
    selected.loop = loop && twin(loop.header);
    selected.loopEnd = flow.loopHeadedBy(block)?.end ?? -1;
    selected.depth = flow.depthOf(block);
    selected.cold = flow.isRare(block);
    selected.brief = isEpilogue(flow, loop);

    this.epoch = this.numberEpochs(block);
    const backward: Instruction<Payload>[] = [];
    this.at = exit.at;
    if (exit.kind === "jump") selected.passed = exit.args.map((arg) => this.valueOf(arg));
    else this.selectExit(block);
    this.flushTo(backward);
    for (let position = block.nodes.length - 1; position >= 0; position--) {
      const node = block.nodes[position];
      if (!hasEffect(node) && !this.isWanted(node)) continue;
      this.epoch = this.epochs[node.id];
      this.at = node.at;
      this.selectNode(node);
      this.flushTo(backward);
    }
    if (block === flow.graph.entry) {
      this.at = block.parameters[0]?.at ?? exit.at;
      this.selectEntry(block.parameters);
      this.flushTo(backward);
    } else {
      selected.parameters = block.parameters.map((parameter) => this.valueOf(parameter));
    }
    selected.instructions = backward.reverse();
  }

  private flushTo(backward: Instruction<Payload>[]): void {
    for (let last = this.emitted.pop(); last; last = this.emitted.pop()) backward.push(last);
  }

  /** Returns the epoch of the block's exit. */
  private numberEpochs(block: Block): number {
    let epoch = 0;
    for (const node of block.nodes) {
      this.epochs[node.id] = epoch;
      if (writesMemory(node)) epoch++;
    }
    return epoch;
  }
}
