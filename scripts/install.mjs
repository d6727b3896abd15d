// Installs the locked dependencies unless they are already in place, so that every npm script works in a new clone.
import { execSync } from "node:child_process";
import { existsSync, readFileSync } from "node:fs";

const root = new URL("..", import.meta.url);
const readJson = (path) => JSON.parse(readFileSync(new URL(path, root), "utf8"));

const isInstalled = ([folder, locked]) =>
  folder === "" ||
  locked.optional ||
  (existsSync(new URL(`${folder}/package.json`, root)) &&
    readJson(`${folder}/package.json`).version === locked.version);

if (!Object.entries(readJson("package-lock.json").packages).every(isInstalled)) {
  // `npm pack` runs this too. It passes its own flags down, and its standard output names the tarball.
  const flags = "--include=dev --ignore-scripts --no-audit --no-fund --no-dry-run --no-global --no-json";
  execSync(`npm ci ${flags}`, { cwd: root, stdio: ["ignore", 2, 2] });
}
