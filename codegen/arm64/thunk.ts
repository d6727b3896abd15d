// Entry thunks: from AAPCS64 and the call block (abi/entry.ts) to the convention of registers.ts.
//
// One thunk serves every system. Apple packs small arguments on the stack, but those here are all pointers.

import type { Thunk } from "../../abi/body.js";
import { CallBlock, type EntrySignature, isArrayName, RECURSION_BUDGET, type ScalarName } from "../../abi/entry.js";
import { isFloat } from "../../intrinsics/types.js";
import { newLabel } from "../machine/assembly.js";
import { type ThunkArgument, thunkArguments } from "../machine/thunk-arguments.js";
import { Assembler } from "./emit/assembler.js";
import { CONVENTION, FRAME, LINK, SP, STATUS } from "./encoding/registers.js";

/** Holds the call block's address throughout. */
const BLOCK = 19;
/** No argument goes in these. */
const [SPARE_GENERAL, SPARE_VECTOR] = [STATUS, 16];
/** The host expects their low halves to be kept. */
const KEPT_FLOATS = [8, 9, 10, 11, 12, 13, 14, 15];
const ARRAY_REGISTERS = [1, 2, 3, 4, 5, 6, 7];

/** The thunk's frame on the host's stack. The arrays that came in registers lie just below those that did not. */
const HostFrame = { record: 0, floats: 16, block: 80, arrays: 88, bytes: 144 } as const;

function loadArgument(assembler: Assembler, register: number, argument: ThunkArgument): void {
  if (argument.kind === "budget") return assembler.loadInteger(register, BigInt(RECURSION_BUDGET));
  const { kind, type, index } = argument;
  const [base, offset] = kind === "array" ? [FRAME, HostFrame.arrays + 8 * index] : [BLOCK, 8 * index];
  if (type === "i64" || type === "u64") {
    assembler.transfer("ldr x", register, base, offset);
  } else if (isFloat(type)) {
    assembler.transfer("ldr d", register, base, offset);
    if (type === "f32") assembler.emit("fcvt s, d", register, register);
  } else {
    assembler.transfer("ldr d", SPARE_VECTOR, base, offset);
    assembler.emit("fcvtzs x, d", register, SPARE_VECTOR);
  }
}

function passArguments(assembler: Assembler, signature: EntrySignature): void {
  const { args, places, stackBytes } = thunkArguments(signature, CONVENTION);
  assembler.transfer("ldr x", SPARE_GENERAL, BLOCK, 8 * CallBlock.stackTop);
  assembler.add(SP, SPARE_GENERAL, -stackBytes);
  for (const [index, argument] of args.entries()) {
    const place = places[index];
    const [spare, store] = isFloat(argument.type) ? [SPARE_VECTOR, "str d"] : [SPARE_GENERAL, "str x"];
    loadArgument(assembler, "register" in place ? place.register : spare, argument);
    if ("offset" in place) assembler.transfer(store, spare, SP, place.offset);
  }
}

function storeResult(assembler: Assembler, type: ScalarName): void {
  const isRaw = type === "i64" || type === "u64";
  if (type === "f32") assembler.emit("fcvt d, s", 0, 0);
  else if (type === "int") assembler.emit("scvtf d, x", 0, 0);
  else if (type !== "f64" && !isRaw) assembler.emit(type === "u32" ? "ucvtf d, w" : "scvtf d, w", 0, 0);
  assembler.transfer(isRaw ? "str x" : "str d", 0, BLOCK, 8 * CallBlock.result);
}

export function compileThunk(signature: EntrySignature): Thunk {
  const assembler = new Assembler();
  const [failed, done] = [newLabel(), newLabel()];
  const arrayCount = signature.parameters.filter(({ type }) => isArrayName(type)).length;
  assembler.add(SP, SP, -HostFrame.bytes);
  assembler.transferAll("st", "x", [FRAME, LINK], SP, HostFrame.record);
  assembler.add(FRAME, SP, 0);
  assembler.transferAll("st", "d", KEPT_FLOATS, SP, HostFrame.floats);
  assembler.transferAll("st", "x", [BLOCK, ...ARRAY_REGISTERS.slice(0, arrayCount)], SP, HostFrame.block);
  assembler.emit("mov x, x", BLOCK, 0);
  passArguments(assembler, signature);
  assembler.call(0, failed);
  if (signature.result !== "void") storeResult(assembler, signature.result);
  assembler.loadInteger(0, 0n);

  assembler.bind(done);
  assembler.add(SP, FRAME, 0);
  assembler.transferAll("ld", "x", [BLOCK], SP, HostFrame.block);
  assembler.transferAll("ld", "d", KEPT_FLOATS, SP, HostFrame.floats);
  assembler.transferAll("ld", "x", [FRAME, LINK], SP, HostFrame.record);
  assembler.add(SP, SP, HostFrame.bytes);
  assembler.emit("ret");

  assembler.bind(failed);
  assembler.transfer("str x", STATUS, BLOCK, 8 * CallBlock.faultSite);
  assembler.transferAll("st", "x", CONVENTION.faultOperands, BLOCK, 8 * CallBlock.faultFirst);
  assembler.loadInteger(0, 1n);
  assembler.jump(done);

  const { bytes, instructionBytes, cells } = assembler.finish();
  return { bytes, instructionBytes, cellOffset: cells[0].offset };
}
