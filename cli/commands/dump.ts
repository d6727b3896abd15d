import { Command } from "commander";
import { destinationOf, writing } from "../../aot/outputs.js";
import { listGenerations } from "../../isa/index.js";
import type { ResponseFiles } from "../arguments.js";
import type { DumpFlags } from "../dump/index.js";
import { helpSection, repeated } from "../flags.js";

const generationsHelp = (): string =>
  (["x64", "arm64"] as const)
    .map((arch) => {
      const names = listGenerations(arch).map(({ name }) => name.toLowerCase().replaceAll(" ", "-"));
      return helpSection(`CPU generations of ${arch}`, names.join(" "));
    })
    .join("\n");

export const dumpCommand = (): Command =>
  new Command("dump")
    .description("show what an image holds, and where its code can run")
    .argument("<image>", "a .r2r file")
    .option("--method <glob>", "only the methods that match; repeatable", repeated)
    .option("--disasm", "disassemble each body, with its source lines")
    .option("--raw", "show the bytes of each body")
    .option("--thunks", "disassemble the entry thunks")
    .option("--il", "show the IL, also of functions that are only inlined")
    .option("--why <method>", "show the line and the instruction or question behind each dependency", repeated)
    .option(
      "--cpu <list>",
      "the loader's verdicts on a CPU with these sets, or of this generation; repeatable",
      repeated,
    )
    .option("--max-vector-bits <bits>", "with --cpu: the loader's cap on the width of Vector<T>")
    .option("--fail-on-jit", "with --cpu: exit with 1 if a method would need the JIT")
    .option("--verify", "decode all code, and exit with 1 if it disagrees with the recorded dependencies")
    .option("--diff <other>", "show what changed from this image to another")
    .option("--html <file>", "write a page with a grid of methods by CPU generations")
    .option("--json", "print all of it as JSON")
    .addHelpText("after", generationsHelp)
    .action(async (path: string, flags: DumpFlags & ResponseFiles) => {
      const { html, responseFiles = [] } = flags;
      if (html !== undefined) writing(html, () => destinationOf(html, [], responseFiles));
      const { runDump } = await import("../dump/index.js");
      process.exitCode = await runDump(path, flags);
    });
