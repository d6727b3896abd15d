import { Assembler } from "../arm64/emit/assembler.js";
import { encode, formNamed } from "../arm64/encoding/forms.js";
import { FRAME, LINK, SP, ZR } from "../arm64/encoding/registers.js";
import { type Label, newLabel } from "../machine/assembly.js";
import { Frame, type Machine, type Register, type Relation, type Slot, type Value } from "./machine.js";

const KEPT = [19, 20, 21, 22];
const SAVED = [FRAME, LINK, ...KEPT];
const ARGUMENT_REGISTERS = [0, 1, 2, 3, 4, 5, 6, 7];
const SCRATCH = 9;
const CONDITIONS = { equal: "eq", notEqual: "ne", below: "lo" } as const;

/** `mrs x0, fpcr` and `msr fpcr, x0`. Kernels never use them, so they have no rows. FPCR is 0 by default. */
const [READ_FPCR, WRITE_FPCR] = [0xd53b4400, 0xd51b4400];

const baseOf = ({ base }: Slot): number => (base === "frame" ? SP : KEPT[base.index]);

/** `Assembler` has a `call`, an `add` and a `jump` of its own, so the machine holds one instead of being one. */
class BridgeAssembler extends Assembler {
  private readonly pointers: { point: Label; to: number; label: Label; offset: number }[] = [];

  raw(bytes: readonly number[]): void {
    this.bytes.push(...bytes);
  }

  word(word: number): void {
    this.raw([0, 8, 16, 24].map((shift) => (word >>> shift) & 0xff));
  }

  pointAt(to: number, label: Label, offset: number): void {
    this.pointers.push({ point: this.here(), to, label, offset });
    this.word(0);
  }

  code(): Uint8Array {
    const { bytes } = this.finish();
    const view = new DataView(bytes.buffer);
    for (const { point, to, label, offset } of this.pointers) {
      const distance = this.resolve(label) + offset - this.resolve(point);
      view.setUint32(this.resolve(point), encode(formNamed("adr x, #"), [to, distance]), true);
    }
    return bytes;
  }

  offsetOf(label: Label): number {
    return this.resolve(label);
  }
}

export class Arm64Machine implements Machine {
  readonly registerArguments = ARGUMENT_REGISTERS.length;
  private readonly assembler = new BridgeAssembler();

  bind(label: Label): void {
    this.assembler.bind(label);
  }

  prologue(): void {
    const { assembler } = this;
    assembler.add(SP, SP, -8 * SAVED.length);
    assembler.transferAll("st", "x", SAVED, SP, 0);
    assembler.add(FRAME, SP, 0);
    assembler.add(SP, SP, -8 * Frame.slots);
  }

  return(value: Value): void {
    const { assembler } = this;
    this.load(0, value);
    assembler.add(SP, SP, 8 * Frame.slots);
    assembler.transferAll("ld", "x", SAVED, SP, 0);
    assembler.add(SP, SP, 8 * SAVED.length);
    assembler.emit("ret");
  }

  move(to: Register | Slot, value: Value): void {
    if (to.kind === "register") this.load(KEPT[to.index], value);
    else this.assembler.transfer("str x", this.inRegister(value), baseOf(to), 8 * to.index);
  }

  add({ index }: Register, addend: number): void {
    this.assembler.add(KEPT[index], KEPT[index], addend);
  }

  jump(target: Label): void {
    this.assembler.jump(target);
  }

  jumpIf({ index }: Register, relation: Relation, right: Value, target: Label): void {
    if (typeof right === "number") this.assembler.emit("cmp x, #", KEPT[index], right);
    else this.assembler.emit("cmp x, x", KEPT[index], this.inRegister(right));
    this.assembler.jump(target, { kind: "flags", code: CONDITIONS[relation] });
  }

  jumpIfFailed(target: Label): void {
    this.assembler.jump(target, { kind: "zero", isZero: false, register: { location: 0 }, bytes: 4 });
  }

  call(pointer: Parameters<Machine["call"]>[0], ...args: Value[]): void {
    for (const [position, value] of args.entries()) this.load(ARGUMENT_REGISTERS[position], value);
    this.load(SCRATCH, pointer);
    if (pointer.kind === "label") this.assembler.transfer("ldr x", SCRATCH, SCRATCH, 0);
    this.assembler.emit("blr x", SCRATCH);
  }

  callWithArguments(pointer: Slot, first: Slot): void {
    const { assembler } = this;
    const [usual, done] = [newLabel(), newLabel()];
    assembler.word(READ_FPCR + SCRATCH);
    assembler.jump(usual, { kind: "zero", isZero: true, register: { location: SCRATCH }, bytes: 8 });
    assembler.transfer("str x", SCRATCH, SP, 8 * Frame.floatControl);
    assembler.word(WRITE_FPCR + ZR);
    this.passArguments(pointer, first);
    assembler.transfer("ldr x", SCRATCH, SP, 8 * Frame.floatControl);
    assembler.word(WRITE_FPCR + SCRATCH);
    assembler.jump(done);
    assembler.bind(usual);
    this.passArguments(pointer, first);
    assembler.bind(done);
  }

  raw(bytes: readonly number[]): void {
    this.assembler.raw(bytes);
  }

  code(): Uint8Array {
    return this.assembler.code();
  }

  offsetOf(label: Label): number {
    return this.assembler.offsetOf(label);
  }

  private passArguments(pointer: Slot, first: Slot): void {
    const { assembler } = this;
    const below = 8 * (Frame.arguments + ARGUMENT_REGISTERS.length);
    assembler.transferAll("ld", "x", ARGUMENT_REGISTERS, baseOf(first), 8 * first.index);
    assembler.add(SP, SP, below);
    this.call(pointer);
    assembler.add(SP, SP, -below);
  }

  private inRegister(value: Value): number {
    if (typeof value !== "number") {
      if (value.kind === "register") return KEPT[value.index];
      if (value.kind === "parameter") return ARGUMENT_REGISTERS[value.index];
      if (value.kind === "result") return 0;
    }
    this.load(SCRATCH, value);
    return SCRATCH;
  }

  private load(to: number, value: Value): void {
    const { assembler } = this;
    if (typeof value === "number") return assembler.loadInteger(to, BigInt(value));
    switch (value.kind) {
      case "slot":
        return assembler.transfer("ldr x", to, baseOf(value), 8 * value.index);
      case "address":
        return assembler.add(to, baseOf(value.of), 8 * value.of.index);
      case "label":
        return assembler.pointAt(to, value.label, value.offset);
      default:
        return assembler.emit("mov x, x", to, this.inRegister(value));
    }
  }
}
