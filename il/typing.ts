// The typing rule of each kind of computation.

import { platformClass, resolvePlatform } from "../intrinsics/catalog.js";
import { overloadsOn } from "../intrinsics/portable/expand.js";
import { PORTABLE } from "../intrinsics/portable/table.js";
import {
  arrayOf,
  bitsOf,
  bytesOf,
  isArray,
  isFloat,
  isScalar,
  isSigned,
  laneOf,
  sameTypes,
  type Type,
} from "../intrinsics/types.js";
import { MAX_SCRATCH_BYTES } from "./limits.js";
import type { Computation, Literal, Program } from "./module.js";
import { SCALAR_OPERATIONS, type ScalarOperation } from "./scalar-operations.js";

export interface Signature {
  readonly args: readonly Type[];
  readonly results: readonly Type[];
}

export const printTypes = (types: readonly Type[]): string => `(${types.join(", ")})`;

const printSignature = ({ args, results }: Signature): string => `${printTypes(args)} -> ${printTypes(results)}`;

export function mismatch(actual: Signature, args: readonly Type[], results: readonly Type[]): string | undefined {
  if (sameTypes(actual.args, args) && sameTypes(actual.results, results)) return undefined;
  return `expected ${printSignature({ args, results })}, found ${printSignature(actual)}`;
}

export function isLiteralOf(type: Type, value: Literal): boolean {
  if (!isScalar(type)) return false;
  if (isFloat(type)) return typeof value === "number" && (type === "f64" || Object.is(Math.fround(value), value));
  const wrap = isSigned(type) ? BigInt.asIntN : BigInt.asUintN;
  return typeof value === "bigint" && wrap(type === "boolean" ? 1 : bitsOf(type), value) === value;
}

const undefinedOn = (actual: Signature): string => `not defined on ${printSignature(actual)}`;

function scalarProblem(operation: ScalarOperation, actual: Signature): string | undefined {
  const { types, arity, result } = SCALAR_OPERATIONS[operation];
  const from = actual.args[0];
  const to = actual.results[0];
  if (!isScalar(from) || !isScalar(to) || !(types as readonly Type[]).includes(from)) return undefinedOn(actual);
  if (result === "other") {
    const sameWidthOtherKind = bitsOf(from) === bitsOf(to) && isFloat(from) !== isFloat(to);
    if (to === "boolean" || (operation === "reinterpret" && !sameWidthOtherKind)) return undefinedOn(actual);
  }
  const expected = result === "same" ? from : result === "other" ? to : result;
  return mismatch(actual, arity === 1 ? [from] : [from, from], [expected]);
}

function arrayProblem(kind: "length" | "load" | "store" | "subarray", actual: Signature): string | undefined {
  const [array] = actual.args;
  if (!isArray(array)) return "the first argument is not an array";
  switch (kind) {
    case "length":
      return mismatch(actual, [array], ["int"]);
    case "load":
      return mismatch(actual, [array, "int"], [laneOf(array)]);
    case "store":
      return mismatch(actual, [array, "int", laneOf(array)], []);
    case "subarray":
      return mismatch(actual, [array, "int", "int"], [array]);
  }
}

/** What is wrong with a computation whose locals have these types, if anything. */
export function typingProblem(program: Program, statement: Computation, actual: Signature): string | undefined {
  const result = actual.results[0];
  switch (statement.kind) {
    case "constant":
      if (!isLiteralOf(result, statement.value)) return `the ${typeof statement.value} is not a value of its type`;
      return mismatch(actual, [], [result]);
    case "copy":
      return result === undefined ? undefinedOn(actual) : mismatch(actual, [result], [result]);
    case "scalar":
      return scalarProblem(statement.operation, actual);
    case "length":
    case "load":
    case "store":
    case "subarray":
      return arrayProblem(statement.kind, actual);
    case "startsWithin": {
      const [array, other] = actual.args;
      return isArray(array) && isArray(other) ? mismatch(actual, [array, other], ["boolean"]) : undefinedOn(actual);
    }
    case "scratch": {
      if (!isArray(result)) return "the result is not an array";
      const most = MAX_SCRATCH_BYTES / bytesOf(laneOf(result));
      const { length } = statement;
      if (!Number.isInteger(length) || length < 0 || length > most) return `the length is not from 0 to ${most}`;
      return mismatch(actual, [], [result]);
    }
    case "table": {
      const table = program.tables[statement.table];
      return table ? mismatch(actual, [], [arrayOf(table.element)]) : "there is no such table";
    }
    case "vector": {
      const exists = overloadsOn(PORTABLE[statement.operation], statement.type).some(
        ({ parameters, results }) =>
          sameTypes(results, actual.results) &&
          parameters.length === actual.args.length &&
          parameters.every(({ type }, position) => type === actual.args[position]),
      );
      return exists ? undefined : undefinedOn(actual);
    }
    case "platform": {
      const overload = resolvePlatform(statement.className, statement.method, actual.args, actual.results);
      return overload ? undefined : undefinedOn(actual);
    }
    case "isSupported":
      return platformClass(statement.className) ? mismatch(actual, [], ["boolean"]) : "there is no such class";
    case "call": {
      const callee = program.functionAt(statement.callee);
      if (!callee) return "there is no such function";
      return mismatch(actual, callee.locals.slice(0, callee.parameterCount), callee.results);
    }
  }
}
