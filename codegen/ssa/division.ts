// Division by a constant, as a multiplication by its scaled reciprocal (Granlund and Montgomery, 1994).

import type { Builder } from "./builder.js";
import type { Division, Node, Shift } from "./graph.js";
import { hasLanes, laneBitsOf, widthOf } from "./types.js";

const ceilingLog2 = (value: bigint): number => (value - 1n).toString(2).length;
export const isPowerOfTwo = (value: bigint): boolean => (value & (value - 1n)) === 0n;

const shifted = (builder: Builder, op: Shift, value: Node, count: number): Node =>
  builder.apply(op, value, builder.constant(hasLanes(value.type) ? "i32" : value.type, count));

const highProduct = (builder: Builder, signed: boolean, value: Node, factor: bigint): Node =>
  builder.apply(
    signed ? "multiplyHighSigned" : "multiplyHighUnsigned",
    value,
    builder.tabulate(value.type, () => factor),
  );

/** Only a quotient can be had of a vector. `greatest` is given if the dividend is known to be from zero to that. */
export function divideByConstant(
  builder: Builder,
  op: Division,
  dividend: Node,
  constant: bigint,
  greatest?: bigint,
): Node {
  const signed = op === "divideSigned" || op === "remainderSigned";
  const divisor = signed ? constant : BigInt.asUintN(laneBitsOf(dividend.type), constant);
  // A zero divisor lies behind a guard that always fails.
  if (divisor === 0n) return dividend;
  if (op === "remainderUnsigned" && isPowerOfTwo(divisor)) return builder.binary("and", dividend, divisor - 1n);
  const magnitude = divisor < 0n ? -divisor : divisor;
  const quotient =
    magnitude === 1n
      ? dividend
      : (smallQuotient(builder, dividend, magnitude, greatest) ??
        (signed ? signedQuotient : unsignedQuotient)(builder, dividend, magnitude));
  if (op === "divideSigned" || op === "divideUnsigned")
    return divisor < 0n ? builder.apply("negate", quotient) : quotient;
  return builder.binary("subtract", dividend, builder.binary("multiply", quotient, magnitude));
}

/** The least shift, and its multiplier, for which `x * multiplier >> (width + shift)` is exact on `bits`-bit values. */
function reciprocal(divisor: bigint, width: number, bits: number): { multiplier: bigint; shift: number } {
  for (let shift = 0; ; shift++) {
    const scale = 1n << BigInt(width + shift);
    const multiplier = scale / divisor + 1n;
    if (multiplier * divisor - scale <= scale >> BigInt(bits)) return { multiplier, shift };
  }
}

/** For a small dividend the whole product fits its own type, which vectors can multiply too. */
function smallQuotient(
  builder: Builder,
  dividend: Node,
  divisor: bigint,
  greatest: bigint | undefined,
): Node | undefined {
  if (greatest === undefined || isPowerOfTwo(divisor)) return undefined;
  const { multiplier, shift } = reciprocal(divisor, 0, ceilingLog2(greatest + 1n));
  const width = widthOf(dividend.type);
  if (shift >= width || multiplier >= 2n ** 31n || (greatest * multiplier) >> BigInt(width) > 0n) return undefined;
  return builder.binary("shiftRightUnsigned", builder.binary("multiply", dividend, multiplier), shift);
}

function unsignedQuotient(builder: Builder, dividend: Node, divisor: bigint): Node {
  const down = (value: Node, count: number): Node => shifted(builder, "shiftRightUnsigned", value, count);
  if (isPowerOfTwo(divisor)) return down(dividend, ceilingLog2(divisor));
  const width = laneBitsOf(dividend.type);
  const { multiplier, shift } = reciprocal(divisor, width, width);
  const fits = multiplier >> BigInt(width) === 0n;
  if (dividend.type === "i32") {
    const wide = builder.extend("i64", dividend, 32, false);
    const quotient = fits
      ? down(builder.binary("multiply", wide, multiplier), 32 + shift)
      : highProduct(builder, false, wide, multiplier << BigInt(32 - shift));
    return builder.cast("i32", quotient);
  }
  const high = highProduct(builder, false, dividend, multiplier);
  if (fits) return down(high, shift);
  // The multiplier has one bit too many, so the dividend must be added in; halving first avoids the overflow.
  const half = down(builder.binary("subtract", dividend, high), 1);
  return down(builder.binary("add", half, high), shift - 1);
}

function signedQuotient(builder: Builder, dividend: Node, divisor: bigint): Node {
  const down = (value: Node, count: number): Node => shifted(builder, "shiftRightSigned", value, count);
  const width = laneBitsOf(dividend.type);
  const sign = down(dividend, width - 1);
  if (isPowerOfTwo(divisor)) {
    const shift = ceilingLog2(divisor);
    const bias = shifted(builder, "shiftRightUnsigned", shift === 1 ? dividend : sign, width - shift);
    return down(builder.binary("add", dividend, bias), shift);
  }
  const { multiplier, shift } = reciprocal(divisor, width, width - 1);
  let floor: Node;
  if (dividend.type === "i32") {
    const product = builder.binary("multiply", builder.extend("i64", dividend, 32, true), multiplier);
    floor = builder.cast("i32", down(product, 32 + shift));
  } else {
    const high = highProduct(builder, true, dividend, multiplier);
    // A multiplier with its top bit set was read as negative.
    floor = down(multiplier >> BigInt(width - 1) ? builder.binary("add", high, dividend) : high, shift);
  }
  return builder.binary("subtract", floor, sign);
}
