// Removes the bounds checks, comparisons, masks and extensions whose outcome can be proved, and turns divisions by
// constants into multiplications, which are shorter for a dividend that is proved not to be negative.

import { Prover } from "../analysis/prover.js";
import { exactStep, fullRange, rangeOfBits, shifted, within } from "../analysis/ranges.js";
import { isFloatCondition, isSignedOrder, SWAPPED } from "../ssa/conditions.js";
import { Copier } from "../ssa/copier.js";
import { divideByConstant } from "../ssa/division.js";
import type { Flow } from "../ssa/flow.js";
import { type Block, constantOf, type Graph, isMovable, type Node, type NodeOf } from "../ssa/graph.js";
import { extremeOf } from "../ssa/idioms.js";
import { isIntegerType } from "../ssa/types.js";

export const prove = (flow: Flow): Graph => new ProvingCopier(flow).run();

class ProvingCopier extends Copier {
  private readonly prover = new Prover(this.flow);

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const block = node.block as Block;
    if (node.op === "check") return this.check(node, args, block);
    if (node.op === "guard" && this.decide(node.args[0], block)) return undefined;
    if (node.op === "select") {
      const truth = this.choice(node, block);
      if (truth !== undefined) return args[truth ? 1 : 2];
    }
    return (isIntegerType(node.type) ? this.simplify(node, args, block) : undefined) ?? super.copyNode(node, args);
  }

  protected override copyBranch(block: Block, condition: Node): void {
    const truth = this.decide(block.exit.args[0], block);
    super.copyBranch(block, truth === undefined ? condition : this.builder.constant("i32", Number(truth)));
  }

  private decide(condition: Node, block: Block): boolean | undefined {
    if (condition.op !== "compare" || isFloatCondition(condition.info)) return undefined;
    return this.prover.decide(condition.info, condition.args[0], condition.args[1], block);
  }

  /** Whether a selection always gives its first value, or its second. A tie for the minimum or maximum counts as either. */
  private choice({ args: [condition, first, second] }: Node, block: Block): boolean | undefined {
    const extreme = extremeOf(condition, first, second);
    if (!extreme) return this.decide(condition, block);
    if (this.prover.atMost(first, 0n, second, block)) return extreme === "min";
    return this.prover.atMost(second, 0n, first, block) ? extreme === "max" : undefined;
  }

  /** A check that stays vouches for what follows it. */
  private check({ args: [index, length], info }: NodeOf<"check">, args: readonly Node[], block: Block): undefined {
    const { prover } = this;
    const gap = BigInt(info.count);
    const isNatural = prover.isNatural(index, block);
    if (isNatural && prover.atMost(index, gap, length, block)) return;
    prover.ranges.learn({ low: index, high: length, gap, kind: "unsigned", block });
    this.builder.emit("check", "none", args, { count: info.count, site: info.site, isNatural });
  }

  private simplify(node: Node, args: readonly Node[], block: Block): Node | undefined {
    const { builder, prover } = this;
    const [low, high] = prover.ranges.of(node);
    if (low === high && isMovable(node)) return builder.constant(node.type, low);
    const operand = (): ReturnType<Prover["ranges"]["at"]> => prover.ranges.at(node.args[0], block);
    switch (node.op) {
      case "compare":
        return this.absorbAddend(node, block) ?? this.isolateCounter(node, block);
      case "and": {
        const mask = constantOf(node.args[1]);
        return mask !== undefined && mask > 0n && (mask & (mask + 1n)) === 0n && within(operand(), [0n, mask])
          ? args[0]
          : undefined;
      }
      case "divideSigned":
      case "divideUnsigned":
      case "remainderSigned":
      case "remainderUnsigned": {
        const isNatural = node.args.every((arg) => prover.isNatural(arg, block));
        const op = !isNatural
          ? node.op
          : node.op === "divideSigned" || node.op === "divideUnsigned"
            ? "divideUnsigned"
            : "remainderUnsigned";
        const greatest = isNatural ? operand()[1] : undefined;
        return args[1].op === "constant"
          ? divideByConstant(builder, op, args[0], args[1].info, greatest)
          : builder.binary(op, args[0], args[1]);
      }
      case "extend": {
        const [source] = node.args;
        if (!within(operand(), rangeOfBits(node.info.bits, node.info.signed))) return undefined;
        if (source.type === node.type) return args[0];
        if (source.op === "cast" && this.step(source, block) === 0n) return this.copyOf(source.args[0]);
        return operand()[0] >= 0n ? builder.extend("i64", args[0], 32, false) : undefined;
      }
      default:
        return undefined;
    }
  }

  private step(node: Node, block: Block): bigint | undefined {
    return exactStep(node, (arg) => this.prover.ranges.at(arg, block));
  }

  /** Turns `x + c < d` into `x < d - c`. */
  private absorbAddend({ args: [sum, limit], info: condition }: NodeOf<"compare">, block: Block): Node | undefined {
    if (sum.op !== "add" || limit.op !== "constant" || !isSignedOrder(condition)) return undefined;
    // Testing a counter after its step lets the old value die.
    const isStepped = sum.args[0].block === this.flow.loopOf(block)?.header && sum.args[0].block !== block;
    const step = isStepped ? undefined : this.step(sum, block);
    if (step === undefined || !within([limit.info - step, limit.info - step], fullRange("i32"))) return undefined;
    return this.builder.compare(condition, this.copyOf(sum.args[0]), limit.info - step);
  }

  /** Turns `i + c <= n` into `i <= n - c`, whose right side leaves the loop. */
  private isolateCounter({ args, info: condition }: NodeOf<"compare">, block: Block): Node | undefined {
    const { builder, flow } = this;
    const loop = flow.loopOf(block);
    if (!loop || isFloatCondition(condition) || !isSignedOrder(condition)) return undefined;
    const side = args.findIndex(
      (arg) => arg.op === "add" && arg.args[0].block === loop.header && block === loop.header,
    );
    const [counter, limit] = [args[side], args[1 - side]];
    const step = side >= 0 && !flow.contains(loop, limit.block) ? this.step(counter, block) : undefined;
    if (step === undefined || !within(shifted(this.prover.ranges.at(limit, block), -step), fullRange(limit.type)))
      return undefined;
    const adjusted = builder.binary("subtract", this.copyOf(limit), step);
    return builder.compare(side === 0 ? condition : SWAPPED[condition], this.copyOf(counter.args[0]), adjusted);
  }
}
