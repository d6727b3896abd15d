// Windows. Pages are committed as they are mapped, so a stack made of them needs no probes.

import { MEM_RELEASE } from "../../abi/bridge.js";
import { asInt, type Library, type Pages } from "./pages.js";

const PAGE = { none: 0x01, read: 0x02, write: 0x04, execute: 0x20 };
const MEM_COMMIT_AND_RESERVE = 0x3000;
const CURRENT_PROCESS = -1;

export function windowsPages(kernel32: Library): Pages {
  const fail = (call: string): never => {
    throw new Error(`${call} failed with error ${asInt(kernel32.call("GetLastError"))}`);
  };
  const protect: Pages["protect"] = ({ address, size }, protection) => {
    const isDone = asInt(kernel32.call("VirtualProtect", address, size, PAGE[protection], new Uint32Array(1)));
    if (!isDone) fail(`VirtualProtect to ${protection}`);
  };
  return {
    convention: "win64",
    map(size) {
      const address = kernel32.call("VirtualAlloc", 0, size, MEM_COMMIT_AND_RESERVE, PAGE.write);
      return address === 0n ? fail(`VirtualAlloc of ${size} bytes`) : { address, size };
    },
    fill(region, bytes, protection) {
      kernel32.call("RtlMoveMemory", region.address, bytes, bytes.length);
      protect(region, protection);
      if (protection === "execute")
        kernel32.call("FlushInstructionCache", CURRENT_PROCESS, region.address, region.size);
    },
    protect,
    unmap: ({ address }) => kernel32.call("VirtualFree", address, 0, MEM_RELEASE),
    arm64Report: () => ({
      from: "windows",
      isPresent: (feature) => asInt(kernel32.call("IsProcessorFeaturePresent", feature)) !== 0,
    }),
  };
}
