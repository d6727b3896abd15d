// Which body each method of an image gets: one of the image's if it fits, and else the JIT's.

import type { ImageFile, ImageMethod } from "../image-format/reader.js";
import type { RunnableBody } from "../image-format/schema.js";
import type { Cpu } from "../isa/cpu.js";
import { chooseBody, type Verdict } from "../isa/fit.js";
import type { MethodStatus } from "./engine.js";
import { HOT_MILLISECONDS } from "./hot-code.js";
import type { Jit } from "./jit/index.js";
import { saveJitCache } from "./lazy-jit.js";
import { logDecision, showCompiled, warnOnce } from "./reporting.js";
import type { Mode } from "./settings.js";
import { unavailable } from "./system.js";
import { variable } from "./variables.js";

export interface Chosen {
  readonly name: string;
  readonly body: RunnableBody;
  readonly status: MethodStatus;
  /** The JIT has had its turn. */
  readonly isFinal: boolean;
}

const NO_BODY = {
  bypassed: "it is marked @bypassReadyToRun",
  inlined: "it is inlined or not reached in the code for the image's targets, so it has no body there",
} as const;

const HOT = `it was compiled again after ${HOT_MILLISECONDS} ms of use, since the image was built for an older CPU`;

export class Choices {
  private readonly chosen = new Map<number, Chosen>();

  constructor(
    private readonly file: ImageFile,
    private readonly cpu: Cpu,
    private readonly mode: Exclude<Mode, "interpreter">,
    private readonly jit: () => Jit,
  ) {}

  /** The root, and every method that its body's cells name, and so on. */
  reachable(root: number): Map<number, Chosen> {
    return this.walk(root, (index) => this.of(index));
  }

  /** Gives the JIT its turn at all that the root reaches. */
  compileAgain(root: number): void {
    this.walk(root, (index) => {
      const earlier = this.of(index);
      return earlier.isFinal ? earlier : this.settle(index, this.improve(index, earlier));
    });
  }

  clear(): void {
    this.chosen.clear();
  }

  private walk(root: number, choose: (index: number) => Chosen): Map<number, Chosen> {
    const found = new Map<number, Chosen>();
    const reached = new Set([root]);
    for (const index of reached) {
      const choice = choose(index);
      found.set(index, choice);
      for (const cell of choice.body.cells) if (cell.kind === "method") reached.add(cell.index);
    }
    return found;
  }

  private of(index: number): Chosen {
    return this.chosen.get(index) ?? this.settle(index, this.choose(index));
  }

  private settle(index: number, choice: Chosen): Chosen {
    this.chosen.set(index, choice);
    return choice;
  }

  private verdictOn({ role, bodies }: ImageMethod): Verdict {
    const rejection = (reason: string): Verdict => ({ body: null, missing: [], conflicting: [], reason });
    if (this.mode === "jit") return rejection('the mode is "jit"');
    return role === "method" ? chooseBody(this.file, bodies, this.cpu) : rejection(NO_BODY[role]);
  }

  private choose(index: number): Chosen {
    const method = this.file.method(index);
    const { name } = method;
    const { body: fitting, missing, conflicting, reason } = this.verdictOn(method);
    if (fitting === null && this.mode === "image") {
      throw new Error(`${name} needs the JIT, which the mode "image" rules out: ${reason}`);
    }
    const status: MethodStatus = { source: fitting === null ? "jit" : "image", missing, conflicting, reason };
    logDecision(name, status);
    if (fitting !== null) return { name, body: method.bodies[fitting], status, isFinal: false };
    const body = this.compile(index, name, (message) => warnOnce("LANEGEN_JIT_RETRY", message));
    return { name, body, status, isFinal: true };
  }

  /** The image's body works, so if anything goes wrong, it stays. */
  private improve(index: number, earlier: Chosen): Chosen {
    let { body, status } = earlier;
    try {
      const fresh = this.compile(index, earlier.name, (message) => {
        throw new Error(message.split(";")[0]);
      });
      if (Buffer.compare(fresh.bytes, body.bytes) === 0) return { ...earlier, isFinal: true };
      [body, status] = [fresh, { ...status, source: "jit", reason: HOT }];
    } catch (error) {
      status = { ...status, reason: unavailable(`${status.reason}, and compiling it again failed`, error).cause };
    }
    logDecision(earlier.name, status);
    return { name: earlier.name, body, status, isFinal: true };
  }

  private compile(index: number, name: string, onRetry: (message: string) => void): RunnableBody {
    const body = this.jit().compile(index, onRetry, variable);
    saveJitCache();
    showCompiled(name, this.cpu.arch, body);
    return body;
  }
}
