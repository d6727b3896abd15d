// Puts into words what the passes did with each loop, or why they did not vectorise it.

import { fileOf, lineOf } from "../abi/position.js";
import type { LoopRemark, Obstacle, Remark } from "../codegen/index.js";
import type { ImageHeader } from "../image-format/index.js";
import { listGenerations } from "../isa/generations.js";
import type { ListedFile } from "./frontend/files.js";
import type { CompilerOptions } from "./options.js";

export interface TargetOfImage {
  readonly header: ImageHeader;
  /** Among the header's targets. */
  readonly index: number;
}

/** Each remark, in the order that they were made, and the targets that it holds for. */
type Heard = ReadonlyMap<Remark, readonly TargetOfImage[]>;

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
  call: "% calls a function that is not inlined; mark it `@inline` if it is yours, or call it in a loop of its own",
  uncounted:
    "its number of iterations is not known when it starts; count it in integers, as in `for (let i = 0; i < n; i++)`",
  largeLoop: "it is too large, or has too many branches; split it into several loops",
  earlyExit:
    "% may leave it early, which is vectorised only outside other loops and for a test of the elements; go on to the end with a flag or `first = Math.min(first, test ? i : n)`; if that is its own condition, make it `i < n` with an `n` that stays the same",
  mayThrow: "% may throw; set a flag, and throw after the loop",
  changingArray:
    "% uses another array or view in each iteration; choose the array before the loop, and add the offset to the index",
  loadedIndex:
    "% uses an index that is read from memory; put the data in order first, or look up a small table with `shuffle`",
  irregularIndex:
    "% uses an index that does not change by the same amount in each iteration; compute it from the counter with `+` and `*` alone, splitting the loop where it wraps or is clamped",
  conditional:
    "% makes its access only in some iterations, so its bounds check stays; write a loop for each outcome of the test, or do the first or last iterations outside the loop",
  noArray: "it steps through no array",
  floatReduction:
    "% adds or multiplies floats in order, and another order would round differently; keep partial results in a `Vector`, and combine its lanes after the loop, or total whole numbers in an `int`",
  floatExtreme: "% finds a least or greatest float in a loop that also stores; find it in a loop of its own",
  recurrence:
    "% builds on its own value from the previous iteration, and is no plain total, minimum or maximum; compute it from the counter, or in a loop of its own",
  lastValue: "a value that % sets is used after the loop; compute it once after the loop",
  dependence:
    "% touches an element that a nearby iteration writes or reads; if it needs only the old values, write the results to another array",
  manyArrays: "too many of its arrays may overlap to test them all; split it into several loops",
  stride: "% steps by an amount that is not 1 to 4 elements, or -1; make the innermost loop the one that steps by 1",
  gaps: "% stores to only some of the elements that it steps over; store all of them, or give that field an array of its own",
  sameElement:
    "% stores to the same element in every iteration; keep the value in a variable, and store it after the loop",
  conditionalAccess:
    "% accesses an element only under a condition, which takes a step of 1, and AVX-512 or SVE (or AVX, for 32 or 64 bits); access it in every iteration, as in `a[i] = test ? x : a[i]`",
  division:
    "% divides integers by a variable, or in 64 bits; `i32(f64(a) / b)` is the same quotient for 32 bits, but does not throw for 0",
  operation:
    "% does something that the CPU cannot do to a vector; if that is on an `int`, narrow it first, as in `f32(i32(x))`, or else give it a loop of its own",
  unprofitable:
    "vector code would not be faster; if it has 64-bit values, `i32` or `f32` would put more iterations in a vector",
};

// An author cannot change the prelude, so what stands in the way there is put in terms of the call.
const SCALAR_MATH = "it uses a function of `Math` that has no vector form; call that in a loop of its own";
const FLOAT_REMAINDER =
  "it uses `%` on floats, which is a loop itself; write `x - Math.trunc(x / y) * y`, if its rounding errors do no harm";
/** These are the author's doing even if the prelude computes the value. */
const CARRIED: readonly Obstacle[] = ["floatReduction", "recurrence", "lastValue"];

type Of<Kind> = Extract<LoopRemark, { kind: Kind }>;

function grouped<Item, Key>(items: Iterable<Item>, keyOf: (item: Item) => Key): Map<Key, Item[]> {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.get(key)?.push(item)) groups.set(key, [item]);
  }
  return groups;
}

