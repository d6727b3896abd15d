// Compiles lanegen/kernels with the compiler in dist/, unless neither has changed since the last time.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { build, formatDiagnostic } from "../dist/index.js";

const IMAGE = "dist/kernels.r2r";
const OUTPUTS = [IMAGE, "dist/kernels.arm64.r2r", ...["js", "d.ts", "cjs", "d.cts"].map((end) => `${IMAGE}.${end}`)];
const STAMP = "build/kernels.sha256";

/** A hash of the inputs and the outputs, so that a change to either is noticed. index.js names its parts by hash. */
function fingerprint() {
  const sources = ["kernels", "dist/prelude"].flatMap((folder) =>
    readdirSync(folder).map((name) => `${folder}/${name}`),
  );
  const hash = createHash("sha256");
  for (const path of ["dist/index.js", ...sources, ...OUTPUTS].filter(existsSync)) {
    hash.update(path).update(readFileSync(path));
  }
  return hash.digest("hex");
}

/** A second build, only for its wrapper, would compile everything again. */
function addCommonJsWrapper() {
  const banner = 'const $url = require("node:url").pathToFileURL(__filename);';
  const options = { format: "cjs", platform: "node", banner, define: { "import.meta.url": "$url" } };
  writeFileSync(`${IMAGE}.cjs`, transformSync(readFileSync(`${IMAGE}.js`), options).code);
  cpSync(`${IMAGE}.d.ts`, `${IMAGE}.d.cts`);
}

/** Node.js takes milliseconds to compile a regular expression the second time that it resolves a package's export. */
function importLoaderByPath() {
  writeFileSync(`${IMAGE}.js`, readFileSync(`${IMAGE}.js`, "utf8").replace('"lanegen/loader"', '"./loader.js"'));
}

export function buildKernels() {
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint()) return;
  console.error("Compiling lanegen/kernels (`node scripts/build.mjs --no-kernels` skips this)");
  const { image, diagnostics } = build({ inputs: ["kernels/index.simd.ts"], out: IMAGE, targetArch: "x64,arm64" });
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  if (!image) {
    // An image from an older compiler would pass the tests in this one's place.
    for (const path of OUTPUTS) rmSync(path, { force: true });
    process.exitCode = 1;
    return;
  }
  addCommonJsWrapper();
  importLoaderByPath();
  mkdirSync("build", { recursive: true });
  writeFileSync(STAMP, fingerprint());
}
