// Builds a graph, folding and numbering values as they are made, so that no pass has to clean up after another.
//
// A block is entered only once all its forward predecessors are complete, so its dominator is known by then. The
// builder keeps the path from the entry to the current block marked: an earlier node can be reused exactly when its
// block is on that path.

import type { FaultSite } from "../../abi/faults.js";
import type { Position } from "../../abi/position.js";
import type { Literal, Table } from "../../il/module.js";
import { bitsOf, isSigned, type Lane, type ScalarType } from "../../intrinsics/types.js";
import type { Condition } from "./conditions.js";
import { bitsOfLiteral, packLanes, repeatBits } from "./constants.js";
import { fold } from "./fold.js";
import {
  type Access,
  type AccessOp,
  Block,
  commonDominator,
  constantOf,
  Effect,
  type Exit,
  Graph,
  type Info,
  type IntegerBinary,
  type MachineOperation,
  type Node,
  type Op,
  type PlainOp,
  type SourceLoop,
  writesMemory,
} from "./graph.js";
import { afterLoad, afterWrite, commonContents, type KnownContents, knownValue, NOTHING_KNOWN } from "./memory.js";
import { Numbering } from "./numbering.js";
import { effectOf, OPERATIONS } from "./operations.js";
import {
  hasLanes,
  type IntegerType,
  infoOf,
  isIntegerType,
  laneBitsOf,
  maskOf,
  scalarTypeOf,
  type ValueType,
  widthOf,
  withLane,
} from "./types.js";

/** A place in memory, before it is known how much is accessed. */
export interface Address {
  readonly base: Node;
  readonly index: Node;
  readonly scale: number;
  readonly offset: number;
}

/** Control flow that is to meet, and the values that each strand brings. */
export type Join = { readonly block: Block; readonly values: readonly Node[] }[];

/** Displacements stay small enough that adding a frame offset cannot overflow 32 bits. */
const MAX_OFFSET = 2 ** 30;

const isSameSum = (one: Node, other: Node): boolean =>
  one === other ||
  (one.op === "add" && other.op === "add" && one.args[0] === other.args[0] && one.args[1] === other.args[1]);

export class Builder {
  readonly graph: Graph;
  /** `null` where code is unreachable. */
  block: Block | null = null;
  at: Position = 0;

  /** By depth, up to and including `depth`. What lies beyond is stale. */
  private readonly path: Block[] = [];
  private depth = -1;
  private readonly numbered = new Numbering();
  private readonly isAvailable = (node: Node): boolean => this.dominates(node.block);
  /** Conditions that hold in a block and all that it dominates. */
  private readonly truths = new Map<Node, Block>();
  /** Likewise, conditions that fail. */
  private readonly falsehoods = new Map<Node, Block>();
  private readonly contents: KnownContents[] = [NOTHING_KNOWN];

  constructor(tables: readonly Table[] = []) {
    this.graph = new Graph(tables);
    this.enter(this.graph.entry);
  }

  /** Any node, folded and numbered. */
  emit<K extends Op>(op: K, type: ValueType, args: readonly Node[], info: Info[K]): Node {
    if (op === "constant" || op === "scratch" || op === "table") {
      return this.numbered.findConstant(op, type, info) ?? this.numbered.addConstant(this.create(op, type, args, info));
    }
    const node = this.create(op, type, args, info);
    return fold(this, node) ?? this.place(node);
  }

  constant(type: ValueType, value: bigint | number): Node {
    const wrap = isIntegerType(type) ? BigInt.asIntN : BigInt.asUintN;
    return this.emit("constant", type, [], wrap(widthOf(type), BigInt(value)));
  }

  /** A constant with this value in every lane. */
  literal(type: ValueType, value: Literal): Node {
    const { lane, count } = infoOf(type);
    const bits = bitsOfLiteral(lane, value);
    return this.constant(type, count === 1 ? bits : repeatBits(bits, bitsOf(lane), count));
  }

  /** A constant with the given bits in each lane. A register needs to be told their size. */
  tabulate(type: ValueType, bitsAt: (index: number) => number | bigint, laneBits = laneBitsOf(type)): Node {
    return this.constant(type, packLanes(laneBits, widthOf(type) / laneBits, bitsAt));
  }

