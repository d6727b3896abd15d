// The notation of recipes. A recipe is a function from terms to terms; running it records a list of steps, which the
// interpreter and the back end each carry out in their own way.
//
// A term has every operation as a method. A number, or a scalar term, stands for that value in every lane.

import type { Overload } from "../overload.js";
import {
  bitsOf,
  classOf,
  integerLane,
  isFloat,
  isScalar,
  isSigned,
  isVector,
  type Lane,
  laneOf,
  type ScalarType,
  type Type,
  type VectorClass,
  type VectorType,
  vectorOf,
} from "../types.js";
import { overloadsOn } from "./expand.js";
import type { PortableRow } from "./row.js";
import { INTERNAL, type Operation, PORTABLE, type PortableName } from "./table.js";

/** A value of a recipe. The arguments come first, in order. */
export interface Variable {
  readonly id: number;
  readonly type: Type;
}

export interface Application {
  readonly operation: Operation;
  readonly type: VectorType;
  readonly args: readonly Variable[];
  readonly results: readonly Variable[];
}

export type Step = { readonly results: readonly Variable[] } & (
  | { readonly kind: "literal"; readonly value: number | bigint }
  | ({ readonly kind: "operation" } & Application)
  /** Gives the results of `body` if the condition holds, and else `otherwise`. */
  | {
      readonly kind: "when";
      readonly condition: Variable;
      readonly body: Trace;
      readonly otherwise: readonly Variable[];
    }
);

export interface Trace {
  readonly steps: readonly Step[];
  readonly results: readonly Variable[];
}

export type Operand = Term | number | bigint;

export type Term = TermBase & Record<Exclude<Operation, "as">, (...operands: Operand[]) => Term>;

/** `zero` has the type that the operation was named with, which the arguments do not always tell. */
export type Recipe = (args: readonly Term[], zero: Term) => Term | readonly Term[];

const rowOf = (operation: Operation): PortableRow =>
  operation in INTERNAL ? INTERNAL[operation as keyof typeof INTERNAL] : PORTABLE[operation as PortableName];

const takes = ({ parameters }: Overload, operands: readonly Operand[]): boolean =>
  parameters.length === operands.length &&
  operands.every((operand, position) => {
    const { type } = parameters[position];
    return typeof operand !== "object" || operand.type === type || (isVector(type) && operand.type === laneOf(type));
  });

class Recorder {
  private steps: Step[] = [];
  private count = 0;

  /** `bits` is the width of the type that the recipe was named with. */
  constructor(readonly bits: number) {}

  variable(type: Type): Term {
    return new TermBase(this, this.count++, type) as Term;
  }

  record(operation: Operation, type: VectorType, args: readonly Term[], resultTypes: readonly Type[]): Term {
    const results = resultTypes.map((result) => this.variable(result));
    this.steps.push({ kind: "operation", operation, type, args, results });
    return results[0];
  }

  /** An operand as a term of the given type. */
  convert(operand: Operand, type: Type): Term {
    if (typeof operand === "object" && operand.type === type) return operand;
    if (isVector(type)) return this.record("create", type, [this.convert(operand, laneOf(type))], [type]);
    if (typeof operand === "object" || !isScalar(type)) throw new TypeError(`a recipe has no ${type} to pass`);
    const result = this.variable(type);
    this.steps.push({ kind: "literal", value: literalOf(operand, type), results: [result] });
    return result;
  }

  trace(run: () => Term | readonly Term[] | undefined): Trace {
    const outer = this.steps;
    const steps: Step[] = [];
    this.steps = steps;
    const results = [run() ?? []].flat();
    this.steps = outer;
    return { steps, results };
  }

  when(condition: Term, run: () => readonly Term[], otherwise: readonly Term[]): Term[] {
    const body = this.trace(run);
    const results = otherwise.map(({ type }) => this.variable(type));
    this.steps.push({ kind: "when", condition, body, otherwise, results });
    return results;
  }
}

