import type { MachineCode } from "../../machine/code.js";
import { type FrameNeeds, type FrameOffsets, layOutFrame } from "../../machine/convention.js";
import { LINK, SP } from "../registers.js";
import type { Assembler } from "./assembler.js";

/** How far `stp` reaches. */
const MAX_PAIR_OFFSET = 512;

export class Frame {
  readonly offsets: FrameOffsets;
  private readonly saved: readonly number[];
  private readonly savedBytes: number;
  /** How far the stack pointer moves before the registers are saved. In a large frame the rest follows. */
  private readonly firstStep: number;

  constructor(code: MachineCode<unknown>, needs: FrameNeeds) {
    this.saved = [...code.savedRegisters, ...(needs.calls ? [LINK] : [])];
    this.savedBytes = 16 * Math.ceil(this.saved.length / 2);
    this.offsets = layOutFrame(needs, this.savedBytes);
    this.firstStep = this.bytes <= MAX_PAIR_OFFSET ? this.bytes : this.savedBytes;
  }

  get bytes(): number {
    return this.offsets.incoming;
  }

  enter(assembler: Assembler): void {
    assembler.add(SP, SP, -this.firstStep);
    assembler.transferAll("st", "x", this.saved, SP, this.firstStep - this.savedBytes);
    assembler.add(SP, SP, this.firstStep - this.bytes);
  }

  leave(assembler: Assembler): void {
    assembler.add(SP, SP, this.bytes - this.firstStep);
    assembler.transferAll("ld", "x", this.saved, SP, this.firstStep - this.savedBytes);
    assembler.add(SP, SP, this.firstStep);
  }
}
