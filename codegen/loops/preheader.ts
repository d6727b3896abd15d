import type { Induction, Stride } from "../analysis/induction.js";
import type { Builder, Join } from "../ssa/builder.js";
import { type Access, accessOf, type Node } from "../ssa/graph.js";
import { type Accessor, argumentBehind } from "../ssa/memory.js";

/** The code before a new copy of a loop, which computes its starting values and tests whether it may run. */
export class Preheader {
  private readonly unmet: Join = [];
  private isPossible = true;

  constructor(
    readonly builder: Builder,
    private readonly induction: Induction,
    /** The starting values of the loop's parameters, to begin with. */
    private readonly firsts: Map<Node, Node>,
    /** The copy of a value from outside the loop. */
    private readonly copyOf: (node: Node) => Node,
  ) {}

  /** The value that a node of the loop has in the first iteration. */
  readonly first = (wanted: Node): Node => {
    const { builder, induction, firsts } = this;
    const node = induction.flow.usage.resolve(wanted);
    if (induction.isInvariant(node)) return this.copyOf(node);
    if (!firsts.has(node)) firsts.set(node, builder.emit(node.op, node.type, node.args.map(this.first), node.info));
    return firsts.get(node) as Node;
  };

  /** Goes on only if the condition holds. */
  readonly require = (condition: Node): void => {
    const { builder } = this;
    this.isPossible &&= builder.truthOf(condition) !== false;
    if (!this.isPossible) return;
    const [yes, no] = builder.branch(condition);
    if (builder.enter(no)) builder.leaveFor(this.unmet, []);
    builder.enter(yes);
  };

  /** Has `bypass` leave from where some requirement fails. Then goes on where all hold, and returns whether they can. */
  finish(bypass: () => void): boolean {
    const { builder } = this;
    const ready = this.isPossible ? builder.block : null;
    if (!ready) builder.leaveFor(this.unmet, []);
    builder.meet(this.unmet);
    if (builder.block) bypass();
    return builder.enter(ready);
  }

  /** A stride as an `i64`. */
  stepOf({ constant, factor }: Stride): Node {
    const { builder, first } = this;
    if (!factor) return builder.constant("i64", constant);
    return builder.binary(
      "multiply",
      factor.type === "i64" ? first(factor) : builder.extend("i64", first(factor), 32, true),
      constant,
    );
  }

  /** Where the caller's array starts that an access is to, and an address at or beyond its end. */
  arrayOf(access: Accessor): [start: Node, end: Node] {
    const { builder } = this;
    const [start, length] = (argumentBehind(access) as readonly Node[]).map(this.first);
    return [start, builder.binary("add", start, builder.binary("multiply", length, access.info.bytes))];
  }

  /** Whether two ranges of addresses share none. Each is a start and an end. */
  areApart([start, end]: readonly Node[], [otherStart, otherEnd]: readonly Node[]): Node {
    const { builder } = this;
    return builder.binary(
      "or",
      builder.compare("belowOrEqual", end, otherStart),
      builder.compare("belowOrEqual", otherEnd, start),
    );
  }

  /** Where an access points in the first iteration, without its displacement. */
  pointerOf(access: Node): Node {
    const { builder, first } = this;
    const [base, index] = access.args;
    return builder.binary(
      "advance",
      first(base),
      builder.binary("multiply", first(index), (accessOf(access) as Access).scale),
    );
  }
}
