// Shuffles, by constant indices (`pick`) and by others (`lookUp`).
//
// Constant ones are restated in bytes, whatever the lane type, so that the cheapest instruction can be found by asking
// at what size the bytes move together, and whether they leave their block of 128 bits.
//
// For the others, each register of the table gives the lanes whose indices fall within it, and zero elsewhere. What is
// known of the indices' bits saves range checks, and registers that none can reach.

import { bitsOf, bytesOf, integerLane, isFloat, type Lane } from "../../../intrinsics/types.js";
import { complete } from "../../lower/vectors.js";
import { nameOf } from "../../machine/selector.js";
import type { Node } from "../../ssa/graph.js";
import { filled } from "../../ssa/lists.js";
import { lanesIn, registerOf, type Shape, sizeOf } from "../../ssa/types.js";
import { Integers, picking } from "./integers.js";
import type { Lanes } from "./lanes.js";
import { logic } from "./masks.js";
import { laneLetter, type Nodes, sizeLetter } from "./nodes.js";

/** For each unit of the result, the unit of the source that it comes from, or -1 for zero. */
type Sources = readonly number[];

const BLOCK = 16;
const UNPACKED = ["bw", "wd", "dq", "qdq"];

/** Where a byte of the result comes from, given the sources of its units. */
function sourceOfByte(units: Sources, size: number, byte: number): number {
  const source = units[Math.floor(byte / size)];
  return source < 0 ? -1 : source * size + (byte % size);
}

const expand = (units: Sources, size: number): number[] =>
  filled(units.length * size, 0).map((_, byte) => sourceOfByte(units, size, byte));

/** The same shuffle in units of `size` bytes, if they stay whole. */
function inUnits(bytes: Sources, size: number): number[] | undefined {
  const units = bytes.filter((_, byte) => byte % size === 0).map((source) => Math.floor(source / size));
  return bytes.every((source, byte) => source === sourceOfByte(units, size, byte)) ? units : undefined;
}

const staysWithin = (sources: Sources, group: number): boolean =>
  sources.every((source, position) => source < 0 || Math.floor(source / group) === Math.floor(position / group));

/** The immediate for units that move alike within each group of four. */
function repeatedPicking(units: Sources | undefined): number | undefined {
  const repeats = units?.every((source, position) => source === (position & ~3) + units[position % 4]);
  return units && repeats && units.slice(0, 4).every((source) => source < 4)
    ? picking(units[0], units[1], units[2], units[3])
    : undefined;
}

/** `pshuflw` and `pshufhw` each rearrange four words of 128 bits. */
function byWords(nodes: Nodes, vector: Node, words: Sources): Node | undefined {
  if (words.length > 8 || !staysWithin(words, 4)) return undefined;
  return ["pshuflw", "pshufhw"].reduce((result, name, half) => {
    const immediate = repeatedPicking(words.slice(4 * half, 4 * half + 4).map((source) => source % 4));
    return immediate === picking(0, 1, 2, 3) ? result : nodes.op(name, [result], immediate);
  }, vector);
}

/** A shuffle with no zeros, by instructions that need no vector of indices. */
function byImmediate(nodes: Nodes, lane: Lane, vector: Node, bytes: Sources): Node | undefined {
  const hasIntegers = vector.type === "v128" || nodes.has("avx2");
  const dwords = repeatedPicking(inUnits(bytes, 4));
  if (dwords !== undefined) {
    const asFloats = !hasIntegers || (isFloat(lane) && nodes.has("avx"));
    return nodes.op(asFloats ? "vpermilps" : "pshufd", [vector], dwords);
  }
  const blocks = inUnits(bytes, BLOCK);
  if (blocks?.length === 2) return nodes.op("vperm2f128", [vector, vector], blocks[0] | (blocks[1] << 4));
  if (blocks?.length === 4) return nodes.op("vshuff64x2", [vector, vector], repeatedPicking(blocks));
  const qwords = repeatedPicking(inUnits(bytes, 8));
  if (qwords !== undefined && hasIntegers && !staysWithin(bytes, BLOCK)) return nodes.op("vpermq", [vector], qwords);
  const spread = [1, 2, 4, 8].findIndex((size) => bytes.every((source, byte) => source === byte % size));
  if (spread >= 0 && nodes.has("avx2"))
    return nodes.typed(`vpbroadcast${"bwdq"[spread]}`, vector.type, [nodes.builder.cast("v128", vector)]);
  const words = inUnits(bytes, 2);
  return words && !nodes.has("ssse3") ? byWords(nodes, vector, words) : undefined;
}

