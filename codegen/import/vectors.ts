// The portable operations as nodes. A vector is one node, however wide it is.
//
// Recipes are expanded here, where every pass gets to see their steps, unless the target has a better way. So is all
// that branches, faults or goes through memory.

import { TABLE_NAMES, type TableName } from "../../intrinsics/portable/recipes/constants.js";
import { type Derived, isDerived, type Primitive, RECIPES } from "../../intrinsics/portable/recipes/index.js";
import type { Operation } from "../../intrinsics/portable/table.js";
import { type Trace, traceRecipe, type Variable } from "../../intrinsics/portable/term.js";
import {
  bitsOf,
  bytesOf,
  classBits,
  classOf,
  integerLane,
  isFloat,
  isScalar,
  isSigned,
  laneOf,
  type ScalarType,
  type Type,
  type VectorType,
} from "../../intrinsics/types.js";
import type { ArrayAccess, Parts } from "../ssa/arrays.js";
import type { Address, Builder } from "../ssa/builder.js";
import { uniformValue } from "../ssa/constants.js";
import { divideByConstant, isPowerOfTwo } from "../ssa/division.js";
import { constantOf, type MaskQuery, type Node, type PlainOp, type Shift, type VectorAccess } from "../ssa/graph.js";
import { flat } from "../ssa/lists.js";
import { OPERATIONS } from "../ssa/operations.js";
import {
  hasLanes,
  infoOf,
  isMaskType,
  type LanesType,
  laneBitsOf,
  lanesOf,
  maskOf,
  scalarTypeOf,
  signedLane,
  sizeOf,
  type ValueType,
  widthOf,
  withLane,
} from "../ssa/types.js";
import { exists, type PassContext } from "../target/backend.js";
import { importScalar, literalNode } from "./scalars.js";

/** What the import of an operation knows besides its arguments. */
interface Call {
  /** The type that it was named with. */
  readonly type: LanesType;
  readonly argTypes: readonly Type[];
  /** Of a vector or a scalar. */
  readonly result: ValueType;
}

/** Gives a primitive's result, if it has one. */
type Import = (vectors: Vectors, args: readonly Parts[], call: Call) => Node | undefined;

/** A scalar operand stands for that value in every lane. */
const lanewise =
  (op: PlainOp): Import =>
  ({ builder }, args, { type }) => {
    const operands = args.map(([arg]) => (hasLanes(arg.type) ? arg : builder.typed("splat", type, arg)));
    const value = builder.apply(op, ...operands);
    return isMaskType(value.type) ? builder.typed("fromMask", type, value) : value;
  };

const direct =
  (op: PlainOp): Import =>
  ({ builder }, args, { result }) =>
    builder.typed(op, result, ...flat(args));

const shift =
  (op: Shift): Import =>
  ({ builder }, [[value], [count]]) =>
    builder.apply(op, value, hasLanes(count.type) ? count : builder.cast("i32", count));

const convert: Import = ({ builder }, [[value]], { result }) => builder.convert(value, infoOf(result).lane);

const query =
  (op: MaskQuery): Import =>
  (vectors, [[vector]], { result }) =>
    vectors.builder.cast(result, vectors.query(op, vector));

const shiftMask =
  (direction: 1 | -1): Import =>
  (vectors, [[vector], [count]], { type }) => {
    const { builder } = vectors;
    const lanes = infoOf(type).count;
    if (count.op === "constant" && count.info >= 0n && count.info < lanes) {
      const mask = builder.apply("toMask", vector);
      const shifted = builder.emit("shiftMask", maskOf(type), [mask], direction * Number(count.info));
      return builder.typed("fromMask", type, shifted);
    }
    const marks = vectors.query("bitmask", vector);
    const bits = builder.binary(direction > 0 ? "shiftLeft" : "shiftRightUnsigned", marks, count);
    return vectors.fromBits(type, builder.select(builder.compare("below", count, lanes), bits, 0));
  };

