// What vectorised loops use beyond the portable operations.

import { bitsOf, integerLane, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { LaneMask, LoopLowering, Packed, Shape } from "../../backend.js";
import { type Node, type NodeOf, nameOf, type ValueType, vectorType, widthOf } from "../../ssa/graph.js";
import { type Logic, logic, select, TERNARY_SELECT } from "./bitwise.js";
import { Floats, PREDICATES } from "./floats.js";
import { firstLanes, loadUnderMask, maskBehind, maskOfSigns, storeUnderMask, widenMask } from "./masks.js";
import { laneLetter, type Nodes, sizeLetter } from "./nodes.js";

/** Scalar instructions whose first source only supplies the upper lanes, and their packed twins. */
const UNARY: Readonly<Record<string, string>> = {
  sqrtss: "sqrtps",
  sqrtsd: "sqrtpd",
  roundss: "roundps",
  roundsd: "roundpd",
  cvtss2sd: "cvtps2pd",
  cvtsd2ss: "cvtpd2ps",
  cvtsi2ss: "cvtdq2ps",
  cvtsi2sd: "cvtdq2pd",
};

/** The instruction that does in every lane what a scalar float instruction does, NaNs included. */
function packedTwin(nodes: Nodes, { type, args, info: { name, immediate } }: NodeOf<"machine">): Packed | undefined {
  if (name === "movd" || name === "movq") return (_, operand) => operand(0);
  if (type === "i32" && /^cvtts[sd]2si$/.test(name))
    return (wide, operand) => nodes.typed(`cvttp${name[5]}2dq`, wide, [operand(0)]);
  if (type !== "f32" && type !== "f64") return undefined;
  if (name in UNARY && args[1].type !== "i64") {
    const packed = (wide: ValueType): string =>
      wide === "v512" ? UNARY[name].replace("round", "vrndscale") : UNARY[name];
    return (wide, operand) => nodes.typed(packed(wide), wide, [operand(1)], immediate);
  }
  if (name.startsWith("cvtsi2") && nodes.has("avx512"))
    return (wide, operand) => nodes.typed(`vcvtqq2p${name[7]}`, wide, [operand(1)]);
  if (name === "cmpss" || name === "cmpsd") {
    const predicate = (Object.keys(PREDICATES) as (keyof typeof PREDICATES)[]).find(
      (key) => PREDICATES[key] === immediate,
    );
    return predicate && ((wide, operand) => new Floats(nodes, type, wide).compare(predicate, operand(0), operand(1)));
  }
  const bitwise = /^(and|andn|or|xor)p[sd]$/.exec(name);
  if (bitwise) return (_, operand) => logic(nodes, bitwise[1] as Logic, type, operand(0), operand(1));
  if (name === "blendvps") return (_, operand) => select(nodes, type, operand(2), operand(1), operand(0));
  if (name === "vpternlogd" && immediate === TERNARY_SELECT)
    return (_, operand) => select(nodes, type, operand(0), operand(1), operand(2));
  const binary = /^(add|sub|mul|div|min|max)s([sd])$/.exec(name);
  return binary
    ? (wide, operand) => nodes.typed(`${binary[1]}p${binary[2]}`, wide, [operand(0), operand(1)], immediate)
    : undefined;
}

const SHIFTS_BY_LANE: Readonly<Partial<Record<Node["op"], string>>> = {
  shiftLeft: "vpsllv",
  shiftRightUnsigned: "vpsrlv",
  shiftRightSigned: "vpsrav",
  rotateLeft: "vprolv",
};

/** What only AVX-512 does for every lane in one instruction. */
function packedInteger(nodes: Nodes, { op, type }: Node): Packed | undefined {
  if (!nodes.has("avx512")) return undefined;
  const bits = widthOf(type);
  const letter = sizeLetter(bits);
  const shift = SHIFTS_BY_LANE[op];
  if (shift) {
    return (wide, operand) => {
      const counts = logic(nodes, "and", integerLane(bits, false), operand(1), nodes.splat(wide, bits, bits - 1));
      return nodes.op(shift + letter, [operand(0), counts]);
    };
  }
  if (op === "multiply") return (_, operand) => nodes.op("vpmullq", [operand(0), operand(1)]);
  const count = op === "leadingZeros" ? "vplzcnt" : op === "popCount" && nodes.has("avx512vpopcntdq") && "vpopcnt";
  return count ? (_, operand) => nodes.op(count + letter, [operand(0)]) : undefined;
}

function resize(nodes: Nodes, vector: Node, from: Lane, to: Shape): Node | undefined {
  const type = vectorType(to.bits);
  const letters = laneLetter(from) + laneLetter(to.lane);
  const mask = maskBehind(vector);
  if (mask && (isSigned(from) || bitsOf(to.lane) < bitsOf(from))) return widenMask(nodes, mask, bitsOf(to.lane), type);
  if (bitsOf(to.lane) < bitsOf(from))
    return nodes.has("avx512") ? nodes.typed(`vpmov${letters}`, type, [vector]) : undefined;
  return nodes.has("sse4.1") ? nodes.typed(`pmov${isSigned(from) ? "s" : "z"}x${letters}`, type, [vector]) : undefined;
}

/** The instruction sums the distances between two vectors' bytes, so it can absorb a distance. */
function sumBytes(nodes: Nodes, vector: Node): Node {
  const [greater, lesser] = vector.args;
  const isDistance =
    nameOf(vector) === "psubb" &&
    nameOf(greater) === "pmaxub" &&
    nameOf(lesser) === "pminub" &&
    greater.args.every((arg, slot) => arg === lesser.args[slot]);
  return nodes.op("psadbw", isDistance ? greater.args : [vector, nodes.zero(vector.type)]);
}

function predicatedAccesses(nodes: Nodes): NonNullable<LoopLowering["predicated"]> {
  const inRegister = ({ vector, bits }: LaneMask): Node => maskOfSigns(nodes, vector, bits);
  return {
    firstLanes: ({ lane, bits }, count) => widenMask(nodes, firstLanes(nodes, count), bitsOf(lane), vectorType(bits)),
    load: (shape, address, mask) => loadUnderMask(nodes, shape, address, inRegister(mask)),
    store: (shape, address, mask, vector) => storeUnderMask(nodes, shape, address, inRegister(mask), vector),
  };
}

export function loopLowering(nodes: Nodes): LoopLowering {
  const { target, builder } = nodes;
  // Some processors slow down under 512-bit code, and have a narrower `Vector<T>` for that reason.
  const isWide = nodes.has("avx512") && target.opportunisticVectorBits === 512;
  return {
    bits: isWide ? 512 : nodes.has("avx2") ? 256 : 128,
    recordWidth() {
      // Speed alone is no reason to turn away a host that meets the baseline.
      if (isWide && !target.isBaseline("avx512")) target.vectorBits(builder.at, "a vectorised loop");
    },
    pairsAccesses: false,
    shuffles: nodes.has("ssse3"),
    packed: (node) => (node.op === "machine" ? packedTwin(nodes, node) : packedInteger(nodes, node)),
    resize: (vector, from, to) => resize(nodes, vector, from, to),
    sumBytes: (vector) => sumBytes(nodes, vector),
    sumProducts: (left, right) => nodes.op("pmaddwd", [left, right]),
    ...(nodes.has("avx512") && { predicated: predicatedAccesses(nodes) }),
  };
}
