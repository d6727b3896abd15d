// Collects instructions, then lays them out: each jump as short as it can be, loops aligned, and constants and cells
// after the code.

import { ALIGNMENT, type Cell } from "../../abi/body.js";
import type { Position } from "../../abi/position.js";
import { TABLES, type TableName } from "../../intrinsics/portable/recipes/constants.js";
import type { Emitted } from "../target/backend.js";

/** A point in the code. `offset` counts only fixed-size instructions; `stretches` counts the jumps and paddings before it. */
export interface Label {
  offset: number;
  stretches: number;
}

export const newLabel = (): Label => ({ offset: -1, stretches: 0 });

/** A constant, a table or a cell. */
export interface Datum {
  readonly bits: bigint | Uint8Array;
  readonly bytes: number;
  readonly cell?: Omit<Cell, "offset">;
  offset: number;
}

/** Bytes whose number depends on the layout. */
type Stretch<Reach> = { readonly offset: number; size: number } & (
  | { readonly kind: "reach"; readonly reach: Reach; readonly target: Label | Datum }
  | { readonly kind: "padding"; readonly until: Label }
);

function pushLittleEndian(out: number[], value: bigint, bytes: number): void {
  const digits = BigInt.asUintN(bytes * 8, value)
    .toString(16)
    .padStart(bytes * 2, "0");
  for (let end = digits.length; end > 0; end -= 2) out.push(Number.parseInt(digits.slice(end - 2, end), 16));
}

/** `Reach` is an instruction whose size depends on how far away its target is, such as a jump. */
export abstract class Assembly<Reach> {
  protected readonly bytes: number[] = [];
  private readonly stretches: Stretch<Reach>[] = [];
  private readonly data = new Map<string, Datum>();
  private readonly lines: { readonly point: Label; readonly at: Position }[] = [];
  /** The bytes of the first n stretches. */
  private shifts = [0];

  /** A byte that traps if it is run. */
  protected abstract readonly filler: number;
  /** Cores fetch instructions in aligned pieces of at least this size. */
  protected abstract readonly fetchBytes: number;
  /** A longer loop does not notice one more fetch. */
  protected abstract readonly maxAlignedBytes: number;
  /** Distances are from the instruction's first byte. */
  protected abstract sizeOf(reach: Reach, distance: number): number;
  protected abstract pushReach(out: number[], reach: Reach, size: number, distance: number): void;
  protected abstract pushPadding(out: number[], size: number): void;

  /** Credits the instructions that follow to a source line. */
  line(position: Position): void {
    if (this.lines.at(-1)?.at !== position) this.lines.push({ point: this.here(), at: position });
  }

  bind(label: Label): void {
    label.offset = this.bytes.length;
    label.stretches = this.stretches.length;
  }

  /** Pads, if that makes the loop from here to a label faster. */
  alignUpTo(until: Label): void {
    this.stretches.push({ kind: "padding", offset: this.bytes.length, size: 0, until });
  }

  finish(): Omit<Emitted, "frameBytes"> {
    const data = [...this.data.values()].sort((first, second) => second.bytes - first.bytes);
    this.relax(data);
    const out: number[] = [];
    let copied = 0;
    const copyUpTo = (offset: number): void => {
      while (copied < offset) out.push(this.bytes[copied++]);
    };
    for (const stretch of this.stretches) {
      copyUpTo(stretch.offset);
      if (stretch.kind === "padding") this.pushPadding(out, stretch.size);
      else this.pushReach(out, stretch.reach, stretch.size, this.resolve(stretch.target) - out.length);
    }
    copyUpTo(this.bytes.length);
    const instructionBytes = out.length;
    const cells: Cell[] = [];
    for (const { offset, cell, bits, bytes } of data) {
      while (out.length < offset) out.push(this.filler);
      if (cell) cells.push({ kind: cell.kind, index: cell.index, offset });
      if (typeof bits === "bigint") pushLittleEndian(out, bits, bytes);
      else out.push(...bits);
    }
    const starts = this.lines.map(({ point, at }) => ({ offset: this.resolve(point), at }));
    const lines = starts.filter(({ offset }, index) => offset < (starts[index + 1]?.offset ?? instructionBytes));
    return { bytes: new Uint8Array(out), instructionBytes, cells, lines };
  }

  protected get position(): Position {
    return this.lines.at(-1)?.at ?? 0;
  }

  protected here(): Label {
    return { offset: this.bytes.length, stretches: this.stretches.length };
  }

  /** The final offset, once the code is laid out. */
  protected resolve(target: Label | Datum): number {
    return "stretches" in target ? target.offset + this.shifts[target.stretches] : target.offset;
  }

  protected reachFor(target: Label | Datum, reach: Reach): void {
    this.stretches.push({ kind: "reach", offset: this.bytes.length, size: this.sizeOf(reach, 0), reach, target });
  }

  protected constantDatum(bits: bigint, bytes: number): Datum {
    return this.intern(`${bytes} ${bits.toString(16)}`, { bits, bytes, offset: 0 });
  }

  protected tableDatum(name: TableName): Datum {
    const bits = new Uint8Array(TABLES[name]().buffer);
    return this.intern(name, { bits, bytes: bits.length, offset: 0 });
  }

  protected cellDatum(kind: Cell["kind"], index: number): Datum {
    return this.intern(`${kind} ${index}`, { bits: 0n, bytes: 8, cell: { kind, index }, offset: 0 });
  }

  private intern(key: string, fresh: Datum): Datum {
    const datum = this.data.get(key) ?? fresh;
    this.data.set(key, datum);
    return datum;
  }

  /** How much to put before a loop that would begin at `start`, so that it takes as few fetches as it can. */
  private paddingBefore(start: number, length: number): number {
    const { fetchBytes } = this;
    const skew = start % fetchBytes;
    const takesMore = Math.ceil((skew + length) / fetchBytes) > Math.ceil(length / fetchBytes);
    return takesMore && length <= this.maxAlignedBytes ? fetchBytes - skew : 0;
  }

  private lengthFrom(index: number, until: Label): number {
    let length = until.offset - this.stretches[index].offset;
    for (let inner = index + 1; inner < until.stretches; inner++) length += this.stretches[inner].size;
    return length;
  }

  /** Lengthens instructions until all reach; none ever shrinks, so this ends. */
  private relax(data: readonly Datum[]): void {
    const { stretches } = this;
    for (let settled = false; !settled; ) {
      const shifts = [0];
      for (let index = 0; index < stretches.length; index++) {
        const stretch = stretches[index];
        if (stretch.kind === "padding")
          stretch.size = this.paddingBefore(stretch.offset + shifts[index], this.lengthFrom(index, stretch.until));
        shifts.push(shifts[index] + stretch.size);
      }
      this.shifts = shifts;
      let end = this.resolve(this.here());
      for (const datum of data) {
        const alignment = Math.min(datum.bytes, ALIGNMENT);
        datum.offset = Math.ceil(end / alignment) * alignment;
        end = datum.offset + datum.bytes;
      }
      settled = true;
      for (let index = 0; index < stretches.length; index++) {
        const stretch = stretches[index];
        if (stretch.kind !== "reach") continue;
        const size = this.sizeOf(stretch.reach, this.resolve(stretch.target) - stretch.offset - shifts[index]);
        if (size <= stretch.size) continue;
        stretch.size = size;
        settled = false;
      }
    }
  }
}
