// Makes one machine instruction from a form's name and its operands. The form gives the allocator's constraints.

import { type Definition, define, type Use, use, Value } from "../../machine/code.js";
import type { FrameArea } from "../../machine/convention.js";
import type { Control, Selector } from "../../machine/selector.js";
import type { Node } from "../../ssa/graph.js";
import type { ValueType } from "../../ssa/types.js";
import { accepts, type Form, formNamed, type RegisterOperand } from "../encoding/forms.js";
import { type ConditionCode, negate } from "../encoding/immediates.js";
import { floatClass, generalClass, ZR } from "../encoding/registers.js";

/** A number is a register or an immediate, as its place in the form says. */
export type Operand = Use | Definition | number | bigint;

/** A load or a store, but for its address: `ldrsb w`, `str q`, or `ldr z256` for that many bits of a z register. */
export type Transfer = string;

export type Own =
  | { readonly kind: "encoded"; readonly form: Form; readonly operands: readonly Operand[] }
  /** `(mask, ifSet, ifClear)`: whichever of `bsl`, `bit` and `bif` overwrites the register that the result gets. */
  | { readonly kind: "blend" }
  | {
      readonly kind: "frame";
      readonly transfer: Transfer;
      readonly register: Operand;
      readonly area: FrameArea;
      readonly offset: number;
    };

/** A register, once it is allocated. */
interface Located {
  readonly location: number;
}

/** What a conditional jump asks. */
export type Test =
  | { readonly kind: "flags"; readonly code: ConditionCode }
  | { readonly kind: "zero"; readonly isZero: boolean; readonly register: Located; readonly bytes: number }
  | { readonly kind: "bit"; readonly isZero: boolean; readonly register: Located; readonly bit: number };

export const negateTest = (test: Test): Test =>
  test.kind === "flags" ? { ...test, code: negate(test.code) } : { ...test, isZero: !test.isZero };

export type Operation = Own | Control<Test>;

export function transferOf(stem: "ldr" | "str", isGeneral: boolean, bytes: number): Transfer {
  if (bytes > 16) return `${stem} z${8 * bytes}`;
  if (!isGeneral) return `${stem} ${floatClass(bytes)}`;
  return `${stem}${bytes < 4 ? floatClass(bytes) : ""} ${generalClass(bytes)}`;
}

/** The form of a transfer that can hold this offset, if there is one. */
export function withOffset(transfer: Transfer, offset: number): string | undefined {
  const scaled = `${transfer}, [x, #]`;
  if (accepts(scaled, offset)) return scaled;
  return offset >= -256 && offset < 256 ? `${scaled.slice(0, 2)}u${scaled.slice(2)}` : undefined;
}

/** The form and immediate with which one of two opposite instructions adds a constant, if either can. */
export function withAddend(adds: string, subtracts: string, addend: bigint): [string, bigint] | undefined {
  const [name, size] = addend > 0n ? [adds, addend] : [subtracts, -addend];
  if (size < 4096n) return [`${name}, #`, size];
  return size % 4096n === 0n && size < 4096n ** 2n ? [`${name}, #, lsl #12`, size >> 12n] : undefined;
}

export type Register = Node | Value;

/** A number is an immediate, or a register that is not allocated. A constant node serves as an immediate too. */
export type Source = Register | number | bigint;

/** For an operand whose register 31 reads as zero. */
export const orZero = (node: Node): Source => (node.op === "constant" && node.info === 0n ? ZR : node);

/**
 * The allocator knows nothing of consecutive registers, so lists start at fixed ones. Lists that a loop needs at the
 * same time start at different ones: what it loads, what it stores, and the tables that it keeps.
 */
const LIST_STARTS = { written: 16, read: 20, kept: [28, 24] } as const;

export class Instructions {
  /** The first register of each list that some loop keeps. */
  private readonly keptLists: Source[] = [];

  constructor(readonly selector: Selector<Own, Test>) {}

  valueOf(register: Register): Value {
    return register instanceof Value ? register : this.selector.valueOf(register);
  }

  private listStart(first: Source): number {
    const { flow, block } = this.selector;
    const loop = flow.loopOf(block);
    if (!loop || typeof first !== "object" || first instanceof Value || flow.contains(loop, first.block))
      return LIST_STARTS.read;
    if (!this.keptLists.includes(first)) this.keptLists.push(first);
    return LIST_STARTS.kept[this.keptLists.indexOf(first) % LIST_STARTS.kept.length];
  }

  /** An instruction with one result, in a new temporary. */
  compute(name: string, type: ValueType, sources: readonly Source[]): Value {
    const result = this.selector.temporary(type);
    this.emit(name, [result], sources);
    return result;
  }

  /** Takes a result for each register that the form writes, and a source for each other operand, in the form's order. */
  emit(name: string, results: readonly Register[], sources: readonly Source[]): void {
    const form = formNamed(name);
    const uses: Use[] = [];
    const definitions: Definition[] = [];
    let taken = 0;
    const constrained = (register: Register, { width }: RegisterOperand): Value => {
      const value = this.valueOf(register);
      if (width < 5) value.allowed &= 2 ** (2 ** width) - 1;
      return value;
    };
    const place = (spec: RegisterOperand, fixed: number): Operand => {
      let read: Use | null = null;
      if (spec.role !== "W") {
        const source = sources[taken++];
        if (typeof source !== "object") return source;
        read = use(constrained(source, spec), { fixed });
        uses.push(read);
        if (spec.role === "R") return read;
      }
      const written = define(constrained(results[definitions.length], spec), { fixed, tied: fixed < 0 ? read : null });
      definitions.push(written);
      return written;
    };
    const operands = form.operands.map((spec): Operand => {
      if (spec.kind === "immediate") {
        const source = sources[taken++];
        return typeof source === "object" ? ((source as Node).info as bigint) : source;
      }
      if (spec.count === 1) return place(spec, -1);
      const start = spec.role === "R" ? this.listStart(sources[taken]) : LIST_STARTS.written;
      return Array.from({ length: spec.count }, (_, index) => place(spec, start + index))[0];
    });
    if (taken !== sources.length || definitions.length !== results.length)
      throw new Error(`"${form.syntax}" was given ${results.length} results and ${sources.length} sources`);
    this.selector.append({ kind: "encoded", form, operands }, uses, definitions);
  }
}
