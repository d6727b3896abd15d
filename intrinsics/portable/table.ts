// The portable vector operations. Images store them by name, so a name never changes its meaning.
//
// An operation is either a primitive, which the interpreter and the back end each implement, or has a recipe.

import { FLOAT_LANES, INTEGER_LANES, type Lane, SIGNED_LANES, VECTOR_CLASSES, type VectorClass } from "../types.js";
import { type PortableRow, row } from "./row.js";

const floats = { lanes: FLOAT_LANES };
const integers = { lanes: INTEGER_LANES };
const over = (...lanes: Lane[]) => ({ lanes });
const within = (...classes: VectorClass[]) => ({ classes });
const widenable = over("i8", "i16", "i32", "u8", "u16", "u32", "f32");
const narrowable = over("i16", "i32", "i64", "u16", "u32", "u64", "f64");
const halvable = within("Vector128", "Vector256", "Vector512");

const UNARY = "(value: V): V";
const BINARY = "(left: V, right: V): V";
const SCALED = [BINARY, "(left: V, right: T): V"];
const SHIFT = ["(value: V, count: int): V", "(value: V, counts: V): V"];
const LOAD = "(array: T[], index: int): V";
const STORE = "(value: V, array: mut T[], index: int): void";
const NARROW = "(lower: V, upper: V): V<narrow>";
const SHUFFLE = "(vector: V, indices: V<index>): V";
const CLAMP = "(value: V, min: V, max: V): V";
const MULTIPLY_ADD = "(left: V, right: V, addend: V): V";

/** .NET's names for the lane types. */
export const LANE_NAMES = {
  SByte: "i8",
  Int16: "i16",
  Int32: "i32",
  Int64: "i64",
  Byte: "u8",
  UInt16: "u16",
  UInt32: "u32",
  UInt64: "u64",
  Single: "f32",
  Double: "f64",
} as const;

/** The comparisons, with their operators. */
export const COMPARISONS = {
  equals: "===",
  lessThan: "<",
  lessThanOrEqual: "<=",
  greaterThan: ">",
  greaterThanOrEqual: ">=",
} as const;

/** The questions about the lanes that match, with the type and the wording of their answers. */
export const SEARCHES = {
  all: ["boolean", "Whether every lane %."],
  any: ["boolean", "Whether some lane %."],
  none: ["boolean", "Whether no lane %."],
  count: ["int", "How often a lane %."],
  indexOf: ["int", "The index of the first lane that %, or -1."],
  lastIndexOf: ["int", "The index of the last lane that %, or -1."],
} as const;

/** An entry for each of a table's, under its name with a prefix and a suffix. */
export function family<Prefix extends string, Name extends string, Suffix extends string, From, To>(
  prefix: Prefix,
  table: Readonly<Record<Name, From>>,
  suffix: Suffix,
  make: (entry: From, name: Name) => To,
): Record<`${Prefix}${Name}${Suffix}`, To> {
  const names = Object.keys(table) as Name[];
  return Object.fromEntries(names.map((name) => [prefix + name + suffix, make(table[name], name)])) as never;
}

const cast = (lane: Lane, options?: Partial<PortableRow>): PortableRow =>
  row(`(value: V): V<${lane}>`, `The same bits, as \`${lane}\` lanes.`, options);

const resizing = (to: VectorClass, ...from: VectorClass[]): PortableRow =>
  row(`(vector: V): ${to}<T>`, `The first lanes as a \`${to}\`, with zero in any beyond them.`, within(...from));

const INTEGER_TARGETS = { Int32: "i32", UInt32: "u32", Int64: "i64", UInt64: "u64" } as const;

const truncation = (to: Lane, doc: string): PortableRow =>
  row(`(value: V): V<${to}>`, `Rounds toward zero. ${doc}`, over(to.endsWith("32") ? "f32" : "f64"));

const bounded = (signature: string, doc: string, single: number, double: number): PortableRow =>
  row(signature, `${doc}, within ${single} ulp for \`f32\` and ${double} ulp for \`f64\`.`, floats);

const predicate = (holds: string): PortableRow => row(UNARY, `All ones where a lane is ${holds}, else zero.`);

/** V8 builds an object that has no prototype as a hash table, instead of making a new shape for each of its rows. */
const table = <Rows extends Record<string, PortableRow | null>>(rows: Rows): Omit<Rows, "__proto__"> => rows;

