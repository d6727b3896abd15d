// Fetches the JIT and the interpreter when a method first needs them.
//
// As installed, their file lies beside the loader's, and is run with a code cache. A bundler that takes the loader
// elsewhere leaves that file behind, but follows the `require` in `requireJit`, and so takes a copy along.

import type { ImageFile } from "../image-format/reader.js";
import type { Cpu } from "../isa/cpu.js";
import { fileSystem, OWN_URL } from "./builtins.js";
import { type CachedModule, requireWithCodeCache } from "./code-cache.js";
import type { Jit } from "./jit/index.js";
import type * as Bundle from "./jit/x64.js";

/** scripts/build.mjs appends it. It fails in an ES module that has not been bundled. */
declare function requireJit(): unknown;

/** A name that no file beside someone else's bundle will have. */
const FILE = process.arch === "arm64" ? "lanegen-jit.arm64.cjs" : "lanegen-jit.cjs";

function fetchJit(): CachedModule {
  const location = OWN_URL?.startsWith("file:") ? new URL(FILE, OWN_URL) : undefined;
  if (location && fileSystem().existsSync(location)) return requireWithCodeCache(location);
  try {
    return { exports: requireJit(), save() {} };
  } catch (cause) {
    const advice = "install the loader's package again, or if it is bundled, mark it as external";
    throw new Error(`a kernel needs the JIT or the interpreter, but ${FILE} did not load: ${advice}`, { cause });
  }
}

let fetched: CachedModule | undefined;

/** Returns a function that gives the image's JIT. */
export function lazyJit(file: ImageFile, cpu: Cpu): () => Jit {
  let jit: Jit | undefined;
  return () => {
    fetched ??= fetchJit();
    const bundle = fetched.exports as typeof Bundle;
    jit ??= new bundle.Jit(file, cpu, bundle.backend);
    return jit;
  };
}

/** Call this after a compilation, so that the cache holds the compiler's functions. */
export const saveJitCache = (): void => fetched?.save();
