import { existsSync } from "node:fs";
import { writeOutputs } from "../../aot/outputs.js";
import { type BuildResult, build, formatRemark, type PrintedGraph } from "../../index.js";
import { findName } from "../../isa/names.js";
import { printDiagnostics } from "../diagnostics.js";
import { OpenImage } from "../dump/image.js";
import { UsageError } from "../failure.js";
import { paragraphs, print } from "../terminal.js";
import { withProgress } from "./progress.js";
import { detailLines, mapText, summaryLines, timeLines } from "./reports.js";
import { type BuildSettings, buildOptions, checkSettings, configPaths, type SourcedSettings } from "./settings.js";

/** Mistakes in the flags are told apart from mistakes in the kernels, since they exit with another code. */
function checkUsage(settings: BuildSettings): void {
  const { inputs = [] } = settings;
  if (inputs.length === 0) {
    throw new UsageError(
      "there is no input",
      "name a kernel file, list `inputs` in lanegen.yaml, or start with `lanegen init`",
    );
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
}

export async function settingsFor(
  flags: SourcedSettings,
  config: string | false | undefined,
): Promise<SourcedSettings> {
  const path = config || configPaths(config).find((name) => existsSync(name));
  const settings = path === undefined ? flags : (await import("./config.js")).withConfig(path, flags);
  checkUsage(settings);
  const settingsFiles = path === undefined ? flags.settingsFiles : [...flags.settingsFiles, path];
  // When both are on, the flag wins over the config file.
  return { ...settings, settingsFiles, ...(flags.verbose && { quiet: false }) };
}

/** Builds once, and says what came of it. */
export function runBuild(settings: SourcedSettings): BuildResult {
  const { inputs = [], out, settingsFiles } = settings;
  const times = new Map<string, number>();
  const onTime = (pass: string, milliseconds: number): void =>
    void times.set(pass, (times.get(pass) ?? 0) + milliseconds);
  const onGraph = ({ method, target, pass, text }: PrintedGraph): void =>
    print([`; ${method} for ${target}, after ${pass}`, ...text.split("\n"), ""]);
  const options = {
    ...buildOptions(settings),
    inputs,
    out,
    settingsFiles,
    onGraph,
    onTime: settings.timePasses ? onTime : undefined,
  };
  const result =
    settings.quiet || settings.printAfter
      ? build(options)
      : withProgress((onProgress) => build({ ...options, onProgress }));
  printDiagnostics(result.diagnostics);
  print([...result.remarks.map(formatRemark), ...timeLines(times)]);

  const images = result.images.map(({ path, image }) => new OpenImage(path, image));
  const maps = settings.map ? images.map((image) => ({ path: `${image.path}.map`, contents: mapText(image) })) : [];
  writeOutputs(maps, result.inputs, [...settingsFiles, ...result.watchFiles]);
  if (settings.quiet || !result.image) return result;
  const outputs = [...result.outputs, ...maps.map(({ path }) => path)];
  const details = settings.verbose ? detailLines(images, result.inputs, outputs) : [];
  print(paragraphs([details, result.images.flatMap(({ path, summary }) => summaryLines(path, summary))]));
  return result;
}
