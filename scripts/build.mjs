// Builds dist/: one self-contained file per entry point, so that importing the loader reads no compiler code.
// With --types it also writes the type declarations. With --no-kernels it leaves out lanegen/kernels, the slow step.
import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const entryPoints = {
  disassembler: "cli/disassembler.ts",
  index: "aot/index.ts",
  isa: "isa/index.ts",
  register: "aot/register/index.ts",
  "register-hooks": "aot/register/hooks.ts",
  testing: "loader/testing/index.ts",
};

const bundling = {
  outdir: "dist",
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  target: "node20.19",
  logLevel: "warning",
};

await build({ ...bundling, entryPoints });

// These two are parsed at start-up. Names are kept and lines are short, so that stack traces stay readable.
const compact = { ...bundling, minifyWhitespace: true, minifySyntax: true, lineLimit: 120 };
await build({ ...compact, entryPoints: { loader: "loader/index.ts" } });

// The JIT is a plain script whose value is its exports, since Node.js has no code cache for modules.
await build({
  ...compact,
  entryPoints: { jit: "loader/jit/index.ts" },
  format: "iife",
  globalName: "jit",
  banner: { js: "(function () {" },
  footer: { js: "return jit;\n})();" },
});

// The command line is split into parts, so that a command loads only what it needs. They lie beside the other
// bundles, since the compiler and the loader find their files relative to their own.
const commandLine = { cli: "cli/main.ts", "cli-dump": "cli/main-dump.ts" };
for (const name of readdirSync("dist")) if (name.startsWith("cli-part-")) rmSync(`dist/${name}`);
await build({ ...bundling, entryPoints: commandLine, splitting: true, chunkNames: "cli-part-[hash]" });

const generator = await build({
  entryPoints: ["intrinsics/declarations.ts"],
  bundle: true,
  format: "esm",
  write: false,
});
const intrinsics = await import(`data:text/javascript,${encodeURIComponent(generator.outputFiles[0].text)}`);
writeFileSync("dist/intrinsics.d.ts", intrinsics.declarationsText());
writeFileSync("dist/intrinsics.js", intrinsics.runtimeText());

cpSync("aot/prelude", "dist/prelude", { recursive: true });

if (process.argv.includes("--types")) {
  const options = ["--declaration", "--emitDeclarationOnly", "--noCheck", "--outDir", "dist/types"];
  execFileSync(process.execPath, ["node_modules/typescript/bin/tsc", ...options], { stdio: "inherit" });
}

if (!process.argv.includes("--no-kernels")) (await import("./build-kernels.mjs")).buildKernels();
