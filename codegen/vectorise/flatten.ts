// Restates one iteration of a loop without control flow, as scalar nodes in a graph of their own.
//
// A value that depends on the path becomes a selection, and each access gets the condition under which it happens.
// Loaded values, carried ones, induction variables and whatever the loop does not change are the new graph's parameters.

import { type Stream, streamOf } from "../analysis/dependence.js";
import type { Induction } from "../analysis/induction.js";
import { Builder } from "../ssa/builder.js";
import { isOrder } from "../ssa/conditions.js";
import { type Block, constantOf, type Node } from "../ssa/graph.js";
import { extremeOf } from "../ssa/idioms.js";
import { type Accessor, samePlace } from "../ssa/memory.js";

/** A load or a store. `access` is the loop's own node; the others are flat. */
export interface Step extends Stream {
  /** `null` if it always happens. */
  readonly when: Node | null;
  /** What it loads or stores. */
  readonly value: Node;
}

export interface FlatBody {
  readonly builder: Builder;
  /** In an order that is valid on every path. */
  readonly steps: readonly Step[];
  /** The test of whether an iteration leaves the loop before its count is up, if one can. */
  readonly exit: Node | null;
  /** The loop's node behind each flat parameter. */
  readonly sources: ReadonlyMap<Node, Node>;
  /** For each carried parameter of the loop: its flat twin, and that one's next value. */
  readonly carried: ReadonlyMap<Node, { readonly current: Node; readonly next: Node }>;
}

/** The accesses of one kind to the fields of the record that one steps over, itself included. */
export function fieldsWith(step: Step, steps: readonly Step[]): Step[] {
  const { op, info } = step.access;
  const alike = steps.filter(
    ({ access }) =>
      samePlace(access, step.access) &&
      access.op === op &&
      access.info.bytes === info.bytes &&
      (access.info.offset - info.offset) % info.bytes === 0,
  );
  const start = Math.min(...alike.map(({ access }) => access.info.offset));
  const recordOf = ({ access }: Step): number =>
    Math.floor((access.info.offset - start) / (Math.abs(step.step) * info.bytes));
  return alike.filter((other) => recordOf(other) === recordOf(step));
}

/** Combinations share operands, so without this record a chain of them would take exponential time. */
const knownTests = new WeakMap<Node, boolean>();

/** A comparison, or a combination of them. In a vector it is a mask rather than a number. */
export function isTest(node: Node): boolean {
  if (node.op !== "and" && node.op !== "or" && node.op !== "xor") return node.op === "compare";
  const answer = knownTests.get(node) ?? node.args.every(isTest);
  knownTests.set(node, answer);
  return answer;
}

/** The tests that one combines by an operation. */
export function partsOf(test: Node, op: "and" | "or"): Node[] {
  const parts = new Set([test]);
  for (const part of parts) if (part.op === op) for (const arg of part.args) parts.add(arg);
  return [...parts].filter((part) => part.op !== op);
}

/** The loop has no effect but stores. */
export function flatten(induction: Induction): FlatBody {
  const { loop, nodes, flow } = induction;
  const flattener = new Flattener(induction);
  const accesses = nodes.filter((node): node is Accessor => node.op === "load" || node.op === "store");
  const carried = loop.header.parameters.filter(
    (parameter) => flow.usage.live[parameter.id] && !induction.strideOf(parameter),
  );
  const steps = flattener.stepsOf(accesses);
  const pairs = carried.map((parameter) => {
    const next = flattener.passedTo(parameter, loop.header);
    return [parameter, { current: flattener.valueOf(parameter), next }] as const;
  });
  const exit = flattener.exitTest();
  return { builder: flattener.builder, steps, exit, sources: flattener.sources, carried: new Map(pairs) };
}

class Flattener {
  readonly builder = new Builder();
  readonly sources = new Map<Node, Node>();
  private readonly values = new Map<Node, Node>();

  constructor(private readonly induction: Induction) {}

