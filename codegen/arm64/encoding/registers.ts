// The registers, and their part in the calling convention between methods.
//
// x18 belongs to the platform and x29 keeps pointing at the thunk's frame record, so neither is ever touched. x16 and
// x17 are the assembler's, for what one instruction cannot reach.

import { maskOf, type RegisterFiles } from "../../machine/code.js";
import type { Convention } from "../../machine/convention.js";
import { sizeOf, type ValueType } from "../../ssa/types.js";

export const [SPARE, STATUS, FRAME, LINK] = [16, 17, 29, 30];
/** It governs the spill of a vector that is shorter than its register. */
export const SPARE_PREDICATE = 7;
/** Each operand reads register 31 as one of these. */
export const [SP, ZR] = [31, 31];

const CALLER_SAVED = 0xffff;
const CALLEE_SAVED = maskOf([19, 20, 21, 22, 23, 24, 25, 26, 27, 28]);
const PREDICATES = 0xffff & ~maskOf([SPARE_PREDICATE]);

export const REGISTER_FILES: RegisterFiles = {
  allocatable: [CALLER_SAVED | CALLEE_SAVED, -1, PREDICATES],
  calleeSaved: [CALLEE_SAVED, 0, 0],
};

export const CONVENTION: Convention = {
  integers: { arguments: [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11], results: [0, 1, 2, 3, 4, 5, 6, 7] },
  clobbers: [CALLER_SAVED, -1, PREDICATES],
  status: STATUS,
  faultOperands: [0, 1],
};

/** The class of a register of this many bytes, as a form's name has it. */
export const generalClass = (bytes: number): string => (bytes === 8 ? "x" : "w");
export const floatClass = (bytes: number): string => "bhsdq"[Math.log2(bytes)];
export const classOf = (type: ValueType): string => (type[0] === "i" ? generalClass : floatClass)(sizeOf(type));
