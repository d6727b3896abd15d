// Encodes x64 instructions into an assembly.

import { ALIGNMENT, type Cell } from "../../../abi/body.js";
import type { Position } from "../../../abi/position.js";
import type { TableName } from "../../../intrinsics/portable/recipes/constants.js";
import { Assembly, type Datum, type Label } from "../../machine/assembly.js";
import type { Emitted } from "../../target/backend.js";
import { encode, nops } from "../encoding/encode.js";
import type { Address, Decorations, EncodedOperand, Form } from "../encoding/form.js";
import type { FormFinder, Kind } from "../encoding/forms.js";
import { CODES, type ConditionCode } from "../encoding/tables/general.js";

/** An address in the body's own data. */
interface DataAddress extends Address {
  readonly datum: Datum;
}

export const at = (base: number, displacement: number): Address => ({ base, index: null, scale: 1, displacement });

const addressOf = (datum: Datum): DataAddress => ({ base: "rip", index: null, scale: 1, displacement: 0, datum });

const INT3 = 0xcc;
const SHORT_JUMP = 2;

export class Assembler extends Assembly<ConditionCode | null> {
  protected readonly filler = INT3;
  /** A cache line. */
  protected readonly fetchBytes = ALIGNMENT;
  protected readonly maxAlignedBytes = 192;
  protected readonly pushPadding = nops;
  /** Each displacement lies `fromEnd` bytes before the end of its instruction. */
  private readonly references: { readonly fromEnd: number; readonly end: Label; readonly datum: Datum }[] = [];

  constructor(
    readonly forms: FormFinder,
    /** Told of every form emitted. */
    private readonly observe: (form: Form, at: Position) => void = () => {},
  ) {
    super();
  }

  encode(form: Form, operands: readonly EncodedOperand[], decorations?: Decorations): void {
    this.observe(form, this.position);
    const field = encode(this.bytes, form, operands, decorations);
    if (field < 0) return;
    const { datum } = operands.find((operand) => typeof operand === "object") as DataAddress;
    this.references.push({ fromEnd: this.bytes.length - field, end: this.here(), datum });
  }

  /** Emits an instruction on given registers. `written` is the destination register, which a two-operand form also reads. */
  emit(
    name: string,
    written: readonly [Kind, number] | null,
    sources: readonly (readonly [Kind, number | Address])[],
    immediate?: bigint,
  ): void {
    const results = written ? [written[0]] : [];
    const { form, evex } = this.forms.find({ name, results, sources: sources.map(([kind]) => kind), immediate });
    const operands: EncodedOperand[] = written && form.operands[0].role === "W" ? [written[1]] : [];
    for (const source of sources) operands.push(source[1]);
    if (immediate !== undefined) operands.push(immediate);
    const isHigh = operands.some((operand) => typeof operand === "number" && operand >= 16);
    this.encode(isHigh ? (evex as Form) : form, operands);
  }

  constant(bits: bigint, bytes: number): DataAddress {
    return addressOf(this.constantDatum(bits, bytes));
  }

  cell(kind: Cell["kind"], index: number): DataAddress {
    return addressOf(this.cellDatum(kind, index));
  }

  /** Where a recipe's table lies, or the cell of one of the program's. */
  table(table: number | TableName): DataAddress {
    return typeof table === "number" ? this.cell("table", table) : addressOf(this.tableDatum(table));
  }

  jump(target: Label, code: ConditionCode | null = null): void {
    this.reachFor(target, code);
  }

  override finish(): Omit<Emitted, "frameBytes"> {
    const emitted = super.finish();
    const view = new DataView(emitted.bytes.buffer);
    for (const { fromEnd, end, datum } of this.references)
      view.setInt32(this.resolve(end) - fromEnd, datum.offset - this.resolve(end), true);
    return emitted;
  }

  protected sizeOf(code: ConditionCode | null, distance: number): number {
    const fromEnd = distance - SHORT_JUMP;
    return fromEnd >= -128 && fromEnd < 128 ? SHORT_JUMP : code ? 6 : 5;
  }

  protected pushReach(out: number[], code: ConditionCode | null, size: number, distance: number): void {
    const condition = code ? CODES.indexOf(code) : 0;
    const fromEnd = distance - size;
    if (size === SHORT_JUMP) return void out.push(code ? 0x70 + condition : 0xeb, fromEnd & 0xff);
    out.push(...(code ? [0x0f, 0x80 + condition] : [0xe9]));
    for (let shift = 0; shift < 32; shift += 8) out.push((fromEnd >> shift) & 0xff);
  }
}

export function loadInteger(assembler: Assembler, register: number, value: bigint, keepFlags: boolean): void {
  const low = ["g32", register] as const;
  if (value === 0n && !keepFlags) assembler.emit("xor", low, [low, low]);
  else if (value >= 0n && value < 2n ** 32n) assembler.emit("mov", low, [], BigInt.asIntN(32, value));
  else assembler.emit("mov", ["g64", register], [], BigInt.asIntN(64, value));
}
