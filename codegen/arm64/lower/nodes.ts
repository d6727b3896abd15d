// A64 instructions as graph nodes.
//
// A node is named after its form. Its arguments are the operands that the form reads, in the form's order, with each
// register of a list on its own and immediates as constants. An access leaves out its address's base register.

import { bitsOf, type Lane } from "../../../intrinsics/types.js";
import type { Builder } from "../../ssa/builder.js";
import type { Node } from "../../ssa/graph.js";
import type { ValueType } from "../../ssa/types.js";
import type { TargetQueries } from "../../target/queries.js";
import { floatClass } from "../registers.js";

/** `(mask, ifSet, ifClear)`. The emitter may swap it for `bit` or `bif`. */
export const BLEND = "bsl v.16b, v.16b, v.16b";

/** `v.4s` for lanes of 32 bits. */
export const arrangement = (laneBits: number, bits = 128): string => `v.${bits / laneBits}${floatClass(laneBits / 8)}`;

/** `v.s[#]` for lanes of 32 bits. */
export const element = (laneBits: number): string => `v.${floatClass(laneBits / 8)}[#]`;

type Argument = Node | number;

export class Nodes {
  constructor(
    readonly builder: Builder,
    readonly target: TargetQueries,
  ) {}

  typed(name: string, type: ValueType, args: readonly Argument[], laneMaskBits?: number): Node {
    const { builder } = this;
    const nodes = args.map((arg) => (typeof arg === "number" ? builder.constant("i64", arg) : arg));
    return builder.machine({ name, laneMaskBits }, type, nodes);
  }

  vector(name: string, ...args: Argument[]): Node {
    return this.typed(name, "v128", args);
  }

  /** An instruction whose registers all have one arrangement, and whose result is a register of its own. */
  same(mnemonic: string, laneBits: number, args: readonly Argument[], laneMaskBits?: number): Node {
    const registers = arrangement(laneBits);
    const operands = args.map((arg) => (typeof arg === "number" ? "#" : registers));
    return this.typed(`${mnemonic} ${[registers, ...operands].join(", ")}`, "v128", args, laneMaskBits);
  }

  tabulate(lane: Lane, bitsAt: (index: number) => number): Node {
    return this.builder.tabulate("v128", bitsAt, bitsOf(lane));
  }

  get zero(): Node {
    return this.builder.constant("v128", 0);
  }
}
