import { spawnSync } from "node:child_process";
import { existsSync } from "node:fs";
import { fileURLToPath } from "node:url";

function skipUnless(context, present, what) {
  if (present) return;
  if (process.env.CI) throw new Error(`CI needs ${what}`);
  context.skip(`skipped: needs ${what}`);
}

/** Skips the running test unless every command is installed. In CI a missing one fails it. */
export function needsCommands(context, ...commands) {
  for (const command of commands) skipUnless(context, !spawnSync(command, ["--version"]).error, command);
}

/** The same for a file, which `what` provides. */
export const needsFile = (context, path, what) => skipUnless(context, existsSync(path), what);

/**
 * The path of a file in ../shared/data. That is others' data, which no clone has and nothing installs, so its absence
 * skips the running test even in CI.
 */
export function needsSharedData(context, name) {
  const path = fileURLToPath(new URL(`../../../shared/data/${name}`, import.meta.url));
  if (!existsSync(path)) context.skip(`skipped: needs ../shared/data/${name}`);
  return path;
}
