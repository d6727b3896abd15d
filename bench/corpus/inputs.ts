// Makes a kernel's arguments from its signature and its row in a table of cases.
import { randomData, zeros } from "../harness/data.mjs";

/** Each type of array, and the range that fills it unless a row says otherwise. */
const ARRAYS = {
  Float32Array: [Float32Array, -1, 1],
  Float64Array: [Float64Array, -1, 1],
  Int8Array: [Int8Array, -128, 128],
  Uint8Array: [Uint8Array, 0, 256],
  Int16Array: [Int16Array, -32_768, 32_768],
  Uint16Array: [Uint16Array, 0, 65_536],
  Int32Array: [Int32Array, -1e6, 1e6],
  Uint32Array: [Uint32Array, 0, 2 ** 32],
} as const;

type NumberArray = InstanceType<(typeof ARRAYS)[keyof typeof ARRAYS][0]>;

export type Argument = number | NumberArray | BigUint64Array;

interface Request {
  /** The row's length. */
  readonly length: number;
  /** Random elements of the parameter's type, from `least` up to `limit`. */
  readonly fill: (length: number, least?: number, limit?: number) => NumberArray;
  /** The arguments before this one. */
  readonly earlier: ReadonlyMap<string, Argument>;
}

type Maker = (request: Request) => NumberArray;

/** By a parameter's name, its value or what makes its array. Only integer parameters must be there. */
export interface Row {
  /** Of every array. */
  readonly length?: number;
  /** How far results may differ, for a kernel whose twin calls libm. */
  readonly ulps?: number;
  readonly [parameter: string]: number | Maker | undefined;
}

/** Rows by the kernel's name, under the name of its pair of files. */
export type Cases = Readonly<Record<string, Readonly<Record<string, Row>>>>;

/** Three arrays of floats fit the first-level cache, and there is a remainder at every vector width. */
const DEFAULT_LENGTH = 2003;

const DEFAULT_FLOAT = 0.75;

/** For a kernel that branches on its data: more outcomes than a predictor can learn. */
export const LONG: Row = { length: 50_021 };

export const square = (n: number): Row => ({ length: n ** 2, n });

export const cube = (n: number): Row => ({ length: n ** 3, n });

export function times(factor: number): Maker {
  return ({ length, fill }) => fill(factor * length);
}

export function between(least: number, limit: number): Maker {
  return ({ length, fill }) => fill(length, least, limit);
}

/** For a search: only the last element is what it looks for. */
export function endingIn(least: number, limit: number, last: number): Maker {
  return ({ length, fill }) => fill(length, least, limit).fill(last, -1);
}

export function drawnFrom(alphabet: string): Maker {
  return ({ length, fill }) => {
    const text = fill(length, 0, alphabet.length);
    for (let index = 0; index < length; index++) text[index] = alphabet.charCodeAt(text[index]);
    return text;
  };
}

/** The same memory as an earlier argument, from `offset` on. */
export function viewOf(parameter: string, offset: number): Maker {
  return ({ earlier }) => (earlier.get(parameter) as NumberArray).subarray(offset);
}

export const permutation: Maker = ({ length, fill }) => {
  const order = fill(length, 0, 2 ** 30);
  for (let index = 0; index < length; index++) {
    const other = order[index] % (index + 1);
    order[index] = order[other];
    order[other] = index;
  }
  return order;
};

/** A square matrix whose diagonal outweighs the rest, so that it factorises without pivoting. */
export const dominant: Maker = ({ length, fill }) => {
  const [matrix, side] = [fill(length), Math.sqrt(length)];
  for (let index = 0; index < length; index += side + 1) matrix[index] += side + 1;
  return matrix;
};

export interface Signature {
  readonly names: readonly string[];
  readonly parameters: readonly string[];
}

const isArrayType = (type: string): type is keyof typeof ARRAYS => type in ARRAYS;

export function argumentsFor({ names, parameters }: Signature, row: Row): Argument[] {
  const { length = DEFAULT_LENGTH, ulps: _, ...given } = row;
  const stray = Object.keys(given).find((key) => !names.includes(key));
  if (stray) throw new Error(`its row names ${stray}, which is not a parameter`);

  const random = randomData();
  const earlier = new Map<string, Argument>();
  const argumentFor = (name: string, type: string): Argument => {
    const entry = given[name];
    if (type === "BigUint64Array" && entry === undefined) return zeros(BigUint64Array, length);
    if (isArrayType(type) && typeof entry !== "number") {
      const [kind, usualLeast, usualLimit] = ARRAYS[type];
      const fill: Request["fill"] = (count, least = usualLeast, limit = usualLimit) =>
        random.uniform(kind, count, least, limit);
      return entry ? entry({ length, fill, earlier }) : fill(length);
    }
    if (!type.endsWith("Array") && typeof entry === "number") return entry;
    if ((type === "f32" || type === "f64") && entry === undefined) return DEFAULT_FLOAT;
    throw new Error(`its row gives no ${type} for ${name}`);
  };
  for (const [position, name] of names.entries()) earlier.set(name, argumentFor(name, parameters[position]));
  return [...earlier.values()];
}
