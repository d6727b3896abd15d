// Runs a TypeScript script of this project against the built package, by bundling it into build/scripts/.
import { spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

process.chdir(fileURLToPath(new URL("..", import.meta.url)));

const [script, ...args] = process.argv.slice(2);
const outfile = `build/scripts/${script.replaceAll("/", "-").replace(/\.ts$/, ".mjs")}`;
await build({
  absWorkingDir: process.cwd(),
  entryPoints: [script],
  outfile,
  bundle: true,
  packages: "external",
  platform: "node",
  format: "esm",
  logLevel: "warning",
});
process.exitCode = spawnSync(process.execPath, [outfile, ...args], { stdio: "inherit" }).status ?? 1;
