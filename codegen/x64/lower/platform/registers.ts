// The shapes whose operands are all in registers.

import { bitsOf, isScalar, isVector, laneOf } from "../../../../intrinsics/types.js";
import { constantOf, type Node } from "../../../ssa/graph.js";
import { type Kind, kindOf } from "../../form-finder.js";
import { logic } from "../bitwise.js";
import { laneMaskBitsOf, maskBehind, maskOfSigns, maskToInteger, widenMask } from "../masks.js";
import type { Variant } from "../nodes.js";
import type { Call } from "./call.js";

/** Comparisons, whose result can blend without further ado. */
const GIVES_LANE_MASK = /^v?(pcmp(eq|gt)[bwdq]|cmpp[sd])$/;
const LOGIC = /^v?p?(andn|and|or|xor)/;

export function plain(call: Call): Node {
  const { nodes, builder, instruction: name, resultType: type, sources, immediate } = call;
  const { parameters, results, registerForm } = call.overload;
  if (registerForm && immediate === undefined) return byRegister(call, registerForm);
  const kinds = sources.map((source) => kindOf(source.type));
  const exists = (result: Kind, sourceKinds: readonly Kind[]): boolean =>
    nodes.forms.tryFind({
      name,
      results: [result],
      sources: sourceKinds,
      immediate: immediate === undefined ? undefined : BigInt(immediate),
    }) !== undefined;
  const fits = exists(kindOf(type), kinds);

  const [result] = results;
  if (isVector(result)) {
    const lane = laneOf(result);
    const isComparison = GIVES_LANE_MASK.test(name);
    if ((!fits || (isComparison && call.hasMaskRegisters)) && exists("k", kinds)) {
      return widenMask(nodes, nodes.typed(name, "mask", sources, immediate), bitsOf(lane), type);
    }
    if (isComparison) return nodes.laneMask(name, bitsOf(lane), sources, immediate);
    const bitwise = LOGIC.exec(name)?.[1] as "andn" | "and" | "or" | "xor" | undefined;
    if (bitwise && sources.some(maskBehind)) return logic(nodes, bitwise, lane, sources[0], sources[1]);
  }

  // The last source may be narrower or wider in the instruction than in the signature.
  const lastType = parameters[call.sourceSlots[sources.length - 1]].type;
  const narrow = isScalar(lastType) && bitsOf(lastType) < 32 ? (`g${bitsOf(lastType)}` as "g8" | "g16") : undefined;
  const variant = narrow && exists(kindOf(type), kinds.with(-1, narrow)) ? narrow : undefined;
  if (!variant && !fits) {
    const last = sources.pop() as Node;
    sources.push(isVector(lastType) ? builder.cast("v128", last) : builder.extend("i64", last, 32, false));
  }
  const value = nodes.typed(name, type, sources, immediate, variant);
  return isScalar(result) ? builder.normalize(value, result) : value;
}

function byRegister(call: Call, name: string): Node {
  const { nodes, builder } = call;
  const shape = call.shapeOf("value");
  const count = call.immediateArgument as Node;
  const counts =
    name === call.instruction
      ? nodes.typed("movq", "v128", [count])
      : call.vectors.broadcast(shape, bitsOf(shape.lane) === 64 ? count : builder.cast("i32", count));
  return nodes.op(name, [call.argument("value"), counts]);
}

/** The signs of the parameter `mask`, in a mask register. */
export const maskRegister = (call: Call): Node =>
  maskOfSigns(call.nodes, call.argument("mask"), bitsOf(call.shapeOf("mask").lane));

/** The variant and the trailing operands of an instruction under `mask` that leaves other lanes to `merge`, if any. */
export function masking(call: Call): [Variant, Node[]] {
  const [mask, merge] = [maskRegister(call), call.optional("merge")];
  if (!merge) return ["steer", [mask]];
  return constantOf(merge) === 0n ? ["zero", [mask]] : ["merge", [mask, merge]];
}

export function underMask(call: Call): Node {
  const { parameters } = call.overload;
  const sources = call.sources.filter((_, slot) => !["mask", "merge"].includes(parameters[slot].name));
  const [variant, trailing] = masking(call);
  return call.nodes.typed(call.instruction, call.resultType, [...sources, ...trailing], undefined, variant);
}

export function signBits(call: Call): Node {
  const { nodes, builder } = call;
  const [vector] = call.sources;
  const { lane, bits } = call.shapeOf("value");
  const isInMask = maskBehind(vector) !== undefined && laneMaskBitsOf(vector) === bitsOf(lane);
  if (!isInMask && !call.hasMaskRegisters) return plain(call);
  return builder.cast(
    call.resultType,
    maskToInteger(nodes, maskOfSigns(nodes, vector, bitsOf(lane)), bits / bitsOf(lane)),
  );
}
