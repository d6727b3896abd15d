// Unrolls short loops of a constant length completely. What they index by their counter then becomes a constant too.

import { costOf } from "../analysis/cost.js";
import { type CountedExit, Induction } from "../analysis/induction.js";
import { holds } from "../ssa/conditions.js";
import { Copier } from "../ssa/copier.js";
import { type Flow, incoming, type Loop } from "../ssa/flow.js";
import { constantOf, type Graph, type Node } from "../ssa/graph.js";

const MAX_ITERATIONS = 32;
const MAX_COST = 320;

/** The value that a counter starts at, if it is a constant away from a parameter that starts at a constant. */
function startOf(counter: Node): bigint | undefined {
  if (counter.op === "parameter") return constantOf(incoming(counter)[0]);
  const offset = counter.op === "add" ? constantOf(counter.args[1]) : counter.op === "extend" ? 0n : undefined;
  const start = offset === undefined ? undefined : startOf(counter.args[0]);
  return start === undefined ? undefined : start + (offset as bigint);
}

/** How often the exit's test runs. A wrong answer costs only speed: whatever does not fold away stays a loop. */
function testCount({ counter, limit, condition, stride }: CountedExit): number {
  const [start, end] = [startOf(counter), constantOf(limit)];
  if (start === undefined || end === undefined || stride.factor) return Number.POSITIVE_INFINITY;
  let count = 0;
  while (count <= MAX_ITERATIONS && holds(condition, start + BigInt(count) * stride.constant, end)) count++;
  return count + 1;
}

export function unrollShortLoops(flow: Flow): Graph | undefined {
  const counts = new Map<Loop, number>();
  for (const loop of flow.loops) {
    if (!loop.innermost) continue;
    const { exits, blocks } = new Induction(flow, loop);
    const count = Math.min(...exits.map(testCount));
    if (count <= MAX_ITERATIONS + 1 && (count - 1) * costOf(blocks) <= MAX_COST) counts.set(loop, count);
  }
  return counts.size > 0 ? new Unroller(flow, counts).run() : undefined;
}

class Unroller extends Copier {
  constructor(
    flow: Flow,
    private readonly counts: ReadonlyMap<Loop, number>,
  ) {
    super(flow);
    for (const { start, end } of counts.keys()) this.willDuplicate(start, end);
  }

  protected override beginLoop(loop: Loop, initial: readonly Node[]): readonly Node[] {
    let values = initial;
    for (let left = this.counts.get(loop) ?? 0; left > 0 && this.builder.block; left--)
      values = this.copyIteration(loop, values);
    return this.builder.block ? super.beginLoop(loop, values) : [];
  }
}
