import { Command } from "commander";

export function initCommand(): Command {
  return new Command("init")
    .description("add a first kernel, lanegen.yaml and a test to this folder, overwriting nothing")
    .action(async () => (await import("../init.js")).initProject());
}
