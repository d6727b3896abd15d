// Gives the operands of one instruction their registers. All the moves that this takes form one parallel move, whose
// sources are where the values were before the instruction.

import {
  acceptsHome,
  bit,
  type Definition,
  FILES,
  HOME,
  type Instruction,
  isFixed,
  type Location,
  type Move,
  type RegisterMask,
  type Use,
  type Value,
} from "./code.js";
import { NEVER } from "./liveness.js";
import type { RegisterState } from "./register-state.js";

function isTied(use: Use, definitions: readonly Definition[]): boolean {
  for (const { tied } of definitions) if (tied === use) return true;
  return false;
}

/** The register that a result must have, or -1. */
const constrained = ({ tied, fixed }: Definition): number => tied?.location ?? fixed;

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
