// Turns allocated machine code into bytes.

import type { Label } from "../../machine/assembly.js";
import type { Instruction, MachineCode, Move } from "../../machine/code.js";
import { Emitter } from "../../machine/emitter.js";
import { negateTest, type Operand, type Operation, type Own, type Test } from "../operations.js";
import { CONVENTION, SP } from "../registers.js";
import type { Assembler } from "./assembler.js";
import type { Frame } from "./frame.js";
import { emitMove } from "./moves.js";

export const placed = (operand: Operand): number | bigint => (typeof operand === "object" ? operand.location : operand);

export class Arm64Emitter extends Emitter<Own, Test, Assembler> {
  protected readonly negate = negateTest;

  constructor(
    code: MachineCode<Operation>,
    protected readonly frame: Frame,
    protected readonly assembler: Assembler,
  ) {
    super(code, CONVENTION);
  }

  protected leave(hasFrame: boolean): void {
    if (hasFrame) this.frame.leave(this.assembler);
    this.assembler.emit("ret");
  }

  protected move(move: Move): void {
    emitMove(this.assembler, this.frame, move);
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
        this.assembler.encode(payload.form, payload.operands.map(placed));
        break;
      case "blend":
        this.blend(instruction);
        break;
      case "frame": {
        const { transfer, register, area, offset } = payload;
        this.assembler.transfer(transfer, Number(placed(register)), SP, this.frame.offsets[area] + offset);
        break;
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
