// Register allocation in one walk over the blocks, on SSA form.
//
// Within a block, a value takes a register when an instruction needs it, and the value that is next used furthest away
// gives one up. A block with one predecessor starts as that one ends. A merge starts like its likeliest predecessor. A
// loop starts with the values that it uses in registers, and with as many others as its own needs leave room for.
// Moves on the edges then make each predecessor agree. A value is stored where it loses its register, or once after
// its definition if that runs less often.

import { filled, flatMap } from "../ssa/lists.js";
import type { Generation } from "../target/backend.js";
import { checkAllocation } from "./check.js";
import {
  bit,
  countRegisters,
  FILES,
  type File,
  HOME,
  type Location,
  lowestRegister,
  type MachineBlock,
  type MachineCode,
  type Move,
  NO_REGISTERS,
  type RegisterMask,
  type Value,
} from "./code.js";
import { shrinkWrap } from "./layout.js";
import { Liveness } from "./liveness.js";
import { OperandAssigner, RegisterState, type Snapshot } from "./register-state.js";

type Block = MachineBlock<unknown>;

/** A parallel move that is not yet in order, and the registers that hold something at that point. */
interface PendingMoves {
  readonly moves: Move[];
  readonly busy: readonly RegisterMask[];
  readonly frequency: number;
}

export function allocateRegisters(code: MachineCode<unknown>): void {
  new Allocator(code).run();
}

/** How much some blocks use each value. */
function weighUses(blocks: readonly Block[]): Map<Value, number> {
  const weights = new Map<Value, number>();
  const count = (value: Value, weight: number): void => void weights.set(value, (weights.get(value) ?? 0) + weight);
  for (const { passed, instructions, frequency } of blocks) {
    for (const value of passed) if (!value.constant) count(value, frequency);
    for (const { uses } of instructions) {
      // An operand that can be memory loses less by it.
      for (const { value, cold, memoryBytes } of uses) if (!cold) count(value, frequency * (memoryBytes ? 0.5 : 1));
    }
  }
  return weights;
}

class Allocator {
  private readonly liveness: Liveness;
  private readonly state: RegisterState;
  private readonly starts = new Map<Block, Snapshot>();
  private readonly ends: Snapshot[] = [];
  /** By loop header: the registers in use there. */
  private readonly loopRegisters: RegisterMask[][] = [];
  private readonly pending: PendingMoves[] = [];
  /** By value: the last block entered that it was live at the start of. */
  private readonly liveInto: (Block | null)[];

  constructor(private readonly code: MachineCode<unknown>) {
    this.liveness = new Liveness(code);
    this.state = new RegisterState(code, this.liveness);
    this.liveInto = filled(code.valueCount, null);
  }

  run(): void {
    const { code, state } = this;
    const assigner = new OperandAssigner(state);
    for (const block of code.blocks) {
      this.enter(block);
      for (const instruction of block.instructions) {
        const busy = assigner.assign(instruction);
        if (instruction.before.length > 0)
          this.pending.push({ moves: instruction.before, busy, frequency: block.frequency });
      }
      this.ends[block.index] = state.leave();
    }
    for (const block of code.blocks) if (block.successors.length === 1) this.connect(block, block.successors[0]);
    this.storeAtDefinitions();
    const sequencer = new MoveSequencer(code);
    for (const { moves, busy } of this.pending) moves.splice(0, moves.length, ...sequencer.order(moves, busy));
  }

  private enter(block: Block): void {
    const { state } = this;
    const { values, distances } = this.liveness.atStart[block.index];
    for (let slot = 0; slot < values.length; slot++) {
      state.nextUse[values[slot].id] = distances[slot];
      this.liveInto[values[slot].id] = block;
    }
    const outer = block.loop === block ? block.predecessors[0].loop : block.loop;
    state.loopRegisters = outer ? this.loopRegisters[outer.index] : NO_REGISTERS;
    if (block.loop === block) this.enterLoop(block);
    else if (block.predecessors.length > 0) this.enterFromPredecessors(block);
    // Only an edge from a block with one successor gets moves.
    if (block.predecessors[0]?.successors.length === 1) this.starts.set(block, state.snapshot());
    block.arrivals = block.parameters.map((value) => state.locationOf(value));
    if (block.loop !== block) return;
    state.loopRegisters = this.loopRegisters[block.index] = [...state.occupied];
  }