function literalOf(value: number | bigint, type: ScalarType): number | bigint {
  if (isFloat(type)) return type === "f32" ? Math.fround(Number(value)) : Number(value);
  return (isSigned(type) ? BigInt.asIntN : BigInt.asUintN)(bitsOf(type), BigInt(value));
}

class TermBase implements Variable {
  constructor(
    private readonly recorder: Recorder,
    readonly id: number,
    readonly type: Type,
  ) {}

  get lane(): Lane {
    return laneOf(this.vectorType);
  }

  get laneBits(): number {
    return bitsOf(this.lane);
  }

  /** How many lanes it has, if it has the recipe's own class. */
  get length(): number {
    return this.recorder.bits / this.laneBits;
  }

  /** An operation of this term's type, which need not take the term. */
  invoke(operation: Operation, ...operands: Operand[]): Term {
    const { recorder, vectorType } = this;
    const overload = overloadsOn(rowOf(operation), vectorType).find((candidate) => takes(candidate, operands));
    if (!overload) throw new TypeError(`a recipe misuses ${operation} on ${vectorType}`);
    const args = operands.map((operand, position) => recorder.convert(operand, overload.parameters[position].type));
    return recorder.record(operation, vectorType, args, overload.results);
  }

  /** A vector of this type, with the operand in every lane. */
  like(operand: Operand): Term {
    return this.recorder.convert(operand, this.type);
  }

  /** A constant of this type. */
  tabulate(valueAt: (index: number) => number | bigint): Term {
    const lanes = Array.from({ length: this.length }, (_, index) => this.recorder.convert(valueAt(index), this.lane));
    return this.recorder.record("create", this.vectorType, lanes, [this.type]);
  }

  as(lane: Lane): Term {
    if (lane === this.lane) return this.self;
    return this.recorder.record("as", this.vectorType, [this.self], [vectorOf(classOf(this.vectorType), lane)]);
  }

  asSigned(): Term {
    return this.as(integerLane(this.laneBits, true));
  }

  asUnsigned(): Term {
    return this.as(integerLane(this.laneBits, false));
  }

  resizeTo(vectorClass: VectorClass): Term {
    return this.recorder.record("resize", this.vectorType, [this.self], [vectorOf(vectorClass, this.lane)]);
  }

  /** This, but `replacement` in the lanes of a mask. */
  except(mask: Term, replacement: Operand): Term {
    return mask.as(this.lane).conditionalSelect(replacement, this.self);
  }

  /** Of a mask: `usual`, but `rare()` in its lanes. That is computed only if the mask has any. */
  rarely(rare: () => readonly Term[], usual: readonly Term[]): Term[] {
    const merged = (): Term[] => rare().map((value, position) => usual[position].except(this.self, value));
    return this.recorder.when(this.self.anyMarked(), merged, usual);
  }

  private get self(): Term {
    return this as TermBase as Term;
  }

  private get vectorType(): VectorType {
    return this.type as VectorType;
  }
}

// V8 is slow to add hundreds of properties to a prototype, but not to a dictionary that then becomes one.
const OPERATION_METHODS: Record<string, unknown> = Object.create(null);
for (const operation of [...Object.keys(PORTABLE), ...Object.keys(INTERNAL)] as Operation[]) {
  OPERATION_METHODS[operation] = function (this: Term, ...operands: Operand[]) {
    return this.invoke(operation, this, ...operands);
  };
}
Object.setPrototypeOf(TermBase.prototype, OPERATION_METHODS);

const traces = new WeakMap<Recipe, Map<string, Trace>>();

/** The steps of a recipe, for a type that is `bits` wide on the host at hand. */
export function traceRecipe(recipe: Recipe, type: VectorType, bits: number, argTypes: readonly Type[]): Trace {
  const known = traces.get(recipe) ?? new Map<string, Trace>();
  const key = `${type} ${bits} ${argTypes.join()}`;
  let trace = known.get(key);
  if (!trace) {
    const recorder = new Recorder(bits);
    const args = argTypes.map((argType) => recorder.variable(argType));
    trace = recorder.trace(() => recipe(args, recorder.convert(0, type)));
    traces.set(recipe, known.set(key, trace));
  }
  return trace;
}
