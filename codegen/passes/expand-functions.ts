// Replaces each elementary function by its recipe, which is then the same for a scalar as for each lane of a vector.

import type { VectorType } from "../../intrinsics/types.js";
import { Vectors } from "../import/vectors.js";
import { ArrayAccess } from "../ssa/arrays.js";
import { Copier } from "../ssa/copier.js";
import type { Flow } from "../ssa/flow.js";
import { type Graph, limitSize, type Node } from "../ssa/graph.js";
import { filled } from "../ssa/lists.js";
import { widthOf } from "../ssa/types.js";
import type { PassContext } from "../target/backend.js";

class FunctionExpander extends Copier {
  private readonly vectors: Vectors;

  constructor(flow: Flow, context: PassContext) {
    super(flow);
    this.vectors = new Vectors(this.builder, new ArrayAccess(this.builder), context);
  }

  protected override copyNode(node: Node, args: readonly Node[]): Node | undefined {
    if (node.op !== "elementary") return super.copyNode(node, args);
    const { builder } = this;
    limitSize(builder.graph);
    const isScalar = node.type === "f64";
    const type = `Vector${widthOf(node.type)}<f64>` as VectorType;
    const operands = args.map((arg) => [isScalar ? builder.typed("splat", "f64x1", arg) : arg]);
    const [[result]] = this.vectors.portable(node.info, type, operands, filled(args.length, type), type);
    return isScalar ? builder.emit("extractLane", "f64", [result], 0) : result;
  }
}

export const expandFunctions = (flow: Flow, context: PassContext): Graph | undefined =>
  flow.blocks.some(({ nodes }) => nodes.some(({ op }) => op === "elementary"))
    ? new FunctionExpander(flow, context).run()
    : undefined;
