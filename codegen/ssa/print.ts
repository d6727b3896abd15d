import type { Flow } from "./flow.js";
import type { Access, MachineOperation, Node } from "./graph.js";

const describeAccess = ({ scale, offset, bytes, signed }: Access): string =>
  `${signed ? "signed " : ""}${bytes} bytes, *${scale} +${offset}`;

const describeOperation = ({ name, immediate, variant }: MachineOperation): string =>
  `${name}${variant ? `.${variant}` : ""}${immediate === undefined ? "" : ` ${immediate}`}`;

/** A node's info as text. Two nodes that agree in this, and in operation, type and arguments, have one value. */
export function describeInfo(node: Node): string {
  switch (node.op) {
    case "constant":
      return node.info.toString(16);
    case "extend":
      return `${node.info.signed ? "i" : "u"}${node.info.bits}`;
    case "machine":
    case "machineEffect":
      return describeOperation(node.info);
    case "load":
    case "store":
      return describeAccess(node.info);
    case "machineLoad":
    case "machineStore":
      return `${describeOperation(node.info)}, ${describeAccess(node.info.access)}`;
    case "check":
      return `${node.info.count}`;
    case "guard":
      return node.info.kind;
    case "call":
      return `${node.info.callee}`;
    default:
      return `${node.info ?? ""}`;
  }
}

function labelOf(node: Node): string {
  if (node.op === "constant") return node.type[0] === "i" ? `${node.info}` : `0x${describeInfo(node)}`;
  return node.block ? `v${node.id}` : `${node.op}${describeInfo(node)}`;
}

export function printGraph(flow: Flow): string {
  const list = (nodes: readonly Node[]): string => nodes.map(labelOf).join(", ");
  const lines: string[] = [];
  for (const block of flow.blocks) {
    const parameters = block.parameters.map((node) => `${labelOf(node)}: ${node.type}`).join(", ");
    lines.push(`b${block.id}(${parameters}):${flow.loopHeadedBy(block) ? " ; loop" : ""}`);
    for (const node of block.nodes) {
      const result = node.type === "none" ? "" : `${labelOf(node)}: ${node.type} = `;
      lines.push(`  ${result}${node.op}${node.info === null ? "" : `<${describeInfo(node)}>`} ${list(node.args)}`);
    }
    const { kind, args, targets } = block.exit;
    lines.push(`  ${kind} ${list(args)}${targets.map((target) => ` -> b${target.id}`).join("")}`);
  }
  return lines.join("\n");
}
