// Typed arrays: their creation and their elements.

import type * as Ast from "@babel/types";
import type { ArrayName } from "../../../abi/entry.js";
import type { Literal } from "../../../il/module.js";
import { bytesOf, type Lane } from "../../../intrinsics/types.js";
import type { Hint } from "../diagnostics.js";
import { LIMITS, mebibytes } from "../limits.js";
import { cast, compute, type Expression, evaluate, INVALID, scalar, sequence, small, using } from "../tree.js";
import { elementOf, isArrayType, isFloatType, isNumberType, promoted } from "../types.js";
import type { Context } from "./context.js";
import { checkExpression } from "./expressions.js";
import { conversionHint } from "./hints.js";
import { isInvalidBinding, resolvePath } from "./names.js";
import { describe, force, isInvalid, type Operand, toIndex, tryNarrow, typeOf } from "./operands.js";

const elementType = (array: Expression): Lane => elementOf(array.type as ArrayName);

export const elementBytes = (array: Expression): number => bytesOf(elementType(array));

export function lengthOf(array: Expression): Expression {
  if (array.kind === "table") return small("int", array.table.bytes.length / bytesOf(array.table.element));
  return compute({ kind: "length" }, [array], "int");
}

const ACCESSORS = {
  i8: "Int8",
  u8: "Uint8",
  i16: "Int16",
  u16: "Uint16",
  i32: "Int32",
  u32: "Uint32",
  i64: "BigInt64",
  u64: "BigUint64",
  f32: "Float32",
  f64: "Float64",
} as const;

export function loadElement(array: Expression, index: Expression, span: Ast.Node): Expression {
  const element = elementType(array);
  if (array.kind === "table" && index.kind === "constant") {
    const offset = Number(index.value) * bytesOf(element);
    if (offset >= 0 && offset < array.table.bytes.length) {
      const value = new DataView(array.table.bytes.buffer)[`get${ACCESSORS[element]}`](offset, true);
      return { kind: "constant", type: element, value: isFloatType(element) ? value : BigInt(value) };
    }
  }
  return compute({ kind: "load" }, [array, index], element, { span });
}

export function storeElement(
  array: Expression,
  index: Expression,
  element: Expression,
  span: Ast.Node,
  apartFrom?: Expression,
): Expression {
  return compute({ kind: "store" }, [array, index, element], "void", { span, written: [0], apartFrom });
}

/** What a Uint8ClampedArray makes of a number: the nearest of 0 to 255, with halves going to the even one. */
function clampToByte(operand: Operand): Expression | null {
  const from = typeOf(operand);
  if (!from || !isNumberType(from)) return null;
  if (from === "u8") return force(operand, from);
  const type = promoted(from);
  const value = force(operand, type);
  if (isFloatType(type)) return cast(scalar("round", [value]), "u8");
  return cast(scalar("min", [scalar("max", [value, small(type, 0)]), small(type, 255)]), "u8");
}

/** The element that storing an operand leaves in an array. */
export function toElement(
  context: Context,
  operand: Operand,
  type: ArrayName,
  node: Ast.Node,
  hintFor = (lane: Lane): Hint => conversionHint(context, operand, lane, node),
): Expression {
  if (isInvalid(operand)) return INVALID;
  const element = type === "Uint8ClampedArray" ? clampToByte(operand) : tryNarrow(operand, elementOf(type));
  if (element) return element;
  const hint = hintFor(elementOf(type));
  return context.error(node, `cannot store ${describe(operand)} in ${type[0] === "I" ? "an" : "a"} ${type}`, hint);
}

function constantLength(context: Context, node: Ast.Node): number | null {
  const operand = checkExpression(context, node);
  if (isArrayType(typeOf(operand) ?? "")) {
    context.error(
      node,
      "a kernel cannot copy an array into a new one",
      "take a view with `subarray`, or copy with `set`",
    );
    return null;
  }
  const length = toIndex(context, operand, node, "a length");
  if (length.kind === "constant" && length.value >= 0) return Number(length.value);
  if (length.kind === "constant") context.error(node, "a length cannot be negative", "check the constant");
  else if (length.type !== "invalid") {
    const hint = "use a constant upper bound and `subarray`, or have the caller pass the array";
    context.error(node, "the length of a new array must be a constant", hint);
  }
  return null;
}

