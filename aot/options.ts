import { problemWithPassNames } from "../codegen/index.js";
import type { SetList } from "../isa/flags.js";
import type { Architecture } from "../isa/sets.js";
import { parseWarningCodes, type WarningCode } from "./frontend/warning-codes.js";

/** The build flags that shape an image. */
export interface CompilerOptions {
  /** The baseline, such as `"x86-64-v3"`, `"avx2,bmi"` or `"native,-avx512"`. */
  readonly instructionSet?: SetList | undefined;
  /** Replaces the default optimistic set. `"none"` empties it. */
  readonly optimisticInstructionSet?: SetList | undefined;
  /** For each list, one more body per method, kept only where it differs. */
  readonly variants?: readonly SetList[] | undefined;
  /** A cap on the width of `Vector<T>`: 128, 256 or 512. */
  readonly maxVectorTBitwidth?: number | string | undefined;
  /** `x64`, which is the default, or `arm64`. `build` also takes both: `"x64,arm64"`. */
  readonly targetArch?: string | undefined;
  /** Checked, but without effect: one image serves every system. */
  readonly targetOs?: string | undefined;
  /** Run the optional passes. Default: true. */
  readonly optimize?: boolean | undefined;
  /** Prefer small code: skip the passes that unroll, vectorise or otherwise copy it. */
  readonly optimizeSpace?: boolean | undefined;
  /** Check the compiler's own work after every pass. */
  readonly verify?: boolean | undefined;
  /** Warn of each bounds check that is made in every iteration of a loop, and say why it stays. */
  readonly warnBoundsChecks?: boolean | undefined;
  /** The codes of warnings that are not to be given, such as `"unguarded-intrinsic"`. */
  readonly disableWarnings?: string | readonly string[] | undefined;
  /** Turns each warning that is given into an error. */
  readonly warningsAsErrors?: boolean | undefined;
  /** Say for each loop what was done or why not, in the result's `remarks`. */
  readonly remarks?: boolean | undefined;
  /** The names of optional passes that are not to run, or `"all"`. */
  readonly skipPasses?: readonly string[] | undefined;
  /** The names of the passes after which `onGraph` is called, or `"all"`. The first is `"import"`. */
  readonly printAfter?: readonly string[] | undefined;
  readonly onGraph?: ((graph: PrintedGraph) => void) | undefined;
  /** Called each time that a pass, or a step of the back end, has run. */
  readonly onTime?: ((pass: string, milliseconds: number) => void) | undefined;
  /** Called before each method is compiled. */
  readonly onProgress?: ((progress: Progress) => void) | undefined;
}

export interface PrintedGraph {
  readonly method: string;
  /** The name of the CPU that it is compiled for. */
  readonly target: string;
  readonly pass: string;
  readonly text: string;
}

export interface Progress {
  readonly arch: Architecture;
  readonly method: string;
  /** How many methods of this architecture are compiled. */
  readonly done: number;
  /** How many are known so far. It grows when a call turns out not to be inlined. */
  readonly total: number;
}

const FORMATS = ["esm", "cjs"] as const;
const RUNTIMES = ["lanegen/loader", "lanegen-loader"] as const;

export type Format = (typeof FORMATS)[number];
export type Runtime = (typeof RUNTIMES)[number];

/** The defaults come from the package.json nearest to the output. */
export interface WrapperOptions {
  /**
   * Default: the format of the package's `.js` files. The wrappers then end in `.js` and `.d.ts`. In the other format
   * they end in `.mjs` and `.d.mts`, or in `.cjs` and `.d.cts`.
   */
  readonly format?: Format | undefined;
  /** Where the wrapper gets the loader. Default: `lanegen-loader` if the package depends on it. */
  readonly runtime?: Runtime | undefined;
  /** Whether the wrapper holds the images or reads their files. Default: it reads them, but holds copies for bundlers. */
  readonly embed?: boolean | undefined;
}

const COMPILER_OPTIONS = [
  ...["instructionSet", "optimisticInstructionSet", "variants", "maxVectorTBitwidth", "targetArch", "targetOs"],
  ...["optimize", "optimizeSpace", "verify", "warnBoundsChecks", "onProgress"],
  ...["disableWarnings", "warningsAsErrors", "remarks", "skipPasses", "printAfter", "onGraph", "onTime"],
];

/** A misspelt option would otherwise give a slower image in silence. `own` are those beyond the compiler's. */
export function checkOptionNames(options: object, own: readonly string[]): void {
  const names = [...own, ...COMPILER_OPTIONS];
  const unknown = Object.keys(options).find((name) => !names.includes(name));
  if (unknown) throw new BuildError(`unknown option ${JSON.stringify(unknown)}`, `the options are ${names.join(", ")}`);
}

function checkChoice(what: string, value: string | undefined, choices: readonly string[]): void {
  if (value === undefined || choices.includes(value)) return;
  throw new BuildError(`unknown ${what} ${JSON.stringify(value)}`, `write ${choices.join(" or ")}`);
}

export function checkWrapperOptions({ format, runtime }: WrapperOptions): void {
  checkChoice("format", format, FORMATS);
  checkChoice("runtime", runtime, RUNTIMES);
}

export function checkPassNames({ skipPasses = [], printAfter = [] }: CompilerOptions): void {
  if (!Array.isArray(skipPasses) || !Array.isArray(printAfter)) {
    throw new BuildError("`skipPasses` and `printAfter` take lists of passes", 'write `["vectorise"]`');
  }
  const problem = problemWithPassNames({ skipPasses, printAfter });
  if (problem) throw new BuildError(...problem);
}

export function checkListeners({ printAfter = [], onGraph, onTime }: CompilerOptions): void {
  for (const [name, listener] of Object.entries({ onGraph, onTime })) {
    if (listener && typeof listener !== "function")
      throw new BuildError(`\`${name}\` must be a function`, `write \`${name}: console.log\``);
  }
  if (printAfter.length > 0 && !onGraph)
    throw new BuildError(
      "`printAfter` needs `onGraph`, since a build prints nothing",
      "add `onGraph: ({ text }) => console.log(text)`",
    );
}

export const disabledWarnings = ({ disableWarnings = [] }: CompilerOptions): WarningCode[] =>
  parseWarningCodes([disableWarnings].flat().join(), (message, hint) => {
    throw new BuildError(message, hint);
  });

/** A failure that has no place in the source. It becomes a diagnostic. */
export class BuildError extends Error {
  constructor(
    message: string,
    readonly hint: string,
  ) {
    super(message);
  }
}
