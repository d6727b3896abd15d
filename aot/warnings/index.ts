// Puts into words what the analyses of a compiled module found.

import { fileOf, lineOf, type Position } from "../../abi/position.js";
import type { CheckReason, Remark } from "../../codegen/index.js";
import type { Module } from "../../il/module.js";
import { inTableOrder, type Platform } from "../../isa/index.js";
import { type Diagnostic, Reporter } from "../frontend/diagnostics.js";
import type { ListedFile } from "../frontend/files.js";
import type { WarningCode } from "../frontend/warning-codes.js";
import { findUnguarded, type Unguarded } from "./unguarded.js";

interface Warning {
  readonly at: Position;
  readonly message: string;
  readonly hint: string;
  /** The IL knows only lines, so this finds the part to underline. Default: all of it. */
  readonly culprit?: RegExp;
}

function diagnosticsFor(code: WarningCode, warnings: readonly Warning[], files: readonly ListedFile[]): Diagnostic[] {
  const ordered = warnings.toSorted((first, second) => first.at - second.at);
  return ordered.flatMap(({ at, message, hint, culprit }) => {
    const [file, line] = [files[fileOf(at)], lineOf(at)];
    if (file.isPrelude) return [];
    const text = file.listing[line - 1] ?? "";
    const column = Math.max(text.search(/\S/), 0);
    const match = culprit?.exec(text);
    const [start, end] = match ? [match.index, match.index + match[0].length] : [column, text.length];
    // A reporter keeps one diagnostic for each span, but a line can have several of these.
    const reporter = new Reporter();
    reporter.warning(
      code,
      file,
      { loc: { start: { line, column: start }, end: { line, column: end } } },
      message,
      hint,
    );
    return reporter.sorted();
  });
}

const MAX_PATH = 8;

function describeUnguarded({ at, overload: { owner, method }, path, host }: Unguarded): Warning {
  const isForeign = host.arch !== owner.arch;
  const missing = inTableOrder(owner.arch, owner.sets).filter((set) => isForeign || !host.sets.has(set));
  const needs = missing.join(" and ") + (isForeign ? ` on ${owner.arch}` : "");
  const steps = path.length > MAX_PATH ? [...path.slice(0, MAX_PATH - 2), "…", ...path.slice(-1)] : path;
  const way = path.length > 1 ? `on the way ${steps.join(" -> ")}` : `in ${path[0]}`;
  const guard = `put it under \`if (${owner.name}.isSupported)\` with a fallback`;
  return {
    at,
    message: `\`${owner.name}.${method}\` needs ${needs}, which no \`isSupported\` test ensures ${way}`,
    hint: isForeign
      ? `${guard}: on ${host.arch} it throws`
      : `${guard}, or require it with \`--instruction-set ${missing.join(",")}\`: other CPUs throw here`,
    culprit: new RegExp(`[\\w$.]+\\.${method}\\b`),
  };
}

export const unguardedWarnings = (
  module: Module,
  platforms: readonly Platform[],
  files: readonly ListedFile[],
): Diagnostic[] =>
  diagnosticsFor("unguarded-intrinsic", findUnguarded(module, platforms).map(describeUnguarded), files);

const LIMIT_THE_INDEX =
  "mask the index, as in `table[x & 255]`, and test the length before the loop: `if (table.length < 256) throw …`";

const CHECK_REASONS: Readonly<Record<CheckReason, readonly [why: string, hint: string]>> = {
  outerLoop: [
    "its loop holds another loop",
    "this costs little unless the inner loop is short; a loop condition such as `i < a.length` removes the check of `a[i]`",
  ],
  variableReach: [
    "a partial, masked or gathering access finds out what it touches only when it runs",
    "use `load` and `store` in the loop and the partial forms once after it, or mark the function `@unchecked`",
  ],
  changingArray: [
    "the array is a different one, or a new view, in each iteration",
    "choose the array before the loop, and add the offset to the index instead of calling `subarray`",
  ],
  loadedIndex: ["the index is read from memory", `${LIMIT_THE_INDEX}; or mark the function \`@unchecked\``],
  irregularIndex: [
    "the index does not change by the same amount in each iteration",
    `step it once per iteration, or name it in the loop's condition, as in \`j >= 0 && j < a.length\`; or ${LIMIT_THE_INDEX}`,
  ],
  call: ["the loop calls a function that is not inlined", "mark that function `@inline`, or call it outside the loop"],
  conditional: [
    "it is made only in some iterations, and the loop tests its counter",
    "handle the first or last iterations outside the loop, so that the test can go",
  ],
  uncounted: [
    "the number of iterations is not known when the loop starts",
    "read the element once before the loop, or count the loop as in `for (let i = 0; i < n; i++)`",
  ],
  largeLoop: ["the loop is too large to be copied without its checks", "split it into several loops"],
  shortLoop: [
    "the loop may end too soon for a copy without checks to pay",
    "bound the loop by the array itself, as in `i < a.length`, with `i` counting up from 0",
  ],
};

export function loopCheckWarnings(remarks: readonly Remark[], files: readonly ListedFile[]): Diagnostic[] {
  const checks = new Map(
    remarks.filter((remark) => remark.kind === "check").map((check) => [`${check.at} ${check.reason}`, check]),
  );
  const warnings = [...checks.values()].map(({ at, reason }): Warning => {
    const [why, hint] = CHECK_REASONS[reason];
    return { at, message: `a bounds check stays in the loop: ${why}`, hint };
  });
  return diagnosticsFor("bounds-check", warnings, files);
}
