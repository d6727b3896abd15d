// Platform intrinsics as nodes. Each stays one instruction, and its row's shape says what passes may do with it.

import type { OwnedOverload } from "../../intrinsics/catalog.js";
import { allows } from "../../intrinsics/overload.js";
import type { PlatformOverload } from "../../intrinsics/platform.js";
import { type ArrayType, bytesOf, isArray, laneOf, type VectorType } from "../../intrinsics/types.js";
import type { Parts } from "../ssa/arrays.js";
import type { Builder, Join } from "../ssa/builder.js";
import { Effect, type Node } from "../ssa/graph.js";
import { flat } from "../ssa/lists.js";
import type { Vectors } from "./vectors.js";

/** The shapes that do more than compute. Those that access only some lanes, or any place, make their own checks. */
const EFFECTS: Readonly<Partial<Record<PlatformOverload["shape"], Effect>>> = {
  load: Effect.reads,
  store: Effect.writes,
  prefetch: Effect.traps,
  maskedLoad: Effect.traps,
  maskedStore: Effect.writes,
  gather: Effect.traps,
  scatter: Effect.writes,
  wideQuotient: Effect.traps,
  barrier: Effect.writes,
};

/** The target has the overload's sets. */
export function importIntrinsic(vectors: Vectors, overload: OwnedOverload, args: readonly Parts[]): readonly Node[] {
  return withImmediates(vectors.builder, overload, args, (settled) => intrinsic(vectors, overload, settled));
}

function intrinsic(vectors: Vectors, overload: OwnedOverload, args: readonly Parts[]): readonly Node[] {
  const { builder, arrays } = vectors;
  const { shape, parameters, owner, method, memoryBytes = 0 } = overload;
  const types = overload.results.map((result) => vectors.typeOf(result as VectorType, `${owner.name}.${method}`));
  const type = types.length === 1 ? types[0] : "none";
  const slot = parameters.findIndex((parameter) => isArray(parameter.type));
  const effect = parameters[slot]?.written ? Effect.writes : (EFFECTS[shape] ?? Effect.pure);
  let node: Node;
  if (shape === "load" || shape === "store" || shape === "prefetch") {
    const [array, [index], element] = [args[slot], args[slot + 1], laneOf(parameters[slot].type as ArrayType)];
    const address =
      shape === "prefetch"
        ? arrays.address(array, element, index)
        : arrays.span(array, element, index, memoryBytes / bytesOf(element));
    if (overload.aligned) arrays.requireAligned(address, memoryBytes);
    const values = flat(args.toSpliced(slot, 2));
    // These can be reused, and have every addressing mode.
    if (overload.ordinary)
      return shape === "load" ? [vectors.load(type, address)] : (vectors.store(address, values[0]) ?? []);
    node = builder.access("intrinsicAccess", { overload, effect, checks: false }, type, address, memoryBytes, values);
  } else {
    node = builder.emit("intrinsic", type, flat(args), { overload, effect, checks: slot >= 0 && arrays.checked });
  }
  return types.length === 1 ? [node] : types.map((each, which) => builder.emit("result", each, [node], which));
}

/**
 * An immediate that is not constant goes to a form that takes a register, if there is one. Otherwise it picks among
 * copies of the instruction, by binary search.
 */
function withImmediates(
  builder: Builder,
  overload: PlatformOverload,
  args: readonly Parts[],
  lower: (args: readonly Parts[]) => readonly Node[],
  firstSlot = 0,
): readonly Node[] {
  const { parameters, registerForm } = overload;
  const slot = parameters.findIndex((parameter, position) => position >= firstSlot && parameter.immediate);
  const immediate = parameters[slot]?.immediate;
  if (!immediate) return lower(args);
  const { min, max, significant } = immediate;
  const [given] = args[slot];
  const site = { kind: "immediate", detail: 0, at: builder.at } as const;
  const lowerWith = (value: number): readonly Node[] => {
    if (allows(immediate, value)) {
      const settled = args.with(slot, [builder.constant("i64", value & (significant ?? -1))]);
      return withImmediates(builder, overload, settled, lower, slot + 1);
    }
    builder.fault(site, [given]);
    return [];
  };
  if (given.op === "constant") return lowerWith(Number(given.info));

  builder.guard(builder.compare("belowOrEqual", builder.binary("subtract", given, min), max - min), site, [given]);
  if (registerForm) return lower(args);
  const key = significant === undefined ? given : builder.binary("and", given, significant);
  const join: Join = [];
  const search = (least: number, greatest: number): void => {
    if (least === greatest) return builder.leaveFor(join, lowerWith(least));
    const middle = (least + greatest) >> 1;
    const [low, high] = builder.branch(builder.compare("lessOrEqual", key, middle));
    if (builder.enter(low)) search(least, middle);
    if (builder.enter(high)) search(middle + 1, greatest);
  };
  search(min, significant ?? max);
  return builder.meet(join);
}
