// Turns the elements of a small scratch array into values, if every index into it is a constant.
//
// The elements travel along every edge, as further parameters of each block. The next copy drops those that are unused.

import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import { type Block, constantOf, type Graph, type Node } from "../ssa/graph.js";
import type { Accessor } from "../ssa/memory.js";
import { hasLanes, type ValueType } from "../ssa/types.js";

const MAX_ELEMENTS = 32;
/** The work grows with the blocks times the elements. */
const MAX_BLOCKS = 400;

/** Whether a store is one of those with which a scratch array starts. */
const isClearing = (node: Accessor): boolean =>
  node.op === "store" && hasLanes(node.args[2].type) && constantOf(node.args[2]) === 0n;

const typeOf = (node: Accessor): ValueType => (node.op === "load" ? node.type : node.args[2].type);

export function promoteScratch(flow: Flow): Graph | undefined {
  if (flow.graph.scratchBytes === 0 || flow.blocks.length > MAX_BLOCKS) return undefined;
  const accesses = new Map<Node, Accessor[]>();
  const escaped = new Set<Node>();
  for (const { nodes, exit } of flow.blocks) {
    for (const arg of exit.args) escaped.add(arg);
    for (const node of nodes) {
      const [array, index] = node.args;
      const isPlain = (node.op === "load" || node.op === "store") && array.op === "scratch" && constantOf(index) === 0n;
      for (const arg of node.args.slice(isPlain ? 1 : 0)) escaped.add(arg);
      if (isPlain && !accesses.get(array)?.push(node)) accesses.set(array, [node]);
    }
  }
  const elements: Accessor[] = [];
  for (const [array, all] of accesses) {
    const own = all.filter((node) => !isClearing(node));
    const isElement = (node: Accessor): boolean =>
      !hasLanes(typeOf(node)) && typeOf(node) === typeOf(own[0]) && node.info.bytes === own[0].info.bytes;
    const distinct = new Map(own.map((node) => [node.info.offset, node]));
    if (!escaped.has(array) && own.every(isElement) && elements.length + distinct.size <= MAX_ELEMENTS)
      elements.push(...distinct.values());
  }
  return elements.length > 0 ? new Promoter(flow, elements).run() : undefined;
}

class Promoter extends Copier {
  /** What each element holds. A narrow integer has junk above its bits. */
  private held: Node[];

  /** There is one access for each element. */
  constructor(
    flow: Flow,
    private readonly elements: readonly Accessor[],
  ) {
    super(flow);
    this.held = elements.map((element) => this.builder.constant(typeOf(element), 0));
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    const { builder, elements, held } = this;
    const isOwn = (element: Accessor): boolean => element.args[0] === node.args[0];
    if ((node.op !== "load" && node.op !== "store") || !elements.some(isOwn)) return super.copyNode(node, args);
    const { offset, bytes, signed } = node.info;
    const isCovered = (element: Accessor): boolean =>
      isOwn(element) && element.info.offset >= offset && element.info.offset < offset + bytes;
    if (node.op === "load") {
      const value = held[elements.findIndex(isCovered)];
      return bytes < 4 ? builder.extend("i32", value, bytes * 8, signed) : value;
    }
    this.held = held.map((value, slot) =>
      !isCovered(elements[slot]) ? value : isClearing(node) ? builder.constant(value.type, 0) : args[2],
    );
    return undefined;
  }

  protected override follow(from: Block, target: Block, values: readonly Node[]): void {
    super.follow(from, target, [...values, ...this.held]);
  }

  protected override bind(block: Block, values: readonly Node[]): void {
    super.bind(block, values);
    this.held = values.slice(-this.elements.length);
  }
}
