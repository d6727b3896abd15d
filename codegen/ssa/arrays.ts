import { ALIGNMENT } from "../../abi/body.js";
import type { FaultKind, FaultSite } from "../../abi/faults.js";
import { bytesOf, isArray, isSigned, type Lane } from "../../intrinsics/types.js";
import type { Address, Builder } from "./builder.js";
import type { Info, Node, NodeOf } from "./graph.js";
import { lanesOf, scalarTypeOf } from "./types.js";

/** A scalar or a vector is one node, and an array is an address and a length. After `lower`, a vector may be several. */
export type Parts = readonly Node[];

/** Up to this many stores clear a scratch array without a loop. */
const MAX_CLEARING_STORES = 8;

/** Whether `count` elements from `index` lie within a length: one comparison, against a limit that a loop can hoist. */
export function fitsWithin(builder: Builder, index: Node, count: number, length: Node, isNatural?: boolean): Node {
  if (index.op === "constant" && index.info >= 0n && index.info < 2n ** 30n)
    return builder.compare("greaterOrEqual", length, index.info + BigInt(count));
  const starts = builder.binary("subtract", length, count - 1);
  if (isNatural) return builder.compare("less", index, starts);
  return builder.compare("below", index, count === 1 ? starts : builder.max(starts, 0));
}

/** Checked addresses of array elements, views and scratch arrays. */
export class ArrayAccess {
  /** False within an `@unchecked` function. */
  checked = true;

  constructor(protected readonly builder: Builder) {}

  site(kind: FaultKind): FaultSite {
    return { kind, detail: 0, at: this.builder.at };
  }

  /** The address of one element, with no check. */
  address([base]: Parts, element: Lane, index: Node): Address {
    return { base, index, scale: bytesOf(element), offset: 0 };
  }

  /** The address of `count` elements. */
  span(array: Parts, element: Lane, index: Node, count: number, kind: "index" | "span" = "span"): Address {
    if (this.checked) this.check([index, array[1]], { count, site: this.site(kind) });
    return this.address(array, element, index);
  }

  check(args: readonly Node[], info: Info["check"]): void {
    this.builder.emit("check", "none", args, info);
  }

  /** The same for a count that is known only not to be negative. No index is wrong for zero elements. */
  variableSpan(array: Parts, element: Lane, index: Node, count: Node): Address {
    const { builder } = this;
    const length = array[1];
    if (this.checked) {
      // All but the last comparison is shared between arrays. A sum that overflows is too long as an unsigned value.
      const end = builder.select(builder.compare("greaterOrEqual", index, 0), builder.binary("add", index, count), -1);
      const needed = builder.select(builder.compare("notEqual", count, 0), end, 0);
      builder.guard(builder.compare("belowOrEqual", needed, length), this.site("span"), [index, length]);
    }
    return this.address(array, element, index);
  }

  /** An element, extended to its register. */
  load(element: Lane, address: Address): Node {
    const bytes = bytesOf(element);
    return this.builder.load(scalarTypeOf(element), address, bytes, isSigned(element) && bytes < 4);
  }

  /** The address as one value. */
  pointer({ base, index, scale, offset }: Address): Node {
    const { builder } = this;
    return builder.binary("advance", base, builder.binary("add", builder.binary("multiply", index, scale), offset));
  }

  /** Checked even in an `@unchecked` function, since the instruction would crash. */
  requireAligned(address: Address, bytes: number): void {
    const { builder } = this;
    const excess = builder.binary("and", this.pointer(address), bytes - 1);
    builder.guard(builder.compare("equal", excess, 0), this.site("misaligned"), [
      address.index,
      builder.constant("i64", bytes),
    ]);
  }

  subarray(array: Parts, element: Lane, begin: Node, limit: Node): Parts {
    const { builder } = this;
    const length = array[1];
    // This is how the IL says "to the end".
    const end = limit.op === "constant" && limit.info >= Number.MAX_SAFE_INTEGER ? length : limit;
    const clamp = (bound: Node): Node => {
      if (bound === length) return length;
      const fromEnd = builder.max(builder.binary("add", bound, length), 0);
      return builder.select(builder.compare("less", bound, 0), fromEnd, builder.min(bound, length));
    };
    const [first, count] = builder.expect(
      [() => builder.compare("belowOrEqual", end, length), () => builder.compare("belowOrEqual", begin, end)],
      () => [begin, builder.binary("subtract", end, begin)],
      () => [clamp(begin), builder.max(builder.binary("subtract", clamp(end), clamp(begin)), 0)],
    );
    return [this.pointer(this.address(array, element, first)), builder.emit("length", "i64", [count], null)];
  }

  startsWithin([start]: Parts, [base, length]: Parts, element: Lane): Node {
    const { builder } = this;
    const bytes = builder.binary("multiply", length, bytesOf(element));
    return builder.compare("below", builder.binary("subtract", start, base), bytes);
  }

  /** Stack space for this many bytes, not cleared. */
  reserve(bytes: number): Node {
    const { graph } = this.builder;
    const base = this.builder.emit("scratch", "i64", [], graph.scratchBytes);
    graph.scratchBytes += Math.max(1, Math.ceil(bytes / ALIGNMENT)) * ALIGNMENT;
    return base;
  }

  scratch(element: Lane, length: number, nativeBits: number): Parts {
    const { builder } = this;
    const bytes = length * bytesOf(element);
    const base = this.reserve(bytes);
    const step = bytes > MAX_CLEARING_STORES * 16 ? nativeBits / 8 : 16;
    const clear = (index: Node, offset: number): void =>
      builder.store(
        { base, index, scale: 1, offset },
        builder.constant(lanesOf(element, step / bytesOf(element)), 0),
        step,
      );
    const start = builder.constant("i64", 0);
    if (bytes <= MAX_CLEARING_STORES * step) {
      for (let offset = 0; offset < bytes; offset += step) clear(start, offset);
    } else {
      const header = builder.beginLoop([start]);
      for (let offset = 0; offset < ALIGNMENT; offset += step) clear(header.parameters[0], offset);
      const next = builder.binary("add", header.parameters[0], ALIGNMENT);
      builder.repeatWhile(builder.compare("less", next, bytes), header, [next]);
    }
    return [base, builder.constant("i64", length)];
  }
}

/** The operands of an intrinsic, or their copies, by parameter. An array and index that became an address have none. */
export function argumentsOf({ op, info }: NodeOf<"intrinsic" | "intrinsicAccess">, operands: readonly Node[]): Parts[] {
  const rest = operands.slice(op === "intrinsic" ? 0 : 2);
  const { parameters } = info.overload;
  return parameters.map(({ type }, slot) => {
    if (op === "intrinsic") return rest.splice(0, isArray(type) ? 2 : 1);
    return rest.splice(0, isArray(type) || (slot > 0 && isArray(parameters[slot - 1].type)) ? 0 : 1);
  });
}