export const PORTABLE = table({
  __proto__: null,
  isHardwareAccelerated: row("(): boolean", "Whether the host has registers and integer arithmetic of this width.", {
    property: true,
  }),
  laneCount: row("(): int", "How many lanes the vector has."),

  zero: row("(): V", "Every lane zero."),
  allBitsSet: row("(): V", "Every bit set."),
  one: row("(): V", "Every lane one."),
  indices: row("(): V", "0, 1, 2 and so on."),
  create: row(
    ["(value: T): V", "(...values: T): V", "(half: Half): V", "(lower: Half, upper: Half): V"],
    "One value in every lane, a value for each lane, one half twice, or two halves.",
  ),
  createSequence: row("(start: T, step: T): V", "`n * step + start` in lane n."),
  createScalar: row("(value: T): V", "The value in lane 0, and zero in the others."),
  createScalarUnsafe: row("(value: T): V", "The same as `createScalar`."),

  as: row("(value: V): V<U>", "The same bits, as lanes of another type."),
  ...family("as", LANE_NAMES, "", (lane) => cast(lane)),
  ...family("asVector", LANE_NAMES, "", (lane) => cast(lane, within("Vector"))),
  asVector: resizing("Vector", "Vector128", "Vector256", "Vector512"),
  asVector128: resizing("Vector128", "Vector"),
  asVector256: resizing("Vector256", "Vector"),
  asVector512: resizing("Vector512", "Vector"),
  toVector128: resizing("Vector128", "Vector64"),
  toVector256: resizing("Vector256", "Vector128"),
  toVector512: resizing("Vector512", "Vector256"),
  toVector128Unsafe: resizing("Vector128", "Vector64"),
  toVector256Unsafe: resizing("Vector256", "Vector128"),
  toVector512Unsafe: resizing("Vector512", "Vector256"),

  load: row(LOAD, "Reads consecutive elements, from `index` on."),
  store: row(STORE, "Writes consecutive elements, from `index` on."),
  loadPartial: row(
    ["(array: T[], index: int, count: int): V", "(array: T[], index: int, count: int, fill: T): V"],
    "Reads `count` elements, clamped to the lane count; the other lanes get `fill`, or zero. Only the elements read are checked.",
  ),
  storePartial: row(
    "(value: V, array: mut T[], index: int, count: int): void",
    "Writes the first `count` lanes, clamped to the lane count. Only the elements written are checked or touched.",
  ),
  loadUnsafe: row(LOAD, "The same as `load`, and checked like it."),
  storeUnsafe: row(STORE, "The same as `store`, and checked like it."),
  copyTo: row(["(value: V, array: mut T[]): void", STORE], "The same as `store`, by default at index 0."),
  tryCopyTo: row(
    "(value: V, array: mut T[]): boolean",
    "Stores at index 0 if there is room, and says whether there was.",
  ),
  elementsToAlignment: row(
    "(array: T[], index: int): int",
    "How many elements after `index` the next address lies that is a multiple of the vector's size.",
  ),
  loadAligned: row(LOAD, "A `load` that throws a RangeError unless the address is a multiple of the vector's size."),
  storeAligned: row(STORE, "A `store` that throws a RangeError unless the address is a multiple of the vector's size."),
  loadAlignedNonTemporal: row(LOAD, "The same as `loadAligned`."),
  storeAlignedNonTemporal: row(
    STORE,
    "A `storeAligned` that bypasses the caches, for output much larger than they are.",
  ),

  getElement: row("(vector: V, index: int): T", "One lane. An index out of range throws a RangeError."),
  withElement: row("(vector: V, index: int, value: T): V", "The vector with one lane replaced."),
  toScalar: row("(vector: V): T", "Lane 0."),
  getLower: row("(vector: V): Half", "The lower half.", halvable),
  getUpper: row("(vector: V): Half", "The upper half.", halvable),
  withLower: row("(vector: V, value: Half): V", "The vector with its lower half replaced.", halvable),
  withUpper: row("(vector: V, value: Half): V", "The vector with its upper half replaced.", halvable),
  shuffle: row(SHUFFLE, "Lane `indices[n]` of the whole vector in lane n, or zero if there is no such lane."),
  shuffleNative: row(SHUFFLE, "A faster `shuffle`, for indices that are in range. Others wrap."),

  widenLower: row("(value: V): V<wide>", "The lower half of the lanes, each at twice its size.", widenable),
  widenUpper: row("(value: V): V<wide>", "The upper half of the lanes, each at twice its size.", widenable),
  widen: row("(value: V): [V<wide>, V<wide>]", "`widenLower` and `widenUpper`.", widenable),
  narrow: row(NARROW, "The lanes of both, each at half its size. Integers wrap, and floats round.", narrowable),
  narrowWithSaturation: row(NARROW, "A `narrow` that clamps integers to the range of the result.", narrowable),
  narrowWithUnsignedSaturation: row(
    "(lower: V, upper: V): V<unsignedNarrow>",
    "A `narrow` from signed to unsigned lanes, which clamps to the range of the result.",
    over("i16", "i32", "i64"),
  ),
  convertToSingle: row("(value: V): V<f32>", "The nearest `f32` to each lane.", over("i32", "u32")),
  convertToDouble: row("(value: V): V<f64>", "The nearest `f64` to each lane.", over("i64", "u64")),
  ...family("convertTo", INTEGER_TARGETS, "", (to) => truncation(to, "It saturates, and NaN gives 0.")),
  ...family("convertTo", INTEGER_TARGETS, "Native", (to) => truncation(to, "Out of range, the result is the host's.")),

  add: row(BINARY, "Sums. Integers wrap."),
  subtract: row(BINARY, "Differences. Integers wrap."),
  addSaturate: row(BINARY, "Sums. Integers stop at the ends of their range."),
  subtractSaturate: row(BINARY, "Differences. Integers stop at the ends of their range."),
  multiply: row(SCALED, "Products. Integers wrap."),
  divide: row(SCALED, "Quotients. Integers truncate, and a zero divisor throws a RangeError."),
  negate: row(UNARY, "Each lane with its sign changed. Integers wrap."),
  abs: row(UNARY, "Magnitudes. A signed integer's minimum stays as it is."),
  min: row(BINARY, "The lesser of each pair. NaN wins, and -0 is below +0."),
  max: row(BINARY, "The greater of each pair. NaN wins, and +0 is above -0."),
  minNative: row(BINARY, "A faster `min`. For a NaN, or zeros of both signs, the result is the host's."),
  maxNative: row(BINARY, "A faster `max`. For a NaN, or zeros of both signs, the result is the host's."),
  minNumber: row(BINARY, "A `min` in which a number wins over NaN."),
  maxNumber: row(BINARY, "A `max` in which a number wins over NaN."),
  minMagnitude: row(BINARY, "Of each pair, the one nearer to zero, or else the lesser. NaN wins."),
  maxMagnitude: row(BINARY, "Of each pair, the one further from zero, or else the greater. NaN wins."),
  minMagnitudeNumber: row(BINARY, "A `minMagnitude` in which a number wins over NaN."),
  maxMagnitudeNumber: row(BINARY, "A `maxMagnitude` in which a number wins over NaN."),
  clamp: row(CLAMP, "`value.max(min).min(max)`."),
  clampNative: row(CLAMP, "`value.maxNative(min).minNative(max)`."),
  copySign: row("(value: V, sign: V): V", "The magnitude of `value` with the sign of `sign`."),
  sqrt: row(UNARY, "Square roots.", floats),
  squareRoot: row(UNARY, "The same as `sqrt`.", { ...floats, ...within("Vector") }),
  floor: row(UNARY, "Rounds down.", floats),
  ceiling: row(UNARY, "Rounds up.", floats),
  truncate: row(UNARY, "Rounds toward zero.", floats),
  round: row(UNARY, "Rounds to the nearest integer, and halves to the even one.", floats),
  multiplyAddEstimate: row(
    MULTIPLY_ADD,
    "`left * right + addend`, rounded once where the host has fused multiply-add and twice elsewhere.",
    floats,
  ),
  fusedMultiplyAdd: row(
    MULTIPLY_ADD,
    "`left * right + addend`, rounded once on every host. It is slow on one without fused multiply-add.",
    floats,
  ),
  lerp: row("(from: V, to: V, amount: V): V", "`from * (1 - amount) + to * amount`.", floats),
  degreesToRadians: row(UNARY, "`value * π / 180`.", floats),
  radiansToDegrees: row(UNARY, "`value * 180 / π`.", floats),
  hypot: bounded(BINARY, "`sqrt(left² + right²)` without overflow on the way", 1.5, 0.8),
  exp: bounded(UNARY, "e to the power of each lane", 1.5, 0.8),
  log: bounded(UNARY, "Natural logarithms", 1, 0.55),
  log2: bounded(UNARY, "Logarithms to base 2, exact for powers of two", 2, 0.55),
  sin: bounded(UNARY, "Sines of radians", 3, 0.55),
  cos: bounded(UNARY, "Cosines of radians", 3, 0.55),
  sinCos: row("(value: V): [V, V]", "`sin` and `cos`, for little more than the cost of one.", floats),
  sum: row("(vector: V): T", "Adds the upper half to the lower until one lane is left. Integers wrap."),
  dot: row("(left: V, right: V): T", "The `sum` of the products."),

  bitwiseAnd: row(BINARY, "`left & right`."),
  bitwiseOr: row(BINARY, "`left | right`."),
  xor: row(BINARY, "`left ^ right`."),
  andNot: row(BINARY, "`left & ~right`."),
  onesComplement: row(UNARY, "`~value`."),
  shiftLeft: row(SHIFT, "Shifts each lane left. The count wraps at the lane width.", integers),
  shiftRightLogical: row(SHIFT, "Shifts zeros in from the left. The count wraps at the lane width.", integers),
  shiftRightArithmetic: row(SHIFT, "Shifts the sign in from the left. The count wraps at the lane width.", {
    lanes: SIGNED_LANES,
  }),

  ...family("", COMPARISONS, "", (sign) => row(BINARY, `All ones where \`left ${sign} right\`, else zero.`)),
  ...family("", COMPARISONS, "All", (sign) =>
    row("(left: V, right: V): boolean", `Whether \`left ${sign} right\` in every lane.`),
  ),
  ...family("", COMPARISONS, "Any", (sign) =>
    row("(left: V, right: V): boolean", `Whether \`left ${sign} right\` in some lane.`),
  ),
  ...family("", SEARCHES, "", ([type, doc]) =>
    row(`(vector: V, value: T): ${type}`, doc.replace("%", "equals the value")),
  ),
  ...family("", SEARCHES, "WhereAllBitsSet", ([type, doc]) =>
    row(`(vector: V): ${type}`, doc.replace("%", "is all ones")),
  ),
  isZero: predicate("zero, of either sign"),
  isNegative: predicate("marked negative by its sign bit, as -0 is"),
  isPositive: predicate("not marked negative by a sign bit"),
  isNaN: predicate("NaN"),
  isFinite: predicate("neither infinite nor NaN"),
  isInfinity: predicate("infinite"),
  isPositiveInfinity: predicate("+∞"),
  isNegativeInfinity: predicate("-∞"),
  isNormal: predicate("finite, and neither zero nor subnormal"),
  isSubnormal: predicate("subnormal"),
  isInteger: predicate("an integer"),
  isEvenInteger: predicate("an even integer"),
  isOddInteger: predicate("an odd integer"),

  conditionalSelect: row(
    "(condition: V, left: V, right: V): V",
    "Each bit from `left` where that of `condition` is set, else from `right`.",
  ),
  extractMostSignificantBits: row("(vector: V): Bits", "The top bit of lane n, as bit n."),
  maskFromBits: row("(bits: Bits): V", "All ones in lane n if bit n is set, else zero."),
  mergeWith: row(
    "(value: V, mask: V, other: V): V",
    "`value` where the top bit of a mask's lane is set, else `other`.",
  ),
  zeroIfNot: row("(value: V, mask: V): V", "`value` where the top bit of a mask's lane is set, else zero."),
  shiftMaskLeft: row(
    "(mask: V, count: int): V",
    "All ones in lane n if lane `n - count` has its top bit set. A negative count gives zero.",
  ),
  shiftMaskRight: row(
    "(mask: V, count: int): V",
    "All ones in lane n if lane `n + count` has its top bit set. A negative count gives zero.",
  ),
});

export type PortableName = keyof typeof PORTABLE;

/** Operations that only recipes and the IL's scalar operations can name. */
export const INTERNAL = {
  ...family("", SEARCHES, "Marked", ([type, doc]) =>
    row(`(mask: V): ${type}`, doc.replace("%", "has its top bit set")),
  ),
  resize: row(
    VECTOR_CLASSES.map((to) => `(vector: V): ${to}<T>`),
    "The first lanes, with zero in any beyond them.",
  ),
  lookUp: row(
    "(indices: V, table: int, offset: int): V<f64>",
    "Element `indices[n] + offset` of one of the `TABLES` in lane n. `table` and `offset` are literals, and nothing is checked.",
    over("u64"),
  ),
  expm1: row(UNARY, "`exp(value) - 1`.", over("f64")),
  log1p: row(UNARY, "`log(1 + value)`.", over("f64")),
  log10: row(UNARY, "Logarithms to base 10.", over("f64")),
  pow: row(BINARY, "`left ** right`, with JavaScript's special cases.", over("f64")),
  tan: row(UNARY, "Tangents of radians.", over("f64")),
} satisfies Record<string, PortableRow>;

export type Operation = PortableName | keyof typeof INTERNAL;