  parameter(block: Block, type: ValueType): Node {
    const node = this.create("parameter", type, [], null);
    node.block = block;
    block.parameters.push(node);
    return node;
  }

  binary(op: IntegerBinary, left: Node, right: Node | bigint | number): Node {
    return this.emit(op, left.type, [left, this.like(left, right)], null);
  }

  /** An operation that carries no info, with a result of its first operand's type, or of that one's mask. */
  apply(op: PlainOp, ...args: Node[]): Node {
    return this.emit(op, OPERATIONS[op].result === "mask" ? maskOf(args[0].type) : args[0].type, args, null);
  }

  typed(op: PlainOp, type: ValueType, ...args: Node[]): Node {
    return this.emit(op, type, args, null);
  }

  /** The same bits as another type. */
  as(type: ValueType, value: Node): Node {
    return value.type === type ? value : this.emit("reinterpret", type, [value], null);
  }

  /** A scalar needs to be told what it is converted from. */
  convert(value: Node, to: Lane, from: Lane = infoOf(value.type).lane): Node {
    return this.emit("convert", hasLanes(value.type) ? withLane(value.type, to) : scalarTypeOf(to), [value], {
      from,
      to,
    });
  }

  /** Wraps a 32-bit result into a narrower type. */
  normalize(value: Node, type: ScalarType): Node {
    return bitsOf(type) < 32 && type !== "boolean" ? this.extend("i32", value, bitsOf(type), isSigned(type)) : value;
  }

  compare(condition: Condition, left: Node, right: Node | bigint | number): Node {
    return this.emit("compare", "i32", [left, this.like(left, right)], condition);
  }

  select(condition: Node, ifTrue: Node, ifFalse: Node | bigint | number): Node {
    return this.emit("select", ifTrue.type, [condition, ifTrue, this.like(ifTrue, ifFalse)], null);
  }

  /** The lesser as signed integers. */
  min(left: Node, right: Node | bigint | number): Node {
    return this.select(this.compare("less", left, right), left, right);
  }

  max(left: Node, right: Node | bigint | number): Node {
    return this.select(this.compare("greater", left, right), left, right);
  }

  extend(type: IntegerType, value: Node, bits: number, signed: boolean): Node {
    return this.emit("extend", type, [value], { bits, signed });
  }

  cast(type: ValueType, value: Node): Node {
    return this.emit("cast", type, [value], null);
  }

  machine(operation: MachineOperation, type: ValueType, args: readonly Node[]): Node {
    return this.emit("machine", type, args, operation);
  }

  load(type: ValueType, address: Address, bytes: number, signed = false): Node {
    const { args, access } = this.settle(address, bytes, signed);
    const known = knownValue(this, this.contents[this.current.id], type, args[0], args[1], access);
    if (known) return known;
    const node = this.place(this.create("load", type, args, access));
    this.contents[this.current.id] = afterLoad(this.contents[this.current.id], node);
    return node;
  }

  store(address: Address, value: Node, bytes: number): void {
    const { args, access } = this.settle(address, bytes, false);
    // The store drops the bits that a narrowing would.
    const isNarrowing = value.op === "extend" && value.type === "i32" && value.info.bits >= bytes * 8;
    this.place(this.create("store", "none", [args[0], args[1], isNarrowing ? value.args[0] : value], access));
  }

  access<K extends AccessOp>(
    op: K,
    info: Omit<Info[K], "access">,
    type: ValueType,
    address: Address,
    bytes: number,
    operands: readonly Node[],
  ): Node {
    const { args, access } = this.settle(address, bytes, false);
    return this.place(this.create(op, type, args.concat(operands), { ...info, access } as Info[K]));
  }

  guard(condition: Node, site: FaultSite, operands: readonly Node[] = []): void {
    if (this.truthOf(condition)) return;
    this.place(this.create("guard", "none", [condition, ...operands], site));
    this.assume(condition);
  }

  /** Takes a condition to hold from here on. */
  assume(condition: Node): void {
    this.truths.set(condition, this.current);
  }

