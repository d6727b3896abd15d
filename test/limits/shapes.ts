// Kernel files whose size or shape makes some part of a compiler take more than linear time or memory.

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join("\n");

const TYPES = 'import { type f32, type i32, type u8, Vector512 } from "lanegen/intrinsics";\n';
const helper = (name, body) => `function ${name}(a: Int32Array, x: i32): i32 {\n${body}\nreturn x; }\n`;
const kernel = (body, before = "") => `${TYPES}${before}\nexport ${helper("f", body)}`;
const declared = (count) => lines(count, (i) => `let v${i} = a[${i} % a.length];`);
const summed = (count) => lines(count, (i) => `x += v${i};`);

export const SHAPES = {
  operations: (count) => kernel("x += 1;".repeat(count)),
  labels: (count) => kernel(`switch (x) { ${lines(count, (i) => `case ${3 * i}:`)} x++; }`),
  armsWithVariables: (count) =>
    kernel(`switch (x) { ${lines(count, (i) => `case ${i}: { let y = x; y += ${i}; x = y; break; }`)} }`),
  liveAcrossArms: (count) =>
    kernel(`${declared(count)} switch (x) { ${lines(count, (i) => `case ${i}: x = -x; break;`)} } ${summed(count)}`),
  liveAcrossInlined: (count) =>
    kernel(
      `${declared(count)} ${"g(a, x);".repeat(50)} ${summed(count)}`,
      `/** @inline */ ${helper(
        "g",
        lines(300, (i) => `if (x < -${i}) a[0]++;`),
      )}`,
    ),
  loopNest: (depth) => kernel(`${lines(depth, (i) => `for (let i${i} = 0; i${i} < a.length; i${i}++)`)} x++;`),
  /** Each level calls the next one twice. */
  inlineTree: (depth) =>
    kernel(
      "x = g0(a, x);",
      lines(depth, (i) => `/** @inline */ ${helper(`g${i}`, `x = g${i + 1}(a, g${i + 1}(a, x));`)}`) +
        helper(`g${depth}`, "x++;"),
    ),
  /** Each level calls the next one from inside 280 conditions. */
  inlineNest: (depth) =>
    kernel(
      "x = g0(a, x);",
      lines(depth, (i) => `/** @inline */ ${helper(`g${i}`, `${"if (x > 0) ".repeat(280)} x = g${i + 1}(a, x);`)}`) +
        helper(`g${depth}`, "x++;"),
    ),
  vectors: (count) =>
    kernel(`let v = Vector512.load(a, 0).as<f32>(); ${"v = v.sin();".repeat(count)} v.as<i32>().store(a, 0);`),
  casts: (depth) => kernel(`x = ${"<i32>(".repeat(depth)}x${")".repeat(depth)};`),
  comparisons: (depth) => kernel(`x = ${"x < (x = ".repeat(depth)}x${")".repeat(depth)};`),
  tupleCopies: (count) => kernel(`let t = [${"x,".repeat(64)}]; ${"t=t;".repeat(count)}`),
  signatures: (count) =>
    kernel(
      "",
      lines(count, (i) => `function g${i}<A, B, C>(${lines(64, (p) => `p${p}: A,`)}) {}`),
    ),
  tokens: (count) => kernel("x++;".repeat(count / 4)),
  /** Each statement makes 56 operations. */
  copies: (count) => kernel("a.set(a);".repeat(count)),
  copiesInFunctions: (count) => TYPES + lines(count, (i) => `export ${helper(`g${i}`, "a.set(a);".repeat(1000))}`),
  syntaxErrors: (count) => "let a;".repeat(count),
};
