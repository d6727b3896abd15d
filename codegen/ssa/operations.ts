// Every operation of the graph: what it means, the types that it takes, and the properties that passes ask about.
//
// An operation means what its namesake in the IL does, and on vectors it does that in each lane. Before `lower`, none
// but an intrinsic names an instruction.

import {
  type Accessing,
  type Bitwise,
  type Comparison,
  Effect,
  type Info,
  type Intrinsic,
  type Op,
  type Shift,
} from "./graph.js";
import type { TypeKind } from "./types.js";

/** A type, by how it relates to the operation's subject `T`. The verifier reads these. */
export type Role =
  | ("T" | "i32" | "i64" | "none" | "any")
  /** One of its lanes, its mask, a mask of as many lanes, and what selects between two of it. */
  | ("lane" | "mask" | "anyMask" | "condition")
  /** `T` itself, or for a vector an `i32`. */
  | "count"
  /** Another type with as many lanes, with as many bits, and with integer lanes of the same size. */
  | ("sameCount" | "sameBits" | "indices")
  /** Half as many lanes: of the same size, and of twice the size. */
  | ("half" | "wide");

export interface Operation {
  /** What `T` may be. */
  readonly on: readonly TypeKind[];
  readonly operands: readonly Role[];
  /** Any further operands. */
  readonly rest?: Role;
  readonly result: Role;
  /** `null` where the node's own info says. */
  readonly effect: Effect | null;
  /** Each lane of the result depends only on the same lane of the operands. */
  readonly lanewise?: boolean;
  /** On integers. Floats never do, since their order decides which NaN comes out. */
  readonly commutes?: boolean;
  /** Roughly in simple instructions, unless the target says otherwise. */
  readonly cost: number;
  /** The same on vectors, if that differs. */
  readonly vectorCost?: number;
  /** It exists only before `lower`, or only after. By default, it is on both sides for scalar integers. */
  readonly stage?: "neutral" | "machine" | "both";
}

/** The cost of an operation that the target lacks. Whoever makes one asks first. */
export const ABSENT = Number.POSITIVE_INFINITY;

const INTEGER: readonly TypeKind[] = ["integer"];
const INTEGER_VECTORS: readonly TypeKind[] = ["integerLanes"];
const FLOAT_VECTORS: readonly TypeKind[] = ["floatLanes"];
const MASKS: readonly TypeKind[] = ["mask"];
const INTEGERS = [...INTEGER, ...INTEGER_VECTORS];
const FLOATS: readonly TypeKind[] = ["float", "floatLanes"];
const VECTORS = [...INTEGER_VECTORS, ...FLOAT_VECTORS];
const NUMBERS = [...INTEGERS, ...FLOATS];
const BITS = [...INTEGER, ...VECTORS, ...MASKS];
const ANY: readonly TypeKind[] = [...NUMBERS, "mask", "register", "none"];

type Options = Partial<Operation>;

const row = (on: readonly TypeKind[], operands: readonly Role[], result: Role, options?: Options): Operation => ({
  ...{ on, operands, result, effect: Effect.pure, cost: 1 },
  ...options,
});
const unary = (on: readonly TypeKind[], options?: Options): Operation =>
  row(on, ["T"], "T", { lanewise: true, ...options });
const binary = (on: readonly TypeKind[], options?: Options): Operation =>
  unary(on, { operands: ["T", "T"], ...options });
const shift = (options?: Options): Operation => binary(INTEGERS, { operands: ["T", "count"], ...options });
const comparison = (): Operation => binary(VECTORS, { result: "mask" });
const query = (result: Role, cost: number): Operation => row(MASKS, ["T"], result, { cost });
/** At `base + index * scale + offset`. */
const access = (effect: Effect | null, operands: readonly Role[], result: Role, options?: Options): Operation =>
  row(VECTORS, ["i64", "i64", ...operands], result, { effect, ...options });

const COMMUTES = { commutes: true };
const FREE = { cost: 0 };
const OPTIONAL = { vectorCost: ABSENT };
const SLOW = { cost: 8 };
const NEUTRAL = { stage: "neutral" } as const;
const EVERYWHERE = { on: ANY, stage: "both" } as const;
const INSTRUCTION = { on: ANY, rest: "any", stage: "machine" } as const;
/** Earlier code has ruled out a zero divisor and MIN / -1, so these cannot move above it. */
const DIVISION = binary(INTEGER, { effect: Effect.pinned });

