// What a build says about loops, and the options that look inside the compiler.
import { compile, formatRemark } from "lanegen";
import { load } from "lanegen/loader";
import { expect, test } from "vitest";
import { runNode } from "../support/run-node.js";

const AVX2 = { instructionSet: "x86-64-v3", optimisticInstructionSet: "none" };

const kernel = (body) => `import { Sse42, Vector, f32, f64, i32, int, u32 } from "lanegen/intrinsics";
/** @noinline */ function far(x: i32): i32 { return x + 1; }
export function f(a: Int32Array, b: Int32Array, x: Float32Array, d: Float64Array, n: int): f32 { let t: f32 = 0, k: i32 = 0;
${body}
return t + k; }`;

function remarksOf(body, options = AVX2) {
  const { remarks, diagnostics } = compile(kernel(body), { ...options, remarks: true });
  expect(diagnostics).toEqual([]);
  return remarks;
}

const EACH = "for (let i = 0; i < n; i++)";

test.for([
  [`${EACH} a[i] += 1;`, /^vectorised with 8 lanes in 256 bits, up to 4 vectors at a time$/],
  [`${EACH} a[i] = b[i];`, /^vectorised .* arrays do not overlap$/],
  [`${EACH} d[i] = Math.exp(d[i]);`, /^vectorised with 4 lanes in 256 bits/],
  [`${EACH} x[i + 4] = x[i] * 3;`, /^vectorised with 4 lanes in 128 bits/],
  ["a.fill(3);", /^vectorised/],
  [`${EACH}\nt += x[i];`, /line 5 adds or multiplies floats in order.*\(unrolled 4 times instead\)$/],
  [`${EACH} { k = k * 3 + a[i]; }`, /line 4 builds on its own value from the previous iteration/],
  [`${EACH} k = a[i];`, /is used after the loop/],
  [`${EACH} { t = Math.max(t, x[i]); a[i] = 0; }`, /a least or greatest float in a loop that also stores/],
  [`${EACH} x[i + 2] = x[i] * 3;`, /an element that a nearby iteration/],
  [`${EACH} if (a[i] === 0) break; else k++;`, /^vectorised/],
  [`${EACH} if (i * i > n) break; else a[i] = 0;`, /may leave it early/],
  [`${EACH} if (i * i > n) throw new Error("far"); else a[i] = 0;`, /may throw/],
  [`${EACH} a[i] = far(a[i]);`, /calls a function that is not inlined/],
  [`${EACH} a[i] = b[a[i]];`, /an index that is read from memory/],
  [`${EACH} a[i] = b[i >> 1];`, /does not change by the same amount/],
  [`${EACH} a[i] = b[i * n];`, /steps by an amount/],
  [`${EACH} a[i] = b[i * d.length];`, /^vectorised .* but not for every call: line 4 steps by/],
  [`${EACH} a[2 * i] = b[i];`, /only some of the elements/],
  [`${EACH} a[0] += b[i];`, /the same element in every iteration/],
  [`${EACH} a[i] = (a[i] / b[i]) | 0;`, /divides integers/],
  [`${EACH} if (b[i] > 0) a[i] = 0;`, /^vectorised/],
  [`${EACH} if (b[i] > 0) a[2 * i] = 0;`, /only under a condition, which takes a step of 1/],
  [`${EACH} a[i] = Math.clz32(a[i]);`, /cannot do to a vector/],
  [`${EACH} d[i] = Math.atan(d[i]);`, /: it uses a function of `Math` that has no vector form/],
  [`${EACH} d[i] = Math.sinh(d[i]);`, /: it uses a function of `Math` that has no vector form/],
  [`${EACH} d[i] %= 360;`, /: it uses `%` on floats/],
  ["for (let i = 0; i < d[0]; i++) a[i] = 1;", /make it `i < n` with an `n` that stays the same/],
  [`${EACH} a[i] = Sse42.crc32(u32(a[i]), u32(b[i]));`, /platform intrinsic/],
  [`${EACH} Vector.load(x, i).store(x, i + 8);`, /already works on vectors/],
  ["while (a[k] !== 0) k = a[k];", /not known when it starts/],
  ["for (let i = 0; i < 3; i++) a[i] = 1;", /unrolled completely/],
  [`${EACH} { k = a[i]; break; }`, /never repeats/],
])("%s", ([body, message]) => {
  const remarks = remarksOf(body);
  expect(remarks).toMatchObject([{ line: 4, column: 1, message: expect.stringMatching(message) }]);
  expect(remarks[0].message.startsWith(remarks[0].vectorised ? "vectorised" : "not vectorised: ")).toBe(true);
});

test.for([
  "x[i] = f32(i32(int(a[i]) * n));",
  "a[i] = i32(f64(a[i]) / b[i]);",
  "d[i] = d[i] - Math.trunc(d[i] / 360) * 360;",
  "first = Math.min(first, a[i] === 7 ? i : n);",
])("the advice to write %s leads to a vectorised loop", (statement) => {
  expect(remarksOf(`let first = n; ${EACH} ${statement} k = i32(first);`)).toMatchObject([{ vectorised: true }]);
});

