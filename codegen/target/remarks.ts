// What the passes tell an author about loops. aot/ puts it into words.

import type { Position } from "../../abi/position.js";
import type { SourceLoop } from "../ssa/graph.js";

/** Why a bounds check is made in every iteration. */
export type CheckReason =
  /** Its loop holds another loop. */
  | "outerLoop"
  /** A partial or masked access, or a gather: what it touches is known only when it runs. */
  | "variableReach"
  /** It is made only in some iterations, of a loop that branches on its counter. */
  | "conditional"
  /** A copy without it would not pay. */
  | "shortLoop"
  | ("changingArray" | "loadedIndex" | "irregularIndex" | "call" | "uncounted" | "largeLoop");

/** Why a loop is not vectorised. */
export type Obstacle =
  | Exclude<CheckReason, "variableReach" | "shortLoop">
  | ("epilogue" | "earlyExit" | "mayThrow" | "intrinsic" | "vectorCode" | "noArray")
  // What is carried from one iteration to the next.
  | ("floatReduction" | "floatExtreme" | "recurrence" | "lastValue" | "dependence" | "manyArrays")
  // How arrays are accessed.
  | ("stride" | "gaps" | "sameElement" | "conditionalAccess")
  // The target.
  | ("division" | "operation" | "unprofitable");

export interface Refusal {
  readonly obstacle: Obstacle;
  /** The line that is to blame. */
  readonly at: Position;
}

export type LoopRemark = { readonly loop: SourceLoop } & (
  | { readonly kind: "found" }
  | { readonly kind: "removed" }
  | { readonly kind: "unrolled"; readonly copies: number }
  | {
      readonly kind: "vectorised";
      readonly lanes: number;
      readonly bits: number;
      readonly interleave: number;
      readonly aliasChecks: number;
    }
  | ({ readonly kind: "refused" } & Refusal)
);

export type Remark = LoopRemark | { readonly kind: "check"; readonly at: Position; readonly reason: CheckReason };
