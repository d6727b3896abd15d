// Compares what calls have done.

import { bytesOf, isFloat } from "../../intrinsics/types.js";
import { type Call, type Region, showValue, viewOf } from "./calls.js";
import type { Outcome } from "./outcome.js";

const arraysOf = ({ args }: Call) =>
  args.flatMap(({ name, value }) => (typeof value === "object" ? [{ name, ...value }] : []));

/** Whether every byte outside the arrays is as it was. */
export function sparesCanaries(call: Call, { memory }: Outcome): boolean {
  const restored = new Uint8Array(memory);
  for (const { lane, offset, length } of arraysOf(call)) {
    restored.set(call.memory.subarray(offset, offset + length * bytesOf(lane)), offset);
  }
  return Buffer.compare(restored, call.memory) === 0;
}

/** The first thing in which two outcomes differ, as a phrase for each. */
export function difference(call: Call, left: Outcome, right: Outcome, anyNaN: boolean): [string, string] | undefined {
  if (left.result !== right.result) return [left.result, right.result];
  if (Buffer.compare(left.memory, right.memory) === 0) return undefined;
  const arrays = arraysOf(call);
  const memories = [new Uint8Array(left.memory), new Uint8Array(right.memory)];
  for (const region of arrays.filter(({ lane }) => anyNaN && isFloat(lane))) {
    for (const view of memories.map((memory) => viewOf(memory, region))) {
      for (let index = 0; index < view.length; index++) if (Number.isNaN(view[index])) view[index] = Number.NaN;
    }
  }
  const offset = memories[0].findIndex((byte, position) => byte !== memories[1][position]);
  if (offset < 0) return undefined;
  const indexIn = (region: Region) =>
    Math.floor((offset - region.offset) / viewOf(memories[0], region).BYTES_PER_ELEMENT);
  const owner = arrays.find((region) => indexIn(region) >= 0 && indexIn(region) < region.length);
  const show = (memory: Uint8Array) =>
    `leaves ${owner ? `${owner.name}[${indexIn(owner)}] = ${showValue(viewOf(memory, owner)[indexIn(owner)])}` : "a canary"}, with ${memory[offset]} in byte ${offset}`;
  return [show(memories[0]), show(memories[1])];
}
