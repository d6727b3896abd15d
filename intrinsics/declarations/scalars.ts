// Declares the scalar types, the sets of lane types, and arrays.
//
// A scalar is `number` or `bigint` with optional marks, so an unmarked value, such as a literal or the result of
// arithmetic, fits any of them. There is a mark per type. A type has its own as `true`, lacks those of the types that
// widen to it, and has all others as `never`. So tsc allows exactly the implicit conversions of the language, and no two
// types are assignable both ways, which keeps their vectors apart. A set has its members' marks as `true` and the rest as
// `never`, so `i32` widens to `f32` and is still no `FloatLane`.

import { ARRAY_ELEMENTS } from "../arrays.js";
import { bitsOf, FLOAT_LANES, INTEGER_LANES, isFloat, LANES, type Lane, widens } from "../types.js";

type Numeric = Lane | "int";

export const NUMERIC_TYPES: readonly Numeric[] = [...LANES, "int"];

const NAMED_SETS: Readonly<Record<string, readonly Lane[]>> = {
  Lane: LANES,
  FloatLane: FLOAT_LANES,
  IntegerLane: INTEGER_LANES,
};

const primitiveOf = (type: Numeric): string => (type === "i64" || type === "u64" ? "bigint" : "number");

const marks = (types: readonly Numeric[]): string => types.map((type) => `typeof ${type}Mark`).join(" | ") || "never";

function marked(members: readonly Numeric[], unmarked: readonly Numeric[] = []): string {
  const primitives = [...new Set(members.map(primitiveOf))].join(" | ");
  const others = NUMERIC_TYPES.filter((type) => !members.includes(type) && !unmarked.includes(type));
  return `(${primitives}) & Marks<${marks(members)}, ${marks(others)}>`;
}

/** The constraint that admits exactly these lane types. */
export function laneSet(lanes: readonly Lane[]): string {
  const isSame = (set: readonly Lane[]): boolean => `${set.toSorted()}` === `${lanes.toSorted()}`;
  return Object.keys(NAMED_SETS).find((name) => isSame(NAMED_SETS[name])) ?? marked(lanes);
}

function description(type: Numeric): string {
  if (type === "int") return "The type of lengths and indices: a signed 64-bit integer, and a `number` to callers.";
  if (isFloat(type)) return `A ${bitsOf(type)}-bit float.`;
  return `${type[0] === "i" ? "A signed" : "An unsigned"} ${bitsOf(type)}-bit integer.`;
}

function scalar(type: Numeric): string {
  const narrower = NUMERIC_TYPES.filter((from) => widens(from, type));
  const rule = isFloat(type) ? "to the nearest value" : "Integers wrap; floats truncate and saturate, and NaN gives 0";
  return `declare const ${type}Mark: unique symbol;
/** ${description(type)} */
export type ${type} = ${marked([type], narrower)};
/** Converts to \`${type}\`${isFloat(type) ? ", rounding" : "."} ${rule}. */
export function ${type}(value: number | bigint | boolean): ${type};`;
}

export function scalarDeclarations(): string[] {
  return [
    "type Marks<Is extends symbol, IsNot extends symbol> = { readonly [K in Is | IsNot]?: K extends Is ? true : never };",
    ...NUMERIC_TYPES.map(scalar),
    ...Object.entries(NAMED_SETS).map(
      ([name, lanes]) => `/** Any of ${lanes.join(", ")}. */\nexport type ${name} = ${marked(lanes)};`,
    ),
    `type Integer = ${marked([...INTEGER_LANES, "int"])};`,
    "/** A literal or the result of arithmetic, whose type only the kernel compiler knows. */",
    `type Unmarked = (number | bigint) & Marks<never, ${marks(NUMERIC_TYPES)}>;`,

    "declare const laneType: unique symbol;",
    `/** The typed array whose elements are \`T\`, for functions that are generic over the lane type. */
export interface ArrayOf<T extends Lane> {
  readonly [laneType]?: (lane: T) => T;
  readonly length: number;
  [index: number]: NoInfer<T>;
  [Symbol.iterator](): IterableIterator<NoInfer<T>>;
  subarray(begin?: number, end?: number): ArrayOf<T>;
}`,
    "// These let tsc infer `T` from a typed array.",
    "declare global {",
    ...Object.entries(ARRAY_ELEMENTS).map(
      ([name, lane]) => `  interface ${name} { readonly [laneType]?: (lane: ${lane}) => ${lane} }`,
    ),
    "}",
  ];
}
