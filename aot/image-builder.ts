// Compiles a module of IL into the contents of an image.

import type { Body } from "../abi/body.js";
import { type CompileOptions, compileMethod, compileThunk, type Remark } from "../codegen/index.js";
import { encodeFunction } from "../il/binary.js";
import { type Module, programOf } from "../il/module.js";
import {
  type ImageContents,
  type ImageExport,
  type ImageFunction,
  type ImageHeader,
  signatureProblem,
  thunkName,
} from "../image-format/index.js";
import type { Architecture } from "../isa/index.js";
import { bodyPlanner } from "./bodies.js";
import { mebibytes } from "./frontend/limits.js";
import { BuildError, type CompilerOptions } from "./options.js";

interface Options
  extends Omit<CompileOptions, "onGraph" | "onRemark">,
    Pick<CompilerOptions, "onProgress" | "onGraph"> {
  /** Called for each target, by its index in the header, that runs the code which the remark is about. */
  readonly onRemark?: ((remark: Remark, target: number) => void) | undefined;
}

const MAX_CONTENT_BYTES = 128 * 2 ** 20;

function exportsWithThunks(module: Module, arch: Architecture): ImageExport[] {
  const compiled = new Map<string, ImageExport["thunks"]>();
  return module.exports.map((entry) => {
    const { signature } = entry;
    const problem = signatureProblem(signature) ?? (entry.name.includes("\0") && "a name may not hold NUL");
    if (problem)
      throw new BuildError(
        `cannot export ${JSON.stringify(entry.name)}: ${problem}`,
        "export a function that wraps it instead",
      );
    const name = thunkName(entry);
    const thunks = compiled.get(name) ?? {
      sysv: compileThunk(signature, arch, "sysv"),
      win64: compileThunk(signature, arch, "win64"),
    };
    compiled.set(name, thunks);
    return { ...entry, thunks };
  });
}

/**
 * The bodies of the exports, and of every method that some body calls. Those of a bypassed method are dropped, but
 * they show which methods the JIT's code will call.
 */
function compileReachable(module: Module, header: ImageHeader, options: Options): Map<number, Body[]> {
  const program = programOf(module);
  const planBodies = bodyPlanner(header);
  const methods = new Map<number, Body[]>();
  let bytes = module.tables.reduce((total, table) => total + table.bytes.length, 0);
  const reached = new Set(module.exports.map((entry) => entry.function));
  for (const index of reached) {
    const { name, bypassReadyToRun: bypassed } = module.functions[index];
    options.onProgress?.({ arch: header.arch, method: name, done: methods.size, total: reached.size });
    const { onGraph, onRemark } = options;
    const remarksOf = header.targets.map((): Remark[] => []);
    const bodies = planBodies(
      (target, at) =>
        compileMethod(program, index, target, {
          ...options,
          onGraph: onGraph && ((graph) => onGraph({ ...graph, target: header.targets[at].name })),
          onRemark: onRemark && !bypassed ? (remark) => remarksOf[at].push(remark) : undefined,
        }),
      (heir, richer) => {
        remarksOf[heir] = remarksOf[richer];
      },
    );
    for (const [target, remarks] of remarksOf.entries()) for (const remark of remarks) onRemark?.(remark, target);
    const kept = bypassed ? [] : bodies;
    methods.set(index, kept);
    for (const body of kept) bytes += body.bytes.length;
    if (bytes > MAX_CONTENT_BYTES) {
      const problem = `an image holds at most ${mebibytes(MAX_CONTENT_BYTES)} of machine code and tables`;
      throw new BuildError(problem, "build several smaller images, or ask for fewer variants");
    }
    for (const cell of bodies.flatMap((body) => body.cells)) if (cell.kind === "method") reached.add(cell.index);
  }
  return methods;
}

export function buildContents(
  module: Module,
  sources: ImageContents["sources"],
  header: ImageHeader,
  options: Options,
): ImageContents {
  const exports = exportsWithThunks(module, header.arch);
  const methods = compileReachable(module, header, options);
  const functions = module.functions.map((source, index): ImageFunction => {
    const bodies = methods.get(index);
    const role = source.bypassReadyToRun ? "bypassed" : bodies ? "method" : "inlined";
    return { name: source.name, role, bodies: bodies ?? [], il: encodeFunction(source) };
  });
  const { files, messages, tables } = module;
  return { ...header, functions, exports, files, sources, messages, tables };
}
