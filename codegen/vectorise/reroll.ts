// Finds a loop that does the same to each field of its records, as one that was unrolled by hand does. It is then a loop
// over single elements, which needs no shuffles.

import type { Node } from "../ssa/graph.js";
import { samePlace } from "../ssa/memory.js";
import { type FlatBody, fieldsWith, type Step } from "./flatten.js";

const MAX_FIELDS = 16;

/** Whether an access is so many elements past another of its kind. */
const liesPast = ({ access: one }: Step, { access: other }: Step, elements: number): boolean =>
  one.op === other.op &&
  samePlace(one, other) &&
  one.info.bytes === other.info.bytes &&
  one.info.signed === other.info.signed &&
  other.info.offset === one.info.offset + elements * one.info.bytes;

function sameInfo({ info: one }: Node, { info: other }: Node): boolean {
  if (typeof one !== "object" || one === null) return one === other;
  return Object.entries(one).every(([key, value]) => value === (other as Record<string, unknown>)[key]);
}

/** Whether a field's accesses are those of the first, and what it stores is computed from them in the same way. */
function repeats(
  first: readonly Step[],
  own: readonly Step[],
  field: number,
  isUniform: (one: Node, other: Node) => boolean,
): boolean {
  if (own.length !== first.length || !first.every((step, slot) => liesPast(step, own[slot], field))) return false;
  const twins = new Map(
    first.flatMap(({ access, value }, slot) => (access.op === "load" ? [[value, own[slot].value]] : [])),
  );
  const matches = (one: Node, other: Node): boolean => {
    if (twins.has(one)) return twins.get(one) === other;
    if (one.op !== other.op || one.type !== other.type) return false;
    if (one.op === "parameter") return isUniform(one, other);
    twins.set(one, other);
    return sameInfo(one, other) && one.args.every((arg, slot) => matches(arg, other.args[slot]));
  };
  return first.every(({ value }, slot) => matches(value, own[slot].value));
}

/** The accesses of the first field, restated to step by one element, and how many fields there are. */
export function reroll(
  steps: readonly Step[],
  { sources, carried, exit }: FlatBody,
  isInvariant: (source: Node) => boolean,
): { steps: Step[]; fields: number } | undefined {
  const [moving, still] = [true, false].map((moves) => steps.filter(({ step }) => (step !== 0) === moves));
  const [{ step: fields }] = moving;
  if (carried.size > 0 || exit || !Number.isInteger(fields) || fields < 2 || fields > MAX_FIELDS) return undefined;
  if (steps.some(({ when }) => when) || moving.some(({ step }) => step !== fields)) return undefined;
  const isOfField = (step: Step, field: number): boolean =>
    step.access.info.offset - Math.min(...fieldsWith(step, moving).map(({ access }) => access.info.offset)) ===
    field * step.access.info.bytes;
  const byField = Array.from({ length: fields }, (_, field) => moving.filter((step) => isOfField(step, field)));
  const [first] = byField;
  const isUniform = (one: Node, other: Node): boolean => {
    const [load, twin] = [one, other].map((value) => still.find((step) => step.value === value));
    return load && twin ? liesPast(load, twin, 0) : one === other && isInvariant(sources.get(one) as Node);
  };
  // The fields must not meet, so that their order does not matter.
  const meets = ({ access: one }: Step): boolean =>
    one.op === "store" &&
    first.some(
      ({ access }) =>
        samePlace(one, access) && (access.info.offset !== one.info.offset || access.info.bytes !== one.info.bytes),
    );
  if (first.some(meets) || !byField.every((own, field) => repeats(first, own, field, isUniform))) return undefined;
  return { steps: [...still, ...first.map((step) => ({ ...step, step: 1 }))], fields };
}
