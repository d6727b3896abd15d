// The graph as text, which parse.ts reads back. It leaves out what nothing uses, and numbers the rest in order.

import { type OwnedOverload, platformOverloads } from "../../intrinsics/catalog.js";
import { uniformValue } from "./constants.js";
import type { Flow } from "./flow.js";
import type { Node, NodeOf, SourceLoop } from "./graph.js";
import { infoOf } from "./types.js";

/** Fields are flattened, as in `access.bytes=32`. Positions and what is false or absent are left out. */
function fieldsOf(record: object, prefix = ""): string[] {
  return Object.entries(record).flatMap(([key, value]: [string, unknown]) => {
    if (key === "at" || value === undefined || value === false || (key === "detail" && value === 0)) return [];
    if (key === "overload") {
      const { owner, method } = value as OwnedOverload;
      return [
        `overload=${owner.name}.${method}#${platformOverloads(owner.name, method).indexOf(value as OwnedOverload)}`,
      ];
    }
    if (typeof value === "object" && !Array.isArray(value)) return fieldsOf(value as object, `${prefix}${key}.`);
    return [`${prefix}${key}=${plainValue(value)}`];
  });
}

const plainValue = (value: unknown): string =>
  typeof value === "string" && /^[a-z]\w*$/i.test(value) ? value : JSON.stringify(value);

function printInfo(info: unknown): string {
  if (info === null) return "";
  return `<${typeof info === "object" && !Array.isArray(info) ? fieldsOf(info).join(" ") : plainValue(info)}>`;
}

/** The value of every lane, or else all the bits. */
function printConstant(node: NodeOf<"constant">): string {
  const value = infoOf(node.type).kind === "register" ? undefined : uniformValue(node);
  const isNumber = value !== undefined && !Number.isNaN(value);
  return `${!isNumber ? `0x${node.info.toString(16)}` : Object.is(value, -0) ? "-0" : value}:${node.type}`;
}

export function printGraph(flow: Flow): string {
  const { usage, graph } = flow;
  const [values, loops] = [new Map<Node, number>(), new Map<SourceLoop, number>()];
  const numberOf = <Key>(numbers: Map<Key, number>, key: Key): number =>
    numbers.get(key) ?? numbers.set(key, numbers.size).size - 1;
  const label = (given: Node): string => {
    const node = usage.resolve(given);
    return node.op === "constant"
      ? printConstant(node)
      : node.block
        ? `v${numberOf(values, node)}`
        : `${node.op}.${node.info}`;
  };
  const isShown = (node: Node): boolean =>
    usage.live[node.id] || (node.op === "parameter" && node.block === graph.entry);
  const lines = graph.scratchBytes > 0 ? [`scratch ${graph.scratchBytes}`] : [];
  for (const block of flow.blocks) {
    const { exit, source } = block;
    const parameters = block.parameters.filter(isShown).map((node) => `${label(node)}: ${node.type}`);
    const loop = !flow.loopHeadedBy(block) ? "" : source ? ` loop ${numberOf(loops, source)}` : " loop";
    lines.push(`b${flow.indexOf(block)}(${parameters.join(", ")}):${loop}${block.isRare ? " rare" : ""}`);
    const shown = block.nodes.filter(isShown);
    for (const node of shown) {
      const isNamed = node.type !== "none" || shown.some(({ op, args }) => op === "result" && args[0] === node);
      const result = isNamed ? `${label(node)}: ${node.type} = ` : "";
      lines.push(`  ${result}${node.op}${printInfo(node.info)} ${node.args.map(label).join(", ")}`.trimEnd());
    }
    const args = exit.args.filter((_, slot) => exit.kind !== "jump" || isShown(exit.targets[0].parameters[slot]));
    const targets = exit.targets.map((target) => `-> b${flow.indexOf(target)}`);
    const name = exit.kind + printInfo(exit.kind === "fault" ? exit.site : null);
    lines.push(`  ${[name, args.map(label).join(", "), ...targets].filter(Boolean).join(" ")}`);
  }
  return lines.join("\n");
}