  /** Ends the block in a branch. Returns the two blocks that follow; one that cannot be reached is `null`. */
  branch(condition: Node): [Block | null, Block | null] {
    const from = this.current;
    const truth = this.truthOf(condition);
    if (truth !== undefined) {
      this.block = null;
      return truth ? [from, null] : [null, from];
    }
    const targets: [Block, Block] = [this.newBlock(from), this.newBlock(from)];
    for (const target of targets) this.contents[target.id] = this.contents[from.id];
    this.truths.set(condition, targets[0]);
    this.falsehoods.set(condition, targets[1]);
    this.finish({ kind: "branch", at: this.at, args: [condition], targets });
    return targets;
  }

  /** Leaves the current block, if any, to be continued by `meet`. */
  leaveFor(join: Join, values: readonly Node[]): void {
    if (this.block) join.push({ block: this.block, values });
    this.block = null;
  }

  /** Continues where the strands of a join meet. Returns the merged values, or none if nothing gets there. */
  meet(join: Join): readonly Node[] {
    if (join.length <= 1) {
      const only = join.at(0);
      this.enter(only?.block ?? null);
      return only?.values ?? [];
    }
    const blocks = join.map((strand) => strand.block);
    const merge = this.newBlock(blocks.reduceRight(commonDominator));
    const differing: number[] = [];
    const merged = join[0].values.map((first, slot) => {
      if (join.every(({ values }) => isSameSum(values[slot], first))) return first;
      differing.push(slot);
      return this.parameter(merge, first.type);
    });
    for (const { block, values } of join) {
      this.block = block;
      this.jump(
        merge,
        differing.map((slot) => values[slot]),
      );
    }
    this.contents[merge.id] = blocks.map((block) => this.contents[block.id]).reduce(commonContents);
    this.enter(merge);
    // A counter that is stepped on every path is stepped once, where they meet.
    return merged.map((value) =>
      value.op === "add" && !this.isAvailable(value) ? this.apply("add", ...value.args) : value,
    );
  }

  /** `condition ? whenTrue() : whenFalse()`, with control flow. */
  choose(condition: Node, whenTrue: () => readonly Node[], whenFalse: () => readonly Node[]): readonly Node[] {
    const join: Join = [];
    this.branch(condition).forEach((block, side) => {
      if (this.enter(block)) this.leaveFor(join, side === 0 ? whenTrue() : whenFalse());
    });
    return this.meet(join);
  }

  /** `choose`, for code that gives no values. */
  when(condition: Node, whenTrue: () => void, whenFalse?: () => void): void {
    const valueless = (run: (() => void) | undefined) => (): Node[] => {
      run?.();
      return [];
    };
    this.choose(condition, valueless(whenTrue), valueless(whenFalse));
  }

  /** `choose`, where all the conditions nearly always hold. `otherwise` is laid out of the way. */
  expect(
    conditions: readonly (() => Node)[],
    usual: () => readonly Node[],
    otherwise: () => readonly Node[],
  ): readonly Node[] {
    const [unmet, join]: Join[] = [[], []];
    for (const condition of conditions) if (this.block) this.leaveUnless(condition(), unmet);
    if (this.block) this.leaveFor(join, usual());
    this.meet(unmet);
    if (this.block) this.leaveFor(join, otherwise());
    return this.meet(join);
  }

  /** Goes on where a condition holds, which it nearly always does, and leaves for a join where it does not. */
  leaveUnless(condition: Node, join: Join): void {
    const [met, unmet] = this.branch(condition);
    if (met && unmet) unmet.isRare = true;
    if (this.enter(unmet)) this.leaveFor(join, []);
    this.enter(met);
  }

  /** Enters a new loop header, with a parameter for each initial value. `jump` goes back to it. */
  beginLoop(initial: readonly Node[], source: SourceLoop | null = null, mayWrite = true): Block {
    const from = this.current;
    const header = this.newBlock(from);
    header.source = source;
    for (const value of initial) this.parameter(header, value.type);
    // What is known of memory is not carried into a loop that writes: its stores are not built yet.
    this.contents[header.id] = mayWrite ? NOTHING_KNOWN : this.contents[from.id];
    this.jump(header, initial);
    this.enter(header);
    return header;
  }

  /** Ends a loop: goes round again with these values if the condition holds, and continues where it does not. */
  repeatWhile(condition: Node, header: Block, args: readonly Node[]): void {
    const [again, done] = this.branch(condition);
    if (this.enter(again)) this.jump(header, args);
    this.enter(done);
  }

