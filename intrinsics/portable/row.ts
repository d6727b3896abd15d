import { LANES, type Lane, VECTOR_CLASSES, type VectorClass } from "../types.js";

/**
 * One portable operation, over every class and lane type that it lists.
 *
 * In a signature, `V` is the vector, `T` its lane and `T[]` an array of those (`mut T[]` if stored into). `V<U>` is the
 * same class over a second type argument, `V<wide>`, `V<narrow>` and `V<unsignedNarrow>` over the lane of twice or half
 * the size, and `V<index>` over the integer lane of the same size. `Half` is the class of half the width. `Bits` has a
 * bit per lane: `u32` up to 256 bits, else `u64`. `...name: T` is one parameter per lane. A signature with `Half` or
 * `...` exists only for the classes where that means something. Other types stand for themselves.
 */
export interface PortableRow {
  readonly signatures: readonly string[];
  readonly lanes: readonly Lane[];
  readonly classes: readonly VectorClass[];
  readonly doc: string;
  /** Read without a call, as `Vector.isHardwareAccelerated` is. The IL gives it the lane type `u8`. */
  readonly property?: boolean;
}

export function row(signatures: string | string[], doc: string, options: Partial<PortableRow> = {}): PortableRow {
  const { lanes = LANES, classes = VECTOR_CLASSES, property = false } = options;
  return { signatures: typeof signatures === "string" ? [signatures] : signatures, doc, lanes, classes, property };
}
