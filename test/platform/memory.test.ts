// Memory safety of every overload that takes an array, on arrays that touch an unmapped page. A model says which bytes
// the active lanes need. If they all lie in the array the call must succeed, and otherwise throw and change nothing.
import fc from "fast-check";
import koffi from "koffi";
import { describe, expect, test } from "vitest";
import { TYPED_ARRAYS } from "../../il/typed-arrays.js";
import { bytesOf, classBits, classOf, isVector, laneOf } from "../../intrinsics/types.js";
import { hostSystem } from "../../loader/system.js";
import { needsCommands } from "../support/needs.js";
import { runNode } from "../support/run-node.js";
import { compileFor } from "./oracle/kernels.js";
import { ROWS } from "./oracle/rows.js";
import { kernelsFor } from "./support.js";

const PAGE = 4096;

/** One page between two that cannot be touched. */
function guardedPage() {
  const system = hostSystem();
  const { address } = system.map(3 * PAGE, "data");
  for (const start of [address, address + BigInt(2 * PAGE)]) system.protect({ address: start, size: PAGE }, "none");
  return koffi.view(address + BigInt(PAGE), PAGE);
}

const page = guardedPage();
const pageBytes = new Uint8Array(page);
const CONTENTS = Uint8Array.from(pageBytes, (_, at) => (at * 7 + (at >> 8)) % 127);
/** What every vector operand but `mask` and `indices` holds. */
const DATA = Uint8Array.from({ length: 64 }, (_, at) => 128 + at);

function kernel(row, id) {
  const args = row.parameters.map(({ name, type }) => {
    if (["array", "index", "scale"].includes(name)) return name;
    if (!isVector(type)) return `${type}(data[0])`;
    return `${classOf(type)}.load(${["mask", "indices"].includes(name) ? name : "data"}, 0).as<${laneOf(type)}>()`;
  });
  const call = `${row.className}.${row.method}(${args})`;
  const vectors = ["mask", "indices", "data", "out"].map((name) => `${name}: Uint8Array`);
  return `export function k${id}(array: ${TYPED_ARRAYS[laneOf(row.array.type)].name}, index: int, scale: int, ${vectors}): void {
    ${isVector(row.results[0]) ? `${call}.as<u8>().store(out, 0)` : call};
  }`;
}

const typeOf = (row, wanted) => row.parameters.find(({ name }) => name === wanted)?.type;
const laneCountOf = (type) => classBits(classOf(type), 0) / 8 / bytesOf(laneOf(type));
const isIndexed = ({ shape }) => shape === "gather" || shape === "scatter";

/** For each active lane, its number and the offset of its bytes in the array. */
function accesses(row, { index, scale, active, steps }) {
  const size = bytesOf(laneOf(row.array.type));
  if (row.shape === "prefetch") return [];
  const count = isIndexed(row)
    ? Math.min(laneCountOf(typeOf(row, "indices")), laneCountOf(row.results[0] ?? typeOf(row, "source")))
    : (row.memoryBytes ?? size) / size;
  return [...Array(count).keys()]
    .filter((lane) => !typeOf(row, "mask") || active(lane))
    .map((lane, rank) => {
      const offset = isIndexed(row) ? steps[lane] * BigInt(scale) : BigInt((row.compressed ? rank : lane) * size);
      return [lane, Number(BigInt(index) * BigInt(size) + offset)];
    });
}

const FAR = [2 ** 31, -(2 ** 31), 2 ** 32, 2 ** 53 - 1, -(2 ** 53 - 1)];
/** Each becomes a small offset if it is scaled or truncated carelessly. */
const FAR_STEPS = [2n ** 31n - 1n, -(2n ** 31n), 2n ** 29n, 2n ** 30n, 2n ** 32n, 2n ** 61n, 2n ** 62n, -(2n ** 63n)];

const WHOLE = { length: 64, place: "end", from: 0, shift: 0, scale: 1, bits: -1n, tamed: false, stray: null };

const SAMPLES = fc.sample(
  fc.record({
    length: fc.constantFrom(0, 1, 3, 8, 16, 17, 64, 80),
    place: fc.constantFrom("start", "middle", "end", "end"),
    from: fc.constantFrom(0, 1),
    shift: fc.oneof(
      { weight: 9, arbitrary: fc.constantFrom(0, 0, -1, 1, -2, -3, -4, -7, -8, -15, -16, -17, -40, -64) },
      { weight: 1, arbitrary: fc.constantFrom(...FAR) },
    ),
    scale: fc.constantFrom(1, 2, 4, 8),
    bits: fc.oneof(fc.bigInt(0n, 2n ** 64n - 1n), fc.constantFrom(0n, -1n)),
    /** Whether to clear the mask where it would leave the array, and whether to put one lane just outside. */
    tamed: fc.boolean(),
    stray: fc.option(fc.record({ lane: fc.nat(15), step: fc.constantFrom("below", "above", ...FAR_STEPS) }), {
      freq: 3,
    }),
  }),
  { seed: 4, numRuns: 160, unbiased: true, examples: [WHOLE] },
);