  valueOf(node: Node): Node {
    const value = this.values.get(node) ?? this.translate(this.induction.flow.usage.resolve(node));
    this.values.set(node, value);
    return value;
  }

  /** What a block's parameter gets, over the paths from an earlier block. */
  passedTo(parameter: Node, from: Block): Node {
    const merge = parameter.block as Block;
    const slot = merge.parameters.indexOf(parameter);
    const passed = ({ exit }: Block): Node | undefined =>
      exit.targets[0] === merge ? this.valueOf(exit.args[slot]) : undefined;
    return this.overPaths(from, passed) as Node;
  }

  exitTest(): Node | null {
    const { exits, loop } = this.induction;
    const [no, yes] = [0, 1].map((truth) => this.builder.constant("i32", truth));
    const isCounted = (block: Block): Node | undefined => (exits.some((exit) => exit.block === block) ? no : undefined);
    const test = this.overPaths(loop.header, isCounted, no, yes) as Node;
    return test === no ? null : this.asTest(test);
  }

  /** Stores to one element on different paths become one store, of the value that the path selects. */
  stepsOf(accesses: readonly Accessor[]): Step[] {
    const groups: Accessor[][] = [];
    for (const access of accesses) {
      const twin = groups.findLastIndex((group) => group[0].op === "store" && this.sameElement(group[0], access));
      const isAfterTwin = ({ block }: Accessor): boolean =>
        groups[twin].some((store) => this.leadsTo(store.block as Block, block as Block));
      const joins = access.op === "store" && twin >= 0 && ![...groups.slice(twin + 1).flat(), access].some(isAfterTwin);
      groups.push([...(joins ? groups.splice(twin, 1)[0] : []), access]);
    }
    const steps = groups.map((group) => this.stepFor(group));
    // An element that is accessed on every path can safely be read on every path.
    const isAlwaysAccessed = (access: Accessor): boolean =>
      !this.conditionOf(accesses.filter((other) => this.sameElement(other, access)));
    return steps.map((step) =>
      step.when && step.access.op === "load" && isAlwaysAccessed(step.access) ? { ...step, when: null } : step,
    );
  }

  private stepFor(group: readonly Accessor[]): Step {
    const [access] = group;
    const storedIn = (block: Block): Node | undefined => {
      const store = group.find((member) => member.block === block);
      return store && this.valueOf(store.args[2]);
    };
    const when = this.conditionOf(group);
    const value =
      access.op === "load" ? this.valueOf(access) : (this.overPaths(this.induction.loop.header, storedIn) as Node);
    return { ...streamOf(this.induction, access), when, value };
  }

  /** The test of whether an iteration makes any of some accesses, or `null` if each does. */
  private conditionOf(accesses: readonly Accessor[]): Node | null {
    const [no, yes] = [0, 1].map((truth) => this.builder.constant("i32", truth));
    const madeIn = (block: Block): Node | undefined =>
      accesses.some((access) => access.block === block) ? yes : undefined;
    const when = this.overPaths(this.induction.loop.header, madeIn, no) as Node;
    return when === yes ? null : this.asTest(when);
  }

  private sameElement(one: Accessor, other: Accessor): boolean {
    const isAlike = one.info.offset === other.info.offset && one.info.bytes === other.info.bytes;
    const storedTypes = [one, other].flatMap(({ op, args }) => (op === "store" ? [args[2].type] : []));
    return isAlike && new Set(storedTypes).size <= 1 && samePlace(one, other);
  }

  private translate(node: Node): Node {
    const { builder, induction } = this;
    if (node.op === "constant") return builder.constant(node.type, node.info);
    // Across an extension a stride is not exact.
    const isInduction =
      induction.strideOf(node)?.factor === null &&
      (induction.isInvariant(node) || induction.extensionsUnder([node]).length === 0);
    if (isInduction || node.op === "load" || (node.block === induction.loop.header && node.op === "parameter")) {
      const parameter = builder.parameter(builder.graph.entry, node.type);
      this.sources.set(parameter, node);
      return parameter;
    }
    if (node.op === "parameter") return this.passedTo(node, node.block?.dominator as Block);
    const args = node.args.map((arg) => this.valueOf(arg));
    builder.at = node.at;
    return node.op === "select"
      ? this.select(args[0], args[1], args[2])
      : builder.emit(node.op, node.type, args, node.info);
  }

