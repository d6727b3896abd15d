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
import { Preferences } from "./preferences.js";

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
