// Which register each value would best have, so that moves between values come to nothing.

import { filled } from "../ssa/lists.js";
import type { MachineCode, Value } from "./code.js";

/** Chains through nested loops can be circular. */
const MAX_CHAIN = 6;

export class Preferences {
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
