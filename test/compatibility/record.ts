// Writes the fixture of the present format and code version, from the sources of the newest one. Run it once for each
// new version, and never for a version that has been released:
//
//   node scripts/build.mjs --no-kernels && node scripts/run-typescript.mjs test/compatibility/record.ts

import { execFileSync } from "node:child_process";
import { cpSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { brotliCompressSync } from "node:zlib";
import { CURRENT, FIXTURES, isInput } from "./fixtures.js";
import { codeIdentities, formatIdentities } from "./identities.js";

const { folder } = CURRENT;
const newest = FIXTURES.at(-1).folder;
if (newest !== folder) {
  for (const name of readdirSync(newest).filter(isInput)) cpSync(join(newest, name), join(folder, name));
}
for (const flags of [[], ["--format", "cjs"], ["--embed", "--out", "embedded.r2r"]]) {
  execFileSync(process.execPath, [resolve("dist/cli.js"), "build", ...flags], { cwd: folder, stdio: "inherit" });
}
// The embedding wrapper must do without its images, and the declarations would be those of all.r2r.d.ts again.
for (const name of ["embedded.r2r", "embedded.arm64.r2r", "embedded.r2r.d.ts", "all.r2r.d.cts"]) {
  rmSync(join(folder, name));
}
const identities = JSON.stringify({ format: formatIdentities(), code: codeIdentities() }, null, 1);
writeFileSync(join(folder, "identities.json.br"), brotliCompressSync(identities));
console.log(`wrote ${folder}`);