const PRIMITIVES: Readonly<Record<Exclude<Primitive, "isHardwareAccelerated">, Import>> = {
  laneCount: ({ builder }, _, { type }) => builder.constant("i64", infoOf(type).count),
  create: (vectors, args, { type }) => {
    const values = flat(args);
    if (hasLanes(values[0].type)) return vectors.builder.typed("concat", type, values[0], values[1] ?? values[0]);
    return values.length === 1 ? vectors.builder.typed("splat", type, values[0]) : vectors.fromLanes(type, values);
  },
  as: direct("reinterpret"),
  resize: ({ builder }, [[value]], { result }) => {
    const scaled = ({ type }: Node, by: number): LanesType => lanesOf(infoOf(type).lane, infoOf(type).count * by);
    let vector = value;
    while (widthOf(vector.type) > widthOf(result)) vector = builder.typed("lowerHalf", scaled(vector, 1 / 2), vector);
    while (vector.type !== result)
      vector = builder.typed("concat", scaled(vector, 2), vector, builder.constant(vector.type, 0));
    return vector;
  },
  getElement: (vectors, [[vector], [index]], { type, result }) => {
    const { builder, arrays } = vectors;
    const [known, { lane }] = [vectors.checkLane(type, index), infoOf(type)];
    if (known !== undefined) return builder.emit("extractLane", result, [vector], known);
    return arrays.load(lane, arrays.address(vectors.spill(vector), lane, index));
  },
  withElement: (vectors, [[vector], [index], [value]], { type }) => {
    const { builder } = vectors;
    const known = vectors.checkLane(type, index);
    if (known !== undefined) return builder.emit("insertLane", type, [vector, value], known);
    const integers = withLane(type, signedLane(infoOf(type).lane));
    const wanted = builder.typed("splat", integers, builder.cast(scalarTypeOf(infoOf(integers).lane), index));
    const positions = builder.tabulate(integers, (lane) => lane);
    const chosen = builder.apply("equals", positions, wanted);
    return builder.select(chosen, builder.typed("splat", type, value), vector);
  },
  getLower: direct("lowerHalf"),
  getUpper: direct("upperHalf"),
  shuffle: (vectors, [[table], [indices]], { type }) =>
    indices.op === "constant" || exists(vectors.context.costs, "lookUp", type)
      ? vectors.builder.apply("lookUp", table, indices)
      : vectors.shuffleInMemory(table, indices),

  lookUp: (vectors, [[indices], [table], [offset]]) =>
    vectors.readTable(TABLE_NAMES[Number(table.info)], indices, Number(offset.info)),

  load: (vectors, [array, [index]], { type }) => vectors.load(type, vectors.span(type, array, index)),
  store: (vectors, [[value], array, [index]], { type }) => vectors.store(vectors.span(type, array, index), value),
  loadAligned: (vectors, [array, [index]], { type }) => vectors.load(type, vectors.alignedSpan(type, array, index)),
  storeAligned: (vectors, [[value], array, [index]], { type }) =>
    vectors.store(vectors.alignedSpan(type, array, index), value),
  storeAlignedNonTemporal: (vectors, [[value], array, [index]], { type }) => {
    const address = vectors.alignedSpan(type, array, index);
    return void vectors.builder.access("storeNonTemporal", {}, "none", address, sizeOf(type), [value]);
  },
  loadPartial: (vectors, [array, [index], [count], fill], { type }) =>
    vectors.loadPartial(type, ...vectors.partialSpan(type, array, index, count), fill?.[0]),
  storePartial: (vectors, [[value], array, [index], [count]], { type }) =>
    vectors.storePartial(value, ...vectors.partialSpan(type, array, index, count)),
  tryCopyTo: (vectors, [[value], array], { type }) => {
    const { builder, arrays } = vectors;
    const fits = builder.compare("greaterOrEqual", array[1], infoOf(type).count);
    builder.when(fits, () =>
      vectors.store(arrays.address(array, infoOf(type).lane, builder.constant("i64", 0)), value),
    );
    return fits;
  },
  elementsToAlignment: ({ builder, arrays }, [array, [index]], { type }) => {
    const { lane } = infoOf(type);
    const pointer = arrays.pointer(arrays.address(array, lane, index));
    const bytes = builder.binary("and", builder.apply("negate", pointer), sizeOf(type) - 1);
    return builder.binary("shiftRightUnsigned", bytes, Math.log2(bytesOf(lane)));
  },

  add: lanewise("add"),
  subtract: lanewise("subtract"),
  multiply: lanewise("multiply"),
  divide: (vectors, args, call) =>
    isFloat(infoOf(call.type).lane)
      ? lanewise("divide")(vectors, args, call)
      : vectors.divideIntegers(call.type, flat(args)),
  negate: lanewise("negate"),
  abs: lanewise("abs"),
  min: lanewise("min"),
  max: lanewise("max"),
  sqrt: lanewise("sqrt"),
  floor: lanewise("floor"),
  ceiling: lanewise("ceiling"),
  truncate: lanewise("truncate"),
  round: lanewise("round"),
  multiplyAddEstimate: ({ builder, context }, [[left], [right], [addend]]) =>
    context.costs.fusesEstimates(builder.at)
      ? builder.apply("fusedMultiplyAdd", left, right, addend)
      : builder.apply("add", addend, builder.apply("multiply", left, right)),
  sum: ({ builder }, [vector], { result }) => builder.emit("reduce", result, vector, "add"),
  shiftLeft: shift("shiftLeft"),
  shiftRightLogical: shift("shiftRightUnsigned"),
  shiftRightArithmetic: shift("shiftRightSigned"),

  convertToSingle: convert,
  convertToDouble: convert,
  convertToInt32: convert,
  convertToUInt32: convert,
  convertToInt64: convert,
  convertToUInt64: convert,
  widenLower: direct("widenLower"),
  widenUpper: direct("widenUpper"),
  narrow: direct("narrow"),

  equals: lanewise("equals"),
  lessThan: lanewise("lessThan"),
  lessThanOrEqual: lanewise("lessThanOrEqual"),
  bitwiseAnd: lanewise("and"),
  bitwiseOr: lanewise("or"),
  xor: lanewise("xor"),
  andNot: lanewise("andNot"),
  onesComplement: lanewise("not"),
  conditionalSelect: lanewise("bitSelect"),
  maskFromBits: (vectors, [[bits]], { type, argTypes }) =>
    vectors.fromBits(type, importScalar(vectors.builder, "convert", argTypes[0] as ScalarType, "u64", [bits])),
  shiftMaskLeft: shiftMask(1),
  shiftMaskRight: shiftMask(-1),
  extractMostSignificantBits: query("bitmask"),
  allMarked: query("allTrue"),
  noneMarked: query("noneTrue"),
  anyMarked: (vectors, [[vector]]) => vectors.builder.opposite(vectors.query("noneTrue", vector)),
  countMarked: query("countTrue"),
  indexOfMarked: query("firstTrue"),
  lastIndexOfMarked: query("lastTrue"),
};

