// The names that no kernel file declares: JavaScript's globals, and the exports of `lanegen/intrinsics`.

import { ARRAY_ELEMENTS } from "../../intrinsics/arrays.js";
import { PLATFORM_CLASSES } from "../../intrinsics/catalog.js";
import { ENUMS } from "../../intrinsics/enums.js";
import { GEOMETRY_CLASSES } from "../../intrinsics/portable/geometry.js";
import { FLOAT_LANES, INTEGER_LANES, LANES, VECTOR_CLASSES } from "../../intrinsics/types.js";
import { floatLiteral } from "./check/literals.js";
import { type Binding, type Entity, Scope, type TypeBinding } from "./scope.js";
import type { ValueType } from "./types.js";

export const namespace = (path: string): Binding => ({ kind: "namespace", path });
const types = (...members: ValueType[]): TypeBinding => ({ kind: "types", types: members });

function intrinsicExports(): Map<string, Entity> {
  const names = new Map<string, Entity>([
    ["Lane", { type: types(...LANES) }],
    ["FloatLane", { type: types(...FLOAT_LANES) }],
    ["IntegerLane", { type: types(...INTEGER_LANES) }],
    ["ArrayOf", { type: { kind: "generic", name: "ArrayOf" } }],
    ["BitOperations", { value: namespace("BitOperations") }],
    ["BitConverter", { value: namespace("BitConverter") }],
  ]);
  for (const name of [...LANES, "int"] as const) {
    names.set(name, { value: { kind: "method", owner: "", name }, type: types(name) });
  }
  for (const name of VECTOR_CLASSES) names.set(name, { value: namespace(name), type: { kind: "generic", name } });
  for (const name of GEOMETRY_CLASSES) names.set(name, { value: namespace(name), type: types(name) });
  for (const name of Object.keys(ENUMS)) names.set(name, { value: namespace(name), type: types("int") });
  for (const { name } of PLATFORM_CLASSES) if (!name.includes(".")) names.set(name, { value: namespace(name) });
  return names;
}

export const INTRINSIC_EXPORTS: ReadonlyMap<string, Entity> = intrinsicExports();

function globalScope(): Scope {
  const scope = new Scope(null);
  for (const name of ["Math", "Number", "BigInt", "Error", "RangeError"]) scope.values.set(name, namespace(name));
  for (const name of Object.keys(ARRAY_ELEMENTS) as ValueType[]) {
    scope.declare(name, { value: namespace(name), type: types(name) });
  }
  for (const name of ["isNaN", "isFinite"]) scope.values.set(name, { kind: "method", owner: "Number", name });
  scope.values.set("Boolean", { kind: "method", owner: "", name: "Boolean" });
  scope.values.set("NaN", { kind: "value", operand: floatLiteral(Number.NaN) });
  scope.values.set("Infinity", { kind: "value", operand: floatLiteral(Number.POSITIVE_INFINITY) });
  scope.types.set("Buffer", types("Uint8Array"));
  scope.types.set("Readonly", { kind: "generic", name: "Readonly" });
  return scope;
}

export const GLOBALS: Scope = globalScope();