/** A shuffle with no zeros, by one instruction that takes a vector of indices. */
function byIndices(nodes: Nodes, vector: Node, bytes: Sources): Node | undefined {
  const { type } = vector;
  const [dwords, words] = [inUnits(bytes, 4), inUnits(bytes, 2)];
  if (dwords && nodes.has("avx") && staysWithin(dwords, 4))
    return nodes.op("vpermilps", [vector, nodes.tabulate(type, 32, dwords)]);
  if (type === "v128") return undefined;
  if (dwords && nodes.has("avx2")) return nodes.op("vpermd", [nodes.tabulate(type, 32, dwords), vector]);
  if (words && nodes.has("avx512")) return nodes.op("vpermw", [nodes.tabulate(type, 16, words), vector]);
  return nodes.has("avx512vbmi") ? nodes.op("vpermb", [nodes.tabulate(type, 8, bytes), vector]) : undefined;
}

/** How far the bytes of 128 bits move toward lane 0, if that is all that happens. */
function slideOf(bytes: Sources): number | undefined {
  const first = bytes.findIndex((source) => source >= 0);
  const distance = bytes[first] - first;
  const moved = (byte: number): number => (byte + distance >= 0 && byte + distance < BLOCK ? byte + distance : -1);
  return bytes.length === BLOCK && bytes.every((source, byte) => source === moved(byte)) ? distance : undefined;
}

/** A register of some blocks of a table. Only 256 bits can draw on two registers. */
function bring(lanes: Lanes, lane: Lane, table: readonly Node[], blocks: Sources): Node {
  const registers = blocks.map((block) => table[Math.floor(block / blocks.length)]);
  const positions = blocks.map((block) => block % blocks.length);
  if (registers.every((register) => register === registers[0]))
    return pickBytes(lanes, lane, registers[0], expand(positions, BLOCK)) as Node;
  return lanes.nodes.op("vperm2f128", registers, positions[0] | ((2 + positions[1]) << 4));
}

/** Brings each block one of the blocks that it draws on and shuffles within blocks, until all have been brought. */
function inRounds(lanes: Lanes, lane: Lane, table: readonly Node[], bytes: Sources): Node {
  const { nodes } = lanes;
  const [{ type }] = table;
  let result = nodes.zero(type);
  for (let rest = bytes; rest.some((source) => source >= 0); ) {
    const blocks = Array.from({ length: bytes.length / BLOCK }, (_, block) => {
      const wanted = rest.slice(block * BLOCK, (block + 1) * BLOCK).filter((source) => source >= 0);
      const drawnOn = wanted.map((source) => source >> 4);
      return drawnOn.includes(block) ? block : (drawnOn[0] ?? block);
    });
    const isHere = (source: number, byte: number): boolean => source >> 4 === blocks[byte >> 4];
    const control = rest.map((source, byte) => (isHere(source, byte) ? source % BLOCK : -1));
    const brought = bring(lanes, lane, table, blocks);
    result = logic(nodes, "or", lane, result, nodes.op("pshufb", [brought, nodes.tabulate(type, 8, control)]));
    rest = rest.map((source, byte) => (isHere(source, byte) ? -1 : source));
  }
  return result;
}

function pickBytes(lanes: Lanes, lane: Lane, vector: Node, bytes: Sources): Node | undefined {
  const { nodes } = lanes;
  const kept = nodes.builder.tabulate(vector.type, (byte) => (bytes[byte] < 0 ? 0 : -1), 8);
  const withZeros = (whole: Node | undefined): Node | undefined => whole && logic(nodes, "and", lane, whole, kept);
  if (staysWithin(bytes, 1)) return withZeros(vector);
  const distance = slideOf(bytes);
  if (distance !== undefined) return lanes.slide(vector, distance);
  const direct = bytes.includes(-1) ? undefined : byImmediate(nodes, lane, vector, bytes);
  if (direct) return direct;
  const hasByteShuffle = nodes.has(vector.type === "v128" ? "ssse3" : "avx2");
  if (hasByteShuffle && staysWithin(bytes, BLOCK)) return inRounds(lanes, lane, [vector], bytes);
  const withoutZeros = bytes.map((source, byte) => (source < 0 ? byte : source));
  const whole = byImmediate(nodes, lane, vector, withoutZeros) ?? byIndices(nodes, vector, withoutZeros);
  return withZeros(whole) ?? (hasByteShuffle ? inRounds(lanes, lane, [vector], bytes) : undefined);
}

