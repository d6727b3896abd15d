// `prepare` and `transfer`.

import { runInNewContext } from "node:vm";
import { load } from "lanegen/loader";
import { onEachTier } from "lanegen/testing";
import { describe, expect, test } from "vitest";
import { runNode } from "../support/run-node.js";
import { imageOf, MODES, saved, thrownBy } from "./support.js";

const IMAGE = imageOf(`import type { i32, i64, int, u8 } from "lanegen/intrinsics";
export function copy(at: int, from: Int32Array, by: i32, to: Int32Array): int { to[at] = from[at] * by; return to.length; }
export function size(bytes: Uint8Array): int { return bytes.length; }
export function paint(bytes: Uint8Array, value: u8): void { for (let i = 0; i < bytes.length; i++) bytes[i] = value; }
export function last(values: BigInt64Array): i64 { return values[values.length - 1]; }`);

const LOST = /^TypeError: \w+: argument \d \(\w+\) has lost its memory/;
const detach = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });
const resizable = (length) => new ArrayBuffer(length, { maxByteLength: 64 });

describe.each(MODES)("in mode %s", (mode) => {
  const { copy, size, paint, last } = load(IMAGE, { mode }).exports;

  test("a prepared call takes the scalars, and sees its own arrays as they are now", () => {
    const [from, to, other] = [Int32Array.of(1, 2), new Int32Array(2), runInNewContext("new Int32Array(3)")];
    const [first, second] = [copy.prepare(from, to), copy.prepare(to, other)];
    expect([first.name, first.length, first(0, 5), second(0, 2)]).toEqual(["copy", 2, 2, 3]);
    from[1] = 7;
    expect([first(1, 3), last.prepare(BigInt64Array.of(1n, -2n))(), ...to, ...other]).toEqual([
      2,
      -2n,
      5,
      21,
      10,
      0,
      0,
    ]);
  });

  test("it refuses what a plain call does, and works after a fault", () => {
    const array = Int32Array.of(1);
    expect(thrownBy(() => copy.prepare(array, [1]))).toBe(thrownBy(() => copy(0, array, 1, [1])));
    expect(thrownBy(() => copy.prepare(array))).toBe(thrownBy(() => copy(0, array, 1)));
    const prepared = copy.prepare(array, array);
    for (const [at, by] of [[0.5, 1], [0], [1, 1]]) {
      expect(thrownBy(() => prepared(at, by))).toBe(thrownBy(() => copy(at, array, by, array)));
    }
    expect(prepared(0, 2)).toBe(1);
  });

  test.for([0, 8])("it throws once the memory of %i bytes is gone, before or after its first call", (length) => {
    const losses = [
      () => [new Uint8Array(length), detach],
      () => [new Uint8Array(resizable(16), 4, length), ({ buffer }) => buffer.resize(3 + length)],
      () => [new Uint8Array(resizable(4 + length), 4), ({ buffer }) => buffer.resize(3 + length)],
      (memory = new WebAssembly.Memory({ initial: 1 })) => [
        new Uint8Array(memory.buffer, 0, length),
        () => memory.grow(1),
      ],
    ];
    for (const make of losses) {
      const [array, lose] = make();
      const [used, unused] = [size.prepare(array), size.prepare(array)];
      expect(used()).toBe(length);
      lose(array);
      for (const call of [used, unused]) {
        expect(thrownBy(call)).toMatch(LOST);
      }
    }
  });

  test("it keeps the length that its array had, and works again when the buffer is long enough", () => {
    const array = new Uint8Array(resizable(4));
    const prepared = paint.prepare(array);
    prepared(1);
    array.buffer.resize(2);
    expect(thrownBy(() => prepared(2))).toMatch(LOST);
    array.buffer.resize(6);
    prepared(3);
    expect([...array]).toEqual([3, 3, 3, 3, 0, 0]);
  });

  test("after dispose, neither runs, and nothing moves", async () => {
    const image = load(IMAGE, { mode });
    const array = new Uint8Array(2);
    const prepared = image.exports.size.prepare(array);
    prepared();
    image.dispose();
    expect(prepared).toThrow(/has been disposed of/);
    await expect(image.exports.size.transfer(array)).rejects.toThrow(/has been disposed of/);
    expect(array.length).toBe(2);
  });

  test("transfer moves each buffer once, and gives back the arguments on the new ones", async () => {
    const whole = Int32Array.of(1, 2, 3, 4);
    const call = copy.transfer(1, whole.subarray(0, 2), 10, whole.subarray(1), "extra");
    expect(whole.length).toBe(0);
    const { result, args } = await call;
    expect([result, args]).toEqual([3, [1, Int32Array.of(1, 2), 10, Int32Array.of(2, 20, 4)]]);
    expect(args[1].buffer).toBe(args[3].buffer);
  });

  test("a shared array stays, and one that cannot move is copied and left alone", async () => {
    const shared = new Uint8Array(new SharedArrayBuffer(2));
    expect((await paint.transfer(shared, 1)).args[0]).toBe(shared);
    expect([...shared]).toEqual([1, 1]);
    const [pooled, neighbour] = [Buffer.from("ab"), Buffer.from("cd")];
    const inMemory = new Uint8Array(new WebAssembly.Memory({ initial: 1 }).buffer, 8, 2);
    const views = await Promise.all(
      [pooled, inMemory].map(async (array) => (await paint.transfer(array, 120)).args[0]),
    );
    expect(views).toStrictEqual([Buffer.from("xx"), Uint8Array.of(120, 120)]);
    expect([`${pooled}${neighbour}`, ...inMemory]).toEqual(["abcd", 0, 0]);
  });

  test("a wrong argument moves nothing, and the error of a fault holds the arrays", async () => {
    const array = Int32Array.of(1, 2);
    await expect(copy.transfer(0, array, 0.5, array)).rejects.toThrow(TypeError);
    const error = await copy.transfer(2, array, 1, array).catch((thrown) => thrown);
    expect(error).toMatchObject({ name: "RangeError", args: [2, Int32Array.of(1, 2), 1, Int32Array.of(1, 2)] });
    expect(array.length).toBe(0);
  });
});

