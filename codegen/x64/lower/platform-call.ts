import type { OwnedOverload } from "../../../intrinsics/catalog.js";
import { valueSlots } from "../../../intrinsics/platform.js";
import {
  type ArrayType,
  bitsOf,
  classBits,
  classOf,
  isArray,
  isScalar,
  isVector,
  type Lane,
  laneOf,
  type Type,
  type VectorType,
} from "../../../intrinsics/types.js";
import type { IntrinsicCall, VectorLowering } from "../../lower/lowering.js";
import type { ArrayAccess, Parts } from "../../ssa/arrays.js";
import type { Address, Builder } from "../../ssa/builder.js";
import { constantOf, type Node } from "../../ssa/graph.js";
import { registerOf, type Shape, scalarTypeOf, type ValueType } from "../../ssa/types.js";
import { maskOfSigns } from "./masks.js";
import type { Nodes, Variant } from "./nodes.js";

export const shapeOf = (type: VectorType): Shape => ({ lane: laneOf(type), bits: classBits(classOf(type), 0) });

export const valueTypeOf = (type: Type): ValueType =>
  isVector(type) ? registerOf(shapeOf(type).bits) : isScalar(type) ? scalarTypeOf(type) : "none";

/** An array and the index after it. */
interface Place {
  readonly array: Parts;
  readonly element: Lane;
  readonly index: Node;
}

/** One use of a platform intrinsic. */
export class Call {
  readonly builder: Builder;
  readonly arrays: ArrayAccess;
  readonly overload: OwnedOverload;
  readonly args: readonly Parts[];
  readonly address: Address;

  constructor(
    readonly nodes: Nodes,
    readonly vectors: VectorLowering,
    { arrays, overload, args, address }: IntrinsicCall,
  ) {
    this.builder = nodes.builder;
    this.arrays = arrays;
    this.overload = overload;
    this.args = args;
    this.address = address as Address;
  }

  get instruction(): string {
    const { instruction, encoding } = this.overload;
    return encoding ? `{${encoding}} ${instruction}` : instruction;
  }

  /** Its class is one of AVX-512, so its masks belong in mask registers. */
  get hasMaskRegisters(): boolean {
    return this.overload.owner.sets.some((set) => set.startsWith("avx512"));
  }

  get resultType(): ValueType {
    return valueTypeOf(this.overload.results[0]);
  }

  /** The parameters that are the instruction's sources, in its order. */
  get sourceSlots(): readonly number[] {
    return this.overload.order ?? valueSlots(this.overload);
  }

  get sources(): Node[] {
    return this.sourceSlots.map((slot) => this.args[slot][0]);
  }

  /** The argument for the immediate, if the caller gives one. */
  get immediateArgument(): Node | undefined {
    return this.args.find((_, slot) => this.overload.parameters[slot].immediate)?.[0];
  }

  get immediate(): number | undefined {
    const given = this.immediateArgument;
    return given?.op === "constant" ? Number(given.info) : this.overload.immediate;
  }

  get place(): Place {
    const slot = this.overload.parameters.findIndex(({ type }) => isArray(type));
    const element = laneOf(this.overload.parameters[slot].type as ArrayType);
    return { array: this.args[slot], element, index: this.args[slot + 1][0] };
  }

  optional(name: string): Node | undefined {
    return this.args[this.slotOf(name)]?.[0];
  }

  argument(name: string): Node {
    return this.args[this.slotOf(name)][0];
  }

  shapeOf(name: string): Shape {
    return shapeOf(this.overload.parameters[this.slotOf(name)].type as VectorType);
  }

  /** Runs the instruction where it stands, and returns the registers that it writes. */
  effect(sources: readonly Node[], types: readonly ValueType[] = []): Node[] {
    const operation = { name: this.instruction, variant: types.join() || undefined };
    const effect = this.builder.emit("machineEffect", "none", sources, operation);
    return types.map((type, slot) => this.builder.emit("result", type, [effect], slot));
  }

  private slotOf(name: string): number {
    return this.overload.parameters.findIndex((parameter) => parameter.name === name);
  }
}

/** The signs of the parameter `mask`, in a mask register. */
export const maskRegister = (call: Call): Node =>
  maskOfSigns(call.nodes, call.argument("mask"), bitsOf(call.shapeOf("mask").lane));

/** The variant and the trailing operands of an instruction under `mask` that leaves other lanes to `merge`, if any. */
export function masking(call: Call): [Variant, Node[]] {
  const [mask, merge] = [maskRegister(call), call.optional("merge")];
  if (!merge) return ["steer", [mask]];
  return constantOf(merge) === 0n ? ["zero", [mask]] : ["merge", [mask, merge]];
}
