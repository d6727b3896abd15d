// Makes one machine instruction from a name and operands. Its form gives the allocator's constraints, and says where a
// load or a broadcast can be folded in.

import { type Definition, define, type Use, use, type Value, VECTOR } from "../../machine/code.js";
import type { FrameArea } from "../../machine/convention.js";
import { type Control, nameOf, type Selector } from "../../machine/selector.js";
import { type Access, constantOf, type Node, type NodeOf } from "../../ssa/graph.js";
import type { ValueType } from "../../ssa/types.js";
import type { Decorations, Form, OperandSpec } from "../encoding/form.js";
import { type Choice, type FormFinder, type Kind, kindOf, type Request, takesSource } from "../encoding/forms.js";
import { LOW_SIXTEEN } from "../encoding/registers.js";
import type { ConditionCode } from "../encoding/tables/general.js";

interface MemoryOperand {
  readonly base: Use | FrameArea | null;
  readonly index: Use | null;
  readonly scale: number;
  readonly displacement: number;
}

export type Operand = Use | Definition | MemoryOperand | bigint;

export interface Encoded {
  readonly kind: "encoded";
  readonly choice: Choice;
  /** One for each operand of the form. */
  readonly operands: readonly Operand[];
  readonly mask: Use | null;
  readonly decorations: Omit<Decorations, "mask"> | undefined;
}

export type Own =
  | Encoded
  /** `add` if the result gets an operand's register, else `lea`. */
  | { readonly kind: "sum"; readonly bits: number; readonly constant: bigint | null };

export type Operation = Own | Control<ConditionCode>;

export function readsFlags(operation: Operation): boolean {
  if (operation.kind === "encoded") return /^(cmov|set)/.test(operation.choice.form.mnemonic);
  return operation.kind === "guard" || operation.kind === "branch";
}

/** The instruction that moves this many bytes between memory and a vector register. */
export const vectorMove = (bytes: number): string => (bytes === 4 ? "movss" : bytes === 8 ? "movsd" : "movups");

/** A register operand: a node, perhaps read at another width, or a temporary. */
export interface Register {
  readonly kind: Kind;
  readonly holds: Node | Value;
}

export interface Memory {
  readonly kind: Kind;
  readonly base: Node | FrameArea | null;
  readonly index: Node | Register | null;
  readonly scale: number;
  readonly displacement: number;
}

export type Source = Node | Register | Memory;
type Sources = readonly Source[];

export interface Options {
  readonly immediate?: bigint | number;
  /** Lanes that it leaves out become zero, come from another vector, or are the instruction's own business. */
  readonly mask?: { readonly bits: Node | Register; readonly otherwise: "zero" | "steer" | Node };
  readonly rounding?: number;
  /** It clears its mask, as a gather does. */
  readonly spendsMask?: boolean;
  /** No result may share a register with a source. */
  readonly early?: boolean;
}

const isNode = (source: Source | Value): source is Node => "op" in source;
const isMemory = (source: Source): source is Memory => "scale" in source;
const described = (source: Source): Register | Memory =>
  isNode(source) ? { kind: kindOf(source.type), holds: source } : source;

const holderOf = (operand: Node | Register): Node | Value => (isNode(operand) ? operand : operand.holds);

export const as = (kind: Kind, node: Node | Register): Register => ({ kind, holds: holderOf(node) });

export function memoryOf(base: Node, index: Node, { scale, offset, bytes }: Omit<Access, "signed">): Memory {
  const [start, displacement] = base.op === "scratch" ? (["scratch", base.info + offset] as const) : [base, offset];
  return { kind: `m${bytes}`, base: start, index: constantOf(index) === 0n ? null : index, scale, displacement };
}

const MOVED_BYTES: Readonly<Record<string, number>> = { movd: 4, movq: 8 };

const BROADCAST_BITS: Readonly<Record<string, number>> = {
  vbroadcastss: 32,
  vpbroadcastd: 32,
  vbroadcastsd: 64,
  vpbroadcastq: 64,
};

const kindOfSource = (source: Source): Kind => (isNode(source) ? kindOf(source.type) : source.kind);

export function requestFor(name: string, results: Sources, sources: Sources, options: Options): Request {
  const immediate = options.immediate === undefined ? undefined : BigInt(options.immediate);
  return { name, results: results.map(kindOfSource), sources: sources.map(kindOfSource), immediate };
}

export class Instructions {
  constructor(
    readonly selector: Selector<Own, ConditionCode>,
    readonly forms: FormFinder,
  ) {}

  temporary(type: ValueType): Register {
    return { kind: kindOf(type), holds: this.selector.temporary(type) };
  }

  /** An instruction with one result, in a new temporary. */
  compute(name: string, type: ValueType, sources: Sources, options?: Options): Register {
    const result = this.temporary(type);
    this.emit(name, [result], sources, options);
    return result;
  }