test("a prepared call follows each tier, and back from the interpreter", async () => {
  const array = new Uint8Array(100);
  const prepared = load(IMAGE).exports.paint.prepare(array);
  let value = 0;
  const check = () => {
    prepared(++value);
    expect(array).toEqual(new Uint8Array(100).fill(value));
  };
  await onEachTier(check);
  check();
});

test("optimised prepared calls keep their arrays alive, allocate nothing, and notice a loss", (context) => {
  // A buffer this large goes back to the system when freed, so that a stray access would be a signal.
  const script = `import { load } from "lanegen/loader";
    import { getHeapStatistics } from "node:v8";
    const { copy } = load(${saved(context, IMAGE)}).exports;
    const to = new Int32Array(10 << 20);
    const prepared = copy.prepare(new Int32Array(10 << 20).fill(3), to);
    const repeat = () => { for (let call = 0; call < 10000; call++) prepared(call, 2); };
    gc();
    const growths = Array.from({ length: 100 }, () => {
      const before = getHeapStatistics().used_heap_size;
      repeat();
      return getHeapStatistics().used_heap_size - before;
    });
    const stored = to[9999];
    structuredClone(to.buffer, { transfer: [to.buffer] });
    gc();
    try { repeat(); } catch (error) { console.log(JSON.stringify([stored, growths.sort((a, b) => a - b)[50] < 10000, error.name])); }`;
  const flags = ["--expose-gc", "--no-concurrent-recompilation", "--min-semi-space-size=16"];
  expect(runNode(script, { flags }).output).toEqual([6, true, "TypeError"]);
});
