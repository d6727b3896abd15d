// A hint's edit must build, and give what the code meant. The meaning is written here with every parenthesis in it.

import fc from "fast-check";
import { expect, test } from "vitest";
import { attempt, IMPORTS, load } from "./harness.js";

const alone = (source) => ({ "main.simd.ts": source });

function applied(source, { edits }) {
  const lines = source.split("\n");
  const offset = ({ line, column }) =>
    lines.slice(0, line - 1).reduce((sum, { length }) => sum + length + 1, column - 1);
  return edits
    .toSorted((first, second) => offset(first.start) - offset(second.start))
    .reduceRight((text, edit) => text.slice(0, offset(edit.start)) + edit.text + text.slice(offset(edit.end)), source);
}

function onlyError(source) {
  const { diagnostics } = attempt(alone(source));
  expect(diagnostics, source).toHaveLength(1);
  return diagnostics[0];
}

const fixed = (source) => (onlyError(source).fixes ?? []).map((fix) => applied(source, fix));

/** Integer expressions of every precedence, some of them long, on several lines or with effects. */
const { integer } = fc.letrec((tie) => {
  const inner = tie("integer").map((text) => (/^\w+$/.test(text) ? text : `(${text})`));
  const operator = fc.constantFrom("+", "-", "*", "&", "|", "^", "<<", ">>", ",", "||", "&&", "/* why */ +\n");
  return {
    integer: fc.oneof(
      { maxDepth: 2 },
      fc.constantFrom("a", "b", "c", "-a", "~b", "c++", "a = b", "c += 2", "a ** 2", "b as number", "<number>c"),
      fc.tuple(inner, operator, inner).map((parts) => parts.join(" ")),
      fc.tuple(inner, inner, inner).map(([test, first, second]) => `${test} > 3 ? ${first} : ${second}`),
    ),
  };
});

/** A faulty body, then what each of its fixes must mean. X and Y are integer expressions. */
const FAULTS = [
  ["return(X) / (Y);", "return int((X) / (Y));", "return f64((X)) / (Y);"],
  ["return 7 * ((X) / (Y));", "return 7 * int((X) / (Y));", "return 7 * (f64((X)) / (Y));"],
  ["return Math.floor((X) / (Y));", "return Math.floor(f64((X)) / (Y));"],
  ["return Math.ceil((X) / (Y));", "return Math.ceil(f64((X)) / (Y));"],
  ["return list[((X) & 7) / 2];", "return list[int(((X) & 7) / 2)];"],
  ["a /= (X); return a;", "a = int(a / (X)); return a;"],
  ["let n: u8 = 200; n /= (X); return n;", "return u8(200 / (X));"],
  ["list[1] /= (X); return list[1];", "return i32(list[1] / (X));"],
  ["a *= (X) + 0.5; return a;", "return int(a * ((X) + 0.5));"],
  ["a -= 0.5 - (X); return a;", "return int(a - (0.5 - (X)));"],
  ["list[2] *= (X) > 3 ? 0.5 : 1.5; return list[2];", "return i32(list[2] * ((X) > 3 ? 0.5 : 1.5));"],
  ["const n: u8 = (X); return n;", "return u8((X));"],
  ["[a, b] = [(X) * 0.5, a]; return a - b;", "[a, b] = [int((X) * 0.5), a]; return a - b;"],
  ["return list[X, 2.5];", "return list[(X, 2)];"],
  ["const is: boolean = (X); return +is;", "return (X) ? 1 : 0;"],
  ["return +((X) as boolean);", "return (X) ? 1 : 0;"],
  ["return +(-(X) as boolean);", "return (X) ? 1 : 0;"],
  ["const is: boolean = Math.sqrt((X)); return +is;", "return (X) > 0 ? 1 : 0;"],
  ["return (X) as f32;", "return f32((X));"],
  ["let sum = 1; sum += (X) * 0.5; return sum;", "return 1 + (X) * 0.5;"],
  ["let sum = (X); sum += (Y) * 0.5; return sum;", "const first = (X); return first + (Y) * 0.5;"],
  ["let sum = list[0]; sum = sum / 2.0 + (X); return sum;", "return 5.5 + (X);"],
  ["return +((X) & (Y) === 0);", "return +(((X) & (Y)) === 0);", "return (X) & int((Y) === 0);"],
  ["return +(4 < (X) ^ (Y));", "return +(4 < ((X) ^ (Y)));", "return int(4 < (X)) ^ (Y);"],
  ["const v: Vector128<i16> = (X); return v.getElement(1);", "return i16((X));"],
  ["return Vector128.load(list, 0)[X, 1];", "return list[(X, 1)];"],
  ["const v = Vector128.load(list, 0), w: Vector128<u8> = (X) ? v : v; return w.getElement(4);", "X; return list[1];"],
  ["return BitOperations.rotateLeft(3 << 30, (X));", "return BitOperations.rotateLeft(u32(3 << 30), (X));"],
];

