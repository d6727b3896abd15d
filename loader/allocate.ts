import { ALIGNMENT } from "../abi/body.js";
import { hostSystem } from "./system.js";

interface TypedArrayClass<Instance> {
  readonly BYTES_PER_ELEMENT: number;
  readonly prototype: Instance;
  new (buffer: ArrayBuffer, byteOffset: number, length: number): unknown;
}

/**
 * A zeroed typed array that starts on a 64-byte boundary, so that no vector load from it spans two cache lines. It is
 * a view of a slightly larger buffer. Where native code cannot run, its address is unknown and it may not be aligned.
 */
export function allocate<Instance>(
  type: TypedArrayClass<Instance>,
  length: number,
  { shared = false }: { readonly shared?: boolean } = {},
): Instance {
  if (!Number.isInteger(type?.BYTES_PER_ELEMENT)) {
    throw new TypeError("allocate takes a class of typed array, such as Float32Array");
  }
  if (!Number.isSafeInteger(length) || length < 0) {
    throw new RangeError(`the length to allocate must be a whole number from 0 up, not ${String(length)}`);
  }
  const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(length * type.BYTES_PER_ELEMENT + ALIGNMENT);
  const system = hostSystem();
  const address = "cause" in system ? 0n : system.bridge.addressOf(new Uint8Array(buffer, 0, 1));
  return new type(buffer as ArrayBuffer, Number(-address & BigInt(ALIGNMENT - 1)), length) as Instance;
}
