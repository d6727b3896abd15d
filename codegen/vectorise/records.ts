// Loads and stores that do not step by one element: to the fields of records, or backwards.

import { integerLane } from "../../intrinsics/types.js";
import type { Address, Builder } from "../ssa/builder.js";
import { lowBits } from "../ssa/constants.js";
import type { Node } from "../ssa/graph.js";
import { infoOf, isFloatType, type LanesType, lanesOf, sizeOf } from "../ssa/types.js";
import { fieldsWith, type Step } from "./flatten.js";
import { type Plan, typeOfStep } from "./plan.js";

/** The address that lies so many elements past the lowest one that an access touches in a vector. */
export type Addressing = (elements: number) => Address;

/** How far each field of an access's record is from the first, in elements, and how far its own is. */
function offsetsIn({ steps }: Pick<Plan, "steps">, own: Step): { all: number[]; own: number } {
  const elementOf = ({ access: { info } }: Step): number => info.offset / info.bytes;
  const elements = fieldsWith(own, steps).map(elementOf);
  const first = Math.min(...elements);
  return { all: elements.map((element) => element - first), own: elementOf(own) - first };
}

/** Whether a whole record is accessed as one lane, in which shifts find its fields. */
export function isPacked(plan: Pick<Plan, "steps" | "widenings">, own: Step): boolean {
  const { step, access } = own;
  const fits = ({ value }: Step): boolean =>
    !isFloatType(value.type) && step * access.info.bytes * 8 <= plan.widenings.bitsOf(value);
  return (
    (step === 2 || step === 4) && fieldsWith(own, plan.steps).every(fits) && offsetsIn(plan, own).all.includes(step - 1)
  );
}

const packedType = ({ lanes }: Plan, { step, access }: Step): LanesType =>
  lanesOf(integerLane(step * access.info.bytes * 8, true), lanes);

/** Half a register is shuffled as a whole one. */
const shuffledAs = (type: LanesType): LanesType =>
  sizeOf(type) >= 16 ? type : lanesOf(infoOf(type).lane, 2 * infoOf(type).count);

function pick(builder: Builder, table: readonly Node[], sourceOf: (lane: number) => number): Node {
  const [{ type }] = table;
  return builder.emit(
    "pick",
    type,
    table,
    Array.from({ length: infoOf(type).count }, (_, lane) => sourceOf(lane)),
  );
}

/** An integer field comes extended, in lanes of its own size or of its record's. */
export function loadField(builder: Builder, plan: Plan, own: Step, address: Addressing): Node {
  const { step } = own;
  const offsets = offsetsIn(plan, own);
  if (isPacked(plan, own)) {
    const { bytes, signed } = own.access.info;
    const type = packedType(plan, own);
    const records = builder.load(type, address(-offsets.own), sizeOf(type));
    if (offsets.own === 0 && !signed) return builder.apply("and", records, builder.literal(type, lowBits(bytes * 8)));
    const [above, below] = [offsets.own, 0].map((field) => builder.constant("i32", (step - 1 - field) * bytes * 8));
    return builder.apply(
      signed ? "shiftRightSigned" : "shiftRightUnsigned",
      builder.apply("shiftLeft", records, above),
      below,
    );
  }
  // The fields share a row of vectors, the last of which stops at the last field that is read.
  const type = typeOfStep(plan, own);
  const whole = shuffledAs(type);
  const { count } = infoOf(whole);
  const length = Math.max(...offsets.all) + (plan.lanes - 1) * Math.abs(step) + 1;
  const startOf = (vector: number): number => Math.min(vector * count, length - count);
  const table = Array.from({ length: Math.ceil(length / count) }, (_, vector) =>
    builder.load(whole, address(startOf(vector) - offsets.own), sizeOf(whole)),
  );
  if (length === 4 * count && offsets.all.length > 2) {
    const alternate = (pair: readonly Node[], first: number): Node => pick(builder, pair, (lane) => 2 * lane + first);
    const halves = [table.slice(0, 2), table.slice(2)].map((pair) => alternate(pair, offsets.own % 2));
    return alternate(halves, offsets.own >> 1);
  }
  const picked = pick(builder, table, (lane) => {
    const element = step < 0 ? plan.lanes - 1 - lane : lane * step + offsets.own;
    const vector = Math.floor(element / count);
    return lane < plan.lanes ? vector * count + element - startOf(vector) : -1;
  });
  return whole === type ? picked : builder.typed("lowerHalf", type, picked);
}

/** The vectors that hold the lanes of several fields in turn, each with the element at which it starts. */
function interleave(builder: Builder, fields: readonly Node[]): [start: number, vector: Node][] {
  const [{ type }] = fields;
  const whole = shuffledAs(type as LanesType);
  const [lanes, count] = [infoOf(type).count, infoOf(whole).count];
  if (fields.length === 4 && whole === type) {
    const [evens, odds] = [0, 1].map((first) => interleave(builder, [fields[first], fields[first + 2]]));
    return evens.flatMap(([start, even], half) =>
      interleave(builder, [even, odds[half][1]]).map(([rest, vector]): [number, Node] => [2 * start + rest, vector]),
    );
  }
  const table =
    whole === type
      ? fields
      : [0, 2].map((slot) => builder.typed("concat", whole, fields[slot], fields[slot + 1] ?? fields[slot]));
  const length = fields.length * lanes;
  return Array.from({ length: Math.ceil(length / count) }, (_, vector) => {
    const start = Math.min(vector * count, length - count);
    const sourceOf = (element: number): number =>
      (element % fields.length) * lanes + Math.floor(element / fields.length);
    return [start, pick(builder, table, (lane) => sourceOf(start + lane))];
  });
}

/** The last store to a record's fields makes them all. */
export function storeRecords(
  builder: Builder,
  plan: Plan,
  own: Step,
  address: Addressing,
  storedIn: (field: Step, type: LanesType) => Node,
): void {
  const fields = fieldsWith(own, plan.steps);
  if (fields.at(-1) !== own) return;
  fields.sort((one, other) => one.access.info.offset - other.access.info.offset);
  const store = (start: number, vector: Node): void =>
    builder.store(address(start - offsetsIn(plan, own).own), vector, sizeOf(vector.type));
  if (isPacked(plan, own)) {
    const [type, bits] = [packedType(plan, own), own.access.info.bytes * 8];
    const placed = fields.map((field, position) => {
      const value = storedIn(field, type);
      const kept = position < own.step - 1 ? builder.apply("and", value, builder.literal(type, lowBits(bits))) : value;
      return builder.apply("shiftLeft", kept, builder.constant("i32", position * bits));
    });
    return store(
      0,
      placed.reduce((one, other) => builder.apply("or", one, other)),
    );
  }
  const values = fields.map((field) => storedIn(field, typeOfStep(plan, own)));
  if (own.step < 0)
    return store(
      0,
      pick(builder, values, (lane) => plan.lanes - 1 - lane),
    );
  for (const [start, vector] of interleave(builder, values)) store(start, vector);
}
