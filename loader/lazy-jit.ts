// Fetches the JIT and the interpreter when a method first needs them.

import type { ImageFile } from "../image-format/reader.js";
import type { Cpu } from "../isa/cpu.js";
import { type CachedPart, readPart, runPart } from "./code-cache.js";
import { installation, pathOfOwn } from "./installation.js";
import type { Jit } from "./jit/index.js";
import type * as Bundle from "./jit/x64.js";

/** A name that no file beside someone else's bundle will have. */
const FILE = process.arch === "arm64" ? "lanegen-jit.arm64.js" : "lanegen-jit.js";

function fetchJit(): CachedPart {
  try {
    const path = pathOfOwn(FILE);
    const part = installation.bundledJit?.() ?? readPart(path);
    if (!part) throw new Error("it cannot be read");
    return runPart(path ?? FILE, part);
  } catch (cause) {
    const advice = "install the loader's package again, or if it is bundled, mark it as external";
    throw new Error(`a kernel needs the JIT or the interpreter, but ${FILE} did not load: ${advice}`, { cause });
  }
}

let fetched: CachedPart | undefined;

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
