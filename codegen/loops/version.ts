// Loop versioning: puts a fast copy in front of each counted innermost loop.
//
// The copy runs the iterations that are known beforehand to pass their bounds checks and counted exits, and so has
// neither. It counts from zero, and addresses each array from a pointer made outside the loop. The original loop then
// takes over, for whatever is left and for any iteration that fails: an access out of range throws where it always
// would, after the same stores.
//
// The copy may therefore stop after any number of iterations, none included. An `iterations` node says so, and the
// vectoriser and the unroller replace it by a number that suits them. Neither needs an epilogue of its own.

import { isEpilogue } from "../analysis/epilogues.js";
import { Induction, type Stride, sameStride } from "../analysis/induction.js";
import type { Address, Join } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import type { Flow, Loop } from "../ssa/flow.js";
import type { Access, Block, Graph, Node, NodeOf } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import { sizeOf } from "../ssa/types.js";
import type { Costs, PassContext } from "../target/backend.js";
import type { Refusal, Remark } from "../target/remarks.js";
import { checkReason, checksBounds, obstacleIn } from "./obstacles.js";
import { countersFor, multipleOf, type Plan, planVersion } from "./plan.js";
import { Preheader } from "./preheader.js";
import { TripCount } from "./trip-count.js";

export function versionLoops(flow: Flow, { costs, remark }: PassContext): Graph | undefined {
  const plans = new Map<Loop, Plan>();
  for (const loop of flow.loops) {
    if (!loop.innermost || isEpilogue(flow, loop)) continue;
    const plan = planVersion(new Induction(flow, loop), costs);
    if (typeof plan === "object" && plan.gains) plans.set(loop, plan);
  }
  const graph = plans.size > 0 ? new Versioner(flow, plans).run() : undefined;
  if (remark) for (const loop of flow.loops) explain(flow, loop, plans.get(loop), costs, remark);
  return graph;
}

/** Reports the checks that stay in a loop, and why it has no copy if it has none. */
function explain(flow: Flow, loop: Loop, used: Plan | undefined, costs: Costs, remark: (remark: Remark) => void): void {
  const { source, exit } = loop.header;
  const refuse = (refusal: Refusal): void =>
    void (source && !used && remark({ kind: "refused", loop: source, ...refusal }));
  if (isEpilogue(flow, loop)) return refuse({ obstacle: "epilogue", at: exit.at });
  const induction = loop.innermost ? new Induction(flow, loop) : undefined;
  const plan = induction ? planVersion(induction, costs) : "outerLoop";
  const obstacle = typeof plan === "object" ? "uncounted" : plan;
  const lifted = typeof plan === "object" ? plan.checks : new Set(induction?.nodes);
  const blocking = induction && plan !== "uncounted" ? obstacleIn(induction, lifted) : undefined;
  refuse(blocking ?? { obstacle, at: exit.at });
  const own = flow.blocksOf(loop).filter((block) => flow.loopOf(block) === loop);
  for (const node of flatMap(own, ({ nodes }) => nodes).filter(checksBounds)) {
    if (used?.checks.has(node as NodeOf<"check">)) continue;
    const otherwise =
      typeof plan !== "object" ? plan : plan.checks.has(node as NodeOf<"check">) ? "shortLoop" : "conditional";
    remark({ kind: "check", at: node.at, reason: induction ? checkReason(induction, node, otherwise) : otherwise });
  }
}

/** What the copy of the fast iteration differs in. */
interface FastIteration {
  readonly plan: Plan;
  /** How far a value of some stride has come since the first iteration. */
  progress(stride: Stride, scale: number): Node;
  /** Where each stepping access points in the first iteration. */
  readonly pointers: ReadonlyMap<Node, Node>;
  /** Loads whose values are at hand. */
  readonly loaded: Map<Node, Node>;
  /** What each store stored. */
  readonly stored: Map<Node, Node>;
}

class Versioner extends Copier {
  private fast: FastIteration | undefined;

  /** It drops the plans whose tests turn out never to pass. */
  constructor(
    flow: Flow,
    private readonly plans: Map<Loop, Plan>,
  ) {
    super(flow);
    for (const { start, end } of plans.keys()) this.willDuplicate(start, end);
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    const plan = this.plans.get(loop);
    if (!plan) return super.beginLoop(loop, initial);
    const handOver: Join = [];
    this.addFastLoop(plan, initial, handOver);
    const values = this.builder.meet(handOver);
    return this.builder.block ? super.beginLoop(loop, values) : [];
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { fast } = this;
    if (node.op === "check" && fast?.plan.checks.has(node)) return undefined;
    if (node.op === "store") fast?.stored.set(node, args[2]);
    return fast?.loaded.get(node) ?? super.copyNode(node, args);
  }