  jump(target: Block, args: readonly Node[]): void {
    this.finish({ kind: "jump", at: this.at, args, targets: [target] });
  }

  return(values: readonly Node[]): void {
    this.finish({ kind: "return", at: this.at, args: values, targets: [] });
  }

  fault(site: FaultSite, operands: readonly Node[] = []): void {
    this.finish({ kind: "fault", at: this.at, args: operands, targets: [], site });
  }

  /** Makes a block current. Returns whether there is one. */
  enter(block: Block | null): boolean {
    this.block = block;
    if (!block) return false;
    for (let step: Block | null = block; step && !this.dominates(step); step = step.dominator) {
      this.path[step.depth] = step;
    }
    this.depth = block.depth;
    return true;
  }

  /** Whether a condition is known to hold, or to fail, here. */
  truthOf(condition: Node): boolean | undefined {
    const value = constantOf(condition);
    if (value !== undefined) return value !== 0n;
    if (this.dominates(this.truths.get(condition))) return true;
    return this.dominates(this.falsehoods.get(condition)) ? false : undefined;
  }

  /** The negation of a condition. */
  opposite(condition: Node): Node {
    return this.compare("equal", condition, 0);
  }

  /** A node that is in no block, and is neither folded nor numbered. */
  create<K extends Op>(op: K, type: ValueType, args: readonly Node[], info: Info[K]): Node {
    return {
      id: this.graph.nodeCount++,
      op,
      type,
      args,
      info,
      effect: effectOf(op, info),
      at: this.at,
      block: null,
    } as Node;
  }

  private get current(): Block {
    if (!this.block) throw new Error("a node was built in unreachable code");
    return this.block;
  }

  private dominates(block: Block | null | undefined): boolean {
    return block !== null && block !== undefined && block.depth <= this.depth && this.path[block.depth] === block;
  }

  private like(model: Node, value: Node | bigint | number): Node {
    return typeof value === "object" ? value : this.constant(model.type, value);
  }

  private newBlock(dominator: Block): Block {
    const block = new Block(this.graph.blockCount++);
    block.dominator = dominator;
    block.depth = dominator.depth + 1;
    return block;
  }

  private finish(exit: Exit): void {
    const block = this.current;
    block.exit = exit;
    for (const target of exit.targets) target.predecessors.push(block);
    this.block = null;
  }

  private place(node: Node): Node {
    if (writesMemory(node)) {
      this.contents[this.current.id] = afterWrite(this.contents[this.current.id], node);
    } else if (node.effect < Effect.reads || node.op === "check") {
      const numbered = this.numbered.number(node, this.isAvailable);
      if (numbered !== node) return numbered;
    }
    node.block = this.current;
    node.block.nodes.push(node);
    return node;
  }

  /** Moves the constant part of an address into the displacement, and a shift of the index into the scale. */
  private settle(address: Address, bytes: number, signed: boolean): { args: Node[]; access: Access } {
    let { base, index, scale, offset } = address;
    // An amount that is too large to be exact as a number is far too large to fit.
    const absorb = (amount: bigint, unit: number): boolean => {
      const sum = offset + Number(amount) * unit;
      if (Math.abs(sum) >= MAX_OFFSET) return false;
      offset = sum | 0;
      return true;
    };
    const baseAddend = base.op === "advance" ? constantOf(base.args[1]) : undefined;
    if (baseAddend !== undefined && absorb(baseAddend, 1)) base = base.args[0];
    for (;;) {
      const indexAddend = index.op === "add" ? constantOf(index.args[1]) : undefined;
      const shift = index.op === "shiftLeft" ? constantOf(index.args[1]) : undefined;
      if (shift !== undefined && scale * 2 ** Number(shift) <= 8) scale *= 2 ** Number(shift);
      else if (indexAddend === undefined || !absorb(indexAddend, scale)) break;
      index = index.args[0];
    }
    if (index.op === "constant" && absorb(index.info, scale)) [index, scale] = [this.constant("i64", 0), 1];
    return { args: [base, index], access: { scale, offset, bytes, signed } };
  }
}
