// Binds methods to native code.
//
// Binding a method takes a body for it and for every method that it can reach. Only when all are in hand are they laid
// out together, their cells filled and their pages made executable. So cycles need no special care, no code is patched
// later, and a failure binds nothing. To swap in hot code, all is unmapped, and each export is bound again on need.

import type { Thunk } from "../abi/body.js";
import type { ImageFile } from "../image-format/reader.js";
import type { RunnableBody } from "../image-format/schema.js";
import type { Cpu } from "../isa/cpu.js";
import { meetsBaseline } from "../isa/fit.js";
import { runInBackground } from "./background.js";
import type { TypedArray } from "./bridge.js";
import type { Block } from "./call-block.js";
import { Choices, type Chosen } from "./choices.js";
import type { Engine, Entry, Link, MethodStatus } from "./engine.js";
import { isOutgrown, Stopwatch } from "./hot-code.js";
import type { Jit } from "./jit/index.js";
import { lazyJit } from "./lazy-jit.js";
import { Arena, reserveStack } from "./memory.js";
import { recordForProfiler } from "./reporting.js";
import type { Mode } from "./settings.js";
import type { System } from "./system.js";

interface BoundExport {
  /** Its thunk. */
  readonly address: bigint;
  /** The most stack that a call can use. */
  readonly frameBytes: number;
  /** Runs while the JIT might improve on some of what it reaches. */
  readonly stopwatch: Stopwatch | undefined;
}

/** By the rule in abi/body.ts. */
function stackBound(reachable: Iterable<Chosen>): number {
  let frames = 0;
  let recursion = 0;
  for (const { body } of reachable) {
    frames += body.frameBytes;
    recursion = Math.max(recursion, body.frameBytes * body.maxDepth);
  }
  return frames + recursion;
}

export class NativeEngine implements Engine {
  private readonly jit: () => Jit;
  private readonly choices: Choices;
  /** By export. There are none unless the image is outgrown. */
  private readonly stopwatches: Map<number, Stopwatch> | undefined;
  private readonly methods = new Map<number, bigint>();
  private readonly tables = new Map<number, bigint>();
  private readonly exports = new Map<number, BoundExport>();
  private arena: Arena | undefined;

  constructor(
    private readonly file: ImageFile,
    private readonly system: System,
    private readonly cpu: Cpu,
    private readonly mode: Exclude<Mode, "interpreter">,
    mayRecompile: boolean,
  ) {
    this.jit = lazyJit(file, cpu);
    this.choices = new Choices(file, cpu, mode, this.jit);
    this.stopwatches = mayRecompile && mode === "auto" && isOutgrown(file, cpu) ? new Map() : undefined;
  }

  status(functionIndex: number): MethodStatus {
    const reachable = this.choices.reachable(functionIndex);
    this.place(reachable);
    return (reachable.get(functionIndex) as Chosen).status;
  }

  enter(exportIndex: number, link: Link): Entry {
    const { address, frameBytes, stopwatch } = this.bind(exportIndex);
    const { enter } = this.system.bridge;
    reserveStack(this.system, frameBytes);
    this.openArena().track(link);
    if (!stopwatch) return { isBridge: true, address, call: enter };
    const call = stopwatch.timing(enter, () => {
      link.entry = null;
    });
    return { isBridge: false, address, call };
  }

  start(exportIndex: number, block: Block, arrays: readonly TypedArray[]): Promise<boolean> {
    const { address, frameBytes, stopwatch } = this.bind(exportIndex);
    const work = this.openArena().holdDuring(() =>
      runInBackground(this.system, { address, frameBytes, block, arrays }),
    );
    return stopwatch ? stopwatch.during(work) : work;
  }

  addressOf(array: TypedArray): bigint {
    return this.system.bridge.addressOf(array);
  }

  release(): void {
    this.arena?.release();
    this.choices.clear();
  }

