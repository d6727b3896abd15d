// Machine code before and after register allocation. The allocator sees operands and constraints; what an instruction
// does is a payload that only its target reads.

import type { Position } from "../../abi/position.js";
import type { Node } from "../ssa/graph.js";

/** General, vector or mask registers. */
export type File = 0 | 1 | 2;
export const GENERAL = 0;
export const VECTOR = 1;
export const MASK = 2;
export const FILES: readonly File[] = [GENERAL, VECTOR, MASK];

/** A bit per register of one file. No file has more than 32. */
export type RegisterMask = number;
export type RegisterMasks = readonly [RegisterMask, RegisterMask, RegisterMask];
export const NO_REGISTERS: RegisterMasks = [0, 0, 0];

/** A register number within the value's file, or `HOME`. */
export type Location = number;
/** The value's stack slot, or for a constant, wherever the target keeps it. */
export const HOME = -1;

export const bit = (register: number): RegisterMask => 1 << register;
export const maskOf = (registers: readonly number[]): RegisterMask =>
  registers.reduce((mask, each) => mask | bit(each), 0);
export const lowestRegister = (mask: RegisterMask): number => 31 - Math.clz32(mask & -mask);

export function registersIn(mask: RegisterMask): number[] {
  const registers: number[] = [];
  for (let rest = mask; rest !== 0; rest &= rest - 1) registers.push(lowestRegister(rest));
  return registers;
}

export const countRegisters = (mask: RegisterMask): number => registersIn(mask).length;

export interface RegisterFiles {
  readonly allocatable: RegisterMasks;
  readonly calleeSaved: RegisterMasks;
}

/** A virtual register. It is defined once. */
export class Value {
  /** The registers that every instruction touching it can encode. */
  allowed: RegisterMask = -1;
  /** The offset of its stack slot among the slots, once it has one. */
  slot = -1;

  constructor(
    readonly id: number,
    readonly file: File,
    readonly bytes: number,
    /** Set if it is made afresh wherever needed, and never stored. */
    readonly constant: Node | null = null,
  ) {}
}

export interface Use {
  value: Value;
  /** The register that it must be in, or -1. */
  readonly fixed: number;
  /** The bytes that the instruction would read from `HOME`; 0 if it must have a register. */
  readonly memoryBytes: number;
  /** Only a failure reads it, so it is no reason to keep the value in a register. */
  readonly cold: boolean;
  /** Where in its block the value is used next, if it is (see liveness.ts). */
  nextUse: number;
  location: Location;
}

export interface Definition {
  readonly value: Value;
  readonly fixed: number;
  /** The use whose register it overwrites. */
  readonly tied: Use | null;
  /** A use whose register it would best take. */
  readonly near: Use | null;
  /** It may share a register with no use. */
  readonly early: boolean;
  nextUse: number;
  location: Location;
}

export const use = (value: Value, { fixed = -1, memoryBytes = 0, cold = false }: Partial<Use> = {}): Use => ({
  value,
  fixed,
  memoryBytes,
  cold,
  nextUse: 0,
  location: HOME,
});

export const isFixed = ({ fixed }: Use | Definition): boolean => fixed >= 0;

export const define = (
  value: Value,
  { fixed = -1, tied = null, near = null, early = false }: Partial<Definition> = {},
): Definition => ({ value, fixed, tied, near, early, nextUse: 0, location: HOME });

/** It is the address of its home, and not what lies there. */
export const isAddressOfHome = ({ constant }: Value): boolean =>
  constant?.op === "scratch" || (constant?.op === "table" && typeof constant.info === "string");

export const acceptsHome = ({ value, memoryBytes }: Use): boolean =>
  memoryBytes > 0 && memoryBytes <= value.bytes && !isAddressOfHome(value);

/** Copies `source` from one place to another, where it is then known as `target`. */
export interface Move {
  readonly source: Value;
  readonly from: Location;
  readonly target: Value;
  readonly to: Location;
}

export class Instruction<Payload> {
  /** Destroyed after the uses are read. Only fixed operands are put in them. */
  clobbers: RegisterMasks = NO_REGISTERS;
  /** A use that may trade places with the tied one. */
  commutesWith: Use | null = null;
  /** What the allocator adds around it. */
  before: Move[] = [];
  after: Move[] = [];

  constructor(
    readonly payload: Payload,
    readonly uses: readonly Use[],
    readonly definitions: readonly Definition[],
    readonly at: Position,
  ) {}

  /** Whether it overwrites registers that are not the allocator's to choose. */
  destroysRegisters(): boolean {
    return this.clobbers !== NO_REGISTERS || this.definitions.some(isFixed);
  }
}

export class MachineBlock<Payload> {
  parameters: readonly Value[] = [];
  /** Constants that come into being here, at no cost and in no register. */
  readonly constants: Value[] = [];
  /** With two successors the last one is a branch, which writes no register. */
  instructions: Instruction<Payload>[] = [];
  successors: readonly MachineBlock<Payload>[] = [];
  predecessors: readonly MachineBlock<Payload>[] = [];
  /** For the parameters of a sole successor. */
  passed: readonly Value[] = [];
  /** The header of the innermost loop around it. */
  loop: MachineBlock<Payload> | null = null;
  /** For a loop header, the index of the first block after its loop. */
  loopEnd = -1;
  depth = 0;
  /** It lies in a loop that goes round only a few times. */
  brief = false;
  /** It seldom runs: it ends in a failure, or only rare branches lead to it. */
  cold = false;
  /** False if it runs before the method has made its frame. */
  hasFrame = true;
  /** Where the allocator has each parameter arrive. */
  arrivals: readonly Location[] = [];
  /** What the allocator adds before its instructions, and after them. */
  onEntry: Move[] = [];
  onExit: Move[] = [];

  constructor(readonly index: number) {}

  /** A guess at how often it runs. */
  get frequency(): number {
    return (1 << (3 * Math.min(this.depth, 8))) / (this.cold ? 100 : this.brief ? 4 : 1);
  }
}

export class MachineCode<Payload> {
  /** Each after its forward predecessors, and each loop in one piece. */
  blocks: MachineBlock<Payload>[] = [];
  valueCount = 0;
  /** It has scratch arrays, or takes or gives values on the stack. */
  addressesFrame = false;
  slotBytes = 0;
  /** By file: the size of its largest value. */
  readonly widest = [8, 0, 0];
  /** Every register that allocation used. */
  readonly used: [RegisterMask, RegisterMask, RegisterMask] = [0, 0, 0];

  constructor(readonly registers: RegisterFiles) {}

  newValue(file: File, bytes: number, constant: Node | null = null): Value {
    const value = new Value(this.valueCount++, file, bytes, constant);
    value.allowed = this.registers.allocatable[file];
    this.widest[file] = Math.max(this.widest[file], bytes);
    return value;
  }

  /** The registers that its frame must save, once they are allocated. No target keeps other files across a call. */
  get savedRegisters(): number[] {
    return registersIn(this.used[GENERAL] & this.registers.calleeSaved[GENERAL]);
  }

  /** Gives a value a naturally aligned stack slot, unless it has a home. */
  ensureHome(value: Value): void {
    if (value.constant || value.slot >= 0) return;
    value.slot = Math.ceil(this.slotBytes / value.bytes) * value.bytes;
    this.slotBytes = value.slot + value.bytes;
  }
}
