// Makes the JavaScript function for an export.
//
// Each gets source text of its own, so that V8 keeps separate type feedback for it, inlines its checks and calls the
// bridge directly. Where code generation from strings is disallowed, a slower closure takes the same steps.
// Binding comes before the checks, because it can run the user's code (a patched `stderr`, say).

import { RecordSlot } from "../abi/bridge.js";
import { CallBlock, type EntrySignature, isArrayName } from "../abi/entry.js";
import { callAsync, callTransferring, type Transferred } from "./asynchronous.js";
import { threadRecord } from "./call-block.js";
import { preparer } from "./prepared.js";
import { type Binding, checkAll, generate, type PlainKernel, type Result, type Steps, stepsFor } from "./steps.js";

export interface Kernel extends PlainKernel {
  /** Runs the kernel off the main thread. Arrays that are not shared are copied, and changes are copied back. */
  async(...args: unknown[]): Promise<Result>;
  /** The same with no copy: the buffers move, and `args` holds the new views. */
  transfer(...args: unknown[]): Promise<Transferred>;
  /** Takes the array arguments, and returns a quicker function of the others. */
  prepare(...arrays: unknown[]): PlainKernel;
}

/**
 * An array's check is spelt out, to ask for an element here. That runs no code of the user's and touches no memory, and
 * it shows V8 the array's class, without which it would make a call to get the length.
 */
function checkSource({ parameters }: EntrySignature, position: number): string {
  const [{ type }, value] = [parameters[position], `a${position}`];
  const refuse = `throw refusal(${position}, ${value});`;
  if (!isArrayName(type)) return `if (!store${position}(${value})) ${refuse}`;
  return `if (kindOf(${value}) !== "${type}" || (!(0 in ${value}) && !isIntact(${value}))) ${refuse}
    doubles[${CallBlock.firstParameter + position}] = lengthOf(${value});`;
}

function kernelSource({ name, signature, stores, arrayPositions }: Steps): string {
  const each = (text: (position: number) => string, separator = "\n"): string =>
    stores.map((_, position) => text(position)).join(separator);
  // It is written twice, since V8 calls the bridge directly only from a site that has never called anything else.
  const call = `entry.call(${arrayPositions.map((position) => `a${position}`).join(", ")})`;
  const key = JSON.stringify(name);
  return `${each((position) => `const store${position} = steps.stores[${position}];`)}
    return { ${key}(${each((position) => `a${position}`, ", ")}) {
      const entry = link.entry ?? bind();
      ${each((position) => checkSource(signature, position))}
      record[${RecordSlot.target}] = entry.address;
      record[${RecordSlot.count}] = ${1 + arrayPositions.length}n;
      if (entry.isBridge ? ${call} : ${call}) throw fault();
      return result();
    } }[${key}];`;
}

const { apply } = Reflect;

function closureKernel(steps: Steps): PlainKernel {
  const { name, link, bind, fault, stores, arrayPositions, result } = steps;
  const count = BigInt(1 + arrayPositions.length);
  const kernel: PlainKernel = (...args) => {
    const entry = link.entry ?? bind();
    const arrays: unknown[] = [...arrayPositions];
    checkAll(steps, args);
    for (let array = 0; array < arrayPositions.length; array++) arrays[array] = args[arrayPositions[array]];
    threadRecord[RecordSlot.target] = entry.address;
    threadRecord[RecordSlot.count] = count;
    if (apply(entry.call, undefined, arrays)) throw fault();
    return result();
  };
  return Object.defineProperties(kernel, { name: { value: name }, length: { value: stores.length } });
}

export function makeKernel(name: string, signature: EntrySignature, binding: Binding): Kernel {
  const steps = stepsFor(name, signature, binding);
  const plain = generate<PlainKernel>(kernelSource(steps), steps) ?? closureKernel(steps);
  let prepare: ReturnType<typeof preparer> | undefined;
  return Object.assign(plain, {
    async: (...args: unknown[]) => callAsync(steps, args),
    transfer: (...args: unknown[]) => callTransferring(steps, args),
    prepare(...arrays: unknown[]) {
      prepare ??= preparer(steps, plain);
      return prepare(arrays);
    },
  });
}
