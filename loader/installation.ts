// Where the loader finds the rest of its package. Each file of entries/ fills in what it knows.

import { pathBeside } from "./builtins.js";

export interface Installation {
  /** The path or URL of the file that the loader is in. */
  location?: string | undefined;
  /** The JIT, as a bundler has taken it along. */
  bundledJit?: () => string;
  /** Is told when an export has been bound, and so all that start-up needs has run. */
  onBound?: () => void;
}

export const installation: Installation = {};

/**
 * The file of the code that has called a running function. Bundlers replace `import.meta.url` and `__filename`, some
 * with a path on the machine that built the bundle, but the stack tells the truth.
 */
export function locationByStack(callee: (...args: never[]) => unknown = locationByStack): string | undefined {
  const { prepareStackTrace, stackTraceLimit } = Error;
  try {
    Error.stackTraceLimit = 1;
    Error.prepareStackTrace = (_, sites) => sites[0]?.getFileName();
    const trace: { stack?: unknown } = {};
    Error.captureStackTrace(trace, callee);
    return typeof trace.stack === "string" ? trace.stack : undefined;
  } catch {
    // The built-ins are frozen.
    return process.argv[1];
  } finally {
    Reflect.set(Error, "prepareStackTrace", prepareStackTrace);
    Reflect.set(Error, "stackTraceLimit", stackTraceLimit);
  }
}

/** Where a file of the loader's package is, unless a bundler has left it behind. */
export function pathOfOwn(name: string): string | undefined {
  installation.location ??= locationByStack();
  return pathBeside(installation.location, name);
}

/** Loads a package, or a file that lies beside the loader. Bundlers cannot follow it, so they leave koffi's addon be. */
export function requireModule(name: string): unknown {
  const { isAbsolute } = process.getBuiltinModule("node:path");
  const own = pathOfOwn("loader.js");
  // A single executable has no path of its own.
  return process.getBuiltinModule("node:module").createRequire(own && isAbsolute(own) ? own : process.execPath)(name);
}
