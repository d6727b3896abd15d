// Turns the bounds checks that remain into one comparison each, against a limit that a loop can hoist.

import type { Builder } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import type { Block, Graph, Node } from "../ssa/graph.js";

/** Whether `count` elements from `index` lie within a length. */
export function fitsWithin(builder: Builder, index: Node, count: number, length: Node, isNatural?: boolean): Node {
  if (index.op === "constant" && index.info >= 0n && index.info < 2n ** 30n)
    return builder.compare("greaterOrEqual", length, index.info + BigInt(count));
  const starts = builder.binary("subtract", length, count - 1);
  if (isNatural) return builder.compare("less", index, starts);
  return builder.compare("below", index, count === 1 ? starts : builder.max(starts, 0));
}

class CheckExpander extends Copier {
  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    if (node.op === "guard" && node.info.kind === "span" && !this.flow.isRare(node.block as Block))
      return this.guardPartial(node, args);
    if (node.op !== "check") return super.copyNode(node, args);
    const { count, site, isNatural } = node.info;
    this.builder.guard(fitsWithin(this.builder, args[0], count, args[1], isNatural), site, args);
    return undefined;
  }

  /** The guard of a partial access makes exceptions for a zero count and a negative index. They need not be on the way. */
  private guardPartial(node: Node, args: readonly Node[]): undefined {
    const { builder } = this;
    const [condition] = args;
    const guard = (): Node[] => {
      super.copyNode(node, args);
      return [];
    };
    const isPlain =
      condition.op !== "compare" || condition.info !== "belowOrEqual" || condition.args[0].op !== "select";
    if (isPlain) return void guard();
    const usual: Node[] = [];
    let [end] = condition.args;
    // An exception that selects zero always passes, so it needs no test.
    for (; end.op === "select" && end.args[2].op === "constant"; end = end.args[1])
      if (end.args[2].info !== 0n) usual.push(end.args[0]);
    usual.push(builder.compare("belowOrEqual", end, condition.args[1]));
    builder.expect(
      usual.map((test) => () => test),
      () => [],
      guard,
    );
    return undefined;
  }
}

export const expandChecks = (flow: Flow): Graph => new CheckExpander(flow).run();
