// Loads and stores of vectors.
//
// A partial access touches no byte beyond its lanes. Each set bit of the count stands for one piece of a power-of-two
// size. The pieces are put together in a register, smallest and last first, which avoids the stall of a detour through
// the stack.

import { bytesOf, type Lane } from "../../intrinsics/types.js";
import type { Parts } from "../ssa/arrays.js";
import type { Address, Builder } from "../ssa/builder.js";
import { lowBits } from "../ssa/constants.js";
import { constantOf, type Node } from "../ssa/graph.js";
import { filled, flatMap } from "../ssa/lists.js";
import { lanesIn, registerOf, type Shape, signedLane } from "../ssa/types.js";
import type { MaskLowering } from "./lowering.js";
import { lanesInPart } from "./masks.js";
import type { Vectors } from "./vectors.js";

/** `operands` are those after the address. */
export function lowerAccess(vectors: Vectors, node: Node, start: Address, [first, second]: readonly Parts[]): Parts {
  const { builder, target } = vectors;
  const masked = target.masked as MaskLowering;
  const isLoad = node.type !== "none";
  const layout = vectors.layoutOf(isLoad ? node.type : node.args[2].type);
  const { part, partCount } = layout;
  const bytes = part.bits / 8;
  return flatMap(filled(partCount, 0), (_, which): Parts => {
    const address = { ...start, offset: start.offset + which * bytes };
    const whole = (): Parts => {
      if (isLoad) return [builder.load(registerOf(part.bits), address, bytes)];
      builder.store(address, first[which], bytes);
      return [];
    };
    switch (node.op) {
      case "storeNonTemporal":
        target.storeNonTemporal(part, address, first[which]);
        return [];
      case "storeSelected":
        target.storeSelected?.(part, address, exactMask(vectors, node.args[3], second[which], part), first[which]);
        return [];
      case "loadMasked":
        return [masked.load(part, address, exactMask(vectors, node.args[2], first[which], part), second[which])];
      case "storeMasked":
        masked.store(part, address, exactMask(vectors, node.args[3], second[which], part), first[which]);
        return [];
      case "loadPartial":
      case "storePartial": {
        const count = lanesInPart(vectors, layout, (isLoad ? first : second)[0], which);
        const pieces = (): Parts =>
          isLoad
            ? [loadPieces(vectors, part, address, count)]
            : storePieces(vectors, part, address, count, first[which]);
        if (which === partCount - 1) return pieces();
        return builder.choose(builder.compare("equal", count, lanesIn(part)), whole, pieces);
      }
      default:
        return whole();
    }
  });
}

/** A register of a mask, with the lanes of an access and with none set beyond them. */
function exactMask(vectors: Vectors, { op, type }: Node, register: Node, { lane }: Shape): Node {
  const { part } = vectors.layoutOf(type);
  const hasJunk = part.bits < 128 && op !== "firstLanes" && op !== "constant";
  const exact = hasJunk ? vectors.apply("and", part, register, vectors.constant(part, lowBits(part.bits))) : register;
  return vectors.convert(part, signedLane(lane), exact);
}

/** Whether the count has a piece of this many lanes, and where that piece lies: after all the larger ones. */
function piece(builder: Builder, lane: Lane, address: Address, count: Node, lanes: number): [Node, () => Address] {
  const scale = bytesOf(lane);
  const where = (): Address => {
    // The builder has moved any shift of the index into the scale, and dropped the scale of a constant index.
    const start = builder.binary("multiply", address.index, Math.ceil(address.scale / scale));
    return { ...address, scale, index: builder.binary("add", start, builder.binary("and", count, -2 * lanes)) };
  };
  return [builder.compare("notEqual", builder.binary("and", count, lanes), 0), where];
}

function loadPieces(vectors: Vectors, shape: Shape, address: Address, count: Node): Node {
  const { builder, target } = vectors;
  let tail = builder.constant("v128", 0);
  for (let lanes = 1; lanes < lanesIn(shape); lanes *= 2) {
    const bytes = lanes * bytesOf(shape.lane);
    const [present, where] = piece(builder, shape.lane, address, count, lanes);
    const after = tail;
    const prepend = (): Parts => {
      if (bytes >= 16) return [target.join(bytes * 16, builder.load(after.type, where(), bytes), after)];
      const loaded =
        bytes >= 4
          ? builder.load("v128", where(), bytes)
          : target.setLane("u32", builder.constant("v128", 0), 0, builder.load("i32", where(), bytes));
      if (constantOf(after) === 0n) return [loaded];
      return [vectors.apply("or", { lane: "u8", bits: 128 }, loaded, target.slide(after, -bytes))];
    };
    const skip = (): Parts => [bytes >= 16 ? target.join(bytes * 16, after, builder.constant(after.type, 0)) : after];
    [tail] = builder.choose(present, prepend, skip);
  }
  return tail;
}

function storePieces(vectors: Vectors, shape: Shape, address: Address, count: Node, vector: Node): Node[] {
  const { builder, target } = vectors;
  let rest = vector;
  for (let lanes = lanesIn(shape) / 2; lanes >= 1; lanes /= 2) {
    const bytes = lanes * bytesOf(shape.lane);
    const [present, where] = piece(builder, shape.lane, address, count, lanes);
    const whole = rest;
    const front = builder.cast(registerOf(bytes * 8), whole);
    const storeFront = (): Parts => {
      builder.store(where(), bytes >= 4 ? front : target.getLane("u32", front, 0), bytes);
      return [bytes >= 16 ? target.upperHalf(bytes * 16, whole) : target.slide(whole, bytes)];
    };
    [rest] = builder.choose(present, storeFront, () => [front]);
  }
  return [];
}