export function listedElements(context: Context, list: Ast.ArrayExpression, type: ArrayName): Expression[] {
  return list.elements.map((node) => {
    if (!node) return context.error(list, "this list has a hole", "remove the extra comma, or write 0");
    const element = toElement(context, checkExpression(context, node), type, node);
    if (context.instance || element.kind === "constant" || element.type === "invalid") return element;
    return context.error(node, "a table holds only constants", "write the value, or fill an array in a function");
  });
}

interface NewArray {
  readonly node: Ast.Node;
  readonly type: ArrayName;
  readonly length: number;
  /** Empty if only a length was given. */
  readonly elements: readonly Expression[];
}

function newTable(context: Context, { node, type, length, elements }: NewArray): Expression {
  const element = elementOf(type);
  const size = bytesOf(element);
  if (context.checker.tableBytes + length * size > LIMITS.tableBytes) {
    const message = `the tables of a build hold at most ${mebibytes(LIMITS.tableBytes)}`;
    return context.error(node, message, "pass large data to the kernel as an argument");
  }
  context.checker.tableBytes += length * size;
  const view = new DataView(new ArrayBuffer(length * size));
  const set = view[`set${ACCESSORS[element]}`].bind(view) as (offset: number, value: Literal, little: true) => void;
  elements.forEach((value, index) => {
    if (value.kind !== "constant") return;
    // The bits of a NaN that has been through arithmetic depend on the build machine.
    const canonical = Number.isNaN(value.value) ? Number.NaN : value.value;
    set(index * size, size === 8 ? canonical : Number(canonical), true);
  });
  return { kind: "table", type, table: { name: context.constantName, element, bytes: new Uint8Array(view.buffer) } };
}

function newScratch(context: Context, { node, type, length, elements }: NewArray): Expression {
  const bytes = length * bytesOf(elementOf(type));
  if (context.scratchBytes + bytes > LIMITS.scratchBytes) {
    const message = `the scratch arrays of a function hold at most ${mebibytes(LIMITS.scratchBytes)}`;
    return context.error(node, message, "have the caller pass the array");
  }
  context.scratchBytes += bytes;
  const scratch: Expression = { kind: "scratch", type, length, loopDepth: context.loopDepth };
  if (elements.length === 0) return scratch;
  return using(scratch, (held) => {
    const stores = elements.map((element, index) => evaluate(storeElement(held, small("int", index), element, node)));
    return sequence(stores, held);
  });
}

/** `new Float32Array(…)`: a read-only table at the top level, and a scratch array in a function. */
export function checkNew(context: Context, node: Ast.NewExpression): Expression {
  const binding = resolvePath(context, node.callee);
  if (binding && isInvalidBinding(binding)) return INVALID;
  if (binding?.kind !== "namespace" || !isArrayType(binding.path)) {
    const hint = "make a vector with `Vector.create(…)`, and an error only right after `throw`";
    return context.error(node, "`new` makes only typed arrays", hint);
  }
  const type = binding.path;
  if (node.arguments.length !== 1) {
    return context.error(
      node,
      `\`new ${type}\` takes a length or a list`,
      `write \`new ${type}(16)\` or \`new ${type}([1, 2])\``,
    );
  }
  const [argument] = node.arguments;
  const elements = argument.type === "ArrayExpression" ? listedElements(context, argument, type) : null;
  const length = elements?.length ?? constantLength(context, argument);
  if (length === null || elements?.some(isInvalid)) return INVALID;
  return (context.instance ? newScratch : newTable)(context, { node, type, length, elements: elements ?? [] });
}
