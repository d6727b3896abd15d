import { renameSync, writeFileSync } from "node:fs";
import { pathToFileURL } from "node:url";
import { build } from "esbuild";
import { outputPath, projectPath } from "./paths.mjs";

/** Imports a TypeScript module of bench/. Its bundle lies as deep as harness/, so `projectPath` holds there too. */
export async function importTypeScript(path) {
  const { outputFiles } = await build({
    entryPoints: [projectPath(`bench/${path}`)],
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    write: false,
  });
  const file = outputPath(`${path.replaceAll("/", "-")}.mjs`);
  writeFileSync(`${file}.${process.pid}`, outputFiles[0].contents);
  renameSync(`${file}.${process.pid}`, file);
  return import(pathToFileURL(file).href);
}
