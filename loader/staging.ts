// Gives an asynchronous call arrays that stay put.
//
// Nothing can pin an ArrayBuffer: while the kernel runs, the caller may shrink it or transfer it away, and its memory
// is then freed. So the kernel works on a copy. Arguments that overlap share one copy, and each copy lies at the same
// offset from a cache line as its original, so that aliasing and alignment are as in a plain call. Afterwards only the
// elements that the kernel changed are written back, which keeps what the caller or another call has stored meanwhile.
//
// A SharedArrayBuffer can neither shrink nor move, so it is used in place.

import { ALIGNMENT } from "../abi/body.js";
import { bufferLengthOf, type CheckedArray, elementBytes, viewLike } from "./arguments.js";
import type { TypedArray } from "./bridge.js";

export interface Staged {
  /** What the kernel gets in place of each array. */
  readonly arrays: readonly TypedArray[];
  /** Returns the index of an array that has lost the memory for some of the kernel's changes, if there is one. */
  writeBack(): number | undefined;
}

interface Member extends CheckedArray {
  readonly index: number;
}

/** The union of some arguments that overlap. */
interface Span {
  readonly buffer: ArrayBuffer;
  readonly start: number;
  end: number;
  readonly members: Member[];
}

/** Unchanged and uncontested runs of this many bytes are handled whole. */
const CHUNK_BYTES = 16 * 1024;
const LARGEST_ELEMENT = 8;

function spansOf(members: readonly Member[]): Span[] {
  const spans: Span[] = [];
  for (const member of [...members].sort((a, b) => a.start - b.start)) {
    const { buffer, start, end } = member;
    const span = spans.find((earlier) => earlier.buffer === buffer && start < earlier.end);
    if (span) {
      span.members.push(member);
      span.end = Math.max(span.end, end);
    } else spans.push({ buffer, start, end, members: [member] });
  }
  return spans;
}

/** Stores into `target` each element that differs between `before` and `after`. */
function storeChanges(target: Uint8Array, before: Uint8Array, after: Uint8Array, size: number): void {
  for (let start = 0; start < target.length; start += CHUNK_BYTES) {
    const end = Math.min(start + CHUNK_BYTES, target.length);
    const [original, result] = [before.subarray(start, end), after.subarray(start, end)];
    if (Buffer.compare(original, result) === 0) continue;
    if (Buffer.compare(original, target.subarray(start, end)) === 0) {
      target.set(result, start);
      continue;
    }
    for (let element = start; element < end; element += size) {
      let difference = 0;
      for (let byte = element; byte < element + size; byte++) difference |= before[byte] ^ after[byte];
      if (difference !== 0) for (let byte = element; byte < element + size; byte++) target[byte] = after[byte];
    }
  }
}

class Copy {
  private readonly before: Uint8Array;
  private readonly after: Uint8Array<ArrayBuffer>;

  constructor(
    readonly span: Span,
    addressOf: (array: TypedArray) => bigint,
  ) {
    const { buffer, start, end } = span;
    const storage = new ArrayBuffer(end - start + 2 * ALIGNMENT);
    const distance = addressOf(new Uint8Array(buffer, 0, 0)) - addressOf(new Uint8Array(storage));
    // An addon's buffer can start at any address, but a view cannot start at any offset.
    const shift = Number(distance & BigInt(ALIGNMENT - LARGEST_ELEMENT));
    this.before = new Uint8Array(buffer, start, end - start).slice();
    this.after = new Uint8Array(storage, shift + (start % ALIGNMENT), end - start);
    this.after.set(this.before);
  }

  viewOf(member: Member): TypedArray {
    return viewLike(member, this.after.buffer, this.after.byteOffset + member.start - this.span.start);
  }

  /** Writes back all that still has a place. Returns an array with changes that have none, if there is one. */
  writeBack(): Member | undefined {
    const { before, after } = this;
    const { buffer, start, members } = this.span;
    const kept = Math.max(0, Math.min(bufferLengthOf(buffer) - start, after.length));
    if (kept > 0)
      storeChanges(
        new Uint8Array(buffer, start, kept),
        before,
        after,
        Math.min(...members.map(({ type }) => elementBytes(type))),
      );
    return members.find((member) => {
      const [from, to] = [Math.max(kept, member.start - start), member.end - start];
      return Buffer.compare(before.subarray(from, to), after.subarray(from, to)) !== 0;
    });
  }
}

/** Throws a `RangeError` if there is no memory for a copy, or if it would be longer than a `Uint8Array` may be. */
export function stage(checked: readonly CheckedArray[], addressOf: (array: TypedArray) => bigint): Staged {
  const { isSharedArrayBuffer } = process.getBuiltinModule("node:util").types;
  const arrays: TypedArray[] = [];
  const unshared: Member[] = [];
  for (const [index, argument] of checked.entries()) {
    const { buffer, start } = argument;
    if (isSharedArrayBuffer(buffer)) arrays[index] = viewLike(argument, buffer, start);
    else unshared.push({ ...argument, index });
  }
  const copies = spansOf(unshared).map((span) => new Copy(span, addressOf));
  for (const copy of copies) for (const member of copy.span.members) arrays[member.index] = copy.viewOf(member);
  return { arrays, writeBack: () => copies.map((copy) => copy.writeBack()).find(Boolean)?.index };
}
