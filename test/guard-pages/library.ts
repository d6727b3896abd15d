// The kernels of lanegen/kernels, on arrays of exactly the lengths that they need.
import { fenced, range } from "./harness.js";

const [floats, bytes] = ["f32", "u8"].map((lane) => (length, contents) => fenced(lane, length, { contents }));
/** Indices of both ends of an array of nine elements. */
const indices = (length) => fenced("i32", length, { contents: new Uint8Array(Int32Array.of(0, 8).buffer) });
const text = (length, letters) => bytes(length, Buffer.from(letters));
const same = (names, argumentsAt) => Object.fromEntries(names.map((name) => [name, argumentsAt]));

/** A number of rows that varies with the length, and keeps a matrix within a page. */
const rowsAt = (n) => (n > 200 ? 2 : 1 + ((n + (n >> 3)) % 14));

/** The arguments of each kernel for a length. */
export const ARGUMENTS = {
  ...same(["sum", "sumOfSquares", "maxAbs"], (n) => [floats(n)]),
  ...same(["dot", "cosine", "squaredDistance"], (n) => [floats(n), floats(n)]),
  ...same(["addScalar", "scale"], (n) => [floats(n), 2]),
  addScale: (n) => [floats(n), floats(n), 2],
  sdcaL1Update: (n) => [floats(n), floats(n), floats(n), 2, 1],
  dotSparse: (n) => [floats(9), floats(n), indices(n)],
  addScaleSparse: (n) => [floats(9), floats(n), indices(n), 2],
  sdcaL1UpdateSparse: (n) => [floats(9), floats(9), floats(n), indices(n), 2, 1],
  matrixTimesVector: (n) => [floats(rowsAt(n) * (n + 1)), floats(n + 1), floats(rowsAt(n))],
  transposeTimesVector: (n) => [floats(rowsAt(n) * n), floats(rowsAt(n)), floats(n)],
  matrixProduct: (n) => [floats(rowsAt(n) * 3), floats(3 * n), 3, floats(rowsAt(n) * n)],
  convolve3x3: (n) => [floats(rowsAt(n) * (n + 1)), n + 1, floats(9), floats(rowsAt(n) * (n + 1))],
  ...same(["topKByDistance", "topKByDot", "topKByCosine"], (n) => [
    floats(rowsAt(n) * (n + 1)),
    floats(n + 1),
    indices(n % 5),
    floats(n % 5),
  ]),
  dotInt8: (n) => [fenced("i8", n), fenced("i8", n)],
  hammingDistance: (n) => [bytes(n), bytes(n)],
  count: (n) => [bytes(n), 0xa5],
  indexOfAny: (n) => [bytes(n), text(n % 6, "Z!#$%"), n % 3],
  ...same(["crc32", "crc32c"], (n) => [bytes(n)]),
  ...same(["crc32Update", "crc32cUpdate"], (n) => [1, bytes(n)]),
  isUtf8: (n) => [text(n, ["a", "é", "a€", "😀"][(n + (n >> 2)) % 4])],
  encodeBase64: (n) => [bytes(n), bytes(4 * Math.ceil(n / 3))],
  decodeBase64: (n) => [bytes(Math.ceil((4 * n) / 3)), bytes(n)],
  rgbaToGrey: (n) => [bytes(4 * n), bytes(n)],
};

const LENGTHS = [...range(132), ...[192, 256, 512, 1024, 3072].flatMap((edge) => [edge - 1, edge, edge + 77])];

export const libraryJob = (image, tier) => ({
  image,
  mode: "auto",
  tier,
  cases: Object.entries(ARGUMENTS).map(([name, argumentsAt]) => ({
    name,
    label: name,
    calls: LENGTHS.map((length) => ({ args: argumentsAt(length), throws: false })),
  })),
});
