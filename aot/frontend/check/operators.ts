// Arithmetic, bitwise and comparison operators.

import type * as Ast from "@babel/types";
import type { ScalarOperation } from "../../../il/scalar-operations.js";
import { isGeometry } from "../../../intrinsics/portable/geometry.js";
import { bitsOf, isVector } from "../../../intrinsics/types.js";
import { LIMITS } from "../limits.js";
import { cast, type Expression, INVALID, scalar, small, truth, using } from "../tree.js";
import {
  combined,
  isBigintType,
  isFloatType,
  isIntegerType,
  isNumberType,
  type NumberType,
  promoted,
  type ValueType,
} from "../types.js";
import { callMath } from "./calls.js";
import type { Context } from "./context.js";
import { divisionHint, groupingHint } from "./hints.js";
import {
  bigintLiteral,
  foldLiterals,
  integerLiteral,
  literalFits,
  literalTypeBeside,
  negateLiteral,
} from "./literals.js";
import { describe, flexible, force, isInvalid, isTyped, type Operand, settle, typeOf } from "./operands.js";

const OPERATIONS = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "%": "remainder",
  "&": "and",
  "|": "or",
  "^": "xor",
  min: "min",
  max: "max",
} as const satisfies Record<string, ScalarOperation>;

const COMPARISONS: Partial<Record<string, readonly [operation: ScalarOperation, reversed: boolean]>> = {
  "===": ["equal", false],
  "==": ["equal", false],
  "!==": ["notEqual", false],
  "!=": ["notEqual", false],
  "<": ["less", false],
  "<=": ["lessOrEqual", false],
  ">": ["less", true],
  ">=": ["lessOrEqual", true],
};

const VECTOR_METHODS: Partial<Record<string, string>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "/": "divide",
  "&": "bitwiseAnd",
  "|": "bitwiseOr",
  "^": "xor",
  "~": "onesComplement",
  "<<": "shiftLeft",
  ">>": "shiftRightArithmetic",
  ">>>": "shiftRightLogical",
  "===": "equals",
  "<": "lessThan",
  "<=": "lessThanOrEqual",
  ">": "greaterThan",
  ">=": "greaterThanOrEqual",
};

const MAX_INTEGER_EXPONENT = 64n;

const isBitwise = (operator: string): boolean => ["&", "|", "^", "~", "<<", ">>", ">>>"].includes(operator);
const numberTypeOf = (operand: Operand): NumberType => typeOf(operand) as NumberType;
const isPattern = (operand: Operand): boolean => operand.kind === "flexible" && operand.isPattern === true;

/** The value of an operand that is a constant integer. */
export function constantInteger(operand: Operand): bigint | null {
  if (operand.kind === "untyped") return operand.exact;
  return operand.kind === "constant" && isIntegerType(operand.type) ? (operand.value as bigint) : null;
}

/** Whether all the operands are numbers, and integers if `integers` is set. If not, that has been reported. */
export function requireNumbers(
  context: Context,
  subject: string,
  operands: readonly Operand[],
  node: Ast.Node,
  integers = isBitwise(subject),
): boolean {
  if (operands.some(isInvalid)) return false;
  for (const operand of operands) {
    const type = typeOf(operand);
    if (type === undefined) settle(context, operand, node);
    else if (!isNumberType(type)) {
      const message = `\`${subject}\` needs numbers, not ${type}`;
      const isMixed = type === "boolean" && operands.some((other) => isIntegerType(typeOf(other) ?? "invalid"));
      const hint =
        (isMixed && isBitwise(subject) && groupingHint(context, node)) ||
        nonNumberHint(node.type === "UnaryExpression" && subject === "-" ? "negate" : subject, type, isMixed);
      context.error(node, message, hint);
    } else if (integers && isFloatType(type) && constantInteger(operand) === null) {
      const hint = "convert it first, as in `i32(x)`, or take its bits with `BitConverter`";
      context.error(node, `\`${subject}\` needs integers, not ${describe(operand)}`, hint);
    } else continue;
    return false;
  }
  return true;
}

