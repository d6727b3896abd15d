// Checks arguments and stores them in the call block.
//
// Nothing here converts a value or reads a property of it, and every built-in is fetched up front. So no code of the
// user's can run, and shrink or detach an array, between its check and the call.

import { type ArrayName, type EntryParameter, isArrayName, type ScalarName } from "../abi/entry.js";
import type { TypedArray } from "./bridge.js";
import { doubles, signed, unsigned } from "./call-block.js";

/** Stores an argument and returns true, or returns false if it is not of the parameter's type. */
export type Store = (value: unknown) => boolean;

const TYPED_ARRAY_PROTOTYPE: Uint8Array = Object.getPrototypeOf(Uint8Array.prototype);

function builtIn<Result>(key: PropertyKey, prototype: object = TYPED_ARRAY_PROTOTYPE): (self: unknown) => Result {
  const { get, value } = Object.getOwnPropertyDescriptor(prototype, key) as PropertyDescriptor;
  return Function.prototype.call.bind(get ?? value);
}

/** The true kind of a typed array from any realm, whatever it claims to be; `undefined` for anything else. */
export const kindOf = builtIn<string | undefined>(Symbol.toStringTag);
export const lengthOf = builtIn<number>("length");
const bufferOf = builtIn<ArrayBuffer>("buffer");
const byteOffsetOf = builtIn<number>("byteOffset");
export const bufferLengthOf = builtIn<number>("byteLength", ArrayBuffer.prototype);
const firstOf = builtIn<unknown>("at");
const { isInteger, MAX_SAFE_INTEGER } = Number;
const { asIntN, asUintN } = BigInt;

/** Tells an empty array from one whose buffer was detached, or shrank from under it. */
export function isIntact(array: unknown): boolean {
  try {
    firstOf(array);
    return true;
  } catch {
    return false;
  }
}

/** An argument that has passed its check, and the bytes that it then covered. */
export interface CheckedArray {
  readonly type: ArrayName;
  readonly length: number;
  readonly buffer: ArrayBuffer;
  readonly start: number;
  readonly end: number;
}

export const elementBytes = (type: ArrayName): number => globalThis[type].BYTES_PER_ELEMENT;

export function checkedArray(parameter: EntryParameter, array: unknown): CheckedArray {
  const [type, length, start] = [parameter.type as ArrayName, lengthOf(array), byteOffsetOf(array)];
  return { type, length, buffer: bufferOf(array), start, end: start + length * elementBytes(type) };
}

/** A view of fixed length. */
export const viewLike = ({ type, length }: CheckedArray, buffer: ArrayBuffer, offset: number): TypedArray =>
  new globalThis[type](buffer, offset, length);

const RANGES = {
  i8: [-(2 ** 7), 2 ** 7 - 1],
  u8: [0, 2 ** 8 - 1],
  i16: [-(2 ** 15), 2 ** 15 - 1],
  u16: [0, 2 ** 16 - 1],
  i32: [-(2 ** 31), 2 ** 31 - 1],
  u32: [0, 2 ** 32 - 1],
  int: [-MAX_SAFE_INTEGER, MAX_SAFE_INTEGER],
} as const;

export function storeFor(type: EntryParameter["type"], slot: number): Store {
  if (isArrayName(type)) {
    return (value) => {
      if (kindOf(value) !== type) return false;
      const length = lengthOf(value);
      doubles[slot] = length;
      return length > 0 || isIntact(value);
    };
  }
  switch (type) {
    case "f32":
    case "f64":
      return (value) => {
        if (typeof value !== "number") return false;
        doubles[slot] = value;
        return true;
      };
    case "boolean":
      return (value) => {
        doubles[slot] = value === true ? 1 : 0;
        return typeof value === "boolean";
      };
    case "i64":
      return (value) => {
        if (typeof value !== "bigint") return false;
        signed[slot] = value;
        return asIntN(64, value) === value;
      };
    case "u64":
      return (value) => {
        if (typeof value !== "bigint") return false;
        unsigned[slot] = value;
        return asUintN(64, value) === value;
      };
    default: {
      const [least, greatest] = RANGES[type];
      return (value) => {
        if (typeof value !== "number") return false;
        doubles[slot] = value;
        return isInteger(value) && value >= least && value <= greatest;
      };
    }
  }
}

const withArticle = (noun: string): string => `${/^[aeio]/i.test(noun) ? "an" : "a"} ${noun}`;

function describeScalar(type: ScalarName): string {
  switch (type) {
    case "f32":
    case "f64":
      return "a number";
    case "boolean":
      return "a boolean";
    case "i64":
      return "a bigint from -(2 ** 63) to 2 ** 63 - 1 (i64)";
    case "u64":
      return "a bigint from 0 to 2 ** 64 - 1 (u64)";
    default:
      return `an integer from ${RANGES[type].join(" to ")} (${type})`;
  }
}

function describeValue(value: unknown): string {
  if (typeof value === "bigint") return `${value}n`;
  if (typeof value === "number" || typeof value === "boolean" || value === null) return String(value);
  return withArticle(kindOf(value) ?? (Array.isArray(value) ? "ordinary array" : typeof value));
}

const subjectOf = (method: string, position: number, name: string): string =>
  `${method}: argument ${position + 1} (${name})`;

/** The error for an array that an asynchronous call has changed, but cannot write back to. */
export function lostResultsError(method: string, position: number, { name }: EntryParameter): Error {
  const subject = subjectOf(method, position, name);
  return new TypeError(`${subject} cannot take its results: its buffer was detached, or shrank, during the call`);
}

/** The error for arrays that an asynchronous call has no room to copy. */
export function tooLargeError(method: string, cause: unknown): Error {
  const advice = "put them on a SharedArrayBuffer, which is used in place";
  return new RangeError(`${method}: its arrays are too large to copy for an asynchronous call; ${advice}`, { cause });
}

/** The error for an argument that its store refused. */
export function argumentError(method: string, position: number, { name, type }: EntryParameter, value: unknown): Error {
  const subject = subjectOf(method, position, name);
  if (kindOf(value) === type) {
    return new TypeError(`${subject} has lost its memory: its buffer is detached, or has shrunk to end before it`);
  }
  const expected = isArrayName(type) ? withArticle(type) : describeScalar(type);
  if (value === undefined) return new TypeError(`${subject} is missing or undefined; it must be ${expected}`);
  return new TypeError(`${subject} must be ${expected}, not ${describeValue(value)}`);
}
