// Operations whose operands come straight from memory and whose results go straight to it. The back end may fold such
// an access into the instruction, which must then touch no more than the access would have.
import { classBits, classOf, isFloat, isVector, LANES, laneOf } from "../../intrinsics/types.js";
import { overloadsOf } from "../portable/operation-suite.js";
import { arrayType, fenced, laneCountOf } from "./harness.js";

const resized = (type, factor) => `Vector${classBits(classOf(type), 0) * factor}`;

const whole = (type, tier) => [laneOf(type), laneCountOf(type, tier), `${classOf(type)}.load(#, 0)`];

const broadcastOf = (lane) => (type) => [lane, 1, `${classOf(type)}.create<${lane}>(#[0]).as<${laneOf(type)}>()`];

/** Ways to read a vector, where its type has them: the array's lane and length, and the text, with `#` for the array. */
const FORMS = {
  whole,
  broadcast: (type) => broadcastOf(laneOf(type))(type),
  "32-bit broadcast": broadcastOf("u32"),
  "one lane": (type) => [laneOf(type), 1, `${classOf(type)}.createScalarUnsafe<${laneOf(type)}>(#[0])`],
  "lower half": (type, tier) =>
    /^Vector(128|256|512)</.test(type) && [
      laneOf(type),
      laneCountOf(type, tier) / 2,
      `${resized(type, 0.5)}.load(#, 0).to${classOf(type)}Unsafe()`,
    ],
  "upper half": (type, tier) =>
    /^Vector(64|128|256)</.test(type) && [
      laneOf(type),
      2 * laneCountOf(type, tier),
      `${resized(type, 2)}.load(#, 0).getUpper()`,
    ],
};

/** The pairs of a row and a form that apply. */
export const withForms = (rows) =>
  rows.flatMap((row) => {
    const vectors = row.parameters.map(({ type }) => type).filter(isVector);
    const applies = (form) => form === "whole" || vectors.some((type) => FORMS[form](type, { vectorBits: 128 }));
    return Object.keys(FORMS)
      .filter(applies)
      .map((form) => ({ row, form }));
  });

const storedLane = (type) => ({ int: "i64", boolean: "u8" })[type] ?? type;

export function operandCase({ row, form }, tier) {
  const arrays = [];
  const inArray = (lane, length, text) => text.replace("#", `array${arrays.push({ lane, length }) - 1}`);
  const texts = row.parameters.map(({ name, type, immediate }) => {
    if (immediate) return immediate.max;
    if (isVector(type)) return inArray(...(FORMS[form](type, tier) || whole(type, tier)));
    if (type === "int" && name === "index" && row.type) return laneCountOf(row.type, tier) - 1;
    // The contents of an array would be too great a count.
    return type === "int" ? 1 : inArray(storedLane(type), 1, `${type}(#[0])`);
  });
  const names = row.results.map((_, part) => `result${part}`);
  const stores = row.results.map((type, part) =>
    isVector(type)
      ? inArray(laneOf(type), laneCountOf(type, tier), `${names[part]}.store(#, 0);`)
      : inArray(storedLane(type), 1, `#[0] = ${storedLane(type)}(${names[part]});`),
  );
  return {
    label: `${row.label} with ${form} operands`,
    parameters: arrays.map(({ lane }, position) => `array${position}: ${arrayType(lane)}`).join(", "),
    body: `const ${names.length > 1 ? `[${names}]` : names} = ${row.call(texts)}; ${stores.join(" ")}`,
    calls: [
      {
        args: arrays.map(({ lane, length }) => fenced(lane, length)),
        throws: /div/i.test(row.label) ? undefined : false,
      },
    ],
  };
}

/** The portable overloads of a type that take no array. */
export const portableRows = (type) =>
  overloadsOf(classOf(type), laneOf(type)).map(({ name, overload }) => ({
    ...overload,
    type,
    label: `${type}.${name}(${overload.parameters.map((parameter) => parameter.type).join(", ")})`,
    call: (texts) => `${classOf(type)}.${name}<${[overload.lane, overload.second ?? []].flat()}>(${texts.join(", ")})`,
  }));

const ANY = ["# + @", "# - @", "# * @", "# / @", "-#", "# < @", "# === @ ? @ : 1", "Math.min(#, @)", "Math.abs(#)"];
const FLOAT = ["Math.sqrt(#)", "Math.floor(#)", "Math.round(#)", "Math.sign(#)"];
const INTEGER = ["# & @", "~# & @", "# ^ @", "# << @", "# >> 3", "(# & 4) === 0", "# % @"];
const BITS = ["popCount(#)", "leadingZeroCount(#)", "trailingZeroCount(#)", "rotateLeft(#, 3)"];

/** Scalar operators, and every conversion. */
export const scalarRows = () =>
  LANES.flatMap((lane) => {
    const own = isFloat(lane) ? FLOAT : [...INTEGER, ...BITS.map((text) => `BitOperations.${text}`)];
    const pairs = [...[...ANY, ...own].map((text) => [text, lane]), ...LANES.map((result) => ["#", result])];
    return pairs.map(([text, result]) => ({
      label: `${result}(${text}) of ${lane}`,
      parameters: [{ type: lane }, { type: lane }],
      results: [result],
      call: ([left, right]) => `${result}(${text.replaceAll("#", left).replaceAll("@", right)})`,
    }));
  });
