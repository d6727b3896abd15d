// Gathers and scatters.
//
// A lane touches the element-sized bytes at `index * size + indices[lane] * scale` of its array. Solving that for the
// lane gives a least and a greatest allowed value, exact for any scale. Those depend only on the array and `index`, so
// they leave a loop, and what remains is two vector comparisons and a branch.

import { bytesOf, integerRange, type VectorType } from "../../../../intrinsics/types.js";
import type { Node } from "../../../ssa/graph.js";
import { lanesIn, registerOf, type Shape } from "../../../ssa/types.js";
import { type Call, shapeOf } from "./call.js";
import { maskRegister } from "./registers.js";

/** An `index` this far from zero is refused outright, so that no count of bytes overflows. */
const INDEX_LIMIT = 2n ** 58n;

/** The least and greatest value that an active lane of `indices` may have. */
function bounds(call: Call, scale: number): Node[] {
  const { builder, arrays } = call;
  const { array, element, index } = call.place;
  const isModest = builder.compare("below", builder.binary("add", index, INDEX_LIMIT), 2n * INDEX_LIMIT);
  builder.guard(isModest, arrays.site("index"), [index, array[1]]);
  const stepsIn = (elements: Node): Node => rescale(call, elements, bytesOf(element), scale);
  const least = builder.apply("negate", stepsIn(index));
  const greatest = stepsIn(builder.binary("subtract", builder.binary("subtract", array[1], 1), index));
  if (call.shapeOf("indices").lane === "i64") return [least, greatest];
  const [min, max] = integerRange("i32");
  const [low, high] = [builder.max(least, min), builder.min(greatest, max)];
  const isSome = builder.compare("lessOrEqual", low, high);
  return [builder.select(isSome, low, 1), builder.select(isSome, high, 0)].map((bound) => builder.cast("i32", bound));
}

/** A count of units of `from` bytes in units of `to` bytes, rounded down. */
function rescale({ builder }: Call, count: Node, from: number, to: number): Node {
  return builder.binary(from >= to ? "shiftLeft" : "shiftRightSigned", count, Math.abs(Math.log2(from / to)));
}

function check(call: Call, laneCount: number, scale: number): void {
  const { builder, vectors } = call;
  const [shape, indices, mask] = [call.shapeOf("indices"), call.argument("indices"), call.optional("mask")];
  const [least, greatest] = bounds(call, scale).map((bound) => vectors.broadcast(shape, bound));
  const isLess = (left: Node, right: Node): Node => vectors.lanewise("lessThan", shape, [left, right]) as Node;
  const outside = vectors.lanewise("or", shape, [isLess(indices, least), isLess(greatest, indices)]) as Node;
  let wrong = vectors.signBits(shape, outside);
  if (mask) wrong = builder.binary("and", wrong, vectors.signBits(call.shapeOf("mask"), mask));
  if (laneCount < lanesIn(shape)) wrong = builder.binary("and", wrong, 2 ** laneCount - 1);
  const [fine, failed] = builder.branch(builder.compare("equal", wrong, 0));
  if (builder.enter(failed)) blame(call, builder.apply("trailingZeros", wrong), scale);
  builder.enter(fine);
}

/** Fails with the element that a lane starts in. */
function blame(call: Call, lane: Node, scale: number): void {
  const { builder, arrays } = call;
  const { array, element, index } = call.place;
  const { lane: type, bits } = call.shapeOf("indices");
  const stack = [arrays.reserve(bits / 8)];
  builder.store(arrays.address(stack, type, builder.constant("i64", 0)), call.argument("indices"), bits / 8);
  const loaded = arrays.load(type, arrays.address(stack, type, lane));
  const steps = type === "i64" ? loaded : builder.extend("i64", loaded, 32, true);
  const first = builder.binary("add", index, rescale(call, steps, scale, bytesOf(element)));
  builder.fault(arrays.site(scale < bytesOf(element) ? "span" : "index"), [first, array[1]]);
}

function access(call: Call, op: "machineLoad" | "machineStore", shape: Shape): Node | undefined {
  const { builder, nodes, arrays } = call;
  const { array, element, index } = call.place;
  const scale = call.immediate as number;
  const type = registerOf(shape.bits);
  const laneCount = Math.min(lanesIn(shape), lanesIn(call.shapeOf("indices")));
  if (arrays.checked) check(call, laneCount, scale);
  if (!builder.block) return undefined;

  const given = call.optional("mask");
  const allLanes = call.hasMaskRegisters ? builder.constant("mask", 2 ** laneCount - 1) : nodes.splat(type, 8, -1);
  const mask = given && call.hasMaskRegisters ? maskRegister(call) : (given ?? allLanes);
  const operands = [call.argument("indices"), call.optional("source") ?? nodes.zero(type), mask];
  const base = arrays.pointer(arrays.address(array, element, index));
  const address = { base, index: builder.constant("i64", 0), scale: 1, offset: 0 };
  const operation = { name: call.instruction, variant: "indexed", immediate: scale };
  return builder.access(op, operation, op === "machineLoad" ? type : "none", address, bytesOf(element), operands);
}

export function gather(call: Call): Node[] {
  const result = access(call, "machineLoad", shapeOf(call.overload.results[0] as VectorType));
  return result ? [result] : [];
}

export function scatter(call: Call): [] {
  access(call, "machineStore", call.shapeOf("source"));
  return [];
}
