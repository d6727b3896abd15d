// Modules that are fetched when first needed. An import statement would load them at start-up, and with them all that
// their lazy exports need, which costs milliseconds.

export const fileSystem = () => process.getBuiltinModule("node:fs");

/** The URL of the file that this code is in, unless that has been turned into CommonJS. */
export const OWN_URL: string | undefined = import.meta.url;

/** Loads a package, or a file that lies beside this one. Bundlers cannot follow it, so they leave koffi's addon be. */
export const requireModule = (name: string): unknown =>
  process.getBuiltinModule("node:module").createRequire(OWN_URL ?? __filename)(name);
