// Platform intrinsics, by the shape that their row names.

import { bitsOf, bytesOf, isScalar, isSigned, isVector, laneOf } from "../../../intrinsics/types.js";
import type { Node } from "../../ssa/graph.js";
import { widthOf } from "../../ssa/types.js";
import { type Kind, kindOf } from "../encoding/forms.js";
import { laneMaskBitsOf, logic, maskBehind, maskOfSigns, maskToInteger, widenMask } from "./masks.js";
import { type Call, masking, valueTypeOf } from "./platform-call.js";
import { gatherOrScatter, maskedLoad, maskedStore } from "./platform-lanes.js";

export function lowerPlatform(call: Call): readonly Node[] {
  const { nodes, builder, overload, args, instruction: name } = call;
  const { memoryBytes = 0 } = overload;
  switch (overload.shape) {
    case "plain":
      return [plain(call)];
    case "rounded":
      return [nodes.typed(call.instruction, call.resultType, call.sources, call.immediate, "rounded")];
    case "flags":
      return [nodes.typed(call.instruction, "i32", call.sources, undefined, `if:${overload.condition}`)];
    case "lowLane":
      return [nodes.op(`mov${overload.instruction.slice(-2)}`, [args[0][0], plain(call)])];
    case "underMask":
      return [underMask(call)];
    case "signBits":
      return [signBits(call)];
    case "bitField":
      return [bitField(call)];
    case "wideProduct":
      return wideProduct(call);
    case "wideQuotient":
      return wideQuotient(call);
    case "barrier":
      return call.effect(call.sources, overload.results.map(valueTypeOf));
    case "load":
      return [builder.access("machineLoad", { name }, call.resultType, call.address, memoryBytes, call.sources)];
    case "store":
    case "prefetch":
      builder.access("machineStore", { name }, "none", call.address, memoryBytes, call.sources);
      return [];
    case "maskedLoad":
      return maskedLoad(call);
    case "maskedStore":
      return maskedStore(call);
    case "gather":
    case "scatter":
      return gatherOrScatter(call);
  }
}

/** Comparisons, whose result can blend without further ado. */
const GIVES_LANE_MASK = /^v?(pcmp(eq|gt)[bwdq]|cmpp[sd])$/;
const LOGIC = /^v?p?(andn|and|or|xor)/;

function plain(call: Call): Node {
  const { nodes, builder, instruction: name, resultType: type, sources, immediate } = call;
  const { parameters, results, registerForm } = call.overload;
  if (registerForm && immediate === undefined) return byRegister(call, registerForm);
  const kinds = sources.map((source) => kindOf(source.type));
  const encoded = immediate === undefined ? undefined : BigInt(immediate);
  const exists = (result: Kind, sources: readonly Kind[]): boolean =>
    nodes.forms.tryFind({ name, results: [result], sources, immediate: encoded }) !== undefined;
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

function underMask(call: Call): Node {
  const { parameters } = call.overload;
  const sources = call.sources.filter((_, slot) => !["mask", "merge"].includes(parameters[slot].name));
  const [variant, trailing] = masking(call);
  return call.nodes.typed(call.instruction, call.resultType, [...sources, ...trailing], undefined, variant);
}

function signBits(call: Call): Node {
  const { nodes, builder } = call;
  const [vector] = call.sources;
  const { lane, bits } = call.shapeOf("value");
  const isInMask = maskBehind(vector) !== undefined && laneMaskBitsOf(vector) === bitsOf(lane);
  if (!isInMask && !call.hasMaskRegisters) return plain(call);
  const marks = maskToInteger(nodes, maskOfSigns(nodes, vector, bitsOf(lane)), bits / bitsOf(lane));
  return builder.cast(call.resultType, marks);
}

function bitField(call: Call): Node {
  const { builder } = call;
  const [value, start, length] = call.sources;
  const control = builder.binary("or", start, builder.binary("shiftLeft", length, 8));
  const widened = value.type === "i64" ? builder.extend("i64", control, 32, false) : control;
  return call.nodes.op(call.instruction, [value, widened]);
}

function wideProduct(call: Call): Node[] {
  const { builder, sources } = call;
  const high = call.nodes.op(call.instruction, sources);
  const low = builder.binary("multiply", sources[0], sources[1]);
  if (call.optional("array")) {
    const { array, element, index } = call.place;
    builder.store(call.arrays.span(array, element, index, 1, "index"), low, bytesOf(element));
  }
  return call.overload.results.length === 2 ? [low, high] : [high];
}

/**
 * The instruction raises a signal if the quotient does not fit. That can be ruled out beforehand only without signs,
 * so signed operands are divided as magnitudes.
 */
function wideQuotient(call: Call): Node[] {
  const { builder, arrays } = call;
  const [lower, upper, divisor] = call.sources;
  const divide = (low: Node, high: Node, by: Node): Node[] => {
    builder.guard(builder.compare("notEqual", divisor, 0), arrays.site("divideByZero"));
    builder.guard(builder.compare("below", high, by), arrays.site("divideOverflow"));
    return call.effect([by, low, high], [low.type, low.type]);
  };
  if (!isSigned(call.overload.results[0])) return divide(lower, upper, divisor);

  const topBit = widthOf(lower.type) - 1;
  const signOf = (value: Node): Node => builder.binary("shiftRightSigned", value, topBit);
  const [dividendSign, divisorSign] = [signOf(upper), signOf(divisor)];
  const negateIf = (sign: Node, value: Node): Node =>
    builder.binary("subtract", builder.binary("xor", value, sign), sign);
  const flipped = builder.binary("xor", upper, dividendSign);
  // Negation carries into the upper half only from a lower half of zero.
  const high = builder.select(builder.compare("equal", lower, 0), negateIf(dividendSign, upper), flipped);
  const [quotient, remainder] = divide(negateIf(dividendSign, lower), high, negateIf(divisorSign, divisor));
  const quotientSign = builder.binary("xor", dividendSign, divisorSign);
  const limit = builder.binary("subtract", builder.constant(lower.type, 2n ** BigInt(topBit) - 1n), quotientSign);
  builder.guard(builder.compare("belowOrEqual", quotient, limit), arrays.site("divideOverflow"));
  return [negateIf(quotientSign, quotient), negateIf(dividendSign, remainder)];
}
