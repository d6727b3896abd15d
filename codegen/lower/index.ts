// Turns the neutral graph into a target's instructions. Only scalar integers, plain accesses and control flow stay as
// they are, for the selector. Bounds checks become comparisons.
//
// A vector that is wider than a register is split here. Its copy is then a `concat` of the registers, lowest lanes
// first, which is never placed in a block.

import { ArrayAccess, argumentsOf, fitsWithin, type Parts } from "../ssa/arrays.js";
import type { Builder } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import {
  accessOf,
  type Block,
  type FloatOperation,
  type Info,
  limitSize,
  type MaskQuery,
  type Node,
} from "../ssa/graph.js";
import { filled, flatMap } from "../ssa/lists.js";
import { hasLanes, infoOf, isFloatType, isMaskType, registerOf, type ValueType } from "../ssa/types.js";
import type { Pass } from "../target/backend.js";
import type { TargetQueries } from "../target/queries.js";
import { lowerAccess } from "./accesses.js";
import type { Lowering } from "./lowering.js";
import { countBits, lowerMask, queryMask } from "./masks.js";
import { Vectors } from "./vectors.js";

/** The pass, for a target's sequences. */
export const lowerWith = (loweringFor: (builder: Builder, target: TargetQueries) => Lowering): Pass => ({
  name: "lower",
  required: true,
  run: (flow, { target, costs }) =>
    new Lowerer(flow, (builder) => loweringFor(builder, target), costs.nativeBits).run(),
});

const partsOf = (copy: Node): Parts => (copy.op === "concat" ? copy.args : [copy]);

class GuardedArrays extends ArrayAccess {
  override check(args: readonly Node[], { count, site, isNatural }: Info["check"]): void {
    this.builder.guard(fitsWithin(this.builder, args[0], count, args[1], isNatural), site, args);
  }
}

class Lowerer extends Copier {
  private readonly lowering: Lowering;
  private readonly vectors: Vectors;
  private readonly arrays = new GuardedArrays(this.builder);
  /** By call or intrinsic. */
  private readonly results = new Map<Node, readonly Node[]>();

  constructor(flow: Flow, loweringFor: (builder: Builder) => Lowering, registerBits: number) {
    super(flow);
    this.lowering = loweringFor(this.builder);
    this.vectors = new Vectors(this.builder, this.lowering, registerBits);
  }

  protected override copyArgument({ type }: Node): Node {
    return this.whole(this.registersFor(type).map((each) => this.builder.parameter(this.builder.graph.entry, each)));
  }

  protected override copyConstant(node: Node): Node {
    return node.op === "constant" && hasLanes(node.type)
      ? this.whole(this.vectors.splitConstant(node))
      : super.copyConstant(node);
  }

  protected override passedValues(block: Block): Node[] {
    const parameters = this.keptParameters(block.exit.targets[0]);
    return flatMap(super.passedValues(block), (value, slot) => {
      const { type } = parameters[slot];
      const carrier = isMaskType(type) && this.lowering.vectors.masked?.carrier;
      return carrier ? [carrier.pack(infoOf(type), value)] : partsOf(value);
    });
  }

  protected override bind(block: Block, values: readonly Node[]): void {
    if (values.length === 0) return;
    const types = this.keptParameters(block).map(({ type }) => type);
    const carrier = this.lowering.vectors.masked?.carrier;
    const unpack = (value: Node, slot: number): Node =>
      carrier && isMaskType(types[slot]) ? carrier.unpack(infoOf(types[slot]), value) : value;
    super.bind(block, this.regroup(types, values).map(unpack));
  }

