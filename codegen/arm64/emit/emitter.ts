// Turns allocated machine code into bytes: instructions, the frame, and the allocator's moves, spills and constants.

import { doubleToBits, singleFromBits } from "../../../il/float-bits.js";
import type { Label } from "../../machine/assembly.js";
import { GENERAL, HOME, type Instruction, type MachineCode, type Move } from "../../machine/code.js";
import { type FrameNeeds, type FrameOffsets, layOutFrame } from "../../machine/convention.js";
import { Emitter } from "../../machine/emitter.js";
import { repeatBits } from "../../ssa/constants.js";
import { accepts } from "../encoding/forms.js";
import { CONVENTION, generalClass, LINK, SP } from "../encoding/registers.js";
import { negateTest, type Operand, type Operation, type Own, type Test, transferOf } from "../select/instructions.js";
import type { Assembler } from "./assembler.js";

/** How far `stp` reaches. */
const MAX_PAIR_OFFSET = 512;

export const placed = (operand: Operand): number | bigint => (typeof operand === "object" ? operand.location : operand);

export class Arm64Emitter<Writer extends Assembler> extends Emitter<Own, Test, Writer> {
  protected readonly negate = negateTest;
  protected readonly offsets: FrameOffsets;
  private readonly saved: readonly number[];
  private readonly savedBytes: number;
  /** How far the stack pointer moves before the registers are saved. In a large frame the rest follows. */
  private readonly firstStep: number;

  constructor(code: MachineCode<Operation>, needs: FrameNeeds, assembler: Writer) {
    super(code, assembler, CONVENTION);
    this.saved = [...code.savedRegisters, ...(needs.calls ? [LINK] : [])];
    this.savedBytes = 16 * Math.ceil(this.saved.length / 2);
    this.offsets = layOutFrame(needs, this.savedBytes);
    this.firstStep = this.offsets.incoming <= MAX_PAIR_OFFSET ? this.offsets.incoming : this.savedBytes;
  }

  protected enter(): void {
    const { assembler, firstStep } = this;
    assembler.add(SP, SP, -firstStep);
    assembler.transferAll("st", "x", this.saved, SP, firstStep - this.savedBytes);
    assembler.add(SP, SP, firstStep - this.offsets.incoming);
  }

  protected leave(hasFrame: boolean): void {
    const { assembler, firstStep } = this;
    if (hasFrame) {
      assembler.add(SP, SP, this.offsets.incoming - firstStep);
      assembler.transferAll("ld", "x", this.saved, SP, firstStep - this.savedBytes);
      assembler.add(SP, SP, firstStep);
    }
    assembler.emit("ret");
  }

  protected move({ source, from, target, to }: Move): void {
    const { assembler, offsets } = this;
    const { constant } = source;
    const isGeneral = source.file === GENERAL;
    const bytes = to === HOME ? target.bytes : Math.min(source.bytes, target.bytes);
    if (to === HOME) {
      assembler.transfer(transferOf("str", isGeneral, bytes), from, SP, offsets.slots + target.slot);
    } else if (from !== HOME) {
      assembler.emit(isGeneral ? `mov ${generalClass(bytes)}, ${generalClass(bytes)}` : "mov v.16b, v.16b", to, from);
    } else if (constant?.op === "scratch") {
      assembler.add(to, SP, offsets.scratch + constant.info);
    } else if (constant?.op === "table") {
      assembler.pointAtTable(to, constant.info);
    } else if (constant?.op !== "constant") {
      assembler.transfer(transferOf("ldr", isGeneral, bytes), to, SP, offsets.slots + source.slot);
    } else if (isGeneral) {
      assembler.loadInteger(to, BigInt.asUintN(bytes * 8, constant.info));
    } else {
      loadVector(assembler, to, BigInt.asUintN(bytes * 8, constant.info), bytes);
    }
  }

  protected loadInteger(register: number, value: bigint): void {
    this.assembler.loadInteger(register, value);
  }

