// The programs and their inputs. Those that branch on their data get more of it than a branch predictor can learn.
import { zeros } from "../harness/data.mjs";
import { projectPath } from "../harness/paths.mjs";

const group = (file, inputsByKernel) => ({
  kernelFile: projectPath(`bench/programs/${file}.simd.ts`),
  cFile: projectPath(`bench/programs/${file}.c`),
  cases: Object.entries(inputsByKernel).map(([kernel, inputs]) => ({ name: kernel, kernel, inputs })),
});

const unsorted = (length) => (random) => [random.integers(Int32Array, length, 1e9), zeros(Int32Array, length)];

const letters = (random, length) => random.integers(Uint8Array, length, 4);

/** Three arrays of this length fit the first-level cache, and it leaves a remainder at every vector width. */
const LENGTH = 2003;
const SIDE = 67;

const integers = (random, limit = 1e6) => random.integers(Int32Array, LENGTH, limit);
const samples = (random) => random.integers(Int16Array, LENGTH, 30_000, -30_000);
const room = (type, length = LENGTH) => zeros(type, length);

/** Rows of 1 to 16 elements. */
function sparseMatrix(random) {
  const starts = random.integers(Int32Array, 1001, 17, 1).fill(0, 0, 1);
  for (let row = 1; row < starts.length; row++) starts[row] += starts[row - 1];
  const [columns, values] = [
    random.integers(Int32Array, starts[1000], 1000),
    random.floats(starts[1000], Float64Array),
  ];
  return [starts, columns, values, random.floats(1000, Float64Array), room(Float64Array, 1000)];
}

export const PROGRAMS = [
  {
    kernelFile: projectPath("examples/dot.simd.ts"),
    cFile: projectPath("bench/programs/dot.c"),
    isVector: true,
    cases: Object.entries({ tiny: 37, L1: 2051, L2: 32771 }).map(([size, length]) => ({
      name: `dot/${size}`,
      kernel: "dot",
      inputs: (random) => [random.floats(length), random.floats(length)],
      // The lanes are added up in different orders.
      tolerance: 1e-4,
    })),
  },
  group("counting", {
    sieve: () => [zeros(Uint8Array, 200_000)],
    histogram: (random) => [random.bytes(65_536), zeros(Uint32Array, 256)],
    prefixSum: (random) => [random.integers(Int32Array, 3000, 1000), zeros(Int32Array, 3000)],
    collatz: () => [4000],
  }),
  group("sorting", {
    insertionSort: unsorted(2000),
    quickSort: unsorted(20_000),
    heapSort: unsorted(20_000),
    binarySearch: (random) => [
      random.integers(Int32Array, 8000, 16_000).sort(),
      random.integers(Int32Array, 20_000, 16_000),
    ],
  }),
  group("dynamic-programming", {
    editDistance: (random) => [letters(random, 500), letters(random, 500), zeros(Int32Array, 501)],
    commonSubsequence: (random) => [letters(random, 400), letters(random, 400), zeros(Int32Array, 401 * 401)],
    knapsack: (random) => [
      random.integers(Int32Array, 100, 200, 1),
      random.integers(Int32Array, 100, 1000),
      zeros(Int32Array, 5001),
    ],
  }),
  group("hashing", {
    fnv1a: (random) => [random.bytes(16_384)],
    adler32: (random) => [random.bytes(16_384)],
    hashTable: (random) => [random.integers(Uint32Array, 80_000, 60_000, 1), zeros(Uint32Array, 65_536)],
  }),
  group("floating-point", {
    nBody: (random) => [
      random.floats(3 * 100, Float64Array),
      random.floats(3 * 100, Float64Array),
      random.integers(Float64Array, 100, 2, 1),
    ],
    naiveMatrixProduct: (random) => [
      random.floats(70 * 70, Float64Array),
      random.floats(70 * 70, Float64Array),
      zeros(Float64Array, 70 * 70),
      70,
    ],
    mandelbrot: () => [zeros(Uint8Array, 80 * 80), 80],
  }),
  group("elementwise", {
    saxpy: (random) => [random.floats(LENGTH), random.floats(LENGTH), 0.5],
    rectify: (random) => [random.floats(LENGTH), room(Float32Array)],
    brighten: (random) => [random.bytes(LENGTH), room(Uint8Array), 40],
    blend: (random) => [random.bytes(LENGTH), random.bytes(LENGTH), room(Uint8Array), 100],
    upperCase: (random) => [random.bytes(LENGTH), room(Uint8Array)],
    mixAudio: (random) => [samples(random), samples(random), room(Int16Array)],
    toUnit: (random) => [random.bytes(LENGTH), room(Float32Array)],
    toSamples: (random) => [random.floats(LENGTH), room(Int16Array)],
    raiseTo: (random) => [integers(random), integers(random)],
    absoluteDifferences: (random) => [random.bytes(LENGTH), random.bytes(LENGTH)],
    countBetween: (random) => [integers(random), 250_000, 750_000],
    spread: (random) => [integers(random)],
    correlate: (random) => [random.integers(Int16Array, LENGTH, 999), random.integers(Int16Array, LENGTH, 999)],
    reverse: (random) => [integers(random), room(Int32Array)],
    magnitudes: (random) => [random.floats(2 * LENGTH), room(Float32Array)],
    indexOfLargest: (random) => [random.floats(LENGTH)],
    keepAbove: (random) => [random.integers(Int32Array, 100_000, 100), room(Int32Array, 100_000), 50],
  }),
  group("grids", {
    relax: (random) => [random.floats(SIDE ** 2, Float64Array), room(Float64Array, SIDE ** 2), SIDE],
    transpose: (random) => [random.floats(SIDE ** 2), room(Float32Array, SIDE ** 2), SIDE],
    productByRows: (random) => [
      random.floats(SIDE ** 2),
      random.floats(SIDE ** 2),
      room(Float32Array, SIDE ** 2),
      SIDE,
    ],
    shortestPaths: (random) => [random.integers(Int32Array, SIDE ** 2, 1000), room(Int32Array, SIDE ** 2), SIDE],
    life: (random) => [random.integers(Uint8Array, 200 ** 2, 2), room(Uint8Array, 200 ** 2), 200],
    filter: (random) => [random.floats(LENGTH + 11), random.floats(11), room(Float32Array)],
    sparseProduct: sparseMatrix,
  }),
  group("parsing", {
    // A program's own loops make its instructions predictable.
    interpret: (random) => [random.integers(Uint8Array, 500, 12)],
    sumNumbers: (random) => [random.integers(Uint8Array, 100_000, 58, 46)],
    countMatches: (random) => [random.integers(Uint8Array, 100_000, 16), random.integers(Uint8Array, 3, 16)],
    encodeRuns: (random) => [random.integers(Uint8Array, 100_000, 2), room(Uint8Array, 200_000)],
    merge: (random) => [
      random.integers(Int32Array, 50_000, 1e9).sort(),
      random.integers(Int32Array, 50_000, 1e9).sort(),
      room(Int32Array, 100_000),
    ],
  }),
  group("recursion", {
    fibonacci: () => [25],
    queens: () => [zeros(Int32Array, 8), 0],
  }),
];
