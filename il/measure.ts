// How large a function is, by each measure that the time and memory of compiling it grow with. None depends on the target.
//
// A local counts as live from its first mention to its last, and to the end of each loop that it is carried into.

import { isElementary } from "../intrinsics/portable/recipes/index.js";
import { bytesOf, isArray, laneOf } from "../intrinsics/types.js";
import { type IlFunction, type Local, mentions, nestedBodies, type Statement } from "./module.js";

export interface Measure {
  readonly statements: number;
  /** Uses of `Math.exp` and its kin, each of which is one statement but much code. */
  readonly elementary: number;
  /** How deep its statement lists nest. */
  readonly depth: number;
  /** Each `if`, and each arm of a `switch`. */
  readonly branches: number;
  /** The most locals that are live at a branch or a call. */
  readonly mostLive: number;
  /** The live locals, summed over the branches. */
  readonly totalLive: number;
  readonly scratchBytes: number;
}

/** A run of branching and calling statements, which are numbered in the order of the text. */
interface Stretch {
  readonly start: number;
  end: number;
}

class Survey {
  statements = 0;
  elementary = 0;
  depth = 0;
  /** For each branching or calling statement, its branches. */
  readonly points: number[] = [];
  scratchBytes = 0;
  readonly loops: Stretch[] = [];
  /** The numbers of the loops around the present statement, outer ones first. */
  private readonly open: number[] = [];
  private readonly lives: (Stretch & { readonly loopsBefore: number; carriedInto?: Stretch })[] = [];

  constructor(private readonly source: IlFunction) {
    for (let parameter = 0; parameter < source.parameterCount; parameter++) this.mention(parameter);
    this.body(source.body, 1);
  }

  /** How many locals are live at each point. */
  liveCounts(): Int32Array {
    const counts = new Int32Array(this.points.length + 1);
    this.lives.forEach(({ start, end, carriedInto }) => {
      counts[start]++;
      counts[Math.max(end, carriedInto?.end ?? 0)]--;
    });
    for (let point = 1; point < counts.length; point++) counts[point] += counts[point - 1];
    return counts;
  }

  private mention(local: Local): void {
    this.lives[local] ??= { start: this.points.length, end: 0, loopsBefore: this.loops.length };
    const life = this.lives[local];
    life.end = this.points.length;
    const outermost = this.open.find((loop) => loop >= life.loopsBefore);
    if (outermost !== undefined) life.carriedInto = this.loops[outermost];
  }

  private body(body: readonly Statement[], depth: number): void {
    this.depth = Math.max(this.depth, depth);
    for (const statement of body) {
      this.statements++;
      for (const local of mentions(statement)) this.mention(local);
      if (statement.kind === "scalar" && isElementary(statement.operation)) this.elementary++;
      if (statement.kind === "call") this.points.push(0);
      if (statement.kind === "if") this.points.push(1);
      if (statement.kind === "switch") this.points.push(statement.arms.length);
      if (statement.kind === "scratch") {
        const type = this.source.locals[statement.results[0]];
        if (isArray(type)) this.scratchBytes += statement.length * bytesOf(laneOf(type));
      }
      if (statement.kind === "loop") this.open.push(this.loops.push({ start: this.points.length, end: 0 }) - 1);
      for (const nested of nestedBodies(statement)) this.body(nested, depth + 1);
      if (statement.kind === "loop") this.loops[this.open.pop() as number].end = this.points.length;
    }
  }
}

const measured = new WeakMap<IlFunction, Measure>();

export function measure(source: IlFunction): Measure {
  const known = measured.get(source);
  if (known) return known;
  const survey = new Survey(source);
  const { statements, elementary, depth, points, scratchBytes } = survey;
  const counts = survey.liveCounts();
  const mostLive = counts.reduce((most, count) => Math.max(most, count), 0);
  const branches = points.reduce((sum, count) => sum + count, 0);
  const totalLive = points.reduce((sum, count, point) => sum + count * counts[point], 0);
  const found = { statements, elementary, depth, branches, mostLive, totalLive, scratchBytes };
  measured.set(source, found);
  return found;
}
