// Every form of every table, with several values in each field, against LLVM's assembler.

import { spawnSync } from "node:child_process";
import { expect, test } from "vitest";
import {
  accepts,
  allForms,
  encode,
  fieldBits,
  findForm,
  formNamed,
  OPERAND_SYNTAX,
} from "../../codegen/arm64/encoding/forms.js";
import { doubleToBits } from "../../il/float-bits.js";
import { needsCommands } from "../support/needs.js";

const FEATURES = { neon: "neon", rdma: "rdm", sha1: "sha2" };
const SAMPLES = 4;

const IMMEDIATES = [
  ...Array.from({ length: 27 }, (_, bit) => [2 ** bit, 2 ** bit - 1, -(2 ** bit), 0x2aaaaaa % 2 ** bit]).flat(),
  ...[0xff00ff0000ffff00n, 0x5555555555555555n, 0xf00000000000000fn, 0x0ff00ff00ff00ff0n, 0x8000000180000001n],
  ...[1, -0.125, 31, 2.5].map(doubleToBits),
].map(BigInt);

const validValues = new Map();

function immediateSample(operand, sample, slot) {
  const { encoding, width, scale } = operand;
  if (!validValues.has(encoding)) validValues.set(encoding, []);
  validValues.get(encoding)[width] ??= [...new Set(IMMEDIATES)]
    .filter((value) => encoding.encode(value, width) !== undefined)
    .sort((first, second) => Number(first - second));
  const valid = validValues.get(encoding)[width];
  return valid[Math.round((((sample + slot) % SAMPLES) * (valid.length - 1)) / (SAMPLES - 1))] * scale;
}

/** Registers differ from one another, which some instructions need. */
const sampleOf = (form, sample) =>
  form.operands.map((operand, slot) =>
    operand.kind === "register"
      ? ([0, 21, 10, 25][sample] + slot) % Math.min(31, 2 ** operand.width)
      : immediateSample(operand, sample, slot),
  );

function print({ syntax, operands }, values) {
  return syntax.replace(OPERAND_SYNTAX, (_, letter, register, _stack, suffix = "", count = 1, ...rest) => {
    const slot = operands.findIndex(({ field }) => field === (register ?? rest[1] ?? rest[2]));
    const value = values[slot];
    if (letter) return Array.from({ length: count }, (_, next) => letter + ((value + next) % 32) + suffix).join(", ");
    const isLane = syntax[rest[4] - 1] === "[";
    return operands[slot].encoding.print?.(value) ?? (isLane ? `${value}` : `#${value}`);
  });
}

/** `movprfx` must be followed by an instruction that it can prefix, or by a breakpoint. */
const separated = (text) => (text.startsWith("movprfx") ? `${text}\nbrk #0` : text);

function assemble(lines, set) {
  const { stdout, stderr } = spawnSync(
    "llvm-mc-19",
    ["-triple=aarch64", `-mattr=+${FEATURES[set] ?? set}`, "-show-encoding"],
    {
      input: lines.map(separated).join("\n"),
      encoding: "utf8",
      maxBuffer: 2 ** 28,
    },
  );
  expect(stderr.slice(0, 2000)).toBe("");
  return [...stdout.matchAll(/^\t(?!brk\t).*encoding: \[0x(..),0x(..),0x(..),0x(..)\]/gm)].map((bytes) =>
    bytes.slice(1).reverse().join(""),
  );
}

test("every form agrees with llvm-mc, given only the set that its row names", (context) => {
  needsCommands(context, "llvm-mc-19");
  const forms = allForms();
  for (const set of new Set(forms.map(({ needs }) => needs))) {
    const cases = forms
      .filter(({ needs }) => needs === set)
      .flatMap((form) => Array.from({ length: SAMPLES }, (_, sample) => [form, sampleOf(form, sample)]));
    const lines = cases.map(([form, values]) => print(form, values));
    const expected = assemble(lines, set);
    expect(expected.length).toBe(cases.length);
    const wrong = cases.flatMap(([form, values], index) => {
      const ours = encode(form, values).toString(16).padStart(8, "0");
      return ours === expected[index] ? [] : [`${lines[index]}: ${ours}, not ${expected[index]}`];
    });
    expect(wrong.slice(0, 30)).toEqual([]);
  }
});

test("each form has a name of its own, by which it is found", () => {
  const forms = allForms();
  const names = forms.map(({ name }) => name).sort();
  expect(names.filter((name, index) => name === names[index + 1])).toEqual([]);
  expect(forms.filter(({ name, bits }) => findForm(name)?.bits !== bits)).toEqual([]);
});

test("all 5334 logical immediates have distinct encodings", () => {
  const [, , operand] = formNamed("and x, x, #").operands;
  const encodings = new Set();
  for (let size = 2n; size <= 64n; size *= 2n) {
    for (let ones = 1n; ones < size; ones++) {
      for (let rotation = 0n; rotation < size; rotation++) {
        const run = ((1n << ones) - 1n) << rotation;
        const element = BigInt.asUintN(Number(size), run | (run >> size));
        encodings.add(fieldBits(operand, element * ((2n ** 64n - 1n) / (2n ** size - 1n))));
      }
    }
  }
  expect(encodings.has(undefined)).toBe(false);
  expect(encodings.size).toBe(5334);
});

test("an operand that does not fit is refused", () => {
  for (const value of [0, -1, 5, 0x1234]) expect(accepts("and x, x, #", value)).toBe(false);
  for (const offset of [-8, 4, 32768]) expect(accepts("ldr x, [x, #]", offset)).toBe(false);
  expect(() => encode(formNamed("mul v.8h, v.8h, v.h[#]"), [0, 0, 16, 0])).toThrow("cannot be 16");
  expect(() => formNamed("mul v.2d, v.2d, v.2d")).toThrow("no instruction");
});