/** Whether every literal fits some type. If not, that has been reported. */
const requireSizes = (context: Context, operands: readonly Operand[], node: Ast.Node): boolean =>
  operands.every((operand) => operand.kind !== "untyped" || !isInvalid(settle(context, operand, node)));

/** `isMixed` says that a boolean stands beside an integer. */
function nonNumberHint(subject: string, type: ValueType, isMixed: boolean): string {
  if (isVector(type) || isGeometry(type)) {
    const method = subject === "negate" ? subject : VECTOR_METHODS[subject];
    return method ? `call \`.${method}(…)\` on the vector` : "use the vector's own methods";
  }
  if (type !== "boolean") return "apply it to one element at a time";
  return isBitwise(subject) && !isMixed ? "use `&&`, `||`, `!` or `!==` on booleans" : "`int(flag)` gives 0 or 1";
}

/** The type that an operand has when the other operand has the type `other`. */
function typeBeside(operand: Operand, other: Operand, bitwise: boolean): NumberType {
  const [own, anchor] = [numberTypeOf(operand), numberTypeOf(other)];
  if (operand.kind === "untyped") return other.kind === "untyped" ? own : literalTypeBeside(operand, anchor, bitwise);
  if (operand.kind !== "flexible" || !isTyped(other) || (isFloatType(own) && !isFloatType(anchor))) return own;
  return operand.at(promoted(anchor)) ? promoted(anchor) : own;
}

/** The type in which an operator works on two numbers, or `null` after an error. */
function commonType(
  context: Context,
  operator: string,
  left: Operand,
  right: Operand,
  node: Ast.Node,
): NumberType | null {
  const types = [typeBeside(left, right, isBitwise(operator)), typeBeside(right, left, isBitwise(operator))];
  const mixesFloat = types.some(isFloatType) && !types.every(isFloatType);
  const mixed = (): string => `\`${operator}\` cannot combine ${describe(left)} with ${describe(right)}`;
  if (mixesFloat && COMPARISONS[operator]) {
    // An f32 cannot hold every integer, and a comparison has no result type to keep narrow.
    if (types.some((type) => !isFloatType(type) && bitsOf(type) >= 32)) return "f64";
  } else if (mixesFloat && types.some(isBigintType)) {
    context.error(node, mixed(), "convert the bigint with `Number(…)`, or end an integer constant with `n`");
    return null;
  }
  const type = combined(types[0], types[1]);
  if (type) return type;
  // A mask above the range of i64 leaves a value that only u64 holds.
  if (operator === "&" && [left, right].some((operand) => operand.kind === "untyped")) return "u64";
  context.error(node, `${mixed()}: no type holds both`, "convert one of them with `u64(…)` or `i64(…)`");
  return null;
}

/**
 * Builds an operation in its type. If only literals made that type f64, or made it an integer mask, the result can
 * still take the type that its own context needs.
 */
function keepOpen(
  operands: readonly Operand[],
  type: NumberType,
  isMask: boolean,
  build: (type: NumberType) => Expression,
): Operand {
  const natural = build(type);
  const takes = (operand: Operand, other: NumberType): boolean => {
    if (operand.kind === "flexible")
      return operand.at(other) !== null || isIntegerType(numberTypeOf(operand)) !== isMask;
    return operand.kind === "untyped" ? literalFits(operand, other) : !isMask && operand.type !== "f64";
  };
  if (type === "f64" && operands.some((operand) => !isTyped(operand)) && operands.every((one) => takes(one, "f32"))) {
    return flexible(natural, (other) => (other === "f32" ? build(other) : null));
  }
  if (!isMask || operands.some(isTyped)) return natural;
  const isCandidate = (other: ValueType): other is NumberType => isIntegerType(other) && bitsOf(other) >= 32;
  return flexible(
    natural,
    (other) => (isCandidate(other) && operands.every((one) => takes(one, other)) ? build(other) : null),
    true,
  );
}