/** Operations whose recipe gives way to one node, if the target has it. Only a `…Native` one may then give other bits. */
const SHORTCUTS: Readonly<Partial<Record<Derived, PlainOp>>> = {
  addSaturate: "addSaturate",
  subtractSaturate: "subtractSaturate",
  fusedMultiplyAdd: "fusedMultiplyAdd",
  minNative: "minNative",
  maxNative: "maxNative",
  isNaN: "isNaN",
  convertToInt32Native: "convertNative",
  convertToInt64Native: "convertNative",
  narrowWithSaturation: "narrowSaturate",
  narrowWithUnsignedSaturation: "narrowSaturate",
};

export class Vectors {
  constructor(
    readonly builder: Builder,
    readonly arrays: ArrayAccess,
    readonly context: PassContext,
  ) {}

  /** `cause` is what gets the blame if the answer depends on the width of `Vector<T>`. */
  typeOf(type: VectorType | ScalarType, cause: string): ValueType {
    if (isScalar(type)) return scalarTypeOf(type);
    const hostBits = classOf(type) === "Vector" ? this.context.target.vectorBits(this.builder.at, cause) : 0;
    return lanesOf(laneOf(type), classBits(classOf(type), hostBits) / bitsOf(laneOf(type)));
  }

  portable(
    name: Operation,
    named: VectorType,
    args: readonly Parts[],
    argTypes: readonly Type[],
    resultType: Type | undefined,
    cause = `${classOf(named)}.${name}`,
  ): Parts[] {
    const { builder, context } = this;
    if (name === "isHardwareAccelerated") {
      // `Vector<T>` is always as wide as some register, so the answer does not depend on its width.
      const isAccelerated = context.costs.isAccelerated(classBits(classOf(named), 128), builder.at, cause);
      return [[builder.constant("i32", Number(isAccelerated))]];
    }
    const type = this.typeOf(named, cause) as LanesType;
    const result = resultType ? this.typeOf(resultType as VectorType, cause) : "none";
    const call = { type, argTypes, result };
    if (!isDerived(name)) {
      const value = PRIMITIVES[name](this, args, call);
      return value ? [[value]] : [];
    }
    const op = SHORTCUTS[name];
    if (op && exists(context.costs, op, result, type))
      return [[(op === "isNaN" ? lanewise : direct)(op)(this, args, call) as Node]];
    return this.follow(traceRecipe(RECIPES[name], named, widthOf(type), argTypes), [...args], cause);
  }

