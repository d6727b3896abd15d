// Calls whose arrays are checked, and their addresses taken, once.
//
// An array's memory never moves while its buffer is attached, and a resizable buffer grows and shrinks in place. So all
// that a call must know is that the array's last byte is still there. A private view of just that byte tells: it reads
// `undefined` once the buffer is detached, which a WebAssembly memory's is when it grows, or has become too short.

import { RecordSlot } from "../abi/bridge.js";
import { CallBlock } from "../abi/entry.js";
import { type CheckedArray, checkedArray, isIntact, viewLike } from "./arguments.js";
import type { TypedArray } from "./bridge.js";
import type { Entry } from "./engine.js";
import { generate, type PlainKernel, type Steps } from "./steps.js";

/** An array as it was when the call was prepared. */
interface Fixed {
  readonly view: TypedArray;
  readonly length: number;
  /** It is empty if the array is. */
  readonly lastByte: Uint8Array;
  address: bigint;
}

interface Prepared {
  readonly arrays: readonly Fixed[];
  /** The entry for which the addresses were taken. */
  entry: Entry | undefined;
  /** Returns the export's entry, and takes the addresses for it. */
  renew(): Entry;
  /** Throws unless an array whose last byte cannot be read is merely empty. */
  verify(array: number): void;
}

function fix(checked: CheckedArray): Fixed {
  const { buffer, start, end, length } = checked;
  const lastByte = length > 0 ? new Uint8Array(buffer, end - 1, 1) : new Uint8Array(buffer, start, 0);
  return { view: viewLike(checked, buffer, start), length, lastByte, address: 0n };
}

function preparedOn(steps: Steps, given: readonly unknown[]): Prepared {
  const { link, bind, addressOf, arrayPositions, stores, refusal, signature } = steps;
  const arrays = arrayPositions.map((position, index) => {
    const value = index < given.length ? given[index] : undefined;
    if (!stores[position](value)) throw refusal(position, value);
    return fix(checkedArray(signature.parameters[position], value));
  });
  return {
    arrays,
    entry: undefined,
    renew() {
      const entry = link.entry ?? bind();
      for (let index = 0; index < arrays.length; index++) this.verify(index);
      for (const array of arrays) array.address = addressOf(array.view);
      this.entry = entry;
      return entry;
    },
    verify(index) {
      const { view } = arrays[index];
      if (!isIntact(view)) throw refusal(arrayPositions[index], view);
    },
  };
}

/** All prepared calls of an export share this code, so preparing one compiles nothing. */
function factorySource({ name, stores, arrayPositions }: Steps): string {
  const scalars = [...stores.keys()].filter((position) => !arrayPositions.includes(position));
  const eachArray = (text: (index: number, position: number) => string, separator = "\n"): string =>
    arrayPositions.map((position, index) => text(index, position)).join(separator);
  const key = JSON.stringify(name);
  return `${scalars.map((position) => `const store${position} = steps.stores[${position}];`).join("\n")}
    return (prepared) => {
      const [${eachArray((index) => `array${index}`, ", ")}] = prepared.arrays;
      ${eachArray((index) => `const { lastByte: last${index}, length: length${index} } = array${index};`)}
      return { ${key}(${scalars.map((position) => `a${position}`).join(", ")}) {
        let entry = link.entry;
        if (entry !== prepared.entry) entry = prepared.renew();
        ${scalars.map((position) => `if (!store${position}(a${position})) throw refusal(${position}, a${position});`).join("\n")}
        ${eachArray(
          (index, position) => `if (last${index}[0] === undefined) prepared.verify(${index});
          doubles[${CallBlock.firstParameter + position}] = length${index};
          record[${RecordSlot.firstArgument + 1 + index}] = array${index}.address;`,
        )}
        record[${RecordSlot.target}] = entry.address;
        record[${RecordSlot.count}] = ${1 + arrayPositions.length}n;
        if (entry.isBridge ? entry.call() : entry.call(${eachArray((index) => `array${index}.view`, ", ")})) throw fault();
        return result();
      } }[${key}];
    };`;
}

/** Where no code can be generated, a prepared call is a plain one on the fixed views. */
function closureOn({ name, stores, arrayPositions }: Steps, plain: PlainKernel, { arrays }: Prepared): PlainKernel {
  const kernel: PlainKernel = (...scalars) => {
    let next = 0;
    return plain(...stores.map((_, position) => arrays[arrayPositions.indexOf(position)]?.view ?? scalars[next++]));
  };
  return Object.defineProperties(kernel, { name: { value: name }, length: { value: stores.length - arrays.length } });
}

export function preparer(steps: Steps, plain: PlainKernel): (arrays: readonly unknown[]) => PlainKernel {
  const factory = generate<(prepared: Prepared) => PlainKernel>(factorySource(steps), steps);
  return (arrays) => {
    const prepared = preparedOn(steps, arrays);
    return factory ? factory(prepared) : closureOn(steps, plain, prepared);
  };
}
