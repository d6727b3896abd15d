// Writes the fixture of the present format and code version, from the sources of the newest one. Run it once for each
// new version, and never for a version that has been released:
//
//   node scripts/build.mjs --no-kernels && node scripts/run-typescript.mjs test/compatibility/record.ts

import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { CURRENT, FIXTURES, isInput } from "./fixtures.js";
import { codeIdentities, formatIdentities } from "./identities.js";

const { folder } = CURRENT;
const newest = FIXTURES.at(-1).folder;
if (newest !== folder) {
  for (const name of readdirSync(newest).filter(isInput)) cpSync(join(newest, name), join(folder, name));
}
execFileSync(process.execPath, [resolve("dist/cli.js"), "build"], { cwd: folder, stdio: "inherit" });
const identities = JSON.stringify({ format: formatIdentities(), code: codeIdentities() }, null, 1);
writeFileSync(join(folder, "identities.json.br"), brotliCompressSync(identities));
console.log(`wrote ${folder}`);
