// The shapes that work on general registers.

import { bytesOf, isSigned } from "../../../../intrinsics/types.js";
import type { Node } from "../../../ssa/graph.js";
import { widthOf } from "../../../ssa/types.js";
import type { Call } from "./call.js";

export function bitField(call: Call): Node {
  const { builder } = call;
  const [value, start, length] = call.sources;
  const control = builder.binary("or", start, builder.binary("shiftLeft", length, 8));
  return call.nodes.op(call.instruction, [
    value,
    value.type === "i64" ? builder.extend("i64", control, 32, false) : control,
  ]);
}

export function wideProduct(call: Call): Node[] {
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
export function wideQuotient(call: Call): Node[] {
  const { builder, arrays } = call;
  const [lower, upper, divisor] = call.sources;
  const divide = (low: Node, high: Node, by: Node): Node[] => {
    builder.guard(builder.compare("notEqual", divisor, 0), arrays.site("divideByZero"));
    builder.guard(builder.compare("below", high, by), arrays.site("divideOverflow"));
    return call.effect([by, low, high], [low.type, low.type]);
  };
  if (!isSigned(call.overload.results[0])) return divide(lower, upper, divisor);

  const topBit = widthOf(lower.type) - 1;
  const [dividendSign, divisorSign] = [upper, divisor].map((value) =>
    builder.binary("shiftRightSigned", value, topBit),
  );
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
