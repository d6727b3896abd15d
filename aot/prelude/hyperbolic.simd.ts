// The hyperbolic functions and their inverses, from exponentials and logarithms, in forms in which nothing cancels.

import type { f64 } from "lanegen/intrinsics";
import { NEGLIGIBLE_CUBE, quotient, squareError, sumError, withSignOf } from "./precision.simd.js";

/** Beyond this, e^-x is lost beside e^x. */
const ONE_SIDED: f64 = 20;

/** Beyond this, 1 is lost beside x². */
const HUGE: f64 = 1e9;

/** A little more than ln 2, and short enough to subtract exactly; and by how much it is more. */
const ABOVE_LN2: f64 = 0.6931471805601177;
const ABOVE_LN2_BY: f64 = 1.7239444525614835e-13;

/** @noinline */
function halfOfHugeExp(x: f64): f64 {
  const power = Math.exp(x - ABOVE_LN2);
  return power + power * ABOVE_LN2_BY;
}

/**
 * e^x / 2, which is finite a little further than e^x is.
 * @inline
 */
function halfExp(x: f64): f64 {
  return x > 709 ? halfOfHugeExp(x) : 0.5 * Math.exp(x);
}

/** @noinline */
function logOfTwice(x: f64): f64 {
  return Math.log(x) + Math.LN2;
}

/**
 * ln(x + √(x² + addend)), where the addend is 1 or -1. The root and the sum keep what rounding drops from them.
 * @inline
 */
function logOfRootSum(x: f64, addend: f64): f64 {
  const square = x * x + addend;
  const root = Math.sqrt(square);
  const residual = square - root * root + (sumError(x * x, addend) + squareError(x) - squareError(root));
  // One of the two is at least 1, so taking 1 from it is exact.
  const larger = (addend > 0 ? root : x) - 1;
  const smaller = addend > 0 ? x : root;
  const excess = larger + smaller;
  return Math.log1p(excess) + (2 * root * sumError(larger, smaller) + residual) / (2 * root * (1 + excess));
}

export function sinh(x: f64): f64 {
  const size = Math.abs(x);
  if (size < 1) {
    const z = x * x;
    const z2 = z * z;
    const z4 = z2 * z2;
    const low = 1.0 / 120 + z * (1.0 / 5040) + z2 * (1.0 / 362880 + z * (1.0 / 39916800));
    const high = 1.0 / 6227020800 + z * (1.0 / 1307674368000) + z2 * (1.0 / 355687428096000);
    return x + x * z * (1.0 / 6 + z * (low + z4 * high));
  }
  const half = halfExp(size);
  return withSignOf(x, half - 0.25 / half);
}

export function cosh(x: f64): f64 {
  const size = Math.abs(x);
  if (size > ONE_SIDED) return halfExp(size);
  const growing = Math.exp(size);
  return 0.5 * growing + 0.5 / growing;
}

export function tanh(x: f64): f64 {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE_CUBE) return x;
  if (size > ONE_SIDED) return withSignOf(x, 1);
  const t = Math.expm1(2 * size);
  return withSignOf(x, quotient(t, 0, t + 2, sumError(t, 2)));
}

export function asinh(x: f64): f64 {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE_CUBE) return x;
  if (size > HUGE) return withSignOf(x, logOfTwice(size));
  return withSignOf(x, logOfRootSum(size, 1));
}

export function acosh(x: f64): f64 {
  if (!(x >= 1)) return NaN;
  if (x > HUGE) return logOfTwice(x);
  return x === 1 ? 0 : logOfRootSum(x, -1);
}

export function atanh(x: f64): f64 {
  const size = Math.abs(x);
  if (size < NEGLIGIBLE_CUBE) return x;
  if (size === 1) return x * Infinity;
  return withSignOf(x, 0.5 * Math.log1p(quotient(2 * size, 0, 1 - size, sumError(1, -size))));
}