/** Where an operator stands. Dividing integers is allowed only where the result is about to be truncated anyway. */
export interface OperatorSite {
  readonly node: Ast.Node;
  readonly truncates?: boolean;
  /** The type of the variable that a compound assignment writes. */
  readonly target?: NumberType | undefined;
}

export function binaryOperator(
  context: Context,
  operator: string,
  left: Operand,
  right: Operand,
  site: OperatorSite,
): Operand {
  const { node } = site;
  if (COMPARISONS[operator]) return compare(context, operator, left, right, node);
  if (!requireNumbers(context, operator, [left, right], node)) return INVALID;
  if (left.kind === "untyped" && right.kind === "untyped") {
    const areIntegers = left.flavour !== "float" && right.flavour !== "float";
    const isBigint = left.flavour === "bigint" || right.flavour === "bigint";
    const needsDivisor = operator === "%" || (operator === "/" && (site.truncates || isBigint));
    if (needsDivisor && areIntegers && right.exact === 0n)
      return context.error(node, "division by zero", "check the divisor");
    const folded = foldLiterals(operator, left, right, site.truncates);
    if (folded) return folded;
    if (isBigint && areIntegers && operator !== ">>>" && operator !== "**") {
      return context.error(node, "this constant is too large", `keep each step within ${LIMITS.constantBits} bits`);
    }
  }
  if (!requireSizes(context, [left, right], node)) return INVALID;
  if (operator === "<<" || operator === ">>") return shift(operator, left, right);
  if (operator === ">>>") return unsignedShift(context, left, right, node);
  if (operator === "**") return power(context, left, right, node);

  const type = commonType(context, operator, left, right, node);
  if (!type) return INVALID;
  if (operator === "/" && !isFloatType(type) && !isBigintType(type) && !site.truncates) {
    const hint = divisionHint(context, node, site.target ?? type);
    return context.error(node, "`/` on integers must say whether it truncates", hint);
  }
  const operation = OPERATIONS[operator as keyof typeof OPERATIONS];
  const isMask =
    (isBitwise(operator) || (operator === "-" && constantInteger(right) === 1n)) && [left, right].some(isPattern);
  return keepOpen([left, right], type, isMask && !isFloatType(type), (chosen) => {
    const args = [force(left, chosen), force(right, chosen)];
    if (operation === "remainder" && isFloatType(chosen)) return inFloat(context, "remainder", args, node);
    return scalar(operation, args, { span: node });
  });
}

/** Applies a function to floats of one type, and gives a result of that type. */
function inFloat(context: Context, name: string, args: readonly Expression[], node: Ast.Node): Expression {
  const result = callMath(context, name, args, node);
  return result.type === "invalid" ? result : cast(result, args[0].type as NumberType);
}

function compare(context: Context, operator: string, left: Operand, right: Operand, node: Ast.Node): Operand {
  const [operation, reversed] = COMPARISONS[operator] as readonly [ScalarOperation, boolean];
  if (typeOf(left) === "boolean" && typeOf(right) === "boolean" && !operation.startsWith("less")) {
    return scalar(operation, [settle(context, left, node), settle(context, right, node)]);
  }
  if (!requireNumbers(context, operator, [left, right], node) || !requireSizes(context, [left, right], node))
    return INVALID;
  const type = commonType(context, operator, left, right, node);
  return type ? scalar(operation, [force(left, type), force(right, type)], { reversed }) : INVALID;
}

/** A shift has the type of the value shifted. A literal takes that of its context, or else that of the count. */
function shift(operator: "<<" | ">>", left: Operand, right: Operand): Operand {
  const count = force(right, right.kind === "untyped" ? "int" : numberTypeOf(right));
  const build = (type: NumberType): Expression =>
    scalar(operator === "<<" ? "shiftLeft" : "shiftRight", [force(left, type), cast(count, type)]);
  if (left.kind !== "untyped") return keepOpen([left], promoted(numberTypeOf(left)), isPattern(left), build);
  return keepOpen([left], literalTypeBeside(left, count.type as NumberType, true), true, build);
}