  private enterFromPredecessors(block: Block): void {
    const { state, ends, liveInto } = this;
    const { predecessors, parameters } = block;
    const merit = (from: Block): number => from.frequency * 100 + ends[from.index].values.length;
    const model = predecessors.reduce((best, from) => (merit(from) > merit(best) ? from : best));
    const { values, registers } = ends[model.index];
    for (let slot = 0; slot < values.length; slot++) {
      const value = values[slot];
      if (liveInto[value.id] === block) state.assign(value, registers[slot], this.arrivesStored(value, block));
    }
    if (parameters.length === 0) return;
    const wanted = parameters.filter((value) => liveInto[value.id] === block);
    this.seat(wanted, block, model);
  }

  private arrivesStored(value: Value, { predecessors }: Block): boolean {
    for (const from of predecessors) if (!this.ends[from.index].isStored(value)) return false;
    return true;
  }

  /** Gives values registers, as far as they last. Those that can stay where `from` has them choose first. */
  private seat(values: readonly Value[], block: Block, from: Block): void {
    const { state } = this;
    const arriving = (value: Value): number => {
      const slot = block.parameters.indexOf(value);
      return this.ends[from.index].locationOf(slot < 0 ? value : from.passed[slot]);
    };
    const take = (value: Value, register: number): void => {
      const stored = !block.parameters.includes(value) && this.ends[from.index].isStored(value);
      state.assign(value, register, stored);
    };
    for (const value of values) {
      const register = arriving(value);
      const isInvariant = !block.parameters.includes(value);
      const isSafe = register >= 0 && !(this.liveness.destroyed[value.id] & bit(register));
      if (isInvariant && isSafe && state.isFree(value, register)) take(value, register);
    }
    for (const settle of [false, true]) {
      for (const value of values) {
        if (state.locationOf(value) !== HOME) continue;
        const register = state.freeRegister(value, 0, arriving(value));
        const isWanted = register === arriving(value) || register === state.preferences.of(value);
        if (register >= 0 && (settle || isWanted)) take(value, register);
      }
    }
  }

  private enterLoop(header: Block): void {
    const { state } = this;
    const blocks = this.code.blocks.slice(header.index, header.loopEnd);
    const weights = weighUses(blocks);
    const chosen = flatMap(FILES, (file) => this.chooseForLoop(blocks, file, weights));
    this.seat(chosen, header, header.predecessors[0]);
    for (const value of chosen)
      if (state.locationOf(value) !== HOME) state.preferences.set(value, state.locationOf(value));
  }

  /** The values of one file that a loop starts with in registers, the most deserving first. */
  private chooseForLoop(blocks: readonly Block[], file: File, weights: ReadonlyMap<Value, number>): Value[] {
    const { liveness, state } = this;
    const header = blocks[0];
    const before = this.ends[header.predecessors[0].index];
    const capacity = countRegisters(this.code.registers.allocatable[file]);
    const excess = blocks.reduce((most, { index }) => Math.max(most, liveness.pressure[index][file]), 0) - capacity;
    const ranked = liveness.atStart[header.index].values
      .filter((value) => value.file === file)
      .map((value) => {
        // A brief loop may not run at all, so nothing is loaded for it beforehand.
        const isLoaded = before.locationOf(value) !== HOME;
        const worth = header.brief && !isLoaded ? -1 : (weights.get(value) ?? (isLoaded ? 0 : -1));
        return { value, worth, isCarried: header.parameters.includes(value) };
      })
      .sort((one, other) => other.worth - one.worth || state.nextUse[one.value.id] - state.nextUse[other.value.id]);
    const invariants = ranked.filter(({ isCarried }) => !isCarried);
    const kept = invariants.slice(0, Math.max(0, invariants.length - Math.max(0, excess)));
    return ranked
      .filter(({ isCarried }) => isCarried)
      .concat(kept.filter(({ worth }) => worth >= 0))
      .slice(0, capacity)
      .map(({ value }) => value);
  }

