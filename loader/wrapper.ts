// Makes the JavaScript function for an export.
//
// Each gets source text of its own, so that V8 keeps separate type feedback for it, inlines its checks and calls the
// foreign function directly. Where code generation from strings is disallowed, a slower closure takes the same steps.
// Binding comes before the checks, because it can run the user's code (a patched `stderr`, say).

import { type ArrayName, CallBlock, type EntrySignature, isArrayName } from "../abi/entry.js";
import { argumentError, lostResultsError, type Store, storeFor, tooLargeError } from "./arguments.js";
import { type Block, block, copyOfBlock } from "./call-block.js";
import { type Staged, stage } from "./staging.js";
import type { Call, TypedArray } from "./system.js";

type Result = number | bigint | boolean | undefined;
type PlainKernel = (...args: unknown[]) => Result;

export interface Kernel extends PlainKernel {
  /** Runs the kernel off the main thread. Arrays that are not shared are copied, and changes are copied back. */
  async(...args: unknown[]): Promise<Result>;
}

/** Holds an export's entry while it is safe to call. */
export interface Link {
  call: Call | null;
}

export interface Binding {
  readonly link: Link;
  /** Fills the link, or throws. */
  readonly bind: () => Call;
  readonly blockAddress: number;
  /** The error for the fault that a call has left in its block. */
  readonly fault: (block: Block) => Error;
  /** Starts an asynchronous call, or throws. */
  readonly start: (block: Block, arrays: readonly TypedArray[]) => Promise<number>;
  readonly addressOf: (array: TypedArray) => number;
}

interface Steps extends Binding {
  readonly stores: readonly Store[];
  readonly refusal: (position: number, value: unknown) => Error;
  readonly result: () => Result;
}

function resultReader(type: EntrySignature["result"], { doubles, signed, unsigned }: Block): Steps["result"] {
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

/** Keeps each source text unique, or V8's compilation cache would share feedback between two loads of an image. */
let serialNumber = 0;

function generatedKernel(name: string, arrayPositions: readonly number[], steps: Steps): PlainKernel {
  const positions = steps.stores.map((_, position) => position);
  const key = JSON.stringify(name);
  const source = `"use strict"; // ${serialNumber++}
    const { link, bind, blockAddress, fault, stores, refusal, result } = steps;
    ${positions.map((position) => `const store${position} = stores[${position}];`).join("\n")}
    return { ${key}(${positions.map((position) => `a${position}`).join(", ")}) {
      const call = link.call ?? bind();
      ${positions.map((position) => `if (!store${position}(a${position})) throw refusal(${position}, a${position});`).join("\n")}
      if (call(blockAddress${arrayPositions.map((position) => `, a${position}`).join("")}) !== 0) throw fault(block);
      return result();
    } }[${key}];`;
  return new Function("steps", "block", source)(steps, block);
}

function checkAll(stores: Steps["stores"], refusal: Steps["refusal"], args: readonly unknown[]): void {
  for (let position = 0; position < stores.length; position++) {
    const value = position < args.length ? args[position] : undefined;
    if (!stores[position](value)) throw refusal(position, value);
  }
}

const { apply } = Reflect;

function closureKernel(name: string, arrayPositions: readonly number[], steps: Steps): PlainKernel {
  const { link, bind, blockAddress, fault, stores, refusal, result } = steps;
  const kernel: PlainKernel = (...args) => {
    const call = link.call ?? bind();
    const passed: unknown[] = [blockAddress, ...arrayPositions];
    checkAll(stores, refusal, args);
    for (let array = 0; array < arrayPositions.length; array++) passed[array + 1] = args[arrayPositions[array]];
    if (apply(call, undefined, passed) !== 0) throw fault(block);
    return result();
  };
  return Object.defineProperties(kernel, { name: { value: name }, length: { value: stores.length } });
}

function plainKernel(name: string, arrayPositions: readonly number[], steps: Steps): PlainKernel {
  try {
    return generatedKernel(name, arrayPositions, steps);
  } catch (error) {
    if ((error as Error).name !== "EvalError") throw error;
    return closureKernel(name, arrayPositions, steps);
  }
}

async function callAsync(
  name: string,
  { parameters, result }: EntrySignature,
  arrayPositions: readonly number[],
  { stores, refusal, start, addressOf, fault }: Steps,
  args: readonly unknown[],
): Promise<Result> {
  checkAll(stores, refusal, args);
  const own = copyOfBlock(parameters.length);
  const checked = arrayPositions.map((position) => ({
    array: args[position],
    type: parameters[position].type as ArrayName,
    length: own.doubles[CallBlock.firstParameter + position],
  }));
  let staged: Staged;
  try {
    staged = stage(checked, addressOf);
  } catch (error) {
    throw (error as Error).name === "RangeError" ? tooLargeError(name, error) : error;
  }
  const status = await start(own, staged.arrays);
  const lost = staged.writeBack();
  if (status !== 0) throw fault(own);
  if (lost !== undefined) throw lostResultsError(name, arrayPositions[lost], parameters[arrayPositions[lost]]);
  return resultReader(result, own)();
}

export function makeKernel(name: string, signature: EntrySignature, binding: Binding): Kernel {
  const { parameters, result } = signature;
  const arrayPositions = parameters.flatMap(({ type }, position) => (isArrayName(type) ? [position] : []));
  const steps: Steps = {
    ...binding,
    stores: parameters.map(({ type }, position) => storeFor(type, CallBlock.firstParameter + position)),
    refusal: (position, value) => argumentError(name, position, parameters[position], value),
    result: resultReader(result, block),
  };
  return Object.assign(plainKernel(name, arrayPositions, steps), {
    async: (...args: unknown[]) => callAsync(name, signature, arrayPositions, steps, args),
  });
}
