// Linux and the BSDs. Every function comes from the process's own symbols, whichever C library provides them.

import type { Arm64Report } from "../../isa/arm64-features.js";
import { asInt, type Library, type Pages, type Region } from "./pages.js";

export const PROT = { none: 0, read: 1, write: 3, execute: 5 };

const IS_LINUX = process.platform === "linux" || process.platform === "android";
const MAP_PRIVATE = 2;
const MAP_ANONYMOUS = IS_LINUX ? 0x20 : 0x1000;
/** OpenBSD ends a process whose stack pointer lies in pages without this flag. */
const MAP_STACK = process.platform === "openbsd" ? 0x4000 : 0;
const MAP_FAILED = 0xffff_ffff_ffff_ffffn;
const [AT_HWCAP, AT_HWCAP2] = [16, 26];
/** The hwcaps of floating point and NEON, without which Node.js itself would not run. */
const PLAIN_ARMV8 = 3;

export interface PosixPages extends Pages {
  mapWith(size: number, protection: number, flags: number): Region;
}

function hwcapReport(library: Library): Arm64Report {
  if (!IS_LINUX) return { from: "hwcaps", hwcap: PLAIN_ARMV8, hwcap2: 0 };
  return { from: "hwcaps", hwcap: library.call("getauxval", AT_HWCAP), hwcap2: library.call("getauxval", AT_HWCAP2) };
}

export function posixPages(library: Library): PosixPages {
  const fail = (call: string): never => {
    const errno = library.errno();
    const names = Object.entries(process.getBuiltinModule("node:os").constants.errno);
    throw new Error(`${call} failed with ${names.find(([, value]) => value === errno)?.[0] ?? `error ${errno}`}`);
  };
  const mapWith: PosixPages["mapWith"] = (size, protection, flags) => {
    const address = library.call("mmap", 0, size, protection, MAP_PRIVATE | MAP_ANONYMOUS | flags, -1, 0);
    return address === MAP_FAILED ? fail(`mmap of ${size} bytes`) : { address, size };
  };
  const protect: Pages["protect"] = ({ address, size }, protection) => {
    if (asInt(library.call("mprotect", address, size, PROT[protection])) !== 0) fail(`mprotect to ${protection}`);
  };
  return {
    convention: "sysv",
    mapWith,
    map: (size, use) => mapWith(size, PROT.write, use === "stack" ? MAP_STACK : 0),
    fill(region, bytes, protection) {
      library.call("memcpy", region.address, bytes, bytes.length);
      protect(region, protection);
    },
    protect,
    unmap: ({ address, size }) => library.call("munmap", address, size),
    arm64Report: () => hwcapReport(library),
  };
}
