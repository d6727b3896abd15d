// The built-in functions on scalars: conversions, `Math`, `Number`, `BigInt`, `BitOperations` and `BitConverter`.

import type * as Ast from "@babel/types";
import type { ScalarOperation } from "../../../il/scalar-operations.js";
import { bitsOf } from "../../../intrinsics/types.js";
import { type Binding, INVALID_BINDING } from "../scope.js";
import { cast, constant, type Expression, INVALID, logical, scalar, sequence, small, truth, using } from "../tree.js";
import { isArrayType, isFloatType, isNumberType, type NumberType, promoted } from "../types.js";
import { type Builtin, unary } from "./builtin.js";
import type { Context } from "./context.js";
import { converted, offer } from "./hints.js";
import { reportMissingMember } from "./intrinsics.js";
import { bigintLiteral, floatLiteral, literalAs, literalFits, numberLiteral } from "./literals.js";
import { MATH, MATH_CONSTANTS } from "./math.js";
import { convert, describe, force, type Operand, settle, tryNarrow, typeOf } from "./operands.js";
import { constantInteger, requireNumbers, truthiness } from "./operators.js";
import { type Call, reportArity } from "./overloads.js";

/** An explicit conversion, such as `u8(x)`. */
export function convertExplicitly(context: Context, operand: Operand, type: NumberType, node: Ast.Node): Expression {
  if (operand.kind === "untyped") {
    // A float saturates, even if its value happens to be whole.
    const isRounded = operand.flavour === "float";
    return isRounded ? cast(constant("f64", operand.value), type) : literalAs(operand, type);
  }
  const from = typeOf(operand);
  const value = from === undefined || (isNumberType(from) && !isFloatType(from)) ? tryNarrow(operand, type) : null;
  const settled = value ?? settle(context, operand, node);
  if (isNumberType(settled.type) || settled.type === "boolean") return cast(settled, type);
  if (settled.type === "invalid") return settled;
  return context.error(node, `cannot convert ${settled.type} to ${type}`, "convert one number or boolean at a time");
}

const conversion = (type: NumberType): Builtin => ({
  arity: 1,
  takes: "anything",
  build(context, [operand], call) {
    const value = operand.kind === "untyped" && operand.isRounded ? floatLiteral(operand.value) : operand;
    return convertExplicitly(context, value, type, call.args[0].node);
  },
});

const finite = (value: Expression): Expression =>
  scalar("less", [scalar("abs", [value]), small(value.type as NumberType, Number.POSITIVE_INFINITY)]);

const isWhole = (value: Expression): Expression => scalar("equal", [scalar("truncate", [value]), value]);

const isSafe = (value: Expression): Expression =>
  scalar("lessOrEqual", [scalar("abs", [cast(value, "f64")]), constant("f64", Number.MAX_SAFE_INTEGER)]);

/** A test whose answer for every integer is the same. */
const floatTest = (forIntegers: boolean, test: (value: Expression) => Expression): Builtin =>
  unary("numbers", (value, type) => using(value, (held) => (isFloatType(type) ? test(held) : truth(forIntegers))));

const toBigint: Builtin = {
  arity: 1,
  takes: "anything",
  build(context, [operand], { node }) {
    if (operand.kind === "untyped" && operand.exact !== null) return bigintLiteral(operand.exact);
    const type = typeOf(operand);
    if (!type || !isFloatType(type)) return convertExplicitly(context, operand, type === "u64" ? type : "i64", node);
    return using(settle(context, operand, node), (held) => {
      const condition = logical("&&", finite(held), isWhole(held));
      const message = "The number cannot be converted to a BigInt because it is not an integer";
      const whenFalse = [{ kind: "throw", fault: "rangeError", message, span: node } as const];
      return sequence([{ kind: "if", condition, whenTrue: [], whenFalse }], cast(held, "i64"));
    });
  },
};

const wrapBigint = (type: "i64" | "u64"): Builtin => ({
  arity: 2,
  takes: "integers",
  build(context, [width, operand], call) {
    const bits = constantInteger(width);
    if (bits === null || bits < 1n || bits > 64n) {
      return context.error(call.args[0].node, "the width must be a constant from 1 to 64", "mask with `&` instead");
    }
    const spare = constant(type, 64n - bits);
    const value = force(operand, type);
    return bits === 64n ? value : scalar("shiftRight", [scalar("shiftLeft", [value, spare]), spare]);
  },
});

const bitCount = (operation: ScalarOperation): Builtin =>
  unary("integers", (value) => cast(scalar(operation, [value]), "i32"));

const rotation = (isLeft: boolean): Builtin => ({
  arity: 2,
  takes: "integers",
  build(context, [operand, count], call) {
    if (operand.kind === "untyped" && operand.flavour !== "bigint") {
      const message = `cannot tell how many bits of ${describe(operand)} to rotate`;
      const [{ node }] = call.args;
      const type = literalFits({ ...operand, isPattern: true }, "u32") ? "u32" : "u64";
      return context.error(node, message, offer("give it a type, as in ", converted(context, node, type)));
    }
    const type = promoted(typeOf(operand) as NumberType);
    const amount = force(count, type);
    return scalar("rotateLeft", [force(operand, type), isLeft ? amount : scalar("negate", [amount])]);
  },
});

