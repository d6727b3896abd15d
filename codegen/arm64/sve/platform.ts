// The intrinsics of `Sve` and `Sve2`. A row names its form, whose operands come in the order of the row's parameters.

import type { OwnedOverload } from "../../../intrinsics/catalog.js";
import { valueSlots } from "../../../intrinsics/platform.js";
import {
  type ArrayType,
  bitsOf,
  bytesOf,
  isArray,
  isVector,
  type Lane,
  laneOf,
  type VectorType,
} from "../../../intrinsics/types.js";
import type { VectorLowering } from "../../lower/lowering.js";
import type { ArrayAccess, Parts } from "../../ssa/arrays.js";
import type { Node } from "../../ssa/graph.js";
import { lanesIn, registerOf, type Shape } from "../../ssa/types.js";
import { formNamed } from "../encoding/forms.js";
import type { ConditionCode } from "../encoding/immediates.js";
import { floatClass } from "../encoding/registers.js";
import { p, type SveNodes, z } from "./nodes.js";

const EVERY_LANE = 31;

export class SveIntrinsic {
  private readonly bits: number;
  /** Each parameter's register, which for a mask is a predicate. */
  private readonly values: readonly Node[];

  constructor(
    private readonly nodes: SveNodes,
    private readonly vectors: VectorLowering,
    private readonly overload: OwnedOverload,
    private readonly args: readonly Parts[],
  ) {
    const { owner, method, parameters, predicates } = overload;
    this.bits = nodes.target.vectorBits(nodes.builder.at, `${owner.name}.${method}`);
    this.values = parameters.map(({ name, type }, slot) =>
      predicates?.includes(name)
        ? nodes.lanesWhere("cmpne", this.shapeOf(type as VectorType), args[slot][0])
        : args[slot][0],
    );
  }

  lower(arrays: ArrayAccess): readonly Node[] {
    const { shape, armCondition } = this.overload;
    if (shape === "flags") return [this.nodes.test(armCondition as ConditionCode, this.values[0], this.values[1])];
    if (shape === "gather" || shape === "scatter") return this.indexed(arrays);
    return shape === "plain" ? [this.plain()] : this.access(arrays);
  }

  private shapeOf(type: VectorType): Shape {
    return { lane: laneOf(type), bits: this.bits };
  }

  private plain(): Node {
    const { nodes, overload, values, bits } = this;
    const { parameters, order, countsBytes, instruction, immediate } = overload;
    const [result] = overload.results;
    const form = formNamed(`${instruction} ${overload.operands}`);
    const isMasked = parameters[0]?.name === "mask";
    const registers = (order ?? valueSlots(overload).slice(Number(isMasked))).map((slot) => values[slot]);
    const given = Number(values.find((_, slot) => parameters[slot].immediate)?.info ?? immediate);
    const sources = form.operands.flatMap((operand): (Node | number)[] => {
      if (operand.kind === "immediate") return [countsBytes ? given * bytesOf(laneOf(result as VectorType)) : given];
      if (operand.field === "g") return [isMasked ? values[0] : nodes.governing(bits)];
      return operand.role === "W" ? [] : registers.splice(0, 1);
    });
    const [destination] = form.operands;
    const written = destination.kind === "register" ? destination.class : undefined;
    if (written === "x") return nodes.typed(form.name, "i64", sources);
    if (!isVector(result)) return this.vectors.getLane(result as Lane, nodes.vector(form.name, ...sources), 0);
    if (written !== "p") return nodes.sized(form.name, { bits }, ...sources);
    const shape = this.shapeOf(result);
    let predicate: Node;
    if (instruction === "pfalse") predicate = nodes.builder.constant("mask", 0);
    else if (instruction === "ptrue" && given === EVERY_LANE) predicate = nodes.all(shape);
    else predicate = nodes.typed(form.name, "mask", sources);
    return nodes.widen(predicate, bitsOf(shape.lane), bits);
  }

  /** `(mask, array, index)`, and for a store its data. */
  private access(arrays: ArrayAccess): readonly Node[] {
    const { nodes, args } = this;
    const { parameters, instruction } = this.overload;
    const [active, , index, data] = this.values;
    const shape = this.shapeOf(parameters[0].type as VectorType);
    const element = laneOf(parameters.map(({ type }) => type).find(isArray) as ArrayType);
    if (arrays.checked) {
      const [, length] = args[1];
      const below = (limit: Node | number): Node =>
        nodes.typed(`whilelt ${p(bitsOf(shape.lane))}, x, x`, "mask", [index, limit]);
      const outside = (): Node =>
        nodes.logic("bic", active, active, nodes.logic("bic", active, below(length), below(0)));
      // The usual mask of a loop's remaining lanes leaves only the start to check.
      const isInside =
        active === below(length)
          ? nodes.builder.compare("greaterOrEqual", index, 0)
          : nodes.test("eq", active, outside());
      nodes.builder.guard(isInside, arrays.site("span"), [index, length]);
    }
    const address = arrays.address(args[1], element, index);
    const done = nodes.access(instruction, shape, address, lanesIn(shape) * bytesOf(element), active, data);
    return data ? [] : [done];
  }

  /** `(mask, array, index, indices)`, and for a scatter its data. The least and greatest active indices are checked. */
  private indexed(arrays: ArrayAccess): readonly Node[] {
    const { nodes, args } = this;
    const { builder } = nodes;
    const { parameters, instruction, operands } = this.overload;
    const [active, , index, indices, data] = this.values;
    const { lane } = this.shapeOf(parameters[3].type as VectorType);
    if (arrays.checked) {
      const [, length] = args[1];
      const [least, greatest] = ["sminv", "smaxv"].map((mnemonic) => {
        const name = `${mnemonic} ${floatClass(bytesOf(lane))}, p, ${z(bitsOf(lane))}`;
        const extreme = this.vectors.getLane(lane, nodes.vector(name, active, indices), 0);
        return lane === "i64" ? extreme : builder.extend("i64", extreme, 32, true);
      });
      const [first, last] = [least, greatest].map((extreme) => builder.binary("add", index, extreme));
      // Both ends may wrap round into the array, but then they are in the wrong order.
      const isOrdered = builder.compare("belowOrEqual", first, last);
      const fits = builder.binary("and", isOrdered, builder.compare("below", last, length));
      const isIdle = builder.compare("greater", least, greatest);
      const culprit = builder.select(builder.compare("less", first, 0), first, last);
      builder.guard(builder.binary("or", fits, isIdle), arrays.site("index"), [culprit, length]);
    }
    const base = arrays.pointer(arrays.address(args[1], lane, index));
    const address = { base, index: builder.constant("i64", 0), scale: 1, offset: 0 };
    const operation = { name: `${instruction} ${operands}` };
    const type = registerOf(this.bits);
    if (!data) return [builder.access("machineLoad", operation, type, address, bytesOf(lane), [active, indices])];
    builder.access("machineStore", operation, "none", address, bytesOf(lane), [data, active, indices]);
    return [];
  }
}
