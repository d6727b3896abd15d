// Lowers a portable operation: by folding it, by the target's shortcut, by its recipe, or as a primitive.

import {
  type Elementary,
  isDerived,
  ONE_LANE,
  type Primitive,
  RECIPES,
} from "../../../intrinsics/portable/recipes/index.js";
import type { Operation } from "../../../intrinsics/portable/table.js";
import { type Trace, traceRecipe, type Variable } from "../../../intrinsics/portable/term.js";
import { classOf, laneOf, type ScalarType, type VectorType } from "../../../intrinsics/types.js";
import { SHORTCUTS, type Shortcut } from "../../backend.js";
import { literalNode, type Parts } from "../values.js";
import { ACCESS } from "./access.js";
import { ARITHMETIC, narrowing } from "./arithmetic.js";
import { foldPortable } from "./fold.js";
import { lookUp } from "./look-up.js";
import { MASKS } from "./masks.js";
import { STRUCTURE } from "./structure.js";
import { complete, type Layout, type Lower, type Types, type Vectors } from "./vectors.js";

const PRIMITIVES: Readonly<Record<Exclude<Primitive, "isHardwareAccelerated">, Lower>> = {
  ...STRUCTURE,
  ...ACCESS,
  ...ARITHMETIC,
  ...MASKS,
  lookUp,
};

const isShortcut = (name: Operation): name is Shortcut => (SHORTCUTS as readonly string[]).includes(name);

function shortcut(
  vectors: Vectors,
  name: Operation,
  layout: Layout,
  args: readonly Parts[],
  { result }: Types,
): Parts | undefined {
  const { target } = vectors;
  if (name === "narrowWithSaturation" || name === "narrowWithUnsignedSaturation") {
    const to = laneOf(result as VectorType);
    return complete(narrowing(vectors, layout, args, (shape, ...pair) => target.narrowSaturating(shape, to, ...pair)));
  }
  if (!isShortcut(name)) return undefined;
  return complete(
    args[0].map((_, which) =>
      target.shortcut(
        name,
        layout.part,
        args.map((parts) => parts[which]),
      ),
    ),
  );
}

/** Carries out a recipe's steps on `values`, which are by variable. */
function lowerTrace(vectors: Vectors, { steps, results }: Trace, values: Parts[], cause: string): Parts[] {
  const { builder } = vectors;
  const valuesOf = (variables: readonly Variable[]): Parts[] => variables.map(({ id }) => values[id]);
  for (const step of steps) {
    let outcome: readonly Parts[];
    if (step.kind === "literal") {
      outcome = [[literalNode(builder, step.results[0].type as ScalarType, step.value)]];
    } else if (step.kind === "operation") {
      const types = { args: step.args.map(({ type }) => type), result: step.results[0]?.type };
      outcome = lowerPortable(vectors, step.operation, step.type, valuesOf(step.args), types, cause);
    } else {
      const usual = valuesOf(step.otherwise);
      const rare = (): Parts => lowerTrace(vectors, step.body, values, cause).flat();
      const merged = [
        ...builder.expect([() => builder.opposite(values[step.condition.id][0])], () => usual.flat(), rare),
      ];
      outcome = usual.map((parts) => merged.splice(0, parts.length));
    }
    for (let slot = 0; slot < step.results.length; slot++) values[step.results[slot].id] = outcome[slot];
  }
  return valuesOf(results);
}

/** `cause` is the operation in the source, which gets the blame for any dependency. */
export function lowerPortable(
  vectors: Vectors,
  name: Operation,
  type: VectorType,
  args: readonly Parts[],
  types: Types,
  cause = `${classOf(type)}.${name}`,
): Parts[] {
  if (name === "isHardwareAccelerated") {
    // `Vector<T>` is always as wide as some register, so the answer does not depend on its width.
    const bits = classOf(type) === "Vector" ? 128 : vectors.layoutOf(type, cause).bits;
    return [[vectors.builder.constant("i32", Number(vectors.target.isAccelerated(bits, cause)))]];
  }
  const layout = vectors.layoutOf(type, cause);
  if (!isDerived(name)) {
    return [foldPortable(vectors, name, type, layout, args, types) ?? PRIMITIVES[name](vectors, layout, args, types)];
  }
  const direct = shortcut(vectors, name, layout, args, types);
  if (direct) return [direct];
  return lowerTrace(vectors, traceRecipe(RECIPES[name], type, layout.bits, types.args), [...args], cause);
}

/** A scalar elementary function is its recipe on one lane. */
export function lowerElementary(vectors: Vectors, name: Elementary, args: readonly Parts[]): Parts {
  const shape = vectors.layout("f64", 64);
  const lanes = args.map(([scalar]) => [vectors.broadcast(shape, scalar)]);
  const [[result]] = lowerPortable(
    vectors,
    name,
    ONE_LANE,
    lanes,
    { args: args.map(() => ONE_LANE), result: ONE_LANE },
    `Math.${name}`,
  );
  return [vectors.getLane(shape, result, 0)];
}
