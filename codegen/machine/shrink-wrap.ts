// Lets a method that can return early, as a recursion does at its base, put off making its frame.
//
// The frameless blocks grow from the entry: those that touch no stack slot or saved register, make no call, and are
// reached only from other such blocks. The set then shrinks until it is left only by a branch, whose target makes the
// frame, or by a jump to a bare return.

import { bit, HOME, type Location, type MachineBlock, type MachineCode, type Move, type Value } from "./code.js";

type Block = MachineBlock<{ readonly kind: string }>;

function needsFrame({ registers }: MachineCode<unknown>, { instructions, onEntry, onExit }: Block): boolean {
  const isInFrame = (value: Value, location: Location): boolean =>
    location === HOME ? !value.constant : (registers.calleeSaved[value.file] & bit(location)) !== 0;
  const movesInFrame = ({ source, from, target, to }: Move): boolean =>
    isInFrame(source, from) || to === HOME || isInFrame(target, to);
  const isPlacedInFrame = ({ value, location }: { value: Value; location: Location }): boolean =>
    isInFrame(value, location);
  return (
    onEntry.some(movesInFrame) ||
    onExit.some(movesInFrame) ||
    instructions.some(
      ({ payload, uses, definitions, before, after }) =>
        payload.kind === "call" ||
        uses.some(isPlacedInFrame) ||
        definitions.some(isPlacedInFrame) ||
        before.some(movesInFrame) ||
        after.some(movesInFrame),
    )
  );
}

/** Clears `hasFrame` on the blocks that run before the frame is made. It is then made on one side of a branch. */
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
export const leavesEarly = ({ hasFrame, successors }: MachineBlock<unknown>): boolean =>
  !hasFrame && successors.length === 1 && successors[0].hasFrame;