export const OPERATIONS: Readonly<Record<Op, Operation>> = {
  constant: row(ANY, [], "T", EVERYWHERE),
  /** The addresses of a scratch array and of a read-only table. */
  scratch: row(INTEGER, [], "i64"),
  table: row(INTEGER, [], "i64"),
  parameter: row(ANY, [], "T", { ...EVERYWHERE, effect: Effect.pinned }),

  add: binary(NUMBERS, COMMUTES),
  subtract: binary(NUMBERS),
  multiply: binary(NUMBERS, COMMUTES),
  negate: unary(NUMBERS),
  and: binary(BITS, COMMUTES),
  or: binary(BITS, COMMUTES),
  xor: binary(BITS, COMMUTES),
  not: unary(BITS),
  /** Counts wrap at the width of a lane. */
  shiftLeft: shift(),
  shiftRightSigned: shift(),
  shiftRightUnsigned: shift(),
  rotateLeft: binary(INTEGERS, OPTIONAL),
  leadingZeros: unary(INTEGERS, OPTIONAL),
  popCount: unary(INTEGERS, OPTIONAL),
  multiplyHighSigned: binary(INTEGERS, OPTIONAL),
  multiplyHighUnsigned: binary(INTEGERS, OPTIONAL),
  select: row(ANY, ["condition", "T", "T"], "T", { ...EVERYWHERE, lanewise: true }),

  /** An address plus bytes. Unlike `add` it is never reassociated, so the array behind an address stays visible. */
  advance: row(INTEGER, ["i64", "i64"], "i64"),
  /** The argument itself, known to be an array's length. */
  length: row(INTEGER, ["i64"], "i64", FREE),
  trailingZeros: unary(INTEGER),
  divideSigned: DIVISION,
  divideUnsigned: DIVISION,
  remainderSigned: DIVISION,
  remainderUnsigned: DIVISION,
  /** From the argument's low bits. */
  extend: row(INTEGER, ["sameCount"], "T"),
  /** An `i64`'s low half. After `lower`, also a register at another width, whose new bits are junk. */
  cast: row(ANY, ["any"], "T", { ...EVERYWHERE, ...FREE }),
  /** 0 or 1. It is nearly always a part of the branch or selection that uses it. */
  compare: row(["integer", "float"], ["T", "T"], "i32", { stage: "both", ...FREE }),

  divide: binary(FLOATS, SLOW),
  sqrt: unary(FLOATS, SLOW),
  floor: unary(FLOATS),
  ceiling: unary(FLOATS),
  truncate: unary(FLOATS),
  round: unary(FLOATS),
  /** Such as `exp`. It is one node until `expand-functions`, so that the vectoriser can widen it. */
  elementary: unary(FLOATS, { rest: "T", cost: 48 }),
  /** For scalar integers these three are selections. See idioms.ts. */
  abs: unary(["float", ...VECTORS]),
  min: binary(["float", ...VECTORS], COMMUTES),
  max: binary(["float", ...VECTORS], COMMUTES),
  /** Between vectors, lanes change size only if each vector fits the width of the target's loops. */
  convert: unary(NUMBERS, { ...NEUTRAL, operands: ["sameCount"] }),
  reinterpret: row(NUMBERS, ["sameBits"], "T", { ...NEUTRAL, vectorCost: 0 }),

  andNot: binary([...VECTORS, ...MASKS]),
  /** `(bits, ifSet, ifClear)` */
  bitSelect: binary(VECTORS, { operands: ["T", "T", "T"] }),
  equals: comparison(),
  lessThan: comparison(),
  lessThanOrEqual: comparison(),

  // Where the target lacks one of these, the importer uses the recipe of its portable operation.
  addSaturate: binary(INTEGER_VECTORS, { ...OPTIONAL, ...COMMUTES }),
  subtractSaturate: binary(INTEGER_VECTORS, OPTIONAL),
  fusedMultiplyAdd: binary(FLOAT_VECTORS, { ...OPTIONAL, operands: ["T", "T", "T"] }),
  minNative: binary(FLOAT_VECTORS, OPTIONAL),
  maxNative: binary(FLOAT_VECTORS, OPTIONAL),
  isNaN: unary(FLOAT_VECTORS, { ...OPTIONAL, result: "mask" }),
  convertNative: unary(FLOAT_VECTORS, { ...OPTIONAL, result: "indices" }),
  narrowSaturate: row(INTEGER_VECTORS, ["wide", "wide"], "T", OPTIONAL),

  /** These two take the low bits of an integer. */
  splat: row(VECTORS, ["lane"], "T", { cost: 2 }),
  insertLane: row(VECTORS, ["T", "lane"], "T"),
  extractLane: row(VECTORS, ["T"], "lane", { cost: 2 }),
  lowerHalf: row(VECTORS, ["T"], "half", FREE),
  upperHalf: row(VECTORS, ["T"], "half"),
  concat: row(VECTORS, ["half", "half"], "T"),
  /** The lanes of its operands, laid end to end, that have the given indices. -1 gives zero. */
  pick: row(VECTORS, ["T"], "T", { rest: "T" }),
  /** The same for indices in a vector. Any that is out of range gives zero. */
  lookUp: row(VECTORS, ["T", "indices"], "T", OPTIONAL),
  widenLower: row(VECTORS, ["T"], "wide"),
  widenUpper: row(VECTORS, ["T"], "wide"),
  narrow: row(VECTORS, ["wide", "wide"], "T", { cost: 2 }),
  /** Combines the upper half with the lower until one lane is left. */
  reduce: row(VECTORS, ["T"], "lane", { cost: 6 }),
  /** Sums the distances between each eight pairs of unsigned bytes into 64 bits. */
  sumDistances: row(INTEGER_VECTORS, ["T", "T"], "sameBits", OPTIONAL),
  /** Multiplies `i16` lanes, and adds neighbouring products. */
  sumProducts: row(INTEGER_VECTORS, ["T", "T"], "wide", OPTIONAL),

  /** The top bit of each lane. */
  toMask: unary(VECTORS, { result: "mask", ...FREE }),
  /** All ones or all zeros in each lane. */
  fromMask: unary(VECTORS, { operands: ["mask"], ...FREE }),
  resizeMask: unary(MASKS, { operands: ["anyMask"] }),
  /** Bits beyond the lanes are ignored. */
  maskFromBits: row(MASKS, ["i64"], "T", { cost: 3 }),
  /** So many lanes, from none to all. */
  firstLanes: row(MASKS, ["i64"], "T", { cost: 2 }),
  /** Moves lanes up, or down if negative, by less than there are. */
  shiftMask: row(MASKS, ["T"], "T"),
  bitmask: query("i64", 2),
  allTrue: query("i32", 1),
  noneTrue: query("i32", 1),
  countTrue: query("i64", 3),
  /** These two give -1 if there is none. */
  firstTrue: query("i64", 4),
  lastTrue: query("i64", 4),

  load: access(Effect.reads, [], "T", EVERYWHERE),
  store: access(Effect.writes, ["T"], "none", EVERYWHERE),
  /** To an aligned address, past the caches. */
  storeNonTemporal: access(Effect.writes, ["T"], "none"),
  /** These touch only the lanes of the mask. A load takes the others from its last operand. */
  loadMasked: access(Effect.reads, ["anyMask", "T"], "T", OPTIONAL),
  storeMasked: access(Effect.writes, ["T", "anyMask"], "none", OPTIONAL),
  /** The same, but the other lanes lie in an array too, so its instruction may fault on them. */
  storeSelected: access(Effect.writes, ["T", "anyMask"], "none", OPTIONAL),
  /** These touch only so many lanes, which are fewer than all. A load gives zero in the others. */
  loadPartial: access(Effect.reads, ["i64"], "T", { cost: 16 }),
  storePartial: access(Effect.writes, ["T", "i64"], "none", { cost: 16 }),

  /** `(index, length)`: faults unless `count` elements from the index lie within the length. */
  check: row(ANY, ["i64", "i64"], "none", { ...NEUTRAL, ...FREE, effect: Effect.traps }),
  /** `(condition, …the fault's operands)`: faults unless the condition holds. */
  guard: row(ANY, ["i32"], "none", { ...EVERYWHERE, rest: "i64", effect: Effect.traps }),
  /** Any number from zero up to its argument: the method does the same whichever it is. See loops/version.ts. */
  iterations: row(INTEGER, ["i64"], "i64", { ...NEUTRAL, ...FREE, effect: Effect.reads }),
  call: row(ANY, [], "none", { ...EVERYWHERE, rest: "any", effect: Effect.writes }),
  /** One of the several results of its argument. */
  result: row(ANY, ["none"], "T", { ...EVERYWHERE, effect: Effect.pinned }),

  /** Its operands are its row's parameters, with an array as an address and a length. */
  intrinsic: row(ANY, [], "T", { ...NEUTRAL, rest: "any", effect: null }),
  /** The same, but with its array and index as an address that comes first, and has been checked. */
  intrinsicAccess: access(null, [], "T", { ...NEUTRAL, on: ANY, rest: "any" }),

  machine: row(ANY, [], "T", INSTRUCTION),
  /** It reads what its access says, or if a gather, anywhere. */
  machineLoad: access(Effect.reads, [], "T", INSTRUCTION),
  /** It may do anything to memory, unless it is a hint and has no bytes. */
  machineStore: access(Effect.writes, [], "none", INSTRUCTION),
  /** It runs exactly where it is, and may do anything to memory. */
  machineEffect: row(ANY, [], "none", { ...INSTRUCTION, effect: Effect.writes }),
};

export function effectOf<K extends Op>(op: K, info: Info[K]): Effect {
  if (op === "machineStore" && (info as Accessing).access.bytes === 0) return Effect.traps;
  return OPERATIONS[op].effect ?? (info as Intrinsic).effect;
}

export const isComparison = (op: Op): op is Comparison =>
  op === "equals" || op === "lessThan" || op === "lessThanOrEqual";

export const isBitwise = (op: Op): op is Bitwise =>
  op === "and" || op === "or" || op === "xor" || op === "andNot" || op === "not" || op === "bitSelect";

export const isShift = (op: Op): op is Shift =>
  op === "shiftLeft" || op === "shiftRightSigned" || op === "shiftRightUnsigned";
