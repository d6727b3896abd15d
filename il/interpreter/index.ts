// The reference interpreter: the oracle that compiled code is tested against, and the fallback where none can run.
//
// It stands for a host with no instruction set: every `isSupported` is false, and nothing is fused. It checks every
// access, in `@unchecked` functions too. It assumes verified IL.

import type { Fault } from "../../abi/faults.js";
import { isScalar } from "../../intrinsics/types.js";
import type { IlFunction, Local, Program } from "../module.js";
import { isLiteralOf } from "../typing.js";
import type { Slot } from "./memory.js";
import type { Host } from "./portable/shape.js";
import { flatten, type Routine, type Step } from "./steps.js";
import { Trap } from "./trap.js";
import { blankArray, fromSlot, toSlot, type Value } from "./values.js";

export type { Value };

export type Outcome = { readonly results: Value[] } | { readonly fault: Fault };

/** A caller that waits for its callee. These are kept off JavaScript's stack, which is too short for deep recursion. */
interface Frame {
  readonly steps: readonly Step[];
  readonly slots: Slot[];
  readonly next: number;
  readonly results: readonly Local[];
}

/** Far more than the recursion budget pays for. It stops only IL that recurses without spending one. */
const MAX_FRAMES = 2 ** 17;

function checkArguments({ name, locals, parameterCount }: IlFunction, args: readonly Value[]): void {
  if (args.length !== parameterCount)
    throw new TypeError(`${name} takes ${parameterCount} arguments, not ${args.length}`);
  for (const [position, value] of args.entries()) {
    const type = locals[position];
    const fits = typeof value === "object" ? !isScalar(type) : isLiteralOf(type, value);
    if (!fits) throw new TypeError(`argument ${position} of ${name} is not a value of ${type}`);
  }
}

export class Interpreter {
  private readonly routines: Routine[] = [];

  constructor(
    private readonly program: Program,
    private readonly host: Host,
  ) {}

  /** Runs a function on the caller's own arrays. Stores made before a fault remain. */
  run(functionIndex: number, args: readonly Value[]): Outcome {
    const { source, steps, blankSlots } = this.routineAt(functionIndex);
    checkArguments(source, args);
    const slots = blankSlots.slice();
    for (const [position, value] of args.entries()) slots[position] = toSlot(value);
    const outcome = this.execute(steps, slots);
    if ("kind" in outcome) return { fault: outcome };
    const results = blankArray<Value>(outcome.length);
    for (const [position, local] of outcome.entries())
      results[position] = fromSlot(source.results[position], slots[local]);
    return { results };
  }

  private routineAt(index: number): Routine {
    this.routines[index] ??= flatten(this.program.functionAt(index), this.program.tables, this.host);
    return this.routines[index];
  }

  /** Returns the locals of the first frame that hold its results. */
  private execute(firstSteps: readonly Step[], firstSlots: Slot[]): readonly Local[] | Fault {
    const callers: Frame[] = [];
    let steps = firstSteps;
    let slots = firstSlots;
    let next = 0;
    try {
      for (;;) {
        const step = steps[next++];
        switch (step.kind) {
          case "evaluate": {
            const value = step.evaluate(slots);
            if (step.result !== undefined) slots[step.result] = value as Slot;
            break;
          }
          case "goTo":
            next = step.choose(slots).index;
            break;
          case "call": {
            if (callers.length === MAX_FRAMES) throw new Trap("recursion");
            const callee = this.routineAt(step.callee);
            const calleeSlots = callee.blankSlots.slice();
            for (const [position, local] of step.args.entries()) calleeSlots[position] = slots[local];
            callers.push({ steps, slots, next, results: step.results });
            steps = callee.steps;
            slots = calleeSlots;
            next = 0;
            break;
          }
          case "return": {
            const caller = callers.pop();
            if (!caller) return step.values;
            for (const [position, local] of step.values.entries())
              caller.slots[caller.results[position]] = slots[local];
            ({ steps, slots, next } = caller);
            break;
          }
        }
      }
    } catch (thrown) {
      if (thrown instanceof Trap) return { ...thrown, at: steps[next - 1].at };
      throw thrown;
    }
  }
}