  private bind(exportIndex: number): BoundExport {
    this.openArena();
    const known = this.exports.get(exportIndex);
    if (known && !known.stopwatch?.isHot) return known;
    const { function: method, signature } = this.file.exportAt(exportIndex);
    if (known) {
      this.choices.compileAgain(method);
      this.arena?.release();
    }
    const { convention } = this.system;
    const reachable = this.choices.reachable(method);
    const thunk =
      this.mode !== "jit" && meetsBaseline(this.file, this.cpu)
        ? this.file.thunk(exportIndex, convention)
        : this.jit().thunk(signature, convention);
    const [address] = this.place(reachable, { thunk, method });
    const bound = {
      address,
      frameBytes: stackBound(reachable.values()),
      stopwatch: this.stopwatchFor(exportIndex, reachable),
    };
    this.exports.set(exportIndex, bound);
    return bound;
  }

  private stopwatchFor(exportIndex: number, reachable: ReadonlyMap<number, Chosen>): Stopwatch | undefined {
    if (!this.stopwatches || [...reachable.values()].every(({ isFinal }) => isFinal)) return undefined;
    const stopwatch = this.stopwatches.get(exportIndex) ?? new Stopwatch();
    this.stopwatches.set(exportIndex, stopwatch);
    return stopwatch;
  }

  /** Starts afresh if the last arena was released. */
  private openArena(): Arena {
    if (this.arena && !this.arena.released) return this.arena;
    this.methods.clear();
    this.tables.clear();
    this.exports.clear();
    this.arena = new Arena(this.system, this);
    return this.arena;
  }

  private placeTables(arena: Arena, pieces: readonly Pick<RunnableBody, "cells">[]): void {
    const fresh = new Set<number>();
    for (const { cells } of pieces) {
      for (const { kind, index } of cells) if (kind === "table" && !this.tables.has(index)) fresh.add(index);
    }
    if (fresh.size === 0) return;
    const contents = Array.from(fresh, (index) => this.file.tables.at(index).bytes);
    const addresses = arena.place(contents, "read");
    for (const [position, index] of [...fresh].entries()) this.tables.set(index, addresses[position]);
  }

  /** Maps the bodies that are not yet mapped, and after them a thunk. Returns the thunk's address, if there is one. */
  private place(reachable: ReadonlyMap<number, Chosen>, entry?: { thunk: Thunk; method: number }): bigint[] {
    const arena = this.openArena();
    const nameOf = (index: number): string => (reachable.get(index) as Chosen).name;
    const fresh = [...reachable.keys()].filter((index) => !this.methods.has(index));
    const pieces: Pick<RunnableBody, "bytes" | "instructionBytes" | "cells">[] = fresh.map(
      (index) => (reachable.get(index) as Chosen).body,
    );
    if (entry)
      pieces.push({ ...entry.thunk, cells: [{ offset: entry.thunk.cellOffset, kind: "method", index: entry.method }] });
    this.placeTables(arena, pieces);

    const placed = new Map<number, bigint>();
    const fillCells = (copies: readonly DataView[], addresses: readonly bigint[]): void => {
      for (const [position, index] of fresh.entries()) placed.set(index, addresses[position]);
      for (const [position, { cells }] of pieces.entries()) {
        for (const { offset, kind, index } of cells) {
          const address = kind === "table" ? this.tables.get(index) : (placed.get(index) ?? this.methods.get(index));
          copies[position].setBigUint64(offset, address as bigint, true);
        }
      }
    };
    const code = pieces.map(({ bytes }) => bytes);
    const addresses = arena.place(code, "execute", fillCells);

    for (const [index, address] of placed) this.methods.set(index, address);
    for (const [position, { instructionBytes }] of pieces.entries()) {
      const name = entry && position === fresh.length ? `${nameOf(entry.method)} (entry)` : nameOf(fresh[position]);
      recordForProfiler(name, addresses[position], instructionBytes);
    }
    return addresses.slice(fresh.length);
  }
}
