// Cube roots: an estimate, then a correction from its exact residual.

import { BitConverter, type f64 } from "lanegen/intrinsics";
import { TWO_TO_300, TWO_TO_MINUS_300, withSignOf } from "./precision.simd.js";

const TWO_TO_100: f64 = 1.2676506002282294e30;

/** Two thirds of the exponent's bias, less 0.034 to centre the error of reading a double's bits as its logarithm. */
const CUBE_ROOT_BIAS = 0x2a9f700000000000n;

/**
 * Improves t by the binomial series of t (1 - d)^(-1/3), where t³ = x (1 - d).
 * @inline
 */
function refineCubeRoot(t: f64, x: f64): f64 {
  const d = (x - t * t * t) * (1 / x);
  return t + t * d * (1.0 / 3 + d * (2.0 / 9) + d * d * (14.0 / 81 + d * (35.0 / 243)));
}

/** @inline */
function moderateCubeRoot(x: f64): f64 {
  const third = (BitConverter.doubleToInt64Bits(x) >> 32n) * 0x55555555n;
  const estimate = refineCubeRoot(BitConverter.int64BitsToDouble(third + CUBE_ROOT_BIAS), x);
  // Cut to 17 bits, it has an exact cube.
  const short = BitConverter.int64BitsToDouble(BitConverter.doubleToInt64Bits(estimate) & -0x1000000000n);
  return refineCubeRoot(short, x);
}

export function cbrt(x: f64): f64 {
  const size = Math.abs(x);
  if (size > 1e-270 && size < 1e270) return withSignOf(x, moderateCubeRoot(size));
  if (!(size > 0 && size < Infinity)) return x;
  const root = moderateCubeRoot(size * (size > 1 ? TWO_TO_MINUS_300 : TWO_TO_300));
  return withSignOf(x, size > 1 ? root * TWO_TO_100 : root / TWO_TO_100);
}
