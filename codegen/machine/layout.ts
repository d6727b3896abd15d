// The order in which allocated blocks are emitted, for any target.
//
// Blocks that do nothing are skipped, and failures go last. A loop that tests at its top gets a copy of that test at
// its bottom, so that an iteration takes one branch rather than two.

import type { MachineBlock } from "./code.js";
import { leavesEarly, makesFrame } from "./shrink-wrap.js";

const MAX_COPIED_INSTRUCTIONS = 8;
const MAX_COPIED_RETURN = 2;

export interface Placed<Payload> {
  readonly block: MachineBlock<Payload>;
  /** What runs here: the block, then perhaps a copy of its loop's header or of a return. */
  readonly parts: readonly MachineBlock<Payload>[];
  /** Where the last part goes. */
  readonly targets: readonly MachineBlock<Payload>[];
  /** If an innermost loop starts here, its last block. */
  loopsBackFrom: MachineBlock<Payload> | null;
}

const isEmpty = (block: MachineBlock<unknown>): boolean =>
  block.index > 0 &&
  !makesFrame(block) &&
  !leavesEarly(block) &&
  block.loop !== block &&
  block.successors.length === 1 &&
  block.instructions.length + block.onEntry.length + block.onExit.length === 0;

function destination<Payload>(target: MachineBlock<Payload>): MachineBlock<Payload> {
  let block = target;
  while (isEmpty(block)) block = block.successors[0];
  // The labels of a large `switch` make a long chain of these, which is cut short for next time.
  for (let link = target; link !== block; ) {
    const next = link.successors[0];
    link.successors = [block];
    link = next;
  }
  return block;
}

function testsAtTop(header: MachineBlock<unknown>): boolean {
  const leaves = header.successors.some(({ index }) => index >= header.loopEnd);
  const loopsAlone = header.successors.some((successor) => destination(successor) === header);
  return leaves && !loopsAlone && header.instructions.length <= MAX_COPIED_INSTRUCTIONS;
}

/** A block that is cheaper to repeat than to jump to. */
function isWorthCopying(next: MachineBlock<unknown>, from: MachineBlock<unknown>): boolean {
  if (next.index < from.index) return next.loop === next && testsAtTop(next);
  return next.successors.length === 0 && !next.cold && next.instructions.length <= MAX_COPIED_RETURN;
}

function inOrder<Payload>(blocks: readonly MachineBlock<Payload>[]): MachineBlock<Payload>[] {
  const [main, aside]: MachineBlock<Payload>[][] = [[], []];
  for (const block of blocks.filter((each) => !isEmpty(each))) {
    const previous = main.at(-1);
    const fallsIn = !previous || previous.successors.some((successor) => destination(successor) === block);
    // A block of moves that is reached by a jump anyway would only be in the way of the code before it.
    const isDetour = !fallsIn && block.instructions.length === 0 && block.loop === null;
    (previous && (block.cold || isDetour) ? aside : main).push(block);
  }
  return [...main, ...aside];
}

export function layOutBlocks<Payload>(blocks: readonly MachineBlock<Payload>[]): Placed<Payload>[] {
  const order = inOrder(blocks);
  const placed = order.map((block, position): Placed<Payload> => {
    const next = block.successors.length === 1 ? destination(block.successors[0]) : undefined;
    const parts =
      next && (leavesEarly(block) || (next !== order[position + 1] && isWorthCopying(next, block)))
        ? [block, next]
        : [block];
    return { block, parts, targets: parts[parts.length - 1].successors.map(destination), loopsBackFrom: null };
  });
  const byBlock = new Map(placed.map((entry) => [entry.block, entry]));
  for (const { block, targets } of placed) {
    const { loop } = block;
    const back = targets.find((target) => target.index <= block.index && target.loop === loop);
    if (!loop || !back || loop.brief || blocks.slice(loop.index, loop.loopEnd).some((inner) => inner.loop !== loop))
      continue;
    (byBlock.get(back) as Placed<Payload>).loopsBackFrom = block;
  }
  return placed;
}
