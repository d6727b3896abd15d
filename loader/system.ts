// The system layer: with bridge.ts and systems/, the only code that calls the operating system.

import { type Crc32, zlibCrc32 } from "../image-format/seal.js";
import type { Bridge } from "./bridge.js";
import { BRIDGES } from "./bridges.js";
import { enterAsAddon } from "./systems/addon.js";
import { darwinPages } from "./systems/darwin.js";
import { flushingFill } from "./systems/instruction-cache.js";
import { enterThroughKoffi } from "./systems/koffi.js";
import { withLedger } from "./systems/ledger.js";
import type { Library, Pages } from "./systems/pages.js";
import { posixPages } from "./systems/posix.js";
import { windowsPages } from "./systems/windows.js";
import { isOn } from "./variables.js";

export interface System extends Pages {
  readonly bridge: Bridge;
  readonly crc32: Crc32;
}

/** Why native code cannot run. */
export interface Unavailable {
  readonly cause: string;
}

export function unavailable(what: string, error: unknown): Unavailable {
  return { cause: `${what} (${String(error instanceof Error ? error.message : error).split("\n")[0]})` };
}

function pagesOf(library: Library): Pages {
  if (process.platform === "win32") return windowsPages(library);
  return process.platform === "darwin" ? darwinPages(library) : posixPages(library);
}

/** Node.js exports its zlib to addons, and calling that spares loading `node:zlib` and the streams that it needs. */
function exportedCrc32(library: Library): Crc32 {
  try {
    // This asks for the initial value, and makes Node's zlib look for the CPU's instructions.
    library.call("crc32_z", 0, 0, 0);
    return (bytes, previous) =>
      bytes.length > 0 ? Number(library.call("crc32_z", previous, bytes, bytes.length) & 0xffffffffn) : previous;
  } catch {
    return zlibCrc32;
  }
}

function systemOn({ bridge, library }: { bridge: Bridge; library: Library }): System {
  const { platform, arch } = process;
  const pages = withLedger(pagesOf(library), bridge, library.symbol(platform === "win32" ? "VirtualFree" : "munmap"));
  const flushesByHand = arch === "arm64" && platform !== "win32" && platform !== "darwin";
  const fill = flushesByHand ? flushingFill(pages, bridge) : pages.fill;
  return { ...pages, fill, bridge, crc32: exportedCrc32(library) };
}

function openSystem(): System | Unavailable {
  const { platform, arch } = process;
  if (arch !== "x64" && arch !== "arm64") return { cause: `there is no native back end for ${arch}` };
  const packed = BRIDGES[arch === "x64" && platform === "win32" ? "win64" : arch];
  let earlier = "";
  if (platform === "linux" && isOn("LANEGEN_ADDON", true)) {
    try {
      return systemOn(enterAsAddon(packed));
    } catch (error) {
      earlier = `${unavailable("the loader's addon did not load", error).cause}, and `;
    }
  }
  try {
    return systemOn(enterThroughKoffi(packed, pagesOf));
  } catch (error) {
    return unavailable(`${earlier}koffi could not bring in native code`, error);
  }
}

let opened: System | Unavailable | undefined;

export function hostSystem(): System | Unavailable {
  opened ??= openSystem();
  return opened;
}

/** The quickest CRC-32 to be had without opening the system for it. */
export const crc32: Crc32 = (bytes, previous) =>
  (opened && "crc32" in opened ? opened.crc32 : zlibCrc32)(bytes, previous);
