// Runs a command, such as `npm test`, with the newest long-term release of Node.js first on the PATH.
import { spawnSync } from "node:child_process";
import { delimiter, dirname } from "node:path";
import { fetchRelease, RELEASES } from "./emulation/machines.mjs";

const [command, ...args] = process.argv.slice(2);
if (!command) {
  console.error("usage: node scripts/with-newest-node.mjs COMMAND…");
  process.exit(2);
}

const PATH = dirname(fetchRelease(RELEASES.newest)) + delimiter + process.env.PATH;
const { status, error } = spawnSync(command, args, { stdio: "inherit", env: { ...process.env, PATH } });
if (error) console.error(error.message);
process.exitCode = status ?? 1;
