import type { MachineCode } from "../../machine/code.js";
import { type FrameArea, type FrameNeeds, type FrameOffsets, layOutFrame } from "../../machine/convention.js";
import type { Address } from "../encoding/form.js";
import { RSP } from "../registers.js";
import { type Assembler, at } from "./assembler.js";

export class Frame {
  readonly bytes: number;
  private readonly saved: readonly number[];
  private readonly reserved: number;
  private readonly offsets: FrameOffsets;

  constructor(code: MachineCode<unknown>, needs: FrameNeeds) {
    this.saved = code.savedRegisters;
    const pushed = 8 * (this.saved.length + 1);
    this.offsets = layOutFrame(needs, pushed);
    this.bytes = this.offsets.incoming;
    this.reserved = this.bytes - pushed;
  }

  address(area: FrameArea | "slots", offset: number): Address {
    return at(RSP, this.offsets[area] + offset);
  }

  enter(assembler: Assembler): void {
    for (const register of this.saved) assembler.emit("push", null, [["g64", register]]);
    this.adjust(assembler, "sub");
  }

  leave(assembler: Assembler): void {
    this.adjust(assembler, "add");
    for (const register of this.saved.toReversed()) assembler.emit("pop", ["g64", register], []);
  }

  private adjust(assembler: Assembler, name: string): void {
    if (this.reserved > 0) assembler.emit(name, ["g64", RSP], [["g64", RSP]], BigInt(this.reserved));
  }
}
