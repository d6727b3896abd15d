// Elements, array methods, and the loops that get an unrolled or a vectorised copy without checks.
import { bytesOf, LANES } from "../../intrinsics/types.js";
import { arrayType, fenced, range } from "./harness.js";
import { spanCalls } from "./portable.js";

/** Every remainder of the widest copy, which takes 64 elements at a time, and then several rounds of it. */
const LENGTHS = [...range(70), 127, 128, 129, 200];

/** Each needs exactly `n` elements of both arrays. `T` converts to the type of `a`. */
const LOOPS = [
  "for (let i = 0; i < n; i++) a[i] = T(b[i]);",
  "for (let i = 0; i < n; i++) a[i] += T(b[i]);",
  "for (let i = n - 1; i >= 0; i--) a[i] = T(a[i] * T(b[i]));",
  "for (let i: i32 = 1; i <= n; i++) a[i - 1] = T(Math.max(a[i - 1], T(b[i - 1])));",
  "for (let i = 0; i < n; i++) a[n - 1 - i] = T(b[i]);",
  "for (let i = 0; i < n; i++) a[i] = T(T(b[n - 1]) + T(i));",
  "for (let i = n - 1; i >= 0; i -= 2) a[i] = T(b[i]);",
  "let sum = T(0); for (let i = 0; i < n; i++) sum += T(b[i]); if (n > 0) a[n - 1] = sum;",
  "let i = 0; while (i < n && b[i] !== 0) i++; if (n > 0) a[i - 1] = T(i);",
];

/** These stop short instead of throwing. */
const CLAMPED = [
  "a.fill(T(1));",
  "a.fill(T(1), -n - 1, n + 1);",
  "a.subarray(1, n + 1).fill(T(1));",
  "let sum = T(0); for (const value of b) sum += T(value); a.fill(sum, -1);",
  "for (let i = 0; i < a.length; i++) a[i] = T(b[i]);",
  // Some lanes of these vectors would lie beyond the arrays.
  "for (let i = 0; i < n + 40; i++) if (i < a.length) a[i] = T(1);",
  "let sum = 0; for (let i = 0; i < n + 40; i++) if (i < b.length && b[i] === 7) sum++; a.fill(T(sum), -1);",
  "for (let i = 0; i < a.length; i++) a[i] = i + 5 < b.length ? T(b[i + 5]) : T(0);",
  "for (let i = 0; i < n + 40; i++) { if (i * i >= n * n || b[i] === 99) break; a[i] = T(1); }",
  "for (let i = 0; i + 2 < n; i += 3) { a[i] = T(b[i + 2]); a[i + 1] = T(b[i + 1]); a[i + 2] = T(f64(b[i]) / 3); }",
];

function arrayCases(lane, type) {
  const caseOf = (body, source, calls) => ({
    label: `${body} with ${type} and ${source}`,
    parameters: `a: ${type}, n: int, b: ${source}`,
    body: body.replaceAll("T(", `${lane}(`),
    calls,
  });
  const exact = (source) => LENGTHS.map((n) => ({ args: [fenced(type, n), n, fenced(source, n)], throws: false }));
  const overruns = (source) =>
    LENGTHS.flatMap((n) => [
      { args: [fenced(type, n), n + 1, fenced(source, n + 1)], throws: true },
      { args: [fenced(type, n + 1), n + 1, fenced(source, n)], throws: true },
    ]);
  const loop = (body, source) => caseOf(body, source, [...exact(source), ...overruns(source)]);
  const element = (body, used) => caseOf(body, type, spanCalls(type, used, [fenced(type, used)]));
  const size = bytesOf(lane);
  const copies = [1, 3, 16 / size + 1, 100].flatMap((length) => [
    element(`const s = new ${type}(${length}); s.set(b); a.set(s, n);`, length),
    caseOf(`const s = new ${type}(${length}); s.set(b); a.set(s.subarray(0, n));`, type, [
      ...exact(type).filter(({ args: [, n] }) => n <= length),
      { args: [fenced(type, length), 0, fenced(type, length + 1)], throws: true },
    ]),
  ]);
  // Only the elements whose flag is set may be touched, though all lie within the array.
  const flags = (n) => new Uint8Array(3 * n + 1).fill(1, n, 2 * n);
  const flagged = (body) =>
    caseOf(
      `for (let i = 0; i < b.length; i++) if (b[i] !== 0) ${body}`,
      "Uint8Array",
      range(20, 1).map((n) => ({
        args: [fenced(type, n, { margin: n }), 0, fenced("u8", 3 * n, { contents: flags(n) })],
        throws: false,
      })),
    );
  return [
    ...["a[n] = b[0];", "b[0] = a[n];", "a[n] += b[0];"].map((body) => element(body, 1)),
    ...copies,
    flagged("a[i] = T(1);"),
    ...CLAMPED.map((body) => caseOf(body, type, exact(type))),
    ...LOOPS.map((body) => loop(body, type)),
    ...LANES.filter((other) => other !== lane).map((other) => loop(LOOPS[0], arrayType(other))),
  ];
}

