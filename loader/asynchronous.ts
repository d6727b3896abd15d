// The two kinds of call that run off the main thread. Either way, the kernel gets arrays that no other code can shrink
// or detach while it runs: `async` makes copies, and `transfer` takes the buffers away.

import { type CheckedArray, checkedArray, lostResultsError, tooLargeError, viewLike } from "./arguments.js";
import { type Block, copyOfBlock } from "./call-block.js";
import { type Staged, stage } from "./staging.js";
import { checkAll, type Result, resultReader, type Steps } from "./steps.js";

export interface Transferred {
  readonly result: Result;
  /** The arguments, with a new view in place of each array that moved. */
  readonly args: unknown[];
}

function checkForLater(steps: Steps, args: readonly unknown[]): { own: Block; checked: CheckedArray[] } {
  const { parameters } = steps.signature;
  checkAll(steps, args);
  const own = copyOfBlock(parameters.length);
  return { own, checked: steps.arrayPositions.map((position) => checkedArray(parameters[position], args[position])) };
}

export async function callAsync(steps: Steps, args: readonly unknown[]): Promise<Result> {
  const { name, signature, arrayPositions } = steps;
  const { own, checked } = checkForLater(steps, args);
  let staged: Staged;
  try {
    staged = stage(checked, steps.addressOf);
  } catch (error) {
    throw (error as Error).name === "RangeError" ? tooLargeError(name, error) : error;
  }
  const hasFaulted = await steps.start(own, staged.arrays);
  const lost = staged.writeBack();
  if (hasFaulted) throw steps.fault(own);
  if (lost !== undefined)
    throw lostResultsError(name, arrayPositions[lost], signature.parameters[arrayPositions[lost]]);
  return resultReader(signature.result, own)();
}

/** Some buffers cannot move, such as the pool of small `Buffer`s. Node.js 20 then copies them, and later releases throw. */
function moveOrCopy(buffer: ArrayBuffer): ArrayBuffer {
  try {
    return structuredClone(buffer, { transfer: [buffer] });
  } catch {
    return new Uint8Array(buffer).slice().buffer;
  }
}

export async function callTransferring(steps: Steps, given: readonly unknown[]): Promise<Transferred> {
  const { signature, arrayPositions } = steps;
  const { isSharedArrayBuffer } = process.getBuiltinModule("node:util").types;
  // What can be refused is refused before anything has moved.
  if (!steps.link.entry) steps.bind();
  const { own, checked } = checkForLater(steps, given);
  const wereBuffers = arrayPositions.map((position) => Object.getPrototypeOf(given[position]) === Buffer.prototype);

  const homes = new Map<ArrayBuffer, ArrayBuffer>();
  const homeOf = ({ buffer }: CheckedArray): ArrayBuffer => {
    const home = homes.get(buffer) ?? (isSharedArrayBuffer(buffer) ? buffer : moveOrCopy(buffer));
    homes.set(buffer, home);
    return home;
  };
  const newArguments = (): unknown[] => {
    const args = given.slice(0, signature.parameters.length);
    for (const [index, array] of checked.entries()) {
      const { buffer, start, length } = array;
      const home = homes.get(buffer) ?? buffer;
      if (home === buffer) continue;
      args[arrayPositions[index]] = wereBuffers[index]
        ? Buffer.from(home, start, length)
        : viewLike(array, home, start);
    }
    return args;
  };
  try {
    const arrays = checked.map((array) => viewLike(array, homeOf(array), array.start));
    if (await steps.start(own, arrays)) throw steps.fault(own);
  } catch (error) {
    throw Object.assign(error as Error, { args: newArguments() });
  }
  return { result: resultReader(signature.result, own)(), args: newArguments() };
}
