// What an entry thunk passes to its method, for any target: where each value comes from, and where it goes.

import { CallBlock, type EntrySignature, isArrayName, type ScalarName } from "../../abi/entry.js";
import { scalarTypeOf } from "../ssa/types.js";
import { alignStack, type Convention, type Place, placesOf } from "./convention.js";

export type ThunkArgument =
  /** A scalar or an array's length, in a slot of the call block. */
  | { readonly kind: "slot"; readonly type: ScalarName; readonly index: number }
  /** The address of an array, which the host passes itself. The index counts only arrays. */
  | { readonly kind: "array"; readonly type: "u64"; readonly index: number }
  | { readonly kind: "budget"; readonly type: "i64" };

/** `places` has one for each argument. */
export function thunkArguments(
  { parameters, takesBudget }: EntrySignature,
  convention: Convention,
): { args: ThunkArgument[]; places: Place[]; stackBytes: number } {
  const args: ThunkArgument[] = [];
  let arrays = 0;
  for (const [position, { type }] of parameters.entries()) {
    if (isArrayName(type)) args.push({ kind: "array", type: "u64", index: arrays++ });
    args.push({ kind: "slot", type: isArrayName(type) ? "int" : type, index: CallBlock.firstParameter + position });
  }
  if (takesBudget) args.push({ kind: "budget", type: "i64" });
  const types = args.map(({ type }) => scalarTypeOf(type));
  const { places, stackBytes } = placesOf(convention, types, "arguments");
  return { args, places, stackBytes: alignStack(stackBytes) };
}
