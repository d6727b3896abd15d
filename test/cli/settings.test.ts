import { join } from "node:path";
import { expect, test } from "vitest";
import { normalizeArguments } from "../../cli/arguments.js";
import { withConfig } from "../../cli/build/config.js";
import { buildCommand } from "../../cli/commands/build.js";
import { project } from "./support.js";

const normal = (...words) => normalizeArguments(buildCommand(), words);

const SAVED = {
  "UTF-8": (text) => text,
  "a byte-order mark and CRLF": (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`,
  "UTF-16": (text) => Buffer.from(`\uFEFF${text}`, "utf16le"),
  "a code page in a comment": (text) => Buffer.concat([Buffer.from("# größe\n", "latin1"), Buffer.from(text)]),
};

test.for([
  ["--instruction-set:avx2,-fma", "--instruction-set avx2,-fma"],
  ["--Instruction-Set=AVX2 --od -O", "--instruction-set AVX2 --Od --optimize"],
  ["-o:one:a=b.r2r -o=x", "--out one:a=b.r2r --out x"],
  ["-o @scope/x.r2r --variant -avx512", "--out @scope/x.r2r --variant -avx512"],
  ["-- @x --out:y", "-- @x --out:y"],
])("%s", ([typed, expected]) => {
  expect(normal(...typed.split(" "))).toEqual(expected.split(" "));
});

test("options that only .NET has, and those of a C compiler, are told what to do", () => {
  for (const word of ['-r:"System.Runtime.dll"', "--composite", "--InputBubble", "--perfmap-format-version:1"]) {
    expect(() => normal(word)).toThrow("is an option of Crossgen2 that means nothing for kernels");
  }
  expect(() => normal("-Os")).toThrow(expect.objectContaining({ hint: "write --Os" }));
  expect(normal("--", "-r")).toEqual(["--", "-r"]);
});

test("a value that is empty or not wanted is refused", () => {
  expect(() => normal("--instruction-set=")).toThrow("--instruction-set needs a value");
  expect(() => normal("-o", "")).toThrow("--out needs a value");
  expect(() => normal("--map:false")).toThrow("--map takes no value");
});

test.for(Object.keys(SAVED))("a response file and a config file saved with %s", (form, context) => {
  const { path, folder } = project(context, {
    rsp: SAVED[form]('--variant:"avx2, fma"  # why\n\n"my größe.simd.ts" -o a\\b#1\n'),
    yaml: SAVED[form]("inputs: [größe.simd.ts]\ninstruction-set:\u00a0avx2, bmi\nmap: yes\n"),
  });
  expect(normal(`@${path("rsp")}`)).toEqual(["--variant", "avx2, fma", "my größe.simd.ts", "--out", "a/b#1"]);
  expect(withConfig(path("yaml"), {})).toEqual({
    inputs: [join(folder, "größe.simd.ts")],
    instructionSet: ["avx2, bmi"],
    map: true,
  });
});

test("a faulty response file is named", (context) => {
  const { path } = project(context, {
    open: '\n-o "x\n',
    joined: "--map ^\n-q",
    latin: Buffer.from("größe.simd.ts", "latin1"),
  });
  const failure = (name, where, message) =>
    expect(() => normal(`@${path(name)}`)).toThrow(expect.objectContaining({ where: path(where), message }));
  failure("open", "open:2", "a quotation mark is not closed");
  failure("joined", "joined:1", "a lone ^ continues a line only in a shell");
  failure("latin", "latin:1", "this is not UTF-8 or UTF-16 text");
  failure("absent", "absent", "cannot read the response file: no such file or directory");
});

test("the config file holds every flag of a build, and flags win", (context) => {
  const { path } = project(context, {
    all: `inputs: k.simd.ts
out: dist/k.r2r
format: cjs
runtime: lanegen-loader
embed: true
warn-bounds-checks: true
disable-warnings: [unknown-tag]
warnings-as-errors: true
targetarch: x64
targetOs: linux
instruction-set: &base [sse4.2, aes]
optimistic-instruction-set: none
variants: [x86-64-v3, [avx512, gfni], *base]
max-vectort-bitwidth: 256
optimize: false
optimize-space: true
verify: true
remarks: true
print-after: [import]
skip-pass: prove
time-passes: true
map: true
verbose: true
quiet: false
`,
    empty: "# nothing yet\n",
  });
  const settings = withConfig(path("all"), {});
  expect(settings).toMatchObject({
    out: path("dist/k.r2r"),
    instructionSet: ["sse4.2", "aes"],
    variant: ["x86-64-v3", "avx512,gfni", "sse4.2,aes"],
    maxVectortBitwidth: "256",
    optimize: false,
  });
  const flags = buildCommand().options.map((option) => option.attributeName());
  expect(flags.filter((name) => settings[name] === undefined)).toEqual([
    "watch",
    "Ot",
    "Os",
    "Od",
    "optimizeTime",
    "optimizeDisabled",
    "config",
    "config",
  ]);
  const given = { instructionSet: ["sse3"], optimize: true, out: "x.r2r" };
  expect(withConfig(path("all"), given)).toEqual({ ...settings, ...given });
  expect(withConfig(path("empty"), given)).toEqual(given);
});

test.for([
  ["out: x\ninstrution-set: avx2", 2, "unknown key `instrution-set`", "did you mean `instruction-set`?"],
  ["out: x\n\ninstruction-set: avx3", 3, "did you mean avx, avx2?"],
  ["out: x\ntargetarch: mips", 2, "unknown target architecture"],
  ["variants: ['-fma']\ninstruction-set: fma", 1, "variant 1 leaves out fma"],
  ["max-vectort-bitwidth: 100", 1, "must be 128, 256 or 512"],
  ["map: true\noptimize: maybe", 2, "must be true or false"],
  ["map: true\nout:", 2, "`out` has no value"],
  ["map: true\nout: [a, b]", 2, "`out` needs a plain value"],
  ["instruction-set: avx\ninstructionSet: avx2", 2, "given twice"],
  ["out: x\nout: y", 2, "given twice"],
  ["out: x\nmap: [", 2, "not valid YAML"],
  ["- a", 1, "expected keys with values"],
])("the config %j fails at its line", ([text, line, message, hint], context) => {
  const { path } = project(context, { yaml: text });
  const expected = { where: path(`yaml:${line}`), message: expect.stringContaining(message), ...(hint && { hint }) };
  expect(() => withConfig(path("yaml"), {})).toThrow(expect.objectContaining(expected));
});
