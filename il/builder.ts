import type { Position } from "../abi/position.js";
import type { ScalarType, Type } from "../intrinsics/types.js";
import type { Computation, IlFunction, Label, Literal, Local, Statement } from "./module.js";
import { SCALAR_OPERATIONS, type ScalarOperation } from "./scalar-operations.js";

type OmitFromEach<Union, Key extends PropertyKey> = Union extends unknown ? Omit<Union, Key> : never;

/** A statement before it is given the builder's position. */
export type Unlocated = OmitFromEach<Statement, "at">;

/** What a computation does, apart from the locals that it does it to. */
export type Action = OmitFromEach<Computation, "at" | "args" | "results">;

export type FunctionAttributes = Partial<Pick<IlFunction, "inlining" | "unchecked" | "bypassReadyToRun" | "maxDepth">>;

/** Assembles one function, statement by statement. Parameter n is local n. */
export class FunctionBuilder {
  /** The position given to the statements emitted from now on. */
  at: Position;
  /** How many statements have been emitted, at any depth. */
  emitted = 0;

  private readonly declaredAt: Position;
  private readonly parameterCount: number;
  private readonly locals: Type[];
  private labelCount = 0;
  private body: Statement[] = [];

  constructor(parameters: readonly Type[], at: Position) {
    this.at = at;
    this.declaredAt = at;
    this.parameterCount = parameters.length;
    this.locals = [...parameters];
  }

  newLocal(type: Type): Local {
    return this.locals.push(type) - 1;
  }

  typeOf(local: Local): Type {
    return this.locals[local];
  }

  newLabel(): Label {
    return this.labelCount++;
  }

  emit(statement: Unlocated): void {
    this.emitted++;
    this.body.push({ ...statement, at: this.at });
  }

  /** Returns what `build` emits, instead of adding it to the current body. The position is restored afterwards. */
  collect(build: () => void): Statement[] {
    const { body: outer, at } = this;
    const nested: Statement[] = [];
    this.body = nested;
    try {
      build();
    } finally {
      this.body = outer;
      this.at = at;
    }
    return nested;
  }

  /** Adds statements that were collected earlier. They keep their positions. */
  append(statements: readonly Statement[]): void {
    for (const statement of statements) this.body.push(statement);
  }

  /** Emits a computation whose results are new locals. */
  compute(action: Action, args: readonly Local[], resultTypes: readonly Type[]): Local[] {
    const results = resultTypes.map((type) => this.newLocal(type));
    this.emit({ ...action, args, results });
    return results;
  }

  constant(type: ScalarType, value: Literal): Local {
    return this.compute({ kind: "constant", value }, [], [type])[0];
  }

  /** Only `convert` and `reinterpret` need to be told their result type. */
  scalar(operation: ScalarOperation, args: readonly Local[], resultType?: ScalarType): Local {
    const implied = SCALAR_OPERATIONS[operation].result === "boolean" ? "boolean" : this.typeOf(args[0]);
    return this.compute({ kind: "scalar", operation }, args, [resultType ?? implied])[0];
  }

  copy(target: Local, source: Local): void {
    this.emit({ kind: "copy", args: [source], results: [target] });
  }

  finish(name: string, results: readonly Type[], attributes: FunctionAttributes = {}): IlFunction {
    const { declaredAt: at, locals, parameterCount, body } = this;
    const { inlining = "auto", unchecked = false, bypassReadyToRun = false, maxDepth = 0 } = attributes;
    return { name, at, locals, parameterCount, results, body, inlining, unchecked, bypassReadyToRun, maxDepth };
  }
}