  /** The blocks that can follow one within a complete iteration. */
  private successorsOf({ exit }: Block): Block[] {
    const { blocks, loop } = this.induction;
    return exit.targets.filter((target) => target !== loop.header && blocks.includes(target));
  }

  private leadsTo(from: Block, to: Block): boolean {
    const reached = new Set([from]);
    for (const block of reached) for (const next of this.successorsOf(block)) reached.add(next);
    return reached.has(to);
  }

  /**
   * Follows each path to the first block that gives a value. One that finds none gives `otherwise`, and one that leaves
   * the loop gives `outside`. Without those, they do not count.
   */
  private overPaths(
    start: Block,
    valueIn: (block: Block) => Node | undefined,
    otherwise?: Node,
    outside?: Node,
  ): Node | undefined {
    const known = new Map<Block, Node | undefined>();
    const from = (block: Block): Node | undefined => {
      if (!known.has(block)) known.set(block, valueIn(block) ?? after(block));
      return known.get(block);
    };
    const after = (block: Block): Node | undefined => {
      const within = this.successorsOf(block);
      const [one, other] = block.exit.targets.map((target) => (within.includes(target) ? from(target) : outside));
      if (!one || !other || one === other) return one ?? other ?? otherwise;
      return this.select(this.valueOf(block.exit.args[0]), one, other);
    };
    return from(start);
  }

  private asTest(condition: Node): Node {
    return isTest(condition) ? condition : this.builder.compare("notEqual", condition, 0);
  }

  /** Nested selections that share an arm become one, under a combined test. */
  private select(condition: Node, ifTrue: Node, ifFalse: Node): Node {
    const { builder } = this;
    const test = this.asTest(condition);
    const [both, either] = (["and", "or"] as const).map(
      (op) => (one: Node, other: Node) => builder.binary(op, one, other),
    );
    const not = (): Node => builder.opposite(test);
    if (isTest(ifTrue) && constantOf(ifFalse) === 0n) return both(test, ifTrue);
    if (isTest(ifTrue) && constantOf(ifFalse) === 1n) return either(not(), ifTrue);
    if (isTest(ifFalse) && constantOf(ifTrue) === 0n) return both(not(), ifFalse);
    if (isTest(ifFalse) && constantOf(ifTrue) === 1n) return either(test, ifFalse);
    if (ifTrue.op === "select" && ifTrue.args[2] === ifFalse)
      return this.selectExtreme(both(test, ifTrue.args[0]), ifTrue.args[1], ifFalse);
    if (ifFalse.op === "select" && ifFalse.args[1] === ifTrue)
      return this.selectExtreme(either(test, ifFalse.args[0]), ifTrue, ifFalse.args[2]);
    return this.selectExtreme(test, ifTrue, ifFalse);
  }

  /** Where one part of a combined test makes it a minimum or a maximum, that gets a selection of its own. */
  private selectExtreme(test: Node, ifTrue: Node, ifFalse: Node): Node {
    const { builder } = this;
    const { op } = test;
    if (op !== "and" && op !== "or") return builder.select(test, ifTrue, ifFalse);
    const parts = partsOf(test, op);
    const order = parts.find((part) => extremeOf(part, ifTrue, ifFalse, isOrder));
    const others = parts.filter((part) => part !== order);
    if (!order || others.length === 0) return builder.select(test, ifTrue, ifFalse);
    const guard = others.reduce((one, other) => builder.binary(op, one, other));
    const extreme = builder.select(order, ifTrue, ifFalse);
    return op === "and" ? builder.select(guard, extreme, ifFalse) : builder.select(guard, ifTrue, extreme);
  }
}
