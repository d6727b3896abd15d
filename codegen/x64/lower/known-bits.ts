// Bounds on a vector's lanes, read from the last few instructions that made it.

import { repeatBits } from "../../import/values.js";
import { type Node, widthOf } from "../../ssa/graph.js";
import { sizeOfLetter } from "./nodes.js";

/** Masks and shifts lie close to their uses, and an unbounded search could take exponential time. */
const DEPTH = 3;

const ones = (count: number): bigint => (1n << BigInt(count)) - 1n;

/** The bits of a vector that may be set. */
function possibleBits(vector: Node, depth: number): bigint {
  if (vector.op === "constant") return vector.info;
  const width = widthOf(vector.type);
  if (vector.op !== "machine" || vector.info.variant || depth === 0) return ones(width);
  const { name, immediate } = vector.info;
  const operand = (slot: number): bigint => possibleBits(vector.args[slot], depth - 1);
  const laneBits = sizeOfLetter(name[name.length - 1]);
  const lowest = (count: number): bigint => repeatBits(ones(Math.max(0, count)), laneBits, width / laneBits);
  if (/^(pand|andp[sd]|vpandq)$/.test(name)) return operand(0) & operand(1);
  if (/^(por|orp[sd]|vporq)$/.test(name)) return operand(0) | operand(1);
  if (/^psrl[wdq]$/.test(name) && immediate !== undefined) return lowest(laneBits - immediate);
  if (/^pmovzx[bwd][wdq]$/.test(name)) return lowest(sizeOfLetter(name[6]));
  if (/^pminu[bwdq]$/.test(name)) {
    const lengths = [0, 1].map((slot) => inAnyLane(operand(slot), laneBits).toString(2).length);
    return lowest(Math.min(...lengths));
  }
  return ones(width);
}

function inAnyLane(pattern: bigint, laneBits: number): bigint {
  let bits = 0n;
  for (let rest = pattern; rest > 0n; rest >>= BigInt(laneBits)) bits |= BigInt.asUintN(laneBits, rest);
  return bits;
}

/** A number that no lane exceeds, as an unsigned integer. */
export const laneBound = (vector: Node, laneBits: number): bigint => inAnyLane(possibleBits(vector, DEPTH), laneBits);
