// Lists the thread's regions where the bridge finds them, to unmap them once the thread can run no more JavaScript.
//
// A worker that is being stopped stops at the start of a function or a loop. Neither lies between a system call here
// and the store that records it, so the ledger is exact at every such point.

import { RecordSlot } from "../../abi/bridge.js";
import type { Bridge } from "../bridge.js";
import { threadRecord } from "../call-block.js";
import type { Pages, Region } from "./pages.js";

interface Listed extends Region {
  readonly slot: number;
}

/** `unmapper` is the address of `munmap` or `VirtualFree`. */
export function withLedger(pages: Pages, bridge: Bridge, unmapper: bigint): Pages {
  let ledger = new BigUint64Array(0);
  const free: number[] = [];

  const grow = (): void => {
    const larger = new BigUint64Array(new ArrayBuffer(2 * ledger.byteLength || 256));
    const [start, used] = [bridge.addressOf(larger), ledger.length];
    const end = start + BigInt(larger.byteLength);
    larger.set(ledger);
    threadRecord[RecordSlot.ledger] = start;
    threadRecord[RecordSlot.ledgerEnd] = end;
    // The bridge keeps the record alive, even if this copy of the loader is collected.
    (threadRecord as { ledger?: unknown }).ledger = ledger = larger;
    for (let slot = used; slot < larger.length; slot += 2) free.push(slot);
  };

  threadRecord[RecordSlot.unmap] = unmapper;
  return {
    ...pages,
    map(size, use): Listed {
      if (free.length === 0) grow();
      const slot = free[free.length - 1];
      ledger[slot + 1] = pages.convention === "win64" ? 0n : BigInt(size);
      const { address } = pages.map(size, use);
      ledger[slot] = address;
      free.pop();
      return { address, size, slot };
    },
    unmap(region) {
      const { slot } = region as Listed;
      pages.unmap(region);
      ledger[slot] = 0n;
      free.push(slot);
    },
  };
}
