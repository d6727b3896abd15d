// What keeps a bounds check in a loop, and what rules out vectorising a loop at a glance. Each gives the first obstacle
// that an author would have to remove.

import { type Induction, leadsToFault } from "../analysis/induction.js";
import { incoming } from "../ssa/flow.js";
import { accessOf, isMovable, type Node } from "../ssa/graph.js";
import { hasLanes, isFloatType } from "../ssa/types.js";
import type { CheckReason, Obstacle, Refusal } from "../target/remarks.js";

const MAX_BLOCKS = 32;

/** Why a check's index cannot be followed from one iteration to the next, if it cannot. */
function obstacleOfIndex(
  induction: Induction,
  { op, args }: Node,
): "changingArray" | "loadedIndex" | "irregularIndex" | undefined {
  const [array, index] = op === "check" ? [args[1], args[0]] : args;
  if (!induction.isInvariant(array)) return "changingArray";
  if (induction.strideOf(index)) return undefined;
  return induction.nodesUnder([index]).some(accessOf) ? "loadedIndex" : "irregularIndex";
}

/** Whether a node tests the bounds of an array, and so can have a `checkReason`. */
export function checksBounds(node: Node): boolean {
  const site = node.op === "check" ? node.info.site : node.op === "guard" ? node.info : undefined;
  return site ? site.kind === "index" || site.kind === "span" : node.op === "intrinsic" && node.info.checks;
}

/** `otherwise` is for a check whose index is no obstacle. */
export const checkReason = (induction: Induction, check: Node, otherwise: CheckReason): CheckReason =>
  check.op === "check" ? (obstacleOfIndex(induction, check) ?? otherwise) : "variableReach";

function obstacleAt(induction: Induction, node: Node, lifted: ReadonlySet<Node>): Obstacle | undefined {
  switch (node.op) {
    case "call":
      return "call";
    case "intrinsic":
    case "intrinsicAccess":
      return "intrinsic";
    case "check":
      return lifted.has(node) ? undefined : (obstacleOfIndex(induction, node) ?? "conditional");
    case "load":
    case "store":
      return obstacleOfIndex(induction, node);
    case "guard":
      return node.info.kind === "divideByZero" ? "division" : "mayThrow";
    default:
      // Only a division is left that must stay where it is.
      return isMovable(node) ? undefined : "division";
  }
}

/** A node on the way to a carried value's next one that does more with it than to pass it on or compare it. */
function arithmeticOn(induction: Induction, parameter: Node): Node | undefined {
  const under = new Set(incoming(parameter).slice(1));
  for (const node of under) {
    if (induction.isInvariant(node)) continue;
    if (node.args.includes(parameter) && !["min", "max", "select", "compare"].includes(node.op)) return node;
    const isMerged = node.op === "parameter" && node.block !== parameter.block;
    for (const source of isMerged ? incoming(node) : node.args) under.add(source);
  }
  return undefined;
}

/** A way out of a loop besides its count. */
export function exitFrom({ blocks, exits, loop, flow }: Induction): Refusal | undefined {
  for (const block of blocks) {
    const away = block.exit.targets.find((target) => !flow.contains(loop, target));
    if (away && !exits.some((exit) => exit.block === block))
      return { obstacle: leadsToFault(away) ? "mayThrow" : "earlyExit", at: block.exit.at };
  }
  return undefined;
}

/** `lifted` are the checks that will be gone. */
export function obstacleIn(induction: Induction, lifted: ReadonlySet<Node> = new Set()): Refusal | undefined {
  const { blocks, nodes, loop, flow } = induction;
  const vector = nodes.find(({ type, args }) => hasLanes(type) || args.some((arg) => hasLanes(arg.type)));
  if (vector) return { obstacle: "vectorCode", at: vector.at };
  // An inner loop that may stop at any time tends to do so within a few steps.
  const exit = loop.parent && exitFrom(induction);
  if (exit) return exit;
  for (const node of nodes) {
    const obstacle = obstacleAt(induction, node, lifted);
    if (obstacle) return { obstacle, at: node.at };
  }
  for (const parameter of loop.header.parameters) {
    const step = flow.usage.live[parameter.id] && isFloatType(parameter.type) && arithmeticOn(induction, parameter);
    if (!step) continue;
    const [, next] = incoming(parameter);
    const gathers = ["add", "subtract", "multiply"].includes(step.op) && (step === next || next.op === "parameter");
    return { obstacle: gathers ? "floatReduction" : "recurrence", at: step.at };
  }
  return blocks.length > MAX_BLOCKS ? { obstacle: "largeLoop", at: loop.header.exit.at } : undefined;
}
