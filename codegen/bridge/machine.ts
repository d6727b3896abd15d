// The few operations that the bridge is written in, so that its routines are stated once for every target.
//
// A routine has four registers, which calls leave alone, and a frame of 8-byte slots. All values have 64 bits.

import { MAX_ARGUMENTS } from "../../abi/bridge.js";
import type { Label } from "../machine/assembly.js";

export interface Register {
  readonly kind: "register";
  readonly index: 0 | 1 | 2 | 3;
}

export interface Slot {
  readonly kind: "slot";
  readonly base: Register | "frame";
  readonly index: number;
}

export type Value =
  | number
  | Register
  | Slot
  | { readonly kind: "address"; readonly of: Slot }
  /** The address of a place in the code, or at a distance from one. */
  | { readonly kind: "label"; readonly label: Label; readonly offset: number }
  /** An argument of the routine. It lasts until the first call. */
  | { readonly kind: "parameter"; readonly index: number }
  /** What the last call returned. It lasts until the next operation has read it. */
  | { readonly kind: "result" };

/** Unsigned. */
export type Relation = "equal" | "notEqual" | "below";

/**
 * Slots of the frame, from the stack pointer up. `callWithArguments` moves the stack pointer into the arguments, so
 * the locals lie above them. The frame is less than a page, and so needs no probe on Windows.
 */
export const Frame = {
  outgoing: 0,
  arguments: 8,
  locals: 8 + MAX_ARGUMENTS,
  /** The machine's own. */
  floatControl: 14 + MAX_ARGUMENTS,
  slots: 16 + MAX_ARGUMENTS,
} as const;

export interface Machine {
  /** How many arguments of a C function go in registers. */
  readonly registerArguments: number;
  bind(label: Label): void;
  prologue(): void;
  return(value: Value): void;
  move(to: Register | Slot, value: Value): void;
  add(to: Register, addend: number): void;
  jump(target: Label): void;
  jumpIf(left: Register, relation: Relation, right: Value, target: Label): void;
  /** Jumps unless the last call returned 0 as a 32-bit integer. */
  jumpIfFailed(target: Label): void;
  /** Calls the function whose address is in a slot, or in the code at a label. */
  call(pointer: Slot | Extract<Value, { kind: "label" }>, ...args: Value[]): void;
  /**
   * Calls under the default floating-point controls. The arguments that go in registers come from `first` and the slots
   * after it. The others must be in their places among the frame's arguments.
   */
  callWithArguments(pointer: Slot, first: Slot): void;
  raw(bytes: readonly number[]): void;
  code(): Uint8Array;
  /** Where a label lies, once the code is made. */
  offsetOf(label: Label): number;
}