function listed(items: readonly (string | number)[]): string {
  const all = [...new Set(items)];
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

/** The flag that keeps the vectoriser from running, if one does. */
function flagAgainst({ optimize = true, optimizeSpace, skipPasses = [] }: CompilerOptions): string | undefined {
  if (!optimize) return "--Od";
  if (optimizeSpace) return "--Os";
  const skipped = skipPasses.find((pass) => ["all", "version-loops", "vectorise"].includes(pass));
  return skipped && `--skip-pass ${skipped}`;
}

/** What holds for all the loops of a build. */
interface Context {
  readonly heard: Heard;
  readonly files: readonly ListedFile[];
  readonly flag: string | undefined;
  /** The loops whose first inner loop is the prelude's, where only `%` has any. */
  readonly aroundRemainder: ReadonlySet<LoopRemark["loop"]>;
}

function describeRefusal({ loop, at, obstacle }: Of<"refused">, { files, aroundRemainder }: Context): string {
  if (obstacle === "outerLoop" && aroundRemainder.has(loop)) return FLOAT_REMAINDER;
  const file = files[fileOf(at)];
  if (file.isPrelude) return CARRIED.includes(obstacle) ? OBSTACLES[obstacle].replace("%", "its body") : SCALAR_MATH;
  const place = fileOf(at) === fileOf(loop.at) ? `line ${lineOf(at)}` : `${file.shownPath}:${lineOf(at)}`;
  return OBSTACLES[obstacle].replace("%", () => place);
}

function describeFailure(remarks: readonly LoopRemark[], context: Context): string {
  const { flag } = context;
  const refused = remarks.find((remark) => remark.kind === "refused");
  const unrolled = remarks.find((remark) => remark.kind === "unrolled");
  if (!refused && remarks.some(({ kind }) => kind === "removed"))
    return "it has a small constant length, and is unrolled completely";
  if (!refused || (flag && refused.obstacle === "uncounted"))
    return flag ? `\`${flag}\` switches that off` : "it never repeats";
  return describeRefusal(refused, context) + (unrolled ? ` (unrolled ${unrolled.copies} times instead)` : "");
}

const isAmong = ({ header, index }: TargetOfImage, targets: readonly TargetOfImage[]): boolean =>
  targets.some((target) => target.header === header && target.index === index);

/** Names every one of the targets, poorest first, and a long run of them by its ends. */
function describeTargets(targets: readonly TargetOfImage[]): string {
  const phrases = [...new Set(targets.map(({ header }) => header))].flatMap((header) => {
    const generations = new Set(listGenerations(header.arch).map(({ name }) => name));
    const runs: string[][] = [[]];
    for (const [index, { name }] of header.targets.entries()) {
      if (isAmong({ header, index }, targets)) runs[0].unshift(generations.has(name) ? name : `${header.arch} ${name}`);
      else runs.unshift([]);
    }
    if (runs.length === 1) return [header.arch];
    return runs.flatMap((run) => (run.length > 3 ? [`${run[0]} to ${run.at(-1)}`] : run));
  });
  return listed(phrases);
}

/** Where a loop that is vectorised somewhere is not, with each reason once. */
function describeExceptions(successes: readonly LoopRemark[], others: readonly LoopRemark[], context: Context): string {
  const targetsOf = (remarks: readonly LoopRemark[]): TargetOfImage[] =>
    remarks.flatMap((remark) => context.heard.get(remark) ?? []);
  const served = targetsOf(successes);
  const copies = grouped(others, ({ loop }) => loop).values();
  const byReason = grouped(copies, (remarks) => describeFailure(remarks, context));
  return [...byReason]
    .map(([reason, remarks], index) => {
      const targets = targetsOf(remarks.flat());
      const where = targets.some((target) => isAmong(target, served))
        ? "for every call"
        : `on ${describeTargets(targets)}`;
      return `; ${index === 0 ? "but not" : "nor"} ${where}: ${reason}`;
    })
    .join("");
}

export function describeLoops(heard: Heard, files: readonly ListedFile[], options: CompilerOptions): LoopReport[] {
  const all = [...heard.keys()].filter((remark) => remark.kind !== "check");
  const isPrelude = ({ loop }: LoopRemark): boolean => files[fileOf(loop.at)].isPrelude;
  // Loops are found from the outside in.
  const found = all.filter(({ kind }) => kind === "found");
  const aroundRemainder = new Set(
    found
      .slice(0, -1)
      .filter((_, index) => isPrelude(found[index + 1]))
      .map(({ loop }) => loop),
  );
  const context = { heard, files, flag: flagAgainst(options), aroundRemainder };
  const byPlace = grouped(
    all.filter((remark) => !isPrelude(remark)),
    ({ loop }) => `${loop.at} ${loop.column}`,
  );
  const reports = [...byPlace.values()].map((remarks): LoopReport => {
    const { at, column } = remarks[0].loop;
    const { shownPath: file, listing } = files[fileOf(at)];
    const successes = remarks.filter((remark) => remark.kind === "vectorised");
    const served = new Set(successes.map(({ loop }) => loop));
    const others = remarks.filter(({ kind, loop }) => kind !== "found" && !served.has(loop));
    const message =
      successes.length > 0
        ? describeSuccess(successes) + describeExceptions(successes, others, context)
        : `not vectorised: ${describeFailure(remarks, context)}`;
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
