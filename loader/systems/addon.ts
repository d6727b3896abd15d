// The way into the process on Linux: the bridge is an addon, and the C library is reached through it.

import { type PackedBridge, RecordSlot } from "../../abi/bridge.js";
import { Bridge, type BridgeModule } from "../bridge.js";
import { contentsOf, fileSystem } from "../builtins.js";
import { threadRecord } from "../call-block.js";
import { scratchFolders } from "../folders.js";
import { pathOfOwn } from "../installation.js";
import { cString, type Library } from "./pages.js";

const RTLD_DEFAULT = 0;

function loadFile(path: string): BridgeModule {
  const module = { exports: {} };
  process.dlopen(module, path);
  return module.exports as BridgeModule;
}

/** Loading a damaged addon would crash the process, so the file must be the very one that the loader carries. */
const isIntact = (path: string, { base64 }: PackedBridge): boolean => contentsOf(path)?.toString("base64") === base64;

/** A bundler leaves the addon's file behind. A copy then lives in a new private folder just until it is loaded. */
function loadCopy({ file, base64 }: PackedBridge, parent: string): BridgeModule {
  const { mkdtempSync, writeFileSync, rmSync } = fileSystem();
  const folder = mkdtempSync(`${parent}/lanegen-`);
  try {
    writeFileSync(`${folder}/${file}`, base64, "base64");
    return loadFile(`${folder}/${file}`);
  } finally {
    rmSync(folder, { recursive: true, force: true });
  }
}

function loadAddon(packed: PackedBridge): BridgeModule {
  const installed = pathOfOwn(packed.file);
  if (installed && isIntact(installed, packed)) return loadFile(installed);
  let failure: unknown;
  // A folder may be read-only, or mounted `noexec`.
  for (const folder of scratchFolders()) {
    try {
      return loadCopy(packed, folder);
    } catch (error) {
      failure ??= error;
    }
  }
  throw failure;
}

export function enterAsAddon(packed: PackedBridge): { bridge: Bridge; library: Library } {
  const bridge = new Bridge(loadAddon(packed));
  const addresses = new Map<string, bigint>();
  const library: Library = {
    symbol(name) {
      const address = addresses.get(name) ?? bridge.call(threadRecord[RecordSlot.dlsym], [RTLD_DEFAULT, cString(name)]);
      if (address === 0n) throw new Error(`the process has no ${name}`);
      addresses.set(name, address);
      return address;
    },
    call: (name, ...args) => bridge.call(library.symbol(name), args),
    errno() {
      const value = new Int32Array(1);
      library.call("memcpy", value, library.call("__errno_location"), value.byteLength);
      return value[0];
    },
  };
  return { bridge, library };
}