  protected override copyAddress(node: Node, args: readonly Node[], access: Access): Address {
    const stride = this.fast?.plan.accesses.get(node);
    if (!this.fast || !stride) return super.copyAddress(node, args, access);
    return super.copyAddress(
      node,
      [this.fast.pointers.get(node) as Node, this.fast.progress(stride, access.scale)],
      access,
    );
  }

  protected override copyBranch(block: Block, condition: Node): void {
    const exit = this.fast?.plan.induction.exits.find((each) => each.block === block);
    super.copyBranch(block, exit ? this.builder.constant("i32", Number(exit.staysIf)) : condition);
  }

  private addFastLoop(plan: Plan, initial: readonly Node[], handOver: Join): void {
    const { builder } = this;
    const { induction } = plan;
    const { header } = induction.loop;
    const parameters = this.keptParameters(header);
    const firsts = new Map<Node, Node>(parameters.map((parameter, slot) => [parameter, initial[slot]]));
    const preheader = new Preheader(builder, induction, firsts, (node) => this.copyOf(node));
    const { first } = preheader;
    builder.at = header.exit.at;
    const trips = new TripCount(preheader, plan);
    const most = trips.compute();
    for (const [load, store] of plan.apart)
      preheader.require(preheader.areApart(preheader.arrayOf(load), preheader.arrayOf(store)));
    const loadFirst = (load: Node): Node => super.copyNode(load, load.args.map(first)) as Node;
    const steady = [...plan.steady].map((load): [Node, Node] => [load, loadFirst(load)]);
    const forwarded = [...plan.forwarded];
    const carried = parameters.filter((parameter) => !induction.strideOf(parameter));
    const carriedFirsts = [...carried.map(first), ...forwarded.map(([load]) => loadFirst(load))];
    const count = builder.emit("iterations", "i64", [most], plan.least);
    preheader.require(builder.compare("notEqual", count, 0));
    if (!preheader.finish(() => builder.leaveFor(handOver, initial))) return void this.plans.delete(induction.loop);

    const strides = countersFor(
      plan,
      parameters,
      trips.rooms.map(({ stride }) => stride),
    );
    const steps = strides.map((stride) => preheader.stepOf(stride));
    const pointers = new Map([...plan.accesses.keys()].map((node) => [node, preheader.pointerOf(node)]));
    const end = builder.binary("multiply", count, steps[0]);
    /** The loop's parameters, given how far its counters have come and the values of the others. */
    const valuesAt = (progress: (stride: Stride) => Node, others: readonly Node[]): Node[] =>
      parameters.map((parameter) => {
        const stride = induction.strideOf(parameter);
        if (!stride) return others[carried.indexOf(parameter)];
        return builder.binary("add", first(parameter), builder.cast(parameter.type, progress(stride)));
      });

    const fastHeader = builder.beginLoop(
      [...strides.map(() => builder.constant("i64", 0)), ...carriedFirsts],
      header.source,
    );
    const [counters, others] = [
      fastHeader.parameters.slice(0, strides.length),
      fastHeader.parameters.slice(strides.length),
    ];
    const progress = (stride: Stride, scale = 1): Node => {
      const multiple = multipleOf(strides[0], stride, scale);
      return multiple
        ? builder.binary("multiply", counters[0], multiple)
        : counters[strides.findIndex((each) => sameStride(each, stride))];
    };
    const loaded = new Map([
      ...steady,
      ...forwarded.map(([load], slot): [Node, Node] => [load, others[carried.length + slot]]),
    ]);
    const stored = new Map<Node, Node>();
    this.fast = { plan, progress, pointers, loaded, stored };
    const next = this.copyIteration(induction.loop, valuesAt(progress, others));
    this.fast = undefined;
    if (!builder.block) return;
    const nextCounters = counters.map((counter, slot) => builder.binary("add", counter, steps[slot]));
    const nextOthers = [
      ...carried.map((parameter) => next[parameters.indexOf(parameter)]),
      ...forwarded.map(([{ type, info }, store]) => {
        const value = stored.get(store) as Node;
        return type === "i32" && info.bytes < sizeOf(type)
          ? builder.extend(type, value, info.bytes * 8, info.signed)
          : value;
      }),
    ];
    builder.at = header.exit.at;
    builder.repeatWhile(builder.compare("notEqual", nextCounters[0], end), fastHeader, [
      ...nextCounters,
      ...nextOthers,
    ]);
    builder.leaveFor(
      handOver,
      valuesAt((stride) => builder.binary("multiply", count, preheader.stepOf(stride)), nextOthers),
    );
  }
}
