import { Command, Option } from "commander";
import { WARNING_CODES } from "../../aot/frontend/warning-codes.js";
import { listGroups, SETS } from "../../isa/index.js";
import type { ResponseFiles } from "../arguments.js";
import type { BuildSettings } from "../build/settings.js";
import { ExitCode } from "../failure.js";
import { helpSection, repeated } from "../flags.js";

const LISTS =
  'Names lie apart by commas or spaces, in any letter case. "-avx512" removes a set, and the last word on a set wins. ' +
  '"native" is this machine. Crossgen2\'s spellings work, as do --flag:value and @response-file. ' +
  "With none of the three list flags, the build picks variants for every common CPU.";

function setsHelp(): string {
  const architectures = (["x64", "arm64"] as const).flatMap((arch) => [
    helpSection(`Instruction sets of ${arch}`, SETS[arch].map(({ name }) => name).join(" ")),
    helpSection(
      `Groups of ${arch}`,
      listGroups(arch)
        .map(({ name }) => name)
        .join(" "),
    ),
  ]);
  return [helpSection("Lists", LISTS), ...architectures].join("\n");
}

/** These flags all set the same two values, so that the last one wins. */
const OPTIMISATION_MODES: readonly (readonly [flags: readonly string[], optimize: boolean, optimizeSpace: boolean])[] =
  [
    [["optimize", "Ot", "optimize-time"], true, false],
    [["Os", "optimize-space"], true, true],
    [["Od", "optimize-disabled"], false, false],
  ];

type Flags = Omit<BuildSettings, "inputs"> &
  ResponseFiles & { readonly config?: string | false; readonly watch?: boolean };

export function buildCommand(): Command {
  const command = new Command("build")
    .description("compile kernel files to an image, with its .js and .d.ts wrappers")
    .argument("[inputs...]", "kernel files or globs (default: `inputs` in lanegen.yaml)")
    .option("-o, --out <file>", "the image (default: the first input, ending in .r2r)")
    .option("-w, --watch", "build again whenever a kernel file or the config changes")
    .option("--format <format>", "the wrapper's: esm or cjs (default: that of the package's .js files)")
    .option("--runtime <module>", "lanegen/loader, or lanegen-loader (the default if package.json depends on it)")
    .option("--embed", "have the wrapper use only its own copy of the image, never the file")
    .option("--no-embed", "leave the copy of the image out of the wrapper, which then cannot be bundled")
    .option("--instruction-set <list>", "the baseline: what every CPU that uses the image's code must have", repeated)
    .option("--optimistic-instruction-set <list>", "what code may use beyond the baseline; `none` empties it", repeated)
    .option("--variant <list>", "one more body per method, for this richer CPU; repeatable", repeated)
    .option("--max-vectort-bitwidth <bits>", "a cap on the width of Vector<T>: 128, 256 or 512")
    .option("--targetarch <arch>", "x64 (the default), arm64, or x64,arm64 for an image of each")
    .option("--targetos <os>", "linux, windows or osx; one image serves all three")
    .option("-O, --optimize", "optimise (the default)")
    .option("--Ot", "the same: prefer fast code")
    .option("--Os", "prefer small code: do not unroll or vectorise loops")
    .option("--Od", "skip the optional passes")
    .addOption(new Option("--optimize-time").hideHelp())
    .addOption(new Option("--optimize-space").hideHelp())
    .addOption(new Option("--optimize-disabled").hideHelp())
    .option("--verify", "check the compiler's own work after every pass")
    .option("--warn-bounds-checks", "warn of each bounds check that stays inside a loop, with the reason")
    .option("--remarks", "say for each loop whether it was vectorised, and if not why")
    .option("--print-after <pass>", "print each method's graph after this pass, or `all`; repeatable", repeated)
    .option("--skip-pass <pass>", "do not run this optional pass, or `all`; repeatable", repeated)
    .option("--time-passes", "show how long each pass took")
    .option("--disable-warning <codes>", "do not give the warnings with these codes; repeatable", repeated)
    .option("--warnings-as-errors", "fail, and write nothing, if there is a warning")
    .option("--map", "also write <file>.map, with the place and size of each piece of code")
    .option("--verbose", "also show the targets, and each body's dependencies")
    .option("-q, --quiet", "show only errors and warnings")
    .option("--config <file>", "the config file (default: lanegen.yaml, if there is one)")
    .option("--no-config", "ignore lanegen.yaml")
    .addHelpText("after", setsHelp)
    .addHelpText("after", () => helpSection("Warning codes", WARNING_CODES.join(" ")))
    .action(async (inputs: string[], { config, watch, responseFiles = [], ...options }: Flags) => {
      const flags = { ...options, settingsFiles: responseFiles, ...(inputs.length > 0 && { inputs }) };
      if (watch) return (await import("../build/watch.js")).watchBuild(flags, config);
      const { runBuild, settingsFor } = await import("../build/index.js");
      process.exitCode = runBuild(await settingsFor(flags, config)).image ? ExitCode.success : ExitCode.failed;
    });
  for (const [flags, optimize, optimizeSpace] of OPTIMISATION_MODES) {
    for (const flag of flags) {
      command.on(`option:${flag}`, () => {
        command.setOptionValue("optimize", optimize);
        command.setOptionValue("optimizeSpace", optimizeSpace);
      });
    }
  }
  return command;
}
