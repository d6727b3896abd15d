// Finds an earlier node with the same value. Nodes are filed under their newest argument, which few others share, so
// a look-up is a short scan and needs no hashing.

import type { Node } from "./graph.js";
import type { ValueType } from "./types.js";

/** Keeps look-ups quick even under a value with very many users. */
const MAX_SCANNED = 48;

function newestArgument({ args }: Node): number {
  let newest = 0;
  for (let slot = 0; slot < args.length; slot++) newest = Math.max(newest, args[slot].id + 1);
  return newest;
}

function sameValue(one: Node, other: Node): boolean {
  if (one.op !== other.op || one.type !== other.type || one.args.length !== other.args.length) return false;
  for (let slot = 0; slot < one.args.length; slot++) if (one.args[slot] !== other.args[slot]) return false;
  // A second check of the same elements cannot fail, whatever its site.
  return one.op === "check" && other.op === "check"
    ? one.info.count === other.info.count
    : sameInfo(one.info, other.info);
}

/** An info is a plain value, or a flat list or record of them. */
function sameInfo(one: unknown, other: unknown): boolean {
  if (one === other || typeof one !== "object") return one === other;
  const [first, second] = [one, other] as Record<string, unknown>[];
  for (const key in first) if (first[key] !== second[key]) return false;
  for (const key in second) if (first[key] !== second[key]) return false;
  return true;
}

function latestLike(node: Node, filed: readonly Node[]): Node | undefined {
  for (let index = filed.length - 1; index >= 0 && index >= filed.length - MAX_SCANNED; index--) {
    if (sameValue(filed[index], node)) return filed[index];
  }
  return undefined;
}

export class Numbering {
  private readonly byArgument: (Node[] | undefined)[] = [];
  private readonly constants = new Map<unknown, Node[]>();

  /** The latest such node, if `isAvailable` takes it. Otherwise this node, which is then filed. */
  number(node: Node, isAvailable: (earlier: Node) => boolean): Node {
    const key = newestArgument(node);
    while (this.byArgument.length <= key) this.byArgument.push(undefined);
    const filed = this.byArgument[key];
    const earlier = filed && latestLike(node, filed);
    if (earlier && isAvailable(earlier)) return earlier;
    if (filed) filed.push(node);
    else this.byArgument[key] = [node];
    return node;
  }

  /** Constants and the addresses of scratch arrays and tables are each made once, so they compare by identity. */
  findConstant(op: Node["op"], type: ValueType, info: unknown): Node | undefined {
    const filed = this.constants.get(info);
    if (filed) for (const node of filed) if (node.op === op && node.type === type) return node;
    return undefined;
  }

  addConstant(node: Node): Node {
    if (!this.constants.get(node.info)?.push(node)) this.constants.set(node.info, [node]);
    return node;
  }
}
