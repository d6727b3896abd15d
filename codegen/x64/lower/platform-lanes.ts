// The intrinsics that access only some lanes, or a place of its own for each, and so make their own checks.

import { bytesOf, integerRange, type VectorType } from "../../../intrinsics/types.js";
import { countBits } from "../../lower/masks.js";
import type { Address, Join } from "../../ssa/builder.js";
import type { Node } from "../../ssa/graph.js";
import { lanesIn, registerOf } from "../../ssa/types.js";
import { type Call, masking, maskRegister, shapeOf } from "./platform-call.js";

/** No system has smaller pages. */
const PAGE_BYTES = 4096;

const nothing = (): void => {};

/**
 * Only the lanes that the mask picks must lie within the array. The usual case, a whole vector within the array, costs
 * one comparison. Only at the array's ends is the mask read.
 *
 * AVX-512 never faults on a lane that is left out. The older instructions may, by AMD's manual and under QEMU. So at
 * the array's ends they run only if they stay within the page of an active lane, and otherwise lanes move one by one.
 */
class MaskedAccess {
  readonly address: Address;
  readonly bytes: number;
  private readonly laneCount: number;

  constructor(private readonly call: Call) {
    const { array, element, index } = call.place;
    this.address = call.arrays.address(array, element, index);
    this.bytes = call.overload.memoryBytes as number;
    this.laneCount = this.bytes / bytesOf(element);
  }

  /** All the checks, for an instruction that is sure to leave other lanes alone. */
  check(): void {
    const { builder, arrays, overload } = this.call;
    const atEnd = (): void => {
      const active = this.activeLanes();
      if (overload.compressed) this.checkCount(active);
      else builder.when(builder.compare("equal", active, 0), nothing, () => this.checkEnds(active));
    };
    if (arrays.checked) builder.when(this.isWhole(), nothing, atEnd);
    if (overload.aligned) arrays.requireAligned(this.address, this.bytes);
  }

  /** Checks the access, and makes it with the instruction if that cannot fault, and else lane by lane. */
  withoutFault(instruction: () => readonly Node[], byLanes: (active: Node) => readonly Node[]): readonly Node[] {
    const { builder, arrays } = this.call;
    const [safe, unsafe, done]: Join[] = [[], [], []];
    const leaveIf = (condition: Node, join: Join, values: readonly Node[]): boolean => {
      const [yes, no] = builder.branch(condition);
      if (builder.enter(yes)) builder.leaveFor(join, values);
      return builder.enter(no);
    };
    if (leaveIf(this.isWhole(), safe, [])) {
      const active = this.activeLanes();
      if (leaveIf(builder.compare("equal", active, 0), unsafe, [active])) {
        if (arrays.checked) this.checkEnds(active);
        const inPage = builder.binary("and", arrays.pointer(this.address), PAGE_BYTES - 1);
        leaveIf(builder.compare("belowOrEqual", inPage, PAGE_BYTES - this.bytes), safe, []);
        builder.leaveFor(unsafe, [active]);
      }
    }
    builder.meet(safe);
    if (builder.block) builder.leaveFor(done, instruction());
    const [active] = builder.meet(unsafe);
    if (builder.block) builder.leaveFor(done, byLanes(active));
    return builder.meet(done);
  }

  /** Puts a vector on the stack, and copies each active lane from or to the array. The others copy to themselves. */
  throughStack(vector: Node, active: Node, direction: "load" | "store"): Address {
    const { builder, arrays } = this.call;
    const { scale } = this.address;
    const at = (base: Node, offset = 0): Address => ({ base, index: builder.constant("i64", 0), scale: 1, offset });
    const [stack, pointer] = [arrays.reserve(this.bytes), arrays.pointer(this.address)];
    builder.store(at(stack), vector, this.bytes);
    for (let lane = 0; lane < this.laneCount; lane++) {
      const isActive = builder.compare("notEqual", builder.binary("and", active, 1 << lane), 0);
      const other = builder.select(isActive, pointer, stack);
      const [from, to] = direction === "load" ? [other, stack] : [stack, other];
      const value = builder.load(scale === 8 ? "i64" : "i32", at(from, lane * scale), scale);
      builder.store(at(to, lane * scale), value, scale);
    }
    return at(stack);
  }

