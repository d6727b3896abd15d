// Shuffles with indices that are not constant. Each register of the table gives the lanes whose indices fall within it,
// and zero elsewhere. What is known of the indices' bits saves range checks, and registers that none can reach.

import { bitsOf, bytesOf, integerLane } from "../../../intrinsics/types.js";
import { nameOf } from "../../machine/patterns.js";
import type { Node } from "../../ssa/graph.js";
import { lanesIn, type Shape, sizeOf } from "../../ssa/types.js";
import { logic } from "./bitwise.js";
import { Integers, picking } from "./integers.js";
import type { Lanes } from "./lanes.js";
import { laneLetter, type Nodes } from "./nodes.js";
import { pick } from "./pick.js";

const BLOCK = 16;

/** Merges the shares of the pieces of a table, of `count` lanes each. */
function byPieces<Piece>(
  nodes: Nodes,
  { lane }: Shape,
  pieces: readonly Piece[],
  count: number,
  indices: Node,
  bound: bigint,
  share: (piece: Piece, indices: Node, inRange: boolean) => Node,
): Node {
  const integers = new Integers(nodes, lane);
  return pieces
    .filter((_, which) => which * count <= bound)
    .map((piece, which) => {
      const first = nodes.splat(indices.type, bitsOf(lane), which * count);
      return share(piece, which === 0 ? indices : integers.subtract(indices, first), bound < count);
    })
    .reduce((left, right) => logic(nodes, "or", lane, left, right));
}

/** `pshufb` sees one block of 128 bits, and gives zero for an index whose top bit is set. */
function lookUpBytes(lanes: Lanes, table: Node, indices: Node, bound: bigint): Node {
  const { nodes } = lanes;
  const size = sizeOf(table.type);
  const shape: Shape = { lane: "u8", bits: size * 8 };
  const blocks = Array.from({ length: size / BLOCK }, (_, block) => block);
  return byPieces(nodes, shape, blocks, BLOCK, indices, bound, (block, own, inRange) => {
    const repeated =
      table.op === "constant"
        ? nodes.splat(table.type, 128, table.info >> BigInt(128 * block))
        : pick(
            lanes,
            shape,
            [table],
            Array.from({ length: size }, (_, byte) => block * BLOCK + (byte % BLOCK)),
          );
    const control = inRange ? own : nodes.op("paddusb", [own, nodes.splat(own.type, 8, 0x80 - BLOCK)]);
    return nodes.op("pshufb", [repeated as Node, control]);
  });
}

/** The instruction that indexes a whole register, and ignores the higher bits of an index. */
function wholePermute(nodes: Nodes, { lane, bits }: Shape): ((table: Node, indices: Node) => Node) | undefined {
  const laneBits = bitsOf(lane);
  if (bits === 64) return undefined;
  if (bits === 128 && laneBits !== 16) {
    return laneBits === 32 && nodes.has("avx") ? (...args) => nodes.op("vpermilps", args) : undefined;
  }
  if (!nodes.has(laneBits === 8 ? "avx512vbmi" : laneBits === 32 ? "avx2" : "avx512")) return undefined;
  return (table, indices) => nodes.op(`vperm${laneLetter(lane)}`, [indices, table]);
}

/** The lanes for the indices that are in range, and anything for the others. */
function permute(lanes: Lanes, shape: Shape, table: Node, indices: Node): Node {
  const { nodes } = lanes;
  const { lane, bits } = shape;
  const { type } = table;
  const size = bytesOf(lane);
  const whole = wholePermute(nodes, shape);
  if (whole) {
    const isWrap =
      /^(pand|vpandq)$/.test(nameOf(indices) ?? "") &&
      indices.args[1] === nodes.splat(type, 8 * size, lanesIn(shape) - 1);
    return whole(table, isWrap ? indices.args[0] : indices);
  }
  if (size === 1) return nodes.op("pshufb", [table, indices]);
  if (size === 8 && nodes.has("avx")) {
    const doubled = nodes.op("paddq", [indices, indices]);
    if (bits <= 128) return nodes.op("vpermilpd", [table, doubled]);
    const pairs = nodes.op("pshufd", [doubled], picking(0, 0, 2, 2));
    return nodes.op("vpermd", [nodes.op("por", [pairs, nodes.splat(type, 64, 1n << 32n)]), table]);
  }
  const each = (valueAt: (byte: number) => number): Node =>
    nodes.tabulate(
      type,
      8,
      Array.from({ length: sizeOf(type) }, (_, byte) => valueAt(byte)),
    );
  const starts = nodes.op("pshufb", [
    nodes.op("psllw", [indices], Math.log2(size)),
    each((byte) => byte - (byte % size)),
  ]);
  return lookUpBytes(lanes, table, nodes.op("por", [starts, each((byte) => byte % size)]), BigInt(sizeOf(type) - 1));
}

export function lookUp(lanes: Lanes, given: Shape, table: readonly Node[], indices: Node, bound: bigint): Node {
  const { nodes } = lanes;
  if (lanes.lacksIntegers(given)) {
    const blocks = table.flatMap((register) => lanes.halves(256, register));
    return lanes.inHalves(given, [indices], (half, [own]) => lookUp(lanes, half, blocks, own, bound));
  }
  const laneBits = bitsOf(given.lane);
  const shape = { lane: integerLane(laneBits, false), bits: given.bits };
  const count = lanesIn(shape);
  const isBlockwise = laneBits === 8 && shape.bits >= 128 && (bound < BLOCK || !wholePermute(nodes, shape));
  return byPieces(nodes, shape, table, count, indices, bound, (register, own, inRange) => {
    if (isBlockwise) return lookUpBytes(lanes, register, own, inRange ? bound : 0xffn);
    const found = permute(lanes, shape, register, own);
    if (inRange) return found;
    const last = nodes.splat(own.type, laneBits, count - 1);
    return logic(
      nodes,
      "and",
      shape.lane,
      new Integers(nodes, shape.lane).compare("lessThanOrEqual", own, last),
      found,
    );
  });
}
