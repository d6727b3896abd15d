// Keeps masks in mask registers where they are merged after a branch or carried around a loop.
//
// While the IL is imported, nothing is known of a block's parameter, so it is lowered as any vector would be. This pass
// finds the parameters that only ever get masks of one lane width, by assuming that all do and discarding those that do
// not. Each becomes a mask that is widened on arrival, and its users are lowered again, now seeing the mask.

import type { Lane } from "../../../intrinsics/types.js";
import { flatMap } from "../../lists.js";
import type { Builder } from "../../ssa/builder.js";
import { Copier } from "../../ssa/copier.js";
import { type Flow, incoming } from "../../ssa/flow.js";
import { type Block, constantOf, type Graph, isVectorType, type Node } from "../../ssa/graph.js";
import { isAllOnes, type Logic, logic, not, select, TERNARY_SELECT } from "./bitwise.js";
import { laneMaskBitsOf, maskBehind, maskOfSigns, widenMask } from "./masks.js";
import { type Nodes, sizeOfLetter } from "./nodes.js";

/** A set of lane widths, each as its own bit, and a bit for a value that no mask register has gone into. */
const UNTOUCHED = 1;
const ANY_WIDTH = 8 | 16 | 32 | 64 | UNTOUCHED;

const LOGIC = /^v?p?(andn|and|or|xor)(q|ps|pd)?$/;
const BLEND = /^vpblendm([bwdq])$/;
const SIGN_BITS: Readonly<Record<string, number>> = { pmovmskb: 8, movmskps: 32, movmskpd: 64 };

const isSelect = (node: Node): boolean =>
  node.op === "machine" && node.info.name === "vpternlogd" && node.info.immediate === TERNARY_SELECT;

/** The lane width of each parameter that can be a mask. */
function findMasks(flow: Flow): Map<Node, number> {
  const parameters = flatMap(flow.blocks.slice(1), (block) =>
    block.parameters.filter(({ type }) => isVectorType(type)),
  );
  const widths = new Map<Node, number>(parameters.map((parameter) => [parameter, ANY_WIDTH]));
  const widthsOf = (node: Node): number => {
    const bits = laneMaskBitsOf(node) ?? 0;
    if (node.op === "constant") return bits && (2 * bits - 1) & ANY_WIDTH;
    return maskBehind(node) ? bits : (widths.get(node) ?? 0);
  };
  const common = (nodes: readonly Node[]): number => nodes.reduce((set, node) => set & widthsOf(node), ANY_WIDTH);
  const machines = flatMap(flow.blocks, (block) => block.nodes.filter((node) => node.op === "machine"));
  // Without a mask register somewhere, every value stays untouched.
  if (!machines.some((node) => maskBehind(node) || BLEND.test(node.info.name))) return new Map();
  for (let changed = parameters.length > 0; changed; ) {
    for (const node of machines) {
      const blend = BLEND.exec(node.info.name);
      if (blend) widths.set(node, sizeOfLetter(blend[1]) & common(node.args.slice(0, 2)));
      else if (!node.info.variant && (LOGIC.test(node.info.name) || isSelect(node)))
        widths.set(node, common(node.args));
    }
    changed = false;
    for (const parameter of parameters) {
      const set = common(incoming(parameter));
      changed ||= set !== widths.get(parameter);
      widths.set(parameter, set);
    }
  }
  const masks = parameters.filter((parameter) => widthsOf(parameter) !== 0 && !(widthsOf(parameter) & UNTOUCHED));
  return new Map(masks.map((parameter) => [parameter, widthsOf(parameter)]));
}

class MaskCarrier extends Copier {
  private readonly nodes: Nodes;

  constructor(
    flow: Flow,
    private readonly masks: ReadonlyMap<Node, number>,
    nodesFor: (builder: Builder) => Nodes,
  ) {
    super(flow);
    this.nodes = nodesFor(this.builder);
  }

  protected override passedValues(block: Block): Node[] {
    const parameters = this.keptParameters(block.exit.targets[0]);
    return super.passedValues(block).map((value, slot) => {
      const laneBits = this.masks.get(parameters[slot]);
      return laneBits ? maskOfSigns(this.nodes, value, laneBits) : value;
    });
  }

  protected override bind(block: Block, values: readonly Node[]): void {
    const widened = this.keptParameters(block).map((parameter, slot) => {
      const laneBits = this.masks.get(parameter);
      return laneBits ? widenMask(this.nodes, values[slot], laneBits, parameter.type) : values[slot];
    });
    super.bind(block, widened);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const seesMore = args.some((arg, slot) => maskBehind(arg) && !maskBehind(node.args[slot]));
    return (seesMore && this.lowerAgain(node, args)) || super.copyNode(node, args);
  }

  private lowerAgain(node: Node, args: readonly Node[]): Node | undefined {
    if (node.op !== "machine") return undefined;
    const { nodes } = this;
    const { name, immediate, variant } = node.info;
    const [first, second, third] = args;
    const blend = BLEND.exec(name);
    if (blend) return select(nodes, "i32", widenMask(nodes, third, sizeOfLetter(blend[1]), node.type), second, first);
    if (variant) return undefined;
    if (isSelect(node)) return select(nodes, "i32", first, second, third);
    const [, operation, suffix] = LOGIC.exec(name) ?? [];
    const lane = ({ ps: "f32", pd: "f64", q: "i64" } as Record<string, Lane>)[suffix] ?? "i32";
    if (operation === "xor" && isAllOnes(second)) return not(nodes, lane, first);
    if (operation) return logic(nodes, operation as Logic, lane, first, second);

    const [mask, laneBits] = [maskBehind(first), laneMaskBitsOf(first)];
    if (!mask) return undefined;
    if (SIGN_BITS[name] === laneBits) return nodes.typed("kmovd", "i32", [mask]);
    const [, signs, negative, full] = /^vpmov(.)2m$|^vpcmp(.)$|^pcmpeq(.)$/.exec(name) ?? [];
    const isItself = signs || (negative && immediate === 1 && constantOf(second) === 0n) || (full && isAllOnes(second));
    return isItself && node.type === "mask" && sizeOfLetter(signs ?? negative ?? full) === laneBits ? mask : undefined;
  }
}

export function carryMasks(flow: Flow, nodesFor: (builder: Builder) => Nodes): Graph | undefined {
  const masks = findMasks(flow);
  return masks.size > 0 ? new MaskCarrier(flow, masks, nodesFor).run() : undefined;
}
