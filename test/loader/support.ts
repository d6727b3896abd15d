import { cpSync, mkdirSync, readdirSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { compile } from "lanegen";
import { hostCpu } from "lanegen/loader";
import { expect } from "vitest";
import { PACKAGE_ROOT } from "../support/run-node.js";
import { temporaryFolder } from "../support/temporary-folder.js";

export const MODES = ["image", "jit", "interpreter"];

export const DOT = `
import { Vector, type f32 } from "lanegen/intrinsics";
export function dot(a: Float32Array, b: Float32Array): f32 {
  const lanes = Vector.laneCount<f32>();
  let total = Vector.zero<f32>();
  let i = 0;
  for (; i + lanes <= a.length; i += lanes) total = Vector.load(a, i).multiplyAddEstimate(Vector.load(b, i), total);
  const rest = a.length - i;
  return Vector.loadPartial(a, i, rest).multiplyAddEstimate(Vector.loadPartial(b, i, rest), total).sum();
}`;

export const CRC = `
import { Sse42, type u32, type u8 } from "lanegen/intrinsics";
export function crc(state: u32, byte: u8): u32 {
  if (Sse42.isSupported) return Sse42.crc32(state, byte);
  let value: u32 = state ^ byte;
  for (let bit = 0; bit < 8; bit++) value = (value & 1) === 1 ? (value >>> 1) ^ 0x82f63b78 : value >>> 1;
  return value;
}
export function rawCrc(state: u32, byte: u8): u32 {
  return Sse42.crc32(state, byte);
}
export function twice(x: number): number {
  return x + x;
}`;

/** `crc(0xffffffff, 0x61)`: the complement of the CRC-32C of "a", 0xc1d04330. */
export const CRC_OF_A = 0x3e2fbccf;

export function imageOf(source, options = {}) {
  const { image, diagnostics } = compile(source, { verify: true, ...options });
  expect(diagnostics.filter(({ severity }) => severity === "error")).toEqual([]);
  return image;
}

/** Saves an image for another process. Returns its path as a string literal. */
export function saved(context, image) {
  const path = join(temporaryFolder(context), "kernels.r2r");
  writeFileSync(path, image);
  return JSON.stringify(path);
}

export const CORE = "lanegen-core.js";
export const JIT = process.arch === "arm64" ? "lanegen-jit.arm64.js" : "lanegen-jit.js";
export const ADDON = readdirSync(join(PACKAGE_ROOT, "dist")).find((name) =>
  name.startsWith(`lanegen-${process.arch}-`),
);

/** A folder that holds only loader.js and some of its parts, and perhaps koffi. */
export function partialInstall(context, parts, withKoffi) {
  const folder = temporaryFolder(context);
  writeFileSync(join(folder, "package.json"), '{ "type": "module" }');
  for (const name of ["loader.js", ...parts]) cpSync(join(PACKAGE_ROOT, "dist", name), join(folder, name));
  mkdirSync(join(folder, "node_modules"));
  if (withKoffi) symlinkSync(join(PACKAGE_ROOT, "node_modules/koffi"), join(folder, "node_modules/koffi"), "junction");
  return folder;
}

/** The variables that choose each way into the process. */
export const DOORS = [
  ["the addon", {}],
  ["koffi", { LANEGEN_ADDON: "0" }],
];

export function needsLinux(context) {
  if (process.platform !== "linux") context.skip("skipped: needs Linux");
}

export function needsSets(context, ...sets) {
  const lacking = sets.filter((set) => !hostCpu().sets.has(set));
  if (lacking.length > 0) context.skip(`skipped: needs a CPU with ${lacking.join(", ")}`);
}

export function thrownBy(action) {
  try {
    action();
  } catch (error) {
    return `${error.name}: ${error.message}`;
  }
  return "nothing thrown";
}
