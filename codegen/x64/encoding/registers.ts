// The registers, and their part in the calling convention between methods.

import { bit, maskOf, type RegisterFiles } from "../../machine/code.js";
import type { Convention } from "../../machine/convention.js";

export const [RAX, RCX, RDX, RBX, RSP, RBP, RSI, RDI, R8, R9, R10, R11] = [0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11];
export const STATUS = R11;

/** The registers that legacy and VEX encodings can name. */
export const LOW_SIXTEEN = 0xffff;

const CALLEE_SAVED = maskOf([RBX, RBP, 12, 13, 14, 15]);

/** k0 is left out because it cannot mask. */
export const registerFiles = (hasAvx512: boolean): RegisterFiles => ({
  allocatable: [LOW_SIXTEEN & ~bit(RSP), hasAvx512 ? -1 : LOW_SIXTEEN, 0xfe],
  calleeSaved: [CALLEE_SAVED, 0, 0],
});

export const CONVENTION: Convention = {
  integers: { arguments: [RDI, RSI, RDX, RCX, R8, R9, R10, RAX], results: [RAX, RDX, RCX, RSI] },
  clobbers: [~CALLEE_SAVED & LOW_SIXTEEN, -1, 0xff],
  status: STATUS,
  faultOperands: [RAX, RDX],
};
