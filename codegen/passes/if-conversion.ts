// Replaces a branch around a little arithmetic by selections, which cannot be mispredicted, and joins the two branches
// of an `&&` or `||` where that makes one comparison of them, or lets them be replaced in turn. A branch that sets a
// new record stays one, and is marked as rare.

import { isFloatCondition, isSignedOrder } from "../ssa/conditions.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import { type Block, type Graph, isMovable, type Node } from "../ssa/graph.js";
import { isIntegerType } from "../ssa/types.js";
import { type Costs, costOfBlocks, type PassContext } from "../target/backend.js";

/** For both arms and the selections together. */
const MAX_COST = 7;
/** For what only the second half of an `&&` computes. */
const MAX_JOINED_COST = 3;

function dependsOn(node: Node, source: Node, needsLoad: boolean, depth = 4): boolean {
  if (node === source) return !needsLoad;
  return depth > 0 && node.args.some((arg) => dependsOn(arg, source, needsLoad && node.op !== "load", depth - 1));
}

/** As in `if (a[i] > a[best]) best = i`. The branch is seldom taken, and a selection would make each load wait for the last. */
function tracksRecord(flow: Flow, condition: Node, one: Node, other: Node): boolean {
  const isCarried = one.op === "parameter" && flow.loopHeadedBy(one.block as Block) !== null;
  return isCarried && dependsOn(condition, one, true) && !dependsOn(other, one, false);
}

/** The side of a branch that sets a new record, unless it is known to be rare already. */
function recordArm(flow: Flow, { exit }: Block): Block | undefined {
  if (exit.kind !== "branch" || exit.targets.some((arm) => arm.isRare || arm.exit.kind !== "jump")) return undefined;
  return exit.targets.find((arm, side) => {
    const other = exit.targets[1 - side].exit;
    const setsRecord = (value: Node, slot: number): boolean =>
      tracksRecord(flow, exit.args[0], other.args[slot], value);
    return arm.exit.targets[0] === other.targets[0] && arm.exit.args.some(setsRecord);
  });
}

/** Whether two blocks can both be run, and what they pass be selected. */
function areSelectable(
  flow: Flow,
  costs: Costs,
  condition: Node,
  arms: readonly Block[],
  maskType?: Node["type"],
): boolean {
  const [{ exit: one }, { exit: other }] = arms;
  if (one.kind !== "jump" || other.kind !== "jump" || one.targets[0] !== other.targets[0]) return false;
  if (!arms.every((arm) => !arm.isRare && arm.nodes.every(isMovable))) return false;
  const differing = one.args.map((arg, slot) => [arg, other.args[slot]]).filter(([left, right]) => left !== right);
  return (
    costOfBlocks(costs, flow, arms) + differing.length <= MAX_COST &&
    differing.every(
      ([left, right]) =>
        (isIntegerType(left.type) || left.type === maskType) &&
        !tracksRecord(flow, condition, left, right) &&
        !tracksRecord(flow, condition, right, left),
    )
  );
}

function isConvertible(flow: Flow, costs: Costs, { exit }: Block): boolean {
  if (exit.kind !== "branch") return false;
  const condition = exit.args[0];
  // Floats are selected by a mask, which only a comparison of their own type gives.
  const maskType = condition.op === "compare" && isFloatCondition(condition.info) ? condition.args[0].type : undefined;
  return areSelectable(flow, costs, condition, exit.targets, maskType);
}

/** Two branches in a row, and the side of each that goes on toward the one outcome that needs both. */
interface Conjunction {
  readonly second: Block;
  readonly sides: readonly [number, number];
}

const isOrderedWithConstant = (test: Node): boolean =>
  test.op === "compare" && isSignedOrder(test.info) && test.args[1].op === "constant";

function conjunctionAt(flow: Flow, costs: Costs, { exit }: Block): Conjunction | undefined {
  if (exit.kind !== "branch") return undefined;
  for (const side of [0, 1]) {
    const second = exit.targets[side];
    const miss = exit.targets[1 - side];
    if (second.exit.kind !== "branch" || miss.exit.kind !== "jump" || miss.nodes.length > 0) continue;
    const isSameMiss = ({ nodes, exit: { kind, targets, args } }: Block): boolean =>
      nodes.length === 0 &&
      kind === "jump" &&
      targets[0] === miss.exit.targets[0] &&
      args.every((arg, slot) => arg === miss.exit.args[slot]);
    const missSide = second.exit.targets.findIndex(isSameMiss);
    const blocks = [second, miss, ...second.exit.targets];
    if (
      missSide < 0 ||
      blocks.some(({ isRare }) => isRare) ||
      !second.nodes.every(isMovable) ||
      costOfBlocks(costs, flow, [second]) > MAX_JOINED_COST
    )
      continue;
    const [one, other] = [exit.args[0], second.exit.args[0]];
    const hit = second.exit.targets[1 - missSide];
    const isRange = isOrderedWithConstant(one) && isOrderedWithConstant(other) && one.args[0] === other.args[0];
    const [shared] = miss.exit.targets;
    const isOwnArm = shared.predecessors.length === 2 && shared.parameters.length === 0 && !flow.loopHeadedBy(shared);
    const isSelectable =
      areSelectable(flow, costs, one, [hit, miss]) || (isOwnArm && areSelectable(flow, costs, one, [hit, shared]));
    if (isRange || isSelectable) return { second, sides: [side, 1 - missSide] };
  }
  return undefined;
}

class IfConverter extends Copier {
  constructor(
    flow: Flow,
    private readonly costs: Costs,
  ) {
    super(flow);
  }

  protected override copyBranch(block: Block, condition: Node): void {
    if (this.builder.truthOf(condition) !== undefined) return super.copyBranch(block, condition);
    if (isConvertible(this.flow, this.costs, block)) return this.convert(block, condition);
    const conjunction = conjunctionAt(this.flow, this.costs, block);
    if (conjunction) return this.join(block, condition, conjunction);
    const record = recordArm(this.flow, block);
    super.copyBranch(block, condition, record);
  }

  private convert(block: Block, condition: Node): void {
    const arms = block.exit.targets;
    const [ifTrue, ifFalse] = arms.map((arm) => {
      this.copyNodes(arm);
      return this.passedValues(arm);
    });
    this.builder.at = block.exit.at;
    const selected = ifTrue.map((value, slot) => this.builder.select(condition, value, ifFalse[slot]));
    this.follow(arms[0], arms[0].exit.targets[0], selected);
  }

  private join(block: Block, condition: Node, { second, sides }: Conjunction): void {
    const { builder } = this;
    this.copyNodes(second);
    builder.at = block.exit.at;
    const [one, other] = [condition, this.copyOf(second.exit.args[0])].map((test, which) =>
      builder.compare(sides[which] === 0 ? "notEqual" : "equal", test, 0),
    );
    const [hit, miss] = builder.branch(builder.binary("and", one, other));
    if (builder.enter(hit)) this.follow(second, second.exit.targets[sides[1]], []);
    if (builder.enter(miss)) this.follow(block, block.exit.targets[1 - sides[0]], []);
  }
}

export const convertBranches = (flow: Flow, { costs }: PassContext): Graph | undefined =>
  flow.blocks.some(
    (block) => isConvertible(flow, costs, block) || conjunctionAt(flow, costs, block) || recordArm(flow, block),
  )
    ? new IfConverter(flow, costs).run()
    : undefined;