  private isWhole(): Node {
    const { builder, place } = this.call;
    const starts = builder.max(builder.binary("subtract", place.array[1], this.laneCount - 1), 0);
    return builder.compare("below", place.index, starts);
  }

  private activeLanes(): Node {
    const { call } = this;
    return call.vectors.signBits(call.shapeOf("mask"), call.argument("mask"));
  }

  private checkEnds(active: Node): void {
    const { builder, arrays, place } = this.call;
    const last = builder.binary("xor", builder.apply("leadingZeros", active), 63);
    for (const lane of [builder.apply("trailingZeros", active), last]) {
      arrays.span(place.array, place.element, builder.binary("add", place.index, lane), 1, "index");
    }
  }

  private checkCount(active: Node): void {
    const { builder, nodes, arrays, place } = this.call;
    const count = countBits(builder, { hasPopCount: nodes.has("popcnt") }, active);
    arrays.variableSpan(place.array, place.element, place.index, count);
  }
}

export function maskedLoad(call: Call): readonly Node[] {
  const { builder, instruction: name, resultType: type } = call;
  const access = new MaskedAccess(call);
  const load = (variant: string | undefined, operands: readonly Node[]): Node[] => [
    builder.access("machineLoad", { name, variant }, type, access.address, access.bytes, operands),
  ];
  if (call.hasMaskRegisters) {
    access.check();
    return load(...masking(call));
  }
  return access.withoutFault(
    () => load(undefined, [call.argument("mask")]),
    (active) => [builder.load(type, access.throughStack(call.nodes.zero(type), active, "load"), access.bytes)],
  );
}

export function maskedStore(call: Call): readonly Node[] {
  const { builder, instruction: name } = call;
  const access = new MaskedAccess(call);
  const [source, mask] = [call.argument("source"), call.argument("mask")];
  const store = (variant: string | undefined, operands: readonly Node[]): [] => {
    builder.access("machineStore", { name, variant }, "none", access.address, access.bytes, operands);
    return [];
  };
  if (call.hasMaskRegisters) {
    access.check();
    return store("steer", [source, maskRegister(call)]);
  }
  // The oldest of them takes its address in a register.
  const viaRegister = (): Node[] => call.effect([source, mask, call.arrays.pointer(access.address)]);
  return access.withoutFault(name === "maskmovdqu" ? viaRegister : () => store(undefined, [mask, source]), (active) => {
    access.throughStack(source, active, "store");
    return [];
  });
}

/** An `index` this far from zero is refused outright, so that no count of bytes overflows. */
const INDEX_LIMIT = 2n ** 58n;

/**
 * The least and greatest value that an active lane of a gather's or scatter's `indices` may have.
 *
 * A lane touches the element-sized bytes at `index * size + indices[lane] * scale` of its array. Solving that for the
 * lane gives bounds that are exact for any scale. They depend only on the array and `index`, so they leave a loop, and
 * what remains is two vector comparisons and a branch.
 */
function bounds(call: Call, scale: number): Node[] {
  const { builder, arrays } = call;
  const { array, element, index } = call.place;
  const isModest = builder.compare("below", builder.binary("add", index, INDEX_LIMIT), 2n * INDEX_LIMIT);
  builder.guard(isModest, arrays.site("index"), [index, array[1]]);
  const stepsIn = (elements: Node): Node => rescale(call, elements, bytesOf(element), scale);
  const least = builder.apply("negate", stepsIn(index));
  const greatest = stepsIn(builder.binary("subtract", builder.binary("subtract", array[1], 1), index));
  if (call.shapeOf("indices").lane === "i64") return [least, greatest];
  const [min, max] = integerRange("i32");
  const [low, high] = [builder.max(least, min), builder.min(greatest, max)];
  const isSome = builder.compare("lessOrEqual", low, high);
  return [builder.select(isSome, low, 1), builder.select(isSome, high, 0)].map((bound) => builder.cast("i32", bound));
}

