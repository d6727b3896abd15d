// What the project around a file says about the JavaScript in it: its module format, and the loader that it depends on.

import { existsSync, readFileSync, realpathSync } from "node:fs";
import { basename, dirname, join, resolve } from "node:path";
import { BuildError, type Format, type Runtime } from "./options.js";

export interface Project {
  /** The format in which Node.js runs a `.js` file here without a warning. */
  readonly format: Format;
  readonly runtime: Runtime;
}

type Manifest = Readonly<Record<string, unknown>>;

const DEPENDENCY_KEYS = ["dependencies", "peerDependencies", "optionalDependencies", "devDependencies"];

/** Node.js follows links before it looks for a package.json. The folder need not exist yet. */
function realFolder(folder: string): string {
  if (existsSync(folder)) return realpathSync(folder);
  return dirname(folder) === folder ? folder : join(realFolder(dirname(folder)), basename(folder));
}

/** Where a package.json could govern a folder, nearest first. */
export function manifestPaths(start: string): string[] {
  const paths: string[] = [];
  for (let folder = realFolder(resolve(start)); basename(folder) !== "node_modules"; folder = dirname(folder)) {
    paths.push(join(folder, "package.json"));
    if (dirname(folder) === folder) break;
  }
  return paths;
}

function readManifest(path: string): Manifest {
  try {
    return Object(JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, "")));
  } catch (error) {
    throw new BuildError(`cannot read ${path}: ${(error as Error).message}`, "mend it: the wrappers depend on it");
  }
}

export function projectAround(folder: string): Project {
  let format: Format | undefined;
  for (const path of manifestPaths(folder).filter(existsSync)) {
    const manifest = readManifest(path);
    format ??= manifest.type === "module" ? "esm" : "cjs";
    // A package.json that only sets the format of a folder, such as dist/cjs, is not the project's.
    if (!["name", ...DEPENDENCY_KEYS].some((key) => key in manifest)) continue;
    const hasLoader = DEPENDENCY_KEYS.some((key) => "lanegen-loader" in Object(manifest[key]));
    return { format, runtime: hasLoader ? "lanegen-loader" : "lanegen/loader" };
  }
  // Outside any package, Node.js tells the format from the syntax.
  return { format: format ?? "esm", runtime: "lanegen/loader" };
}
