// Portable operations that make vectors, and move lanes and halves about.

import { TABLE_NAMES, TABLES } from "../../../intrinsics/portable/recipes/constants.js";
import { bitsOf, integerLane } from "../../../intrinsics/types.js";
import type { Literal } from "../../module.js";
import { checkedIndex, copyBytes, elementsOf, newVector, type Slot, vectorFrom } from "../memory.js";
import type { Semantics } from "./shape.js";

const getHalf =
  (half: 0 | 1): Semantics =>
  ({ bytes }) =>
  (vector: DataView) =>
    vectorFrom(vector, (half * bytes) / 2, bytes / 2);

export const STRUCTURE = {
  isHardwareAccelerated: () => () => 0n,
  laneCount: (shape) => () => BigInt(shape.count),

  create:
    (shape) =>
    (...values: Slot[]) => {
      const [lower, upper = lower] = values;
      if (typeof lower !== "object") return shape.build((index) => values[values.length === 1 ? 0 : index] as Literal);
      const result = newVector(shape.bytes);
      copyBytes(result, 0, lower, 0, shape.bytes / 2);
      copyBytes(result, shape.bytes / 2, upper as DataView, 0, shape.bytes / 2);
      return result;
    },
  resize:
    (shape, { bytes }) =>
    (vector: DataView) => {
      const result = newVector(bytes);
      copyBytes(result, 0, vector, 0, Math.min(shape.bytes, bytes));
      return result;
    },
  as: () => (vector: DataView) => vector,

  getElement: (shape) => (vector: DataView, index: bigint) =>
    shape.get(vector, checkedIndex("lane", vector, shape.elements.size, index)),
  withElement: (shape) => (vector: DataView, index: bigint, value: Literal) => {
    const result = vectorFrom(vector, 0, shape.bytes);
    shape.elements.write(result, checkedIndex("lane", vector, shape.elements.size, index), value);
    return result;
  },
  getLower: getHalf(0),
  getUpper: getHalf(1),
  lookUp: (shape, result) => (indices: DataView, table: bigint, offset: bigint) => {
    const elements = TABLES[TABLE_NAMES[Number(table)]]();
    return result.build((index) => elements[Number(shape.get(indices, index)) + Number(offset)]);
  },
  shuffle: ({ lane, bytes, count, elements: { size } }) => {
    const { read } = elementsOf(integerLane(bitsOf(lane), false));
    return (vector: DataView, indices: DataView) => {
      const result = newVector(bytes);
      for (let index = 0; index < count; index++) {
        const source = Number(read(indices, index));
        if (source < count) copyBytes(result, index * size, vector, source * size, size);
      }
      return result;
    };
  },
} satisfies Record<string, Semantics>;
