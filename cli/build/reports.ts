// What a build says about its result.

import { relative } from "node:path";
import type { Summary } from "../../index.js";
import { listGenerations } from "../../isa/index.js";
import type { OpenImage } from "../dump/image.js";
import { describeMethod } from "../dump/methods.js";
import { methodTable, targetTable } from "../dump/overview.js";
import { amount, columns, hex, type Line, paragraphs, plainText, styled, table } from "../terminal.js";

export const abridged = (names: readonly string[], most: number): string =>
  names.length <= most
    ? names.join(", ")
    : `${names.slice(0, most - 1).join(", ")} and ${names.length - most + 1} more`;

const MAX_JIT_LINES = 4;

function jitLines({ arch, methods, needsJit }: Summary): Line[] {
  const generations = listGenerations(arch).map(({ name }) => name);
  if (needsJit.length === 0)
    return [`  needs no JIT on any CPU generation from ${generations.at(-1)} to ${generations[0]}`];
  const groups = new Map<string, string[]>();
  for (const verdict of needsJit) {
    const what = verdict.methods.length === methods && methods > 1 ? "every method" : abridged(verdict.methods, 3);
    groups.set(what, [...(groups.get(what) ?? []), verdict.cpu]);
  }
  const lines = [...groups].map(([what, cpus]) =>
    styled("note", `  needs the JIT for ${what} on ${abridged(cpus, 4)}`),
  );
  if (lines.length <= MAX_JIT_LINES) return lines;
  return [...lines.slice(0, MAX_JIT_LINES - 1), "  and in more cases, which `lanegen dump --html` shows"];
}

export function summaryLines(path: string, summary: Summary): Line[] {
  const { methods, bodies, imageBytes } = summary;
  const size = `${(imageBytes / 1024).toFixed(1)} KiB`;
  return [`${path}: ${amount(methods, "method")}, ${amount(bodies, "body", "bodies")}, ${size}`, ...jitLines(summary)];
}

/** The passes in the order in which they ran, each over all methods and targets. */
export function timeLines(times: ReadonlyMap<string, number>): Line[] {
  const total = [...times.values()].reduce((sum, time) => sum + time, 0);
  const rows = [...times, ["total", total] as const].map(([pass, time]) => [
    pass,
    time.toFixed(1),
    `${Math.round((100 * time) / total)}%`,
  ]);
  return times.size > 0 ? table(["Pass", "ms", "Share"], rows) : [];
}

export function detailLines(
  images: readonly OpenImage[],
  inputs: readonly string[],
  outputs: readonly string[],
): Line[] {
  const files = [...inputs.map((path) => ["read", relative(".", path)]), ...outputs.map((path) => ["wrote", path])];
  const tables = images.flatMap((image) => [
    targetTable(image.file),
    methodTable(image.file.methods().map((method) => describeMethod(image, method))),
  ]);
  return paragraphs([columns(files), ...tables]);
}

/** Every section and piece of code, by its offset in the file. Equal bodies share an offset. */
export function mapText(image: OpenImage): string {
  const bodies = image.file.methods().flatMap((method) =>
    describeMethod(image, method).bodies.map(({ symbol, offset, size }) => ({
      kind: "body",
      name: symbol,
      offset,
      size,
    })),
  );
  const thunks = image.thunks().map(({ name, code }) => ({
    kind: "thunk",
    name,
    offset: image.offsetOf(code),
    size: code.bytes.length,
  }));
  const sections = image.file.sections.map((section) => ({ kind: "section", ...section }));
  const rows = [...sections, ...bodies, ...thunks]
    .sort((first, second) => first.offset - second.offset)
    .map(({ kind, name, offset, size }) => [`0x${hex(offset, 8)}`, size, kind, name]);
  return `${table(["Offset", "Bytes", "Kind", "Name"], rows).map(plainText).join("\n")}\n`;
}