/** A count of units of `from` bytes in units of `to` bytes, rounded down. */
function rescale({ builder }: Call, count: Node, from: number, to: number): Node {
  return builder.binary(from >= to ? "shiftLeft" : "shiftRightSigned", count, Math.abs(Math.log2(from / to)));
}

function check(call: Call, laneCount: number, scale: number): void {
  const { builder, vectors } = call;
  const [shape, indices, mask] = [call.shapeOf("indices"), call.argument("indices"), call.optional("mask")];
  const [least, greatest] = bounds(call, scale).map((bound) => vectors.broadcast(shape, bound));
  const isLess = (left: Node, right: Node): Node => vectors.lanewise("lessThan", shape, [left, right]) as Node;
  const outside = vectors.lanewise("or", shape, [isLess(indices, least), isLess(greatest, indices)]) as Node;
  let wrong = vectors.signBits(shape, outside);
  if (mask) wrong = builder.binary("and", wrong, vectors.signBits(call.shapeOf("mask"), mask));
  if (laneCount < lanesIn(shape)) wrong = builder.binary("and", wrong, 2 ** laneCount - 1);
  const [fine, failed] = builder.branch(builder.compare("equal", wrong, 0));
  if (builder.enter(failed)) blame(call, builder.apply("trailingZeros", wrong), scale);
  builder.enter(fine);
}

/** Fails with the element that a lane starts in. */
function blame(call: Call, lane: Node, scale: number): void {
  const { builder, arrays } = call;
  const { array, element, index } = call.place;
  const { lane: type, bits } = call.shapeOf("indices");
  const stack = [arrays.reserve(bits / 8)];
  builder.store(arrays.address(stack, type, builder.constant("i64", 0)), call.argument("indices"), bits / 8);
  const loaded = arrays.load(type, arrays.address(stack, type, lane));
  const steps = type === "i64" ? loaded : builder.extend("i64", loaded, 32, true);
  const first = builder.binary("add", index, rescale(call, steps, scale, bytesOf(element)));
  builder.fault(arrays.site(scale < bytesOf(element) ? "span" : "index"), [first, array[1]]);
}

export function gatherOrScatter(call: Call): Node[] {
  const [result] = call.overload.results;
  const shape = result ? shapeOf(result as VectorType) : call.shapeOf("source");
  const { builder, nodes, arrays } = call;
  const { array, element, index } = call.place;
  const scale = call.immediate as number;
  const type = registerOf(shape.bits);
  const laneCount = Math.min(lanesIn(shape), lanesIn(call.shapeOf("indices")));
  if (arrays.checked) check(call, laneCount, scale);
  if (!builder.block) return [];

  const given = call.optional("mask");
  const allLanes = call.hasMaskRegisters ? builder.constant("mask", 2 ** laneCount - 1) : nodes.splat(type, 8, -1);
  const mask = given && call.hasMaskRegisters ? maskRegister(call) : (given ?? allLanes);
  const operands = [call.argument("indices"), call.optional("source") ?? nodes.zero(type), mask];
  const base = arrays.pointer(arrays.address(array, element, index));
  const address = { base, index: builder.constant("i64", 0), scale: 1, offset: 0 };
  const operation = { name: call.instruction, variant: "indexed", immediate: scale };
  if (result) return [builder.access("machineLoad", operation, type, address, bytesOf(element), operands)];
  builder.access("machineStore", operation, "none", address, bytesOf(element), operands);
  return [];
}
