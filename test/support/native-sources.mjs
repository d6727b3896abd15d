// A Vitest plugin that has Node.js itself load the product's modules. Vitest would turn each use of an import into a
// call of a getter, which slows the compiler down. The modules are written to build/sources/ without their types.

import { cpSync, readFileSync } from "node:fs";
import { dirname, join, relative, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { glob } from "tinyglobby";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));
const FOLDER = join(ROOT, "build/sources");

export async function nativeSources() {
  const { include, exclude } = JSON.parse(readFileSync(join(ROOT, "tsconfig.json"), "utf8"));
  const patterns = include.map((folder) => `${folder}/**/*.ts`);
  const sources = await glob(patterns, { cwd: ROOT, ignore: [...exclude, "**/*.d.ts"] });
  await build({
    absWorkingDir: ROOT,
    entryPoints: sources,
    outbase: ".",
    outdir: FOLDER,
    target: "node20.19",
    sourcemap: "inline",
    sourcesContent: false,
  });
  cpSync(join(ROOT, "aot/prelude"), join(FOLDER, "aot/prelude"), { recursive: true });
  cpSync(join(ROOT, "loader/bridges.js"), join(FOLDER, "loader/bridges.js"));

  const modules = new Set(sources.map((path) => path.replace(/\.ts$/, ".js")));
  return {
    name: "native-sources",
    enforce: "pre",
    resolveId(specifier, importer) {
      if (!importer || !specifier.startsWith(".")) return null;
      const path = relative(ROOT, resolve(dirname(importer), specifier)).replaceAll(sep, "/");
      return modules.has(path) ? join(FOLDER, path).replaceAll(sep, "/") : null;
    },
  };
}
