// Every portable overload that takes an array, at each count.
import { portableOverloads } from "../../intrinsics/catalog.js";
import { PORTABLE } from "../../intrinsics/portable/table.js";
import { classOf, isArray, isVector, laneOf } from "../../intrinsics/types.js";
import { arrayType, fenced, laneCountOf, range, share } from "./harness.js";

/** As many elements as the widest vector has, which keeps an aligned access aligned. */
const MARGIN = 64;
const FAR = [2 ** 31, 2 ** 32, 2 ** 53 - 1, 1 - 2 ** 53];

/**
 * Calls for an access of `used` elements: of a whole array, of the middle of one whose other elements must not be
 * touched either, and one element out on each side. `rest` are the arguments after the array and the index.
 */
export const spanCalls = (lane, used, rest = []) => [
  { args: [fenced(lane, used), 0, ...rest], throws: false },
  { args: [fenced(lane, used, { margin: MARGIN }), MARGIN, ...rest], throws: false },
  ...[-1, 1].map((index) => ({ args: [fenced(lane, used), index, ...rest], throws: used > 0 })),
];

function callsOf(name, parameters, lane, lanes, counts) {
  const has = (wanted) => parameters.some((parameter) => parameter.name === wanted);
  const rest = (count) => [count, fenced(lane, lanes)];
  const atLength = (length, index, throws) => ({ args: [fenced(lane, length), index, ...rest(lanes)], throws });
  if (name === "elementsToAlignment") return [atLength(lanes, 0, false)];
  if (!has("index")) return [atLength(lanes, 0, false), atLength(lanes - 1, 0, name !== "tryCopyTo")];
  const clamped = (count) => Math.min(Math.max(count, 0), lanes);
  return [
    ...(has("count") ? counts : [lanes]).flatMap((count) => spanCalls(lane, clamped(count), rest(count))),
    ...(counts.includes(lanes) ? FAR.map((index) => atLength(lanes, index, true)) : []),
  ];
}

function overloadCases(type, name, { parameters, results: [result] }, tier) {
  const [vectorClass, lane, lanes] = [classOf(type), laneOf(type), laneCountOf(type, tier)];
  const statement = (count) => {
    const texts = { value: `${vectorClass}.load(other, 0)`, fill: "other[0]", count };
    const call = `${vectorClass}.${name}<${lane}>(${parameters.map(({ name }) => texts[name] ?? name)})`;
    if (!result) return `${call};`;
    return isVector(result) ? `${call}.store(other, 0);` : `other[0] = ${lane}(${call});`;
  };
  const caseOf = (suffix, body, counts) => ({
    label: `${type}.${name}(${parameters.map(({ name }) => name).join(", ")})${suffix}`,
    parameters: `array: ${arrayType(lane)}, index: int, count: int, other: ${arrayType(lane)}`,
    body,
    calls: callsOf(name, parameters, lane, lanes, counts),
  });
  const variable = caseOf("", statement("count"), [...range(lanes + 3, -1), ...FAR]);
  if (!parameters.some(({ name }) => name === "count")) return [variable];
  const constants = share(range(lanes + 1), 7, parameters.length + lanes);
  const arms = constants.map((count) => `case ${count}: ${statement(count)} break;`);
  return [variable, caseOf(" with constant counts", `switch (count) { ${arms.join(" ")} }`, constants)];
}

export const portableCases = (type, tier) =>
  Object.keys(PORTABLE).flatMap((name) =>
    portableOverloads(classOf(type), name)
      .filter(({ lane, parameters }) => lane === laneOf(type) && parameters.some((each) => isArray(each.type)))
      .flatMap((overload) => overloadCases(type, name, overload, tier)),
  );

export const geometryCases = () =>
  [2, 3, 4].flatMap((size) =>
    [`load(array, index).store(other, 0)`, `load(other, 0).store(array, index)`].map((text) => ({
      label: `Vector${size}.${text}`,
      parameters: "array: Float32Array, index: int, other: Float32Array",
      body: `Vector${size}.${text};`,
      calls: spanCalls("f32", size, [fenced("f32", size)]),
    })),
  );
