// How each access of a flat body moves through its array.

import type { LoopLowering } from "../../backend.js";
import type { Plan } from "../fast-loops/plan.js";
import type { Step } from "./flatten.js";

export interface Stream extends Step {
  /** Elements per iteration. */
  readonly step: number;
}

export interface Streams {
  /** In program order. */
  readonly streams: readonly Stream[];
  /** 1 if the first iteration of a vector is in its first lane, -1 if in its last. */
  readonly direction: number;
}

/** Such as the four channels of a pixel. */
const MAX_STEP = 4;

/** The accesses of one kind to the fields of the record that a stream steps over, itself included. */
export function fieldsWith(stream: Stream, streams: readonly Stream[]): Stream[] {
  const { op, info } = stream.access;
  const alike = streams.filter(
    ({ place, access }) =>
      place === stream.place &&
      access.op === op &&
      access.info.bytes === info.bytes &&
      (access.info.offset - info.offset) % info.bytes === 0,
  );
  const start = Math.min(...alike.map(({ access }) => access.info.offset));
  const recordOf = ({ access }: Stream): number =>
    Math.floor((access.info.offset - start) / (Math.abs(stream.step) * info.bytes));
  return alike.filter((other) => recordOf(other) === recordOf(stream));
}

export function findStreams(
  { induction, accesses }: Plan,
  steps: readonly Step[],
  target: LoopLowering,
): Streams | undefined {
  const streams = steps.map((step): Stream => {
    const { args, info } = step.access;
    if (induction.isInvariant(args[0]) && induction.isInvariant(args[1])) return { ...step, step: 0 };
    const stride = accesses.get(step.access);
    return {
      ...step,
      step: stride && !stride.factor ? (Number(stride.constant) * info.scale) / info.bytes : Number.NaN,
    };
  });
  const moving = streams.filter(({ step }) => step !== 0);
  const direction = moving.every(({ step }) => step === -1) ? -1 : 1;
  const isPossible = (stream: Stream): boolean => {
    const { step, when, access } = stream;
    if (step === direction) return !when || target.predicated !== undefined;
    if (step === 0) return !when && access.op === "load";
    if (when || !target.shuffles || !(step === -1 || (Number.isInteger(step) && step > 1 && step <= MAX_STEP)))
      return false;
    // Whole records are stored at once, so each field must be stored, and only once.
    const offsets = fieldsWith(stream, streams).map((field) => field.access.info.offset);
    return access.op === "load" || (offsets.length === Math.abs(step) && new Set(offsets).size === offsets.length);
  };
  return moving.length > 0 && streams.every(isPossible) ? { streams, direction } : undefined;
}
