// An A64 address has an index or an offset, never both, and scales its index only by the size accessed. What it cannot
// do becomes nodes here, so that the accesses of a loop share that work and neighbours can be paired.

import type { Address } from "../ssa/builder.js";
import { Copier } from "../ssa/copier.js";
import type { Flow, Loop } from "../ssa/flow.js";
import type { Access, Block, Graph, Node } from "../ssa/graph.js";
import type { Accessor } from "../ssa/memory.js";
import { hasIndex } from "./select/memory.js";

/** A pointer is an instruction per array, and a scaled index is one for all the arrays that it serves. */
type Shared = "pointer" | "index";

/** An SVE access scales its index by the size of a lane, which for a whole vector can be any. */
const isDirect = ({ scale, offset, bytes }: Access): boolean =>
  offset === 0 && (scale === 1 || scale === bytes || bytes > 16);

/** A region is a loop without those inside it, or a block outside all loops. */
function planRegion(nodes: readonly Node[], plan: Map<Node, Shared>): void {
  const accesses = nodes.filter(
    (node): node is Accessor => (node.op === "load" || node.op === "store") && hasIndex(node),
  );
  const indexKey = ({ args, info }: Accessor): string => `${args[1].id} ${info.scale}`;
  const pointerKey = (node: Accessor): string => `${node.args[0].id} ${indexKey(node)}`;
  const pointers = new Set(accesses.filter(({ info }) => info.offset !== 0).map(pointerKey));
  const firstBases = new Map<string, Node>();
  const sharedIndices = new Set<string>();
  const indirect = accesses.filter((node) => !isDirect(node.info) && !pointers.has(pointerKey(node)));
  for (const node of indirect) {
    if ((firstBases.get(indexKey(node)) ?? node.args[0]) !== node.args[0]) sharedIndices.add(indexKey(node));
    firstBases.set(indexKey(node), node.args[0]);
  }
  for (const node of accesses) if (pointers.has(pointerKey(node))) plan.set(node, "pointer");
  for (const node of indirect) plan.set(node, sharedIndices.has(indexKey(node)) ? "index" : "pointer");
}

class AddressShaper extends Copier {
  constructor(
    flow: Flow,
    private readonly plan: ReadonlyMap<Node, Shared>,
  ) {
    super(flow);
  }

  protected override copyAddress(node: Node, args: readonly Node[], access: Access): Address {
    const { builder } = this;
    const [base, index] = args;
    const shift = Math.log2(access.scale);
    switch (this.plan.get(node)) {
      case "pointer": {
        const pointer = builder.binary("advance", base, builder.binary("shiftLeft", index, shift));
        return { base: pointer, index: builder.constant("i64", 0), scale: 1, offset: access.offset };
      }
      case "index": {
        // As an instruction, or the builder would fold the shift back into the address.
        const field = [64 - shift, 63 - shift].map((bit) => builder.constant("i64", bit));
        const scaled = builder.machine({ name: "ubfm x, x, #, #" }, "i64", [index, ...field]);
        return { base, index: scaled, scale: 1, offset: 0 };
      }
      case undefined:
        return super.copyAddress(node, args, access);
    }
  }
}

export function shapeAddresses(flow: Flow): Graph | undefined {
  const plan = new Map<Node, Shared>();
  const regions = new Map<Loop | Block, Node[][]>();
  for (const block of flow.blocks) {
    const region = flow.loopOf(block) ?? block;
    if (!regions.get(region)?.push(block.nodes)) regions.set(region, [block.nodes]);
  }
  for (const nodes of regions.values()) planRegion(nodes.flat(), plan);
  return plan.size > 0 ? new AddressShaper(flow, plan).run() : undefined;
}
