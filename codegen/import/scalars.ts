// The IL's scalar operations as nodes.

import type { Literal } from "../../il/module.js";
import type { ScalarOperation } from "../../il/scalar-operations.js";
import { isElementary } from "../../intrinsics/portable/recipes/index.js";
import { bitsOf, isFloat, isSigned, type Lane, type ScalarType } from "../../intrinsics/types.js";
import type { Builder } from "../ssa/builder.js";
import type { FloatCondition } from "../ssa/conditions.js";
import type { FloatOperation, Node } from "../ssa/graph.js";
import { scalarTypeOf } from "../ssa/types.js";

const FLOAT_CONDITIONS: Readonly<Partial<Record<ScalarOperation, FloatCondition>>> = {
  equal: "floatEqual",
  notEqual: "floatNotEqual",
  less: "floatLess",
  lessOrEqual: "floatLessOrEqual",
};

export const literalNode = (builder: Builder, type: ScalarType, value: Literal): Node =>
  builder.literal(scalarTypeOf(type), value);

const asLane = (type: ScalarType): Lane => (type === "int" ? "i64" : type === "boolean" ? "u8" : type);

export function importScalar(
  builder: Builder,
  operation: ScalarOperation,
  type: ScalarType,
  resultType: ScalarType,
  args: readonly Node[],
): Node {
  const [left, right] = args;
  if (operation === "reinterpret") return builder.as(scalarTypeOf(resultType), left);
  if (operation === "convert") {
    if (isFloat(type) || isFloat(resultType)) return builder.convert(left, asLane(resultType), asLane(type));
    if (bitsOf(resultType) < 64) return builder.normalize(builder.cast("i32", left), resultType);
    return bitsOf(type) === 64 ? left : builder.extend("i64", left, 32, isSigned(type));
  }
  if (!isFloat(type)) return integer(builder, operation, type, left, right);
  if (isElementary(operation)) return builder.emit("elementary", type, args, operation);
  const condition = FLOAT_CONDITIONS[operation];
  return condition
    ? builder.compare(condition, left, right)
    : builder.emit(operation as FloatOperation, type, args, null);
}

function integer(builder: Builder, operation: ScalarOperation, type: ScalarType, left: Node, right: Node): Node {
  const signed = isSigned(type);
  const less = (): Node => builder.compare(signed ? "less" : "below", left, right);
  switch (operation) {
    case "add":
    case "subtract":
    case "multiply":
    case "and":
    case "or":
    case "xor":
    case "shiftLeft":
    case "rotateLeft":
      return builder.binary(operation, left, right);
    case "shiftRight":
      return builder.binary(signed ? "shiftRightSigned" : "shiftRightUnsigned", left, right);
    case "divide":
    case "remainder":
      return divide(builder, operation, signed, left, right);
    case "not":
      return type === "boolean" ? builder.opposite(left) : builder.apply("not", left);
    case "negate":
    case "leadingZeros":
    case "trailingZeros":
    case "popCount":
      return builder.apply(operation, left);
    case "abs":
      return signed ? builder.select(builder.compare("less", left, 0), builder.apply("negate", left), left) : left;
    case "min":
      return builder.select(less(), left, right);
    case "max":
      return builder.select(less(), right, left);
    case "equal":
    case "notEqual":
      return builder.compare(operation, left, right);
    case "less":
      return less();
    case "lessOrEqual":
      return builder.compare(signed ? "lessOrEqual" : "belowOrEqual", left, right);
    default:
      throw new Error(`${operation} is not defined on ${type}`);
  }
}

function divide(builder: Builder, operation: "divide" | "remainder", signed: boolean, left: Node, right: Node): Node {
  builder.guard(builder.compare("notEqual", right, 0), { kind: "divideByZero", detail: 0, at: builder.at });
  if (!signed) return builder.binary(`${operation}Unsigned`, left, right);
  // The hardware may trap on MIN / -1.
  return builder.choose(
    builder.compare("notEqual", right, -1),
    () => [builder.binary(`${operation}Signed`, left, right)],
    () => [operation === "divide" ? builder.apply("negate", left) : builder.constant(left.type, 0)],
  )[0];
}