test.for([
  ["x[i] = f32(int(a[i]) * n);", { targetArch: "x64" }, "Athlon 64 to Alder Lake"],
  [
    "a[i] = Math.clz32(a[i]);",
    { instructionSet: "x86-64-v2", variants: ["x86-64-v3", "x86-64-v4"] },
    "x64 baseline or x64 variant 1",
  ],
])("CPUs that take another's scalar body for %s are named too", ([statement, options, names]) => {
  expect(remarksOf(`${EACH} ${statement}`, options)[0].message).toContain(`; but not on ${names}: `);
});

test("each loop has one line, with its own column", () => {
  const lines = remarksOf(`${EACH} for (let j = 0; j < n; j++) a[j] += 1;`).map(formatRemark);
  expect(lines).toEqual([
    expect.stringMatching(/^kernel.simd.ts:4:1: remark: not vectorised: it holds another loop/),
    expect.stringMatching(/^kernel.simd.ts:4:29: remark: vectorised/),
  ]);
});

test("a loop that only some CPUs vectorise names the others", () => {
  const [{ message }] = remarksOf(`${EACH} if (b[i] > 0) a[i] = 0;`, {});
  expect(message).toMatch(
    /^vectorised with 16, 8 or 4 lanes.*; but not on [A-Z].*: line 4 accesses an element only under/,
  );
});

test.for([
  [{ optimize: false }, "--Od"],
  [{ optimizeSpace: true }, "--Os"],
  [{ skipPasses: ["vectorise"] }, "--skip-pass vectorise"],
])("%j is the reason", ([options, flag]) => {
  expect(remarksOf(`${EACH} a[i] += 1;`, { ...AVX2, ...options })[0].message).toBe(
    `not vectorised: \`${flag}\` switches that off`,
  );
});

const TRIPLE = "export function triple(a: Int32Array): void { for (let i = 0; i < a.length; i++) a[i] *= 3; }";

test("passes are printed and timed in order, and one that is skipped is neither", () => {
  const [printed, timed] = [[], []];
  const { image } = compile(TRIPLE, {
    optimisticInstructionSet: "none",
    targetArch: process.arch,
    printAfter: ["all"],
    skipPasses: ["vectorise"],
    onGraph: ({ pass }) => printed.push(pass),
    onTime: (pass) => timed.push(pass),
  });
  expect([printed[0], printed.at(-1), printed.includes("unroll"), printed.includes("vectorise")]).toEqual([
    "import",
    "move-code",
    true,
    false,
  ]);
  expect(timed).toEqual([...printed, "select", "allocate", "emit"]);
  const values = Int32Array.from({ length: 11 }, (_, index) => index);
  load(image).exports.triple(values);
  expect([...values]).toEqual([0, 3, 6, 9, 12, 15, 18, 21, 24, 27, 30]);
});

test.for([
  [{ printAfter: ["vectorize"] }, 'unknown pass "vectorize"', "vectorise"],
  [{ skipPasses: ["lower"] }, 'the pass "lower" cannot be skipped', "prove"],
  [{ printAfter: ["import"] }, "needs `onGraph`", "console.log"],
  [{ onTime: true }, "must be a function", "onTime"],
  [{ skipPasses: "prove" }, "take lists", "vectorise"],
])("%j is refused", ([options, message, hint]) => {
  expect(compile(TRIPLE, options).diagnostics).toMatchObject([
    { severity: "error", message: expect.stringContaining(message), hint: expect.stringContaining(hint) },
  ]);
});

test("variables do the same for the JIT", () => {
  const script = `import { compile } from "lanegen"; import { load } from "lanegen/loader";
    const values = Int32Array.of(1, 2);
    load(compile(${JSON.stringify(TRIPLE)}, { targetArch: process.arch }).image, { mode: "jit" }).exports.triple(values);
    console.log(JSON.stringify([...values]));`;
  const env = { LANEGEN_JIT_PRINT_AFTER: "import,prove", LANEGEN_JIT_SKIP_PASS: "prove", LANEGEN_JIT_TIME_PASSES: "1" };
  const { output, stderr } = runNode(script, { env });
  expect(output).toEqual([3, 6]);
  expect(stderr.match(/^; .*/gm)).toEqual(["; triple, after import"]);
  expect(stderr).toMatch(/triple in ms: import [\d.]+, .* split-views [\d.]+, convert-branches /);
});

test("a mistake in a variable names it, and `false` is off", () => {
  const script = `import { compile } from "lanegen"; import { load } from "lanegen/loader";
    const { image } = compile(${JSON.stringify(TRIPLE)}, { targetArch: process.arch });
    const run = () => load(image, { mode: "jit" }).exports.triple(Int32Array.of(1));
    run();
    process.env.LANEGEN_JIT_SKIP_PASS = "lower";
    try { run(); } catch (error) { console.log(JSON.stringify(error.message)); }`;
  const { output, stderr } = runNode(script, { env: { LANEGEN_JIT_TIME_PASSES: "false" } });
  expect(output).toMatch(/^LANEGEN_JIT_SKIP_PASS: the pass "lower" cannot be skipped/);
  expect(stderr).toBe("");
});
