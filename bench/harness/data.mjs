// Seeded inputs. Every array starts on a cache line, and every contender gets the same ones.
import { allocate } from "lanegen/loader";

export const zeros = allocate;

/** Makes arrays from one stream of xorshift numbers, so that a case's inputs are the same in every run. */
export function randomData() {
  let state = 0x2545f491;
  const filled = (type, length, scale, offset, round = (value) => value) => {
    const array = allocate(type, length);
    let bits = state;
    for (let index = 0; index < length; index++) {
      bits ^= bits << 13;
      bits ^= bits >>> 17;
      bits ^= bits << 5;
      array[index] = round((bits >>> 0) * (scale / 2 ** 32) + offset);
    }
    state = bits;
    return array;
  };
  return {
    /** From -1 to 1. */
    floats: (length, type = Float32Array) => filled(type, length, 2, -1),
    /** From `least` up to, but not including, `limit`. */
    integers: (type, length, limit, least = 0) => filled(type, length, limit - least, least),
    /** The same range, for any type. Negative integers are as likely as the rest. */
    uniform: (type, length, least, limit) =>
      filled(type, length, limit - least, least, type.name.startsWith("Float") ? undefined : Math.floor),
    bytes: (length) => filled(Uint8Array, length, 256, 0),
  };
}
