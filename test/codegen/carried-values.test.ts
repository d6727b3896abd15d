// Vector loops whose result depends on the order of their iterations, against the same source run as JavaScript.
import { compile } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";

const LOOPS = {
  least: "let m = a[0]; for (let i = 1; i < a.length; i++) if (a[i] < m) m = a[i]; return m;",
  greatest: "let m = a[0]; for (let i = 1; i < a.length; i++) m = Math.max(m, a[i]); return m;",
  whereLeast: "let m = a[0], at = 0; for (let i = 1; i < a.length; i++) if (a[i] < m) { m = a[i]; at = i; } return at;",
  whereLeastBackwards:
    "let m = a[0], at = 0; for (let i = a.length - 1; i > 0; i--) if (a[i] < m) { m = a[i]; at = i; } return at;",
  lastNegative: "let at = -1; for (let i = 0; i < a.length; i++) if (a[i] < 0) at = i; return at;",
  firstNegative: "for (let i = 0; i < a.length; i++) { if (a[i] < 0) return i; a[i] *= 2; } return -1;",
  differences: "let p = a[0]; for (let i = 0; i < a.length; i++) { const x = a[i]; a[i] = x - p; p = x; } return p;",
  upToFloat: "for (let i = 0; i < limit; i++) a[i] = i; return 0;",
};

const source = Object.entries(LOOPS)
  .map(([name, body]) => `export function ${name}(a: Float64Array, limit: number): number { ${body} }`)
  .join("\n");
const { image, remarks } = compile(source, { targetArch: process.arch, remarks: true });

/** Rows in which two places hold values that tie, or that no comparison orders. */
function* rows() {
  for (const [one, other] of [
    [-1, -1],
    [0, -0],
    [-0, 0],
    [Number.NaN, -1],
    [-1, Number.NaN],
    [-Infinity, Infinity],
  ]) {
    for (let first = 0; first < 41; first += 3) {
      for (let second = first + 1; second < 41; second += 2) {
        yield Float64Array.from({ length: 41 }, (_, at) => (at === first ? one : at === second ? other : 5 + (at % 7)));
      }
    }
  }
}

test("each is vectorised", () => {
  expect(remarks.map(({ vectorised }) => vectorised)).toEqual(Object.keys(LOOPS).map(() => true));
});

test.for(Object.entries(LOOPS))("%s", ([name, body]) => {
  const [native, plain] = [load(image).exports[name], new Function("a", "limit", body)];
  const limits = [Number.NaN, -1e300, -0.5, 0.25, 16, 16.5, 40.001];
  const outcomes = (run) => [...rows()].map((row, at) => [run(row, limits[at % limits.length]), [...row]]);
  expect(outcomes(native)).toEqual(outcomes(plain));
});

test.for([
  "if (i >= limits[0]) break; sum += a[i];",
  "sum += a[i]; if (i === limits[0]) return -sum;",
  "if (i >= limits[0] || a[i] === 0) break; sum += a[i];",
])("an exit whose limit is loaded in the loop is taken: %s", (step) => {
  const body = (type) => `let sum = 0; for (let i${type} = 0; i < n; i++) { ${step} } return sum;`;
  const kernel = `import { i32, int } from "lanegen/intrinsics";
    export function run(a: Int32Array, limits: Int32Array, n: i32): int { ${body(": i32")} }`;
  const { run } = load(compile(kernel, { targetArch: process.arch }).image).exports;
  const values = Int32Array.from({ length: 100 }, (_, at) => at + 1);
  const outcomes = (each) => [3, 37, 99, 200].map((limit) => each(values, Int32Array.of(limit), 100));
  expect(outcomes(run)).toEqual(outcomes(new Function("a", "limits", "n", body(""))));
});

test("a previous value that is loaded after a store sees that store, if the arrays are one", () => {
  const body = "let p = 0.5; for (let i = 0; i < a.length; i++) { a[i] = p + 1; p = b[i]; }";
  const built = compile(`export function f(a: Float64Array, b: Float64Array): void { ${body} }`, {
    targetArch: process.arch,
    remarks: true,
  });
  const values = new Float64Array(40);
  load(built.image).exports.f(values, values);
  expect([built.remarks[0].vectorised, ...values]).toEqual([true, ...values.map((_, at) => at + 1.5)]);
});
