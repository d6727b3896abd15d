// Makes new code visible to instruction fetch on Arm64, where neither Linux nor its C libraries export a call for it.
//
// The routine that does so is itself new code. It relies on the kernel, which cleans the caches for a page as it first
// becomes executable, or the process could run what the page's last owner left in them. The routine's page is fresh
// and written once, so that covers it. Running the routine for all other code as well keeps that reliance to one page.

import type { Bridge } from "../bridge.js";
import { CACHE_FLUSH_ROUTINE } from "../probes.js";
import type { Pages, Region } from "./pages.js";

/** Returns a `fill` that flushes the caches for the code that it writes. */
export function flushingFill(pages: Pages, bridge: Bridge): Pages["fill"] {
  let routine: Region | undefined;
  const placeRoutine = (): Region => {
    const region = pages.map(CACHE_FLUSH_ROUTINE.length, "code");
    pages.fill(region, CACHE_FLUSH_ROUTINE, "execute");
    return region;
  };
  return (region, bytes, protection) => {
    pages.fill(region, bytes, protection);
    if (protection !== "execute") return;
    routine ??= placeRoutine();
    bridge.call(routine.address, [0, BigUint64Array.of(region.address, region.address + BigInt(bytes.length))]);
  };
}
