// Reads the recipes' tables, which lie among the body's own constants.

import { TABLE_NAMES } from "../../../intrinsics/portable/recipes/constants.js";
import { constantOf, type Node } from "../../ssa/graph.js";
import { pick } from "./shuffle.js";
import { type Lower, lanesIn } from "./vectors.js";

/**
 * Loads two neighbouring elements for each lane and picks one, so that the look-up of the other shares the loads. A lone
 * lane is copied to the rest of its register, where other junk might become subnormal, which is slow.
 */
export const lookUp: Lower = (vectors, { part }, [indices, [table], [offset]]) => {
  const { builder } = vectors;
  const base = builder.emit("table", "i64", [], TABLE_NAMES[Number(constantOf(table))]);
  const column = Number(constantOf(offset));
  const whole = { lane: "f64", bits: Math.max(part.bits, 128) } as const;
  const pairsOf = (register: Node, first: number, bits: number): Node => {
    if (bits > 128)
      return vectors.join(bits, pairsOf(register, first, bits / 2), pairsOf(register, first + bits / 128, bits / 2));
    const index = vectors.getLane(part, register, first);
    return builder.load("v128", { base, index, scale: 8, offset: 8 * (column & ~1) }, 16);
  };
  const count = lanesIn(whole);
  const sides = part.bits === 64 ? [0] : [0, 1];
  const order = Array.from({ length: count }, (_, lane) => (lane % sides.length) * count + (lane & ~1) + (column & 1));
  return indices.map((register) =>
    pick(
      vectors,
      whole,
      sides.map((side) => pairsOf(register, side, whole.bits)),
      order,
    ),
  );
};
