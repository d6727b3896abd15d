// A64 instructions as graph nodes.
//
// A node is named after its form. Its arguments are the operands that the form reads, in the form's order, with each
// register of a list on its own and immediates as constants. An access leaves out its address's base register.

import type { OwnedOverload } from "../../../intrinsics/catalog.js";
import { valueSlots } from "../../../intrinsics/platform.js";
import {
  bitsOf,
  bytesOf,
  integerRange,
  isFloat,
  isScalar,
  isSigned,
  type Lane,
  laneOf,
  type VectorType,
} from "../../../intrinsics/types.js";
import type { IntrinsicCall, ScalarLowering } from "../../lower/lowering.js";
import type { Parts } from "../../ssa/arrays.js";
import type { Address, Builder } from "../../ssa/builder.js";
import type { FloatOperation, Node } from "../../ssa/graph.js";
import { scalarTypeOf, type ValueType } from "../../ssa/types.js";
import type { TargetQueries } from "../../target/queries.js";
import { formNamed } from "../encoding/forms.js";
import { classOf, floatClass } from "../encoding/registers.js";

/** `(mask, ifSet, ifClear)`. The emitter may swap it for `bit` or `bif`. */
export const BLEND = "bsl v.16b, v.16b, v.16b";

/** `v.4s` for lanes of 32 bits. */
export const arrangement = (laneBits: number, bits = 128): string => `v.${bits / laneBits}${floatClass(laneBits / 8)}`;

/** `v.s[#]` for lanes of 32 bits. */
export const element = (laneBits: number): string => `v.${floatClass(laneBits / 8)}[#]`;

type Argument = Node | number;

export class Nodes {
  constructor(
    readonly builder: Builder,
    readonly target: TargetQueries,
  ) {}

  typed(name: string, type: ValueType, args: readonly Argument[], laneMaskBits?: number): Node {
    const { builder } = this;
    const nodes = args.map((arg) => (typeof arg === "number" ? builder.constant("i64", arg) : arg));
    return builder.machine({ name, laneMaskBits }, type, nodes);
  }

  vector(name: string, ...args: Argument[]): Node {
    return this.typed(name, "v128", args);
  }

  /** An instruction whose registers all have one arrangement, and whose result is a register of its own. */
  same(mnemonic: string, laneBits: number, args: readonly Argument[], laneMaskBits?: number): Node {
    const registers = arrangement(laneBits);
    const operands = args.map((arg) => (typeof arg === "number" ? "#" : registers));
    return this.typed(`${mnemonic} ${[registers, ...operands].join(", ")}`, "v128", args, laneMaskBits);
  }

  tabulate(lane: Lane, bitsAt: (index: number) => number): Node {
    return this.builder.tabulate("v128", bitsAt, bitsOf(lane));
  }

  get zero(): Node {
    return this.builder.constant("v128", 0);
  }
}

export const FLOAT_MNEMONICS: Readonly<Record<FloatOperation, string>> = {
  add: "fadd",
  subtract: "fsub",
  multiply: "fmul",
  divide: "fdiv",
  negate: "fneg",
  abs: "fabs",
  min: "fmin",
  max: "fmax",
  sqrt: "fsqrt",
  floor: "frintm",
  ceiling: "frintp",
  truncate: "frintz",
  round: "frintn",
};

/** Arm's minimum, maximum and conversions treat NaN, zeros and overflow just as the language does. */
export class Arm64Scalars implements ScalarLowering {
  readonly hasPopCount = true;

  constructor(private readonly nodes: Nodes) {}

  float(operation: FloatOperation, args: readonly Node[]): Node {
    return this.apply(FLOAT_MNEMONICS[operation], args[0].type, args);
  }

  reinterpret(value: Node, type: ValueType): Node {
    return this.apply("fmov", type, [value]);
  }

  convert(value: Node, from: Lane, to: Lane): Node {
    const { builder } = this.nodes;
    const type = scalarTypeOf(to);
    if (!isFloat(from)) return this.apply(isSigned(from) ? "scvtf" : "ucvtf", type, [value]);
    if (isFloat(to)) return this.apply("fcvt", type, [value]);
    const whole = this.apply(isSigned(to) ? "fcvtzs" : "fcvtzu", type, [value]);
    if (bitsOf(to) >= 32) return whole;
    const [min, max] = integerRange(to);
    if (isSigned(to)) return builder.max(builder.min(whole, max), min);
    return builder.select(builder.compare("below", whole, max), whole, max);
  }

  private apply(mnemonic: string, type: ValueType, args: readonly Node[]): Node {
    const classes = [type, ...args.map((arg) => arg.type)].map(classOf);
    return this.nodes.typed(`${mnemonic} ${classes.join(", ")}`, type, args);
  }
}

const formNameOf = ({ instruction, operands }: OwnedOverload): string =>
  operands ? `${instruction} ${operands}` : instruction;

/** What the form reads, but for the base of an address. An immediate that no parameter gives is zero. */
function sourcesOf({ builder }: Nodes, overload: OwnedOverload, args: readonly Parts[]): Node[] {
  const { parameters, order, countsBytes, results } = overload;
  const values = (order ?? valueSlots(overload)).map((slot) => args[slot][0]);
  const immediates = args.filter((_, slot) => parameters[slot].immediate).map(([constant]) => Number(constant.info));
  const scale = countsBytes ? bytesOf(laneOf(results[0] as VectorType)) : 1;
  return formNamed(formNameOf(overload)).operands.flatMap((operand) => {
    if (operand.kind === "immediate") return [builder.constant("i64", scale * (immediates.shift() ?? 0))];
    return operand.role === "W" || operand.isBase ? [] : values.splice(0, operand.count);
  });
}

/** The instructions that give a narrow integer also extend it. */
function plain(nodes: Nodes, overload: OwnedOverload, args: readonly Parts[]): Node {
  const [result] = overload.results;
  const type = isScalar(result) ? scalarTypeOf(result) : "v128";
  return nodes.typed(formNameOf(overload), type, sourcesOf(nodes, overload, args));
}

function access(nodes: Nodes, overload: OwnedOverload, args: readonly Parts[], address: Address): Node[] {
  const { builder } = nodes;
  const { results, shape } = overload;
  const bytes = overload.memoryBytes as number;
  const [name, sources] = [formNameOf(overload), sourcesOf(nodes, overload, args)];
  if (shape === "store") {
    builder.access("machineStore", { name }, "none", address, bytes, sources);
    return [];
  }
  if (results.length === 1) return [builder.access("machineLoad", { name }, "v128", address, bytes, sources)];
  const variant = results.map(() => "v128").join();
  const load = builder.access("machineLoad", { name, variant }, "none", address, bytes, sources);
  return results.map((_, part) => builder.emit("result", "v128", [load], part));
}

/** An intrinsic's row names its form, whose operands come in the order of the row's parameters. */
export function lowerPlatform(nodes: Nodes, { overload, args, address }: IntrinsicCall): readonly Node[] {
  switch (overload.shape) {
    case "plain":
      return [plain(nodes, overload, args)];
    case "load":
    case "store":
      return access(nodes, overload, args, address as Address);
    case "barrier":
      nodes.builder.emit("machineEffect", "none", [], { name: formNameOf(overload) });
      return [];
    default:
      throw new Error(`${overload.method} has the shape ${overload.shape}, which Arm64 lacks`);
  }
}
