// Whether the iterations of a versioned loop may run side by side, on any target.
//
// They may if it is known early in each whether it leaves the loop, its accesses step through their arrays, and all else
// that it carries from one iteration to the next is of the kinds in reductions.ts. Whether its arrays overlap is left to
// a test at run time.

import type { Position } from "../../abi/position.js";
import { isFloat } from "../../intrinsics/types.js";
import { type Conflict, distance, findConflicts, needsTest } from "../analysis/dependence.js";
import type { Induction, Versioned } from "../analysis/induction.js";
import { exitFrom, obstacleIn } from "../loops/obstacles.js";
import { incoming } from "../ssa/flow.js";
import type { Node } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import { argumentBehind } from "../ssa/memory.js";
import type { Obstacle, Refusal } from "../target/remarks.js";
import { type FlatBody, fieldsWith, flatten, type Step } from "./flatten.js";
import { findReductions, type Reduction, reachableFrom } from "./reductions.js";
import { reroll } from "./reroll.js";

export interface Legal extends FlatBody, Versioned {
  readonly induction: Induction;
  /** 1 if the first iteration of a vector is in its first lane, -1 if in its last. */
  readonly direction: number;
  /** How many iterations of the vector loop one of the original loop stands for. See reroll.ts. */
  readonly fields: number;
  readonly reductions: readonly Reduction[];
  readonly conflicts: readonly Conflict[];
  /** The least distance at which an iteration is sure to depend on another, and the access that does. */
  readonly nearest: { readonly distance: number; readonly at: Position } | undefined;
}

/** Such as the four channels of a pixel. */
const MAX_STEP = 4;
/** Their number grows with the square of the accesses, and each runs whenever the loop is entered. */
const MAX_ALIAS_CHECKS = 256;

function obstacleOfAccess(own: Step, steps: readonly Step[], direction: number): Obstacle | undefined {
  const { step, when, access } = own;
  if (step === direction) return undefined;
  if (step !== 0 && step !== -1 && !(Number.isInteger(step) && step > 1 && step <= MAX_STEP)) return "stride";
  if (when && (access.op === "store" || !argumentBehind(access))) return "conditionalAccess";
  if (access.op === "load") return undefined;
  // Whole records are stored at once, so each field must be stored, and only once.
  const offsets = fieldsWith(own, steps).map((field) => field.access.info.offset);
  return offsets.length === Math.abs(step) && new Set(offsets).size === offsets.length ? undefined : "gaps";
}

/**
 * Marks the loads that are needed before their turn. The test for an exit comes before all stores, and a vector of
 * previous values is made from the vector of next ones.
 */
function withEarlyLoads({ steps, exit }: FlatBody, reductions: readonly Reduction[]): Step[] {
  const behind = new Map(reductions.flatMap(({ kind, current, term }) => (kind === "latest" ? [[current, term]] : [])));
  const needed = reachableFrom(exit ? [exit] : []);
  return steps.map((step) => {
    const { access, value, when } = step;
    const roots = [...(access.op === "store" ? [value] : []), ...(when ? [when] : [])];
    if (behind.size > 0) for (const node of reachableFrom(roots, behind)) needed.add(node);
    const isEarly = access.op === "load" && needed.has(value);
    return { ...step, isEarly, when: isEarly && exit ? null : when };
  });
}

export function checkLegality(induction: Induction, versioned: Versioned): Legal | Refusal {
  const { loop, flow } = induction;
  const obstacle = obstacleIn(induction);
  if (obstacle) return obstacle;
  const body = flatten(induction);
  const fixed = body.steps.find(({ step, access }) => step === 0 && access.op === "store");
  if (fixed) return { obstacle: "sameElement", at: fixed.access.at };
  const reductions = findReductions(body, induction);
  const nextOf = (parameter: Node): Node => flow.usage.resolve(incoming(parameter)[1]);
  if (!Array.isArray(reductions)) return { obstacle: "recurrence", at: nextOf(reductions).at };
  const [, done] = versioned.latch.exit.targets;
  const outliving = [...flatMap(done.nodes, ({ args }) => args), ...done.exit.args]
    .map((node) => flow.usage.resolve(node))
    .find(
      (node) =>
        flow.usage.live[node.id] &&
        !induction.isInvariant(node) &&
        !reductions.some(({ parameter }) => nextOf(parameter) === node),
    );
  if (outliving) return { obstacle: "lastValue", at: outliving.at };

  const marked = withEarlyLoads(body, reductions);
  if (marked.every(({ step }) => step === 0)) return { obstacle: "noArray", at: loop.header.exit.at };
  const { steps, fields } = reroll(marked, body, (source) => induction.isInvariant(source)) ?? {
    steps: marked,
    fields: 1,
  };
  const stuck = steps.find(({ isEarly, when }) => isEarly && when);
  if (stuck) return { obstacle: "recurrence", at: stuck.access.at };
  const ahead = steps.filter(({ isEarly, step }) => isEarly || step === 0);
  if (body.exit && (ahead.every(({ step }) => step === 0) || ahead.some(({ access }) => !argumentBehind(access))))
    return exitFrom(induction) as Refusal;
  // Where the order of floats turns out to matter, the original loop starts again, so nothing may have been stored.
  const float = reductions.find(({ kind, order }) => kind !== "latest" && isFloat(order));
  if (float && steps.some(({ access }) => access.op === "store"))
    return { obstacle: "floatExtreme", at: nextOf(float.parameter).at };

  const moving = steps.filter(({ step }) => step !== 0);
  const direction = moving.every(({ step }) => step === -1) ? -1 : 1;
  for (const step of steps) {
    const obstacle = obstacleOfAccess(step, steps, direction);
    if (obstacle) return { obstacle, at: step.access.at };
  }
  const conflicts = findConflicts(steps, direction);
  if (conflicts.filter(needsTest).length > MAX_ALIAS_CHECKS) return { obstacle: "manyArrays", at: loop.header.exit.at };
  // Within one place, a test that two accesses keep apart throughout would always fail.
  const overtaking = conflicts.find(
    (conflict) => !needsTest(conflict) && (conflict.later[0].isEarly || conflict.later[0].step !== direction),
  );
  if (overtaking) return { obstacle: "dependence", at: overtaking.later[0].access.at };
  const [nearest] = conflicts
    .map(({ earlier: [one], later: [other] }) => ({
      distance: one.step === direction ? distance(one, other) : 0,
      at: other.access.at,
    }))
    .filter((dependence) => dependence.distance > 0)
    .sort((one, other) => one.distance - other.distance);
  return { ...body, ...versioned, steps, fields, induction, direction, reductions, conflicts, nearest };
}