/** A shuffle of two registers with no zeros, by one instruction. */
function fromPair(nodes: Nodes, [first, second]: readonly Node[], bytes: Sources): Node | undefined {
  const size = [4, 2, 1].find((each) => inUnits(bytes, each)) as number;
  if (!nodes.has(size > 1 ? "avx512" : "avx512vbmi")) return undefined;
  const indices = nodes.tabulate(first.type, size * 8, inUnits(bytes, size) as Sources);
  return nodes.op(`vpermt2${sizeLetter(size * 8)}`, [first, indices, second]);
}

type Merge = (first: Node, second: Node) => Node;

/** The instruction that makes one block out of two, where the first byte comes from the first of them. */
function mergeOf(nodes: Nodes, lane: Lane, bytes: Sources): Merge | undefined {
  for (const size of [1, 2, 4, 8]) {
    const units = inUnits(bytes, size) ?? [];
    const count = BLOCK / size;
    const half = [0, count / 2].findIndex(
      (start) => units.length > 0 && units.every((source, unit) => source === (unit % 2) * count + start + (unit >> 1)),
    );
    if (half < 0) continue;
    const name = isFloat(lane)
      ? `unpck${"lh"[half]}p${size === 4 ? "s" : "d"}`
      : `punpck${"lh"[half]}${UNPACKED[Math.log2(size)]}`;
    return (...args) => nodes.op(name, args);
  }
  const dwords = inUnits(bytes, 4);
  if (dwords?.every((source, position) => source < 4 === position < 2))
    return (...args) => nodes.op("shufps", args, picking(dwords[0], dwords[1], dwords[2] - 4, dwords[3] - 4));
  if (nodes.has("ssse3") && bytes.every((source, byte) => source === bytes[0] + byte))
    return (first, second) => nodes.op("palignr", [second, first], bytes[0]);
  return undefined;
}

/** A shuffle of 128 or 256 bits with no zeros, in which one instruction makes each block out of two. */
function byMerging(lanes: Lanes, lane: Lane, table: readonly Node[], bytes: Sources): Node | undefined {
  const { nodes } = lanes;
  const count = bytes.length / BLOCK;
  const blocks = Array.from({ length: count }, (_, block) => {
    const own = bytes.slice(block * BLOCK, (block + 1) * BLOCK);
    const drawnOn = [...new Set(own.map((source) => source >> 4))];
    const pattern = own.map((source) => drawnOn.indexOf(source >> 4) * BLOCK + (source % BLOCK));
    return { drawnOn, pattern, merge: drawnOn.length === 2 ? mergeOf(nodes, lane, pattern) : undefined };
  });
  const [{ pattern, merge }] = blocks;
  if (merge && blocks.every((block) => block.pattern.every((source, byte) => source === pattern[byte]))) {
    const [first, second] = [0, 1].map((side) =>
      bring(
        lanes,
        lane,
        table,
        blocks.map(({ drawnOn }) => drawnOn[side]),
      ),
    );
    return merge(first, second);
  }
  // Blocks that face each other are merged where they lie, and brought afterwards.
  if (!blocks.every(({ drawnOn, merge }) => merge && drawnOn[0] % count === drawnOn[1] % count)) return undefined;
  const merged = blocks.map(({ drawnOn: [first, second], merge }) =>
    (merge as Merge)(table[first >> 1], table[second >> 1]),
  );
  return bring(
    lanes,
    lane,
    merged,
    blocks.map(({ drawnOn }, block) => 2 * block + (drawnOn[0] % 2)),
  );
}

