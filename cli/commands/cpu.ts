import { Command } from "commander";

export const cpuCommand = (): Command =>
  new Command("cpu")
    .description("show this machine's instruction sets and the width of Vector<T>")
    .option("--json", "print it as JSON")
    .action(async ({ json = false }: { json?: boolean }) => {
      const { runCpu } = await import("../cpu.js");
      process.exitCode = runCpu(json);
    });
