import type { ImageFile } from "../image-format/reader.js";
import type { Cpu } from "../isa/cpu.js";
import type { Call } from "./bridge.js";
import { type Block, block } from "./call-block.js";
import type { Engine, MethodStatus } from "./engine.js";
import { lazyJit } from "./lazy-jit.js";
import { logDecision } from "./reporting.js";

/** Runs every method in the interpreter, for the given reason. */
export function interpreterEngine(file: ImageFile, cpu: Cpu, reason: string): Engine {
  const jit = lazyJit(file, cpu);
  const logged = new Set<number>();
  const status = (index: number): MethodStatus => {
    const decision: MethodStatus = { source: "interpreter", missing: [], conflicting: [], reason };
    if (!logged.has(index)) logDecision(file.names.at(index), decision);
    logged.add(index);
    return decision;
  };
  const entryOn = (slots: Block, exportIndex: number): Call => {
    const entry = file.exportAt(exportIndex);
    status(entry.function);
    return jit().interpret(entry.function, entry.signature, slots);
  };
  return {
    status,
    enter: (exportIndex) => ({ isBridge: false, address: 0n, call: entryOn(block, exportIndex) }),
    async start(exportIndex, slots, arrays) {
      const call = entryOn(slots, exportIndex);
      await new Promise((resume) => setImmediate(resume));
      return Boolean(call(...arrays));
    },
    addressOf: (array) => BigInt(array.byteOffset),
    release: () => logged.clear(),
  };
}