  /** The load behind a source, if the current instruction can read that memory itself. */
  loadBehind(source: Node): NodeOf<"load"> | undefined {
    let node = source;
    // A move clears all but the bytes that it copies, so it cannot be skipped for a load of more than those.
    let kept = Number.POSITIVE_INFINITY;
    for (; this.selector.owns(node); node = node.args[0]) {
      const moved = node.op === "machine" ? MOVED_BYTES[node.info.name] : undefined;
      if (moved) kept = Math.min(kept, moved);
      else if (node.op !== "cast") break;
    }
    return node.op === "load" && node.info.bytes <= kept && this.selector.ownsRead(node) ? node : undefined;
  }

  emit(name: string, results: readonly (Node | Register)[], given: Sources, options: Options = {}): void {
    const { mask, rounding, early } = options;
    const request = requestFor(name, results, given, options);
    let choice = this.forms.find(request);
    const sources = given.map(described);
    const broadcast = rounding === undefined && this.foldMemory(choice, sources);
    if (mask || broadcast || rounding !== undefined) choice = { form: choice.evex as Form, evex: choice.evex };
    const { form } = choice;

    const uses: Use[] = [];
    const definitions: Definition[] = [];
    const read = (source: Node | Register, fixed?: number, memoryBytes?: number): Use => {
      uses.push(use(this.valueOf(source, choice), { fixed, memoryBytes }));
      return uses[uses.length - 1];
    };
    const write = ({ fixed }: OperandSpec, tied: Use | null): Definition => {
      definitions.push(define(this.valueOf(results[definitions.length], choice), { fixed, tied, early }));
      return definitions[definitions.length - 1];
    };
    let taken = 0;
    const merged = typeof mask?.otherwise === "object" && form.operands[0].role === "W" ? mask.otherwise : undefined;
    const operands = form.operands.map((spec): Operand => {
      if (spec.immediate) return request.immediate as bigint;
      if (!takesSource(spec, taken < sources.length && isMemory(sources[taken])))
        return write(spec, merged ? read(merged) : null);
      const source = sources[taken++];
      if (isMemory(source)) {
        const { base, index, scale, displacement } = source;
        const start = base === null || typeof base === "string" ? base : read(base);
        return { base: start, index: index && read(index), scale, displacement };
      }
      const mayBeHome = spec.role === "R" && rounding === undefined;
      const operand = read(source, spec.fixed, mayBeHome ? spec.memoryBytes : 0);
      return spec.role === "RW" ? write(spec, operand) : operand;
    });
    const maskUse = mask ? read(mask.bits) : null;
    if (options.spendsMask) definitions.push(define(this.selector.temporary("mask"), { tied: maskUse }));
    const zeroing = mask?.otherwise === "zero";
    const decorations = mask || broadcast || rounding !== undefined ? { zeroing, broadcast, rounding } : undefined;
    const payload: Encoded = { kind: "encoded", choice, operands, mask: maskUse, decorations };
    const instruction = this.selector.append(payload, uses, definitions);
    const hasTwoRegisters = sources.length === 2 && !mask && !sources.some(isMemory);
    if (form.commutative && hasTwoRegisters && definitions[0]?.tied === uses[0]) instruction.commutesWith = uses[1];
  }

  private valueOf(operand: Node | Register, { evex }: Choice): Value {
    const holder = holderOf(operand);
    const value = isNode(holder) ? this.selector.valueOf(holder) : holder;
    if (value.file === VECTOR && !evex) value.allowed &= LOW_SIXTEEN;
    return value;
  }

  private mayBeFolded({ holds }: Register): boolean {
    return isNode(holds) && this.selector.owns(holds);
  }

  /** Replaces a source by the memory that it was loaded from, if one can be. Returns whether that is a broadcast. */
  private foldMemory({ form, evex }: Choice, sources: (Register | Memory)[]): boolean {
    if (sources.some(isMemory) || !sources.some((source) => this.mayBeFolded(source as Register))) return false;
    const specs = form.operands.filter((spec) => !spec.immediate && spec.role !== "W");
    const position = specs.findIndex((spec) => spec.role === "R" && spec.memoryBytes);
    if (position < 0) return false;
    const bytes = specs[position].memoryBytes as number;
    const canSwap =
      form.commutative && specs.length === sources.length && specs.length >= 2 && position >= specs.length - 2;
    const partner = position === specs.length - 1 ? position - 1 : position + 1;
    for (const slot of canSwap ? [position, partner] : [position]) {
      const { holds } = sources[slot] as Register;
      if (!isNode(holds)) continue;
      const width = BROADCAST_BITS[nameOf(holds) ?? ""];
      const isBroadcast = width !== undefined && width === evex?.broadcastBits && this.selector.owns(holds);
      const load = this.loadBehind(isBroadcast ? holds.args[0] : holds);
      const needed = isBroadcast ? width / 8 : bytes;
      // An array's elements are aligned only to themselves.
      if (!load || load.info.bytes < needed || (form.aligned && !isBroadcast)) continue;
      sources[slot] = sources[position];
      sources[position] = memoryOf(load.args[0], load.args[1], load.info);
      return isBroadcast;
    }
    return false;
  }
}
