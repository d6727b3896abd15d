// Binds methods to native code.
//
// Binding a method takes a body for it, from the image if one fits and else from the JIT, and then for every method
// that the body's cells name, and so on. Only when all are in hand are they laid out together, their cells filled and
// their pages made executable. So cycles need no special care, no code is patched later, and a failure binds nothing.

import type { Thunk } from "../abi/body.js";
import { isArrayName } from "../abi/entry.js";
import type { ImageFile, ImageMethod } from "../image-format/reader.js";
import type { RunnableBody } from "../image-format/schema.js";
import type { Cpu } from "../isa/cpu.js";
import { chooseBody, meetsBaseline, type Verdict } from "../isa/fit.js";
import { runInBackground } from "./background.js";
import { type Block, doubles } from "./call-block.js";
import type { Engine, MethodStatus } from "./engine.js";
import type { Jit } from "./jit/index.js";
import { lazyJit, saveJitCache } from "./lazy-jit.js";
import { Arena, reserveStack } from "./memory.js";
import { logDecision, recordForProfiler, showCompiled, warnOnce } from "./reporting.js";
import { type Mode, variable } from "./settings.js";
import type { Call, NativeCall, System, TypedArray } from "./system.js";
import type { Link } from "./wrapper.js";

interface Chosen {
  readonly name: string;
  readonly body: RunnableBody;
  readonly status: MethodStatus;
}

interface Bound extends Chosen {
  readonly address: number;
}

interface Entry {
  readonly call: NativeCall;
  /** The most stack that a call can use. */
  readonly frameBytes: number;
}

const calleesOf = ({ cells }: RunnableBody): number[] =>
  cells.filter(({ kind }) => kind === "method").map(({ index }) => index);

const NO_BODY = {
  bypassed: "it is marked @bypassReadyToRun",
  inlined: "it is inlined or not reached in the code for the image's targets, so it has no body there",
} as const;

export class NativeEngine implements Engine {
  readonly blockAddress: number;
  private readonly jit: () => Jit;
  private readonly methods = new Map<number, Bound>();
  private readonly tables = new Map<number, number>();
  private readonly entries = new Map<number, Entry>();
  private arena: Arena | undefined;

  constructor(
    private readonly file: ImageFile,
    private readonly system: System,
    private readonly cpu: Cpu,
    private readonly mode: Exclude<Mode, "interpreter">,
  ) {
    this.blockAddress = system.addressOf(doubles);
    this.jit = lazyJit(file, cpu);
  }

  status(functionIndex: number): MethodStatus {
    this.place(this.chooseReachable(functionIndex));
    return this.bound(functionIndex).status;
  }

  enter(exportIndex: number, link: Link): Call {
    const { call, frameBytes } = this.entry(exportIndex);
    reserveStack(this.system, frameBytes);
    this.openArena().track(link);
    return call;
  }

  start(exportIndex: number, block: Block, arrays: readonly TypedArray[]): Promise<number> {
    const job = { ...this.entry(exportIndex), block, arrays };
    return this.openArena().holdDuring(() => runInBackground(this.system, job));
  }

  addressOf(array: TypedArray): number {
    return this.system.addressOf(array);
  }

  release(): void {
    this.arena?.release();
  }

  private entry(exportIndex: number): Entry {
    this.openArena();
    const known = this.entries.get(exportIndex);
    if (known) return known;
    const { function: method, signature } = this.file.exportAt(exportIndex);
    const { convention } = this.system;
    const chosen = this.chooseReachable(method);
    const thunk =
      this.mode !== "jit" && meetsBaseline(this.file, this.cpu)
        ? this.file.thunk(exportIndex, convention)
        : this.jit().thunk(signature, convention);
    const [address] = this.place(chosen, { thunk, method });
    const arrayCount = signature.parameters.filter(({ type }) => isArrayName(type)).length;
    const entry = { call: this.system.callable(address, arrayCount), frameBytes: this.stackBound(method) };
    this.entries.set(exportIndex, entry);
    if ([...chosen.values()].some(({ status }) => status.source === "jit")) saveJitCache();
    return entry;
  }

  /** Starts afresh if the last arena was released. */
  private openArena(): Arena {
    if (this.arena && !this.arena.released) return this.arena;
    this.methods.clear();
    this.tables.clear();
    this.entries.clear();
    this.arena = new Arena(this.system, this);
    return this.arena;
  }

