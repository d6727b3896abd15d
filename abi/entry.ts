// How JavaScript enters native code.
//
// An entry thunk is the C function `int32 thunk(block, array0, array1, …)`. Only the arrays' addresses go through the
// bridge, since Node-API is slow per argument. All else lies in the call block, a run of 8-byte slots.
// The thunk switches to the stack that the block names, calls the method through its one cell, and returns 0, or 1
// after a fault.

export type ScalarName =
  "i8" | "u8" | "i16" | "u16" | "i32" | "u32" | "i64" | "u64" | "f32" | "f64" | "int" | "boolean";

export type ArrayName =
  | "Int8Array"
  | "Uint8Array"
  | "Uint8ClampedArray"
  | "Int16Array"
  | "Uint16Array"
  | "Int32Array"
  | "Uint32Array"
  | "BigInt64Array"
  | "BigUint64Array"
  | "Float32Array"
  | "Float64Array";

export interface EntryParameter {
  readonly name: string;
  readonly type: ScalarName | ArrayName;
}

/** An exported function as JavaScript sees it. */
export interface EntrySignature {
  readonly parameters: readonly EntryParameter[];
  readonly result: ScalarName | "void";
  /** The method can reach a recursive one, and takes `RECURSION_BUDGET` as a further, last `int` argument. */
  readonly takesBudget: boolean;
}

/** What recursion may spend. Each level costs 64 plus its bytes of scratch arrays, the same on every host. */
export const RECURSION_BUDGET = 2 ** 20;

/** The C calling conventions that thunks are made for. */
export type HostConvention = "sysv" | "win64";

/** Slots of the call block. */
export const CallBlock = {
  /** In, as an integer: the top of the stack to run on, aligned to 64 bytes. */
  stackTop: 0,
  /** Out, as an integer, after a fault: its packed site. */
  faultSite: 1,
  /** Out, as integers, after a fault: its operands. */
  faultFirst: 2,
  faultSecond: 3,
  /** Out: `i64` and `u64` as integers, every other type as a double (`boolean` is 0 or 1). */
  result: 4,
  /** In: a slot per parameter, already in its type's range, encoded like the result. An array's holds its length. */
  firstParameter: 5,
} as const;

/** Stack that a thunk itself may use, beyond the frames of the methods that it reaches. */
export const THUNK_STACK_BYTES = 1024;

export const isArrayName = (type: ScalarName | ArrayName): type is ArrayName => type.endsWith("Array");
