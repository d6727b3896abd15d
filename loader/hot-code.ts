// Decides when code from an image is worth compiling again for this CPU.

import type { ImageHeader } from "../image-format/contents.js";
import type { Cpu } from "../isa/cpu.js";
import { TIERS } from "../isa/fit.js";
import type { InstructionSet } from "../isa/sets.js";
import type { Call } from "./bridge.js";

/** About what it takes to load the JIT and compile a method. */
export const HOT_MILLISECONDS = 50;

/** What the compiler uses unasked. A body that asked about any other set has recorded the answer. */
const GAINFUL: readonly InstructionSet[] = [...TIERS, "ssse3", "sse4.1", "popcnt", "lzcnt", "bmi", "bmi2"];

/** Whether the JIT could do better than the image's bodies, because none was built with this CPU's sets in reach. */
export function isOutgrown({ targets }: ImageHeader, cpu: Cpu): boolean {
  // A build without flags names each generation of CPU instead.
  if (!targets.some(({ name }) => name === "baseline")) return false;
  const suits = (sets: readonly InstructionSet[]): boolean =>
    GAINFUL.every((set) => sets.includes(set) || !cpu.sets.has(set)) &&
    TIERS.every((set) => cpu.sets.has(set) || !sets.includes(set));
  return !targets.some(({ sets }) => suits(sets));
}

/** Fake timers leave this clock alone. It is fetched up front, since it is read between a call's checks and the call. */
const { uptime } = process;
const { apply } = Reflect;

/** The time that one export has used. Reading the clock counts too, so it costs no more than the limit in all. */
export class Stopwatch {
  private seconds = 0;

  get isHot(): boolean {
    return this.seconds * 1000 >= HOT_MILLISECONDS;
  }

  /** `onHot` runs while the result is still in the call block, so it must not call a kernel. */
  timing(call: Call, onHot: () => void): Call {
    return (...arrays) => {
      const start = uptime();
      const hasFaulted = apply(call, undefined, arrays);
      this.seconds += uptime() - start;
      if (this.isHot) onHot();
      return hasFaulted;
    };
  }

  /** This includes the wait for a thread. */
  async during<Result>(work: Promise<Result>): Promise<Result> {
    const start = uptime();
    const result = await work;
    this.seconds += uptime() - start;
    return result;
  }
}
