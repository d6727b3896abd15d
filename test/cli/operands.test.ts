// The operands that `dump --disasm` prints, against GNU objdump's, for every instruction of the kernel library.

import { spawnSync } from "node:child_process";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "lanegen";
import { expect, test } from "vitest";
import { DECODERS, disassemble } from "../../cli/disassembler.js";
import { OpenImage } from "../../cli/dump/image.js";
import { needsCommands } from "../support/needs.js";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { project } from "./support.js";

/** The high half matters, whatever the low half is. */
const WIDE = [0x7ff0000000000000n, 0x100000001n, 0x123456700000009n, 0x12345670000000an, -(2n ** 63n), -(2n ** 52n)];
const CONSTANTS = `import { f32, type i32, type i64, Vector } from "lanegen/intrinsics";
  ${WIDE.map((value, index) => `export const wide${index} = (x: i64, y: i64): i64 => (x * y + ${value}n) ^ y;`).join("\n")}
  export const narrow = (x: i32): i32 => ((x * -1000) & -256) ^ -0x12345678;
  export const least = (x: i64, y: i64): i64 => x * y - 0x80000000n;
  export const real = (x: number): f32 => f32(x * -1.25) * 0.125;
  export function lanes(a: Int32Array, b: Int16Array) {
    Vector.load(a, 0).add(Vector.create<i32>(-3)).xor(Vector.create<i32>(-256)).max(Vector.create<i32>(-77)).store(a, 0);
    b.fill(-300);
  }`;

/**
 * The registers and numbers of an instruction, in order, without what the two tools merely spell differently: sizes of
 * memory operands, scales of 1, displacements of 0, and the base and the sign in which a number is written.
 */
function x64Operands(text) {
  const operands = text
    .replace(/^(rep|\{e?vex\}) /, "")
    .replace(/^imul +(\w+), ?\1,/, "imul $1,")
    .replace(/^\S+ */, "")
    .replace(/\b(\w+ (ptr|bcst)|es:|ds:)|\{1to\d+\}|\*1\b|\+0x0\b|\+0\b/gi, "");
  return numbered(operands, 64);
}

function arm64Operands(text) {
  const operands = text.replace(/^\S+\s*/, "").replace(/, (lsl )?#0(?=\])/, "");
  // objdump gives a list of three or more registers as a range.
  const listed = operands.replace(/v(\d+)(\.\w+) ?- ?v(\d+)\.\w+/, (_, first, lanes, last) =>
    Array.from({ length: last - first + 1 }, (_, index) => `v${Number(first) + index}${lanes}`).join(),
  );
  return numbered(
    listed,
    /^(w|[vz]\d+\.\d*s)/.test(operands) ? 32 : /^z\d+\.h/.test(operands) ? 16 : /^z\d+\.b/.test(operands) ? 8 : 64,
  );
}

function numbered(operands, bits) {
  return (operands.match(/-?\w[\w.]*(?:(?<=\de)[+-]\d+)?/g) ?? []).map((word) => {
    if (!/^-?\d/.test(word)) return word;
    if (word.includes(".")) return `${Number(word)}`;
    const value = word.startsWith("-") ? -BigInt(word.slice(1)) : BigInt(word);
    return `${BigInt.asUintN(bits, value)}`;
  });
}

const TOOLS = {
  x64: { command: "objdump", flags: ["-Mintel"], library: "dist/kernels.r2r", operandsOf: x64Operands },
  arm64: {
    command: "aarch64-linux-gnu-objdump",
    flags: [],
    library: "dist/kernels.arm64.r2r",
    operandsOf: arm64Operands,
  },
};

/** The instructions on which the tools disagree, and how many were compared. */
function compare(arch, path) {
  const { command, flags, operandsOf } = TOOLS[arch];
  const options = { encoding: "utf8", maxBuffer: 2 ** 28 };
  const { stdout } = spawnSync(command, ["-dz", "--no-show-raw-insn", ...flags, path], options);
  const theirs = new Map(
    Array.from(stdout.matchAll(/^ *(\w+):\t(.*)/gm), ([, address, text]) => [Number.parseInt(address, 16), text]),
  );
  const image = new OpenImage(path, readFileSync(path));
  const { file } = image;
  const start = file.sections.find(({ name }) => name === ".text").offset;
  const bodies = file.methods().flatMap(({ index }) => file.annotatedBodies(index));
  const differences = new Set();
  let count = 0;
  for (const code of [...bodies, ...image.thunks().map((thunk) => thunk.code)]) {
    const base = image.offsetOf(code) - start;
    for (const { offset, text } of DECODERS[arch].decode(code)) {
      // objdump counts addresses from the start of the section, and adds comments.
      const other = theirs
        .get(base + offset)
        .replace(/\s+(\/\/|# ).*/, "")
        .replace(/(\w+) <.*>$/, (_, address) => Number.parseInt(address, 16) - base);
      const [ours, expected] = [operandsOf(text), operandsOf(other)];
      // objdump gives a negative immediate as the bits of its operand.
      const agrees = (word, index) =>
        word === expected[index] ||
        (arch === "x64" &&
          /, -\w+$/.test(text) &&
          /^\d/.test(word) &&
          [8, 16, 32].some((bits) => `${BigInt.asUintN(bits, BigInt(word))}` === expected[index]));
      if (ours.length !== expected.length || !ours.every(agrees)) differences.add(`${text} | ${other}`);
      count++;
    }
  }
  return { differences: [...differences], count };
}

test.for(["x64", "arm64"])("on %s, objdump reads the same operands", (arch, context) => {
  needsCommands(context, TOOLS[arch].command);
  const library = compare(arch, join(PACKAGE_ROOT, TOOLS[arch].library));
  expect(library.differences).toEqual([]);
  expect(library.count).toBeGreaterThan(20_000);
  const { image, diagnostics } = compile(CONSTANTS, { targetArch: arch });
  expect(diagnostics).toEqual([]);
  expect(compare(arch, project(context, { image }).path("image")).differences).toEqual([]);
});

test.each([
  [0x25f8fe0c, "mov z12.d, #-0x1000"],
  [0x055b5f3e, "mov z30.h, p11/m, #-7"],
  [0x2538df20, "mov z0.b, #0xf9"],
  [0x2578ff20, "mov z0.h, #0xf900"],
  [0x320103e2, "mov w2, #-0x80000000"],
  [0xf261803f, "tst x1, #-0x80000000"],
])("the word %d is %s", (word, text) => {
  const bytes = new Uint8Array(Uint32Array.of(word).buffer);
  expect(disassemble("arm64", { bytes, instructionBytes: 4, cells: [] })).toMatchObject([{ text }]);
});

test.each([
  ["48b8000000000000f07f", "mov rax, 0x7ff0000000000000"],
  ["48b80100000001000000", "mov rax, 0x100000001"],
  ["48b80000000000000080", "mov rax, -0x8000000000000000"],
  ["48b8ffffffff0000f0ff", "mov rax, -0xfffff00000001"],
  // Users' `lanegen check` patterns hold these spellings.
  ["48b81122334455667788", "mov rax, -0x778899aabbccddef"],
  ["b8ffffffff", "mov eax, -1"],
  ["4883e0f0", "and rax, -0x10"],
  ["660f70c0b1", "pshufd xmm0, xmm0, -0x4f"],
])("%s is %s", (digits, text) => {
  const bytes = Buffer.from(digits, "hex");
  expect(disassemble("x64", { bytes, instructionBytes: bytes.length, cells: [] })).toMatchObject([{ text }]);
});
