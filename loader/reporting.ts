// Warnings, and what the LANEGEN_LOG, LANEGEN_PERF_MAP and LANEGEN_JIT_DISASM variables ask for.

import type { Body } from "../abi/body.js";
import type { Architecture } from "../isa/sets.js";
import { fileSystem } from "./builtins.js";
import type { MethodStatus } from "./engine.js";
import { matchesGlob } from "./glob.js";
import { requireModule } from "./installation.js";
import { isOn, variable } from "./variables.js";

/** Replaces control characters. `\p{Cc}` would have V8 read Unicode tables as it parses this file. */
const oneLine = (text: string): string => text.replace(/[^ -~\xa0-\uffff]/g, "?");

const warned = new Set<string>();

export function warnOnce(code: string, message: string): void {
  if (!warned.has(message)) process.emitWarning(`lanegen: ${message}`, { code });
  warned.add(message);
}

export function logDecision(name: string, { source, reason }: MethodStatus): void {
  if (isOn("LANEGEN_LOG")) process.stderr.write(`lanegen: ${oneLine(name)}: ${source}: ${reason}\n`);
}

/** Names a piece of code for Linux `perf`, which looks for this very path. */
export function recordForProfiler(name: string, address: bigint, size: number): void {
  if (!isOn("LANEGEN_PERF_MAP")) return;
  const path = `/tmp/perf-${process.pid}.map`;
  try {
    fileSystem().appendFileSync(path, `${address.toString(16)} ${size.toString(16)} lanegen:${oneLine(name)}\n`);
  } catch (error) {
    warnOnce("LANEGEN_PERF_MAP", `cannot write ${path} (${(error as NodeJS.ErrnoException).code})`);
  }
}

interface Disassembler {
  disassembleBody(arch: Architecture, body: Body): string;
}

function loadDisassembler(): Disassembler | undefined {
  try {
    return requireModule("./disassembler.js") as Disassembler;
  } catch (error) {
    const cause = (error as Error).message.split("\n")[0];
    const message = `LANEGEN_JIT_DISASM needs the disassembler of the full lanegen package (${cause})`;
    warnOnce("LANEGEN_JIT_DISASM", message);
    return undefined;
  }
}

export function showCompiled(name: string, arch: Architecture, body: Body): void {
  const glob = variable("LANEGEN_JIT_DISASM");
  if (glob === undefined || !matchesGlob(glob, name)) return;
  const listing = loadDisassembler()?.disassembleBody(arch, body);
  if (listing !== undefined) process.stderr.write(`lanegen: ${oneLine(name)} as compiled:\n${listing.trimEnd()}\n`);
}
