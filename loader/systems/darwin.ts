// macOS. Of the pages that a hardened process fills itself, it may run only those that were mapped with MAP_JIT.
//
// On Intel such pages are protected like any others. On Apple silicon their protection cannot be changed. Instead each
// thread sees all of them either as writable or as executable. V8's code is among them, so no JavaScript can run
// between the switch to writing and the switch back: all three steps must be one native call.
// pthread_jit_write_with_callback_np is that call, but it needs a native function of one argument to do the copying.
// fflush is one, given a stream that lies over the pages and holds the bytes in its buffer.

import type { Arm64Report } from "../../isa/arm64-features.js";
import { asInt, cString, type Library, type Pages } from "./pages.js";
import { PROT, posixPages } from "./posix.js";

const MAP_JIT = 0x800;
const FULLY_BUFFERED = 0;
/** A stream writes at once whatever would fill its buffer, so the buffer is this much larger than the code. */
const SPARE_BYTES = 4096;

/** The last stream's buffer, held here so that it outlives the stream. */
let buffer: Uint8Array;

function writeCode(library: Library, address: bigint, bytes: Uint8Array): void {
  buffer = new Uint8Array(new ArrayBuffer(bytes.length + SPARE_BYTES));
  // This mode writes nothing on opening.
  const stream = library.call("fmemopen", address, bytes.length, cString("rb+"));
  if (stream === 0n) throw new Error("fmemopen failed");
  const isWritten =
    asInt(library.call("setvbuf", stream, buffer, FULLY_BUFFERED, buffer.length)) === 0 &&
    library.call("fwrite", bytes, 1, bytes.length, stream) === BigInt(bytes.length) &&
    asInt(library.call("pthread_jit_write_with_callback_np", library.symbol("fflush"), stream)) === 0;
  library.call("fclose", stream);
  if (!isWritten) throw new Error("writing to MAP_JIT pages failed");
  library.call("sys_icache_invalidate", address, bytes.length);
}

function sysctlReport(library: Library): Arm64Report {
  const read = (name: string): number => {
    const value = new Int32Array(1);
    return asInt(library.call("sysctlbyname", cString(name), value, BigUint64Array.of(4n), 0, 0)) === 0 ? value[0] : 0;
  };
  return { from: "sysctl", read };
}

export function darwinPages(library: Library): Pages {
  const posix = posixPages(library);
  const isAppleSilicon = process.arch === "arm64";
  const codeAccess = isAppleSilicon ? PROT.write | PROT.execute : PROT.write;
  return {
    ...posix,
    map: (size, use) => (use === "code" ? posix.mapWith(size, codeAccess, MAP_JIT) : posix.map(size, use)),
    fill(region, bytes, protection) {
      if (isAppleSilicon && protection === "execute") writeCode(library, region.address, bytes);
      else posix.fill(region, bytes, protection);
    },
    arm64Report: () => sysctlReport(library),
  };
}
