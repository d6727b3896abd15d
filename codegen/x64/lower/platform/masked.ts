// Accesses of the lanes that a mask picks. Only those lanes must lie within the array.
//
// The usual case, a whole vector within the array, costs one comparison. Only at the array's ends is the mask read.
//
// AVX-512 never faults on a lane that is left out. The older instructions may, by AMD's manual and under QEMU. So at
// the array's ends they run only if they stay within the page of an active lane, and otherwise lanes move one by one.

import { bytesOf } from "../../../../intrinsics/types.js";
import { countBits } from "../../../lower/masks.js";
import type { Address, Join } from "../../../ssa/builder.js";
import type { Node } from "../../../ssa/graph.js";
import type { Call } from "./call.js";
import { masking, maskRegister } from "./registers.js";

/** No system has smaller pages. */
const PAGE_BYTES = 4096;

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
    const atEnd = (): [] => {
      const active = this.activeLanes();
      if (overload.compressed) return this.checkCount(active);
      builder.choose(
        builder.compare("equal", active, 0),
        () => [],
        () => this.checkEnds(active),
      );
      return [];
    };
    if (arrays.checked) builder.choose(this.isWhole(), () => [], atEnd);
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

  private checkEnds(active: Node): [] {
    const { builder, arrays, place } = this.call;
    const last = builder.binary("xor", builder.apply("leadingZeros", active), 63);
    for (const lane of [builder.apply("trailingZeros", active), last]) {
      arrays.span(place.array, place.element, builder.binary("add", place.index, lane), 1, "index");
    }
    return [];
  }

  private checkCount(active: Node): [] {
    const { builder, nodes, arrays, place } = this.call;
    const count = countBits(builder, { hasPopCount: nodes.has("popcnt") }, active);
    arrays.variableSpan(place.array, place.element, place.index, count);
    return [];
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
  return access.withoutFault(
    // The oldest of them takes its address in a register.
    () =>
      name === "maskmovdqu"
        ? call.effect([source, mask, call.arrays.pointer(access.address)])
        : store(undefined, [mask, source]),
    (active) => {
      access.throughStack(source, active, "store");
      return [];
    },
  );
}