const kernel = (imports, body) =>
  `${imports}\nexport function f(list: Int32Array, a: int, b: int, c: int): number {\n${body}\n}`;

function outcome(f, numbers) {
  try {
    return f(Int32Array.of(11, 97, 45, 3, 8, 21, 60, 2), ...numbers);
  } catch (error) {
    return error.kind;
  }
}

const FROM = 'from "lanegen/intrinsics";';
const VALUES = `import { BitOperations, Vector128 } ${FROM}`;
const HEADS = [
  IMPORTS,
  `import type { int, f32, u8, i16 } ${FROM} ${VALUES}`,
  `import { type int, type f32, type u8, type i16, } ${FROM} ${VALUES} const f64 = 1, i32 = 2;`,
];

test.each(FAULTS)("%s", (fault, ...meanings) => {
  const number = fc.integer({ min: -9, max: 40 });
  const inputs = fc.array(fc.tuple(number, number, number), { minLength: 6, maxLength: 6 });
  const property = fc.property(integer, integer, fc.constantFrom(...HEADS), inputs, (x, y, head, calls) => {
    const filled = (body) => body.replace("X", x).replace("Y", y);
    const sources = fixed(kernel(head, filled(fault)));
    expect(sources).toHaveLength(meanings.length);
    for (const [index, source] of sources.entries()) {
      const [got, meant] = [source, kernel(IMPORTS, filled(meanings[index]))].map((text) => load(alone(text)).f);
      for (const numbers of calls) expect(outcome(got, numbers), source).toBe(outcome(meant, numbers));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 25 });
});

test("a hint shows the parentheses that it needs, and no others", () => {
  const hintOf = (body) => onlyError(kernel(IMPORTS, body)).hint;
  expect(hintOf("return a / (b * c);")).toBe(
    "write `int(a / (b * c))` to truncate, or `f64(a) / (b * c)` for a fraction",
  );
  expect(hintOf("a /= b + 1; return a;")).toBe("write `a = int(a / (b + 1))` to truncate");
  expect(hintOf("a += b * 0.5; return a;")).toBe("write `a = int(a + b * 0.5)`");
  expect(hintOf("const is: boolean = a & 1; return 0;")).toBe("compare it: `(a & 1) !== 0`");
  const [, fraction] = fixed(kernel(`import { type int } ${FROM}`, "return a / (b * c);"));
  expect(load(alone(fraction)).f(new Int32Array(), 600, 10, 20)).toBe(3);
});

test.each([
  [
    "export const f = (a: Uint8Array) => a[1.5];",
    `import { int } ${FROM}\nexport const f = (a: Uint8Array) => a[int(1.5)];`,
  ],
  [
    `import type { u8, int } ${FROM} export const f = (x: int): u8 => x;`,
    `import { u8, type int } ${FROM} export const f = (x: int): u8 => u8(x);`,
  ],
  [
    `import { type u8 } ${FROM} export const f = (x: number): u8 => x;`,
    `import { u8 } ${FROM} export const f = (x: number): u8 => u8(x);`,
  ],
  [
    `import { u8 } ${FROM} export const f = (x: f32) => u8(x);`,
    `import { u8, f32 } ${FROM} export const f = (x: f32) => u8(x);`,
  ],
  ["export const f = (x: number) => Math.sqr(x);", "export const f = (x: number) => Math.sqrt(x);"],
  ["export const f = (count: number) => cont;", "export const f = (count: number) => count;"],
])("%s is mended", (source, expected) => {
  expect(fixed(source)).toEqual([expected]);
  expect(attempt(alone(expected)).diagnostics).toEqual([]);
});

test.each([
  ["an index would be evaluated twice", kernel(IMPORTS, "list[a++] /= 2; return a;")],
  ["the value has no text of its own", kernel(IMPORTS, "const t = [0.5, 1]; [a, b] = t; return a;")],
  ["it is an element of a loop", kernel(IMPORTS, "for (a of new Float32Array(2)); return a;")],
  [
    "it suits one lane type only",
    `${IMPORTS} const g = <T extends Lane>(x: number): T => x; export const f = () => g<u8>(1);`,
  ],
])("there is no edit where %s", (_, source) => {
  expect(fixed(source)).toEqual([]);
});
