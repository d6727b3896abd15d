// The module hooks of lanegen/register. They suit both of Node's interfaces, where `next` returns a promise or a value.

import { existsSync, writeSync } from "node:fs";
import type { LoadHook, ResolveHook } from "node:module";
import { fileURLToPath } from "node:url";
import { compileSources, formatDiagnostic } from "./aot/frontend/index.js";
import { buildContents } from "./aot/image-builder.js";
import { planTargets } from "./aot/targets.js";
import { unguardedWarnings } from "./aot/warnings/index.js";
import { documented, wrapperModule } from "./aot/wrappers.js";
import { type ImageHeader, writeImage } from "./image-format/index.js";
import { InstructionSetError } from "./isa/index.js";
import { detectCpu } from "./loader/host.js";
import { HOST_ARCHITECTURE } from "./loader/settings.js";

/** By its URL, since a kernel file may lie where the package's name does not resolve. */
const LOADER = new URL("./loader.js", import.meta.url).href;

const isKernelFile = ({ protocol, pathname }: URL): boolean => protocol === "file:" && /\.simd\.m?ts$/.test(pathname);

/** TypeScript has users write `./x.simd.js` for `./x.simd.ts`. The source wins over any file that tsc made of it. */
export function sourceSpecifier(specifier: string, parent: string | undefined): string {
  if (!/^(\.{0,2}\/|file:)/.test(specifier) || !URL.canParse(specifier, parent)) return specifier;
  const url = new URL(specifier, parent);
  url.pathname = url.pathname.replace(/(\.simd\.m?)js$/, "$1ts");
  return isKernelFile(url) && existsSync(url) ? specifier.replace(/js(?=$|[?#])/, "ts") : specifier;
}

export const resolve: ResolveHook = (specifier, context, next) =>
  next(sourceSpecifier(specifier, context.parentURL), context);

/** The image lives only as long as this process, so it needs bodies for no other CPU. */
function headerForHost(): ImageHeader {
  try {
    return planTargets({ targetArch: HOST_ARCHITECTURE, instructionSet: "native" }, detectCpu);
  } catch (error) {
    if (!(error instanceof InstructionSetError)) throw error;
    // Native code cannot run here. The loader will say why, and interpret the IL.
    return planTargets({ instructionSet: "x86-64" });
  }
}

export function moduleFor(path: string): string {
  const { module, sources, docs, diagnostics, files } = compileSources([path]);
  // As in a build with no flags: what this host happens to have is no guard.
  const platform = planTargets({ targetArch: HOST_ARCHITECTURE });
  if (module) diagnostics.push(...unguardedWarnings(module, [platform], files));
  const report = diagnostics.map((diagnostic) => `${formatDiagnostic(diagnostic)}\n`).join("");
  if (!module) {
    const error = new SyntaxError(`a kernel file does not compile\n${report}`);
    // The diagnostics say where the fault is. The compiler's own frames would only bury them.
    error.stack = String(error);
    throw error;
  }
  // A thread of hooks has its `process.stderr` relayed by the main thread, which may exit first.
  if (report !== "") writeSync(2, report);
  const header = headerForHost();
  const bytes = writeImage(buildContents(module, sources, header, { optimize: true, verify: false }));
  const style = { format: "esm", runtime: LOADER, embed: true } as const;
  return wrapperModule([{ name: path, arch: header.arch, bytes }], documented(module, docs), style);
}

export const load: LoadHook = (url, context, next) =>
  URL.canParse(url) && isKernelFile(new URL(url))
    ? { format: "module", source: moduleFor(fileURLToPath(url)), shortCircuit: true }
    : next(url, context);
