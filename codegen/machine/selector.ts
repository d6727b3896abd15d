// The walk that turns a graph into machine code, and the selection of what is alike on every target: entries, calls,
// returns, branches and failures.
//
// It goes backward, and selects a node only if something has asked for its value. A target folds a node into its user
// (an address, a comparison, a load) simply by asking for that node's arguments instead.

import type { FaultSite } from "../../abi/faults.js";
import type { Position } from "../../abi/position.js";
import { isEpilogue } from "../analysis/epilogues.js";
import type { Flow } from "../ssa/flow.js";
import {
  type Block,
  constantOf,
  Effect,
  hasEffect,
  type IntegerBinary,
  type IntegerUnary,
  type Node,
  type NodeOf,
  writesMemory,
} from "../ssa/graph.js";
import { filled, flatMap } from "../ssa/lists.js";
import { sizeOf, type ValueType, widthOf } from "../ssa/types.js";
import {
  type Definition,
  define,
  Instruction,
  MachineBlock,
  MachineCode,
  type RegisterFiles,
  type Use,
  use,
  type Value,
} from "./code.js";
import { type Convention, type FrameArea, type FrameNeeds, fileOf, placesOf, type Role } from "./convention.js";

export interface Failure {
  readonly site: FaultSite;
  readonly operands: readonly (Use | bigint)[];
}

/** `Test` is what the target's conditional jump needs to know. */
export type Control<Test> =
  /** Defines the parameters that arrive in registers. */
  | { readonly kind: "entry" }
  | { readonly kind: "call"; readonly callee: number }
  | { readonly kind: "return" }
  | { readonly kind: "fault"; readonly failure: Failure }
  /** Fails unless the test holds. */
  | { readonly kind: "guard"; readonly code: Test; readonly failure: Failure }
  | { readonly kind: "branch"; readonly code: Test };

/** A node that a target has instructions of its own for. */
export type Computation = Extract<
  Node,
  { op: IntegerBinary | IntegerUnary | "extend" | "compare" | "select" | "load" | "store" | `machine${string}` }
>;

export type MachineEffect = NodeOf<"machineLoad"> | NodeOf<"machineStore"> | NodeOf<"machineEffect">;

/** Every other `i32` comes from a 32-bit instruction, which clears the upper half of its register. */
const MAY_HAVE_JUNK_ABOVE: ReadonlySet<string> = new Set(["cast", "parameter", "result"]);

const typesOf = (nodes: readonly Node[]): ValueType[] => nodes.map(({ type }) => type);

export type IntegerNode = Extract<Node, { op: IntegerBinary | IntegerUnary }>;

/** The two orders of a commutative operation's operands. */
export const bothWays = (left: Node, right: Node): [Node, Node][] => [
  [left, right],
  [right, left],
];

/** A shift's count, without a mask that does no more than the hardware's own wrapping. */
export function bareCount({ type, args: [, count] }: Node): Node {
  const wrapping = BigInt(widthOf(type) - 1);
  const mask = count.op === "and" ? constantOf(count.args[1]) : undefined;
  return mask !== undefined && (mask & wrapping) === wrapping ? count.args[0] : count;
}

/** The target's instruction that a node is, if it is one. */
export const nameOf = (node: Node): string | undefined => (node.op === "machine" ? node.info.name : undefined);

/** `Own` is the payload of the target's other instructions. */
export abstract class Selector<Own, Test> {
  readonly code: MachineCode<Own | Control<Test>>;
  readonly useCounts: readonly number[];
  block: Block;

  private at: Position = 0;
  private readonly values: (Value | undefined)[];
  private readonly constants = new Map<number, Value>();
  /** Two nodes of a block have one epoch if nothing between them writes memory. */
  private readonly epochs: number[];
  private epoch = 0;
  /** By call or instruction: the wanted ones among its results, by slot. */
  private readonly results = new Map<Node, (Node | undefined)[]>();
  private outgoingBytes = 0;
  private calls = false;
  /** The current node's instructions. */
  private readonly emitted: Instruction<Own | Control<Test>>[] = [];

  constructor(
    readonly flow: Flow,
    registers: RegisterFiles,
    private readonly convention: Convention,
  ) {
    this.code = new MachineCode(registers);
    this.code.addressesFrame = flow.graph.scratchBytes > 0;
    this.block = flow.graph.entry;
    this.useCounts = flow.countUses();
    this.values = filled(flow.graph.nodeCount, undefined);
    this.epochs = filled(flow.graph.nodeCount, 0);
  }

  protected abstract selectComputation(node: Computation): void;
  /** Prepares for a jump on a condition. Returns the test, and what the jump itself reads. */
  protected abstract selectTest(condition: Node): [Test, Use[]];
  protected abstract loadFromFrame(node: Node, area: FrameArea, offset: number): void;
  protected abstract storeToFrame(value: Node, area: FrameArea, offset: number): void;

  /** Complete once registers are allocated. */
  get frameNeeds(): FrameNeeds {
    const { outgoingBytes, calls, code, flow } = this;
    return { outgoingBytes, calls, slotBytes: code.slotBytes, scratchBytes: flow.graph.scratchBytes };
  }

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

  /** The node for each register that an instruction writes, if it is wanted, or else `spare`. */
  writtenBy<Spare>(node: MachineEffect, spare: (type: ValueType) => Spare): (Node | Spare)[] {
    if (node.type !== "none") return [node];
    // Without a type of its own, it lists those of its results in its variant.
    const types = (node.info.variant?.split(",") ?? []) as ValueType[];
    return types.map((type, slot) => this.results.get(node)?.[slot] ?? spare(type));
  }

