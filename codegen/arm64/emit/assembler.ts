// Encodes A64 instructions into an assembly, and spells out what one instruction cannot hold or reach.

import type { Cell } from "../../../abi/body.js";
import type { Position } from "../../../abi/position.js";
import type { TableName } from "../../../intrinsics/portable/recipes/constants.js";
import { Assembly, type Label } from "../../machine/assembly.js";
import { accepts, encode, type Form, formNamed } from "../encoding/forms.js";
import { CONDITIONS } from "../encoding/immediates.js";
import { generalClass, SPARE, STATUS, ZR } from "../encoding/registers.js";
import { negateTest, type Test, type Transfer, withAddend, withOffset } from "../select/instructions.js";

type Values = readonly (number | bigint)[];

/** A jump, perhaps on a test, or a load from the body's own data. */
type Reach = Test | { readonly kind: "always" } | { readonly kind: "load"; readonly name: string; readonly to: number };

/** The load that gives the address itself. */
const ADDRESS = "adr x";

const WORD = 4;

function pushWord(out: number[], word: number): void {
  out.push(word & 0xff, (word >>> 8) & 0xff, (word >>> 16) & 0xff, word >>> 24);
}

const push = (out: number[], name: string, ...values: Values): void => pushWord(out, encode(formNamed(name), values));

function pushNear(out: number[], reach: Reach, distance: number): void {
  if (reach.kind === "always") {
    push(out, "b #", distance);
  } else if (reach.kind === "load") {
    push(out, `${reach.name}, #`, reach.to, distance);
  } else if (reach.kind === "flags") {
    push(out, "b.# #", CONDITIONS.indexOf(reach.code), distance);
  } else if (reach.kind === "zero") {
    push(out, `${reach.isZero ? "cbz" : "cbnz"} ${generalClass(reach.bytes)}, #`, reach.register.location, distance);
  } else {
    push(out, `${reach.isZero ? "tbz" : "tbnz"} x, #, #`, reach.register.location, reach.bit, distance);
  }
}

/** Is told of every form emitted. */
export type Observer = (form: Form, at: Position) => void;

export class Assembler extends Assembly<Reach> {
  /** A word of zeros is `udf`. */
  protected readonly filler = 0;
  protected readonly fetchBytes = 16;
  protected readonly maxAlignedBytes = 128;

  constructor(private readonly observe: Observer = () => {}) {
    super();
  }

  encode(form: Form, values: Values): void {
    this.observe(form, this.position);
    pushWord(this.bytes, encode(form, values));
  }

  emit(name: string, ...values: Values): void {
    this.encode(formNamed(name), values);
  }

  jump(target: Label, test?: Test): void {
    this.reachFor(target, test ?? { kind: "always" });
  }

  /** `transfer` loads all of a register of `bytes` bytes. */
  loadConstant(transfer: Transfer, to: number, bits: bigint, bytes: number): void {
    this.reachFor(this.constantDatum(bits, bytes), { kind: "load", name: transfer, to });
  }

  /** Leaves the address of a constant in the spare register. */
  protected pointAtConstant(bits: bigint, bytes: number): void {
    this.reachFor(this.constantDatum(bits, bytes), { kind: "load", name: ADDRESS, to: SPARE });
  }

  loadCell(to: number, kind: Cell["kind"], index: number): void {
    this.reachFor(this.cellDatum(kind, index), { kind: "load", name: "ldr x", to });
  }

  pointAtTable(to: number, table: number | TableName): void {
    if (typeof table === "number") this.loadCell(to, "table", table);
    else this.reachFor(this.tableDatum(table), { kind: "load", name: ADDRESS, to });
  }

  /** Leaves the flags alone, as everything here does. */
  loadInteger(to: number, value: bigint): void {
    const bits = BigInt.asUintN(64, value);
    const size = generalClass(bits >> 32n === 0n ? 4 : 8);
    const halves = (size === "w" ? [0n, 16n] : [0n, 16n, 32n, 48n]).map((at) => [(bits >> at) & 0xffffn, at]);
    const [overZeros, overOnes] = [0n, 0xffffn].map((usual) => halves.filter(([half]) => half !== usual));
    const inverts = overOnes.length < overZeros.length;
    const [[first, shift] = [inverts ? 0xffffn : 0n, 0n], ...rest] = inverts ? overOnes : overZeros;
    if (rest.length > 0 && accepts(`orr ${size}, ${size}, #`, bits))
      return this.emit(`orr ${size}, ${size}, #`, to, ZR, bits);
    this.emit(`${inverts ? "movn" : "movz"} ${size}, #, lsl #`, to, inverts ? first ^ 0xffffn : first, shift);
    for (const [half, at] of rest) this.emit(`movk ${size}, #, lsl #`, to, half, at);
  }

  /** Either register may be the stack pointer. */
  add(to: number, from: number, addend: number): void {
    if (addend === 0 && to === from) return;
    const direct = withAddend("add x, x", "sub x, x", BigInt(addend));
    if (direct) return this.emit(direct[0], to, from, direct[1]);
    this.loadInteger(SPARE, BigInt(addend));
    this.emit("add x, x, x, uxtx", to, from, SPARE);
  }

  /** A load or store at any offset. */
  transfer(transfer: Transfer, register: number, base: number, offset: number): void {
    const direct = withOffset(transfer, offset);
    if (direct) return this.emit(direct, register, base, offset);
    this.loadInteger(SPARE, BigInt(offset));
    this.emit(`${transfer}, [x, x]`, register, base, SPARE);
  }

  /** Loads or stores 8-byte registers side by side, two at a time. */
  transferAll(stem: "ld" | "st", size: "x" | "d", registers: readonly number[], base: number, offset: number): void {
    for (let index = 0; index < registers.length; index += 2) {
      const pair = registers.slice(index, index + 2);
      const name = pair.length === 2 ? `${stem}p ${size}, ${size}` : `${stem}r ${size}`;
      this.emit(`${name}, [x, #]`, ...pair, base, offset + 8 * index);
    }
  }

  /** Goes to `failed` if the callee fails. */
  call(callee: number, failed: Label): void {
    this.loadCell(SPARE, "method", callee);
    this.emit("blr x", SPARE);
    this.jump(failed, { kind: "zero", isZero: false, register: { location: STATUS }, bytes: 4 });
  }

  protected sizeOf({ kind }: Reach, distance: number): number {
    const range = kind === "bit" ? 2 ** 15 : 2 ** 20;
    if (kind === "always" || (distance >= -range && distance < range)) return WORD;
    return kind === "load" ? 4 * WORD : 2 * WORD;
  }

  protected pushReach(out: number[], reach: Reach, size: number, distance: number): void {
    if (size === WORD || reach.kind === "always") {
      pushNear(out, reach, distance);
    } else if (reach.kind === "load") {
      // Data follow the code, so the distance is positive. No status is pending wherever a constant is loaded.
      push(out, "adr x, #", SPARE, 0);
      push(out, "movz w, #, lsl #", STATUS, distance & 0xffff, 0);
      push(out, "movk w, #, lsl #", STATUS, distance >>> 16, 16);
      push(out, reach.name === ADDRESS ? "add x, x, x" : `${reach.name}, [x, x]`, reach.to, SPARE, STATUS);
    } else {
      pushNear(out, negateTest(reach), 2 * WORD);
      push(out, "b #", distance - WORD);
    }
  }

  protected pushPadding(out: number[], size: number): void {
    for (let padded = 0; padded < size; padded += WORD) push(out, "nop");
  }
}
