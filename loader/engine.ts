import type { InstructionSet } from "../isa/sets.js";
import type { Call, TypedArray } from "./bridge.js";
import type { Block } from "./call-block.js";

/** Where a method's code came from, and why. */
export interface MethodStatus {
  readonly source: "image" | "jit" | "interpreter";
  /** Sets that the nearest body needs and this CPU lacks. */
  readonly missing: InstructionSet[];
  /** Sets that the nearest body forbids and this CPU has. */
  readonly conflicting: InstructionSet[];
  readonly reason: string;
}

/** A bound export. */
export interface Entry {
  /** `call` is the bridge's own `enter`, so the addresses of arrays may be left in the thread's record instead. */
  readonly isBridge: boolean;
  /** What the record must name as its target. */
  readonly address: bigint;
  readonly call: Call;
}

/** Holds an export's entry while it is safe to call. */
export interface Link {
  entry: Entry | null;
}

/** A way to run the methods of one image. */
export interface Engine {
  /** Binds a method if need be. */
  status(functionIndex: number): MethodStatus;
  /** Binds an export. The engine empties the link if the entry ever stops being valid. */
  enter(exportIndex: number, link: Link): Entry;
  /** Binds an export, and runs it later or elsewhere. Resolves to whether it faulted. */
  start(exportIndex: number, block: Block, arrays: readonly TypedArray[]): Promise<boolean>;
  /** Where an array lies. The interpreter knows only its offset, which is all that its kernels can tell. */
  addressOf(array: TypedArray): bigint;
  /** Frees what the engine holds, as soon as the calls that were started have ended. */
  release(): void;
}
