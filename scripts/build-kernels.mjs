// Compiles lanegen/kernels with the compiler in dist/, unless neither has changed since the last time.
import { createHash } from "node:crypto";
import { cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { transformSync } from "esbuild";
import { build, formatDiagnostic } from "../dist/index.js";
import { tracerHint } from "./tracer-hint.mjs";

const IMAGE = "dist/kernels.r2r";
const OUTPUTS = [
  IMAGE,
  "dist/kernels.arm64.r2r",
  ...["js", "d.ts", "cjs", "d.cts", "bundled.js"].map((end) => `${IMAGE}.${end}`),
];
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

/**
 * Makes the wrapper's other forms from its text, since a second build would compile everything again. Node.js gets the
 * one that reads the images' files. The rest hold the images, because few bundlers would take the files along.
 */
function addWrappers() {
  const built = readFileSync(`${IMAGE}.js`, "utf8");
  // Node.js takes milliseconds to compile a regular expression the second time that it resolves a package's export.
  const importing = (loader, text) => text.replace('"lanegen/loader"', `"./${loader}"`);
  const embed = (_, name) => `globalThis.Buffer.from("${readFileSync(`dist/${name}`, "base64")}", "base64")`;
  const embedding = built.replace(/new URL\("\.\/(.+?)", import\.meta\.url\)/g, embed);
  const hint = tracerHint("kernels.r2r.js");
  const commonJs = transformSync(importing("loader.cjs", embedding), { format: "cjs", platform: "node" }).code;
  writeFileSync(`${IMAGE}.js`, importing("loader.js", built));
  writeFileSync(`${IMAGE}.bundled.js`, importing("loader.bundled.js", embedding) + hint);
  writeFileSync(`${IMAGE}.cjs`, commonJs + hint);
  cpSync(`${IMAGE}.d.ts`, `${IMAGE}.d.cts`);
}

export function buildKernels() {
  if (existsSync(STAMP) && readFileSync(STAMP, "utf8") === fingerprint()) return;
  console.error("Compiling lanegen/kernels (`node scripts/build.mjs --no-kernels` skips this)");
  const { image, diagnostics } = build({
    inputs: ["kernels/index.simd.ts"],
    out: IMAGE,
    targetArch: "x64,arm64",
    embed: false,
  });
  for (const diagnostic of diagnostics) console.error(formatDiagnostic(diagnostic));
  if (!image) {
    // An image from an older compiler would pass the tests in this one's place.
    for (const path of OUTPUTS) rmSync(path, { force: true });
    process.exitCode = 1;
    return;
  }
  addWrappers();
  mkdirSync("build", { recursive: true });
  writeFileSync(STAMP, fingerprint());
}
