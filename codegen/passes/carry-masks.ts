// Turns the vectors that are merged after a branch, or carried around a loop, into masks if that is all they ever are.
//
// It assumes that every such parameter is one, and discards those that get anything else. Each of the rest becomes a
// mask with a `fromMask` on arrival, which the builder then folds into its users.

import { maskBitsOfConstant } from "../ssa/constants.js";
import { Copier } from "../ssa/copier.js";
import { type Flow, incoming } from "../ssa/flow.js";
import type { Block, Graph, Node } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import { isBitwise } from "../ssa/operations.js";
import { hasLanes, isMaskType, laneBitsOf } from "../ssa/types.js";

/** A set of lane widths, each as its own bit, and a bit for a value that no comparison has gone into. */
const UNTOUCHED = 1;
const ANY_WIDTH = 8 | 16 | 32 | 64 | UNTOUCHED;

/** The parameters that can be masks. */
function findMasks(flow: Flow): Set<Node> {
  const parameters = flatMap(flow.blocks.slice(1), (block) => block.parameters.filter(({ type }) => hasLanes(type)));
  const vectors =
    parameters.length > 0 ? flatMap(flow.blocks, (block) => block.nodes.filter(({ type }) => hasLanes(type))) : [];
  if (!vectors.some(({ op }) => op === "fromMask")) return new Set();
  const widths = new Map<Node, number>(parameters.map((parameter) => [parameter, ANY_WIDTH]));
  const widthsOf = (node: Node): number => {
    if (node.op === "constant") return Math.max(0, 2 * (maskBitsOfConstant(node) ?? 0) - 1) & ANY_WIDTH;
    return node.op === "fromMask" ? laneBitsOf(node.type) : (widths.get(node) ?? 0);
  };
  const common = (nodes: readonly Node[]): number => nodes.reduce((set, node) => set & widthsOf(node), ANY_WIDTH);
  for (let changed = true; changed; ) {
    for (const node of vectors) {
      if (node.op === "select") widths.set(node, laneBitsOf(node.type) & common(node.args.slice(1)));
      else if (isBitwise(node.op) || node.op === "reinterpret") widths.set(node, common(node.args));
    }
    changed = false;
    for (const parameter of parameters) {
      const set = common(incoming(parameter));
      changed ||= set !== widths.get(parameter);
      widths.set(parameter, set);
    }
  }
  const masks = parameters.filter(
    (parameter) => !isMaskType(parameter.type) && widthsOf(parameter) === laneBitsOf(parameter.type),
  );
  return new Set(masks);
}

class MaskCarrier extends Copier {
  constructor(
    flow: Flow,
    private readonly masks: ReadonlySet<Node>,
  ) {
    super(flow);
  }

  protected override passedValues(block: Block): Node[] {
    const parameters = this.keptParameters(block.exit.targets[0]);
    return super
      .passedValues(block)
      .map((value, slot) => (this.masks.has(parameters[slot]) ? this.builder.apply("toMask", value) : value));
  }

  protected override bind(block: Block, values: readonly Node[]): void {
    const vectors = this.keptParameters(block).map((parameter, slot) =>
      this.masks.has(parameter) ? this.builder.typed("fromMask", parameter.type, values[slot]) : values[slot],
    );
    super.bind(block, vectors);
  }
}

export function carryMasks(flow: Flow): Graph | undefined {
  const masks = findMasks(flow);
  return masks.size > 0 ? new MaskCarrier(flow, masks).run() : undefined;
}
