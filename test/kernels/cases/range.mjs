// Values near the ends of f32's range, and sums that span several runs.
import assert from "node:assert/strict";
import { assertHolds, range, total, view } from "../support.mjs";

const SCALES = [1e-44, 1e-38, 1e-30, 1e-23, 1e-19, 1e-15, 1, 1e15, 1e19, 1e20, 1e30, 3e38];

const dot = (a, b) => total(a.length, (i) => a[i] * b[i]);
const distance = (a, b) => total(a.length, (i) => (a[i] - b[i]) ** 2);
const cosine = (a, b) => dot(a, b) / Math.sqrt(dot(a, a) * dot(b, b)) || 0;

/** As near as f32 can be, where the terms' magnitudes sum to `size`. Below the least normal float, zero will do. */
function assertNear(found, exact, size, what) {
  const isNear = found === Math.fround(exact) || Math.abs(found - exact) <= 1e-5 * size + 2 ** -149;
  assert.ok(isNear || (found === 0 && Math.abs(exact) < 2 ** -126), `${what} is ${found}, not ${exact}`);
}

const SEARCHES = {
  topKByDistance: (row, query) => -distance(row, query),
  topKByDot: dot,
  topKByCosine: cosine,
};

/** The rows found are the best by f64 arithmetic, but for swaps of two that differ by rounding. */
function assertSearches(kernels, rows, query, k) {
  const matrix = Float32Array.from(rows.flatMap((row) => [...row]));
  for (const [name, merit] of Object.entries(SEARCHES)) {
    const [indices, scores] = [new Int32Array(k), new Float32Array(k)];
    assert.equal(kernels[name](matrix, query, indices, scores), k);
    assert.equal(new Set(indices).size, k);
    const merits = rows.map((row) => merit(row, query));
    for (const [place, best] of merits
      .toSorted((x, y) => y - x)
      .slice(0, k)
      .entries()) {
      const [found, what] = [merits[indices[place]], `${name} of ${query[0]}, place ${place}`];
      assert.ok(best - found <= 1e-5 * Math.abs(best), `${what} has ${found}, not ${best}`);
      assertNear(name === "topKByDistance" ? -scores[place] : scores[place], found, Math.abs(found), what);
    }
  }
}

export const RANGE_CASES = {
  "reductions and cosines hold at every scale"({ kernels }, { reals }) {
    for (const [x, y] of SCALES.flatMap((x) => SCALES.map((y) => [x, y]))) {
      const [a, b] = [x, y].map((scale) => reals(37).map((value) => value * scale));
      const [sizes, otherSizes] = [a.map(Math.abs), b.map(Math.abs)];
      const ones = a.map(() => 1);
      assertNear(kernels.cosine(a, b), cosine(a, b), 1, `cosine at ${x} and ${y}`);
      assertNear(kernels.dot(a, b), dot(a, b), dot(sizes, otherSizes), `dot at ${x} and ${y}`);
      assertNear(kernels.sum(a), dot(a, ones), dot(sizes, ones), `sum at ${x}`);
      assertNear(kernels.sumOfSquares(a), dot(a, a), dot(a, a), `sumOfSquares at ${x}`);
      assertNear(kernels.squaredDistance(a, b), distance(a, b), distance(a, b), `squaredDistance at ${x} and ${y}`);
    }
  },

  "products that overflow and then cancel"({ kernels }) {
    const [a, b] = [Float32Array.of(2 ** 70, 2 ** 70, 0, 0), Float32Array.of(2 ** 70, -(2 ** 70), 3, 3)];
    assert.equal(kernels.dot(a, b), 0);
    assert.equal(kernels.dotSparse(a, b, Int32Array.of(0, 1, 2, 3)), 0);
    const output = view(Float32Array, 2);
    kernels.matrixTimesVector(Float32Array.of(...a, 0, 0, 1, 1), b, output);
    assertHolds(output, [0, 6]);
    assertSearches(kernels, [...range(8).map((row) => [0, 0, -1 - row, 0]), a, a.map((value) => -value)], b, 2);
  },

  "searches rank rightly at every scale"({ kernels }, { reals, below }) {
    const positive = (scale) => reals(9).map((value) => Math.abs(value) * scale);
    for (const scale of SCALES) {
      for (const rowScale of [() => scale, () => 1, () => SCALES[below(SCALES.length)] * below(3) * 0.5]) {
        const rows = range(23).map(() => positive(rowScale()));
        for (const query of [positive(scale), positive(-scale), positive(0), rows[11]]) {
          assertSearches(kernels, rows, query, 1 + below(6));
        }
      }
    }
  },

  "sums of several runs miss no term, and count none twice"({ kernels, isSlow }, { wholes, below }) {
    const n = isSlow ? 25_001 : 200_003;
    const [a, b] = [wholes(n), wholes(n)];
    const indices = Int32Array.from(a, () => below(n));
    assert.deepEqual(
      [kernels.sum(a), kernels.sumOfSquares(a), kernels.dot(a, b), kernels.squaredDistance(a, b)],
      [total(n, (i) => a[i]), dot(a, a), dot(a, b), distance(a, b)],
    );
    assert.equal(
      kernels.dotSparse(a, b, indices),
      total(n, (i) => a[indices[i]] * b[i]),
    );
    assertNear(kernels.cosine(a, b), cosine(a, b), 1, "cosine");

    const columns = Math.floor(n / (isSlow ? 4 : 7));
    const rows = range(isSlow ? 2 : 7).map((row) => a.subarray(row * columns, (row + 1) * columns));
    const [query, output] = [b.subarray(0, columns), view(Float32Array, rows.length)];
    kernels.matrixTimesVector(a.subarray(0, rows.length * columns), query, output);
    assertHolds(
      output,
      rows.map((row) => dot(row, query)),
    );
    assertSearches(kernels, rows, query, 2);
  },
};
