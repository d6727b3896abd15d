// Orders a parallel move, so that nothing is overwritten before it is read and no move goes from memory to memory.

import {
  bit,
  HOME,
  type Location,
  lowestRegister,
  type MachineCode,
  type Move,
  type RegisterMask,
  type Value,
} from "./code.js";

/** Names a register or a home. */
const placeOf = (value: Value, location: Location): number =>
  location === HOME ? -1 - value.id : value.file * 32 + location;

const sourceOf = (move: Move): number => placeOf(move.source, move.from);
const targetOf = (move: Move): number => placeOf(move.target, move.to);

export class MoveSequencer {
  constructor(private readonly code: MachineCode<unknown>) {}

  /** `busy` has, by file, the registers that hold a value before the moves. */
  order(parallel: readonly Move[], busy: readonly RegisterMask[]): Move[] {
    const taken = busy.slice();
    for (const { target, to } of parallel) if (to !== HOME) taken[target.file] |= bit(to);
    const ordered: Move[] = [];
    let waiting = parallel.filter((move) => sourceOf(move) !== targetOf(move));
    while (waiting.length > 0) {
      const sources = new Set(waiting.map(sourceOf));
      const ready = waiting.filter((move) => !sources.has(targetOf(move)));
      for (const move of ready) this.append(ordered, move, taken);
      waiting =
        ready.length > 0
          ? waiting.filter((move) => sources.has(targetOf(move)))
          : this.breakCycle(ordered, waiting, taken);
    }
    return ordered;
  }

  /** A register that can be overwritten without saving it, or -1. */
  private spare({ file, allowed }: Value, taken: readonly RegisterMask[]): number {
    const { registers, used } = this.code;
    const free = allowed & ~taken[file] & (used[file] | ~registers.calleeSaved[file]);
    return free === 0 ? -1 : lowestRegister(free);
  }

  private breakCycle(ordered: Move[], waiting: readonly Move[], taken: RegisterMask[]): Move[] {
    const [{ source, from }] = waiting;
    const aside = this.code.newValue(source.file, source.bytes);
    const spare = this.spare(source, taken);
    const to = spare < 0 ? HOME : spare;
    this.append(ordered, { source, from, target: aside, to }, taken);
    if (spare >= 0) taken[source.file] |= bit(spare);
    return waiting.map((move) =>
      sourceOf(move) === placeOf(source, from) ? { ...move, source: aside, from: to } : move,
    );
  }

  private append(ordered: Move[], move: Move, taken: readonly RegisterMask[]): void {
    const { source, from, target, to } = move;
    if (from === HOME) this.code.ensureHome(source);
    if (to === HOME) this.code.ensureHome(target);
    if (from !== HOME || to !== HOME) {
      ordered.push(move);
      return;
    }
    const spare = this.spare(source, taken);
    const via = spare >= 0 ? spare : lowestRegister(source.allowed & ~this.code.registers.calleeSaved[source.file]);
    const relay = [
      { ...move, target: source, to: via },
      { ...move, from: via },
    ];
    if (spare >= 0) {
      ordered.push(...relay);
      return;
    }
    const saved = this.code.newValue(source.file, this.code.widest[source.file]);
    this.code.ensureHome(saved);
    ordered.push({ source: saved, from: via, target: saved, to: HOME }, ...relay, {
      source: saved,
      from: HOME,
      target: saved,
      to: via,
    });
  }
}