  private connect(from: Block, to: Block): void {
    const end = this.ends[from.index];
    const start = this.starts.get(to) as Snapshot;
    for (const target of this.liveness.atStart[to.index].values) {
      const slot = to.parameters.indexOf(target);
      const source = slot < 0 ? target : from.passed[slot];
      const held = end.locationOf(source);
      const wanted = start.locationOf(target);
      if (wanted !== HOME && wanted !== held) from.onExit.push({ source, from: held, target, to: wanted });
      if (start.isStored(target) && (slot >= 0 || !end.isStored(source)))
        from.onExit.push({ source, from: held, target, to: HOME });
    }
    if (from.onExit.length > 0)
      this.pending.push({ moves: from.onExit, busy: end.occupied, frequency: from.frequency });
  }

  private storeAtDefinitions(): void {
    const isSpill = ({ source, from, target, to }: Move): boolean => source === target && from !== HOME && to === HOME;
    const cost = new Map<Value, number>();
    for (const { moves, frequency } of this.pending) {
      for (const move of moves) if (isSpill(move)) cost.set(move.source, (cost.get(move.source) ?? 0) + frequency);
    }
    if (cost.size === 0) return;
    const early = new Set<Value>();
    for (const block of this.code.blocks) {
      const consider = (value: Value, from: number, moves: Move[]): void => {
        if (from === HOME || (cost.get(value) ?? 0) <= block.frequency) return;
        early.add(value);
        this.code.ensureHome(value);
        moves.push({ source: value, from, target: value, to: HOME });
      };
      for (const [slot, value] of block.parameters.entries()) consider(value, block.arrivals[slot], block.onEntry);
      for (const { definitions, after } of block.instructions) {
        for (const { value, location } of definitions) consider(value, location, after);
      }
    }
    for (const { moves } of this.pending) {
      moves.splice(0, moves.length, ...moves.filter((move) => !(isSpill(move) && early.has(move.source))));
    }
  }
}

/** Allocates, proves the allocation if asked to, and moves the making of the frame to where it is needed. */
export function assignRegisters<Payload extends { readonly kind: string }>(
  code: MachineCode<Payload>,
  { step, verify, optimize }: Generation,
): void {
  step("allocate", () => {
    allocateRegisters(code);
    if (verify) checkAllocation(code);
    if (optimize) shrinkWrap(code);
  });
}

/** Names a register or a home. */
const placeOf = (value: Value, location: Location): number =>
  location === HOME ? -1 - value.id : value.file * 32 + location;

const sourceOf = (move: Move): number => placeOf(move.source, move.from);
const targetOf = (move: Move): number => placeOf(move.target, move.to);

/** Orders a parallel move, so that nothing is overwritten before it is read and no move goes from memory to memory. */
class MoveSequencer {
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
    if (from !== HOME || to !== HOME) return void ordered.push(move);
    const spare = this.spare(source, taken);
    const via = spare >= 0 ? spare : lowestRegister(source.allowed & ~this.code.registers.calleeSaved[source.file]);
    const load = { ...move, target: source, to: via };
    const store = { ...move, from: via };
    if (spare >= 0) return void ordered.push(load, store);
    const saved = this.code.newValue(source.file, this.code.widest[source.file]);
    this.code.ensureHome(saved);
    const save = { source: saved, from: via, target: saved, to: HOME };
    ordered.push(save, load, store, { ...save, from: HOME, to: via });
  }
}
