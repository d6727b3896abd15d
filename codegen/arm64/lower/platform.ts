// Platform intrinsics. A row names its form, whose operands come in the order of the row's parameters.

import type { OwnedOverload } from "../../../intrinsics/catalog.js";
import { valueSlots } from "../../../intrinsics/platform.js";
import { bytesOf, isScalar, laneOf, type VectorType } from "../../../intrinsics/types.js";
import type { IntrinsicCall } from "../../lower/lowering.js";
import type { Parts } from "../../ssa/arrays.js";
import type { Address } from "../../ssa/builder.js";
import type { Node } from "../../ssa/graph.js";
import { scalarTypeOf } from "../../ssa/types.js";
import { formNamed } from "../encoding/forms.js";
import type { Nodes } from "./nodes.js";

const formNameOf = ({ instruction, operands }: OwnedOverload): string =>
  operands ? `${instruction} ${operands}` : instruction;

/** What the form reads, but for the base of an address. An immediate that no parameter gives is zero. */
function sourcesOf({ builder }: Nodes, overload: OwnedOverload, args: readonly Parts[]): Node[] {
  const { parameters, order, countsBytes, results } = overload;
  const values = (order ?? valueSlots(overload)).map((slot) => args[slot][0]);
  const immediates = args.filter((_, slot) => parameters[slot].immediate).map(([constant]) => Number(constant.info));
  const scale = countsBytes ? bytesOf(laneOf(results[0] as VectorType)) : 1;
  return formNamed(formNameOf(overload)).operands.flatMap((operand) => {
    if (operand.kind === "immediate") return [builder.constant("i64", scale * (immediates.shift() ?? 0))];
    return operand.role === "W" || operand.isBase ? [] : values.splice(0, operand.count);
  });
}

/** The instructions that give a narrow integer also extend it. */
function plain(nodes: Nodes, overload: OwnedOverload, args: readonly Parts[]): Node {
  const [result] = overload.results;
  const type = isScalar(result) ? scalarTypeOf(result) : "v128";
  return nodes.typed(formNameOf(overload), type, sourcesOf(nodes, overload, args));
}

function access(nodes: Nodes, overload: OwnedOverload, args: readonly Parts[], address: Address): Node[] {
  const { builder } = nodes;
  const { results, shape } = overload;
  const bytes = overload.memoryBytes as number;
  const [name, sources] = [formNameOf(overload), sourcesOf(nodes, overload, args)];
  if (shape === "store") {
    builder.access("machineStore", { name }, "none", address, bytes, sources);
    return [];
  }
  if (results.length === 1) return [builder.access("machineLoad", { name }, "v128", address, bytes, sources)];
  const variant = results.map(() => "v128").join();
  const load = builder.access("machineLoad", { name, variant }, "none", address, bytes, sources);
  return results.map((_, part) => builder.emit("result", "v128", [load], part));
}

export function lowerPlatform(nodes: Nodes, { overload, args, address }: IntrinsicCall): readonly Node[] {
  switch (overload.shape) {
    case "plain":
      return [plain(nodes, overload, args)];
    case "load":
    case "store":
      return access(nodes, overload, args, address as Address);
    case "barrier":
      nodes.builder.emit("machineEffect", "none", [], { name: formNameOf(overload) });
      return [];
    default:
      throw new Error(`${overload.method} has the shape ${overload.shape}, which Arm64 lacks`);
  }
}
