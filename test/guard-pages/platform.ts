// Every platform overload that takes an array. Masked ones get each run of active lanes that starts or ends a vector.
import { TYPED_ARRAYS } from "../../il/typed-arrays.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { argumentsText } from "../../intrinsics/declarations/members.js";
import { bytesOf, classOf, isArray, isVector, laneOf } from "../../intrinsics/types.js";
import { arrayType, fenced, laneCountOf, range } from "./harness.js";
import { spanCalls } from "./portable.js";

/** The overloads of an architecture, each with the sets that it needs and a function from operands to its call. */
export const platformRows = (arch) =>
  PLATFORM_CLASSES.filter((owner) => owner.arch === arch).flatMap((owner) =>
    owner.overloads().map((overload) => ({
      ...overload,
      sets: owner.sets,
      label: `${owner.name}.${overload.method}(${overload.parameters.map(({ type }) => type).join(", ")})`,
      call: (texts) => `${owner.name}.${overload.method}(${argumentsText(overload, texts)})`,
    })),
  );

export const takesArray = ({ parameters }) => parameters.some(({ type }) => isArray(type));

const VECTOR_BYTES = 64;
const vectorOf = (contents) => fenced("u8", VECTOR_BYTES, { contents });
const typeOf = ({ parameters }, wanted) => parameters.find(({ name }) => name === wanted)?.type;

function maskOf(row, from, to) {
  const size = bytesOf(laneOf(typeOf(row, "mask") ?? "u8[]"));
  return vectorOf(new Uint8Array(VECTOR_BYTES).fill(0xff, from * size, to * size));
}

const runsOf = (lanes) => [
  ...range(lanes + 1).map((to) => [0, to]),
  ...range(lanes - 1, 1).map((from) => [from, lanes]),
];

function maskedCalls(row, lane, tier, rest) {
  const lanes = row.memoryBytes ? row.memoryBytes / bytesOf(lane) : laneCountOf(typeOf(row, "mask"), tier);
  // Before AVX-512 the processor may fault on a lane that is left out. Within a real array it cannot.
  const takesMargin = row.sets.some((set) => /^(avx512|sve)/.test(set));
  // An aligned vector never spans two pages.
  return (row.aligned ? [[0, lanes]] : runsOf(lanes)).flatMap(([from, to]) =>
    spanCalls(lane, to - from, rest(maskOf(row, from, to)))
      .filter(({ args: [array] }) => takesMargin || array.margin === 0)
      .map(({ args: [array, index, ...others], throws }) => ({
        args: [array, row.compressed ? index : index - from, ...others],
        throws,
      })),
  );
}

/** Active lanes alternate between the array's two ends, and the others lie just outside them. */
function indexedCalls(row, lane, tier, rest) {
  const LENGTH = 5;
  const vectors = [...row.parameters.map(({ type }) => type), ...row.results].filter(isVector);
  const lanes = Math.min(...vectors.map((type) => laneCountOf(type, tier)));
  const Indices = TYPED_ARRAYS[laneOf(typeOf(row, "indices"))];
  return (typeOf(row, "mask") ? runsOf(lanes) : [[0, lanes]]).flatMap(([from, to]) => {
    const steps = range(16).map((at) => (at >= from && at < to ? [0, LENGTH - 1] : [-1, LENGTH])[(at + from) % 2]);
    const indices = new Uint8Array(Indices.from(steps, (step) => `${step}`).buffer);
    const others = rest(maskOf(row, from, to), vectorOf(indices));
    return [0, -1, 1].map((index) => ({
      args: [fenced(lane, LENGTH), index, ...others],
      throws: steps.slice(from, to).some((step) => step + index < 0 || step + index >= LENGTH),
    }));
  });
}

function callsOf(row, lane, tier) {
  const rest = (mask = vectorOf(), indices = vectorOf()) => [mask, indices, vectorOf(), fenced("u8", 4 * VECTOR_BYTES)];
  if (row.shape === "prefetch")
    return [-1, 0, 1].map((at) => ({ args: [fenced(lane, 1), at, ...rest()], throws: false }));
  if (typeOf(row, "indices")) return indexedCalls(row, lane, tier, rest);
  if (typeOf(row, "mask")) return maskedCalls(row, lane, tier, rest);
  return spanCalls(lane, row.memoryBytes ? row.memoryBytes / bytesOf(lane) : 1, rest());
}

export function accessCase(row, tier) {
  const lane = laneOf(row.parameters.map(({ type }) => type).find(isArray));
  const texts = row.parameters.map(({ name, type, immediate }) => {
    if (name === "scale") return bytesOf(lane);
    if (immediate) return immediate.max;
    if (isArray(type)) return "array";
    if (type === "int") return "index";
    if (!isVector(type)) return `${type}(data[0])`;
    return `${classOf(type)}.load(${["mask", "indices"].includes(name) ? name : "data"}, 0).as<${laneOf(type)}>()`;
  });
  const names = row.results.map((_, part) => `result${part}`);
  const stores = row.results.map((type, part) =>
    isVector(type) ? `${names[part]}.as<u8>().store(out, ${part * VECTOR_BYTES});` : `out[0] = u8(${names[part]});`,
  );
  const declaration = names.length === 0 ? "" : `const ${names.length > 1 ? `[${names}]` : names} =`;
  const vectors = ["mask", "indices", "data", "out"].map((name) => `${name}: Uint8Array`);
  return {
    label: row.label,
    parameters: `array: ${arrayType(lane)}, index: int, ${vectors}`,
    body: `${declaration} ${row.call(texts)}; ${stores.join(" ")}`,
    calls: callsOf(row, lane, tier),
  };
}