/** The last record ends with the field that stops the loop. */
const CUT_RECORD = {
  label: "an unchecked search through records",
  tag: "/** @unchecked */",
  parameters: "a: Int32Array, n: int, b: Int32Array",
  body: "let sum = i32(0); for (let i = 0; i < n; i++) { if (b[2 * i] === 0) break; sum ^= b[2 * i + 1]; } a[0] = sum;",
  calls: range(40, 1).map((n) => {
    const contents = new Uint8Array(8 * n - 4).fill(1, 0, -4);
    return { args: [fenced("i32", 1), n, fenced("i32", 2 * n - 1, { contents })], throws: false };
  }),
};

export const loopCases = () => [
  CUT_RECORD,
  ...LANES.flatMap((lane) => arrayCases(lane, arrayType(lane))),
  ...arrayCases("u8", "Uint8ClampedArray"),
];

const wrap = (value) => BigInt.asIntN(64, value);
const EDGES = [0n, 2n ** 31n, 2n ** 32n, 2n ** 61n, 2n ** 62n, 2n ** 63n].flatMap((edge) => [edge, -edge]);
const EXTREMES = [...new Set(EDGES.flatMap((edge) => [-8n, -1n, 0n, 1n].map((step) => wrap(edge + step))))];
const LENGTH = 40;
const run = (first, count, step = 1n) => range(count).map((at) => wrap(first + BigInt(at) * step));
const upTo = (first, limit) => run(first, Number(limit - first > 99n ? 99n : limit > first ? limit - first : 0n));

/** Statements over `i` and `j`, and the indices that they reach if `int` wraps. */
const OVERFLOWS = [
  ["a[i + j] = 1;", (i, j) => [wrap(i + j)]],
  ["a[i * j] = 1;", (i, j) => [wrap(i * j)]],
  ["a[i * 8 + 1] = 1;", (i) => [wrap(i * 8n + 1n)]],
  ["if (i >= 0 && i + 8 < a.length) a[i] = 1;", (i) => (i >= 0n && wrap(i + 8n) < LENGTH ? [i] : [])],
  [
    "if (i >= 0 && j >= 0 && i + j < a.length) a[i + j] = 1;",
    (i, j) => (i >= 0n && j >= 0n && wrap(i + j) < LENGTH ? [wrap(i + j)] : []),
  ],
  ["if (Math.abs(i) < a.length) a[Math.abs(i)] = 1;", (i) => [wrap(i < 0n ? -i : i)].filter((at) => at < LENGTH)],
  ["a[i32(i) + i32(j)] = 1;", (i, j) => [BigInt.asIntN(32, i + j)]],
  ["a[u32(i) - u32(j)] = 1;", (i, j) => [BigInt.asUintN(32, i - j)]],
  ["a[u64(i)] = 1;", (i) => [i]],
  ["Vector128.create<f64>(1).store(a, i + j);", (i, j) => run(wrap(i + j), 2)],
  [
    "Vector512.create<f64>(1).storePartial(a, i, j);",
    (i, j) =>
      upTo(0n, j)
        .slice(0, 8)
        .map((at) => i + at),
  ],
  ["a.set([1, 2, 3], i + j);", (i, j) => run(wrap(i + j), 3)],
  ["a.subarray(i, j).fill(1);", () => []],
  ["a.fill(1, i, j);", () => []],
  ["for (let k = i; k < j; k++) a[k] = 1;", upTo],
  ["for (let k = 0; k < j; k++) a[i + k] = 1;", (i, j) => upTo(0n, j).map((at) => wrap(i + at))],
  ["for (let k = 0; k < 33; k++) a[i + k * j] = 1;", (i, j) => run(i, 33, j)],
  ["for (let k = i; k + 8 <= a.length; k += 8) a[k] = 1;", (i) => (wrap(i + 8n) <= LENGTH ? [i] : [])],
];

export const overflowCases = () =>
  OVERFLOWS.map(([body, reached]) => ({
    label: body,
    parameters: "a: Float64Array, first: i64, second: i64",
    body: `const i = int(first); const j = int(second); ${body}`,
    calls: EXTREMES.flatMap((i) =>
      (/\bj\b/.test(body) ? EXTREMES : [0n]).map((j) => ({
        args: [fenced("f64", LENGTH), i, j],
        throws: reached(i, j).some((at) => at < 0n || at >= LENGTH),
      })),
    ),
  }));
