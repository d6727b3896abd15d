// The memory through which JavaScript speaks to native code: the bridge's record, and the entry thunk's call block.

import { RECORD_SLOTS } from "../abi/bridge.js";
import { CallBlock } from "../abi/entry.js";
import { MAX_PARAMETERS } from "../image-format/contents.js";

/** A call block's slots under each of their encodings. */
export interface Block {
  readonly doubles: Float64Array;
  readonly signed: BigInt64Array;
  readonly unsigned: BigUint64Array;
}

function blockFor(parameterCount: number): Block {
  const buffer = new ArrayBuffer(8 * (CallBlock.firstParameter + parameterCount));
  return { doubles: new Float64Array(buffer), signed: new BigInt64Array(buffer), unsigned: new BigUint64Array(buffer) };
}

/** Made from a buffer, like all memory whose address native code keeps, so that it never moves. */
export const newRecord = (): BigUint64Array => new BigUint64Array(new ArrayBuffer(8 * RECORD_SLOTS));

/** This thread's block. Calls never nest, since kernels cannot call JavaScript, so one serves every image. */
export const block = blockFor(MAX_PARAMETERS);
export const { doubles, signed, unsigned } = block;

/** This thread's record. Its first argument is always the address of the thread's block. */
export const threadRecord = newRecord();

/** A block of its own for an asynchronous call, with the arguments that were just stored in the thread's. */
export function copyOfBlock(parameterCount: number): Block {
  const copy = blockFor(parameterCount);
  copy.signed.set(signed.subarray(0, copy.signed.length));
  return copy;
}
