// Whether the iterations of a versioned loop may run side by side, on any target.
//
// They may if its only exit is its count, its accesses step through their arrays, and all else that it carries from one
// iteration to the next is reductions. Whether its arrays overlap is left to a test at run time.

import type { Position } from "../../abi/position.js";
import { type Conflict, distance, findConflicts, needsTest } from "../analysis/dependence.js";
import type { Induction, Versioned } from "../analysis/induction.js";
import { obstacleIn } from "../loops/obstacles.js";
import { incoming } from "../ssa/flow.js";
import type { Node } from "../ssa/graph.js";
import { flatMap } from "../ssa/lists.js";
import { samePlace } from "../ssa/memory.js";
import type { Obstacle, Refusal } from "../target/remarks.js";
import { type FlatBody, flatten, type Step } from "./flatten.js";
import { findReductions, type Reduction } from "./reductions.js";

export interface Legal extends FlatBody, Versioned {
  readonly induction: Induction;
  /** 1 if the first iteration of a vector is in its first lane, -1 if in its last. */
  readonly direction: number;
  readonly reductions: readonly Reduction[];
  readonly conflicts: readonly Conflict[];
  /** The least distance at which an iteration is sure to depend on another, and the access that does. */
  readonly nearest: { readonly distance: number; readonly at: Position } | undefined;
}

/** Such as the four channels of a pixel. */
const MAX_STEP = 4;
/** Their number grows with the square of the accesses, and each runs whenever the loop is entered. */
const MAX_ALIAS_CHECKS = 256;

/** The accesses of one kind to the fields of the record that one steps over, itself included. */
export function fieldsWith(step: Step, steps: readonly Step[]): Step[] {
  const { op, info } = step.access;
  const alike = steps.filter(
    ({ access }) =>
      samePlace(access, step.access) &&
      access.op === op &&
      access.info.bytes === info.bytes &&
      (access.info.offset - info.offset) % info.bytes === 0,
  );
  const start = Math.min(...alike.map(({ access }) => access.info.offset));
  const recordOf = ({ access }: Step): number =>
    Math.floor((access.info.offset - start) / (Math.abs(step.step) * info.bytes));
  return alike.filter((other) => recordOf(other) === recordOf(step));
}

function obstacleOfAccess(own: Step, steps: readonly Step[], direction: number): Obstacle | undefined {
  const { step, when, access } = own;
  if (step === direction) return undefined;
  if (step === 0 && access.op === "store") return "sameElement";
  if (step !== 0 && step !== -1 && !(Number.isInteger(step) && step > 1 && step <= MAX_STEP)) return "stride";
  if (when) return "conditionalAccess";
  if (access.op === "load") return undefined;
  // Whole records are stored at once, so each field must be stored, and only once.
  const offsets = fieldsWith(own, steps).map((field) => field.access.info.offset);
  return offsets.length === Math.abs(step) && new Set(offsets).size === offsets.length ? undefined : "gaps";
}

export function checkLegality(induction: Induction, versioned: Versioned): Legal | Refusal {
  const { loop, flow } = induction;
  const obstacle = obstacleIn(induction);
  if (obstacle) return obstacle;
  const body = flatten(induction);
  const { steps } = body;
  const reductions = findReductions(body);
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

  const moving = steps.filter(({ step }) => step !== 0);
  if (moving.length === 0) return { obstacle: "noArray", at: loop.header.exit.at };
  const direction = moving.every(({ step }) => step === -1) ? -1 : 1;
  for (const step of steps) {
    const obstacle = obstacleOfAccess(step, steps, direction);
    if (obstacle) return { obstacle, at: step.access.at };
  }
  const conflicts = findConflicts(steps, direction);
  if (conflicts.filter(needsTest).length > MAX_ALIAS_CHECKS) return { obstacle: "manyArrays", at: loop.header.exit.at };
  const [nearest] = conflicts
    .map(({ earlier: [one], later: [other] }) => ({
      distance: one.step === direction ? distance(one, other) : 0,
      at: other.access.at,
    }))
    .filter((dependence) => dependence.distance > 0)
    .sort((one, other) => one.distance - other.distance);
  return { ...body, ...versioned, induction, direction, reductions, conflicts, nearest };
}
