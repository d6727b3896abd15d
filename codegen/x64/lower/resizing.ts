// Changing the size of lanes.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import { nameOf } from "../../machine/patterns.js";
import type { Node } from "../../ssa/graph.js";
import { lanesIn, registerOf, type Shape } from "../../ssa/types.js";
import { logic } from "./bitwise.js";
import { Floats } from "./floats.js";
import { Integers, picking } from "./integers.js";
import type { Lanes } from "./lanes.js";
import { laneMaskBitsOf, maskBehind, widenMask } from "./masks.js";
import { laneLetter, type Nodes, sizeLetter, sizeOfLetter } from "./nodes.js";

/** Some bytes of a loaded vector as a load of their own, which its user can absorb, unless memory may have changed. */
function reloaded({ builder }: Nodes, vector: Node, start: number, bytes: number): Node | undefined {
  if (vector.op !== "load" || bytes < 4 || start + bytes > vector.info.bytes) return undefined;
  const [base, index] = vector.args;
  const { scale, offset } = vector.info;
  if (builder.load(vector.type, { base, index, scale, offset }, vector.info.bytes) !== vector) return undefined;
  return builder.load(registerOf(bytes * 8), { base, index, scale, offset: offset + start }, bytes);
}

/** Widens what was itself widened from memory in one step, from that memory. */
function widenAgain(nodes: Nodes, { lane, bits }: Shape, vector: Node, upper: boolean): Node | undefined {
  const [, extension, from, to] = /^pmov([sz])x(.)(.)$/.exec(nameOf(vector) ?? "") ?? [];
  if (!to || sizeOfLetter(to) !== bitsOf(lane) || isFloat(lane) || (extension === "s" && !isSigned(lane)))
    return undefined;
  const bytes = (bits / 16 / bitsOf(lane)) * sizeOfLetter(from);
  const source = reloaded(nodes, vector.args[0], upper ? bytes : 0, bytes);
  return source && nodes.typed(`pmov${extension}x${from}${sizeLetter(2 * bitsOf(lane))}`, vector.type, [source]);
}

export function widen(lanes: Lanes, shape: Shape, vector: Node, upper: boolean): Node {
  const { nodes } = lanes;
  const { lane, bits } = shape;
  const direct = widenAgain(nodes, shape, vector, upper);
  if (direct) return direct;
  const loaded = reloaded(nodes, vector, upper ? bits / 16 : 0, bits / 16);
  const half = (): Node => loaded ?? (upper ? lanes.upperHalf(bits, vector) : lanes.lowerHalf(bits, vector));
  if (isFloat(lane)) return nodes.typed("cvtps2pd", vector.type, [half()]);
  if (lanes.lacksIntegers(shape)) {
    const [low, high] = [false, true].map((side) => widen(lanes, { lane, bits: 128 }, half(), side));
    return lanes.join(bits, low, high);
  }
  const letters = sizeLetter(bitsOf(lane)) + sizeLetter(2 * bitsOf(lane));
  const interleaves = !nodes.has("sse4.1") || (bits === 128 && upper && !loaded && !isSigned(lane));
  if (!interleaves) return nodes.typed(`pmov${isSigned(lane) ? "s" : "z"}x${letters}`, vector.type, [half()]);
  const zero = nodes.zero("v128");
  const extension = isSigned(lane) ? new Integers(nodes, lane).compare("lessThan", vector, zero) : zero;
  return nodes.op(`punpck${upper ? "h" : "l"}${letters}`, [vector, extension]);
}

/** Narrows by an instruction that works within each 128 bits, and puts its pieces in order. */
function byBlocks(lanes: Lanes, shape: Shape, pair: Node[], pack: (pair: Node[]) => Node): Node {
  const { nodes } = lanes;
  if (lanes.lacksIntegers(shape)) {
    const [lower, upper] = pair.map((vector) => pack(lanes.halves(256, vector)));
    return lanes.join(256, lower, upper);
  }
  const packed = pack(pair);
  if (shape.bits === 128) return packed;
  if (shape.bits === 256) return nodes.op("vpermq", [packed], picking(0, 2, 1, 3));
  return nodes.op("vpermq", [nodes.tabulate("v512", 64, [0, 2, 4, 6, 1, 3, 5, 7]), packed]);
}

export function narrow(lanes: Lanes, shape: Shape, lower: Node, upper: Node, bound: bigint): Node {
  const { nodes } = lanes;
  const { lane, bits } = shape;
  if (isFloat(lane)) {
    const [low, high] = [lower, upper].map((vector) => nodes.typed("cvtpd2ps", registerOf(bits / 2), [vector]));
    return lanes.join(bits, low, high);
  }
  const laneBits = bitsOf(lane);
  return byBlocks(lanes, shape, [lower, upper], (pair) => {
    if (laneBits === 64) return nodes.op("shufps", pair, picking(0, 2, 0, 2));
    // The instructions saturate, so each lane is first brought into their range.
    if (laneBits === 32 && !nodes.has("sse4.1"))
      return nodes.op(
        "packssdw",
        pair.map((vector) => nodes.op("psrad", [nodes.op("pslld", [vector], 16)], 16)),
      );
    const greatest = 2 ** (laneBits / 2) - 1;
    const inRange = pair.map((vector) =>
      bound <= greatest ? vector : logic(nodes, "and", lane, vector, nodes.splat(vector.type, laneBits, greatest)),
    );
    return nodes.op(laneBits === 16 ? "packuswb" : "packusdw", inRange);
  });
}

export function narrowSaturating(lanes: Lanes, shape: Shape, to: Lane, lower: Node, upper: Node): Node {
  const name = `pack${isSigned(to) ? "ss" : "us"}${shape.lane === "i16" ? "wb" : "dw"}`;
  return byBlocks(lanes, shape, [lower, upper], (pair) => lanes.nodes.op(name, pair));
}

/** `narrowed` takes `i32` lanes the rest of the way. */
export function resize(
  nodes: Nodes,
  shape: Shape,
  to: Lane,
  vector: Node,
  narrowed: (vector: Node) => Node,
): Node | undefined {
  const { lane } = shape;
  const [type, widens] = [registerOf(lanesIn(shape) * bitsOf(to)), bitsOf(to) > bitsOf(lane)];
  const convert = (name: string): Node => nodes.typed(name, type, [vector]);
  if (isFloat(lane)) {
    if (isFloat(to)) return convert(widens ? "cvtps2pd" : "cvtpd2ps");
    if (widens || to === "u32") return undefined;
    const floats = new Floats(nodes, lane, vector.type);
    const number = to === "i32" ? logic(nodes, "and", lane, floats.compare("equals", vector, vector), vector) : vector;
    return narrowed(
      nodes.typed(lane === "f32" ? "cvttps2dq" : "cvttpd2dq", registerOf(32 * lanesIn(shape)), [
        floats.clampTo(to, number),
      ]),
    );
  }
  if (isFloat(to))
    return lane === "i32" ? convert("cvtdq2pd") : widens ? undefined : convert(`vcvt${isSigned(lane) ? "" : "u"}qq2ps`);
  const [mask, letters] = [maskBehind(vector), laneLetter(lane) + laneLetter(to)];
  if (mask && laneMaskBitsOf(vector) === bitsOf(lane) && (isSigned(lane) || !widens))
    return widenMask(nodes, mask, bitsOf(to), type);
  if (!nodes.has(widens ? "sse4.1" : "avx512")) return undefined;
  return convert(widens ? `pmov${isSigned(lane) ? "s" : "z"}x${letters}` : `vpmov${letters}`);
}
