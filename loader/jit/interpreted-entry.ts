// An entry thunk made of the interpreter. It keeps to the protocol of abi/entry.ts, so arguments, results and faults
// take the same path through the loader as those of native code.

import { CallBlock, type EntrySignature, isArrayName, RECURSION_BUDGET, type ScalarName } from "../../abi/entry.js";
import { packFaultSite } from "../../abi/faults.js";
import type { Interpreter, Value } from "../../il/interpreter/index.js";
import { blankArray } from "../../il/interpreter/values.js";
import type { Call } from "../bridge.js";
import type { Block } from "../call-block.js";

function readScalar({ doubles, signed, unsigned }: Block, slot: number, type: ScalarName): Value {
  switch (type) {
    case "i64":
      return signed[slot];
    case "u64":
      return unsigned[slot];
    case "f32":
      return Math.fround(doubles[slot]);
    case "f64":
      return doubles[slot];
    default:
      return BigInt(doubles[slot]);
  }
}

export function interpretedEntry(
  interpreter: Interpreter,
  index: number,
  signature: EntrySignature,
  block: Block,
): Call {
  const { parameters, result, takesBudget } = signature;
  const { doubles, signed } = block;
  return (...arrays) => {
    const args = blankArray<Value>(parameters.length);
    let nextArray = 0;
    for (const [position, { type }] of parameters.entries()) {
      const slot = CallBlock.firstParameter + position;
      args[position] = isArrayName(type) ? arrays[nextArray++] : readScalar(block, slot, type);
    }
    if (takesBudget) args.push(BigInt(RECURSION_BUDGET));

    const outcome = interpreter.run(index, args);
    if ("fault" in outcome) {
      signed[CallBlock.faultSite] = packFaultSite(outcome.fault);
      signed[CallBlock.faultFirst] = outcome.fault.first;
      signed[CallBlock.faultSecond] = outcome.fault.second;
      return true;
    }
    if (result === "i64" || result === "u64") signed[CallBlock.result] = outcome.results[0] as bigint;
    else if (result !== "void") doubles[CallBlock.result] = Number(outcome.results[0]);
    return false;
  };
}
