// What each scalar operation computes. The interpreter and the constant folder share this one definition.

import { ELEMENTARY, type Elementary, isElementary, ONE_LANE } from "../intrinsics/portable/recipes/index.js";
import type { ScalarType } from "../intrinsics/types.js";
import { portableEvaluator } from "./interpreter/portable/index.js";
import { Shape } from "./interpreter/portable/shape.js";
import type { Literal } from "./module.js";
import { arithmeticFunction, type ScalarFunction } from "./scalar-arithmetic.js";
import type { ScalarOperation } from "./scalar-operations.js";

/**
 * The result of an operation, or undefined for an integer division by zero. V8 may rewrite a NaN that is put in an array
 * of numbers, so to `reinterpret` one exactly, call `scalarFunction` instead.
 */
export function evaluateScalar(
  operation: ScalarOperation,
  operandType: ScalarType,
  resultType: ScalarType,
  args: readonly Literal[],
): Literal | undefined {
  return scalarFunction(operation, operandType, resultType)(args[0], args[1]);
}

const elementaryFunctions: Partial<Record<Elementary, ScalarFunction>> = {};

/** An operation, looked up once to be applied often. */
export function scalarFunction(
  operation: ScalarOperation,
  operandType: ScalarType,
  resultType: ScalarType,
): ScalarFunction {
  if (!isElementary(operation)) return arithmeticFunction(operation, operandType, resultType);
  elementaryFunctions[operation] ??= onOneLane(operation);
  return elementaryFunctions[operation];
}

function onOneLane(operation: Elementary): ScalarFunction {
  const host = { vectorBits: 128 };
  const shape = new Shape(ONE_LANE, host);
  const args = Array.from({ length: ELEMENTARY[operation] }, (_, id) => ({ id, type: ONE_LANE }) as const);
  const evaluate = portableEvaluator({ operation, type: ONE_LANE, args, results: [args[0]] }, host);
  return (left, right) =>
    shape.get(evaluate(args.map(({ id }) => shape.build(() => (id ? right : left)))) as DataView, 0);
}
