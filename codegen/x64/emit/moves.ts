// The allocator's moves, spills and reloads, and constants.

import { GENERAL, HOME, isAddressOfHome, MASK, type Move, type Value, VECTOR } from "../../machine/code.js";
import { repeatBits } from "../../ssa/constants.js";
import type { Address } from "../encoding/form.js";
import type { Kind } from "../form-finder.js";
import { vectorMove } from "../operations.js";
import type { Assembler } from "./assembler.js";
import type { Frame } from "./frame.js";

export function loadInteger(assembler: Assembler, register: number, value: bigint, keepFlags: boolean): void {
  const low = ["g32", register] as const;
  if (value === 0n && !keepFlags) assembler.emit("xor", low, [low, low]);
  else if (value >= 0n && value < 2n ** 32n) assembler.emit("mov", low, [], BigInt.asIntN(32, value));
  else assembler.emit("mov", ["g64", register], [], BigInt.asIntN(64, value));
}

export class Moves {
  constructor(
    private readonly assembler: Assembler,
    private readonly frame: Frame,
  ) {}

  homeOf({ constant, slot, bytes }: Value): Address {
    if (constant?.op === "constant") return this.assembler.constant(constant.info, bytes);
    if (constant?.op === "table") return this.assembler.table(constant.info);
    return constant?.op === "scratch"
      ? this.frame.address("scratch", constant.info)
      : this.frame.address("slots", slot);
  }

  emit({ source, from, target, to }: Move, keepFlags: boolean): void {
    const { assembler } = this;
    const { file, constant } = source;
    const bytes = to === HOME ? target.bytes : Math.min(source.bytes, target.bytes);
    const kind: Kind = file === GENERAL ? `g${bytes * 8}` : file === MASK ? "k" : `v${Math.max(128, bytes * 8)}`;
    const name = file === GENERAL ? "mov" : file === MASK ? "kmovq" : vectorMove(bytes);
    if (to === HOME) {
      assembler.emit(name, null, [
        [`m${bytes}`, this.homeOf(target)],
        [kind, from],
      ]);
    } else if (from !== HOME && !(file === VECTOR && constant?.info === 0n)) {
      assembler.emit(kind[0] === "v" ? "movaps" : name, [kind, to], [[kind, from]]);
    } else if (isAddressOfHome(source)) {
      assembler.emit("lea", [kind, to], [["m0", this.homeOf(source)]]);
    } else if (constant?.op === "constant" && file === GENERAL) {
      loadInteger(assembler, to, BigInt.asUintN(bytes * 8, constant.info), keepFlags);
    } else if (constant?.op !== "constant" || file === MASK || !this.makeVector(constant.info, bytes, [kind, to])) {
      assembler.emit(name, [kind, to], [[`m${bytes}`, this.homeOf(source)]]);
    }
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
}
