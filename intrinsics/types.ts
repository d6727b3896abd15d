// The types of kernel values. Each is a string, so types compare with === and print and store as themselves.

export const SIGNED_LANES = ["i8", "i16", "i32", "i64"] as const;
export const UNSIGNED_LANES = ["u8", "u16", "u32", "u64"] as const;
export const INTEGER_LANES = [...SIGNED_LANES, ...UNSIGNED_LANES] as const;
export const FLOAT_LANES = ["f32", "f64"] as const;
export const LANES = [...INTEGER_LANES, ...FLOAT_LANES] as const;

export type Lane = (typeof LANES)[number];
/** What .NET calls each lane type in the name of a method. */
export const DOTNET_NAMES: Readonly<Record<Lane, string>> = {
  i8: "SByte",
  u8: "Byte",
  i16: "Int16",
  u16: "UInt16",
  i32: "Int32",
  u32: "UInt32",
  i64: "Int64",
  u64: "UInt64",
  f32: "Single",
  f64: "Double",
};

export type ScalarType = Lane | "int" | "boolean";

export const VECTOR_CLASSES = ["Vector", "Vector64", "Vector128", "Vector256", "Vector512"] as const;
export type VectorClass = (typeof VECTOR_CLASSES)[number];
export type VectorType = `${VectorClass}<${Lane}>`;

/** A view of elements: an address and a length. */
export type ArrayType = `${Lane}[]`;

export type Type = ScalarType | VectorType | ArrayType;

export const vectorOf = (vectorClass: VectorClass, lane: Lane): VectorType => `${vectorClass}<${lane}>`;
export const arrayOf = (lane: Lane): ArrayType => `${lane}[]`;

/**
 * A table as a map. V8 keeps one copy of each property name and tells those apart by address, so the keys of such a map
 * compare much faster than text that was put together or decoded.
 */
const mapOf = <Value>(entries: readonly (readonly [string, Value])[]): ReadonlyMap<string, Value> =>
  new Map(Object.entries(Object.fromEntries(entries)));

const VECTORS = mapOf(
  VECTOR_CLASSES.flatMap((vectorClass) =>
    LANES.map((lane) => [vectorOf(vectorClass, lane), { vectorClass, lane }] as const),
  ),
);
const ARRAYS = mapOf(LANES.map((lane) => [arrayOf(lane), lane]));
const SCALAR_BITS: Readonly<Record<ScalarType, number>> = {
  boolean: 8,
  i8: 8,
  u8: 8,
  i16: 16,
  u16: 16,
  i32: 32,
  u32: 32,
  f32: 32,
  i64: 64,
  u64: 64,
  f64: 64,
  int: 64,
};

const SCALARS: ReadonlySet<string> = new Set(Object.keys(SCALAR_BITS));

/** Each type, in the copy that compares fastest, by its text. */
export const TYPES: ReadonlyMap<string, Type> = new Map(
  [...SCALARS, ...VECTORS.keys(), ...ARRAYS.keys()].map((type) => [type, type as Type]),
);

export const isVector = (type: string): type is VectorType => VECTORS.has(type);
export const isArray = (type: string): type is ArrayType => ARRAYS.has(type);
export const isScalar = (type: string): type is ScalarType => SCALARS.has(type);
export const isType = (type: string): type is Type => TYPES.has(type);

export const isFloat = (type: Type): type is "f32" | "f64" => type === "f32" || type === "f64";
export const isInteger = (type: Type): boolean => isScalar(type) && !isFloat(type) && type !== "boolean";
export const isSigned = (type: Type): boolean => isScalar(type) && type[0] === "i";
export const bitsOf = (type: ScalarType): number => SCALAR_BITS[type];
export const bytesOf = (type: ScalarType): number => SCALAR_BITS[type] / 8;

export const laneOf = (type: VectorType | ArrayType): Lane => (VECTORS.get(type)?.lane ?? ARRAYS.get(type)) as Lane;
export const classOf = (type: VectorType): VectorClass => VECTORS.get(type)?.vectorClass as VectorClass;

const CLASS_BITS = { Vector64: 64, Vector128: 128, Vector256: 256, Vector512: 512 };

/** The width of a vector class, given that of `Vector<T>`. */
export const classBits = (vectorClass: VectorClass, hostBits: number): number =>
  vectorClass === "Vector" ? hostBits : CLASS_BITS[vectorClass];

/** The integer lane of a width and signedness. */
export const integerLane = (bits: number, signed: boolean): Lane => `${signed ? "i" : "u"}${bits}` as Lane;

/** The least and greatest value of an integer type. */
export function integerRange(type: ScalarType): readonly [bigint, bigint] {
  const bits = BigInt(bitsOf(type));
  return isSigned(type) ? [-(1n << (bits - 1n)), (1n << (bits - 1n)) - 1n] : [0n, (1n << bits) - 1n];
}

/** Whether one number type converts to another without being asked. */
export function widens(from: Lane | "int", to: Lane | "int"): boolean {
  if (isFloat(from)) return to === from || to === "f64";
  if (isFloat(to)) return true;
  return isSigned(from) === isSigned(to) ? bitsOf(from) <= bitsOf(to) : isSigned(to) && bitsOf(from) < bitsOf(to);
}

export const sameTypes = (left: readonly Type[], right: readonly Type[]): boolean =>
  left.length === right.length && left.every((type, position) => type === right[position]);
