// The IL statements that compute values, other than calls.

import type { Computation, IlFunction, Local, Program } from "../../il/module.js";
import { type OwnedOverload, platformClass, resolvePlatform } from "../../intrinsics/catalog.js";
import type { PlatformClass } from "../../intrinsics/platform.js";
import { type ArrayType, bytesOf, isArray, laneOf, type ScalarType, type Type } from "../../intrinsics/types.js";
import { type InstructionSet, setInfo } from "../../isa/sets.js";
import { ArrayAccess, type Parts } from "../ssa/arrays.js";
import type { Builder } from "../ssa/builder.js";
import type { Node } from "../ssa/graph.js";
import { flat } from "../ssa/lists.js";
import type { ValueType } from "../ssa/types.js";
import type { PassContext } from "../target/backend.js";
import { importIntrinsic } from "./intrinsics.js";
import { importScalar, literalNode } from "./scalars.js";
import { Vectors } from "./vectors.js";

type Operation = Exclude<Computation, { kind: "call" }>;

const COMMUTATIVE: ReadonlySet<string> = new Set(["add", "multiply", "multiplyAddEstimate"]);

export class Computations {
  /**
   * The operand that was loaded last goes second, where an instruction can read it from memory. The order of float
   * operands decides which NaN comes out, so it is settled here, from the IL alone, and never changed again.
   */
  private readonly loadOrder = new Map<Parts, number>();
  private readonly arrays: ArrayAccess;
  private readonly vectors: Vectors;

  constructor(
    private readonly builder: Builder,
    private readonly program: Program,
    private readonly context: PassContext,
  ) {
    this.arrays = new ArrayAccess(builder);
    this.vectors = new Vectors(builder, this.arrays, context);
  }

  partTypes(type: Type): ValueType[] {
    return isArray(type) ? ["i64", "i64"] : [this.vectors.typeOf(type, `a ${type} argument or result`)];
  }

  /** Splits the nodes that cross a call into values of the given types. */
  regroup(types: readonly Type[], nodes: readonly Node[]): Parts[] {
    const rest = [...nodes];
    return types.map((type) => {
      const parts = rest.splice(0, isArray(type) ? 2 : 1);
      return isArray(type) ? [parts[0], this.builder.emit("length", "i64", [parts[1]], null)] : parts;
    });
  }

  import(statement: Operation, args: readonly Parts[], source: IlFunction): readonly Parts[] {
    const operation = "operation" in statement ? statement.operation : statement.kind;
    const commutes =
      COMMUTATIVE.has(operation) && source.locals[statement.args[0]] === source.locals[statement.args[1]];
    const swaps = commutes && (this.loadOrder.get(args[0]) ?? -1) > (this.loadOrder.get(args[1]) ?? -1);
    const results = this.compute(statement, swaps ? [args[1], args[0], ...args.slice(2)] : args, source);
    if (operation === "load") this.loadOrder.set(results[0], this.loadOrder.size);
    return results;
  }

  private compute(statement: Operation, args: readonly Parts[], source: IlFunction): readonly Parts[] {
    const { builder, arrays } = this;
    const operandType = source.locals[statement.args[0]];
    const resultType = source.locals[statement.results[0]];
    const typesOf = (locals: readonly Local[]): Type[] => locals.map((local) => source.locals[local]);
    arrays.checked = !source.unchecked;
    switch (statement.kind) {
      case "constant":
        return [[literalNode(builder, resultType as ScalarType, statement.value)]];
      case "copy":
        return args;
      case "scalar": {
        const [from, to] = [operandType, resultType] as ScalarType[];
        return [[importScalar(builder, statement.operation, from, to, flat(args))]];
      }
      case "length":
        return [[args[0][1]]];
      case "load":
      case "store": {
        const element = laneOf(operandType as ArrayType);
        const address = arrays.span(args[0], element, args[1][0], 1, "index");
        if (statement.kind === "load") return [[arrays.load(element, address)]];
        builder.store(address, args[2][0], bytesOf(element));
        return [];
      }
      case "subarray":
        return [arrays.subarray(args[0], laneOf(operandType as ArrayType), args[1][0], args[2][0])];
      case "startsWithin":
        return [[arrays.startsWithin(args[0], args[1], laneOf(source.locals[statement.args[1]] as ArrayType))]];
      case "scratch":
        return [arrays.scratch(laneOf(resultType as ArrayType), statement.length, this.context.costs.nativeBits)];
      case "table": {
        const { element, bytes } = this.program.tables[statement.table];
        const address = builder.emit("table", "i64", [], statement.table);
        return [[address, builder.constant("i64", bytes.length / bytesOf(element))]];
      }
      case "vector":
        return this.vectors.portable(statement.operation, statement.type, args, typesOf(statement.args), resultType);
      case "isSupported": {
        const { className } = statement;
        const missing = this.missingSet(platformClass(className) as PlatformClass, `${className}.isSupported`);
        return [[builder.constant("i32", Number(missing === undefined))]];
      }
      case "platform": {
        const { className, method } = statement;
        const overload = resolvePlatform(className, method, typesOf(statement.args), typesOf(statement.results));
        return this.platform(overload as OwnedOverload, args);
      }
    }
  }

  /** No host that runs this code has another architecture's sets, so that answer needs no record. */
  private missingSet({ arch, sets }: PlatformClass, cause: string): InstructionSet | undefined {
    return arch === this.context.target.arch ? this.context.target.missing(sets, this.builder.at, cause) : sets[0];
  }

  private platform(overload: OwnedOverload, args: readonly Parts[]): readonly Parts[] {
    const { builder } = this;
    const { owner } = overload;
    const missing = this.missingSet(owner, `${owner.name}.${overload.method}`);
    if (missing) {
      const kind = owner.arch === "x64" ? "missingX64Set" : "missingArm64Set";
      builder.fault({ kind, detail: setInfo(owner.arch, missing).id, at: builder.at });
      return [];
    }
    return importIntrinsic(this.vectors, overload, args).map((node) => [node]);
  }
}
