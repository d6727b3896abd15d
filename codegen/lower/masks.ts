// Masks to and from integers.

import { bitsOf } from "../../intrinsics/types.js";
import type { Parts } from "../ssa/arrays.js";
import type { Builder } from "../ssa/builder.js";
import { lowBits, repeatBits } from "../ssa/constants.js";
import type { MaskQuery, Node } from "../ssa/graph.js";
import { infoOf, isMaskType, lanesIn, type Shape, widthOf } from "../ssa/types.js";
import type { ScalarLowering } from "./lowering.js";
import { complete, eachPart, type Layout, type Vectors } from "./vectors.js";

/** Without an instruction, it sums the bits in ever wider fields, then the bytes by a multiplication. */
export function countBits(builder: Builder, { hasPopCount }: Pick<ScalarLowering, "hasPopCount">, value: Node): Node {
  if (hasPopCount) return builder.apply("popCount", value);
  const width = widthOf(value.type);
  const bytes = (pattern: bigint): bigint => repeatBits(pattern, 8, width / 8);
  const down = (node: Node, count: number): Node => builder.binary("shiftRightUnsigned", node, count);
  const keep = (node: Node, pattern: bigint): Node => builder.binary("and", node, bytes(pattern));
  const pairs = builder.binary("subtract", value, keep(down(value, 1), 0x55n));
  const nibbles = builder.binary("add", keep(pairs, 0x33n), keep(down(pairs, 2), 0x33n));
  const perByte = keep(builder.binary("add", nibbles, down(nibbles, 4)), 0x0fn);
  return down(builder.binary("multiply", perByte, bytes(1n)), width - 8);
}

/** An `i64` with the top bit of each lane. */
const marks = ({ builder, target }: Vectors, { part }: Layout, mask: Parts): Node =>
  mask
    .map((register, which) => builder.binary("shiftLeft", target.signBits(part, register), which * lanesIn(part)))
    .reduce((low, high) => builder.binary("or", low, high));

/** Whether the top bits of all lanes are set, or else whether all are clear. */
function isUniform(vectors: Vectors, { part }: Layout, mask: Parts, set: boolean): Node {
  const { builder, target } = vectors;
  const merged = mask.reduce((left, right) => vectors.apply(set ? "and" : "or", part, left, right));
  const direct = target.masked?.isUniform(part, merged, set);
  if (direct) return direct;
  const wide = target.signFields?.(part, merged);
  if (wide) return builder.compare("equal", wide, set ? -1 : 0);
  const bits = target.signBits(part, merged);
  const narrowest = lanesIn(part) <= 32 ? builder.cast("i32", bits) : bits;
  return builder.compare("equal", narrowest, set ? lowBits(lanesIn(part)) : 0n);
}

/** Only the top bit of each lane of `mask` counts. */
export function queryMask(vectors: Vectors, query: MaskQuery, layout: Layout, mask: Parts): Node {
  const { builder, target } = vectors;
  const { part } = layout;
  if (query === "bitmask") return marks(vectors, layout, mask);
  if (query === "allTrue" || query === "noneTrue") return isUniform(vectors, layout, mask, query === "allTrue");
  const counts = query === "countTrue" && complete(mask.map((register) => target.masked?.count?.(part, register)));
  if (counts) return counts.reduce((left, right) => builder.binary("add", left, right));
  const before = query === "firstTrue" && mask.length === 1 && target.masked?.countBefore?.(part, mask[0]);
  if (before) return builder.select(builder.compare("less", before, lanesIn(layout)), before, -1);

  // The cheapest `i64` in which each lane's top bit fills a field, and the logarithm of the fields' width.
  const wide = mask.length === 1 ? target.signFields?.(part, mask[0]) : undefined;
  const [bits, shift] = wide ? [wide, Math.log2(64 / lanesIn(layout))] : [marks(vectors, layout, mask), 0];
  if (query === "countTrue")
    return builder.binary("shiftRightUnsigned", countBits(builder, vectors.lowering.scalars, bits), shift);
  if (query === "lastTrue") {
    const last = builder.binary("subtract", builder.constant("i64", 63), builder.apply("leadingZeros", bits));
    return builder.binary("shiftRightSigned", last, shift);
  }
  const first = builder.binary("shiftRightUnsigned", builder.apply("trailingZeros", bits), shift);
  return builder.select(builder.compare("notEqual", bits, 0), first, -1);
}

/** Gives each lane a copy of the bits that include its own, and tests that one. */
function registerFromBits(vectors: Vectors, shape: Shape, bits: Node): Node {
  if (vectors.target.masked) return vectors.target.masked.fromBits(shape, bits);
  const laneBits = bitsOf(shape.lane);
  let copies = vectors.broadcastIndex(laneBits === 8 ? { ...shape, lane: "i32" } : shape, bits);
  if (laneBits === 8) {
    const bytes = Array.from({ length: lanesIn(shape) }, (_, index) => (index & ~15) + (index >> 3));
    copies = vectors.pick(shape, [copies], bytes);
  }
  const own = vectors.tabulate(shape, (index) => 1 << (index % laneBits));
  return vectors.apply("equals", shape, vectors.apply("and", shape, copies, own), own);
}

/** How many of a vector's first lanes lie in one of its registers. */
export function lanesInPart({ builder }: Vectors, { part, partCount }: Layout, count: Node, which: number): Node {
  const lanes = lanesIn(part);
  return partCount === 1 ? count : builder.min(builder.max(builder.binary("subtract", count, which * lanes), 0), lanes);
}

/** The nodes that make a mask out of anything but a comparison or logic. `undefined` for any other. */
export function lowerMask(vectors: Vectors, node: Node, [operand]: readonly Parts[]): Parts | undefined {
  if (!isMaskType(node.type)) return undefined;
  const { builder, target } = vectors;
  const layout = vectors.layoutOf(node.type);
  const { part } = layout;
  const lanes = lanesIn(part);
  switch (node.op) {
    case "toMask":
      return operand.map((register) => vectors.apply("lessThan", part, register, vectors.constant(part, 0n)));
    case "resizeMask":
      return [vectors.convert(infoOf(node.args[0].type), part.lane, operand[0])];
    case "maskFromBits":
      return eachPart(layout, (which) =>
        registerFromBits(vectors, part, builder.binary("shiftRightUnsigned", operand[0], which * lanes)),
      );
    case "firstLanes":
      return eachPart(layout, (which) => {
        if (target.masked) return target.masked.firstLanes(part, lanesInPart(vectors, layout, operand[0], which));
        const indices = vectors.tabulate(part, (index) => which * lanes + index);
        return vectors.apply("lessThan", part, indices, vectors.broadcastIndex(part, operand[0]));
      });
    case "shiftMask":
      if (target.masked?.shift && operand.length === 1 && part.bits >= 128)
        return [target.masked.shift(part, operand[0], node.info)];
      return eachPart(layout, (which) => {
        const sources = Array.from({ length: lanes }, (_, index) => which * lanes + index - node.info);
        const indices = sources.map((source) => (source < 0 || source >= lanesIn(layout) ? -1 : source));
        return vectors.pick(part, operand, indices);
      });
    default:
      return undefined;
  }
}
