// Loads and stores. An address is a base and either an offset or an index, which may be scaled by the size accessed.

import { define, use } from "../../machine/code.js";
import type { FrameArea } from "../../machine/convention.js";
import { type Access, type Block, constantOf, hasEffect, type Node } from "../../ssa/graph.js";
import type { Accessor } from "../../ssa/memory.js";
import { isIntegerType } from "../../ssa/types.js";
import { accepts } from "../encoding/forms.js";
import { classOf, floatClass, ZR } from "../encoding/registers.js";
import {
  type Instructions,
  type Register,
  type Source,
  type Transfer,
  transferOf,
  withAddend,
  withOffset,
} from "./instructions.js";
import { extensionOf } from "./integers.js";

/** What is transferred, and how. */
interface Data {
  readonly transfer: Transfer;
  readonly results: readonly Node[];
  readonly sources: readonly Source[];
}

export function loaded(node: Node, bytes: number, signed = false): Data {
  const extendsSign = signed && bytes < (node.type === "i64" ? 8 : 4);
  const transfer = extendsSign
    ? `ldrs${bytes === 4 ? "w" : floatClass(bytes)} ${classOf(node.type)}`
    : transferOf("ldr", isIntegerType(node.type), bytes);
  return { transfer, results: [node], sources: [] };
}

export function stored(value: Node, bytes: number): Data {
  const isZero = constantOf(value) === 0n && bytes <= 8;
  const transfer = transferOf("str", isZero || isIntegerType(value.type), bytes);
  return { transfer, results: [], sources: [isZero ? ZR : value] };
}

const dataOf = (node: Accessor): Data =>
  node.op === "load" ? loaded(node, node.info.bytes, node.info.signed) : stored(node.args[2], node.info.bytes);

export const hasIndex = ({ args }: Pick<Node, "args">): boolean => constantOf(args[1]) !== 0n;

export function selectFrameAccess(out: Instructions, data: Data, area: FrameArea, offset: number): void {
  const definitions = data.results.map((node) => define(out.valueOf(node)));
  const uses = data.sources.flatMap((source) => (typeof source === "object" ? [use(out.valueOf(source))] : []));
  const register = definitions[0] ?? uses[0] ?? ZR;
  out.selector.append({ kind: "frame", transfer: data.transfer, register, area, offset }, uses, definitions);
}

/** The address of an access in one register. */
export function pointerTo(out: Instructions, node: Node, { scale, offset }: Access): Register {
  const [base, index] = node.args;
  const start = hasIndex(node) ? out.compute("add x, x, x, lsl #", "i64", [base, index, Math.log2(scale)]) : base;
  if (offset === 0) return start;
  const direct = withAddend("add x, x", "sub x, x", BigInt(offset));
  const [name, addend] = direct ?? ["add x, x, x", out.selector.constant("i64", BigInt(offset))];
  return out.compute(name, "i64", [start, addend]);
}

export function selectAccess(out: Instructions, node: Accessor, data = dataOf(node)): void {
  const [base, index] = node.args;
  const { scale, offset, bytes } = node.info;
  const { transfer, results, sources } = data;
  const emit = (name: string, ...address: Source[]): void => out.emit(name, results, [...sources, ...address]);
  if (!hasIndex(node) && base.op === "scratch") return selectFrameAccess(out, data, "scratch", base.info + offset);
  if (hasIndex(node) && offset === 0 && scale === bytes) {
    const extension = out.selector.owns(index) ? extensionOf(index) : undefined;
    if (extension) return emit(`${transfer}, [x, w, ${extension[0]} #${Math.log2(bytes)}]`, base, extension[1]);
    if (bytes > 1) return emit(`${transfer}, [x, x, lsl #${Math.log2(bytes)}]`, base, index);
  }
  if (hasIndex(node) && offset === 0 && scale === 1) return emit(`${transfer}, [x, x]`, base, index);
  const start = pointerTo(out, node, { ...node.info, offset: 0 });
  const direct = withOffset(transfer, offset);
  if (direct) emit(direct, start, offset);
  else emit(`${transfer}, [x, x]`, start, out.selector.constant("i64", BigInt(offset)));
}

function pairName(node: Accessor): string {
  const [mnemonic, size] = dataOf(node).transfer.split(" ");
  return `${mnemonic.replace("r", "p")} ${size}, ${size}, [x, #]`;
}

const arePair = (one: Accessor, other: Accessor): boolean =>
  one.args[0] === other.args[0] &&
  Math.abs(one.info.offset - other.info.offset) === one.info.bytes &&
  pairName(one) === pairName(other) &&
  accepts(pairName(one), Math.min(one.info.offset, other.info.offset));

/** Pairing a load with one further back would hold its register for too long. */
const MAX_WAITING = 8;

/**
 * Finds the neighbouring accesses of a block that one instruction can do: loads at the place of the earlier one, and
 * stores at that of the later. That one maps to its partner, and the partner to `null`.
 */
export function findPairs(block: Block, isUsed: (node: Node) => boolean): Map<Node, Accessor | null> {
  const pairs = new Map<Node, Accessor | null>();
  let waiting: Accessor[] = [];
  for (const node of block.nodes) {
    if (node.op !== "load" && node.op !== "store") {
      if (hasEffect(node) || node.op === "machineLoad") waiting = [];
      continue;
    }
    const candidates = waiting.filter(({ op }) => op === node.op);
    const isCandidate = !hasIndex(node) && node.args[0].op !== "scratch" && (node.op === "store" || isUsed(node));
    const partner = isCandidate ? candidates.find((other) => arePair(node, other)) : undefined;
    if (partner) {
      const [done, moved] = node.op === "load" ? [partner, node] : [node, partner];
      pairs.set(done, moved).set(moved, null);
    }
    waiting = node.op === "load" ? candidates.filter((other) => other !== partner).slice(-MAX_WAITING) : [];
    if (isCandidate && !partner) waiting.push(node);
  }
  return pairs;
}

export function selectPair(out: Instructions, one: Accessor, other: Accessor): void {
  const both = one.info.offset < other.info.offset ? [one, other] : [other, one];
  const [low, high] = both.map(dataOf);
  const address = [one.args[0], both[0].info.offset];
  out.emit(pairName(one), [...low.results, ...high.results], [...low.sources, ...high.sources, ...address]);
}
