// SVE instructions as graph nodes, and predicates.
//
// A `v256` or `v512` lies in the low bytes of a z register, and any bytes above it are junk. A `mask` is a predicate,
// with a bit for each byte. Only the lowest bit of a lane is ever set, and none beyond the vector that it speaks of.
//
// In the graph a comparison is still a vector: a predicate, widened. Whatever can use the predicate looks through the
// widening, which is then dropped as dead.

import { bitsOf } from "../../../intrinsics/types.js";
import { nameOf } from "../../machine/selector.js";
import type { Address } from "../../ssa/builder.js";
import { packLanes } from "../../ssa/constants.js";
import type { Node } from "../../ssa/graph.js";
import { registerOf, type Shape, type ValueType } from "../../ssa/types.js";
import { findForm } from "../encoding/forms.js";
import type { ConditionCode } from "../encoding/immediates.js";
import { floatClass } from "../encoding/registers.js";
import { Nodes } from "../lower/nodes.js";

/** `z.s` for lanes of 32 bits. */
export const z = (laneBits: number): string => `z.${floatClass(laneBits / 8)}`;
export const p = (laneBits: number): string => `p.${floatClass(laneBits / 8)}`;

/** The letter by which the mnemonic of an access tells the size in memory. */
export const memoryLetter = (bytes: number): string => "bhwd"[Math.log2(bytes)];

/** The bits of a predicate of the first `count` lanes. */
export const firstLanes = (laneBits: number, count: number): bigint => packLanes(laneBits / 8, count, () => 1);

/** The pattern with which `ptrue` sets this many lanes, if there is one. */
export function patternOf(count: number): number | undefined {
  if (count >= 1 && count <= 8) return count;
  return count >= 16 && Number.isInteger(Math.log2(count)) ? Math.log2(count) + 5 : undefined;
}

/** `(governing, predicate)`: 1 if the flags that it sets meet the condition in its variant, else 0. */
export const TEST = "ptest p, p.b";

/** The predicate that a vector was widened from, and the width of its lanes. */
export function widened(vector: Node): [predicate: Node, laneBits: number] | undefined {
  if (vector.op !== "machine" || !nameOf(vector)?.startsWith("cpy z")) return undefined;
  return [vector.args[0], vector.info.laneMaskBits as number];
}

export class SveNodes extends Nodes {
  /** The predicate of all of a shape's lanes. */
  all({ lane, bits }: Shape): Node {
    return this.builder.constant("mask", firstLanes(bitsOf(lane), bits / bitsOf(lane)));
  }

  /** The predicate of the first bytes. It governs lanes of any width, so one register serves them all. */
  governing(bits: number): Node {
    return this.all({ lane: "u8", bits });
  }

  sized(name: string, { bits }: Pick<Shape, "bits">, ...args: (Node | number)[]): Node {
    return this.typed(name, registerOf(bits), args);
  }

  /** An instruction on all lanes, in whichever way it has of saying so. One with a third operand adds to its first. */
  everyLane(mnemonic: string, shape: Shape, args: readonly Node[]): Node {
    const register = z(bitsOf(shape.lane));
    const plain = `${mnemonic} ${[register, ...args.map(() => register)].join(", ")}`;
    const form = findForm(plain);
    if (form && this.target.opportunistically(form.needs)) return this.sized(plain, shape, ...args);
    // Merging into the source itself keeps a unary instruction from waiting for an unrelated register.
    const [first, ...rest] = args.length === 1 ? [args[0], args[0]] : args;
    const sources = args.length === 1 ? register : `${register}, ${register}`;
    return this.sized(`${mnemonic} ${register}, p/m, ${sources}`, shape, first, this.governing(shape.bits), ...rest);
  }

  compare(mnemonic: string, { lane, bits }: Shape, left: Node, right: Node | number): Node {
    const laneBits = bitsOf(lane);
    const name = `${mnemonic} ${p(laneBits)}, p/z, ${z(laneBits)}, ${typeof right === "number" ? "#" : z(laneBits)}`;
    return this.typed(name, "mask", [this.governing(bits), left, right]);
  }

  widen(predicate: Node, laneBits: number, bits: number): Node {
    if (predicate.op !== "constant")
      return this.typed(`cpy ${z(laneBits)}, p/z, #`, registerOf(bits), [predicate, -1], laneBits);
    const laneAt = (index: number): bigint => -((predicate.info >> BigInt((index * laneBits) / 8)) & 1n);
    return this.builder.constant(registerOf(bits), packLanes(laneBits, bits / laneBits, laneAt));
  }

  /** The lanes that are negative (`cmplt`) or not zero (`cmpne`) as integers. */
  lanesWhere(mnemonic: "cmplt" | "cmpne", shape: Shape, vector: Node): Node {
    const laneBits = bitsOf(shape.lane);
    if (vector.op === "constant") {
      const holds = (index: number): number => {
        const value = BigInt.asIntN(laneBits, vector.info >> BigInt(index * laneBits));
        return Number(mnemonic === "cmplt" ? value < 0n : value !== 0n);
      };
      return this.builder.constant("mask", packLanes(laneBits / 8, shape.bits / laneBits, holds));
    }
    const [predicate, width] = widened(vector) ?? [];
    return predicate && width === laneBits ? predicate : this.compare(mnemonic, shape, vector, 0);
  }

  logic(mnemonic: string, governing: Node, left: Node, right: Node): Node {
    return this.typed(`${mnemonic} p.b, p/z, p.b, p.b`, "mask", [governing, left, right]);
  }

  test(code: ConditionCode, governing: Node, predicate: Node): Node {
    const holds = this.builder.machine({ name: TEST, variant: code }, "i32", [governing, predicate]);
    return this.builder.compare("notEqual", holds, 0);
  }

  countLanes(laneBits: number, governing: Node, predicate: Node): Node {
    return this.typed(`cntp x, p, ${p(laneBits)}`, "i64", [governing, predicate]);
  }

  select(predicate: Node, laneBits: number, bits: number, ifSet: Node, ifClear: Node): Node {
    const register = z(laneBits);
    return this.sized(`sel ${register}, p, ${register}, ${register}`, { bits }, predicate, ifSet, ifClear);
  }

  /** A load, or with a value a store, of at most `bytes`. Its name lacks the address, which selection chooses. */
  access(mnemonic: string, shape: Shape, address: Address, bytes: number, predicate: Node, value?: Node): Node {
    const name = `${mnemonic} {${z(bitsOf(shape.lane))}}, ${value ? "p" : "p/z"}`;
    const type: ValueType = value ? "none" : registerOf(shape.bits);
    const operands = value ? [value, predicate] : [predicate];
    return this.builder.access(value ? "machineStore" : "machineLoad", { name }, type, address, bytes, operands);
  }
}
