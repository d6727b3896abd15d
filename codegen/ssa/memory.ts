// Alias analysis, and what memory is known to hold, so that a load can reuse an earlier load or store.
//
// Arguments may overlap in any way, so two accesses are apart only if they lie in different scratch arrays, one is in
// a scratch array or table and the other in an argument, or they differ by a constant.

import { TABLES } from "../../intrinsics/portable/recipes/constants.js";
import type { Builder } from "./builder.js";
import { type Access, type Block, constantOf, type Node, type NodeOf } from "./graph.js";
import { hasLanes, isIntegerType, sizeOf, type ValueType } from "./types.js";

export type Accessor = NodeOf<"load"> | NodeOf<"store">;

/** Loads and stores whose value is still in memory, oldest first. */
export type KnownContents = readonly Accessor[];

export const NOTHING_KNOWN: KnownContents = [];

/** Bounds the cost of each access, and how far a reused value can stretch a register's life. */
const CAPACITY = 24;

const rootOf = (address: Node): Node => (address.op === "advance" ? rootOf(address.args[0]) : address);

/** The scratch array or table that an address points into, "argument" for a caller's array, or `undefined`. */
function objectOf(address: Node): Node | "argument" | undefined {
  const base = rootOf(address);
  if (base.op === "scratch" || base.op === "table") return base;
  return base.op === "parameter" && base.block?.depth === 0 ? "argument" : undefined;
}

/** The address and the length of the caller's array that an access is to, if any. A scalar access is of one element. */
export function argumentBehind({ args: [address] }: Accessor): readonly Node[] | undefined {
  if (objectOf(address) !== "argument") return undefined;
  const base = rootOf(address);
  const { parameters } = base.block as Block;
  return [base, parameters[parameters.indexOf(base) + 1]];
}

/** Whether two accesses differ only by a constant offset. */
export const samePlace = (first: Accessor, second: Accessor): boolean =>
  first.args[0] === second.args[0] && first.args[1] === second.args[1] && first.info.scale === second.info.scale;

/** Within one iteration of any loop around them. */
export function mayOverlap(first: Accessor, second: Accessor): boolean {
  const one = first.info;
  const other = second.info;
  if (samePlace(first, second)) {
    return one.offset < other.offset + other.bytes && other.offset < one.offset + one.bytes;
  }
  return !objectsDiffer(first, second);
}

export function objectsDiffer(first: Accessor, second: Accessor): boolean {
  const one = objectOf(first.args[0]);
  const other = objectOf(second.args[0]);
  return one !== undefined && other !== undefined && one !== other;
}

export const isReadOnly = (access: Accessor): boolean => access.args[0].op === "table";

export function afterLoad(contents: KnownContents, load: Node): KnownContents {
  const kept = contents.slice(1 - CAPACITY);
  kept.push(load as Accessor);
  return kept;
}

export function afterWrite(contents: KnownContents, write: Node): KnownContents {
  if (write.op !== "store") return contents.filter(isReadOnly);
  return afterLoad(
    contents.filter((known) => isReadOnly(known) || !mayOverlap(known, write)),
    write,
  );
}

export const commonContents = (first: KnownContents, second: KnownContents): KnownContents =>
  first === second ? first : first.filter((known) => second.includes(known));

/** The value that a load would give, if it is at hand. */
export function knownValue(
  builder: Builder,
  contents: KnownContents,
  type: ValueType,
  base: Node,
  index: Node,
  { scale, offset, bytes, signed }: Access,
): Node | undefined {
  if (base.op === "table" && constantOf(index) === 0n) {
    const stored =
      typeof base.info === "number"
        ? builder.graph.tables[base.info].bytes
        : new Uint8Array(TABLES[base.info]().buffer);
    // A load outside the table lies behind a check that always fails.
    if (offset < 0 || offset + bytes > stored.length) return undefined;
    const bits = stored
      .subarray(offset, offset + bytes)
      .reduceRight((higher, byte) => (higher << 8n) | BigInt(byte), 0n);
    return builder.constant(type, signed ? BigInt.asIntN(bytes * 8, bits) : bits);
  }
  for (const known of contents) {
    const { args, info } = known;
    if (args[0] !== base || args[1] !== index || info.scale !== scale || info.offset !== offset) continue;
    const value = known.op === "load" ? known : args[2];
    if (info.bytes !== bytes) continue;
    if (value.type !== type && hasLanes(type) && hasLanes(value.type)) return builder.as(type, value);
    if (value.type !== type) continue;
    if (bytes === sizeOf(type) || (known.op === "load" && info.signed === signed)) return value;
    if (isIntegerType(type)) return builder.extend(type, value, bytes * 8, signed);
  }
  return undefined;
}
