// What the registers hold at one point of allocation, and the choice of registers for an instruction's operands.

import { filled } from "../ssa/lists.js";
import {
  acceptsHome,
  bit,
  type Definition,
  FILES,
  HOME,
  type Instruction,
  isFixed,
  type Location,
  lowestRegister,
  type MachineCode,
  type Move,
  type RegisterMask,
  registersIn,
  type Use,
  type Value,
} from "./code.js";
import { type Liveness, NEVER } from "./liveness.js";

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

function isTied(use: Use, definitions: readonly Definition[]): boolean {
  for (const { tied } of definitions) if (tied === use) return true;
  return false;
}

/** The register that a result must have, or -1. */
const constrained = ({ tied, fixed }: Definition): number => tied?.location ?? fixed;

/**
 * Gives the operands of one instruction their registers. All the moves that this takes form one parallel move, whose
 * sources are where the values were before the instruction.
 */
export class OperandAssigner {
  private moves: Move[] = [];
  /** Where the values that have been moved were. */
  private readonly origins = new Map<Value, Location>();
  /** By file: registers that the instruction needs as they are. */
  private readonly pinned: RegisterMask[] = [0, 0, 0];
  /** By file: registers that its results have taken. */
  private readonly written: RegisterMask[] = [0, 0, 0];

  constructor(private readonly state: RegisterState) {}

  /** Returns the registers, by file, that a move sequence before the instruction must leave alone. */
  assign(instruction: Instruction<unknown>): RegisterMask[] {
    const { state, pinned } = this;
    const { uses, definitions } = instruction;
    const busy = state.occupied.slice();
    this.moves = instruction.before;
    if (this.origins.size > 0) this.origins.clear();
    pinned[0] = pinned[1] = pinned[2] = 0;
    for (const use of uses) state.nextUse[use.value.id] = use.nextUse;

    if (instruction.commutesWith) this.commute(instruction.commutesWith, definitions[0]);
    const flexible = uses.some(isFixed) ? uses.filter((use) => !isFixed(use)) : uses;
    if (flexible !== uses || instruction.destroysRegisters()) this.honourFixedRegisters(instruction);
    for (const { value, cold } of flexible)
      if (!cold && state.locationOf(value) !== HOME) this.pin(value, state.locationOf(value));
    for (const use of flexible) if (!acceptsHome(use) && !isTied(use, definitions)) this.load(use.value);
    for (const use of flexible) use.location = state.locationOf(use.value);
    for (const definition of definitions)
      if (definition.tied && definition.fixed < 0) this.prepareTied(definition, definition.tied);

    for (const { value } of uses) if (this.dies(value)) state.release(value);
    this.placeDefinitions(definitions);
    return busy;
  }

  private dies(value: Value): boolean {
    return this.state.nextUse[value.id] === NEVER;
  }

  private pin(value: Value, register: number): void {
    this.pinned[value.file] |= bit(register);
  }

  private copy(value: Value, to: Location): void {
    const from = this.origins.get(value) ?? this.state.locationOf(value);
    this.origins.set(value, from);
    if (from !== to) this.moves.push({ source: value, from, target: value, to });
  }

  /** Overwrites the operand that is cheaper to lose. */
  private commute(other: Use, result: Definition): void {
    if (!result.tied) return;
    const { state } = this;
    const merit = ({ value }: Use): number => {
      const location = state.locationOf(value);
      if (location === HOME) return 1;
      return !this.dies(value) ? 0 : location === state.preferences.of(result.value) ? 3 : 2;
    };
    if (merit(other) > merit(result.tied)) [other.value, result.tied.value] = [result.tied.value, other.value];
  }

  private honourFixedRegisters({ uses, definitions, clobbers }: Instruction<unknown>): void {
    const { state, pinned } = this;
    const destroyed = [...clobbers];
    const replaced = [0, 0, 0];
    for (const { value, fixed } of definitions) if (fixed >= 0) destroyed[value.file] |= bit(fixed);
    for (const use of uses) {
      if (use.fixed < 0) continue;
      if (state.locationOf(use.value) !== use.fixed) replaced[use.value.file] |= bit(use.fixed);
      this.pin(use.value, use.fixed);
      this.copy(use.value, use.fixed);
      use.location = use.fixed;
    }
    for (const file of FILES) {
      if ((destroyed[file] | replaced[file]) === 0) continue;
      pinned[file] |= destroyed[file];
      const displaced = state.residents(file, destroyed[file] | replaced[file]);
      for (const value of displaced.sort((first, second) => state.nextUse[first.id] - state.nextUse[second.id])) {
        const isOperand = uses.some((use) => use.value === value && use.fixed < 0);
        const isReplaced = (replaced[file] & bit(state.locationOf(value))) !== 0;
        if (!this.dies(value) || (isOperand && isReplaced)) this.displace(value, 0);
      }
    }
  }

  /** Takes a value out of its register: to a free one if there is one, else home. */
  private displace(value: Value, excluded: RegisterMask): void {
    const { state } = this;
    const stored = state.isStored(value);
    const current = state.locationOf(value);
    // A value that was moved aside a moment ago need not stop there on its way.
    const detour =
      this.pinned[value.file] & bit(current)
        ? -1
        : this.moves.findIndex(({ target, to }) => target === value && to === current);
    if (detour >= 0) this.moves.splice(detour, 1);
    const register = value.constant ? -1 : state.freeRegister(value, excluded | this.pinned[value.file]);
    if (register >= 0) {
      this.copy(value, register);
      state.assign(value, register, stored);
    } else {
      if (!stored) this.copy(value, HOME);
      state.release(value);
    }
  }

  private takeRegister(value: Value, excluded: RegisterMask, fallback = -1): number {
    const free = this.state.freeRegister(value, excluded, fallback);
    if (free >= 0) return free;
    const victim = this.state.victimFor(value, excluded);
    if (!victim) throw new Error("an instruction needs more registers than there are");
    const register = this.state.locationOf(victim);
    this.displace(victim, excluded);
    return register;
  }

  private load(value: Value): void {
    if (this.state.locationOf(value) !== HOME) return;
    const register = this.takeRegister(value, this.pinned[value.file]);
    this.copy(value, register);
    this.pin(value, register);
    this.state.assign(value, register, true);
  }

  /** An operand that is overwritten must be a copy, unless this is its last use. */
  private prepareTied({ value, early }: Definition, tied: Use): void {
    if (tied.location !== HOME && this.dies(tied.value) && value.allowed & bit(tied.location) && !early) return;
    tied.location = this.takeRegister(value, this.pinned[value.file]);
    this.copy(tied.value, tied.location);
    this.pin(value, tied.location);
  }

  private placeDefinitions(definitions: readonly Definition[]): void {
    const { written } = this;
    written[0] = written[1] = written[2] = 0;
    for (const definition of definitions)
      if (constrained(definition) >= 0) this.place(definition, constrained(definition));
    for (const definition of definitions) {
      if (constrained(definition) >= 0) continue;
      const { value, early, near } = definition;
      const excluded = written[value.file] | (early ? this.pinned[value.file] : 0);
      this.place(definition, this.takeRegister(value, excluded, near?.location));
    }
    for (const { value } of definitions) if (this.dies(value)) this.state.release(value);
  }

  private place(definition: Definition, register: number): void {
    const { state } = this;
    const { value } = definition;
    definition.location = register;
    this.written[value.file] |= bit(register);
    state.assign(value, register, false);
    state.nextUse[value.id] = definition.nextUse;
    state.preferences.noteChoice(value, register);
  }
}
