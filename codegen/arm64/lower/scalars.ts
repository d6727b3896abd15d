// Scalar floats. Arm's minimum, maximum and conversions treat NaN, zeros and overflow just as the language does.

import { bitsOf, integerRange, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { ScalarLowering } from "../../lower/lowering.js";
import type { FloatOperation, Node } from "../../ssa/graph.js";
import { scalarTypeOf, type ValueType } from "../../ssa/types.js";
import { classOf } from "../registers.js";
import type { Nodes } from "./nodes.js";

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
