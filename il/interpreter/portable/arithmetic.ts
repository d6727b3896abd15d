// Portable arithmetic, comparisons and conversions: the scalar operations, lane by lane.

import type { Literal } from "../../module.js";
import { arithmeticFunction } from "../../scalar-arithmetic.js";
import type { ScalarOperation } from "../../scalar-operations.js";
import type { Slot } from "../memory.js";
import type { Semantics, Shape } from "./shape.js";

const unary = (operation: ScalarOperation) => (shape: Shape) => {
  const apply = shape.scalar(operation);
  return (vector: DataView) => shape.build((index) => apply(shape.get(vector, index), 0));
};

const binary = (operation: ScalarOperation) => (shape: Shape) => {
  const apply = shape.scalar(operation);
  return (left: DataView, right: Slot) =>
    shape.build((index) => apply(shape.get(left, index), shape.get(right, index)));
};

const comparison = (holds: (left: Literal, right: Literal) => boolean) => (shape: Shape) => {
  return (left: DataView, right: DataView) =>
    shape.buildMask((index) => holds(shape.get(left, index), shape.get(right, index)));
};

/** Converts as many lanes as the result has: the first so many, or the second. */
const conversion = (half: 0 | 1) => (shape: Shape, result: Shape) => {
  const convert = arithmeticFunction("convert", shape.lane, result.lane);
  return (vector: DataView) =>
    result.build((index) => convert(shape.get(vector, half * result.count + index), 0) as Literal);
};

function sum(shape: Shape): (vector: DataView) => Literal {
  const add = shape.scalar("add");
  /** A lane's value once the vector has been folded down to `width` lanes. */
  const folded = (vector: DataView, index: number, width: number): Literal =>
    width >= shape.count
      ? shape.get(vector, index)
      : add(folded(vector, index, 2 * width), folded(vector, index + width, 2 * width));
  return (vector) => folded(vector, 0, 1);
}

export const ARITHMETIC = {
  add: binary("add"),
  subtract: binary("subtract"),
  multiply: binary("multiply"),
  divide: binary("divide"),
  negate: unary("negate"),
  abs: unary("abs"),
  min: binary("min"),
  max: binary("max"),
  sqrt: unary("sqrt"),
  floor: unary("floor"),
  ceiling: unary("ceiling"),
  truncate: unary("truncate"),
  round: unary("round"),
  multiplyAddEstimate: (shape) => {
    const [multiply, add] = [binary("multiply")(shape), binary("add")(shape)];
    return (left: DataView, right: DataView, addend: DataView) => add(multiply(left, right), addend);
  },
  sum,

  shiftLeft: binary("shiftLeft"),
  shiftRightArithmetic: binary("shiftRight"),
  shiftRightLogical: (shape) => {
    const bits = shape.elements.size * 8;
    const countMask = BigInt(bits - 1);
    return (vector: DataView, counts: Slot) =>
      shape.build((index) => {
        const count = (shape.get(counts, index) as bigint) & countMask;
        return BigInt.asUintN(bits, shape.get(vector, index) as bigint) >> count;
      });
  },

  equals: comparison((left, right) => left === right),
  lessThan: comparison((left, right) => left < right),
  lessThanOrEqual: comparison((left, right) => left <= right),

  convertToSingle: conversion(0),
  convertToDouble: conversion(0),
  convertToInt32: conversion(0),
  convertToUInt32: conversion(0),
  convertToInt64: conversion(0),
  convertToUInt64: conversion(0),
  widenLower: conversion(0),
  widenUpper: conversion(1),
  narrow: (shape, result) => {
    const convert = arithmeticFunction("convert", shape.lane, result.lane);
    return (lower: DataView, upper: DataView) =>
      result.build(
        (index) => convert(shape.get(index < shape.count ? lower : upper, index % shape.count), 0) as Literal,
      );
  },
} satisfies Record<string, Semantics>;
