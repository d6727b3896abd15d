// The ways in which an immediate lies in a field.

import { doubleFromBits } from "../../../il/float-bits.js";

/** In the order of their encodings, so that the lowest bit of an index negates. */
export const CONDITIONS = ["eq", "ne", "hs", "lo", "mi", "pl", "vs", "vc", "hi", "ls", "ge", "lt", "gt", "le"] as const;
export type ConditionCode = (typeof CONDITIONS)[number];
export const negate = (code: ConditionCode): ConditionCode => CONDITIONS[CONDITIONS.indexOf(code) ^ 1];

export interface ImmediateEncoding {
  /** The field's bits, or `undefined` if it cannot hold the value. */
  encode(value: bigint, width: number): number | undefined;
  /** As an assembler reads it, if not as a decimal number. */
  print?(value: bigint): string;
}

function unsigned(value: bigint, width: number): number | undefined {
  return value >= 0n && value < 1n << BigInt(width) ? Number(value) : undefined;
}

const countOnes = (value: bigint): number => value.toString(2).replaceAll("0", "").length;

/** `N:immr:imms`: a run of ones, rotated within an element of 2 to 64 bits, which is repeated. */
function bitmask(value: bigint, registerBits: number): number | undefined {
  let size = registerBits;
  let element = BigInt.asUintN(size, value);
  while (size > 2 && element >> BigInt(size / 2) === BigInt.asUintN(size / 2, element)) {
    size /= 2;
    element = BigInt.asUintN(size, element);
  }
  const ones = countOnes(element);
  if (ones === 0 || ones === size) return undefined;
  const twice = (element << BigInt(size)) | element;
  const start = twice
    .toString(2)
    .padStart(2 * size, "0")
    .indexOf(`0${"1".repeat(ones)}`);
  if (start < 0) return undefined;
  const rotation = (start + 1 + ones) % size;
  return (Number(size === 64) << 12) | (rotation << 6) | ((-2 * size) & 63) | (ones - 1);
}

const logical = (bits: number): ImmediateEncoding => ({
  encode: (value) => bitmask(value, bits),
  print: (value) => `#0x${BigInt.asUintN(bits, value).toString(16)}`,
});

export const IMMEDIATE_ENCODINGS: Readonly<Record<string, ImmediateEncoding>> = {
  unsigned: { encode: unsigned },
  signed: {
    encode: (value, width) =>
      BigInt.asIntN(width, value) === value ? Number(BigInt.asUintN(width, value)) : undefined,
  },
  /** The count of a right shift, from 1 to the element's width. */
  right: { encode: (value, width) => unsigned((1n << BigInt(width)) - value, width) },
  logical8: logical(8),
  logical16: logical(16),
  logical32: logical(32),
  logical64: logical(64),
  /** An index into `CONDITIONS`. */
  condition: {
    encode: (value) => (CONDITIONS[Number(value)] ? Number(value) : undefined),
    print: (value) => CONDITIONS[Number(value)],
  },
  /** The bits of a double, whatever the operand's size, with three bits of exponent and four of fraction. */
  float: {
    encode(value) {
      const exponent = Number((value >> 52n) & 0x7ffn) - 1023;
      if (BigInt.asUintN(48, value) !== 0n || exponent < -3 || exponent > 4) return undefined;
      return Number(((value >> 56n) & 0x80n) | ((value >> 48n) & 0x7fn));
    },
    print: (value) => `#${doubleFromBits(BigInt.asUintN(64, value)).toFixed(7)}`,
  },
  /** 64 bits, each byte of which is all ones or all zeros. */
  byteMask: {
    encode(value) {
      let bits = 0;
      for (let index = 0; index < 8; index++) {
        const byte = (value >> BigInt(8 * index)) & 0xffn;
        if (byte !== 0n && byte !== 0xffn) return undefined;
        bits |= Number(byte & 1n) << index;
      }
      return bits;
    },
    print: logical(64).print,
  },
};