  temporary(type: ValueType): Value {
    return this.code.newValue(fileOf(type), sizeOf(type));
  }

  /** A constant that the graph does not have. */
  constant(type: ValueType, bits: bigint): Node {
    const id = this.flow.graph.nodeCount++;
    return { id, op: "constant", type, args: [], info: bits, effect: Effect.pure, at: this.at, block: null };
  }

  /** Whether a node can be computed as a part of the current one, with no work done twice or moved into a loop. */
  owns(node: Node): boolean {
    return this.useCounts[node.id] === 1 && node.block === this.block;
  }

  /** The same for a node that reads memory. */
  ownsRead(node: Node): boolean {
    return this.owns(node) && this.epochs[node.id] === this.epoch;
  }

  append(payload: Own | Control<Test>, uses: readonly Use[], definitions: readonly Definition[]): Instruction<unknown> {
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
    const twin = (other: Block): MachineBlock<Own | Control<Test>> => this.code.blocks[flow.indexOf(other)];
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
    const backward: Instruction<Own | Control<Test>>[] = [];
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
      const arrive = (definitions: Definition[]): void => void this.append({ kind: "entry" }, [], definitions);
      this.receive(block.parameters, typesOf(block.parameters), "arguments", "incoming", arrive);
      this.flushTo(backward);
    } else {
      selected.parameters = block.parameters.map((parameter) => this.valueOf(parameter));
    }
    selected.instructions = backward.reverse();
  }

  /** A load of several registers has no value of its own. */
  private isWanted(node: Node): boolean {
    return this.values[node.id] !== undefined || this.results.has(node);
  }

  private flushTo(backward: Instruction<Own | Control<Test>>[]): void {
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

  /** Whether the node is just its argument's register. */
  private isAlias(node: Node): boolean {
    if (node.op !== "extend") return node.op === "cast" || node.op === "length";
    const { op, type } = node.args[0];
    return node.info.bits === 32 && !node.info.signed && type === "i32" && !MAY_HAVE_JUNK_ABOVE.has(op);
  }

  private selectNode(node: Node): void {
    switch (node.op) {
      case "guard": {
        const [code, tested] = this.selectTest(node.args[0]);
        const [failure, uses] = this.failure(node.info, node.args.slice(1));
        return void this.append({ kind: "guard", code, failure }, [...tested, ...uses], []);
      }
      case "call":
        return this.call(node);
      case "result": {
        const results = this.results.get(node.args[0]) ?? [];
        results[node.info] = node;
        return void this.results.set(node.args[0], results);
      }
      default:
        return this.selectComputation(node as Computation);
    }
  }

  /** Any exit but a jump. */
  private selectExit({ exit }: Block): void {
    if (exit.kind === "branch") {
      const [code, uses] = this.selectTest(exit.args[0]);
      this.append({ kind: "branch", code }, uses, []);
    } else if (exit.kind === "fault") {
      const [failure, uses] = this.failure(exit.site, exit.args);
      this.append({ kind: "fault", failure }, uses, []);
    } else {
      this.append({ kind: "return" }, this.pass(exit.args, "results", "incoming"), []);
    }
  }

  private failure(site: FaultSite, args: readonly Node[]): [Failure, Use[]] {
    const operands = args.map((arg) => {
      if (arg.op === "constant") return arg.info;
      const value = this.valueOf(arg);
      return use(value, { cold: true, memoryBytes: value.bytes });
    });
    return [{ site, operands }, operands.filter((operand) => typeof operand !== "bigint")];
  }

  /** Stores the values that go on the stack, and returns the uses of those that go in registers. */
  private pass(values: readonly Node[], role: Role, area: FrameArea): Use[] {
    const { places } = placesOf(this.convention, typesOf(values), role);
    return flatMap(values, (value, slot) => {
      const place = places[slot];
      if ("register" in place) return [use(this.valueOf(value), { fixed: place.register })];
      this.code.addressesFrame = true;
      this.storeToFrame(value, area, place.offset);
      return [];
    });
  }

  /** Has `arrive` define the wanted values that come in registers, then loads those that come on the stack. */
  private receive(
    nodes: readonly (Node | undefined)[],
    types: readonly ValueType[],
    role: Role,
    area: FrameArea,
    arrive: (definitions: Definition[]) => void,
  ): void {
    const wanted = flatMap(placesOf(this.convention, types, role).places, (place, slot) => {
      const node = nodes[slot];
      return node && this.isWanted(node) ? [{ node, place }] : [];
    });
    const inRegisters = flatMap(wanted, ({ node, place }) =>
      "register" in place ? [define(this.valueOf(node), { fixed: place.register })] : [],
    );
    arrive(inRegisters);
    for (const { node, place } of wanted) {
      if (!("offset" in place)) continue;
      this.code.addressesFrame = true;
      this.loadFromFrame(node, area, place.offset);
    }
  }

  private call(node: NodeOf<"call">): void {
    const { convention } = this;
    const { callee, results } = node.info;
    this.calls = true;
    this.outgoingBytes = Math.max(
      this.outgoingBytes,
      placesOf(convention, typesOf(node.args), "arguments").stackBytes,
      placesOf(convention, results, "results").stackBytes,
    );
    const uses = this.pass(node.args, "arguments", "outgoing");
    this.receive(this.results.get(node) ?? [], results, "results", "outgoing", (definitions) => {
      this.append({ kind: "call", callee }, uses, definitions).clobbers = convention.clobbers;
    });
  }
}
