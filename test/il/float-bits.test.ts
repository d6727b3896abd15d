import { expect, test } from "vitest";
import { doubleFromBits, doubleToBits, singleFromBits, singleToBits } from "../../il/float-bits.js";
import { elementsOf } from "../../il/interpreter/memory.js";
import { blankArray } from "../../il/interpreter/values.js";

test("signalling NaNs keep their bits, also once V8 has optimised the code that moves them", () => {
  const [single, double] = [0x7f800001, 0x7ff0000000000001n];
  const { read, write } = elementsOf("f64");
  const view = new DataView(new ArrayBuffer(8));
  const seen = new Set();
  for (let round = 0; round < 50_000; round++) {
    const slots = blankArray(2);
    // Ordinary numbers in between make V8 specialise for floats.
    const isOrdinary = round % 2 === 0;
    slots[0] = singleFromBits(isOrdinary ? round : single);
    slots[1] = doubleFromBits(isOrdinary ? BigInt(round) : double);
    write(view, 0, slots[1]);
    const bits = [singleToBits(slots[0]), doubleToBits(read(view, 0))];
    if (!isOrdinary) seen.add(bits[0]).add(bits[1]);
  }
  expect([...seen]).toEqual([single, double]);
});
