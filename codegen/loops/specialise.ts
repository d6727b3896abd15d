// Gives an innermost loop a second copy for the case that something which it does not change has a certain value: the
// condition of one of its branches, a stride that is known only at run time and may well be 1, or a float limit that is
// small enough to be counted up to.

import { isSigned } from "../../intrinsics/types.js";
import { strideOfIndex } from "../analysis/dependence.js";
import { isEpilogue } from "../analysis/epilogues.js";
import { Induction } from "../analysis/induction.js";
import { isFloatOrder, NEGATED } from "../ssa/conditions.js";
import { Copier } from "../ssa/copier.js";
import type { Flow, Loop } from "../ssa/flow.js";
import { accessOf, type Block, type Graph, type Node, type NodeOf } from "../ssa/graph.js";
import { costOfBlocks, type PassContext } from "../target/backend.js";
import { obstacleIn } from "./obstacles.js";

const MAX_COST = 100;

/** Below this, a float compares with any integer as it does with that integer's own float. */
const EXACT = 2 ** 53;

type Case =
  | { readonly kind: "branch"; readonly condition: Node }
  | { readonly kind: "strides"; readonly factors: readonly Node[] }
  /** `side` is the limit's in the comparison. */
  | { readonly kind: "limit"; readonly test: NodeOf<"compare">; readonly side: number };

/** As in `i < n`, where `n` is a `number`. */
function limitIn(induction: Induction, { exit }: Block): Case | undefined {
  const [test] = exit.args;
  if (exit.kind !== "branch" || test.op !== "compare" || test.args[0].type !== "f64") return undefined;
  const side = test.args.findIndex((arg) => induction.isInvariant(arg));
  const counter = test.args[1 - side];
  const isCounted =
    counter?.op === "convert" && isSigned(counter.info.from) && induction.strideOf(counter.args[0])?.constant;
  return isCounted && (isFloatOrder(test.info) || isFloatOrder(NEGATED[test.info]))
    ? { kind: "limit", test, side }
    : undefined;
}

function caseFor(induction: Induction): Case | undefined {
  const { blocks, nodes, loop } = induction;
  const limit = induction.spine.map((block) => limitIn(induction, block)).find(Boolean);
  if (limit) return limit;
  const branch = blocks.find(
    ({ exit }) =>
      exit.kind === "branch" &&
      induction.isInvariant(exit.args[0]) &&
      exit.targets.every((target) => blocks.includes(target) && !target.isRare),
  );
  if (branch) return { kind: "branch", condition: branch.exit.args[0] };
  // In a nest, such a stride is nearly always the length of a row.
  if (loop.parent || obstacleIn(induction, new Set(nodes))) return undefined;
  const factors = new Set(nodes.filter(accessOf).flatMap((node) => strideOfIndex(induction, node)?.factor ?? []));
  const isLimit = induction.exits.some(({ limit }) => factors.has(limit));
  return factors.size > 0 && !isLimit ? { kind: "strides", factors: [...factors] } : undefined;
}

export function specialiseLoops(flow: Flow, { costs }: PassContext): Graph | undefined {
  const cases = new Map<Loop, Case>();
  for (const loop of flow.loops) {
    if (!loop.innermost || isEpilogue(flow, loop) || costOfBlocks(costs, flow, flow.blocksOf(loop)) > MAX_COST)
      continue;
    const found = caseFor(new Induction(flow, loop));
    if (found) cases.set(loop, found);
  }
  return cases.size > 0 ? new Specialiser(flow, cases).run() : undefined;
}

class Specialiser extends Copier {
  /** While a copy for a float limit is made: its test, and the same on integers. */
  private counted: { readonly test: Node; copy(): Node } | undefined;

  constructor(
    flow: Flow,
    private readonly cases: ReadonlyMap<Loop, Case>,
  ) {
    super(flow);
    for (const { start, end } of cases.keys()) this.willDuplicate(start, end);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    return node === this.counted?.test ? this.counted.copy() : super.copyNode(node, args);
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    const own = this.cases.get(loop);
    if (!own) return super.beginLoop(loop, initial);
    const { builder } = this;
    const factors = own.kind === "strides" ? own.factors.map((factor) => this.resolve(factor)) : [];
    const values = this.copiesOf(factors);
    // The builder folds a branch whose condition it has seen tested.
    const [special, general] = builder.branch(this.conditionOf(own));
    if (builder.enter(special)) {
      for (const { id, type } of factors) this.copies[id] = builder.constant(type, 1);
      if (own.kind === "limit") this.countUpTo(own.test, own.side);
      // Remarks tell the copies apart, unless the other is only for limits that no loop reaches.
      const { source } = loop.header;
      const header = builder.beginLoop(initial, source && own.kind !== "limit" ? { ...source } : source);
      const next = this.copyIteration(loop, header.parameters);
      if (builder.block) builder.jump(header, next);
      for (const [slot, { id }] of factors.entries()) this.copies[id] = values[slot];
      this.counted = undefined;
    }
    return builder.enter(general) ? super.beginLoop(loop, initial) : [];
  }

  private conditionOf(own: Case): Node {
    const { builder } = this;
    if (own.kind === "branch") return this.copyOf(own.condition);
    if (own.kind === "limit") {
      const size = builder.apply("abs", this.copyOf(own.test.args[own.side]));
      return builder.compare("floatLess", size, builder.literal("f64", EXACT));
    }
    const tests = own.factors.map((factor) => builder.compare("equal", this.copyOf(factor), 1));
    return tests.reduce((one, other) => builder.apply("and", one, other));
  }

  private countUpTo(test: NodeOf<"compare">, side: number): void {
    const { builder } = this;
    const isNegated = !isFloatOrder(test.info);
    const isStrict = (isNegated ? NEGATED[test.info] : test.info) === "floatLess";
    const rounded = builder.apply(isStrict === (side === 1) ? "ceiling" : "floor", this.copyOf(test.args[side]));
    const limit = builder.convert(rounded, "i64");
    const order = isStrict ? "less" : "lessOrEqual";
    const copy = (): Node => {
      const counter = this.copyOf(test.args[1 - side].args[0]);
      const wide = counter.type === "i64" ? counter : builder.extend("i64", counter, 32, true);
      const [left, right] = side === 1 ? [wide, limit] : [limit, wide];
      return builder.compare(isNegated ? NEGATED[order] : order, left, right);
    };
    this.counted = { test, copy };
  }
}