/** `>>>` works on the low 32 bits, as in JavaScript. The result keeps a signed type wherever that can hold it. */
function unsignedShift(context: Context, left: Operand, right: Operand, node: Ast.Node): Expression {
  const type = left.kind === "untyped" && left.flavour !== "bigint" ? "u32" : promoted(numberTypeOf(left));
  if (isBigintType(type))
    return context.error(node, "a bigint has no `>>>`", "use `>>`, which shifts zeros into a u64");
  const shifted = scalar("shiftRight", [force(left, "u32"), force(right, "u32")]);
  const clearsSign = ((constantInteger(right) ?? 0n) & 31n) !== 0n;
  if (type === "u32" || (type === "i32" && !clearsSign)) return shifted;
  return scalar("convert", [shifted], { result: type, lossless: true });
}

/** Multiplies by squaring. */
function raise(base: Expression, exponent: bigint): Expression {
  if (exponent === 1n) return base;
  return using(base, (held) => {
    if (exponent === 0n) return small(base.type as NumberType, 1);
    const even = raise(scalar("multiply", [held, held]), exponent / 2n);
    return exponent % 2n === 0n ? even : scalar("multiply", [even, held]);
  });
}

function power(context: Context, left: Operand, right: Operand, node: Ast.Node): Operand {
  const exponent = constantInteger(right);
  const base = numberTypeOf(left);
  const isSmall = exponent !== null && exponent >= 0n && exponent <= MAX_INTEGER_EXPONENT;
  if (isSmall && isIntegerType(base) && isIntegerType(numberTypeOf(right))) {
    return raise(force(left, promoted(base)), exponent);
  }
  if (isBigintType(base) || isBigintType(numberTypeOf(right))) {
    const message = `the exponent of a bigint must be a constant from 0 to ${MAX_INTEGER_EXPONENT}`;
    return context.error(node, message, "shift with `<<`, or multiply in a loop");
  }
  const common = commonType(context, "**", left, right, node);
  if (!common) return INVALID;
  const type = isFloatType(common) ? common : "f64";
  if (exponent === 2n) return keepOpen([left], type, false, (chosen) => raise(force(left, chosen), exponent));
  return inFloat(context, "pow", [force(left, type), force(right, type)], node);
}

export function negate(context: Context, operand: Operand, node: Ast.Node): Operand {
  if (!requireNumbers(context, "-", [operand], node)) return INVALID;
  if (operand.kind === "untyped") return negateLiteral(operand);
  const build = (type: NumberType): Expression => scalar("negate", [force(operand, type)]);
  return keepOpen([operand], promoted(numberTypeOf(operand)), false, build);
}

export function complement(context: Context, operand: Operand, node: Ast.Node): Operand {
  if (!requireNumbers(context, "~", [operand], node)) return INVALID;
  if (operand.kind === "untyped") {
    const bits = ~(operand.exact as bigint);
    return { ...(operand.flavour === "bigint" ? bigintLiteral(bits) : integerLiteral(bits)), isPattern: true };
  }
  const build = (type: NumberType): Expression => scalar("not", [force(operand, type)]);
  return keepOpen([operand], promoted(numberTypeOf(operand)), isPattern(operand), build);
}

/** Whether JavaScript would find the operand truthy. */
export function truthiness(context: Context, operand: Operand, node: Ast.Node): Expression {
  if (operand.kind === "untyped") return truth(Boolean(operand.value));
  const value = settle(context, operand, node);
  if (value.type === "boolean" || value.type === "invalid") return value;
  if (isFloatType(value.type)) return scalar("less", [small(value.type, 0), scalar("abs", [value])]);
  if (isIntegerType(value.type)) {
    const type = promoted(value.type);
    return scalar("notEqual", [cast(value, type), small(type, 0)]);
  }
  const hint = isVector(value.type)
    ? "reduce it to a boolean first, as in `mask.extractMostSignificantBits() !== 0`"
    : "write a comparison, such as `array.length > 0`";
  return context.error(node, `a condition must be a boolean or a number, not ${value.type}`, hint);
}