/** Indices that alternate between the two ends of what is allowed. */
function stepsFor(row, { length, scale, stray }, index, size) {
  const least = BigInt(Math.ceil((-index * size) / scale));
  const greatest = BigInt(Math.floor(((length - 1 - index) * size) / scale));
  const steps = Array.from({ length: 16 }, (_, lane) => [least, greatest, (least + greatest) / 2n][lane % 3]);
  if (stray) steps[stray.lane] = { below: least - 1n, above: greatest + 1n }[stray.step] ?? stray.step;
  const lane = laneOf(typeOf(row, "indices"));
  return TYPED_ARRAYS[lane].from(steps, (step) => (lane === "i64" ? step : Number(BigInt.asIntN(32, step))));
}

/** Returns whether the call threw. */
function trial(run, row, sample) {
  const { length, scale, bits } = sample;
  const lane = laneOf(row.array.type);
  const size = bytesOf(lane);
  const start = { start: 0, middle: 1024 + size, end: PAGE - length * size }[sample.place];
  const index = FAR.includes(sample.shift) ? sample.shift : sample.from * length + sample.shift;
  const indices = isIndexed(row) ? stepsFor(row, sample, index, size) : new Int32Array(16);
  const request = { index, scale, steps: Array.from(indices, BigInt), active: (at) => (bits >> BigInt(at)) & 1n };
  const isInside = ([, offset]) => offset >= 0 && offset + size <= length * size;
  const touched = accesses(row, request).filter((access) => !sample.tamed || !typeOf(row, "mask") || isInside(access));
  const lanes = new Set(touched.map(([at]) => at));
  const needed = accesses(row, { ...request, active: (at) => lanes.has(at) });
  const mask = new Uint8Array(64).fill(0x7f);
  for (const at of lanes) mask[(at + 1) * size - 1] = 0x80;
  const isAligned = !row.aligned || (start + (index % 64) * size) % row.memoryBytes === 0;

  const out = new Uint8Array(64);
  pageBytes.set(CONTENTS);
  let error: unknown;
  try {
    run(new TYPED_ARRAYS[lane](page, start, length), index, scale, mask, new Uint8Array(indices.buffer), DATA, out);
  } catch (thrown) {
    error = thrown;
  }
  const fail = (what) => expect.fail(`${row.label} ${what}: ${fc.stringify(sample)}`);
  if (needed.every(isInside) && isAligned ? error : !(error instanceof RangeError)) fail(`gave ${error}`);
  const expected = CONTENTS.slice();
  if (!error && (typeOf(row, "mask") || isIndexed(row))) {
    const result = new Uint8Array(64);
    const laneCount = accesses(row, { ...request, active: () => true }).length;
    if (!row.array.written && (typeOf(row, "merge") || typeOf(row, "source")))
      result.set(DATA.subarray(0, laneCount * size));
    for (const [at, offset] of needed) {
      if (row.array.written) expected.set(DATA.subarray(at * size, (at + 1) * size), start + offset);
      else result.set(CONTENTS.subarray(start + offset, start + offset + size), at * size);
    }
    if (Buffer.compare(out, result) !== 0) fail("read the wrong lanes");
  } else if (!error && row.array.written) {
    for (const [, offset] of needed)
      expected.set(pageBytes.subarray(start + offset, start + offset + size), start + offset);
  }
  if (Buffer.compare(pageBytes, expected) !== 0) fail("wrote the wrong bytes");
  return error !== undefined;
}

/** The sign of the lanes makes no difference to memory. */
const WITH_ARRAYS = ROWS.filter(({ array }) => array && array.type[0] !== "i");
const TIERS = [...new Set(WITH_ARRAYS.map(({ sets }) => `${sets}`))].map((tier) => {
  const rows = WITH_ARRAYS.filter(({ sets }) => `${sets}` === tier);
  return { name: rows[0].className, rows };
});