  private bound(index: number): Bound {
    return this.methods.get(index) as Bound;
  }

  private verdictOn({ role, bodies }: ImageMethod): Verdict {
    const rejection = (reason: string): Verdict => ({ body: null, missing: [], conflicting: [], reason });
    if (this.mode === "jit") return rejection('the mode is "jit"');
    return role === "method" ? chooseBody(this.file, bodies, this.cpu) : rejection(NO_BODY[role]);
  }

  private choose(index: number): Chosen {
    const method = this.file.method(index);
    const { name } = method;
    const { body: fitting, ...why } = this.verdictOn(method);
    if (fitting === null && this.mode === "image") {
      throw new Error(`${name} needs the JIT, which the mode "image" rules out: ${why.reason}`);
    }
    const status: MethodStatus = { source: fitting === null ? "jit" : "image", ...why };
    logDecision(name, status);
    if (fitting !== null) return { name, body: method.bodies[fitting], status };
    const body = this.jit().compile(index, (message) => warnOnce("LANEGEN_JIT_RETRY", message), variable);
    showCompiled(name, this.cpu.arch, body);
    return { name, body, status };
  }

  /** A body for each method that the root reaches and that is not yet bound. */
  private chooseReachable(root: number): Map<number, Chosen> {
    this.openArena();
    const chosen = new Map<number, Chosen>();
    const reached = new Set([root]);
    for (const index of reached) {
      if (this.methods.has(index)) continue;
      const choice = this.choose(index);
      chosen.set(index, choice);
      for (const callee of calleesOf(choice.body)) reached.add(callee);
    }
    return chosen;
  }

  private placeTables(bodies: readonly RunnableBody[]): void {
    const cells = bodies.flatMap((body) => body.cells).filter(({ kind }) => kind === "table");
    const fresh = [...new Set(cells.map(({ index }) => index))].filter((index) => !this.tables.has(index));
    const pieces = fresh.map((index) => this.file.tables.at(index).bytes);
    const addresses = this.openArena().place(pieces, "read");
    for (const [position, index] of fresh.entries()) this.tables.set(index, addresses[position]);
  }

  /** Maps the chosen bodies, and after them an entry's thunk. Returns the thunk's address, if there is one. */
  private place(chosen: ReadonlyMap<number, Chosen>, entry?: { thunk: Thunk; method: number }): number[] {
    const bodies = [...chosen.values()].map(({ body }) => body);
    const positions = new Map([...chosen.keys()].map((index, position) => [index, position]));
    const pieces: Pick<RunnableBody, "bytes" | "cells">[] = [...bodies];
    if (entry) {
      const { bytes, cellOffset } = entry.thunk;
      pieces.push({ bytes, cells: [{ offset: cellOffset, kind: "method", index: entry.method }] });
    }
    this.placeTables(bodies);

    const fillCells = (copies: readonly Buffer[], addresses: readonly number[]): void => {
      const methodAddress = (index: number): number => {
        const position = positions.get(index);
        return position === undefined ? this.bound(index).address : addresses[position];
      };
      for (const [position, { cells }] of pieces.entries()) {
        for (const { offset, kind, index } of cells) {
          const address = kind === "method" ? methodAddress(index) : (this.tables.get(index) as number);
          copies[position].writeBigUInt64LE(BigInt(address), offset);
        }
      }
    };
    const code = pieces.map(({ bytes }) => bytes);
    const addresses = this.openArena().place(code, "execute", fillCells);

    for (const [position, [index, choice]] of [...chosen].entries()) {
      this.methods.set(index, { ...choice, address: addresses[position] });
      recordForProfiler(choice.name, addresses[position], choice.body.instructionBytes);
    }
    const thunkAddresses = addresses.slice(bodies.length);
    if (entry) {
      recordForProfiler(`${this.bound(entry.method).name} (entry)`, thunkAddresses[0], entry.thunk.instructionBytes);
    }
    return thunkAddresses;
  }

  /** The most stack that a call of a bound method can use, by the rule in abi/body.ts. */
  private stackBound(root: number): number {
    let frames = 0;
    let recursion = 0;
    const reached = new Set([root]);
    for (const index of reached) {
      const { body } = this.bound(index);
      frames += body.frameBytes;
      recursion = Math.max(recursion, body.frameBytes * body.maxDepth);
      for (const callee of calleesOf(body)) reached.add(callee);
    }
    return frames + recursion;
  }
}
