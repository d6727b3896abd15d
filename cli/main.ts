#!/usr/bin/env node
// A file in commands/ declares its flags, and imports what does the work only when it runs.

import { Command } from "commander";
import { buildCommand } from "./commands/build.js";
import { checkCommand } from "./commands/check.js";
import { cpuCommand } from "./commands/cpu.js";
import { dumpCommand } from "./commands/dump.js";
import { initCommand } from "./commands/init.js";
import { intrinsicsCommand } from "./commands/intrinsics.js";
import { run } from "./run.js";

const program = new Command("lanegen").description("Compiles SIMD kernels written in TypeScript to native code.");
for (const command of [initCommand, buildCommand, dumpCommand, checkCommand, cpuCommand, intrinsicsCommand]) {
  program.addCommand(command());
}
await run(program);
