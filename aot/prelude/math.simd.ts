// The functions of `Math` that are not IL operations, and JavaScript's `%` on floats. The front end calls them by
// name. They use only operations that IEEE 754 defines exactly, and fuse none, so every host gets the same bits.

export { acos, asin, atan, atan2 } from "./arc.simd.js";
export { cbrt } from "./cube-root.simd.js";
export { cos, exp, expm1, hypot, log, log1p, log2, log10, pow, sin, tan } from "./elementary.simd.js";
export { acosh, asinh, atanh, cosh, sinh, tanh } from "./hyperbolic.simd.js";
export { remainder } from "./remainder.simd.js";
