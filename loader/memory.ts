// Owns mapped memory: each image's code and tables, and this thread's stack for native code.

import { ALIGNMENT } from "../abi/body.js";
import { CallBlock, THUNK_STACK_BYTES } from "../abi/entry.js";
import { unsigned } from "./call-block.js";
import type { System } from "./system.js";
import type { Protection, Region } from "./systems/pages.js";
import type { Link } from "./wrapper.js";

/** A multiple of every page size. */
const GUARD_BYTES = 64 * 1024;
/** A signal handler runs on whichever stack is current. */
const SIGNAL_BYTES = 64 * 1024;
const SMALLEST_STACK_BYTES = 256 * 1024;

let stack: Region | undefined;
let awaitsExit = false;
const liveArenas = new Set<Arena>();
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

/** A worker's mappings would outlive it. An export that a later listener calls is simply bound again. */
function releaseAtExit(system: System): void {
  if (awaitsExit) return;
  awaitsExit = true;
  process.once("exit", () => {
    awaitsExit = false;
    for (const arena of liveArenas) arena.release();
    if (stack) system.unmap(stack);
    stack = undefined;
  });
}

const stackBytesFor = (frameBytes: number): number => GUARD_BYTES + SIGNAL_BYTES + THUNK_STACK_BYTES + frameBytes;

/** A new stack that holds frames of this many bytes, above a guard. */
export function mapStack(system: System, frameBytes: number): Region {
  let size = SMALLEST_STACK_BYTES;
  while (size < stackBytesFor(frameBytes)) size *= 2;
  return prepared(system, system.map(size), ({ address }) => system.protect({ address, size: GUARD_BYTES }, "none"));
}

/** Makes sure that the thread's stack holds frames of this many bytes. It can move, since nothing runs on it now. */
export function reserveStack(system: System, frameBytes: number): void {
  if (stack && stack.size >= stackBytesFor(frameBytes)) return;
  const previous = stack;
  stack = mapStack(system, frameBytes);
  unsigned[CallBlock.stackTop] = BigInt(stack.address + stack.size);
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
    liveArenas.add(this);
    dropped.register(owner, this, this);
    releaseAtExit(system);
  }

  /**
   * Copies pieces into new pages, each aligned, and returns their addresses. `patch` may change the copies once the
   * addresses are known. The pages are never writable again.
   */
  place(
    pieces: readonly Uint8Array[],
    protection: Protection,
    patch?: (copies: readonly Buffer[], addresses: readonly number[]) => void,
  ): number[] {
    if (pieces.length === 0) return [];
    let size = 0;
    const offsets = pieces.map(({ length }) => {
      const offset = size;
      size += Math.ceil(Math.max(length, 1) / ALIGNMENT) * ALIGNMENT;
      return offset;
    });
    const contents = Buffer.alloc(size);
    const copies = pieces.map((piece, index) => {
      contents.set(piece, offsets[index]);
      return contents.subarray(offsets[index], offsets[index] + piece.length);
    });
    const addressesIn = ({ address }: Region): number[] => offsets.map((offset) => address + offset);
    const fresh = protection === "execute" ? this.system.mapCode(size) : this.system.map(size);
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
    for (const link of this.links.splice(0)) link.call = null;
    if (this.holders > 0) return;
    for (const region of this.regions.splice(0)) this.system.unmap(region);
    liveArenas.delete(this);
    dropped.unregister(this);
  }
}
