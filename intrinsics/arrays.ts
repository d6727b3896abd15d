import type { Lane } from "./types.js";

/** The element type of each of JavaScript's typed arrays. */
export const ARRAY_ELEMENTS = {
  Int8Array: "i8",
  Uint8Array: "u8",
  Uint8ClampedArray: "u8",
  Int16Array: "i16",
  Uint16Array: "u16",
  Int32Array: "i32",
  Uint32Array: "u32",
  BigInt64Array: "i64",
  BigUint64Array: "u64",
  Float32Array: "f32",
  Float64Array: "f64",
} as const satisfies Record<string, Lane>;

type ArrayClass = keyof typeof ARRAY_ELEMENTS;

const UNCLAMPED = Object.entries(ARRAY_ELEMENTS).filter(([name]) => name !== "Uint8ClampedArray");

/** The typed array of each element type. */
export const ARRAY_NAMES = Object.fromEntries(UNCLAMPED.map(([name, lane]) => [lane, name])) as Readonly<
  Record<Lane, ArrayClass>
>;
