// Values as they enter and leave the interpreter.

import { isArray, isScalar, laneOf, type Type } from "../../intrinsics/types.js";
import type { Literal } from "../module.js";
import { TYPED_ARRAYS } from "../typed-arrays.js";
import type { Slot } from "./memory.js";

export type TypedArray = Exclude<NodeJS.ArrayBufferView, DataView>;

/** A scalar is a `Literal`, an array is a typed array, and a vector is a `Uint8Array` of its bytes. */
export type Value = Literal | TypedArray;

const TYPED_ARRAY_PROTOTYPE: object = Object.getPrototypeOf(Uint8Array.prototype);

/** A view of the same memory. It uses the built-in getters, because a subclass may override its own. */
export function viewOf(array: TypedArray): DataView {
  const builtIn = (name: keyof TypedArray) => Reflect.get(TYPED_ARRAY_PROTOTYPE, name, array);
  const byteLength: number = builtIn("byteLength");
  // The buffer of an empty array may be detached, and would then refuse a view.
  if (byteLength === 0) return new DataView(new ArrayBuffer(0));
  return new DataView(builtIn("buffer"), builtIn("byteOffset"), byteLength);
}

export const toSlot = (value: Value): Slot => (typeof value === "object" ? viewOf(value) : value);

export function fromSlot(type: Type, slot: Slot): Value {
  if (isScalar(type)) return slot as Literal;
  const { buffer, byteOffset, byteLength } = slot as DataView<ArrayBuffer>;
  if (!isArray(type)) return new Uint8Array(buffer, byteOffset, byteLength).slice();
  const ArrayOfType = TYPED_ARRAYS[laneOf(type)];
  return new ArrayOfType(buffer, byteOffset, byteLength / ArrayOfType.BYTES_PER_ELEMENT);
}

/**
 * An array to fill with values. V8 may rewrite the NaNs in an array that has only ever held numbers or, in Node.js 26,
 * numbers and `undefined`. So this one has held something else.
 */
export function blankArray<Item>(length: number): Item[] {
  const array: unknown[] = [null];
  array.pop();
  while (array.length < length) array.push(undefined);
  return array as Item[];
}
