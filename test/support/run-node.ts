import { spawnSync } from "node:child_process";
import { mkdirSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

export const PACKAGE_ROOT = fileURLToPath(new URL("../..", import.meta.url));

/**
 * Runs an ES module in a new process, inside the package so that it can import `lanegen`. `output` is what it printed,
 * parsed as JSON. `launcher` is a command to run Node.js under.
 */
export function runNode(script, { env = {}, flags = [], launcher = [], cwd = PACKAGE_ROOT } = {}) {
  const [command, ...args] = [...launcher, process.execPath, ...flags, "--input-type=module", "-e", script];
  return outputOf(spawnSync(command, args, { cwd, env: { ...process.env, ...env }, encoding: "utf8" }));
}

/** What a process of Node.js printed. Throws unless it succeeded. */
export function outputOf(result) {
  if (result.status !== 0) throw new Error(`node ended with ${result.signal ?? result.status}:\n${result.stderr}`);
  return { output: JSON.parse(result.stdout || "null"), stderr: result.stderr, pid: result.pid };
}

/** Makes `lanegen` resolve from a folder to this checkout. */
export function linkPackage(folder) {
  mkdirSync(join(folder, "node_modules"));
  symlinkSync(PACKAGE_ROOT, join(folder, "node_modules/lanegen"), "junction");
}