describe.for([true, false])("optimize: %s", (optimize) => {
  test.for(TIERS)("accesses are checked by their active lanes: $name", ({ rows }, context) => {
    const kernels = kernelsFor(context, rows[0].sets, rows.map(kernel).join("\n"), { optimize });
    for (const [id, row] of rows.entries()) {
      const samples = optimize ? SAMPLES : SAMPLES.slice(0, 40);
      const outcomes = new Set(samples.map((sample) => trial(kernels[`k${id}`], row, sample)));
      expect([...outcomes].sort(), row.label).toEqual(row.shape === "prefetch" ? [false] : [false, true]);
    }
  });
});

test("a gather names the element that is out of range, and no index overflows its check", (context) => {
  const { gather } = kernelsFor(
    context,
    ["avx2"],
    `export function gather(table: Int32Array, index: i64, indices: Int32Array): i32 {
      return Avx2.gatherVector128(table, int(index), Vector128.load(indices, 0), 4).sum();
    }`,
  );
  const table = Int32Array.of(1, 10, 100, 1000);
  expect(gather(table, -97n, Int32Array.of(97, 98, 100, 100))).toBe(2011);
  expect(() => gather(table, 1n, Int32Array.of(0, 1, 8, 2))).toThrow(
    "index 9 is out of range for an array of length 4",
  );
  for (const index of [2n ** 62n, -(2n ** 63n), 2n ** 63n - 1n]) {
    expect(() => gather(table, index, new Int32Array(4))).toThrow(RangeError);
  }
});

test("masks and indices may be constants, and arrays may be tables, scratch or unchecked", (context) => {
  const kernels = kernelsFor(
    context,
    ["avx2"],
    `const TABLE = new Int32Array([1, 10, 100]);
    export function within(): i32 {
      const scratch = new Int32Array(2);
      const mask = Vector128.create<i32>(0, -1, -1, 0);
      Avx2.maskStore(scratch, -1, mask, Avx2.gatherVector128(TABLE, 1, Vector128.create<i32>(0, 1, -1, 0), 4));
      return Avx2.maskLoad(scratch, -1, mask).sum() + Avx2.maskLoad(TABLE, 9, Vector128.zero<i32>()).sum();
    }
    export function maskBeyond(): i32 {
      return Avx2.maskLoad(TABLE, 0, Vector128.allBitsSet<i32>()).sum();
    }
    export function gatherBeyond(): void {
      Avx2.gatherVector128(new Int32Array(3), 0, Vector128.create<i32>(0, 1, 2, 3), 4);
    }
    /** @unchecked */
    export function sameRegister(values: Int32Array): void {
      const value = Vector128.load(values, 0);
      Avx2.gatherMaskVector128(value, values, 4, value, value, 4).add(value).store(values, 0);
    }`,
  );
  expect(kernels.within()).toBe(101);
  expect(kernels.maskBeyond).toThrow("index 3 is out of range");
  expect(kernels.gatherBeyond).toThrow("index 3 is out of range");
  const values = Int32Array.of(-1, 20, -3, 40);
  kernels.sameRegister(values);
  expect([...values]).toEqual([39, 40, 17, 80]);
});

test("a masked access at the end of a page survives QEMU, which touches the lanes that are left out", (context) => {
  needsCommands(context, "qemu-x86_64");
  const image = compileFor(
    ["avx2"],
    `export function double(values: Int32Array, index: int): void {
      const mask = Vector256.create<i32>(0, 1, 2, 3, 4, 5, 6, 7).lessThan(Vector256.create<i32>(i32(values.length - index)));
      const loaded = Avx2.maskLoad(values, index, mask);
      Avx2.maskStore(values, index, mask, loaded.add(loaded));
    }`,
  );
  const script = `
    import koffi from "koffi";
    import { load } from "lanegen/loader";
    const libc = koffi.load(null);
    const address = libc.func("intptr_t mmap(intptr_t, size_t, int, int, int, int64_t)")(0, 8192, 3, 0x22, -1, 0);
    libc.func("int mprotect(intptr_t, size_t, int)")(Number(address) + 4096, 4096, 0);
    const values = new Int32Array(koffi.view(BigInt(address), 4096), 4096 - 12, 3).fill(21);
    const { double } = load(Buffer.from("${Buffer.from(image).toString("base64")}", "base64"), { mode: "image" }).exports;
    double(values, 1);
    double(values, 3);
    console.log(JSON.stringify([...values]));`;
  expect(runNode(script, { launcher: ["qemu-x86_64", "-cpu", "Haswell"] }).output).toEqual([21, 42, 42]);
});
