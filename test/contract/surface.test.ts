// All that users may rely on. A name can be added to these lists, but never taken out of one.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { parse } from "@babel/parser";
import { globSync } from "tinyglobby";
import { expect, test } from "vitest";
import { withConfig } from "../../cli/build/config.js";
import { buildCommand } from "../../cli/commands/build.js";
import { checkCommand } from "../../cli/commands/check.js";
import { cpuCommand } from "../../cli/commands/cpu.js";
import { dumpCommand } from "../../cli/commands/dump.js";
import { initCommand } from "../../cli/commands/init.js";
import { intrinsicsCommand } from "../../cli/commands/intrinsics.js";
import { project } from "../cli/support.js";
import { PACKAGE_ROOT } from "../support/run-node.js";

const words = (text = "") => text.split(/\s+/).filter(Boolean).sort();
const read = (path) => readFileSync(join(PACKAGE_ROOT, path), "utf8");
const manifestOf = (folder) => JSON.parse(read(`${folder}/package.json`));

const LOADER = {
  values: "load allocate detectCpu hostCpu ImageError PlatformNotSupportedError",
  types: "Image ImageSource Kernel LoadOptions MethodStatus Mode",
};

const EXPORTS = {
  ".": {
    values: "build compile formatDiagnostic formatRemark",
    types:
      "BuildOptions BuildResult CompileOptions CompileResult CompilerOptions Diagnostic Edit Fix LoopReport PrintedGraph Progress Summary",
  },
  "./loader": LOADER,
  "./isa": { values: "decodeCpuid decodeHwcaps", types: "Architecture Cpu Cpuid DetectedCpu InstructionSet Xgetbv" },
  "./testing": { values: "onEachTier", types: "Tier" },
  "./intrinsics": {
    values: `i8 u8 i16 u16 i32 u32 i64 u64 f32 f64 int BitOperations BitConverter
      FloatComparisonMode FloatRoundingMode SveMaskPattern
      Vector Vector64 Vector128 Vector256 Vector512 Vector2 Vector3 Vector4
      X86Base X86Serialize Lzcnt Bmi1 Bmi2 Sse Sse2 Sse3 Ssse3 Sse41 Sse42 Popcnt Avx F16c Fma Avx2 AvxVnni
      Avx512F Avx512BW Avx512CD Avx512DQ Avx512Vbmi Avx512Vbmi2 Avx512Vnni Avx512Vpopcntdq Avx512Bitalg Avx512Ifma
      Avx512Bf16 Aes Pclmulqdq Gfni Sha ArmBase AdvSimd ArmAes Crc32 Dp Rdm Sha1 Sha256 Sve Sve2`,
    types: "Lane FloatLane IntegerLane ArrayOf",
  },
  "./kernels": {
    values: `sum sumOfSquares maxAbs dot cosine squaredDistance addScalar addScale scale sdcaL1Update
      addScaleSparse dotSparse sdcaL1UpdateSparse matrixProduct matrixTimesVector transposeTimesVector
      dotInt8 hammingDistance topKByCosine topKByDistance topKByDot count indexOfAny isUtf8
      encodeBase64 decodeBase64 crc32 crc32Update crc32c crc32cUpdate rgbaToGrey convolve3x3`,
  },
};

const OTHER_ENTRIES = "./register ./kernels.r2r ./kernels.arm64.r2r ./package.json";

/** The fields of what users pass in and get back. */
const FIELDS = {
  "dist/index.d.ts": {
    CompilerOptions: `instructionSet optimisticInstructionSet variants maxVectorTBitwidth targetArch targetOs optimize
      optimizeSpace verify warnBoundsChecks disableWarnings warningsAsErrors onProgress
      remarks printAfter skipPasses onGraph onTime`,
    CompileOptions: "fileName files",
    BuildOptions: "inputs out settingsFiles",
    WrapperOptions: "format runtime embed",
    Diagnostic: "severity code file line column length message hint fixes excerpt excerptColumn",
    Fix: "title edits",
    Edit: "start end text",
    LoopReport: "file line column vectorised message",
    PrintedGraph: "method target pass text",
    Progress: "arch method done total",
    Summary: "arch baseline optimistic exports methods bodies imageBytes needsJit",
  },
  "dist/loader.d.ts": {
    LoadOptions: "disable maxVectorBits mode recompile",
    Image: "exports cpu status dispose",
    Kernel: "async prepare transfer",
    MethodStatus: "source missing conflicting reason",
    Cpu: "arch sets vectorBits",
    DetectedCpu: "arch sets unusable slowAt512 sveBits",
  },
  "dist/testing.d.ts": { Tier: "name cpu" },
};

