// Operations that make vectors, and move lanes and halves about.

import { isScalar, type VectorType } from "../../../intrinsics/types.js";
import { flat } from "../../lists.js";
import type { Node } from "../../ssa/graph.js";
import { shuffle } from "./shuffle.js";
import { asIntegers, type Layout, type Lower, lanesIn, type Vectors } from "./vectors.js";

/** Checks a lane index. Returns it if it is a constant. */
function checkLane({ builder, arrays }: Vectors, { laneCount }: Layout, index: Node): number | undefined {
  builder.emit("check", "none", [index, builder.constant("i64", laneCount)], { count: 1, site: arrays.site("lane") });
  return index.op === "constant" ? Number(index.info & BigInt(laneCount - 1)) : undefined;
}

const getElement: Lower = (vectors, layout, [vector, [index]]) => {
  const { builder, arrays } = vectors;
  const { lane, part } = layout;
  const constant = checkLane(vectors, layout, index);
  if (constant !== undefined)
    return [vectors.getLane(part, vector[Math.floor(constant / lanesIn(part))], constant % lanesIn(part))];
  const spilled = [arrays.reserve(layout.bits / 8)];
  vectors.store(layout, arrays.address(spilled, lane, builder.constant("i64", 0)), vector);
  return [arrays.load(lane, arrays.address(spilled, lane, index))];
};

const withElement: Lower = (vectors, layout, [vector, [index], [value]]) => {
  const { part } = layout;
  const lanes = lanesIn(part);
  const constant = checkLane(vectors, layout, index);
  return vector.map((register, which) => {
    if (constant !== undefined) {
      return Math.floor(constant / lanes) === which
        ? vectors.setLane(part, register, constant % lanes, value)
        : register;
    }
    const chosen = vectors.apply(
      "equals",
      asIntegers(part),
      vectors.indices(part, which * lanes),
      vectors.broadcastIndex(part, index),
    );
    return vectors.apply("conditionalSelect", part, chosen, vectors.broadcast(part, value), register);
  });
};

const create: Lower = (vectors, layout, args, types) => {
  const { part } = layout;
  if (!isScalar(types.args[0])) return vectors.concatenate(layout, args[0], args[1] ?? args[0]);
  const values = flat(args);
  if (values.length === 1) return vectors.everywhere(layout, vectors.broadcast(part, values[0]));
  return vectors.build(layout, (which) =>
    vectors.fromLanes(part, values.slice(which * lanesIn(part), (which + 1) * lanesIn(part))),
  );
};

const resize: Lower = (vectors, layout, [vector], { result }) => {
  const { lane, bits: wanted } = vectors.layoutOf(result as VectorType, "asVector");
  let [parts, bits] = [vector, layout.bits];
  for (; bits > wanted; bits /= 2) [parts] = vectors.split(vectors.layout(lane, bits), parts);
  for (; bits < wanted; bits *= 2) {
    const zeros = parts.map(({ type }) => vectors.builder.constant(type, 0));
    parts = vectors.concatenate(vectors.layout(lane, bits * 2), parts, zeros);
  }
  return parts;
};

export const STRUCTURE = {
  laneCount: ({ builder }, { laneCount }) => [builder.constant("i64", laneCount)],
  create,
  as: (_vectors, _layout, [value]) => value,
  resize,
  getElement,
  withElement,
  getLower: (vectors, layout, [vector]) => vectors.split(layout, vector)[0],
  getUpper: (vectors, layout, [vector]) => vectors.split(layout, vector)[1],
  shuffle,
} satisfies Record<string, Lower>;
