// lanegen/register: after `node --import lanegen/register`, a kernel file can be imported or required like any module.

import module from "node:module";
import { fileURLToPath, pathToFileURL } from "node:url";

const hooksUrl = new URL("./register-hooks.js", import.meta.url);
const load = module.createRequire(import.meta.url);

/** The hooks hold the whole compiler, which a thread loads only if it must. */
const hooks = (): typeof import("./register-hooks.js") => load(fileURLToPath(hooksUrl));

/**
 * Hooks can run in this thread from Node.js 22.15, and the other way is deprecated. But until these releases, one that
 * does so fails on every CommonJS file if another tool, such as tsx, has hooks in the hooks thread.
 */
const FIRST_TO_MIX_HOOKS = ["22.22.3", "24.11.1", "25.1.0"];

function canMixHooks(version: string): boolean {
  const sameMajor = FIRST_TO_MIX_HOOKS.find((first) => Number.parseInt(first, 10) === Number.parseInt(version, 10));
  return version.localeCompare(sameMajor ?? "26", "en", { numeric: true }) >= 0;
}

if (canMixHooks(process.versions.node) && "registerHooks" in module && typeof module.registerHooks === "function") {
  module.registerHooks({ resolve: hooks().resolve, load: hooks().load });
} else {
  module.register(hooksUrl.href);
}

/** The parts of the CommonJS loader that every tool of this kind extends, though Node.js does not declare them. */
interface CommonJs {
  _resolveFilename(request: string, parent?: { filename?: string | null }, ...rest: unknown[]): string;
}
interface Loading {
  _compile(source: string, path: string, format: "module"): void;
}

// `require` never asks the hooks thread, and tsx takes every `.ts` file before it asks any hook, so a kernel would run
// as plain JavaScript. The longest extension wins. These are hidden so that `require("./dot")` does not try them.
for (const extension of [".simd.ts", ".simd.mts"]) {
  const value = (loading: Loading, path: string): void => loading._compile(hooks().moduleFor(path), path, "module");
  Object.defineProperty(load.extensions, extension, { value, writable: true, configurable: true });
}

const commonJs = module as unknown as CommonJs;
const resolveFilename = commonJs._resolveFilename;
commonJs._resolveFilename = function (request, parent, ...rest) {
  const from = /\.simd\.m?js$/.test(request) && parent?.filename;
  const meant = from ? hooks().sourceSpecifier(request, pathToFileURL(from).href) : request;
  return resolveFilename.call(this, meant, parent, ...rest);
};
