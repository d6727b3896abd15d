// What every kind of call of an export is made of.

import { CallBlock, type EntrySignature, isArrayName } from "../abi/entry.js";
import { argumentError, isIntact, kindOf, lengthOf, type Store, storeFor } from "./arguments.js";
import type { TypedArray } from "./bridge.js";
import { type Block, block, doubles, threadRecord } from "./call-block.js";
import type { Entry, Link } from "./engine.js";

export type Result = number | bigint | boolean | undefined;
export type PlainKernel = (...args: unknown[]) => Result;

export interface Binding {
  readonly link: Link;
  /** Fills the link, or throws. */
  readonly bind: () => Entry;
  /** The error for the fault that a call has left in its block, which by default is the thread's. */
  readonly fault: (block?: Block) => Error;
  /** Starts an asynchronous call, or throws. */
  readonly start: (block: Block, arrays: readonly TypedArray[]) => Promise<boolean>;
  readonly addressOf: (array: TypedArray) => bigint;
}

export interface Steps extends Binding {
  readonly name: string;
  readonly signature: EntrySignature;
  readonly arrayPositions: readonly number[];
  readonly stores: readonly Store[];
  readonly refusal: (position: number, value: unknown) => Error;
  readonly result: () => Result;
}

export function resultReader(type: EntrySignature["result"], { doubles, signed, unsigned }: Block): Steps["result"] {
  const slot = CallBlock.result;
  switch (type) {
    case "void":
      return () => undefined;
    case "boolean":
      return () => doubles[slot] !== 0;
    case "i64":
      return () => signed[slot];
    case "u64":
      return () => unsigned[slot];
    default:
      return () => doubles[slot];
  }
}

export function stepsFor(name: string, signature: EntrySignature, binding: Binding): Steps {
  const { parameters, result } = signature;
  return {
    ...binding,
    name,
    signature,
    arrayPositions: parameters.flatMap(({ type }, position) => (isArrayName(type) ? [position] : [])),
    stores: parameters.map(({ type }, position) => storeFor(type, CallBlock.firstParameter + position)),
    refusal: (position, value) => argumentError(name, position, parameters[position], value),
    result: resultReader(result, block),
  };
}

/** Stores the arguments in the thread's block, or throws. */
export function checkAll({ stores, refusal }: Steps, args: readonly unknown[]): void {
  for (let position = 0; position < stores.length; position++) {
    const value = position < args.length ? args[position] : undefined;
    if (!stores[position](value)) throw refusal(position, value);
  }
}

const SHARED = { record: threadRecord, doubles, isIntact, kindOf, lengthOf };

/** Keeps each source text unique, or V8's compilation cache would share feedback between two loads of an image. */
let serialNumber = 0;

/** Runs a function's body that has the steps in scope. Gives `undefined` where code may not be made from strings. */
export function generate<Made>(body: string, steps: Steps): Made | undefined {
  const source = `"use strict"; // ${serialNumber++}
    const { link, bind, fault, refusal, result } = steps;
    const { record, doubles, isIntact, kindOf, lengthOf } = shared;
    ${body}`;
  try {
    return new Function("steps", "shared", source)(steps, SHARED);
  } catch (error) {
    if ((error as Error).name !== "EvalError") throw error;
    return undefined;
  }
}
