import { bitsOf, bytesOf, integerLane } from "../../../intrinsics/types.js";
import type { Shape } from "../../backend.js";
import type { Node } from "../../ssa/graph.js";
import { type Parts, registerTypeOf } from "../values.js";
import { asIntegers, complete, type Layout, type Lower, lanesIn, type Vectors } from "./vectors.js";

/** One register of the lanes of a table that have these indices, with zero for -1. */
export function pick(vectors: Vectors, shape: Shape, table: Parts, indices: readonly number[]): Node {
  const isConstant = table.every(({ op }) => op === "constant");
  const direct = isConstant ? undefined : vectors.target.pick(shape, table, indices);
  if (direct) return direct;
  const integers = asIntegers(shape);
  const count = lanesIn(shape);
  const lanes = indices.map((index) =>
    index < 0
      ? vectors.builder.constant(registerTypeOf(integers.lane), 0)
      : vectors.getLane(integers, table[Math.floor(index / count)], index % count),
  );
  return vectors.fromLanes(integers, lanes);
}

/** Puts the table and the indices on the stack, where a loop replaces each index by its lane. */
function shuffleInMemory(vectors: Vectors, layout: Layout, table: Parts, indices: Parts): Parts {
  const { builder, arrays } = vectors;
  const lane = integerLane(bitsOf(layout.lane), false);
  const [source, result] = [table, indices].map(() => [arrays.reserve(layout.bits / 8)]);
  const start = builder.constant("i64", 0);
  const read = (array: Parts, index: Node): Node => arrays.load(lane, arrays.address(array, lane, index));
  vectors.store(layout, arrays.address(source, lane, start), table);
  vectors.store(layout, arrays.address(result, lane, start), indices);
  const header = builder.beginLoop([start]);
  const [position] = header.parameters;
  const index = vectors.scalars.apply("convert", lane, "int", [read(result, position)]);
  const wrapped = read(source, builder.binary("and", index, layout.laneCount - 1));
  const value = builder.select(builder.compare("below", index, layout.laneCount), wrapped, 0);
  builder.store(arrays.address(result, lane, position), value, bytesOf(lane));
  const next = builder.binary("add", position, 1);
  builder.repeatWhile(builder.compare("less", next, layout.laneCount), header, [next]);
  return vectors.load(layout, arrays.address(result, lane, start));
}

export const shuffle: Lower = (vectors, layout, [table, indices]) => {
  const { part, laneCount } = layout;
  const laneBits = bitsOf(part.lane);
  const parts = indices.map((register) => {
    if (register.op !== "constant") return vectors.target.lookUp(part, table, register);
    const sources = Array.from({ length: lanesIn(part) }, (_, position) => {
      const index = BigInt.asUintN(laneBits, register.info >> BigInt(position * laneBits));
      return index < laneCount ? Number(index) : -1;
    });
    return pick(vectors, part, table, sources);
  });
  return complete(parts) ?? shuffleInMemory(vectors, layout, table, indices);
};