/** A shuffle of 256 bits with no zeros, from any number of registers. */
function fromMany(lanes: Lanes, lane: Lane, table: readonly Node[], bytes: Sources): Node {
  const dwords = inUnits(bytes, 4);
  if (!dwords) return inRounds(lanes, lane, table, bytes);
  const shares = [...new Set(dwords.map((source) => source >> 3))].map((which) => {
    const own = dwords.map((source, position) => (source >> 3 === which ? source % 8 : position));
    const taken = dwords.reduce((bits, source, position) => bits | (Number(source >> 3 === which) << position), 0);
    return { taken, vector: pickBytes(lanes, lane, table[which], expand(own, 4)) as Node };
  });
  return shares
    .slice(1)
    .reduce((result, { taken, vector }) => lanes.nodes.op("blendps", [result, vector], taken), shares[0].vector);
}

/** Merges what each register of the table gives. */
function pickFromAll(lanes: Lanes, lane: Lane, table: readonly Node[], bytes: Sources): Node | undefined {
  const size = bytes.length;
  const drawnOn = [...new Set(bytes.map((source) => Math.floor(source / size)))];
  if (drawnOn.length >= 2 && !drawnOn.includes(-1)) {
    // Each further register is shuffled into the result so far.
    const merge = (result: Node | undefined, which: number): Node | undefined => {
      const own = bytes.map((source, byte) => {
        if (Math.floor(source / size) === which) return size + (source % size);
        return which === drawnOn[1] && Math.floor(source / size) === drawnOn[0] ? source % size : byte;
      });
      return result && fromPair(lanes.nodes, [result, table[which]], own);
    };
    const direct = drawnOn.slice(1).reduce(merge, table[drawnOn[0]]);
    if (direct) return direct;
    const hasBlocks = size === BLOCK || (size === 2 * BLOCK && lanes.nodes.has("avx2"));
    const merged = hasBlocks ? byMerging(lanes, lane, table, bytes) : undefined;
    if (merged || (hasBlocks && size > BLOCK)) return merged ?? fromMany(lanes, lane, table, bytes);
  }
  const shares = table.map((register, which) => {
    const own = bytes.map((source) => (Math.floor(source / size) === which ? source % size : -1));
    return pickBytes(lanes, lane, register, own);
  });
  const merged = complete(shares)?.reduce((left, right) => logic(lanes.nodes, "or", lane, left, right));
  if (merged || size === BLOCK) return merged;
  const blocks = table.flatMap((register) => lanes.halves(size * 8, register));
  const [lower, upper] = [0, size / 2].map((start) =>
    pickFromAll(lanes, lane, blocks, bytes.slice(start, start + size / 2)),
  );
  return lower && upper && lanes.join(size * 8, lower, upper);
}

export function pick(lanes: Lanes, { lane, bits }: Shape, table: readonly Node[], indices: Sources): Node | undefined {
  const bytes = expand(indices, bytesOf(lane));
  // The junk above 64 bits may as well stay where it is.
  while (bytes.length < sizeOf(registerOf(bits))) bytes.push(bytes.length);
  return pickFromAll(lanes, lane, table, bytes);
}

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
    const sources = Array.from({ length: size }, (_, byte) => block * BLOCK + (byte % BLOCK));
    const repeated =
      table.op === "constant"
        ? nodes.splat(table.type, 128, table.info >> BigInt(128 * block))
        : pick(lanes, shape, [table], sources);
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
    const isAnd = nameOf(indices) === "pand" || nameOf(indices) === "vpandq";
    const isWrap = isAnd && indices.args[1] === nodes.splat(type, 8 * size, lanesIn(shape) - 1);
    return whole(table, isWrap ? indices.args[0] : indices);
  }
  if (size === 1) return nodes.op("pshufb", [table, indices]);
  if (size === 8 && nodes.has("avx")) {
    const doubled = nodes.op("paddq", [indices, indices]);
    if (bits <= 128) return nodes.op("vpermilpd", [table, doubled]);
    const pairs = nodes.op("pshufd", [doubled], picking(0, 0, 2, 2));
    return nodes.op("vpermd", [nodes.op("por", [pairs, nodes.splat(type, 64, 1n << 32n)]), table]);
  }
  const each = (valueAt: (byte: number) => number): Node => nodes.builder.tabulate(type, valueAt, 8);
  const scaled = nodes.op("psllw", [indices], Math.log2(size));
  const starts = nodes.op("pshufb", [scaled, each((byte) => byte - (byte % size))]);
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
    const isInside = new Integers(nodes, shape.lane).compare("lessThanOrEqual", own, last);
    return logic(nodes, "and", shape.lane, isInside, found);
  });
}
