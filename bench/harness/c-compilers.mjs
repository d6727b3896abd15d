// Builds C into shared libraries, cached by the hash of all that goes into them.
import { execFileSync, spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { basename, join } from "node:path";
import koffi from "koffi";
import { detectCpu, hostCpu } from "lanegen/loader";
import { memoised } from "./memoised.mjs";
import { outputPath, projectPath } from "./paths.mjs";

export const C_COMPILERS = ["gcc", "clang-19"];

/** Floats behave as in a kernel: nothing is reassociated or fused unasked, and nothing sets `errno`. */
const C_FLAGS = ["-O3", "-march=native", "-ffp-contract=off", "-fno-math-errno"];

/** Hidden symbols are called directly, as in a static program. */
const LIBRARY_FLAGS = ["-shared", "-fPIC", "-fvisibility=hidden", "-Wall", "-Werror"];

const HEADERS = projectPath("bench/c");

/** The first line of `--version`, or null if the compiler is not installed. */
const compilerVersion = memoised((compiler) => {
  const { error, stdout } = spawnSync(compiler, ["--version"], { encoding: "utf8" });
  return error ? null : stdout.split("\n")[0];
});

export const compilerVersions = () => C_COMPILERS.map((compiler) => compilerVersion(compiler) ?? `no ${compiler}`);

export const installedCompilers = () => C_COMPILERS.filter((compiler) => compilerVersion(compiler));

/** Builds and loads `file`, with `prototypes` included first, and `driver` as a translation unit of its own. */
export function loadC(compiler, file, { prototypes, driver }, loadOptions) {
  const { sets, vectorBits } = hostCpu(loadOptions);
  // Where the options or LANEGEN_DISABLE withhold AVX-512, C goes without it too.
  const withheld = [...sets].includes("avx512") ? [] : ["-mno-avx512f"];
  const flags = [...C_FLAGS, ...withheld, ...LIBRARY_FLAGS, `-DVECTOR_BITS=${vectorBits}`, `-I${HEADERS}`];
  const texts = [file, ...readdirSync(HEADERS).map((name) => join(HEADERS, name))].map((path) =>
    readFileSync(path, "utf8"),
  );
  const key = JSON.stringify([compilerVersion(compiler), flags, [...detectCpu().sets], texts, prototypes, driver]);
  const hash = createHash("sha256").update(key).digest("hex").slice(0, 12);
  const stem = outputPath(`c/${basename(file, ".c")}-${compiler}-${hash}`);
  if (!existsSync(`${stem}.so`)) {
    writeFileSync(`${stem}.h`, prototypes);
    writeFileSync(`${stem}.c`, driver);
    execFileSync(compiler, [...flags, "-include", `${stem}.h`, file, `${stem}.c`, "-lm", "-o", `${stem}.partial`]);
    renameSync(`${stem}.partial`, `${stem}.so`);
  }
  return koffi.load(`${stem}.so`);
}
