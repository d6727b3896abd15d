// Owns mapped memory: each image's code and tables, and this thread's stack for native code. What is still
// mapped when the thread ends is unmapped by the bridge.

import { ALIGNMENT } from "../abi/body.js";
import { CallBlock, THUNK_STACK_BYTES } from "../abi/entry.js";
import { unsigned } from "./call-block.js";
import type { Link } from "./engine.js";
import type { System } from "./system.js";
import type { Protection, Region } from "./systems/pages.js";

/** A multiple of every page size. */
const GUARD_BYTES = 64 * 1024;
/** A signal handler runs on whichever stack is current. */
const SIGNAL_BYTES = 64 * 1024;
/** Rosetta reads beyond the stack pointer, so this much stays mapped above the top. */
const HEADROOM_BYTES = 16 * 1024;
const SMALLEST_STACK_BYTES = 256 * 1024;

let stack: Region | undefined;
const dropped = new FinalizationRegistry<Arena>((arena) => arena.release());

/** Prepares a fresh region, and gives it back if that fails. */
function prepared(system: System, region: Region, prepare: (region: Region) => void): Region {
  try {
    prepare(region);
    return region;
  } catch (error) {
    system.unmap(region);
    throw error;
  }
}

const stackBytesFor = (frameBytes: number): number =>
  GUARD_BYTES + SIGNAL_BYTES + THUNK_STACK_BYTES + frameBytes + HEADROOM_BYTES;

export const topOf = ({ address, size }: Region): bigint => address + BigInt(size - HEADROOM_BYTES);

/** A new stack that holds frames of this many bytes, above a guard. */
export function mapStack(system: System, frameBytes: number): Region {
  let size = SMALLEST_STACK_BYTES;
  while (size < stackBytesFor(frameBytes)) size *= 2;
  return prepared(system, system.map(size, "stack"), ({ address }) =>
    system.protect({ address, size: GUARD_BYTES }, "none"),
  );
}

/** Makes sure that the thread's stack holds frames of this many bytes. It can move, since nothing runs on it now. */
export function reserveStack(system: System, frameBytes: number): void {
  if (stack && stack.size >= stackBytesFor(frameBytes)) return;
  const previous = stack;
  stack = mapStack(system, frameBytes);
  unsigned[CallBlock.stackTop] = topOf(stack);
  if (previous) system.unmap(previous);
}

/** The pages of one image, and the links that lead into them. */
export class Arena {
  released = false;
  private holders = 0;
  private readonly regions: Region[] = [];
  private readonly links: Link[] = [];

  /** The arena is released once `owner` is collected, so whatever can call into it must keep `owner` alive. */
  constructor(
    private readonly system: System,
    owner: object,
  ) {
    dropped.register(owner, this, this);
  }

  /**
   * Copies pieces into new pages, each aligned, and returns their addresses. `patch` may change the copies once the
   * addresses are known. The pages are never writable again.
   */
  place(
    pieces: readonly Uint8Array[],
    protection: Protection,
    patch?: (copies: readonly DataView[], addresses: readonly bigint[]) => void,
  ): bigint[] {
    if (pieces.length === 0) return [];
    let size = 0;
    const offsets = pieces.map(({ length }) => {
      const offset = size;
      size += Math.ceil(Math.max(length, 1) / ALIGNMENT) * ALIGNMENT;
      return offset;
    });
    const contents = new Uint8Array(size);
    const copies = pieces.map((piece, index) => {
      contents.set(piece, offsets[index]);
      return new DataView(contents.buffer, offsets[index], piece.length);
    });
    const addressesIn = ({ address }: Region): bigint[] => offsets.map((offset) => address + BigInt(offset));
    const fresh = this.system.map(size, protection === "execute" ? "code" : "data");
    const placed = prepared(this.system, fresh, (region) => {
      patch?.(copies, addressesIn(region));
      this.system.fill(region, contents, protection);
    });
    this.regions.push(placed);
    return addressesIn(placed);
  }

  /** Has the link emptied before the pages go. */
  track(link: Link): void {
    this.links.push(link);
  }

  /** Keeps the pages mapped until some work has ended, even if the arena is released meanwhile. */
  async holdDuring<Result>(work: () => Promise<Result>): Promise<Result> {
    this.holders++;
    try {
      return await work();
    } finally {
      this.holders--;
      if (this.released) this.release();
    }
  }

  release(): void {
    this.released = true;
    for (const link of this.links.splice(0)) link.entry = null;
    if (this.holders > 0) return;
    for (const region of this.regions.splice(0)) this.system.unmap(region);
    dropped.unregister(this);
  }
}
