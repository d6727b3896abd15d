import { existsSync } from "node:fs";
import { build } from "../../aot/index.js";
import { writeOutputs } from "../../aot/outputs.js";
import { findName } from "../../isa/names.js";
import { printDiagnostics } from "../diagnostics.js";
import { OpenImage } from "../dump/image.js";
import { ExitCode, UsageError } from "../failure.js";
import { holdsSettings } from "../files.js";
import { paragraphs, print } from "../terminal.js";
import { detailLines, mapText, summaryLines } from "./reports.js";
import { type BuildSettings, buildOptions, checkSettings } from "./settings.js";

const CONFIG_NAMES = ["lanegen.yaml", "lanegen.yml"];

/** Mistakes in the flags are told apart from mistakes in the kernels, since they exit with another code. */
function checkUsage(settings: BuildSettings): void {
  const { inputs = [], out } = settings;
  if (inputs.length === 0) {
    throw new UsageError("there is no input", "name a kernel file, or list `inputs` in lanegen.yaml");
  }
  const headers = checkSettings(settings);
  const isSet = (word: string): boolean => headers.some(({ arch }) => findName(arch, word));
  const stray = inputs.find((input) => isSet(input.toLowerCase().replace(/^\+|,$/g, "")) && !existsSync(input));
  if (stray) {
    throw new UsageError(
      `"${stray}" is not a kernel file`,
      'quote a list that has spaces: --instruction-set "avx2 bmi"',
    );
  }
  if (out && holdsSettings(out)) throw new UsageError(`cannot write ${out}: it holds the settings of this build`);
}

export async function runBuild(flags: BuildSettings, config: string | false | undefined): Promise<ExitCode> {
  const configPath = config === false ? undefined : (config ?? CONFIG_NAMES.find((name) => existsSync(name)));
  const settings = configPath === undefined ? flags : (await import("./config.js")).withConfig(configPath, flags);
  checkUsage(settings);

  const result = build({ ...buildOptions(settings), inputs: settings.inputs ?? [], out: settings.out });
  printDiagnostics(result.diagnostics);
  if (!result.image) return ExitCode.failed;

  const images = result.images.map(({ path, image }) => new OpenImage(path, image));
  const maps = settings.map ? images.map((image) => ({ path: `${image.path}.map`, contents: mapText(image) })) : [];
  writeOutputs(maps, result.inputs);
  // When both are on, the flag wins over the config file.
  if (settings.quiet && !flags.verbose) return ExitCode.success;
  const outputs = [...result.outputs, ...maps.map(({ path }) => path)];
  const details = settings.verbose ? detailLines(images, result.inputs, outputs) : [];
  print(paragraphs([details, result.images.flatMap(({ path, summary }) => summaryLines(path, summary))]));
  return ExitCode.success;
}
