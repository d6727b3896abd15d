// Arguments for `main`. All arrays of a call lie in one piece of memory, with random bytes around each as canaries.

import { TYPED_ARRAYS } from "../../il/typed-arrays.js";
import { bytesOf, isArray, isFloat, type Lane, laneOf, type ScalarType } from "../../intrinsics/types.js";
import { DISTANCES } from "./generate/elementwise.js";
import type { Program } from "./generate/program.js";
import { SINK_LENGTH, SINKS } from "./generate/scope.js";
import { Random } from "./random.js";
import { floatText, randomFloat, randomInteger, wrap } from "./values.js";

export interface Region {
  readonly lane: Lane;
  /** In bytes, from a multiple of 64. */
  readonly offset: number;
  readonly length: number;
}

export interface Call {
  readonly memory: Uint8Array;
  readonly args: readonly { readonly name: string; readonly value: Region | number | bigint | boolean }[];
}

const CANARY_BYTES = 128;
export const MEMORY_BYTES = 49152;

export const viewOf = (memory: Uint8Array, { lane, offset, length }: Region) =>
  new TYPED_ARRAYS[lane](memory.buffer as ArrayBuffer, memory.byteOffset + offset, length);

function toArgument(type: ScalarType, value: bigint): number | bigint {
  if (type === "i64" || type === "u64") return value;
  if (type === "u32") return Number(BigInt.asUintN(32, value));
  return Math.max(Number.MIN_SAFE_INTEGER, Math.min(Number(value), Number.MAX_SAFE_INTEGER));
}

const POOL_LENGTH = 4096;
const pools = new Map<string, Uint8Array>();

/** The bytes of many elements. Arrays are cut from these, which is far quicker than drawing each element. */
function poolOf(lane: Lane, isSmall: boolean): Uint8Array {
  const key = `${lane} ${isSmall}`;
  const known = pools.get(key);
  if (known) return known;
  const random = new Random(bytesOf(lane));
  const view = new TYPED_ARRAYS[lane](POOL_LENGTH);
  for (let index = 0; index < view.length; index++) {
    const small = random.between(-1, 12);
    if (isFloat(lane)) view[index] = isSmall ? small / 2 : randomFloat(random);
    else view[index] = toArgument(lane, isSmall ? BigInt(small) : randomInteger(random, lane));
  }
  const pool = new Uint8Array(view.buffer);
  pools.set(key, pool);
  return pool;
}

function fill(random: Random, memory: Uint8Array, { lane, offset, length }: Region): void {
  const style = random.pick(["small", "edges", "edges", "bits"]);
  if (style === "bits") return;
  const start = random.below(POOL_LENGTH - length) * bytesOf(lane);
  memory.set(poolOf(lane, style === "small").subarray(start, start + length * bytesOf(lane)), offset);
}

/** Most calls are ordinary: arrays of one length, and counts that fit. The rest have one thing wrong. */
export function generateCall(random: Random, { parameters, leastLength, elementwise, reach }: Program): Call {
  const flaw = random.pick(["", "", "", "", "", "", "short", "short", "count", "offset", "long"]);
  const room = random.pick([0, 0, 1, 4]);
  const wanted = random.below(random.pick(elementwise ? [10, 40, 72, 72, 150, 350] : [10, 72, 72]));
  const length = Math.max(wanted + room, random.chance(0.95) ? leastLength : 0);
  const rows = random.below(Math.min(length, 6) + 1);
  const counts: Record<string, number> = {
    n: flaw === "count" ? length + random.between(1, 3) : wanted,
    rows,
    columns:
      Math.min(random.pick([11, random.below(12)]), Math.floor(length / Math.max(rows, 1))) + Number(flaw === "count"),
    k: random.between(Math.min(room, 1), room),
  };

  const regions: Region[] = [];
  const ordinary = parameters.filter(({ name, type }) => isArray(type) && !(name in SINKS));
  const flawed = random.pick(ordinary).name;
  let end = 0;
  const place = (name: string, lane: Lane): Region => {
    const size = bytesOf(lane);
    const change = { short: -random.pick([1, 1, 2, random.below(length + 1)]), long: random.between(1, 20) }[flaw] ?? 0;
    const count = name in SINKS ? SINK_LENGTH : Math.max(0, length + (name === flawed ? change : 0));
    // Against the interpreter, only an array of the same type may see the bits of a NaN.
    const canShare = (other: Region) =>
      other.lane === lane || reach !== "portable" || !(isFloat(lane) || isFloat(other.lane));
    const last = regions.at(-1);
    const shares = last && canShare(last) && !(name in SINKS) && random.chance(0.3);
    const start = shares ? last.offset : Math.ceil((end + CANARY_BYTES) / 64) * 64;
    const near = [0, 0, 1, 1, 2, 3, shares ? -1 : 5];
    const offset =
      (Math.ceil(start / size) + random.pick(shares && elementwise && random.chance(0.7) ? DISTANCES : near)) * size;
    end = Math.max(end, offset + count * size);
    if (!(name in SINKS)) regions.push({ lane, offset, length: count });
    return { lane, offset, length: count };
  };
  const scalar = (name: string, type: ScalarType) => {
    if (type === "boolean") return random.chance(0.5);
    if (isFloat(type)) return randomFloat(random);
    // A count of trips up or down from here wraps a counter of some width.
    const nearEdge = () =>
      random.pick([2n ** 31n, -(2n ** 31n), 2n ** 32n, 0n, 2n ** 63n]) +
      BigInt(random.pick([0, 1, -1, random.between(-40, 40)]));
    if ((name === "h" || name === "g") && random.chance(0.4)) return toArgument(type, wrap(type, nearEdge()));
    const isWild = !(name in counts) || (name === "k" && flaw === "offset");
    return toArgument(type, isWild ? randomInteger(random, type) : BigInt(counts[name]));
  };
  const args = parameters.map(({ name, type }) => ({
    name,
    value: isArray(type) ? place(name, laneOf(type)) : scalar(name, type as ScalarType),
  }));
  const words = new Int32Array(Math.ceil((end + CANARY_BYTES) / 4));
  for (let index = 0; index < words.length; index++) words[index] = random.word();
  const memory = new Uint8Array(words.buffer);
  for (const region of regions) fill(random, memory, region);
  return { memory, args };
}

export function showValue(value: unknown): string {
  return typeof value === "number" ? floatText(value) : `${value}${typeof value === "bigint" ? "n" : ""}`;
}

/** The arguments that the source uses, one to a line. */
export function showCall({ memory, args }: Call, source: string): string {
  const isUsed = (name: string) => source.split(new RegExp(`\\b${name}\\b`)).length > 2 && !(name in SINKS);
  const show = (value: Call["args"][number]["value"]) =>
    typeof value === "object"
      ? `[${Array.from<unknown, string>(viewOf(memory.slice(), value), showValue).join(", ")}], ${value.length} long, at byte ${value.offset}`
      : showValue(value);
  return args.flatMap(({ name, value }) => (isUsed(name) ? [`  ${name} = ${show(value)}`] : [])).join("\n");
}
