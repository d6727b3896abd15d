// Liveness, as the distance to each value's next use (Braun and Hack, 2009). Leaving a loop counts as a long way, so a
// value that a loop does not need is the first to give up its register.

import { filled } from "../ssa/lists.js";
import {
  bit,
  countRegisters,
  FILES,
  type Instruction,
  type MachineBlock,
  type MachineCode,
  NO_REGISTERS,
  type RegisterMask,
  type Value,
} from "./code.js";

type Block = MachineBlock<unknown>;

/** The live values, and for each the distance to its next use. */
interface Live {
  readonly values: readonly Value[];
  readonly distances: readonly number[];
}

export const NEVER = 2 ** 30 - 1;
const LOOP_EXIT = 1e4;
const COLD = 1e6;
/** Distances stay small integers, and below `NEVER`. */
const FARTHEST = 1e9;

const NOTHING: Live = { values: [], distances: [] };

/** What is live at one point of a scan, in the order in which it became so. */
class LiveSet {
  /** By file. */
  readonly counts = [0, 0, 0];
  /** By value. */
  private readonly distances: number[];
  private readonly slots: number[];
  /** A value that has left stays here until the next compaction, but `slots` no longer points at it. */
  private readonly order: Value[] = [];
  private length = 0;

  constructor(valueCount: number) {
    this.distances = filled(valueCount, NEVER);
    this.slots = filled(valueCount, -1);
  }

  distanceOf({ id }: Value): number {
    return this.distances[id];
  }

  set(value: Value, distance: number): void {
    this.distances[value.id] = distance;
    if (this.slots[value.id] >= 0) return;
    this.slots[value.id] = this.length;
    this.order[this.length++] = value;
    this.counts[value.file]++;
  }

  delete({ id, file }: Value): void {
    if (this.slots[id] < 0) return;
    this.slots[id] = -1;
    this.distances[id] = NEVER;
    this.counts[file]--;
  }

  values(): Value[] {
    const { order, slots } = this;
    let kept = 0;
    for (let slot = 0; slot < this.length; slot++) {
      const value = order[slot];
      if (slots[value.id] !== slot) continue;
      slots[value.id] = kept;
      order[kept++] = value;
    }
    this.length = kept;
    return order.slice(0, kept);
  }

  /** Returns the contents, and is left empty. */
  take(): Live {
    const values = this.values();
    const distances = new Array<number>(values.length);
    for (let slot = 0; slot < values.length; slot++) {
      distances[slot] = this.distanceOf(values[slot]);
      this.delete(values[slot]);
    }
    this.length = 0;
    return { values, distances };
  }
}

export class Liveness {
  /** By block: what is live at its start, its parameters included. */
  readonly atStart: Live[];
  /** By block and file: the most registers needed at once to hold everything. */
  readonly pressure: number[][];
  /** By value: the registers that some instruction destroys during its life. */
  readonly destroyed: RegisterMask[];
  private readonly live: LiveSet;

  constructor(private readonly code: MachineCode<unknown>) {
    const { blocks } = code;
    this.atStart = filled(blocks.length, NOTHING);
    this.pressure = blocks.map(() => [0, 0, 0]);
    this.destroyed = filled(code.valueCount, 0);
    this.live = new LiveSet(code.valueCount);
    for (let end = blocks.length; end > 0; ) {
      let first = blocks[end - 1];
      while (first.loop && (first.loop !== first || first.depth > 1))
        first = first.loop === first ? first.predecessors[0] : first.loop;
      let sweeps = 0;
      for (let index = first.index; index < end; index++) sweeps = Math.max(sweeps, blocks[index].depth);
      // In SSA form, each sweep carries liveness round one more level of loops.
      for (; sweeps >= 0; sweeps--) {
        for (let index = end - 1; index >= first.index; index--) this.scan(blocks[index], sweeps === 0);
      }
      end = first.index;
    }
  }

  private startAtEndOf(block: Block): void {
    const { live } = this;
    for (const successor of block.successors) {
      const penalty = successor.cold ? COLD : successor.depth < block.depth ? LOOP_EXIT : 0;
      const start = block.instructions.length + penalty;
      const { values, distances } = this.atStart[successor.index];
      for (let slot = 0; slot < values.length; slot++) {
        live.set(values[slot], Math.min(start + distances[slot], FARTHEST, live.distanceOf(values[slot])));
      }
      for (const value of successor.parameters) live.delete(value);
      for (const value of block.passed) live.set(value, start);
    }
  }

  private scan(block: Block, record: boolean): void {
    const { live } = this;
    const pressure = this.pressure[block.index];
    this.startAtEndOf(block);
    for (let position = block.instructions.length - 1; position >= 0; position--) {
      const instruction = block.instructions[position];
      if (record) this.measure(pressure, NO_REGISTERS);
      for (const definition of instruction.definitions) {
        definition.nextUse = live.distanceOf(definition.value);
        live.delete(definition.value);
      }
      if (record) {
        for (const use of instruction.uses) use.nextUse = live.distanceOf(use.value);
        if (instruction.destroysRegisters()) this.noteDestroyed(instruction, pressure);
      }
      for (const { value, cold } of instruction.uses) {
        if (!cold) live.set(value, position);
        else if (live.distanceOf(value) === NEVER) live.set(value, position + COLD);
      }
    }
    if (record) this.measure(pressure, NO_REGISTERS);
    for (const value of block.constants) live.delete(value);
    this.atStart[block.index] = live.take();
  }

  private noteDestroyed({ clobbers, definitions }: Instruction<unknown>, pressure: number[]): void {
    const lost: RegisterMask[] = FILES.map((file) => clobbers[file] & this.code.registers.allocatable[file]);
    for (const { value, fixed } of definitions) if (fixed >= 0) lost[value.file] |= bit(fixed);
    for (const value of this.live.values()) this.destroyed[value.id] |= lost[value.file];
    this.measure(pressure, lost.map(countRegisters));
  }

  private measure(pressure: number[], extra: readonly number[]): void {
    for (let file = 0; file < FILES.length; file++) {
      pressure[file] = Math.max(pressure[file], this.live.counts[file] + extra[file]);
    }
  }
}
