// With AVX-512, one instruction computes any bitwise function of three vectors, and so any two operations in a row.

import type { Node, NodeOf } from "../../ssa/graph.js";
import { isVectorRegister } from "../../ssa/types.js";
import type { Instructions } from "./instructions.js";

type Logic = (left: number, right: number) => number;

const LOGIC: Readonly<Record<string, Logic>> = {
  and: (left, right) => left & right,
  andn: (left, right) => ~left & right,
  or: (left, right) => left | right,
  xor: (left, right) => left ^ right,
};

const BY_NAME = new Map(
  Object.entries(LOGIC).flatMap(([stem, logic]) =>
    [`p${stem}`, `vp${stem}q`, `${stem}ps`, `${stem}pd`].map((name) => [name, logic] as const),
  ),
);

/** The truth table of each operand on its own. */
const TABLES = [0xf0, 0xcc, 0xaa];

const logicOf = (node: Node): Logic | undefined =>
  node.op === "machine" && !node.info.variant && isVectorRegister(node.type) ? BY_NAME.get(node.info.name) : undefined;

/** Selects a bitwise operation together with one that feeds it, if there is one. */
export function selectTernary(out: Instructions, node: NodeOf<"machine">): boolean {
  const { selector } = out;
  const outer = logicOf(node);
  if (!outer || !out.forms.has("avx512")) return false;
  // Only one operand can come from memory, so two loads are better folded into an instruction each.
  const foldsLoads = (inner: Node): boolean =>
    inner.args.some((arg) => out.loadBehind(arg)) && node.args.some((arg) => out.loadBehind(arg));
  const inner = node.args.find((arg) => logicOf(arg) && selector.owns(arg) && !foldsLoads(arg));
  if (!inner) return false;
  // The first operand is overwritten, and the last may be memory.
  const rank = (operand: Node): number =>
    out.loadBehind(operand) ? 3 : !operand.block ? 2 : selector.owns(operand) || operand.op === "parameter" ? 0 : 1;
  const operands = [...inner.args, ...node.args.filter((arg) => arg !== inner)].sort(
    (one, other) => rank(one) - rank(other),
  );
  const tableOf = (operand: Node): number =>
    operand === inner
      ? (logicOf(inner) as Logic)(tableOf(inner.args[0]), tableOf(inner.args[1]))
      : TABLES[operands.indexOf(operand)];
  out.emit("vpternlogd", [node], operands, { immediate: outer(tableOf(node.args[0]), tableOf(node.args[1])) & 0xff });
  return true;
}
