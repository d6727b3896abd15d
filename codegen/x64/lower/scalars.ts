// Scalar floats. x64's conversions give one fixed value for NaN and overflow, so the language's saturation is spelt out.

import { bitsOf, isFloat, isSigned, type Lane } from "../../../intrinsics/types.js";
import type { ScalarLowering } from "../../lower/lowering.js";
import type { FloatOperation, Node } from "../../ssa/graph.js";
import { type FloatType, scalarTypeOf, sizeOf, type ValueType, widthOf } from "../../ssa/types.js";
import { Floats } from "./floats.js";
import type { Nodes } from "./nodes.js";

const suffixOf = (type: ValueType): string => (type === "f32" ? "ss" : "sd");

export class X64Scalars implements ScalarLowering {
  readonly hasPopCount: boolean;

  constructor(private readonly nodes: Nodes) {
    this.hasPopCount = nodes.has("popcnt");
  }

  float(operation: FloatOperation, args: readonly Node[]): Node {
    return this.floats(args[0].type).apply(operation, args);
  }

  reinterpret(value: Node, type: ValueType): Node {
    return this.nodes.typed(sizeOf(type) === 4 ? "movd" : "movq", type, [value]);
  }

  convert(value: Node, from: Lane, to: Lane): Node {
    if (!isFloat(from)) return this.fromInteger(value, from, to as FloatType);
    if (isFloat(to)) return this.nodes.typed(`cvt${suffixOf(from)}2${suffixOf(to)}`, to, [value, value]);
    if (isSigned(to) && bitsOf(to) >= 32) return this.toSigned(value, scalarTypeOf(to));
    return bitsOf(to) < 64 ? this.toNarrowInteger(value, to) : this.toUnsigned(value);
  }

  private floats(type: ValueType): Floats {
    return new Floats(this.nodes, type as FloatType, type);
  }

  private fromInteger(value: Node, from: Lane, to: FloatType): Node {
    const { nodes } = this;
    const { builder } = nodes;
    // The instruction keeps the other lanes of its first source. Zero there avoids a false dependency.
    const convert = (integer: Node): Node => nodes.typed(`cvtsi2${suffixOf(to)}`, to, [nodes.zero(to), integer]);
    if (from !== "u64") return convert(from === "u32" ? builder.extend("i64", value, 32, false) : value);
    const twiceTheHalf = (): Node => {
      // Keeping the lowest bit makes the half round as the whole would.
      const half = convert(
        builder.binary("or", builder.binary("shiftRightUnsigned", value, 1), builder.binary("and", value, 1)),
      );
      return this.float("add", [half, half]);
    };
    return builder.choose(
      builder.compare("greaterOrEqual", value, 0),
      () => [convert(value)],
      () => [twiceTheHalf()],
    )[0];
  }

  /** Gives the type's least value for NaN and for anything out of range. */
  private truncate(value: Node, type: ValueType = "i64"): Node {
    return this.nodes.typed(`cvtt${suffixOf(value.type)}2si`, type, [value]);
  }

  private atLeast(value: Node, bound: number): Node {
    const { builder } = this.nodes;
    return builder.compare("floatLessOrEqual", builder.literal(value.type, bound), value);
  }

  private toNarrowInteger(value: Node, to: Lane): Node {
    const { builder } = this.nodes;
    const exact = value.type === "f32" && to === "u32" ? this.convert(value, "f32", "f64") : value;
    const clamped = this.floats(exact.type).clampTo(to, exact);
    if (to === "u32") return builder.cast("i32", this.truncate(clamped, "i64"));
    return builder.normalize(this.truncate(clamped, "i32"), to);
  }

  private toSigned(value: Node, type: ValueType): Node {
    const { builder } = this.nodes;
    const limit = 2n ** BigInt(widthOf(type) - 1);
    const saturated = builder.select(
      this.atLeast(value, Number(limit)),
      builder.constant(type, limit - 1n),
      this.truncate(value, type),
    );
    return builder.select(builder.compare("floatEqual", value, value), saturated, 0);
  }

  private toUnsigned(value: Node): Node {
    const { builder } = this.nodes;
    const floats = this.floats(value.type);
    const small = this.truncate(floats.arithmetic("max", value, floats.constant(0)));
    const large = builder.binary(
      "xor",
      this.truncate(floats.arithmetic("sub", value, floats.constant(2 ** 63))),
      2n ** 63n,
    );
    const inRange = builder.select(this.atLeast(value, 2 ** 63), large, small);
    return builder.select(this.atLeast(value, 2 ** 64), builder.constant("i64", -1), inRange);
  }
}
