// Computes, before a loop, how many iterations are sure to pass all its counted exits and planned checks.
//
// Each of those is a value that moves by its stride toward a bound. If it is within the bound at first, it has `room`
// to move, and so lasts `room / stride + 1` iterations, in none of which it wraps.

import { type CountedExit, type Stride, sameStride } from "../../analysis/induction.js";
import { rangeOfBits } from "../../analysis/ranges.js";
import type { Builder } from "../../ssa/builder.js";
import { divideByConstant } from "../../ssa/division.js";
import type { Node } from "../../ssa/graph.js";
import type { Plan } from "./plan.js";

export interface Preheader {
  readonly builder: Builder;
  /** The value that a node of the loop has in the first iteration. */
  first(node: Node): Node;
  /** Goes on only if the condition holds, and otherwise to the original loop. */
  require(condition: Node): void;
}

/** A stride as an `i64`. */
export function stepOf({ builder, first }: Preheader, { constant, factor }: Stride): Node {
  if (!factor) return builder.constant("i64", constant);
  const wide = factor.type === "i64" ? first(factor) : builder.extend("i64", first(factor), 32, true);
  return builder.binary("multiply", wide, constant);
}

/** Checks at constant distances from one index, as one check against the shortest of their arrays. */
interface Window {
  /** In the first iteration. */
  readonly stem: Node;
  readonly stride: Stride;
  readonly lengths: Node[];
  from: bigint;
  to: bigint;
}

const MAX_WINDOW = 2n ** 30n;

function windowsOf({ checks, induction }: Plan, { builder, first }: Preheader): Window[] {
  const windows: Window[] = [];
  for (const { args, info } of checks) {
    const [index, length] = args.map((arg) => first(arg));
    const stride = induction.strideOf(args[0]) as Stride;
    const [rest, addend] = index.op === "add" ? index.args : [builder.constant("i64", 0), index];
    const isNear = addend.op === "constant" && addend.info > -MAX_WINDOW && addend.info < MAX_WINDOW;
    const [stem, from] = isNear ? [rest, addend.info] : [index, 0n];
    const to = from + BigInt(info.count);
    const window = windows.find(
      (each) => each.stem === stem && sameStride(each.stride, stride) && each.lengths[0] === length,
    );
    if (!window) windows.push({ stem, stride, lengths: [length], from, to });
    else [window.from, window.to] = [from < window.from ? from : window.from, to > window.to ? to : window.to];
  }
  const merged: Window[] = [];
  for (const window of windows) {
    const twin = merged.find(
      ({ stem, stride, from, to }) =>
        stem === window.stem && sameStride(stride, window.stride) && from === window.from && to === window.to,
    );
    if (twin) twin.lengths.push(...window.lengths);
    else merged.push(window);
  }
  return merged;
}

export class TripCount {
  /** For each stride that something is bounded by, the least room. */
  readonly rooms: { readonly stride: Stride; room: Node }[] = [];

  /** Whether each bound has been tested to leave room for the least count, and no more than a count can hold. */
  private isAssured = true;

  constructor(
    private readonly preheader: Preheader,
    private readonly plan: Plan,
    /** The count is a multiple of this power of two. */
    private readonly granule: number,
    /** It is also no less than this multiple of the granule. */
    private readonly least = granule,
  ) {}

  compute(): Node {
    const { preheader, plan } = this;
    const { builder } = preheader;
    const { induction } = plan;

    for (const exit of induction.exits) this.exit(exit);
    for (const window of windowsOf(plan, preheader)) this.window(window);
    const counted = [...induction.exits.map(({ counter }) => counter), ...[...plan.checks].map(({ args }) => args[0])];
    for (const extension of induction.extensionsUnder([
      ...counted,
      ...[...plan.accesses.keys()].map(({ args }) => args[1]),
    ])) {
      const [low, high] = rangeOfBits(32, extension.info.signed).map((bound) => builder.constant("i64", bound));
      this.between(induction.strideOf(extension) as Stride, low, preheader.first(extension), high);
    }
    const count = this.rooms
      .map(({ stride, room }) => {
        const distance = stepOf(preheader, {
          ...stride,
          constant: stride.constant < 0n ? -stride.constant : stride.constant,
        });
        preheader.require(builder.compare("greater", distance, 0));
        // A few iterations do not pay for a division.
        if (distance.op !== "constant")
          preheader.require(builder.compare("belowOrEqual", distance, builder.binary("shiftRightUnsigned", room, 3)));
        const steps =
          distance.op === "constant"
            ? divideByConstant(builder, "divideUnsigned", room, distance.info)
            : builder.binary("divideUnsigned", room, distance);
        return builder.binary("add", steps, 1);
      })
      .reduce((one, other) => this.lesser(one, other));
    const whole = builder.binary("and", count, -this.granule);
    if (!this.isAssured)
      preheader.require(
        this.least === this.granule
          ? builder.compare("notEqual", whole, 0)
          : builder.compare("aboveOrEqual", whole, this.least),
      );
    return whole;
  }

  private lesser(one: Node, other: Node): Node {
    const { builder } = this.preheader;
    return builder.select(builder.compare("below", one, other), one, other);
  }

  /** The last value in the least count of iterations, for one that starts at a small constant. One test of that replaces two. */
  private firstStop(start: Node, stride: Stride): Node | undefined {
    if (start.op !== "constant" || start.info < 0n || start.info >= MAX_WINDOW || stride.factor || stride.constant < 0n)
      return undefined;
    return this.preheader.builder.binary("add", start, stride.constant * BigInt(this.least - 1));
  }

  private between(stride: Stride, low: Node, value: Node, high: Node, isTested = false): void {
    if (stride.constant === 0n) return;
    this.isAssured &&= isTested;
    const { builder } = this.preheader;
    const room =
      stride.constant > 0n ? builder.binary("subtract", high, value) : builder.binary("subtract", value, low);
    const known = this.rooms.find((each) => sameStride(each.stride, stride));
    if (known) known.room = this.lesser(known.room, room);
    else this.rooms.push({ stride, room });
  }

  private exit({ condition, counter, limit, stride }: CountedExit): void {
    const { builder, first, require } = this.preheader;
    const signed = !/^(below|above)/.test(condition);
    const [start, end] = [counter, limit].map((node) =>
      node.type === "i64" ? first(node) : builder.extend("i64", first(node), 32, signed),
    );
    const rising = stride.constant > 0n;
    const strict = !condition.endsWith("OrEqual");
    const stop = signed ? this.firstStop(start, stride) : undefined;
    require(builder.compare(condition !== "notEqual" ? condition : rising ? "less" : "greater", stop ?? start, end));
    const last = builder.binary("add", end, strict ? (rising ? -1 : 1) : 0);
    this.between(stride, last, start, last, stop !== undefined);
  }

  private window({ stem, stride, lengths, from, to }: Window): void {
    const { builder, require } = this.preheader;
    const start = builder.binary("add", stem, from);
    const length = lengths.reduce((one, other) => this.lesser(one, other));
    const last = builder.binary("subtract", length, to - from);

    const stop = this.firstStop(start, stride);
    if (stop) {
      require(builder.compare("lessOrEqual", stop, last));
    } else if (to - from === 1n) {
      require(builder.compare("below", start, length));
    } else {
      require(builder.compare("greaterOrEqual", last, 0));
      require(builder.compare("belowOrEqual", start, last));
    }
    this.between(stride, builder.constant("i64", 0), start, last, stop !== undefined);
  }
}
