// Sums of many like-signed terms, whose rounding errors all lean one way. With LANEGEN_THOROUGH there are 100 million.

import { describe, expect, test } from "vitest";
import { range, tiers } from "./support.mjs";

const LENGTH = process.env.LANEGEN_THOROUGH ? 1e8 : 1e7;
const NATIVE = tiers().filter(
  ({ name }) => ["host", "Zen 3", "Haswell", "Ivy Bridge", "Athlon 64"].includes(name) || /bits/.test(name),
);

describe("long sums", () => {
  test.for([63, 0.1])("of %d stay within 1e-4 on each tier", (value) => {
    const [a, b] = [new Float32Array(LENGTH).fill(value), new Float32Array(LENGTH).fill(1.3)];
    const [x, y] = [a[0], b[0]];
    const [positions, found, indices] = [new Int32Array(LENGTH), new Float32Array(1), new Int32Array(1)];
    for (const { name, kernels } of NATIVE) {
      const stored = (kernel, ...args) => {
        kernels[kernel](a, b, ...args, found);
        return found[0];
      };
      const means = {
        sum: [kernels.sum(a), x],
        sumOfSquares: [kernels.sumOfSquares(a), x * x],
        dot: [kernels.dot(a, b), x * y],
        squaredDistance: [kernels.squaredDistance(a, b), (x - y) ** 2],
        cosine: [kernels.cosine(a, b) * LENGTH, 1],
        dotSparse: [kernels.dotSparse(a, b, positions), x * y],
        matrixTimesVector: [stored("matrixTimesVector"), x * y],
        transposeTimesVector: [stored("transposeTimesVector"), x * y],
        topKByDistance: [stored("topKByDistance", indices), (x - y) ** 2],
        topKByDot: [stored("topKByDot", indices), x * y],
        topKByCosine: [stored("topKByCosine", indices) * LENGTH, 1],
        matrixProduct: [stored("matrixProduct", LENGTH), x * y],
      };
      for (const [kernel, [sum, term]] of Object.entries(means)) {
        expect.soft(Math.abs(sum / (term * LENGTH) - 1), `${kernel} on ${name}`).toBeLessThan(1e-4);
      }
    }
  });

  const { kernels } = NATIVE[0];

  /** Small whole numbers, whose sums are exact, that repeat with a period. */
  const pattern = (length, period) => {
    const values = new Float32Array(length);
    for (let i = 0; i < length; i++) values[i] = ((i % period) % 5) - 2 + (i % period === 1 ? 1 : 0);
    return values;
  };

  function product(a, b, inner) {
    const columns = b.length / inner;
    return Float32Array.from(range((a.length / inner) * columns), (at) => {
      const [start, column] = [Math.floor(at / columns) * inner, at % columns];
      let total = 0;
      for (let k = 0; k < inner; k++) total += a[start + k] * b[k * columns + column];
      return total;
    });
  }

  test.for([5, 131, 16_390])("transposeTimesVector adds every run of %i columns", (columns) => {
    const [vector, matrix] = [pattern(771, 13), pattern(771 * columns, 1009)];
    const output = new Float32Array(columns + 1).fill(91);
    kernels.transposeTimesVector(matrix, vector, output);
    expect(output).toEqual(Float32Array.of(...product(vector, matrix, 771), 91));
  });

  test.for([
    [7, 3],
    [193, 1],
    [1, 131],
  ])("matrixProduct adds every run of %i rows and %i columns", ([rows, columns]) => {
    const inner = 196_608 + 300;
    const [a, b] = [pattern(rows * inner, 1009), pattern(inner * columns, 13)];
    const output = new Float32Array(rows * columns + 1).fill(91);
    kernels.matrixProduct(a, b, inner, output);
    expect(output).toEqual(Float32Array.of(...product(a, b, inner), 91));
  });
});
