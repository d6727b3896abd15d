// An epilogue is a loop that only finishes what the loop before it left over. It is too short to be worth aligning,
// hoisting from or copying.

import { type Flow, incoming, type Loop } from "../ssa/flow.js";
import { constantOf, type Node } from "../ssa/graph.js";

/** In the source, an epilogue is the author's word that it is short. One behind a copy also runs if the copy cannot. */
const MAX_LEFT_OVER = 16n;
const MAX_COPIED_LEFT_OVER = 4n;

const known = new WeakMap<Loop, boolean>();

export function isEpilogue(flow: Flow, loop: Loop | null): boolean {
  const earlier = loop?.innermost && loop.previous;
  if (!earlier) return false;
  if (!known.has(loop))
    known.set(
      loop,
      followsCopy(flow, loop, earlier) || loop.header.parameters.some((counter) => resumesCounter(flow, counter)),
    );
  return known.get(loop) as boolean;
}

/** Whether a loop is reached from a copy of itself that takes not much larger steps. */
function followsCopy(flow: Flow, loop: Loop, earlier: Loop): boolean {
  if (!loop.header.source || loop.header.source !== earlier.header.source) return false;
  const [step, earlierStep] = [loop, earlier].map(({ header }) => header.parameters.map(stepOf).find(Boolean));
  if (step && earlierStep && (earlierStep / step) ** 2n > MAX_COPIED_LEFT_OVER ** 2n) return false;
  const reached = new Set([earlier.header]);
  for (const block of flow.blocks.slice(earlier.start, loop.start)) {
    if (reached.has(block)) for (const target of block.exit.targets) reached.add(target);
  }
  return reached.has(loop.header);
}

/** The constant that each iteration adds to a parameter. */
function stepOf(parameter: Node): bigint | undefined {
  const next = parameter.op === "parameter" ? incoming(parameter)[1] : undefined;
  return next?.op === "add" && next.args[0] === parameter ? constantOf(next.args[1]) : undefined;
}

/** Whether a counter goes on, in smaller steps, from where an earlier loop left it. */
function resumesCounter(flow: Flow, counter: Node): boolean {
  const [start] = incoming(counter);
  const earlier = start.block && flow.loopHeadedBy(start.block);
  if (!earlier || flow.contains(earlier, counter.block)) return false;
  const [step, earlierStep] = [stepOf(counter), stepOf(start)];
  return Boolean(step && earlierStep && earlierStep / step > 1n && earlierStep / step <= MAX_LEFT_OVER);
}
