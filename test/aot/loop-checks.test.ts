import { compile } from "lanegen";
import { expect, test } from "vitest";

const OPTIONS = { instructionSet: "x86-64-v3", verify: true, warnBoundsChecks: true };

const sourceOf = (body, tag = "") => `import { i32, type int, Vector } from "lanegen/intrinsics";
/** @noinline */ function far(x: int): int { return x * 3; }
/** @inline */ function near(x: int): int { return x * 3; }
/** ${tag} */ export function f(a: Int32Array, b: Int32Array, n: int): int { let total = 0;
  ${body}
  return total;
}`;

const messagesOf = (...args) => compile(sourceOf(...args), OPTIONS).diagnostics.map(({ message }) => message);
const each = (body) => `for (let i = 0; i < n; i++) { ${body} }`;
const vectors = "const lanes = Vector.laneCount<i32>(); let i = 0;";
const long = "total = total * 3 ^ n; ".repeat(400);

// Each row has a loop whose check stays, the reason, and the same loop after taking the hint.
test.each([
  [
    "read from memory",
    each("total += b[a[i]];"),
    `if (b.length < 256) throw new RangeError("short"); ${each("total += b[a[i] & 255];")}`,
  ],
  [
    "does not change by the same amount",
    "for (let j = 1; j < n; j *= 3) total += a[j];",
    "for (let j = 1; j >= 0 && j < a.length; j *= 3) total += a[j];",
  ],
  ["not inlined", each("total += far(a[i]);"), each("total += near(a[i]);")],
  ["new view", each("total += a.subarray(i * 4)[1];"), each("total += a[i * 4 + 1];")],
  [
    "partial",
    `${vectors} for (; i < n; i += lanes) Vector.loadPartial(a, i, n - i).storePartial(b, i, n - i);`,
    `${vectors} for (; i + lanes <= n; i += lanes) Vector.load(a, i).store(b, i);
     Vector.loadPartial(a, i, n - i).storePartial(b, i, n - i);`,
  ],
  ["only in some iterations", each("if (i > 0) b[i] = a[i - 1];"), "for (let i = 1; i < n; i++) b[i] = a[i - 1];"],
  [
    "holds another loop",
    each("for (let j = 0; j < n; j++) total += b[j]; total += a[i];"),
    "for (let i = 0; i < a.length; i++) { for (let j = 0; j < n; j++) total += b[j]; total += a[i]; }",
  ],
  [
    "not known when the loop starts",
    "while (total < n) total = total * 2 + a[n];",
    "const step = a[n]; while (total < n) total = total * 2 + step;",
  ],
  ["too large", each(`total += a[i]; ${long}`), each("total += a[i];") + each(long)],
  [
    "may end too soon",
    `for (let row = 0; row < n; row++) ${each("const x = a[i]; if (x === row) return i; if (x === 9) return -i;")}`,
    "for (let row = 0; row < n; row++) for (let i = 0; i < a.length; i++) { const x = a[i]; if (x === row) return i; if (x === 9) return -i; }",
  ],
])("a check that stays (%s) goes when the hint is taken", (reason, slow, fast) => {
  expect(messagesOf(slow)).toEqual([expect.stringContaining(reason)]);
  expect(messagesOf(fast)).toEqual([]);
  expect(messagesOf(slow, "@unchecked")).toEqual([]);
});

test("checks that are left only for the last iterations do not count, nor do the prelude's", () => {
  const main = "for (; i + lanes <= n; i += lanes) Vector.load(a, i).store(b, i);";
  expect(messagesOf(`${vectors} ${main} for (; i < n; i++) b[i] = a[i];`)).toEqual([]);
  expect(
    messagesOf(each("b[i] = i32(Math.sin(a[i]) * Math.atan(i));")).filter((text) => /memory|amount/.test(text)),
  ).toEqual([]);
});

test("the warnings come only on request, name the line once for all targets, and change no code", () => {
  const source = sourceOf(each("\n  total += b[a[i]]; // a lookup\n"));
  const [asked, plain] = [true, false].map((warnBoundsChecks) => compile(source, { verify: true, warnBoundsChecks }));
  expect(asked.diagnostics).toMatchObject([{ severity: "warning", line: 6, column: 3, length: 17 }]);
  expect(plain).toEqual({ ...asked, diagnostics: [] });
  expect(compile(source, { ...OPTIONS, optimize: false }).diagnostics[0].message).toMatch(/every bounds check stays/);
});
