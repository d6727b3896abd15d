import type { HostConvention } from "../../abi/entry.js";
import type { Arm64Report } from "../../isa/arm64-features.js";
import type { Argument } from "../bridge.js";

/** The C functions of the process, or of one of its libraries. */
export interface Library {
  /** Throws if there is no such symbol. */
  symbol(name: string): bigint;
  call(name: string, ...args: Argument[]): bigint;
  errno(): number;
}

/** The `int` that a C function returned. */
export const asInt = (result: bigint): number => Number(BigInt.asIntN(32, result));

export const cString = (text: string): Uint8Array => Buffer.from(`${text}\0`, "latin1");

/** Mapped pages. A region starts on a page, and the system rounds its size up, so no page size is assumed. */
export interface Region {
  readonly address: bigint;
  readonly size: number;
}

/** Only pages for `code` can be made executable. */
export type Use = "data" | "code" | "stack";

/** What a region allows once it is no longer writable. */
export type Protection = "none" | "read" | "execute";

/** What differs between operating systems. */
export interface Pages {
  readonly convention: HostConvention;
  /** Maps zeroed pages that can be read and written, or for code, that `fill` can write. */
  map(size: number, use: Use): Region;
  /** Copies bytes into a fresh region and protects it. Code can then be run, by any thread. */
  fill(region: Region, bytes: Uint8Array, protection: Protection): void;
  protect(region: Region, protection: Protection): void;
  unmap(region: Region): void;
  /** Only for an Arm64 machine. */
  arm64Report(): Arm64Report;
}
