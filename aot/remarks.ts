// Puts into words what the passes did with each loop, or why they did not vectorise it.

import { fileOf, lineOf } from "../abi/position.js";
import type { LoopRemark, Obstacle, Remark } from "../codegen/index.js";
import type { ListedFile } from "./frontend/files.js";

export interface LoopReport {
  readonly file: string;
  /** Where the loop starts. Both count from 1. */
  readonly line: number;
  readonly column: number;
  /** Whether it is for some CPU. */
  readonly vectorised: boolean;
  /** It starts with `vectorised` or `not vectorised`. */
  readonly message: string;
}

export const formatRemark = ({ file, line, column, message }: LoopReport): string =>
  `${file}:${line}:${column}: remark: ${message}`;

/** `%` is the line that is to blame. */
const OBSTACLES: Readonly<Record<Obstacle, string>> = {
  outerLoop: "it holds another loop, and only innermost loops are vectorised",
  epilogue: "it only finishes the few iterations that the loop before it leaves over",
  vectorCode: "it already works on vectors",
  intrinsic:
    "% uses a platform intrinsic; use the operator or `BitOperations` method that does the same, or write the loop with vectors",
  call: "% calls a function that is not inlined; mark that function `@inline`, or call it outside the loop",
  uncounted: "its number of iterations is not known when it starts; count it, as in `for (let i = 0; i < n; i++)`",
  largeLoop: "it is too large, or has too many branches; split it into several loops",
  earlyExit:
    "% may leave it early; set a flag and go on, or search a vector at a time with `indexOf` or `anyWhereAllBitsSet`",
  mayThrow: "% may throw; set a flag, and throw after the loop",
  changingArray:
    "% uses another array or view in each iteration; choose the array before the loop, and add the offset to the index",
  loadedIndex:
    "% uses an index that is read from memory; put the data in order first, or look up a small table with `shuffle`",
  irregularIndex:
    "% uses an index that does not change by the same amount in each iteration; compute it from the counter with `+` and `*`",
  conditional:
    "% makes its access only in some iterations, by a test of the counter; do the first or last iterations outside the loop",
  noArray: "it steps through no array",
  floatReduction:
    "% adds or multiplies floats in order, and another order would round differently; keep partial results in a `Vector`, and combine its lanes after the loop",
  recurrence:
    "% needs a value from the previous iteration that is no plain integer sum, minimum, maximum or bitwise total; compute it from the counter, or in a loop of its own",
  lastValue: "a value that % sets is used after the loop; compute it once after the loop",
  dependence: "% touches an element that a nearby iteration writes or reads; write the results to another array",
  manyArrays: "too many of its arrays may overlap to test them all; split it into several loops",
  stride: "% steps by an amount that is not 1 to 4 elements, or -1; make the innermost loop the one that steps by 1",
  gaps: "% stores to only some of the elements that it steps over; store all of them, or give that field an array of its own",
  sameElement:
    "% stores to the same element in every iteration; keep the value in a variable, and store it after the loop",
  conditionalAccess:
    "% accesses an element only under a condition, which takes AVX-512 or SVE and a step of 1; access it in every iteration, as in `a[i] = test ? x : a[i]`",
  division: "% divides integers; shift by a constant, or multiply by a float",
  operation: "% does something that this CPU cannot do to a vector; use narrower types, such as `i32` for `int`",
  unprofitable:
    "vector code would not be faster; narrower types, such as `i32` for `int`, put more iterations in a vector",
};

type Of<Kind> = Extract<LoopRemark, { kind: Kind }>;

function listed(items: readonly (string | number)[], most = 4): string {
  const all = [...new Set(items)];
  if (all.length > most) return `${all.slice(0, most - 1).join(", ")} and ${all.length - most + 1} more`;
  return all.length === 1 ? `${all[0]}` : `${all.slice(0, -1).join(", ")} or ${all.at(-1)}`;
}

function describeSuccess(remarks: readonly Of<"vectorised">[]): string {
  const widestFirst = remarks.toSorted((one, other) => other.bits - one.bits);
  const interleave = Math.max(...remarks.map((remark) => remark.interleave));
  return [
    `vectorised with ${listed(widestFirst.map(({ lanes }) => lanes))} lanes in ${listed(widestFirst.map(({ bits }) => bits))} bits`,
    ...(interleave > 1 ? [`up to ${interleave} vectors at a time`] : []),
    ...(remarks.some(({ aliasChecks }) => aliasChecks > 0)
      ? ["where a test finds that its arrays do not overlap"]
      : []),
  ].join(", ");
}

function describeFailure(remarks: readonly LoopRemark[], files: readonly ListedFile[], isOff: boolean): string {
  const [{ loop }] = remarks;
  const refused = remarks.find((remark) => remark.kind === "refused");
  const unrolled = remarks.find((remark) => remark.kind === "unrolled");
  if (!refused && remarks.some(({ kind }) => kind === "removed"))
    return "it has a small constant length, and is unrolled completely";
  if (!refused || (isOff && refused.obstacle === "uncounted"))
    return isOff ? "the flags switch that off" : "it never repeats";
  const { at, obstacle } = refused;
  const file = files[fileOf(at)];
  const place = file.isPrelude
    ? "a function of `Math`"
    : fileOf(at) === fileOf(loop.at)
      ? `line ${lineOf(at)}`
      : `${file.shownPath}:${lineOf(at)}`;
  return (
    OBSTACLES[obstacle].replace("%", () => place) + (unrolled ? ` (unrolled ${unrolled.copies} times instead)` : "")
  );
}

/** `heard` gives the name of each remark's target. `isOff` says that the vectoriser did not run. */
export function describeLoops(
  heard: ReadonlyMap<Remark, string>,
  files: readonly ListedFile[],
  isOff = false,
): LoopReport[] {
  const byPlace = new Map<string, LoopRemark[]>();
  for (const remark of heard.keys()) {
    if (remark.kind === "check" || files[fileOf(remark.loop.at)].isPrelude) continue;
    const place = `${remark.loop.at} ${remark.loop.column}`;
    if (!byPlace.get(place)?.push(remark)) byPlace.set(place, [remark]);
  }
  const reports = [...byPlace.values()].map((remarks): LoopReport => {
    const { at, column } = remarks[0].loop;
    const { shownPath: file, listing } = files[fileOf(at)];
    const successes = remarks.filter((remark) => remark.kind === "vectorised");
    const served = new Set(successes.map(({ loop }) => loop));
    const others = remarks.filter(({ kind, loop }) => kind !== "found" && !served.has(loop));
    let message =
      successes.length > 0 ? describeSuccess(successes) : `not vectorised: ${describeFailure(remarks, files, isOff)}`;
    if (successes.length > 0 && others.length > 0) {
      const isElsewhere = others.some((other) => successes.some((success) => heard.get(success) === heard.get(other)));
      const where = isElsewhere
        ? "for every call"
        : `on ${listed(others.map((remark) => heard.get(remark) as string))}`;
      message += `; but not ${where}: ${describeFailure(others, files, isOff)}`;
    }
    const line = lineOf(at);
    return {
      file,
      line,
      column: column ?? Math.max(listing[line - 1]?.search(/\S/) ?? 0, 0) + 1,
      vectorised: successes.length > 0,
      message,
    };
  });
  return reports.sort(
    (one, other) => one.file.localeCompare(other.file) || one.line - other.line || one.column - other.column,
  );
}
