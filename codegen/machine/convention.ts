// The calling convention between methods, which is the same on every system and every tier of one architecture.
//
// The stack is aligned to 64 bytes at each call. Vectors go through the stack, so that a body that holds a Vector256 in
// two registers can call one that holds it in one. A method returns with its status register zero, or with a packed
// fault site there and the fault's operands in two others.

import { ALIGNMENT } from "../../abi/body.js";
import { isIntegerType, isVectorRegister, sizeOf, type ValueType } from "../ssa/types.js";
import { type File, GENERAL, MASK, type RegisterMasks, VECTOR } from "./code.js";

export type Role = "arguments" | "results";

export interface Convention {
  /** The general registers, in the order in which they are taken. */
  readonly integers: Readonly<Record<Role, readonly number[]>>;
  readonly clobbers: RegisterMasks;
  readonly status: number;
  readonly faultOperands: readonly [number, number];
}

export const fileOf = (type: ValueType): File => (isIntegerType(type) ? GENERAL : type === "mask" ? MASK : VECTOR);

/** A register, or an offset from the caller's stack pointer. Arguments and results share that area. */
export type Place = { readonly register: number } | { readonly offset: number };

const FLOAT_REGISTERS = 8;

export function placesOf(
  convention: Convention,
  types: readonly ValueType[],
  role: Role,
): { places: Place[]; stackBytes: number } {
  const order = convention.integers[role];
  let [integers, floats, stackBytes] = [0, 0, 0];
  const places = types.map((type): Place => {
    if (isIntegerType(type)) {
      if (integers < order.length) return { register: order[integers++] };
    } else if (!isVectorRegister(type) && floats < FLOAT_REGISTERS) {
      return { register: floats++ };
    }
    // No alignment, so that the halves of a split vector lie where the whole would.
    const offset = stackBytes;
    stackBytes += Math.max(8, sizeOf(type));
    return { offset };
  });
  return { places, stackBytes };
}

/** The parts of a frame whose offsets are known only after allocation. */
export type FrameArea = "outgoing" | "scratch" | "incoming";

export interface FrameNeeds {
  /** The stack that calls need for their arguments and results. */
  readonly outgoingBytes: number;
  readonly slotBytes: number;
  readonly scratchBytes: number;
  readonly calls: boolean;
}

/** Where each area starts. That of the incoming arguments is the frame's size. */
export type FrameOffsets = Readonly<Record<FrameArea | "slots", number>>;

export const alignStack = (bytes: number): number => Math.ceil(bytes / ALIGNMENT) * ALIGNMENT;

/** From the stack pointer up: outgoing arguments, spill slots, scratch arrays, saved registers and return address. */
export function layOutFrame(
  { outgoingBytes, slotBytes, scratchBytes, calls }: FrameNeeds,
  savedBytes: number,
): FrameOffsets {
  const slots = alignStack(outgoingBytes);
  const scratch = scratchBytes > 0 ? alignStack(slots + slotBytes) : slots + slotBytes;
  const incoming = calls || scratch + scratchBytes > 0 ? alignStack(scratch + scratchBytes + savedBytes) : savedBytes;
  return { outgoing: 0, slots, scratch, incoming };
}
