// Arrays and vectors are both runs of bytes, so that moving one never disturbs a NaN.

import type { FaultKind } from "../../abi/faults.js";
import { bytesOf, type Lane } from "../../intrinsics/types.js";
import { doubleToBits, singleFromBits, singleToBits } from "../float-bits.js";
import type { Literal } from "../module.js";
import { Trap } from "./trap.js";

/** What a local holds. A vector's bytes never change once it is built, so locals may share them. */
export type Slot = Literal | DataView;

/** Computes a statement's first result, if it has one. It stores any others itself. */
export type Evaluator = (slots: Slot[]) => Slot | undefined;

/** Reads and writes elements of one type, by index. */
export interface Elements {
  readonly size: number;
  read(view: DataView, index: number): Literal;
  /** Integers wrap. */
  write(view: DataView, index: number, value: Literal): void;
}

const ACCESSORS: Record<Lane, Omit<Elements, "size">> = {
  i8: { read: (view, index) => BigInt(view.getInt8(index)), write: write8 },
  u8: { read: (view, index) => BigInt(view.getUint8(index)), write: write8 },
  i16: { read: (view, index) => BigInt(view.getInt16(index * 2, true)), write: write16 },
  u16: { read: (view, index) => BigInt(view.getUint16(index * 2, true)), write: write16 },
  i32: { read: (view, index) => BigInt(view.getInt32(index * 4, true)), write: write32 },
  u32: { read: (view, index) => BigInt(view.getUint32(index * 4, true)), write: write32 },
  i64: { read: (view, index) => view.getBigInt64(index * 8, true), write: write64 },
  u64: { read: (view, index) => view.getBigUint64(index * 8, true), write: write64 },
  f32: {
    read: (view, index) => singleFromBits(view.getUint32(index * 4, true)),
    write: (view, index, value: number) => view.setUint32(index * 4, singleToBits(value), true),
  },
  f64: {
    read: (view, index) => view.getFloat64(index * 8, true),
    write(view, index, value: number) {
      if (Number.isNaN(value)) write64(view, index, doubleToBits(value));
      else view.setFloat64(index * 8, value, true);
    },
  },
};

function write8(view: DataView, index: number, value: bigint): void {
  view.setUint8(index, Number(value));
}

function write16(view: DataView, index: number, value: bigint): void {
  view.setUint16(index * 2, Number(value), true);
}

function write32(view: DataView, index: number, value: bigint): void {
  view.setUint32(index * 4, Number(value), true);
}

function write64(view: DataView, index: number, value: bigint): void {
  view.setBigUint64(index * 8, value, true);
}

export const elementsOf = (lane: Lane): Elements => ({ size: bytesOf(lane), ...ACCESSORS[lane] });

/** The index as a number, if `count` elements from there lie within the view. Otherwise, a fault of the given kind. */
export function checkedIndex(kind: FaultKind, view: DataView, size: number, index: bigint, count = 1): number {
  const length = view.byteLength / size;
  const start = Number(index);
  if (start < 0 || start + count > length) throw new Trap(kind, index, BigInt(length));
  return start;
}

export function copyBytes(target: DataView, to: number, source: DataView, from: number, count: number): void {
  let done = 0;
  for (; done + 4 <= count; done += 4) target.setInt32(to + done, source.getInt32(from + done, true), true);
  for (; done < count; done++) target.setUint8(to + done, source.getUint8(from + done));
}

export const sliceOf = (view: DataView, offset: number, bytes: number): DataView =>
  new DataView(view.buffer, view.byteOffset + offset, bytes);

// An ArrayBuffer costs far more to make than a view, so vectors are cut from a shared one.
const SLAB_BYTES = 4096;
let slab = new ArrayBuffer(SLAB_BYTES);
let slabUsed = 0;

/** A vector of zeros, for its maker to fill. */
export function newVector(bytes: number): DataView {
  if (slabUsed + bytes > SLAB_BYTES) {
    slab = new ArrayBuffer(SLAB_BYTES);
    slabUsed = 0;
  }
  slabUsed += bytes;
  return new DataView(slab, slabUsed - bytes, bytes);
}

/** A vector that holds a copy of some bytes. */
export function vectorFrom(source: DataView, offset: number, bytes: number): DataView {
  const vector = newVector(bytes);
  copyBytes(vector, 0, source, offset, bytes);
  return vector;
}
