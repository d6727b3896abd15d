// Computes, before a loop, how many iterations are sure to pass all its counted exits and planned checks.
//
// Each of those is a value that moves by its stride toward a bound. If it is within the bound at first, it has `room`
// to move, and so lasts `room / stride` further iterations, in none of which it wraps. The exits alone set the count,
// and the checks must then hold throughout, which takes about one comparison each. Only in a loop without a counted
// exit do the checks set it.

import { type CountedExit, type Stride, sameStride } from "../analysis/induction.js";
import { rangeOfBits } from "../analysis/ranges.js";
import { holds, isUnsignedOrder } from "../ssa/conditions.js";
import { divideByConstant, isPowerOfTwo } from "../ssa/division.js";
import { constantOf, type Node, type NodeOf } from "../ssa/graph.js";
import type { Plan } from "./plan.js";
import type { Preheader } from "./preheader.js";

/** Checks at constant distances from one index of one array, as one check. */
interface Window {
  /** In the first iteration. */
  readonly stem: Node;
  readonly stride: Stride;
  readonly length: Node;
  from: bigint;
  to: bigint;
}

/** Offsets, strides and counts below these cannot overflow when they are multiplied and added to a length. */
const MAX_OFFSET = 2n ** 30n;
const MAX_STRIDE = 2n ** 24n;
const MAX_STEPS = 2n ** 37n;

const isSmallNatural = (node: Node): boolean => node.op === "constant" && node.info >= 0n && node.info < MAX_OFFSET;

function windowsOf({ checks, induction }: Plan, { builder, first }: Preheader): Window[] {
  const windows: Window[] = [];
  for (const { args, info } of checks) {
    const [index, length] = args.map((arg) => first(arg));
    const stride = induction.strideOf(args[0]) as Stride;
    const [rest, addend] = index.op === "add" ? index.args : [builder.constant("i64", 0), index];
    const isNear = addend.op === "constant" && addend.info > -MAX_OFFSET && addend.info < MAX_OFFSET;
    const [stem, from] = isNear ? [rest, addend.info] : [index, 0n];
    const to = from + BigInt(info.count);
    const window = windows.find(
      (each) => each.stem === stem && sameStride(each.stride, stride) && each.length === length,
    );
    if (!window) windows.push({ stem, stride, length, from, to });
    else [window.from, window.to] = [from < window.from ? from : window.from, to > window.to ? to : window.to];
  }
  return windows;
}

/** The counter is tested against a limit of its own type, and the extension reads it in the same way. */
const stopsBeforeWrapping = ({ counter, condition }: CountedExit, { args, info }: NodeOf<"extend">): boolean =>
  counter === args[0] && counter.type === "i32" && info.signed !== isUnsignedOrder(condition);

export class TripCount {
  /** For each stride that sets the count, the least room. */
  readonly rooms: { readonly stride: Stride; room: Node }[] = [];

  /** Whether each room has been tested to hold the least count, and to be a natural number. */
  private isAssured = true;

  constructor(
    private readonly preheader: Preheader,
    private readonly plan: Plan,
  ) {}

  compute(): Node {
    const { preheader, plan } = this;
    const { builder, require, first } = preheader;
    const { induction } = plan;
    const windows = windowsOf(plan, preheader);
    const extensions = induction.extensionsUnder([
      ...induction.exits.map(({ counter }) => counter),
      ...[...plan.checks].map(({ args }) => args[0]),
      ...[...plan.accesses.keys()].map(({ args }) => args[1]),
    ]);
    const hasExits = induction.exits.length > 0;
    for (const exit of induction.exits) this.roomForExit(exit);
    if (!hasExits) for (const window of windows) this.roomForWindow(window);
    for (const extension of extensions) {
      if (induction.exits.some((exit) => stopsBeforeWrapping(exit, extension))) continue;
      const stride = induction.strideOf(extension) as Stride;
      const bound = builder.constant("i64", rangeOfBits(32, extension.info.signed)[stride.constant > 0n ? 1 : 0]);
      this.addRoom(stride, first(extension), bound, false);
    }

    const steps = this.rooms.map((room) => this.stepsIn(room)).reduce((one, other) => this.lesser(one, other));
    const count = this.countFrom(steps);
    if (!this.isAssured) require(builder.compare("aboveOrEqual", count, plan.least));
    if (hasExits) for (const window of windows) this.requireWindow(window, steps);
    return count;
  }

  private lesser(one: Node, other: Node): Node {
    const { builder } = this.preheader;
    return builder.select(builder.compare("below", one, other), one, other);
  }

  private distanceOf(stride: Stride): Node {
    return this.preheader.stepOf({
      factor: stride.factor,
      constant: stride.constant < 0n ? -stride.constant : stride.constant,
    });
  }

