// Import, load and first call in a fresh process, against importing koffi alone. The clock starts after Node.js has.
// Our side is an `import`, and so is the baseline. `require` spares koffi the module loader, and is reported beside it.
import { pathToFileURL } from "node:url";
import { build } from "lanegen";
import { outputPath, projectPath } from "../harness/paths.mjs";
import { sampleProcesses } from "../harness/processes.mjs";
import { imageOf } from "../harness/repeaters.mjs";
import { atMost, columnOf, megabytes, OURS, ratiosOf, rowAgainstFastest } from "../harness/rows.mjs";
import { least, median, ratioOf } from "../harness/statistics.mjs";

const IMPORT = "import koffi";
const REQUIRE = "require koffi";
const KOFFI = [
  { name: IMPORT, args: ["import"] },
  { name: REQUIRE, args: ["require"] },
];
const UNCACHED = "without the code cache";
const MEMORY = "More resident memory";
const COMPILER_FILES = "Compiler files loaded";

/** All that a program needs to run an image. Any other file of ours, or of a dependency, counts as compiler code. */
const RUN_TIME_FILE =
  /\/(dist\/(loader|lanegen-core)\.js|overheads\/start\.mjs|[^/]+\.r2r\.js)$|\/node_modules\/(koffi|@koromix)\//;

const MODULES = {
  dot() {
    const out = outputPath("dot.r2r");
    imageOf(build({ inputs: [projectPath("examples/dot.simd.ts")], out }));
    return pathToFileURL(`${out}.js`).href;
  },
  library: () => "lanegen/kernels",
};

function measure(module, mode, { quick }) {
  const contenders = [
    { name: OURS, args: [module], env: { LANEGEN_MODE: mode } },
    { name: UNCACHED, args: [module], env: { LANEGEN_MODE: mode, LANEGEN_CODE_CACHE: "0" } },
    ...KOFFI,
  ];
  const samplesOf = sampleProcesses("start.mjs", contenders, quick ? 5 : 31);
  const times = Object.fromEntries(contenders.map(({ name }) => [name, samplesOf(name, "nanoseconds")]));
  const row = rowAgainstFastest(times, [IMPORT], least);
  row.figures["Time over require"] = { value: ratioOf(times[OURS], times[REQUIRE], least).ratio, unit: "times" };
  const resident = (name) => median(samplesOf(name, "bytes"));
  row.figures[MEMORY] = megabytes(resident(OURS) - resident(IMPORT));
  const [scripts] = samplesOf(OURS, "scripts");
  row.figures[COMPILER_FILES] = { value: scripts.filter((url) => !RUN_TIME_FILE.test(url)).length, unit: "count" };
  return row;
}

export const startUp = {
  title: "Import, load and first call, by the least times",
  ratio: "Time over import",
  cases: ["image", "jit"].flatMap((mode) =>
    Object.entries(MODULES).map(([name, module]) => ({
      name: `${name}/${mode}`,
      measure: (options) => measure(module(), mode === "jit" ? "jit" : "auto", options),
    })),
  ),
  verdicts(rows) {
    const [image, jit] = ["/image", "/jit"].map((ending) => rows.filter(({ name }) => name.endsWith(ending)));
    const named = (wanted) => rows.filter(({ name }) => name === wanted);
    return [
      atMost(0.5, "Start-up from a small image: time over importing koffi", ratiosOf(named("dot/image"))),
      atMost(0.6, "The same for the whole library", ratiosOf(named("library/image"))),
      atMost(10, "Start-up from the image: MB more, worst", columnOf(image, MEMORY)),
      atMost(0, "Start-up from the image: compiler files loaded", columnOf(image, COMPILER_FILES)),
      atMost(3.5, "Start-up by JIT: time over importing koffi, worst", ratiosOf(jit)),
      atMost(60, "Start-up by JIT: MB more, worst", columnOf(jit, MEMORY)),
    ];
  },
};
