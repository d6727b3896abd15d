// Builds dist/. With --types it also writes the type declarations, and fills loader/dist/ for `lanegen-loader`. With
// --no-kernels it leaves out lanegen/kernels, the slow step.
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const withTypes = process.argv.includes("--types");
const JITS = { "lanegen-jit": "loader/jit/x64.ts", "lanegen-jit.arm64": "loader/jit/arm64.ts" };

// What an older build left must not be packed. The results of the slow steps stay until those steps run again.
mkdirSync("dist", { recursive: true });
for (const name of readdirSync("dist")) {
  const isKept = name.startsWith("kernels.") || (!withTypes && /\.d\.c?ts$/.test(name));
  if (!isKept) rmSync(`dist/${name}`, { recursive: true });
}

const bundling = {
  // esbuild notes the working directory when it is imported.
  absWorkingDir: process.cwd(),
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20.19",
  logLevel: "warning",
};
const commonJs = { format: "cjs", outExtension: { ".js": ".cjs" }, define: { "import.meta.url": "undefined" } };

// These share the compiler, in parts, so that each loads only what it needs. The parts lie beside the other bundles,
// since the compiler and the loader find their files relative to their own.
const sharing = {
  cli: "cli/main.ts",
  "cli-dump": "cli/main-dump.ts",
  disassembler: "cli/disassembler.ts",
  index: "index.ts",
  "register-hooks": "register-hooks.ts",
};
await build({ ...bundling, entryPoints: sharing, splitting: true, chunkNames: "part-[hash]" });

// Node.js can require an ES module. The CommonJS twins are for tools with a `require` of their own, such as Jest.
const testing = { testing: "loader/testing/index.ts" };
await build({ ...bundling, entryPoints: { isa: "isa/public.ts", register: "register.ts", ...testing } });
await build({ ...bundling, ...commonJs, entryPoints: testing });

// These are parsed at start-up. Names are kept and lines are short, so that stack traces stay readable.
const compact = { ...bundling, minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };
const loader = {
  ...compact,
  entryPoints: { loader: "loader/index.ts" },
  // As loader/lazy-jit.ts explains. In the source, esbuild would rewrite it into a form that no bundler follows.
  footer: {
    js: `function requireJit() {
  return process.arch === "arm64" ? require("./lanegen-jit.arm64.cjs") : require("./lanegen-jit.cjs");
}`,
  },
};
await build(loader);
await build({ ...loader, ...commonJs });
await build({ ...compact, ...commonJs, entryPoints: JITS });

const generator = await build({ ...bundling, entryPoints: ["intrinsics/declarations.ts"], write: false });
const intrinsics = await import(`data:text/javascript,${encodeURIComponent(generator.outputFiles[0].text)}`);
writeFileSync("dist/intrinsics.d.ts", intrinsics.declarationsText());
writeFileSync("dist/intrinsics.js", intrinsics.runtimeText());

cpSync("aot/prelude", "dist/prelude", { recursive: true });

if (withTypes) {
  const { buildTypes } = await import("./build-types.mjs");
  buildTypes({ index: sharing.index, isa: "isa/public.ts", ...loader.entryPoints, ...testing });
  for (const name of ["loader", "testing"]) cpSync(`dist/${name}.d.ts`, `dist/${name}.d.cts`);

  rmSync("loader/dist", { recursive: true, force: true });
  const loaderFiles = readdirSync("dist").filter((name) => /^(loader|lanegen-jit)\./.test(name));
  for (const name of loaderFiles) cpSync(`dist/${name}`, `loader/dist/${name}`);
  cpSync("LICENSE", "loader/LICENSE");
}

if (!process.argv.includes("--no-kernels")) (await import("./build-kernels.mjs")).buildKernels();
