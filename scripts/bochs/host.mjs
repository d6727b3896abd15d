// The host's side: where the project is, the Debian programs that do the work, and caches of what they make.
import { spawnSync } from "node:child_process";
import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { join } from "node:path";
import { madeOnce } from "../cache.mjs";

export const projectRoot = join(import.meta.dirname, "../..");

/** A failure that the user can act on, shown without a stack trace. */
export class RunError extends Error {}

export const MKE2FS = "/sbin/mke2fs";

const fileOfPackage = {
  binutils: "/usr/bin/objcopy",
  e2fsprogs: MKE2FS,
  "g++": "/usr/bin/g++",
  "libc6-dev": "/usr/lib/x86_64-linux-gnu/libc.a",
  lz4: "/usr/bin/lz4",
  make: "/usr/bin/make",
  "xz-utils": "/usr/bin/xz",
};

export function requirePackages() {
  const missing = Object.keys(fileOfPackage).filter((name) => !existsSync(fileOfPackage[name]));
  if (missing.length === 0) return;
  throw new RunError(`Debian packages are missing: apt-get install --no-install-recommends ${missing.join(" ")}`);
}

/** Runs a program to its end and returns its output as bytes. */
export function runTool(command, args, options = {}) {
  const { error, status, stdout, stderr } = spawnSync(command, args, { maxBuffer: Infinity, ...options });
  if (status !== 0) throw new RunError(`${command} failed: ${error?.message ?? stderr.toString().trim()}`);
  return stdout;
}

/** The folder in `cache` that belongs to `inputs`, a list of strings. If there is none, `build` fills a new one. */
export function cachedFolder(cache, inputs, build) {
  const folder = join(cache, createHash("sha256").update(inputs.join("\0")).digest("hex").slice(0, 16));
  return madeOnce(folder, build);
}