  protected override copyExit(block: Block): void {
    if (block.exit.kind === "return") this.builder.return(flatMap(this.copiesOf(block.exit.args), partsOf));
    else super.copyExit(block);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { builder } = this;
    const { scalars } = this.lowering;
    limitSize(builder.graph);
    switch (node.op) {
      case "check":
        return void this.arrays.check(args, node.info);
      case "guard":
        return node.info.kind === "span" && !this.flow.isRare(node.block as Block)
          ? this.guardPartial(node, args)
          : super.copyNode(node, args);
      case "iterations":
        builder.assume(builder.compare("notEqual", args[0], 0));
        return args[0];
      case "call": {
        const results = flatMap(node.info.results, (type) => this.registersFor(type));
        const call = builder.emit("call", "none", flatMap(args, partsOf), { callee: node.info.callee, results });
        const registers = results.map((type, slot) => builder.emit("result", type, [call], slot));
        this.results.set(node, this.regroup(node.info.results, registers));
        return call;
      }
      case "intrinsic":
      case "intrinsicAccess": {
        const { arrays } = this;
        arrays.checked = node.info.checks;
        const address = node.op === "intrinsic" ? undefined : this.copyAddress(node, args, node.info.access);
        const { overload } = node.info;
        const results = this.lowering.intrinsic({ overload, args: argumentsOf(node, args), address, arrays });
        this.results.set(node, results);
        return results[0];
      }
      case "result":
        return this.results.get(node.args[0])?.[node.info];
    }
    const from = node.args[node.op === "store" ? 2 : 0]?.type;
    if (hasLanes(node.type) || hasLanes(from) || (node.op !== "load" && node.op !== "store" && accessOf(node)))
      return this.onVectors(node, args);
    if (node.op === "convert") return scalars.convert(args[0], node.info.from, node.info.to);
    if (node.op === "reinterpret") return scalars.reinterpret(args[0], node.type);
    if (node.op === "popCount") return countBits(builder, scalars, args[0]);
    const isFloatOperation = isFloatType(node.type) && node.op !== "select" && node.op !== "load";
    return isFloatOperation ? scalars.float(node.op as FloatOperation, args) : super.copyNode(node, args);
  }

  private onVectors(node: Node, args: readonly Node[]): Node | undefined {
    const { vectors } = this;
    const access = accessOf(node);
    const [source] = node.args;
    if (!access && isMaskType(source.type) && !hasLanes(node.type)) {
      // A query reads only the top bits, which need not be spread first.
      const marked = partsOf(source.op === "toMask" ? this.copyOf(source.args[0]) : args[0]);
      return queryMask(vectors, node.op as MaskQuery, vectors.layoutOf(source.type), marked);
    }
    const operands = args.map(partsOf);
    const parts = access
      ? lowerAccess(vectors, node, this.copyAddress(node, args, access), operands.slice(2))
      : (lowerMask(vectors, node, operands) ?? vectors.lower(node, operands));
    return parts.length > 0 ? this.whole(parts) : undefined;
  }

  /** The guard of a partial access makes exceptions for a zero count and a negative index. They need not be on the way. */
  private guardPartial(node: Node, args: readonly Node[]): undefined {
    const { builder } = this;
    const [condition] = args;
    const guard = (): Node[] => {
      super.copyNode(node, args);
      return [];
    };
    if (condition.op !== "compare" || condition.info !== "belowOrEqual" || condition.args[0].op !== "select")
      return void guard();
    const usual: Node[] = [];
    let end: Node = condition.args[0];
    // An exception that selects zero always passes, so it needs no test.
    for (; end.op === "select" && end.args[2].op === "constant"; end = end.args[1])
      if (end.args[2].info !== 0n) usual.push(end.args[0]);
    usual.push(builder.compare("belowOrEqual", end, condition.args[1]));
    const tests = usual.map((test) => () => test);
    builder.expect(tests, () => [], guard);
  }

  private registersFor(type: ValueType): ValueType[] {
    if (!hasLanes(type)) return [type];
    const { part, partCount } = this.vectors.layoutOf(type);
    return filled(partCount, registerOf(part.bits));
  }

  private whole(parts: Parts): Node {
    return parts.length === 1 ? parts[0] : this.builder.create("concat", "none", parts, null);
  }

  /** Registers as values of the given types. */
  private regroup(types: readonly ValueType[], registers: readonly Node[]): readonly Node[] {
    if (types.length === registers.length) return registers;
    const rest = [...registers];
    return types.map((type) => this.whole(rest.splice(0, this.registersFor(type).length)));
  }
}
