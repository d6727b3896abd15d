// What the registers hold at one point of allocation, and the choice of a register for a value.

import { filled } from "../ssa/lists.js";
import {
  bit,
  FILES,
  HOME,
  type Location,
  lowestRegister,
  type MachineCode,
  type RegisterMask,
  registersIn,
  type Value,
} from "./code.js";
import type { Liveness } from "./liveness.js";

/** The values in registers at a block's start or end. Every other live value is at home. */
export class Snapshot {
  constructor(
    readonly values: readonly Value[],
    /** For each of those values. */
    readonly registers: readonly number[],
    /** By file. */
    readonly occupied: readonly RegisterMask[],
    /** By file: the registers whose value is not at home too. */
    private readonly unsaved: readonly RegisterMask[],
  ) {}

  locationOf(value: Value): Location {
    const slot = this.values.indexOf(value);
    return slot < 0 ? HOME : this.registers[slot];
  }

  isStored(value: Value): boolean {
    const location = this.locationOf(value);
    return location === HOME || (this.unsaved[value.file] & bit(location)) === 0;
  }
}

/** The wanted ones among some registers, or else all of them. */
const narrow = (mask: RegisterMask, wanted: RegisterMask): RegisterMask => mask & wanted || mask;

export class RegisterState {
  readonly preferences: Preferences;
  /** By file. */
  readonly occupied: RegisterMask[] = [0, 0, 0];
  /** By file: the registers that the current loop needs back by its end. */
  loopRegisters: readonly RegisterMask[] = [0, 0, 0];
  /** By value, while it is live: its next use. */
  readonly nextUse: number[];
  private readonly occupants = FILES.map(() => new Array<Value>(32));
  private readonly location: Location[];
  private readonly stored: boolean[];

  constructor(
    private readonly code: MachineCode<unknown>,
    private readonly liveness: Liveness,
  ) {
    this.preferences = new Preferences(code);
    this.nextUse = filled(code.valueCount, 0);
    this.location = filled(code.valueCount, HOME);
    this.stored = filled(code.valueCount, false);
  }

  locationOf(value: Value): Location {
    return this.location[value.id];
  }

  isStored(value: Value): boolean {
    return this.location[value.id] === HOME || this.stored[value.id];
  }

  residents(file: number, among: RegisterMask = -1): Value[] {
    return registersIn(this.occupied[file] & among).map((register) => this.occupants[file][register]);
  }

  isFree(value: Value, register: number): boolean {
    return register >= 0 && (value.allowed & ~this.occupied[value.file] & bit(register)) !== 0;
  }

  assign(value: Value, register: number, stored: boolean): void {
    this.release(value);
    this.occupants[value.file][register] = value;
    this.occupied[value.file] |= bit(register);
    this.code.used[value.file] |= bit(register);
    this.location[value.id] = register;
    this.stored[value.id] = stored;
  }

  release(value: Value): void {
    if (this.location[value.id] !== HOME) this.occupied[value.file] &= ~bit(this.location[value.id]);
    this.location[value.id] = HOME;
  }

  /** The best free register for a value, or -1. */
  freeRegister(value: Value, excluded: RegisterMask, fallback = -1): number {
    const { file } = value;
    let free = narrow(value.allowed & ~this.occupied[file] & ~excluded, ~this.liveness.destroyed[value.id]);
    if (free === 0) return -1;
    const preferred = this.preferences.of(value);
    if (preferred >= 0 && free & bit(preferred)) return preferred;
    if (fallback >= 0 && free & bit(fallback)) return fallback;
    free = narrow(free, ~this.loopRegisters[file]);
    free = narrow(free, ~this.code.registers.calleeSaved[file] | this.code.used[file]);
    return lowestRegister(free);
  }

  /** The resident that is needed last, counting one that needs no store as later still. */
  victimFor(value: Value, excluded: RegisterMask): Value | undefined {
    const distance = (resident: Value): number => this.nextUse[resident.id] + (this.isStored(resident) ? 8 : 0);
    let victim: Value | undefined;
    for (const resident of this.residents(value.file, value.allowed & ~excluded)) {
      if (!victim || distance(resident) > distance(victim)) victim = resident;
    }
    return victim;
  }

  /** Returns what the registers hold, and frees them all. */
  leave(): Snapshot {
    const snapshot = this.snapshot();
    for (const value of snapshot.values) this.release(value);
    return snapshot;
  }

  snapshot(): Snapshot {
    const values: Value[] = [];
    const registers: number[] = [];
    const unsaved = [0, 0, 0];
    for (let file = 0; file < FILES.length; file++) {
      for (let rest = this.occupied[file]; rest !== 0; rest &= rest - 1) {
        const register = lowestRegister(rest);
        const value = this.occupants[file][register];
        values.push(value);
        registers.push(register);
        if (!this.stored[value.id]) unsaved[file] |= bit(register);
      }
    }
    return new Snapshot(values, registers, this.occupied.slice(), unsaved);
  }
}

/** Chains through nested loops can be circular. */
const MAX_CHAIN = 6;

/** Which register each value would best have, so that moves between values come to nothing. */
class Preferences {
  private readonly register: number[];
  /** The value that each one ends up as: through the instructions that overwrite it, a block's parameter. */
  private readonly successor: (Value | undefined)[];
  /** By value: how deep in loops the move to its successor is. */
  private readonly depth: number[];

  constructor(code: MachineCode<unknown>) {
    this.register = filled(code.valueCount, -1);
    this.successor = filled(code.valueCount, undefined);
    this.depth = filled(code.valueCount, -1);
    for (const { passed, successors, instructions, depth, cold } of code.blocks.toReversed()) {
      for (let slot = 0; slot < passed.length; slot++) this.link(passed[slot], successors[0].parameters[slot], depth);
      for (let position = instructions.length - 1; position >= 0; position--) {
        const { uses, definitions } = instructions[position];
        for (const { value, tied } of definitions) {
          if (!tied) continue;
          this.link(tied.value, this.register[value.id] < 0 ? (this.successor[value.id] ?? value) : value, depth);
        }
        for (const { value, fixed } of uses) if (fixed >= 0 && !cold) this.register[value.id] = fixed;
      }
    }
  }

  /** A register, or -1. */
  of(value: Value): number {
    let link: Value | undefined = value;
    for (let step = 0; link && step < MAX_CHAIN; step++, link = this.successor[link.id]) {
      if (this.register[link.id] >= 0) return this.register[link.id];
    }
    return -1;
  }

  set(value: Value, register: number): void {
    this.register[value.id] = register;
  }

  /** Lets the first of several values that flow into one parameter choose for the others. */
  noteChoice(value: Value, register: number): void {
    const successor = this.successor[value.id];
    if (successor && this.of(successor) < 0) this.set(successor, register);
  }

  /** The move in the deepest loop is the one to save. */
  private link(value: Value, into: Value, depth: number): void {
    if (depth <= this.depth[value.id] || value === into) return;
    this.depth[value.id] = depth;
    this.successor[value.id] = into;
  }
}