  /** Carries out a recipe's steps on `values`, which are by variable. */
  private follow({ steps, results }: Trace, values: Parts[], cause: string): Parts[] {
    const { builder } = this;
    const valuesOf = (variables: readonly Variable[]): Parts[] => variables.map(({ id }) => values[id]);
    for (const step of steps) {
      let outcome: readonly Parts[];
      if (step.kind === "literal") {
        outcome = [[literalNode(builder, step.results[0].type as ScalarType, step.value)]];
      } else if (step.kind === "operation") {
        const argTypes = step.args.map(({ type }) => type);
        outcome = this.portable(step.operation, step.type, valuesOf(step.args), argTypes, step.results[0]?.type, cause);
      } else {
        const rare = (): Parts => flat(this.follow(step.body, values, cause));
        const isUsual = (): Node => builder.opposite(values[step.condition.id][0]);
        outcome = builder.expect([isUsual], () => flat(valuesOf(step.otherwise)), rare).map((node) => [node]);
      }
      for (let slot = 0; slot < step.results.length; slot++) values[step.results[slot].id] = outcome[slot];
    }
    return valuesOf(results);
  }

  query(op: MaskQuery, vector: Node): Node {
    return this.builder.typed(op, OPERATIONS[op].result as ValueType, this.builder.apply("toMask", vector));
  }

  fromBits(type: LanesType, bits: Node): Node {
    return this.builder.typed("fromMask", type, this.builder.typed("maskFromBits", maskOf(type), bits));
  }

  /** Constants go in first, where they fold. */
  fromLanes(type: LanesType, lanes: readonly Node[]): Node {
    const { builder } = this;
    if (widthOf(type) > 128) {
      const middle = lanes.length / 2;
      const halves = [lanes.slice(0, middle), lanes.slice(middle)];
      const halfType = lanesOf(infoOf(type).lane, middle);
      return builder.typed("concat", type, ...halves.map((half) => this.fromLanes(halfType, half)));
    }
    const constants = builder.tabulate(type, (index) => constantOf(lanes[index]) ?? 0);
    return lanes.reduce(
      (vector, lane, index) =>
        lane.op === "constant" ? vector : builder.emit("insertLane", type, [vector, lane], index),
      constants,
    );
  }

  /** Unless the divisor is one constant, it goes a lane at a time, since any may fault. */
  divideIntegers(type: LanesType, operands: readonly Node[]): Node {
    const { builder } = this;
    const { lane, count } = infoOf(type);
    const signed = isSigned(lane);
    const divisor = BigInt(uniformValue(operands[1]) ?? 0);
    const multiplies = exists(this.context.costs, signed ? "multiplyHighSigned" : "multiplyHighUnsigned", type);
    if (divisor !== 0n && (multiplies || isPowerOfTwo(divisor)))
      return divideByConstant(builder, signed ? "divideSigned" : "divideUnsigned", operands[0], divisor);
    const quotientAt = (index: number): Node => {
      const lanes = operands.map((each) =>
        hasLanes(each.type) ? builder.emit("extractLane", scalarTypeOf(lane), [each], index) : each,
      );
      return importScalar(builder, "divide", lane, lane, lanes);
    };
    const quotients = Array.from({ length: count }, (_, index) => quotientAt(index));
    return this.fromLanes(type, quotients);
  }

  /** Checks a lane index. Returns it if it is a constant. */
  checkLane(type: LanesType, index: Node): number | undefined {
    const { count } = infoOf(type);
    this.arrays.check([index, this.builder.constant("i64", count)], { count: 1, site: this.arrays.site("lane") });
    return index.op === "constant" ? Number(index.info & BigInt(count - 1)) : undefined;
  }

  /** Puts a vector in a scratch array. */
  spill(vector: Node): Parts {
    const array = [this.arrays.reserve(sizeOf(vector.type))];
    this.store(this.arrays.address(array, "u8", this.builder.constant("i64", 0)), vector);
    return array;
  }