const FLAGS = {
  init: "",
  build: `-o --out -w --watch --format --runtime --embed --no-embed --instruction-set --optimistic-instruction-set --variant
    --max-vectort-bitwidth --targetarch --targetos -O --optimize --Od --optimize-disabled --verify --warn-bounds-checks
    --remarks --print-after --skip-pass --time-passes
    --Os --Ot --optimize-space --optimize-time
    --disable-warning --warnings-as-errors
    --map --verbose -q --quiet --config --no-config`,
  dump: "--method --disasm --raw --thunks --il --why --cpu --max-vector-bits --fail-on-jit --verify --diff --html --json",
  check: "",
  cpu: "--json",
  intrinsics: "--json",
};

const CONFIG = `inputs: [k.simd.ts]
out: k.r2r
format: esm
runtime: lanegen-loader
embed: true
targetarch: x64
targetos: linux
instruction-set: x86-64-v2
optimistic-instruction-set: none
variants: [x86-64-v3]
max-vectort-bitwidth: 256
optimize: true
optimize-space: true
verify: true
remarks: true
print-after: import
skip-pass: prove
time-passes: true
disable-warnings: unknown-tag
warnings-as-errors: true
warn-bounds-checks: true
map: true
verbose: true
quiet: true
`;

const VARIABLES =
  "ADDON RECOMPILE MODE DISABLE MAX_VECTOR_BITS LOG JIT_DISASM JIT_PRINT_AFTER JIT_SKIP_PASS JIT_TIME_PASSES PERF_MAP CODE_CACHE DEBUG";
const WARNING_CODES = "INTERPRETER JIT_RETRY";

const statementsIn = (path) =>
  parse(read(path), { sourceType: "module", plugins: [["typescript", { dts: true }]] }).program.body;

function declaredExports(path) {
  const names = statementsIn(path)
    .filter(({ type }) => type === "ExportNamedDeclaration")
    .flatMap(({ declaration, specifiers }) =>
      declaration
        ? (declaration.declarations ?? [declaration]).map(({ id }) => id.name)
        : specifiers.map(({ exported }) => exported.name),
    );
  return [...new Set(names)].sort();
}

/** Every file that some condition of an entry leads to. */
const filesOf = (entry) => (typeof entry === "string" ? [entry] : Object.values(entry).flatMap(filesOf));

function expectExports(folder, entry, { values, types = "" }) {
  for (const file of new Set(filesOf(entry))) {
    const path = join(folder, file);
    if (/\.d\.c?ts$/.test(file)) expect(declaredExports(path), path).toEqual(words(`${values} ${types}`));
    else
      expect(Object.keys(createRequire(import.meta.url)(join(PACKAGE_ROOT, path))).sort(), path).toEqual(words(values));
  }
}

test("the packages' entries and commands", () => {
  const { exports, bin } = manifestOf(".");
  expect(Object.keys(exports).sort()).toEqual(words(`${Object.keys(EXPORTS).join(" ")} ${OTHER_ENTRIES}`));
  expect(Object.keys(bin)).toEqual(["lanegen", "lanegen-dump"]);
  expect(Object.keys(manifestOf("loader").exports)).toEqual([".", "./package.json"]);
});

test.each(Object.keys(EXPORTS))("the exports of lanegen's %s, in every format and in its types", (name) => {
  expectExports(".", manifestOf(".").exports[name], EXPORTS[name]);
});

test("lanegen-loader has the exports of lanegen/loader", () => {
  expectExports("loader", manifestOf("loader").exports["."], LOADER);
});

test.each(Object.keys(FIELDS))("the fields of the types in %s", (path) => {
  const declarations = statementsIn(path).map((statement) => statement.declaration ?? statement);
  for (const [name, fields] of Object.entries(FIELDS[path])) {
    const { body } = declarations.find(({ id }) => id?.name === name).body;
    expect(body.map(({ key }) => key.name).sort(), name).toEqual(words(fields));
  }
});

test("the commands and their flags", (context) => {
  const help = project(context).lanegen("--help").stdout.split("Commands:")[1];
  expect(help.match(/(?<=^ {2})\w+/gm)).toEqual([...Object.keys(FLAGS), "help"]);
  for (const make of [initCommand, buildCommand, dumpCommand, checkCommand, cpuCommand, intrinsicsCommand]) {
    const command = make();
    const flags = command.options.flatMap(({ short, long }) => [short ?? [], long].flat());
    expect(flags.sort(), command.name()).toEqual(words(FLAGS[command.name()]));
  }
});

test("the config keys", (context) => {
  const { path } = project(context, { "lanegen.yaml": CONFIG });
  const settings = Object.values(withConfig(path("lanegen.yaml"), {}));
  expect(settings).toHaveLength(CONFIG.trim().split("\n").length);
  expect(settings).not.toContain(undefined);
});

test("the environment variables, and the codes of warnings", () => {
  const sources = globSync("{aot,cli,codegen,loader}/**/*.ts", { cwd: PACKAGE_ROOT }).map(read).join("\n");
  const names = sources.match(/(?<=(?:"|env\.)LANEGEN_)\w+/g);
  expect([...new Set(names)].sort()).toEqual(words(`${VARIABLES} ${WARNING_CODES}`));
});
