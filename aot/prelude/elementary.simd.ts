// The elementary functions as calls. The compiler expands each use in place, so a function with very many calls these.

import type { f64 } from "lanegen/intrinsics";

/** @noinline */
export function exp(x: f64): f64 {
  return Math.exp(x);
}

/** @noinline */
export function expm1(x: f64): f64 {
  return Math.expm1(x);
}

/** @noinline */
export function log(x: f64): f64 {
  return Math.log(x);
}

/** @noinline */
export function log1p(x: f64): f64 {
  return Math.log1p(x);
}

/** @noinline */
export function log2(x: f64): f64 {
  return Math.log2(x);
}

/** @noinline */
export function log10(x: f64): f64 {
  return Math.log10(x);
}

/** @noinline */
export function sin(x: f64): f64 {
  return Math.sin(x);
}

/** @noinline */
export function cos(x: f64): f64 {
  return Math.cos(x);
}

/** @noinline */
export function tan(x: f64): f64 {
  return Math.tan(x);
}

/** @noinline */
export function pow(x: f64, y: f64): f64 {
  return x ** y;
}

/** @noinline */
export function hypot(x: f64, y: f64): f64 {
  return Math.hypot(x, y);
}
