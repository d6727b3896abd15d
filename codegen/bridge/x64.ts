import type { HostConvention } from "../../abi/entry.js";
import { type Label, newLabel } from "../machine/assembly.js";
import { Assembler, at } from "../x64/emit/assembler.js";
import type { Address } from "../x64/encoding/form.js";
import { FormFinder } from "../x64/encoding/forms.js";
import { R10, R11, RAX, RBP, RBX, RSP } from "../x64/encoding/registers.js";
import { HOST_RULES } from "../x64/thunk.js";
import { Frame, type Machine, type Register, type Relation, type Slot, type Value } from "./machine.js";

/** Both conventions keep these. */
const KEPT = [RBX, 12, 13, 14];
const CONDITIONS = { equal: "e", notEqual: "ne", below: "b" } as const;

/** All exceptions masked, rounding to nearest, and neither flush-to-zero nor denormals-are-zero. */
const DEFAULT_MXCSR = 0x1f80;
/** The rest of MXCSR only records exceptions. */
const MXCSR_CONTROLS = 0xffc0;
/** The digits of `0F AE`. Kernels never use them, so they have no rows. */
const [LDMXCSR, STMXCSR] = [2, 3];

const addressOf = ({ base, index }: Slot): Address => at(base === "frame" ? RSP : KEPT[base.index], 8 * index);

export class X64Machine extends Assembler implements Machine {
  readonly registerArguments: number;
  private readonly argumentRegisters: readonly number[];
  /** How many arguments have no slot on the stack. On Windows, those in registers have one too. */
  private readonly slotless: number;
  private readonly pointers: { readonly end: Label; readonly label: Label; readonly offset: number }[] = [];

  constructor(convention: HostConvention) {
    super(new FormFinder((set) => set === "sse2"));
    this.argumentRegisters = HOST_RULES[convention].argumentRegisters;
    this.registerArguments = this.argumentRegisters.length;
    this.slotless = convention === "win64" ? 0 : this.registerArguments;
  }

  prologue(): void {
    this.emit("push", null, [["g64", RBP]]);
    this.emit("mov", ["g64", RBP], [["g64", RSP]]);
    for (const register of KEPT) this.emit("push", null, [["g64", register]]);
    this.addTo(RSP, -8 * Frame.slots);
  }

  return(value: Value): void {
    this.load(RAX, value);
    this.addTo(RSP, 8 * Frame.slots);
    for (const register of [RBP, ...KEPT].reverse()) this.emit("pop", ["g64", register], []);
    this.emit("ret", null, []);
  }

  move(to: Register | Slot, value: Value): void {
    if (to.kind === "register") return this.load(KEPT[to.index], value);
    const source = this.inRegister(value);
    this.emit("mov", null, [
      ["m8", addressOf(to)],
      ["g64", source],
    ]);
  }

  add({ index }: Register, addend: number): void {
    this.addTo(KEPT[index], addend);
  }

  jumpIf({ index }: Register, relation: Relation, right: Value, target: Label): void {
    const left = ["g64", KEPT[index]] as const;
    if (typeof right === "number") this.emit("cmp", null, [left], BigInt(right));
    else this.emit("cmp", null, [left, ["g64", this.inRegister(right)]]);
    this.jump(target, CONDITIONS[relation]);
  }

  jumpIfFailed(target: Label): void {
    this.emit("cmp", null, [["g32", RAX]], 0n);
    this.jump(target, "ne");
  }

  call(pointer: Parameters<Machine["call"]>[0], ...args: Value[]): void {
    for (const [position, value] of args.entries()) {
      if (position < this.argumentRegisters.length) this.load(this.argumentRegisters[position], value);
      else this.move({ kind: "slot", base: "frame", index: Frame.outgoing + position - this.slotless }, value);
    }
    const place = pointer.kind === "slot" ? addressOf(pointer) : at(this.inRegister(pointer), 0);
    this.emit("call", null, [["m8", place]]);
  }

  /** Reading MXCSR is cheap and writing it is not, so it is written only where it is not the default. */
  callWithArguments(pointer: Slot, first: Slot): void {
    const [usual, done] = [newLabel(), newLabel()];
    const [saved, wanted] = [8 * Frame.floatControl, 8 * Frame.floatControl + 8];
    this.accessMxcsr(STMXCSR, saved);
    this.emit("mov", ["g32", R10], [["m4", at(RSP, saved)]]);
    this.emit("and", ["g32", R10], [["g32", R10]], BigInt(MXCSR_CONTROLS));
    this.emit("cmp", null, [["g32", R10]], BigInt(DEFAULT_MXCSR));
    this.jump(usual, "e");
    this.move({ kind: "slot", base: "frame", index: wanted / 8 }, DEFAULT_MXCSR);
    this.accessMxcsr(LDMXCSR, wanted);
    this.passArguments(pointer, first);
    this.accessMxcsr(LDMXCSR, saved);
    this.jump(done);
    this.bind(usual);
    this.passArguments(pointer, first);
    this.bind(done);
  }

  raw(bytes: readonly number[]): void {
    this.bytes.push(...bytes);
  }

  code(): Uint8Array {
    const { bytes } = this.finish();
    const view = new DataView(bytes.buffer);
    for (const { end, label, offset } of this.pointers) {
      view.setInt32(this.resolve(end) - 4, this.resolve(label) + offset - this.resolve(end), true);
    }
    return bytes;
  }

  offsetOf(label: Label): number {
    return this.resolve(label);
  }

  private passArguments(pointer: Slot, first: Slot): void {
    for (const [position, register] of this.argumentRegisters.entries()) {
      this.load(register, { ...first, index: first.index + position });
    }
    const below = 8 * (Frame.arguments + this.slotless);
    this.addTo(RSP, below);
    this.emit("call", null, [["m8", addressOf(pointer)]]);
    this.addTo(RSP, -below);
  }

  private accessMxcsr(digit: number, offset: number): void {
    this.raw([0x0f, 0xae, 0x84 | (digit << 3), 0x24, offset & 0xff, offset >> 8, 0, 0]);
  }

  private addTo(register: number, addend: number): void {
    this.emit("add", ["g64", register], [["g64", register]], BigInt(addend));
  }

  private inRegister(value: Value): number {
    if (typeof value !== "number") {
      if (value.kind === "register") return KEPT[value.index];
      if (value.kind === "parameter") return this.argumentRegisters[value.index];
      if (value.kind === "result") return RAX;
    }
    this.load(R11, value);
    return R11;
  }

  private load(to: number, value: Value): void {
    if (typeof value === "number") return this.emit("mov", ["g32", to], [], BigInt(value));
    switch (value.kind) {
      case "slot":
        return this.emit("mov", ["g64", to], [["m8", addressOf(value)]]);
      case "address":
        return this.emit("lea", ["g64", to], [["m0", addressOf(value.of)]]);
      case "label":
        // lea to, [rip + …]. The assembler's own references reach only its constants.
        this.raw([0x48 | ((to >> 3) << 2), 0x8d, 0x05 | ((to & 7) << 3), 0, 0, 0, 0]);
        this.pointers.push({ ...value, end: this.here() });
        return;
      default:
        return this.emit("mov", ["g64", to], [["g64", this.inRegister(value)]]);
    }
  }
}
