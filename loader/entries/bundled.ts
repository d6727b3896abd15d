// `lanegen/loader` as bundlers, Bun and Deno get it. It imports its parts, so that no tool can miss one.
// scripts/build.mjs prepends the imports.

import { locationByStack } from "../installation.js";
import { startCore } from "./start.js";

declare const coreText: string;
declare const x64Text: string;
declare const arm64Text: string;

const bundled = { core: () => coreText, jit: () => (process.arch === "arm64" ? arm64Text : x64Text) };
const core = startCore(locationByStack(), bundled, false);

export const { allocate, detectCpu, hostCpu, ImageError, load, PlatformNotSupportedError } = core;