const reinterpretation = (from: NumberType, to: NumberType): Builtin => ({
  arity: 1,
  takes: "numbers",
  build(context, [operand], { name, args }) {
    // Bits are bits: an integer of the right width may have either sign.
    const given = typeOf(operand) as NumberType;
    const isSameWidth = !isFloatType(from) && !isFloatType(given) && bitsOf(given) === bitsOf(from);
    const literal = operand.kind === "untyped" ? { ...operand, isPattern: true } : null;
    const complaint = (found: string): string => `\`${name}\` takes ${from}, not ${found}`;
    const value =
      isSameWidth && !literal
        ? force(operand, from)
        : convert(context, literal ?? operand, from, args[0].node, complaint);
    return value.type === "invalid" ? value : scalar("reinterpret", [value], { result: to });
  },
});

function log2(value: Expression, type: NumberType): Expression {
  const zeros = scalar("leadingZeros", [scalar("or", [value, small(type, 1)])]);
  return scalar("xor", [cast(zeros, "i32"), small("i32", bitsOf(type) - 1)]);
}

type Members<Member> = Readonly<Partial<Record<string, Member>>>;

/** By owner, then by name. The conversions and the callable globals have the owner "". */
function builtinsOf(owner: string): Members<Builtin> {
  switch (owner) {
    case "":
      return {
        Number: conversion("f64"),
        BigInt: toBigint,
        Boolean: {
          arity: 1,
          takes: "anything",
          build: (context, [operand], call) => truthiness(context, operand, call.node),
        },
      };
    case "Math":
      return MATH;
    case "Number":
      return {
        isNaN: floatTest(false, (value) => scalar("notEqual", [value, value])),
        isFinite: floatTest(true, finite),
        isInteger: floatTest(true, (value) => logical("&&", finite(value), isWhole(value))),
        isSafeInteger: unary("numbers", (value, type) =>
          isFloatType(type) ? using(value, (held) => logical("&&", isSafe(held), isWhole(held))) : isSafe(value),
        ),
      };
    case "BigInt":
      return { asIntN: wrapBigint("i64"), asUintN: wrapBigint("u64") };
    case "BitOperations":
      return {
        popCount: bitCount("popCount"),
        leadingZeroCount: bitCount("leadingZeros"),
        trailingZeroCount: bitCount("trailingZeros"),
        log2: unary("integers", log2),
        rotateLeft: rotation(true),
        rotateRight: rotation(false),
      };
    case "BitConverter":
      return {
        singleToInt32Bits: reinterpretation("f32", "i32"),
        singleToUInt32Bits: reinterpretation("f32", "u32"),
        int32BitsToSingle: reinterpretation("i32", "f32"),
        uint32BitsToSingle: reinterpretation("u32", "f32"),
        doubleToInt64Bits: reinterpretation("f64", "i64"),
        doubleToUInt64Bits: reinterpretation("f64", "u64"),
        int64BitsToDouble: reinterpretation("i64", "f64"),
        uint64BitsToDouble: reinterpretation("u64", "f64"),
      };
    default:
      return {};
  }
}

const NUMBER_CONSTANTS = [
  "EPSILON",
  "MAX_VALUE",
  "MIN_VALUE",
  "MAX_SAFE_INTEGER",
  "MIN_SAFE_INTEGER",
  "NaN",
  "POSITIVE_INFINITY",
  "NEGATIVE_INFINITY",
] as const;

function constantsOf(owner: string): Map<string, Operand> {
  if (owner === "Math") return new Map(MATH_CONSTANTS.map((name) => [name, floatLiteral(Math[name])]));
  return new Map(owner === "Number" ? NUMBER_CONSTANTS.map((name) => [name, numberLiteral(Number[name])]) : []);
}

export function libraryMember(context: Context, owner: string, property: Ast.Identifier): Binding {
  const { name } = property;
  const [builtins, constants] = [builtinsOf(owner), constantsOf(owner)];
  if (Object.hasOwn(builtins, name)) return { kind: "method", owner, name };
  const operand = constants.get(name);
  if (operand) return { kind: "value", operand };
  if (owner === "Math" && name === "random") {
    context.error(property, "kernels have no `Math.random`", "pass in a seed or an array of random numbers");
    return INVALID_BINDING;
  }
  const fallback = isArrayType(owner) ? `write \`new ${owner}([…])\`` : "docs/language.md lists what kernels can use";
  return reportMissingMember(context, owner, property, [...Object.keys(builtins), ...constants.keys()], fallback);
}

export function callLibrary(context: Context, call: Call, owner: string, name: string): Operand {
  const builtin = builtinsOf(owner)[name] ?? conversion(name as NumberType);
  if (builtin.arity !== null && builtin.arity !== call.args.length) {
    return reportArity(
      context,
      call,
      [builtin.arity],
      `write \`${call.name}(${["x", "y"].slice(0, builtin.arity).join(", ")})\``,
    );
  }
  if (call.typeArguments.length > 0) {
    return context.error(call.node, `\`${call.name}\` takes no type arguments`, "leave them out");
  }
  const operands = call.args.map(({ operand }) => operand);
  const { takes } = builtin;
  if (takes !== "anything" && !requireNumbers(context, call.name, operands, call.node, takes === "integers"))
    return INVALID;
  const result = builtin.build(context, operands, call);
  const isOfFloat = operands.some((one) => one.kind === "untyped" && (one.flavour === "float" || one.isRounded));
  return isOfFloat && result.kind === "untyped" && result.flavour === "integer"
    ? { ...result, isRounded: true }
    : result;
}
