// Lanes taken from a table of registers. `tbl` can do any of it, a byte at a time, and gives zero out of range.

import { bitsOf, bytesOf } from "../../../intrinsics/types.js";
import { repeatBits } from "../../ssa/constants.js";
import type { Node } from "../../ssa/graph.js";
import type { Shape } from "../../ssa/types.js";
import { arrangement, element, type Nodes } from "./nodes.js";

const lookUpBytes = (nodes: Nodes, table: readonly Node[], indices: Node): Node =>
  nodes.vector(`tbl v.16b, {v.16b*${table.length}}, v.16b`, ...table, indices);

export function lookUp(nodes: Nodes, { lane, bits }: Shape, table: readonly Node[], indices: Node): Node {
  const [laneBits, size] = [bitsOf(lane), bytesOf(lane)];
  const registers = bits === 64 ? [nodes.same("zip1", 64, [table[0], nodes.zero])] : table;
  if (size === 1) return lookUpBytes(nodes, registers, indices);
  const count = nodes.builder.constant("v128", repeatBits(BigInt((16 * table.length) / size), laneBits, 16 / size));
  const outside = nodes.same("cmhs", laneBits, [indices, count]);
  const lowBytes = nodes.tabulate("u8", (index) => index - (index % size));
  const starts = lookUpBytes(nodes, [nodes.same("shl", laneBits, [indices, Math.log2(size)])], lowBytes);
  const within = nodes.tabulate("u8", (index) => index % size);
  return lookUpBytes(nodes, registers, nodes.same("orr", 8, [nodes.same("orr", 8, [starts, within]), outside]));
}

/** Which lane of its two sources each instruction puts in a lane of its result, given the lanes of a register. */
const PERMUTATIONS: Readonly<Record<string, (lane: number, count: number) => number>> = {
  zip1: (lane, count) => (lane >> 1) + (lane & 1) * count,
  zip2: (lane, count) => (lane >> 1) + (lane & 1) * count + count / 2,
  uzp1: (lane) => 2 * lane,
  uzp2: (lane) => 2 * lane + 1,
  trn1: (lane, count) => (lane & ~1) + (lane & 1) * count,
  trn2: (lane, count) => (lane | 1) + (lane & 1) * count,
};

/** One instruction that needs no indices in a register, if there is one. `bytes` index the pair of sources. */
function permute(nodes: Nodes, first: Node, second: Node, bytes: readonly number[]): Node | undefined {
  const wrap = first === second ? 15 : 31;
  const matches = (size: number, laneAt: (lane: number) => number): boolean =>
    bytes.every((byte, at) => ((laneAt(Math.floor(at / size)) * size + (at % size)) & wrap) === (byte & wrap));
  const [start] = bytes;
  if (start < 16 && matches(1, (lane) => start + lane))
    return start === 0 ? first : nodes.same("ext", 8, [first, second, start]);
  for (const size of [8, 4, 2, 1]) {
    const laneBits = 8 * size;
    const lane = Math.floor(start / size);
    if (first === second && matches(size, () => lane & (15 >> Math.log2(size))))
      return nodes.vector(`dup ${arrangement(laneBits)}, ${element(laneBits)}`, first, (start & 15) / size);
    for (const [mnemonic, laneAt] of Object.entries(PERMUTATIONS))
      if (matches(size, (index) => laneAt(index, 16 / size))) return nodes.same(mnemonic, laneBits, [first, second]);
    for (const group of [64, 32, 16].filter((bits) => bits > laneBits))
      if (matches(size, (index) => index ^ (group / laneBits - 1))) return nodes.same(`rev${group}`, laneBits, [first]);
  }
  return undefined;
}

export function pick(nodes: Nodes, { lane }: Shape, table: readonly Node[], indices: readonly number[]): Node {
  const size = bytesOf(lane);
  const bytes = indices.flatMap((index) =>
    Array.from({ length: size }, (_, at) => (index < 0 ? -1 : index * size + at)),
  );
  const sourceOf = (byte: number): Node => (byte < 0 ? nodes.zero : table[byte >> 4]);
  const among = (sources: readonly Node[], byte: number): number => 16 * sources.indexOf(sourceOf(byte)) + (byte & 15);
  const sources = [...new Set(bytes.map(sourceOf))];
  const registers = [...new Set(bytes.filter((byte) => byte >= 0).map(sourceOf))];
  if (registers.length === 0) return nodes.zero;
  if (sources.length <= 2) {
    // Any byte of a zero register will do, so take those that would continue a slide.
    const anchor = bytes.findIndex((byte) => byte >= 0);
    const slid = (at: number): number => 16 * sources.indexOf(nodes.zero) + ((bytes[anchor] - anchor + at) & 15);
    const paired = bytes.map((byte, at) => (byte < 0 ? slid(at) : among(sources, byte)));
    const direct = permute(nodes, sources[0], sources[1] ?? sources[0], paired);
    if (direct) return direct;
  }
  const control = nodes.tabulate("u8", (at) => ((bytes[at] ?? -1) < 0 ? 0xff : among(registers, bytes[at])));
  return lookUpBytes(nodes, registers, control);
}
