import { pathBeside } from "../builtins.js";
import { readPart, runPart } from "../code-cache.js";
import type * as Core from "./core.js";

const FILE = "lanegen-core.js";

/** The parts as a bundler has taken them along. */
export interface Bundled {
  core(): string;
  jit(): string;
}

/** Runs the core for the entry at this location. */
export function startCore(location: string | undefined, bundled: Bundled, mayBeInstalled: boolean): typeof Core {
  const path = pathBeside(location, FILE);
  const installed = mayBeInstalled ? readPart(path) : undefined;
  const { exports, save } = runPart(path ?? FILE, installed ?? bundled.core());
  const core = exports as typeof Core;
  Object.assign(core.installation, { location, onBound: save, bundledJit: installed ? undefined : bundled.jit });
  return core;
}
