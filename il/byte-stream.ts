// The primitives of the binary form.
//
// A whole number is LEB128, and a signed one is zigzagged first. A list is its length, then its items. A word is an
// index into the words met so far; the next free index is followed by the new word, as a list of UTF-8 bytes.

import { InvalidIlError } from "./errors.js";
import { doubleFromBits, doubleToBits } from "./float-bits.js";

/** Ten groups of seven bits hold any zigzagged `i64` or `u64`. */
const MAX_INTEGER_BITS = 70n;
const MAX_NATURAL_BYTES = 7;
/** Up to this length, a word is quicker to put together than to hand to Node.js. */
const MAX_SHORT_WORD = 64;

export class ByteWriter {
  private readonly bytes: number[] = [];
  private readonly words = new Map<string, number>();

  natural(value: number): void {
    let rest = value;
    for (; rest >= 0x80; rest = Math.floor(rest / 0x80)) this.bytes.push(0x80 + (rest % 0x80));
    this.bytes.push(rest);
  }

  signed(value: number): void {
    this.natural(value < 0 ? -2 * value - 1 : 2 * value);
  }

  flag(value: boolean): void {
    this.natural(Number(value));
  }

  integer(value: bigint): void {
    let rest = value < 0n ? ~(value << 1n) : value << 1n;
    for (; rest >= 0x80n; rest >>= 7n) this.bytes.push(0x80 + Number(rest & 0x7fn));
    this.bytes.push(Number(rest));
  }

  /** The leading bytes of a double, down to the last that is not zero. */
  float(value: number): void {
    const leading: number[] = [];
    for (let rest = doubleToBits(value); rest !== 0n; rest = BigInt.asUintN(64, rest << 8n)) {
      leading.push(Number(rest >> 56n));
    }
    this.blob(leading);
  }

  word(word: string): void {
    const known = this.words.get(word);
    this.natural(known ?? this.words.size);
    if (known !== undefined) return;
    this.words.set(word, this.words.size);
    this.blob([...new TextEncoder().encode(word)]);
  }

  list<Item>(items: readonly Item[], write: (item: Item) => void): void {
    this.natural(items.length);
    for (const item of items) write(item);
  }

  finish(): Uint8Array {
    return Uint8Array.from(this.bytes);
  }

  private blob(bytes: readonly number[]): void {
    this.list(bytes, (byte) => this.bytes.push(byte));
  }
}

/** Every item that it reads takes at least a byte, so its time and memory are bounded by the length of its input. */
export class ByteReader {
  private offset = 0;
  private readonly words: string[] = [];

  constructor(
    private readonly bytes: Uint8Array,
    /** The program's own copies of the likely words. V8 compares those by address, and any others letter by letter. */
    private readonly vocabulary: ReadonlyMap<string, string> = new Map(),
  ) {}

  fail(problem: string): never {
    throw new InvalidIlError(`cannot decode IL, at byte ${this.offset} of ${this.bytes.length}: ${problem}`);
  }

  natural(): number {
    const { bytes, offset } = this;
    if (offset < bytes.length && bytes[offset] < 0x80) return bytes[this.offset++];
    let value = 0;
    for (let group = 0, scale = 1; group < MAX_NATURAL_BYTES; group++, scale *= 0x80) {
      const byte = this.byte();
      value += (byte & 0x7f) * scale;
      if (byte < 0x80) return value;
    }
    return this.fail("a number is too long");
  }

  signed(): number {
    const zigzag = this.natural();
    return zigzag % 2 === 1 ? -(zigzag + 1) / 2 : zigzag / 2;
  }

  flag(): boolean {
    const value = this.natural();
    return value <= 1 ? value === 1 : this.fail(`a flag is ${value}`);
  }

  integer(): bigint {
    let zigzag = 0n;
    for (let shift = 0n; shift < MAX_INTEGER_BITS; shift += 7n) {
      const byte = this.byte();
      zigzag |= BigInt(byte & 0x7f) << shift;
      if (byte < 0x80) return zigzag & 1n ? ~(zigzag >> 1n) : zigzag >> 1n;
    }
    return this.fail("an integer is too long");
  }

  float(): number {
    const leading = this.bytes.subarray(this.skipBlob(), this.offset);
    if (leading.length > 8) this.fail("a float is too long");
    return doubleFromBits(leading.reduce((bits, byte, index) => bits | (BigInt(byte) << BigInt(56 - 8 * index)), 0n));
  }

  word(): string {
    const index = this.natural();
    if (index === this.words.length) {
      const text = this.text();
      this.words.push(this.vocabulary.get(text) ?? text);
    }
    return this.words[index] ?? this.fail(`there is no word #${index}`);
  }

  list<Item>(read: () => Item): Item[] {
    const count = this.natural();
    // Most lists are this short, and one that is pushed onto takes room for seventeen.
    if (count <= 2) return count === 0 ? [] : count === 1 ? [read()] : [read(), read()];
    const items: Item[] = [];
    while (items.length < count) items.push(read());
    return items;
  }

  finish(): void {
    if (this.offset < this.bytes.length) this.fail("bytes are left over");
  }

  private text(): string {
    const start = this.skipBlob();
    const { bytes, offset: end } = this;
    let text = "";
    for (let index = start; index < end; index++) {
      if (bytes[index] >= 0x80 || index - start >= MAX_SHORT_WORD)
        return Buffer.from(bytes.subarray(start, end)).toString();
      text += String.fromCharCode(bytes[index]);
    }
    return text;
  }

  /** Returns where its bytes start. They end at the new offset. */
  private skipBlob(): number {
    const length = this.natural();
    const start = this.offset;
    this.offset = Math.min(start + length, this.bytes.length);
    return this.offset - start === length ? start : this.fail("it is cut short");
  }

  private byte(): number {
    return this.offset < this.bytes.length ? this.bytes[this.offset++] : this.fail("it is cut short");
  }
}