  private stepsIn({ stride, room }: TripCount["rooms"][number]): Node {
    const { builder, require } = this.preheader;
    const distance = this.distanceOf(stride);
    require(builder.compare("greater", distance, 0));
    if (distance.op === "constant") return divideByConstant(builder, "divideUnsigned", room, distance.info);
    // A few iterations do not pay for a division.
    require(builder.compare("belowOrEqual", distance, builder.binary("shiftRightUnsigned", room, 3)));
    return builder.binary("divideUnsigned", room, distance);
  }

  /** One more than the steps. Where it is safe, the addition comes before the shift, since it often cancels there. */
  private countFrom(steps: Node): Node {
    const { builder } = this.preheader;
    const [{ stride, room }] = this.rooms;
    const isShift = this.isAssured && this.rooms.length === 1 && isPowerOfTwo(stride.constant);
    if (!isShift) return builder.binary("add", steps, 1);
    return builder.binary("divideUnsigned", builder.binary("add", room, stride.constant), stride.constant);
  }

  /** The last value in the least count of iterations, for one that starts at a small constant. One test of that replaces two. */
  private firstStop(start: Node, stride: Stride): Node | undefined {
    if (!isSmallNatural(start) || stride.factor || stride.constant < 0n) return undefined;
    return this.preheader.builder.binary("add", start, stride.constant * BigInt(this.plan.least - 1));
  }

  private addRoom(stride: Stride, value: Node, bound: Node, isTested: boolean): void {
    if (stride.constant === 0n) return;
    this.isAssured &&= isTested;
    const { builder } = this.preheader;
    const room =
      stride.constant > 0n ? builder.binary("subtract", bound, value) : builder.binary("subtract", value, bound);
    const known = this.rooms.find((each) => sameStride(each.stride, stride));
    if (known) known.room = this.lesser(known.room, room);
    else this.rooms.push({ stride, room });
  }

  private roomForExit({ condition, counter, limit, stride }: CountedExit): void {
    const { builder, first, require } = this.preheader;
    const signed = !isUnsignedOrder(condition);
    const [start, end] = [counter, limit].map((node) =>
      node.type === "i64" ? first(node) : builder.extend("i64", first(node), 32, signed),
    );
    const rising = stride.constant > 0n;
    const strict = !holds(condition, 0n, 0n);
    const stop = signed ? this.firstStop(start, stride) : undefined;
    require(builder.compare(condition !== "notEqual" ? condition : rising ? "less" : "greater", stop ?? start, end));
    this.addRoom(stride, start, builder.binary("add", end, strict ? (rising ? -1 : 1) : 0), stop !== undefined);
  }

  private roomForWindow({ stem, stride, length, from, to }: Window): void {
    const { builder, require } = this.preheader;
    const start = builder.binary("add", stem, from);
    const last = builder.binary("subtract", length, to - from);
    const stop = this.firstStop(start, stride);
    if (stop) require(builder.compare("lessOrEqual", stop, last));
    else if (to - from === 1n) require(builder.compare("below", start, length));
    else this.requireBetween(builder.constant("i64", 0), start, last);
    this.addRoom(stride, start, stride.constant > 0n ? last : builder.constant("i64", 0), stop !== undefined);
  }

  private requireWindow({ stem, stride, length, from, to }: Window, steps: Node): void {
    const { builder, require } = this.preheader;
    const start = builder.binary("add", stem, from);
    const last = builder.binary("subtract", length, to - from);
    const distance = this.distanceOf(stride);
    const reach = builder.binary("multiply", steps, distance);
    const isWithinRoom = this.isAssured && this.rooms.some((room) => sameStride(room.stride, stride));
    if (isWithinRoom && isSmallNatural(start)) {
      require(builder.compare("lessOrEqual", reach, builder.binary("subtract", last, start)));
      return;
    }
    const isNarrow = this.plan.induction.exits.some(({ counter }) => counter.type === "i32");
    if (stride.constant !== 0n && !isNarrow) require(builder.compare("below", steps, MAX_STEPS));
    require(builder.compare("belowOrEqual", distance, MAX_STRIDE));
    if (stride.constant < 0n) this.requireBetween(reach, start, last);
    else this.requireBetween(builder.constant("i64", 0), start, builder.binary("subtract", last, reach));
  }

  /** `high` is far from overflowing. */
  private requireBetween(low: Node, value: Node, high: Node): void {
    const { builder, require } = this.preheader;
    // This is fewer instructions only if the bound leaves the outer loop.
    if (constantOf(low) === 0n && value.op !== "constant" && this.plan.induction.repeatsAlike) {
      require(builder.compare("below", value, builder.max(builder.binary("add", high, 1), 0)));
    } else {
      require(builder.compare("lessOrEqual", low, value));
      require(builder.compare("lessOrEqual", value, high));
    }
  }
}
