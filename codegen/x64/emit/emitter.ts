// Turns allocated machine code into bytes.

import type { Label } from "../../machine/assembly.js";
import { HOME, type Instruction, type MachineCode, type Move, VECTOR } from "../../machine/code.js";
import { Emitter } from "../../machine/emitter.js";
import type { Address, Decorations, EncodedOperand, Form } from "../encoding/form.js";
import type { Kind } from "../form-finder.js";
import {
  type ConditionCode,
  type Encoded,
  negate,
  type Operand,
  type Operation,
  type Own,
  readsFlags,
} from "../operations.js";
import { CONVENTION, STATUS } from "../registers.js";
import type { Assembler } from "./assembler.js";
import { reusesFlags } from "./flag-reuse.js";
import type { Frame } from "./frame.js";
import { loadInteger, Moves } from "./moves.js";

/** Whether an operand names a register that only EVEX can. */
const isHigh = (operand: EncodedOperand): boolean =>
  typeof operand === "object" ? (operand.index ?? 0) >= 16 : typeof operand === "number" && operand >= 16;

const withMask = ({ zeroing, broadcast, rounding }: Decorations, mask: number | undefined): Decorations => ({
  mask,
  zeroing,
  broadcast,
  rounding,
});

export class X64Emitter extends Emitter<Own, ConditionCode, Assembler> {
  protected readonly negate = negate;
  protected readonly isRedundant = reusesFlags;
  private readonly moves: Moves;

  constructor(
    code: MachineCode<Operation>,
    protected readonly frame: Frame,
    protected readonly assembler: Assembler,
  ) {
    super(code, CONVENTION);
    this.moves = new Moves(assembler, frame);
  }

  protected leave(hasFrame: boolean): void {
    this.clearUpperHalves();
    if (hasFrame) this.frame.leave(this.assembler);
    this.assembler.emit("ret", null, []);
  }

  protected move(move: Move, reader?: Operation): void {
    this.moves.emit(move, reader !== undefined && readsFlags(reader));
  }

  protected loadInteger(register: number, value: bigint): void {
    loadInteger(this.assembler, register, value, false);
  }

  protected call(callee: number, failed: Label): void {
    const { assembler } = this;
    this.clearUpperHalves();
    assembler.emit("call", null, [["m8", assembler.cell("method", callee)]]);
    assembler.emit("test", null, [
      ["g32", STATUS],
      ["g32", STATUS],
    ]);
    assembler.jump(failed, "ne");
  }

  protected own(payload: Own, instruction: Instruction<unknown>): void {
    if (payload.kind === "encoded") this.encoded(payload);
    else this.sum(instruction, `g${payload.bits}`, payload.constant);
  }

  private encoded({ choice, operands, mask, decorations }: Encoded): void {
    const placed = operands.map((operand) => this.operand(operand));
    const form = placed.some(isHigh) ? (choice.evex as Form) : choice.form;
    this.assembler.encode(form, placed, decorations && withMask(decorations, mask?.location));
  }

  private operand(operand: Operand): EncodedOperand {
    if (typeof operand === "bigint") return operand;
    if ("location" in operand) return operand.location === HOME ? this.moves.homeOf(operand.value) : operand.location;
    const { base, displacement } = operand;
    const index = operand.index?.location ?? null;
    const scale = (index === null ? 1 : operand.scale) as Address["scale"];
    if (typeof base !== "string") return { base: base?.location ?? null, index, scale, displacement };
    return { ...this.frame.address(base, displacement), index, scale };
  }

  private sum({ uses, definitions }: Instruction<unknown>, kind: Kind, constant: bigint | null): void {
    const result = definitions[0].location;
    const left = uses[0].location;
    const right = uses.at(1)?.location;
    const written = [kind, result] as const;
    if (constant !== null && result === left) {
      // -128 fits a byte and 128 does not.
      this.assembler.emit(constant === 128n ? "sub" : "add", written, [written], constant === 128n ? -128n : constant);
    } else if (result === left || result === right) {
      this.assembler.emit("add", written, [written, [kind, result === left ? (right as number) : left]]);
    } else {
      this.assembler.emit("lea", written, [
        ["m0", { base: left, index: right ?? null, scale: 1, displacement: Number(constant ?? 0) }],
      ]);
    }
  }

  /** Legacy SSE code, in a caller or a callee, runs slowly while the upper halves of the registers are in use. */
  private clearUpperHalves(): void {
    if (this.code.widest[VECTOR] > 16) this.assembler.emit("vzeroupper", null, []);
  }
}