  /** A loop replaces each index by its lane. */
  shuffleInMemory(table: Node, indices: Node): Node {
    const { builder, arrays } = this;
    const { count } = infoOf(table.type);
    const lane = integerLane(laneBitsOf(table.type), false);
    const [source, result] = [this.spill(table), this.spill(indices)];
    const start = builder.constant("i64", 0);
    const read = (array: Parts, index: Node): Node => arrays.load(lane, arrays.address(array, lane, index));
    const header = builder.beginLoop([start]);
    const [position] = header.parameters;
    const index = importScalar(builder, "convert", lane, "int", [read(result, position)]);
    const isInside = builder.compare("below", index, count);
    const value = builder.select(isInside, read(source, builder.binary("and", index, count - 1)), 0);
    builder.store(arrays.address(result, lane, position), value, bytesOf(lane));
    const next = builder.binary("add", position, 1);
    builder.repeatWhile(builder.compare("less", next, count), header, [next]);
    return this.load(table.type, arrays.address(result, lane, start));
  }

  /**
   * Doubles from one of the recipes' tables. It loads two neighbours for each lane and picks one, so that the look-up of
   * the other shares the loads. A lone lane is copied, since junk beside it might become subnormal, which is slow.
   */
  readTable(table: TableName, indices: Node, column: number): Node {
    const { builder } = this;
    const { count } = infoOf(indices.type);
    const base = builder.emit("table", "i64", [], table);
    const pairsFrom = (first: number, lanes: number): Node => {
      if (lanes > 2) {
        const halves = [first, first + lanes / 2].map((start) => pairsFrom(start, lanes / 2));
        return builder.typed("concat", lanesOf("f64", lanes), ...halves);
      }
      const index = builder.emit("extractLane", "i64", [indices], first);
      return this.load("f64x2", { base, index, scale: 8, offset: 8 * (column & ~1) });
    };
    if (count === 1) {
      const twice = builder.emit("pick", "f64x2", [pairsFrom(0, 2)], [column & 1, column & 1]);
      return builder.typed("lowerHalf", "f64x1", twice);
    }
    const order = Array.from({ length: count }, (_, lane) => (lane % 2) * count + (lane & ~1) + (column & 1));
    return builder.emit("pick", lanesOf("f64", count), [pairsFrom(0, count), pairsFrom(1, count)], order);
  }

  load(type: ValueType, address: Address): Node {
    return this.builder.load(type, address, sizeOf(type));
  }

  store(address: Address, vector: Node): undefined {
    this.builder.store(address, vector, sizeOf(vector.type));
  }

  span(type: LanesType, array: Parts, index: Node): Address {
    return this.arrays.span(array, infoOf(type).lane, index, infoOf(type).count);
  }

  alignedSpan(type: LanesType, array: Parts, index: Node): Address {
    const address = this.span(type, array, index);
    this.arrays.requireAligned(address, sizeOf(type));
    return address;
  }

  /** Checks a partial access. Returns its address, and how many lanes it has. */
  partialSpan(type: LanesType, array: Parts, index: Node, wanted: Node): [Address, Node] {
    const { builder, arrays } = this;
    const { lane, count } = infoOf(type);
    const lanes = builder.min(builder.max(wanted, 0), count);
    const known = Number(constantOf(lanes) ?? 0);
    return [known > 0 ? arrays.span(array, lane, index, known) : arrays.variableSpan(array, lane, index, lanes), lanes];
  }

  loadPartial(type: LanesType, address: Address, lanes: Node, fill: Node | undefined): Node {
    const { builder } = this;
    const filler = fill ? builder.typed("splat", type, fill) : builder.constant(type, 0);
    const active = (): Node => builder.typed("firstLanes", maskOf(type), lanes);
    if (exists(this.context.costs, "loadMasked", type))
      return builder.access("loadMasked", {}, type, address, sizeOf(type), [active(), filler]);
    const [loaded] = builder.choose(
      builder.compare("equal", lanes, infoOf(type).count),
      () => [this.load(type, address)],
      () => [builder.access("loadPartial", {}, type, address, sizeOf(type), [lanes])],
    );
    return constantOf(filler) === 0n ? loaded : builder.select(active(), loaded, filler);
  }

  storePartial(vector: Node, address: Address, lanes: Node): undefined {
    const { builder } = this;
    const { type } = vector;
    const storeSome = (op: VectorAccess, which: Node): undefined =>
      void builder.access(op, {}, "none", address, sizeOf(type), [vector, which]);
    if (exists(this.context.costs, "storeMasked", type))
      return storeSome("storeMasked", builder.typed("firstLanes", maskOf(type), lanes));
    builder.when(
      builder.compare("equal", lanes, infoOf(type).count),
      () => this.store(address, vector),
      () => storeSome("storePartial", lanes),
    );
  }
}
