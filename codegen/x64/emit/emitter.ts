// Turns allocated machine code into bytes: instructions, the frame, and the allocator's moves, spills and constants.

import type { Label } from "../../machine/assembly.js";
import {
  GENERAL,
  HOME,
  type Instruction,
  isAddressOfHome,
  MASK,
  type MachineCode,
  type Move,
  type Value,
  VECTOR,
} from "../../machine/code.js";
import { type FrameNeeds, type FrameOffsets, layOutFrame } from "../../machine/convention.js";
import { Emitter } from "../../machine/emitter.js";
import { repeatBits } from "../../ssa/constants.js";
import type { Address, EncodedOperand, Form } from "../encoding/form.js";
import type { Kind } from "../encoding/forms.js";
import { CONVENTION, RSP, STATUS } from "../encoding/registers.js";
import { type ConditionCode, negate } from "../encoding/tables/general.js";
import {
  type Encoded,
  type Operand,
  type Operation,
  type Own,
  readsFlags,
  vectorMove,
} from "../select/instructions.js";
import { type Assembler, at, loadInteger } from "./assembler.js";

const STACK = ["g64", RSP] as const;

/** Whether an operand names a register that only EVEX can. */
const isHigh = (operand: EncodedOperand): boolean =>
  typeof operand === "object" ? (operand.index ?? 0) >= 16 : typeof operand === "number" && operand >= 16;

export class X64Emitter extends Emitter<Own, ConditionCode, Assembler> {
  protected readonly negate = negate;
  protected readonly isRedundant = reusesFlags;
  protected readonly offsets: FrameOffsets;
  private readonly saved = this.code.savedRegisters;
  /** The bytes of the frame below the saved registers. */
  private readonly reserved: bigint;

  constructor(code: MachineCode<Operation>, needs: FrameNeeds, assembler: Assembler) {
    super(code, assembler, CONVENTION);
    const pushed = 8 * (this.saved.length + 1);
    this.offsets = layOutFrame(needs, pushed);
    this.reserved = BigInt(this.offsets.incoming - pushed);
  }

  protected enter(): void {
    for (const register of this.saved) this.assembler.emit("push", null, [["g64", register]]);
    if (this.reserved > 0n) this.assembler.emit("sub", STACK, [STACK], this.reserved);
  }

  protected leave(hasFrame: boolean): void {
    const { assembler } = this;
    this.clearUpperHalves();
    if (hasFrame) {
      if (this.reserved > 0n) assembler.emit("add", STACK, [STACK], this.reserved);
      for (const register of this.saved.toReversed()) assembler.emit("pop", ["g64", register], []);
    }
    assembler.emit("ret", null, []);
  }

  protected move({ source, from, target, to }: Move, reader?: Operation): void {
    const { assembler } = this;
    const { file, constant } = source;
    const bytes = to === HOME ? target.bytes : Math.min(source.bytes, target.bytes);
    const kind: Kind = file === GENERAL ? `g${bytes * 8}` : file === MASK ? "k" : `v${Math.max(128, bytes * 8)}`;
    const name = file === GENERAL ? "mov" : file === MASK ? "kmovq" : vectorMove(bytes);
    if (to === HOME) {
      const home = [`m${bytes}`, this.homeOf(target)] as const;
      assembler.emit(name, null, [home, [kind, from]]);
    } else if (from !== HOME && !(file === VECTOR && constant?.info === 0n)) {
      assembler.emit(kind[0] === "v" ? "movaps" : name, [kind, to], [[kind, from]]);
    } else if (isAddressOfHome(source)) {
      assembler.emit("lea", [kind, to], [["m0", this.homeOf(source)]]);
    } else if (constant?.op === "constant" && file === GENERAL) {
      loadInteger(assembler, to, BigInt.asUintN(bytes * 8, constant.info), reader !== undefined && readsFlags(reader));
    } else if (constant?.op !== "constant" || file === MASK || !this.makeVector(constant.info, bytes, [kind, to])) {
      assembler.emit(name, [kind, to], [[`m${bytes}`, this.homeOf(source)]]);
    }
  }

  protected loadInteger(register: number, value: bigint): void {
    loadInteger(this.assembler, register, value, false);
  }

  protected call(callee: number, failed: Label): void {
    const { assembler } = this;
    this.clearUpperHalves();
    assembler.emit("call", null, [["m8", assembler.cell("method", callee)]]);
    const status = ["g32", STATUS] as const;
    assembler.emit("test", null, [status, status]);
    assembler.jump(failed, "ne");
  }

  protected own(payload: Own, instruction: Instruction<unknown>): void {
    if (payload.kind === "encoded") this.encoded(payload);
    else this.sum(instruction, `g${payload.bits}`, payload.constant);
  }

