// The allocator's moves, spills and reloads, and constants.

import { doubleToBits, singleFromBits } from "../../../il/float-bits.js";
import { GENERAL, HOME, type Move } from "../../machine/code.js";
import { repeatBits } from "../../ssa/constants.js";
import { accepts } from "../encoding/forms.js";
import { transferOf } from "../operations.js";
import { generalClass, SP } from "../registers.js";
import type { Assembler } from "./assembler.js";
import type { Frame } from "./frame.js";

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

export function emitMove(assembler: Assembler, { offsets }: Frame, { source, from, target, to }: Move): void {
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
