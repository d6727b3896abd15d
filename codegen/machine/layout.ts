// The order in which allocated blocks are emitted, and where among them the frame is made, for any target.
//
// Blocks that do nothing are skipped, and failures go last. A loop that tests at its top gets a copy of that test at
// its bottom, so that an iteration takes one branch rather than two.

import {
  bit,
  type Definition,
  HOME,
  type Location,
  type MachineBlock,
  type MachineCode,
  type Move,
  type Use,
  type Value,
} from "./code.js";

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
    const isCopied = next && (leavesEarly(block) || (next !== order[position + 1] && isWorthCopying(next, block)));
    const parts = isCopied ? [block, next] : [block];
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

type Block = MachineBlock<{ readonly kind: string }>;

function needsFrame({ registers }: MachineCode<unknown>, { instructions, onEntry, onExit }: Block): boolean {
  const isInFrame = (value: Value, location: Location): boolean =>
    location === HOME ? !value.constant : (registers.calleeSaved[value.file] & bit(location)) !== 0;
  const movesInFrame = ({ source, from, target, to }: Move): boolean =>
    isInFrame(source, from) || to === HOME || isInFrame(target, to);
  const liesInFrame = ({ value, location }: Use | Definition): boolean => isInFrame(value, location);
  const usesFrame = ({ payload, uses, definitions, before, after }: Block["instructions"][number]): boolean =>
    payload.kind === "call" || [...uses, ...definitions].some(liesInFrame) || before.concat(after).some(movesInFrame);
  return onEntry.some(movesInFrame) || onExit.some(movesInFrame) || instructions.some(usesFrame);
}

/**
 * Lets a method that can return early, as a recursion does at its base, put off making its frame: clears `hasFrame`.
 *
 * The frameless blocks grow from the entry: those that touch no stack slot or saved register, make no call, and are
 * reached only from other such blocks. The set then shrinks until it is left only by a branch, whose target makes the
 * frame, or by a jump to a bare return.
 */
export function shrinkWrap(code: MachineCode<{ readonly kind: string }>): void {
  const { blocks } = code;
  if (code.addressesFrame || needsFrame(code, blocks[0])) return;
  const frameless = new Set([blocks[0]]);
  for (const block of blocks.slice(1)) {
    // A loop's latches come later, so no loop is ever in the set.
    if (block.predecessors.every((from) => frameless.has(from)) && !needsFrame(code, block)) frameless.add(block);
  }
  // The layout puts a copy of a bare return in place of a jump to it.
  const returnsAtOnce = ({ successors: [next, other] }: Block): boolean =>
    next !== undefined && !other && next.instructions[0]?.payload.kind === "return" && !needsFrame(code, next);
  for (const block of [...frameless].reverse()) {
    if (block.successors.length === 1 && !frameless.has(block.successors[0]) && !returnsAtOnce(block))
      frameless.delete(block);
  }
  const returns = [...frameless].some(
    (block) => returnsAtOnce(block) || block.instructions.at(-1)?.payload.kind === "return",
  );
  if (returns) for (const block of frameless) block.hasFrame = false;
}

export const makesFrame = ({ hasFrame, predecessors }: MachineBlock<unknown>): boolean =>
  hasFrame && predecessors.length <= 1 && !predecessors.at(0)?.hasFrame;

/** It has no frame, and goes on to a return that would take one down. */
const leavesEarly = ({ hasFrame, successors }: MachineBlock<unknown>): boolean =>
  !hasFrame && successors.length === 1 && successors[0].hasFrame;