  private encoded({ choice, operands, mask, decorations }: Encoded): void {
    const placed = operands.map((operand) => this.operand(operand));
    const form = placed.some(isHigh) ? (choice.evex as Form) : choice.form;
    this.assembler.encode(form, placed, decorations && { ...decorations, mask: mask?.location });
  }

  private operand(operand: Operand): EncodedOperand {
    if (typeof operand === "bigint") return operand;
    if ("location" in operand) return operand.location === HOME ? this.homeOf(operand.value) : operand.location;
    const { base, displacement } = operand;
    const index = operand.index?.location ?? null;
    const scale = (index === null ? 1 : operand.scale) as Address["scale"];
    if (typeof base !== "string") return { base: base?.location ?? null, index, scale, displacement };
    return { ...this.inFrame(base, displacement), index, scale };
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
      const address: Address = { base: left, index: right ?? null, scale: 1, displacement: Number(constant ?? 0) };
      this.assembler.emit("lea", written, [["m0", address]]);
    }
  }

  private inFrame(area: keyof FrameOffsets, offset: number): Address {
    return at(RSP, this.offsets[area] + offset);
  }

  private homeOf({ constant, slot, bytes }: Value): Address {
    if (constant?.op === "constant") return this.assembler.constant(constant.info, bytes);
    if (constant?.op === "table") return this.assembler.table(constant.info);
    return constant?.op === "scratch" ? this.inFrame("scratch", constant.info) : this.inFrame("slots", slot);
  }

  /** Makes a vector constant without storing all of it, if it can. */
  private makeVector(bits: bigint, bytes: number, register: readonly [Kind, number]): boolean {
    const { assembler } = this;
    const low = ["v128", register[1]] as const;
    const repeats = (laneBits: number): boolean => bits === repeatBits(bits, laneBits, (bytes * 8) / laneBits);
    if (bits === 0n) {
      assembler.emit("xorps", low, [low, low]);
    } else if (bytes === 16 && bits === 2n ** 128n - 1n && register[1] < 16) {
      assembler.emit("pcmpeqd", low, [low, low]);
    } else if (bytes > 16 && repeats(64)) {
      assembler.emit("vbroadcastsd", register, [["m8", assembler.constant(BigInt.asUintN(64, bits), 8)]]);
    } else {
      return false;
    }
    return true;
  }

  /** Legacy SSE code, in a caller or a callee, runs slowly while the upper halves of the registers are in use. */
  private clearUpperHalves(): void {
    if (this.code.widest[VECTOR] > 16) this.assembler.emit("vzeroupper", null, []);
  }
}

type Sequence = readonly Instruction<Operation>[];

/** These leave the zero flag as a test of their result would. */
const SETS_ZERO_FLAG = /^(add|sub|and|or|xor|neg|andn|blsr)$/;
const KEEPS_FLAGS = /^(cmov|set|movzx$|lea$)/;

const formOf = ({ payload }: Instruction<Operation>) => (payload.kind === "encoded" ? payload.choice.form : undefined);

/** A test for zero of what the instruction just before computed. */
function testsLastResult(instructions: Sequence, position: number): boolean {
  const [previous, test] = [instructions[position - 1], instructions[position]];
  const reader = instructions[position + 1].payload;
  const source = formOf(previous);
  return (
    (reader.kind === "branch" || reader.kind === "guard") &&
    (reader.code === "e" || reader.code === "ne") &&
    source !== undefined &&
    SETS_ZERO_FLAG.test(source.mnemonic) &&
    source.size === formOf(test)?.size &&
    test.uses.length === 2 &&
    test.uses.every(({ value }) => value === previous.definitions[0]?.value)
  );
}

const sameOperand = (one: Operand, other: Operand): boolean =>
  typeof one === "bigint" || typeof other === "bigint"
    ? one === other
    : "value" in one && "value" in other && one.value === other.value;

/** The same comparison again, as when one condition makes several selections. */
function repeatsComparison(instructions: Sequence, position: number): boolean {
  const { payload } = instructions[position];
  for (let earlier = position - 1; earlier >= 0 && payload.kind === "encoded"; earlier--) {
    const { payload: other, before, after } = instructions[earlier];
    if (other.kind !== "encoded" || after.length > 0) return false;
    if (other.choice.form === payload.choice.form)
      return other.operands.every((operand, slot) => sameOperand(operand, payload.operands[slot]));
    // A constant may be made by `xor`.
    if (!KEEPS_FLAGS.test(other.choice.form.mnemonic) || before.some(({ source }) => source.constant)) return false;
  }
  return false;
}

/** Whether a comparison would only set the flags as they already are. */
function reusesFlags(instructions: Sequence, position: number): boolean {
  const mnemonic = formOf(instructions[position])?.mnemonic;
  if ((mnemonic !== "test" && mnemonic !== "cmp") || position === 0 || instructions[position].before.length > 0)
    return false;
  return (mnemonic === "test" && testsLastResult(instructions, position)) || repeatsComparison(instructions, position);
}
