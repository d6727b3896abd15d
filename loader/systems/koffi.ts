// The way into any process: koffi maps a copy of the bridge, and Node.js is then made to take that for an addon.
//
// koffi runs native code on a stack of its own, where a collection of V8's would crash, so the bridge cannot register
// itself from a call of koffi's. Instead it is announced with `napi_module_register`, as old addons do while their file
// is being loaded, and `process.dlopen` is pointed at a library that is loaded already. The host then registers the
// announced module, on the thread's own stack.

import type Koffi from "koffi";
import { BRIDGE_IMPORTS, type PackedBridge, RecordSlot } from "../../abi/bridge.js";
import { type Argument, Bridge, type BridgeModule } from "../bridge.js";
import { requireModule } from "../installation.js";
import { asInt, cString, type Library, type Pages } from "./pages.js";

const KERNEL32 = "kernel32.dll";

function libraryOf(koffi: typeof Koffi, file: string | null): Library {
  const handle = koffi.load(file);
  const functions = new Map<string, (...args: Argument[]) => number | bigint>();
  const typeOf = (value: Argument): string => (typeof value === "object" ? "void *" : "int64_t");
  return {
    symbol: (name) => BigInt(handle.symbol(name)),
    call(name, ...args) {
      const types = args.map(typeOf);
      const key = [name, ...types].join();
      const known = functions.get(key) ?? handle.func(name, "uint64_t", types);
      functions.set(key, known);
      return BigInt(known(...args.map((value) => (typeof value === "bigint" ? BigInt.asIntN(64, value) : value))));
    },
    errno: () => koffi.errno(),
  };
}

/** The C library's file, found by a function so obscure that no executable has a stub for it. */
function cLibraryPath(library: Library): string {
  // A `Dl_info`, which starts with the name of the file.
  const info = new BigUint64Array(4);
  if (asInt(library.call("dladdr", library.symbol("ctermid"), info)) === 0) throw new Error("dladdr failed");
  const path = Buffer.alloc(Number(library.call("strlen", info[0])));
  library.call("memcpy", path, info[0], path.length);
  return path.toString();
}

/** A `napi_module` follows the table, and its name follows that. */
const moduleOffsetOf = ({ tableOffset }: PackedBridge): number => tableOffset + 8 * BRIDGE_IMPORTS.length;
const MODULE_BYTES = 72;

/** Returns the copy's address. It is never unmapped, since the host keeps pointers into it. */
function mapCopy(packed: PackedBridge, pages: Pages, imports: readonly bigint[]): bigint {
  const nameOffset = moduleOffsetOf(packed) + MODULE_BYTES;
  const name = cString("lanegen");
  const copy = Buffer.alloc(nameOffset + name.length);
  copy.write(packed.base64, "base64");
  copy.set(name, nameOffset);
  const region = pages.map(copy.length, "code");
  const [ownName, entry] = [nameOffset, packed.offsets.register].map((offset) => region.address + BigInt(offset));
  // The version and the flags, the file's name, the function that registers the module, and its name.
  const words = [...imports, 1n, ownName, entry, ownName];
  for (const [index, word] of words.entries()) copy.writeBigUInt64LE(word, packed.tableOffset + 8 * index);
  try {
    pages.fill(region, copy, "execute");
  } catch (error) {
    pages.unmap(region);
    throw error;
  }
  return region.address;
}

function register(own: Library, napiModule: bigint): BridgeModule {
  const loadedLibrary = process.platform === "win32" ? KERNEL32 : cLibraryPath(own);
  let exports: unknown = {};
  let isAnnounced = false;
  const announce = (): void => {
    if (!isAnnounced) own.call("napi_module_register", napiModule);
    isAnnounced = true;
  };
  // Node.js heeds only what is announced after `dlopen` has begun, and reads `exports` before it loads the file.
  // Deno does not read it, and heeds what was announced at any time.
  if (process.versions.deno) announce();
  const module = {
    get exports() {
      announce();
      return exports;
    },
    set exports(value) {
      exports = value;
    },
  };
  process.dlopen(module, loadedLibrary);
  return exports as BridgeModule;
}

/** For a host that will not register the bridge, as Bun will not: koffi takes the part of Node-API, more slowly. */
function standIn(koffi: typeof Koffi, copy: bigint, { offsets }: PackedBridge): BridgeModule {
  const execute = koffi.decode(copy + BigInt(offsets.execute), koffi.proto("uint64_t", ["int", "void *"]));
  return {
    open(record) {
      record[RecordSlot.identity] = copy + BigInt(offsets.identity);
      record[RecordSlot.execute] = copy + BigInt(offsets.execute);
      return (...arrays) => {
        for (let index = 0; index < arrays.length; index++) {
          record[RecordSlot.firstArgument + 1 + index] = koffi.address(arrays[index]);
        }
        return execute(0, record);
      };
    },
    start: (record) =>
      new Promise((resolve, reject) =>
        execute.async(0, record, (error: unknown) => (error ? reject(error) : resolve())),
      ),
  };
}

export function enterThroughKoffi(
  packed: PackedBridge,
  pagesOf: (library: Library) => Pages,
): { bridge: Bridge; library: Library } {
  const koffi = requireModule("koffi") as typeof Koffi;
  const own = libraryOf(koffi, null);
  const library = process.platform === "win32" ? libraryOf(koffi, KERNEL32) : own;
  const pages = pagesOf(library);
  // Under Bun the announcement would fail, stay pending, and be taken for the next addon's.
  if (!process.versions.bun) {
    try {
      const imports = BRIDGE_IMPORTS.map((name) => (name === "dlsym" ? 0n : own.symbol(name)));
      const napiModule = mapCopy(packed, pages, imports) + BigInt(moduleOffsetOf(packed));
      return { bridge: new Bridge(register(own, napiModule)), library };
    } catch {
      // If the cause is not the host's way with addons, the same error follows.
    }
  }
  return { bridge: new Bridge(standIn(koffi, mapCopy(packed, pages, []), packed)), library };
}