  protected call(callee: number, failed: Label): void {
    this.assembler.call(callee, failed);
  }

  /** A comparison that is repeated for a second selection, which leaves the flags alone. */
  protected isRedundant(instructions: readonly Instruction<Operation>[], position: number): boolean {
    const { payload, before } = instructions[position];
    if (payload.kind !== "encoded" || !/^(f?cmp|cmn|tst)$/.test(payload.form.mnemonic) || before.length > 0)
      return false;
    const identity = (operand: Operand): unknown => (typeof operand === "object" ? operand.value : operand);
    const [earlier, between] = [instructions[position - 2]?.payload, instructions[position - 1]?.payload];
    return (
      between?.kind === "encoded" &&
      /^f?cs(el|inc|inv|neg)$/.test(between.form.mnemonic) &&
      earlier?.kind === "encoded" &&
      earlier.form === payload.form &&
      earlier.operands.every((operand, slot) => identity(operand) === identity(payload.operands[slot]))
    );
  }

  protected own(payload: Own, instruction: Instruction<unknown>): void {
    switch (payload.kind) {
      case "encoded":
        return this.assembler.encode(payload.form, payload.operands.map(placed));
      case "blend":
        return this.blend(instruction);
      case "frame": {
        const { transfer, register, area, offset } = payload;
        return this.assembler.transfer(transfer, Number(placed(register)), SP, this.offsets[area] + offset);
      }
    }
  }

  private blend({ uses, definitions: [{ location: result }] }: Instruction<unknown>): void {
    const { assembler } = this;
    const [mask, ifSet, ifClear] = uses.map(({ location }) => location);
    if (result === ifClear) {
      assembler.emit("bit v.16b, v.16b, v.16b", result, ifSet, mask);
    } else if (result === ifSet) {
      assembler.emit("bif v.16b, v.16b, v.16b", result, ifClear, mask);
    } else {
      if (result !== mask) assembler.emit("mov v.16b, v.16b", result, mask);
      assembler.emit("bsl v.16b, v.16b, v.16b", result, ifSet, ifClear);
    }
  }
}

/** The instruction and immediates that fill a vector with these 128 bits, if there is one. */
function fillerOf(bits: bigint): [string, ...bigint[]] | undefined {
  const [byte, half, single, double] = [8, 16, 32, 64].map((width) =>
    repeatBits(bits, width, 128 / width) === bits ? BigInt.asUintN(width, bits) : undefined,
  );
  if (double === undefined) return undefined;
  if (accepts("movi v.2d, #", double)) return ["movi v.2d, #", double];
  if (byte !== undefined) return ["movi v.16b, #", byte];
  if (accepts("fmov v.2d, #", double)) return ["fmov v.2d, #", double];
  if (single === undefined) return undefined;
  const widened = doubleToBits(singleFromBits(Number(single)));
  if (accepts("fmov v.4s, #", widened)) return ["fmov v.4s, #", widened];
  const [lane, width, arrangement] = half === undefined ? [single, 32, "4s"] : [half, 16, "8h"];
  for (const [mnemonic, value] of Object.entries({ movi: lane, mvni: BigInt.asUintN(width, ~lane) })) {
    for (let shift = 0n; shift < width; shift += 8n)
      if ((value & ~(0xffn << shift)) === 0n) return [`${mnemonic} v.${arrangement}, #, lsl #`, value >> shift, shift];
  }
  return undefined;
}

/** A scalar may have copies of itself in the rest of its register. */
export function loadVector(assembler: Assembler, to: number, bits: bigint, bytes: number): void {
  const filler = fillerOf(repeatBits(bits, bytes * 8, 16 / bytes));
  if (filler) assembler.emit(filler[0], to, ...(filler.slice(1) as bigint[]));
  else assembler.loadConstant(transferOf("ldr", false, bytes), to, bits, bytes);
}
