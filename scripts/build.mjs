// Builds dist/. With --types it also writes the type declarations, and fills loader/dist/ for `lanegen-loader`. With
// --no-kernels it leaves out lanegen/kernels, the slow step.
import { createHash } from "node:crypto";
import { cpSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { tracerHint } from "./tracer-hint.mjs";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const withTypes = process.argv.includes("--types");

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
const commonJs = { format: "cjs", outExtension: { ".js": ".cjs" } };

/** Runs a module of the project's source. */
async function importSource(path) {
  const { outputFiles } = await build({ ...bundling, entryPoints: [path], write: false });
  const text = `${outputFiles[0].text}//# sourceURL=${path}`;
  return import(`data:text/javascript,${encodeURIComponent(text)}`);
}

// The loader carries every bridge, so this comes before the bundles. Those for Linux are also written as addons.
const { compileBridge } = await importSource("codegen/bridge/index.ts");
const bridges = {};
for (const name of ["x64", "arm64", "win64"]) {
  const { bytes, ...offsets } = compileBridge(name);
  const file = `lanegen-${name}-${createHash("sha256").update(bytes).digest("hex").slice(0, 8)}.node`;
  bridges[name] = { file, base64: Buffer.from(bytes).toString("base64"), ...offsets };
  if (name !== "win64") writeFileSync(`dist/${file}`, bytes);
}
writeFileSync("loader/bridges.js", `export const BRIDGES = ${JSON.stringify(bridges, null, 2)};\n`);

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
// The loader is made of parts, which loader/code-cache.ts describes. With no templates and no comments, the marks that
// would end a part's text are left only in strings and regular expressions, where an escape means the same.
const { PART_OPENING, PART_CLOSING } = await importSource("loader/code-cache.ts");
const parts = await build({
  ...compact,
  format: "cjs",
  entryPoints: {
    "lanegen-core": "loader/entries/core.ts",
    "lanegen-jit": "loader/jit/x64.ts",
    "lanegen-jit.arm64": "loader/jit/arm64.ts",
  },
  supported: { "template-literal": false },
  legalComments: "none",
  banner: { js: "(function () { var module = {};" },
  footer: { js: "return module.exports; })" },
  write: false,
});
for (const { path, text } of parts.outputFiles) {
  if (/[^\n -~]/.test(text)) throw new Error(`${path} must be ASCII, so write its regular expressions with escapes`);
  writeFileSync(path, PART_OPENING + text.replaceAll("`", "\\x60").replaceAll("${", "$\\x7b") + PART_CLOSING);
}

// In the source, esbuild would rewrite these into a form that no bundler follows.
const requires = `function requireCore() { return require("./lanegen-core.js").default; }
function requireJit() {
  return (process.arch === "arm64" ? require("./lanegen-jit.arm64.js") : require("./lanegen-jit.js")).default;
}`;
const hint = tracerHint("lanegen-traced.js");
const addons = [bridges.x64.file, bridges.arm64.file];
const traced = ["koffi", "./loader.js", "./lanegen-core.js", "./lanegen-jit.js", "./lanegen-jit.arm64.js"];
const tracedText = traced.map((name) => `require("${name}");\n`).join("") + tracerHint(...addons);
writeFileSync("dist/lanegen-traced.js", `// Never run. It names what the loader needs, for tracers.\n${tracedText}`);

const installed = { ...compact, entryPoints: { loader: "loader/entries/installed.ts" } };
await build({ ...installed, define: { OWN_LOCATION: "import.meta.url" }, footer: { js: `${requires}\n${hint}` } });
await build({
  ...installed,
  ...commonJs,
  define: { OWN_LOCATION: "__filename" },
  footer: { js: `${requires}\n${hint}` },
});

const imports = `import coreText from "./lanegen-core.js";
import x64Text from "./lanegen-jit.js";
import arm64Text from "./lanegen-jit.arm64.js";`;
await build({
  ...bundling,
  entryPoints: { "loader.bundled": "loader/entries/bundled.ts" },
  banner: { js: imports },
  footer: { js: hint },
});

const intrinsics = await importSource("intrinsics/declarations.ts");
writeFileSync("dist/intrinsics.d.ts", intrinsics.declarationsText());
writeFileSync("dist/intrinsics.js", intrinsics.runtimeText());

cpSync("aot/prelude", "dist/prelude", { recursive: true });

if (withTypes) {
  const { buildTypes } = await import("./build-types.mjs");
  buildTypes({ index: sharing.index, isa: "isa/public.ts", loader: "loader/index.ts", ...testing });
  for (const name of ["loader", "testing"]) cpSync(`dist/${name}.d.ts`, `dist/${name}.d.cts`);

  rmSync("loader/dist", { recursive: true, force: true });
  const loaderFiles = readdirSync("dist").filter((name) => /^(loader\.|lanegen-)/.test(name));
  for (const name of loaderFiles) cpSync(`dist/${name}`, `loader/dist/${name}`);
  cpSync("LICENSE", "loader/LICENSE");
}

if (!process.argv.includes("--no-kernels")) (await import("./build-kernels.mjs")).buildKernels();
