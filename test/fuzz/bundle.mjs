// Bundles the fuzzer's programs into build/fuzz/, where plain Node.js can run them against the built package.

import { mkdirSync, readdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { dirname } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";

// This file's own bundle lies as deep as it does.
const inCheckout = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));

/** The text of a file of the compiler, with a fault planted in it. */
export function withFault({ name, file, right, wrong }) {
  const pieces = readFileSync(inCheckout(file), "utf8").split(right);
  if (pieces.length === 2) return pieces.join(wrong);
  throw new Error(`cannot plant ${name}: ${file} must hold this once, not ${pieces.length - 1} times: ${right}`);
}

function planting(fault) {
  const contents = withFault(fault);
  const plant = ({ path }) => (path === inCheckout(fault.file) ? { contents, loader: "ts" } : undefined);
  return { name: "plant", setup: (builder) => builder.onLoad({ filter: /\.ts$/ }, plant) };
}

/** Another run may be reading the file. */
function replaceFile(path, contents) {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(`${path}.${process.pid}`, contents);
  renameSync(`${path}.${process.pid}`, path);
}

/** Returns the path of the bundle of `main`, `builder` or `runner`. */
export async function bundle(program, fault) {
  const outfile = inCheckout(`build/fuzz/${program}${fault ? `-${fault.name}` : ""}.mjs`);
  const { outputFiles } = await build({
    entryPoints: [inCheckout(`test/fuzz/${program}.ts`)],
    outfile,
    write: false,
    bundle: true,
    packages: "external",
    platform: "node",
    format: "esm",
    logLevel: "warning",
    plugins: fault ? [planting(fault)] : [],
  });
  replaceFile(outfile, outputFiles[0].contents);
  // The front end looks for the prelude beside itself.
  for (const name of program === "builder" ? readdirSync(inCheckout("aot/prelude")) : []) {
    replaceFile(inCheckout(`build/fuzz/prelude/${name}`), readFileSync(inCheckout(`aot/prelude/${name}`)));
  }
  return outfile;
}
