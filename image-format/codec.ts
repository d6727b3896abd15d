// Binary encodings, each stated once for both directions. Reading checks every length against the bytes that are
// left, so it takes time and memory in proportion to its input, whatever that holds.

/** The bytes are not an image that this release can use. */
export class ImageError extends Error {
  override readonly name = "ImageError";
}

export function damaged(cause: string): never {
  throw new ImageError(`the image is damaged: ${cause}`);
}

export class Writer {
  private buffer = Buffer.alloc(256);
  length = 0;

  /** Appends zeros, and returns a view of them that lasts until the next write. */
  reserve(count: number): Buffer {
    this.grow(count);
    return this.buffer.subarray(this.length - count, this.length);
  }

  byte(value: number): void {
    this.grow(1);
    this.buffer[this.length - 1] = value;
  }

  /** Returns the offset at which the bytes now lie. */
  append(bytes: Uint8Array): number {
    this.reserve(bytes.length).set(bytes);
    return this.length - bytes.length;
  }

  finish(): Buffer {
    return this.buffer.subarray(0, this.length);
  }

  private grow(count: number): void {
    this.length += count;
    if (this.length <= this.buffer.length) return;
    const larger = Buffer.alloc(Math.max(this.length, 2 * this.buffer.length));
    larger.set(this.buffer);
    this.buffer = larger;
  }
}

export function slice(bytes: Buffer, offset: number, length: number): Buffer {
  if (length < 0 || offset + length > bytes.length) damaged("an entry lies outside its section");
  return bytes.subarray(offset, offset + length);
}

class Reader {
  private offset = 0;

  constructor(readonly bytes: Buffer) {}

  /** Moves past some bytes, and returns the offset of the first. */
  skip(count: number): number {
    if (count > this.bytes.length - this.offset) damaged("a record ends early");
    this.offset += count;
    return this.offset - count;
  }
}

/** Every value takes at least one byte. */
export interface Codec<T> {
  write(writer: Writer, value: T): void;
  read(reader: Reader): T;
}

export const decode = <T>(codec: Codec<T>, bytes: Buffer): T => codec.read(new Reader(bytes));

export function encode<T>(codec: Codec<T>, value: T): Buffer {
  const writer = new Writer();
  codec.write(writer, value);
  return writer.finish();
}

/** An unsigned 32-bit number in LEB128. */
export const unsigned: Codec<number> = {
  write(writer, value) {
    if (value >>> 0 !== value) throw new RangeError(`${value} does not fit an image's 32-bit field`);
    let rest = value;
    for (; rest >= 0x80; rest >>>= 7) writer.byte(rest | 0x80);
    writer.byte(rest);
  },
  read(reader) {
    let value = 0;
    for (let shift = 0; shift < 32; shift += 7) {
      const byte = reader.bytes[reader.skip(1)];
      value |= (byte & 0x7f) << shift;
      if (byte < 0x80) return value >>> 0;
    }
    return damaged("a number is too long");
  },
};

export const blob: Codec<Uint8Array> = {
  write(writer, value) {
    unsigned.write(writer, value.length);
    writer.append(value);
  },
  read(reader) {
    const length = unsigned.read(reader);
    return new Uint8Array(reader.bytes.buffer, reader.bytes.byteOffset + reader.skip(length), length);
  },
};

export const text: Codec<string> = {
  write: (writer, value) => blob.write(writer, Buffer.from(value)),
  read(reader) {
    const length = unsigned.read(reader);
    const start = reader.skip(length);
    return reader.bytes.toString("utf8", start, start + length);
  },
};

/** One of some values, stored as its position. New values go last. */
export function oneOf<const T>(values: readonly T[]): Codec<T> {
  return {
    write: (writer, value) => unsigned.write(writer, values.indexOf(value)),
    read(reader) {
      const index = unsigned.read(reader);
      return index < values.length ? values[index] : damaged("a field holds an unknown code, or a newer release's");
    },
  };
}

export const flag = oneOf([false, true]);

export function nullable<T>(present: Codec<T>): Codec<T | null> {
  return {
    write(writer, value) {
      flag.write(writer, value !== null);
      if (value !== null) present.write(writer, value);
    },
    read: (reader) => (flag.read(reader) ? present.read(reader) : null),
  };
}

export function list<T>(item: Codec<T>): Codec<readonly T[]> {
  return {
    write(writer, values) {
      unsigned.write(writer, values.length);
      for (const value of values) item.write(writer, value);
    },
    read(reader) {
      const values: T[] = [];
      for (let left = unsigned.read(reader); left > 0; left--) values.push(item.read(reader));
      return values;
    },
  };
}

/** Fields in the order given. */
export function record<T>(fields: { readonly [Key in keyof T]: Codec<T[Key]> }): Codec<T> {
  const keys = Object.keys(fields) as (keyof T)[];
  return {
    write(writer, value) {
      for (const key of keys) fields[key].write(writer, value[key]);
    },
    read(reader) {
      const value = {} as T;
      for (const key of keys) value[key] = fields[key].read(reader);
      return value;
    },
  };
}

/** A count, the offset of each item and of the end (32 bits each), then the items. */
export function encodeIndexed<T>(item: Codec<T>, values: readonly T[]): Buffer {
  const writer = new Writer();
  writer.reserve(4 * (values.length + 2));
  const words = [values.length, writer.length];
  for (const value of values) {
    item.write(writer, value);
    words.push(writer.length);
  }
  const bytes = writer.finish();
  for (const [index, word] of words.entries()) bytes.writeUInt32LE(word, 4 * index);
  return bytes;
}

/** What `encodeIndexed` wrote. An item is decoded each time that it is asked for, and not before. */
export class Indexed<T> implements Iterable<T> {
  readonly length: number;

  constructor(
    private readonly item: Codec<T>,
    private readonly bytes: Buffer,
  ) {
    this.length = slice(bytes, 0, 4).readUInt32LE(0);
    if (4 * (this.length + 2) > bytes.length) damaged("a table is longer than its section");
  }

  at(index: number): T {
    if (!(index >= 0 && index < this.length)) damaged(`it refers to entry ${index} of a table of ${this.length}`);
    const start = this.bytes.readUInt32LE(4 * (index + 1));
    const end = this.bytes.readUInt32LE(4 * (index + 2));
    return decode(this.item, slice(this.bytes, start, end - start));
  }

  *[Symbol.iterator](): Iterator<T> {
    for (let index = 0; index < this.length; index++) yield this.at(index);
  }
}
