// Proves an allocation by dataflow, sharing no logic with the allocator. It tracks which values each register and
// stack slot holds on every path, and checks that each operand finds its value, whole, in a place that it can take.

import {
  acceptsHome,
  bit,
  FILES,
  HOME,
  type Instruction,
  type Location,
  type MachineBlock,
  type MachineCode,
  type Move,
  registersIn,
  type Value,
} from "./code.js";

/** The values in each place. One place can hold several: a parameter is its argument under another name. */
type Contents = Map<string, readonly Value[]>;

const placeOf = (value: Value, location: Location): string =>
  location !== HOME ? `${value.file}:${location}` : value.constant ? `constant ${value.id}` : `slot ${value.slot}`;

function heldAt(contents: Contents, value: Value, location: Location): readonly Value[] {
  return location === HOME && value.constant ? [value] : (contents.get(placeOf(value, location)) ?? []);
}

function applyMoves(contents: Contents, moves: readonly Move[]): void {
  for (const { source, from, target, to } of moves) {
    if (to === HOME && (from === HOME || target.slot < 0)) throw new Error(`v${target.id} cannot be stored`);
    // A narrower parameter takes the low part of its argument, which may have been set aside under another name.
    const survives = (value: Value): boolean => value.bytes <= source.bytes;
    contents.set(placeOf(target, to), heldAt(contents, source, from).filter(survives));
  }
}

function forget(contents: Contents, stale: readonly Value[]): void {
  for (const [place, values] of contents) {
    const fresh = values.filter((value) => !stale.includes(value));
    if (fresh.length < values.length) contents.set(place, fresh);
  }
}

function checkOperands(contents: Contents, { uses, definitions }: Instruction<unknown>): void {
  for (const operand of [...uses, ...definitions]) {
    const { fixed, location } = operand;
    // An operand that is overwritten is a copy, which can be wherever the result can.
    const { value } = definitions.find(({ tied }) => tied === operand) ?? operand;
    const fitsRegister = fixed >= 0 ? location === fixed : value.allowed & bit(location);
    const legal = location === HOME ? "cold" in operand && acceptsHome(operand) : fitsRegister;
    if (!legal) throw new Error(`v${value.id} may not be in ${placeOf(value, location)}`);
  }
  for (const { value, location } of uses) {
    if (!heldAt(contents, value, location).includes(value))
      throw new Error(`v${value.id} is not in ${placeOf(value, location)}`);
  }
  for (const definition of definitions) {
    const { value, location, tied, early } = definition;
    const others = [
      ...definitions.filter((other) => other !== definition),
      ...(early ? uses.filter((use) => use !== tied) : []),
    ];
    const collides = others.some((other) => other.value.file === value.file && other.location === location);
    if (collides || (tied && tied.location !== location))
      throw new Error(`v${value.id} is written to the wrong register`);
  }
}

function runBlock(contents: Contents, block: MachineBlock<unknown>, check: boolean): void {
  applyMoves(contents, block.onEntry);
  for (const instruction of block.instructions) {
    applyMoves(contents, instruction.before);
    if (check) checkOperands(contents, instruction);
    for (const file of FILES)
      for (const register of registersIn(instruction.clobbers[file])) contents.delete(`${file}:${register}`);
    const defined = instruction.definitions.map(({ value }) => value);
    // Only in a loop can an older value of the same name still be about.
    if (block.loop) forget(contents, defined);
    for (const { value, location } of instruction.definitions) contents.set(placeOf(value, location), [value]);
    applyMoves(contents, instruction.after);
  }
  applyMoves(contents, block.onExit);
  if (block.successors.length !== 1) return;
  const { parameters, arrivals } = block.successors[0];
  const arrived = parameters.filter((value, slot) =>
    heldAt(contents, value, arrivals[slot]).includes(block.passed[slot]),
  );
  forget(contents, parameters);
  for (const value of arrived) contents.set(placeOf(value, arrivals[parameters.indexOf(value)]), [value]);
}

/** Keeps in `known` only what `arriving` has too. Returns whether that took anything away. */
function intersect(known: Contents, arriving: Contents): boolean {
  let changed = false;
  for (const [place, values] of known) {
    const common = values.filter((value) => arriving.get(place)?.includes(value));
    changed ||= common.length < values.length;
    if (common.length > 0) known.set(place, common);
    else known.delete(place);
  }
  return changed;
}

export function checkAllocation({ blocks }: MachineCode<unknown>): void {
  const starts: Contents[] = [new Map()];
  for (let changed = true; changed; ) {
    changed = false;
    for (const block of blocks) {
      const contents = new Map(starts[block.index]);
      runBlock(contents, block, false);
      for (const { index } of block.successors) {
        if (!starts[index]) starts[index] = new Map(contents);
        else if (intersect(starts[index], contents) && index <= block.index) changed = true;
      }
    }
  }
  for (const block of blocks) runBlock(new Map(starts[block.index]), block, true);
}
