// Turns each computation but a call into a closure over a frame's locals. Types are looked at here, once.

import { resolvePlatform } from "../../intrinsics/catalog.js";
import { type ArrayType, laneOf, type ScalarType, type Type } from "../../intrinsics/types.js";
import { setInfo } from "../../isa/sets.js";
import { InvalidIlError } from "../errors.js";
import type { Computation, Literal, Local, Table } from "../module.js";
import { scalarFunction } from "../scalar-semantics.js";
import { checkedIndex, type Evaluator, elementsOf, type Slot, sliceOf } from "./memory.js";
import { portableEvaluator } from "./portable/index.js";
import type { Host } from "./portable/shape.js";
import { orDivideByZero, Trap } from "./trap.js";
import { viewOf } from "./values.js";

export interface Context {
  readonly host: Host;
  readonly tables: readonly Table[];
  readonly locals: readonly Type[];
}

type ComputationOf<Kind> = Computation & { readonly kind: Kind };

function arrayEvaluator(
  { kind, args: [array, first, second] }: ComputationOf<"length" | "load" | "store" | "subarray">,
  { locals }: Context,
): Evaluator {
  const { size, read, write } = elementsOf(laneOf(locals[array] as ArrayType));
  const indexIn = (view: DataView, index: Slot): number => checkedIndex("index", view, size, index as bigint);
  switch (kind) {
    case "length":
      return (slots) => BigInt((slots[array] as DataView).byteLength / size);
    case "load":
      return (slots) => {
        const view = slots[array] as DataView;
        return read(view, indexIn(view, slots[first]));
      };
    case "store":
      return (slots): undefined => {
        const view = slots[array] as DataView;
        write(view, indexIn(view, slots[first]), slots[second] as Literal);
      };
    case "subarray":
      return (slots) => {
        const view = slots[array] as DataView;
        const begin = clampBound(Number(slots[first]), view.byteLength / size);
        const end = clampBound(Number(slots[second]), view.byteLength / size);
        return sliceOf(view, begin * size, Math.max(0, end - begin) * size);
      };
  }
}

const clampBound = (bound: number, length: number): number =>
  bound < 0 ? Math.max(0, length + bound) : Math.min(bound, length);

function vectorEvaluator({ operation, type, args, results }: ComputationOf<"vector">, context: Context): Evaluator {
  const variables = (locals: readonly Local[]) => locals.map((id) => ({ id, type: context.locals[id] }));
  return portableEvaluator({ operation, type, args: variables(args), results: variables(results) }, context.host);
}

function platformEvaluator(
  { className, method, args, results }: ComputationOf<"platform">,
  context: Context,
): Evaluator {
  const [argTypes, resultTypes] = [args, results].map((list) => list.map((local) => context.locals[local]));
  const overload = resolvePlatform(className, method, argTypes, resultTypes);
  if (!overload) throw new InvalidIlError(`invalid IL: ${className}.${method} has no such overload`);
  const { arch, sets } = overload.owner;
  return () => {
    throw new Trap(arch === "x64" ? "missingX64Set" : "missingArm64Set", 0n, 0n, setInfo(arch, sets[0]).id);
  };
}

export function evaluatorOf(statement: Exclude<Computation, { kind: "call" }>, context: Context): Evaluator {
  const { locals } = context;
  const [left, right = left] = statement.args;
  const resultType = locals[statement.results[0]];
  switch (statement.kind) {
    case "constant": {
      const { value } = statement;
      return () => value;
    }
    case "copy":
      return (slots) => slots[left];
    case "scalar": {
      const apply = scalarFunction(statement.operation, locals[left] as ScalarType, resultType as ScalarType);
      return (slots) => orDivideByZero(apply(slots[left] as Literal, slots[right] as Literal));
    }
    case "length":
    case "load":
    case "store":
    case "subarray":
      return arrayEvaluator(statement, context);
    case "startsWithin":
      // Two SharedArrayBuffers may be one memory, so the buffers are not compared.
      return (slots) => {
        const [view, other] = [slots[left] as DataView, slots[right] as DataView];
        return BigInt(view.byteOffset >= other.byteOffset && view.byteOffset < other.byteOffset + other.byteLength);
      };
    case "scratch": {
      const bytes = statement.length * elementsOf(laneOf(resultType as ArrayType)).size;
      return () => new DataView(new ArrayBuffer(bytes));
    }
    case "table": {
      // A copy, which starts its buffer, is aligned as the loader aligns a table.
      const view = viewOf(Uint8Array.from(context.tables[statement.table].bytes));
      return () => view;
    }
    case "vector":
      return vectorEvaluator(statement, context);
    case "platform":
      return platformEvaluator(statement, context);
    case "isSupported":
      return () => 0n;
  }
}
