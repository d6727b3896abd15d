import { runInNewContext } from "node:vm";
import fc from "fast-check";
import { allocate, load } from "lanegen/loader";
import { describe, expect, test } from "vitest";
import { runNode } from "../support/run-node.js";
import { imageOf, MODES, saved, thrownBy } from "./support.js";

const IMAGE = imageOf(`import { Sse, type f32, type i32, type i64, type int, type u32 } from "lanegen/intrinsics";
export function fill(a: Int32Array, from: int, to: int, value: i32): void {
  for (let i = from; i < to; i++) a[i] = value;
}
export function total(a: Int32Array): i64 {
  let sum: i64 = 0n;
  for (const value of a) sum += value;
  return sum;
}
export function stir(a: Uint8Array, b: Int32Array, c: Uint16Array): i32 {
  let state: i32 = 1;
  for (let i = 0; i < 12; i++) {
    if (i < a.length) { state = state * 31 + a[i]; a[i] = state; }
    if (i < b.length) { state = state * 31 + b[i]; b[i] = state; }
    if (i < c.length) { state = state * 31 + c[i]; c[i] = state; }
  }
  return state;
}
export function aligned(a: Float32Array): f32 { return Sse.loadAlignedVector128(a, 0).sum(); }
export function churn(a: Uint32Array, rounds: int): u32 {
  let state: u32 = 1;
  for (let round = 0; round < rounds; round++) {
    for (let i = 0; i < a.length; i++) { state = state * 1664525 + a[i] + 1; a[i] = state; }
  }
  return state;
}
export function scan(a: Uint32Array, rounds: int): u32 {
  let state: u32 = 1;
  for (let round = 0; round < rounds; round++) for (const value of a) state = state * 1664525 + value;
  return state;
}
/** Says that it has started, and spins until it is told to stop. The call makes it read the flag afresh. */
export function handshake(flags: Int32Array): void {
  flags[0] = 1;
  while (!isSet(flags)) {}
}
/** @noinline */
function isSet(flags: Int32Array): boolean { flags[2]++; return flags[1] !== 0; }`);

const rejection = (promise) => promise.then(String, (error) => `${error.name}: ${error.message}`);
const transfer = ({ buffer }) => structuredClone(buffer, { transfer: [buffer] });

describe.each(MODES)("in mode %s", (mode) => {
  const { fill, total, stir } = load(IMAGE, { mode }).exports;

  test("results land in the caller's arrays, of any realm, when the promise settles", async () => {
    for (const array of [new Int32Array(3), runInNewContext("new Int32Array(3)")]) {
      const call = fill.async(array, 1, 3, 7);
      expect([...array]).toEqual([0, 0, 0]);
      expect([await call, ...array, await total.async(array)]).toEqual([undefined, 0, 7, 7, 14n]);
    }
    expect(await total.async(new Int32Array(0))).toBe(0n);
  });

  test("arguments overlap as they do in a plain call", async () => {
    const range = fc.tuple(fc.nat(12), fc.nat(12));
    const property = fc.asyncProperty(range, range, range, fc.boolean(), async (a, b, c, shared) => {
      const outcomes = [stir, stir.async].map(async (call) => {
        const buffer = new (shared ? SharedArrayBuffer : ArrayBuffer)(96);
        const views = [new Uint8Array(buffer, ...a), new Int32Array(buffer, 4 * b[0], b[1])];
        return [await call(...views, new Uint16Array(buffer, 2 * c[0], c[1])), ...new Uint8Array(buffer)];
      });
      expect(await outcomes[1]).toEqual(await outcomes[0]);
    });
    await fc.assert(property, { seed: 1 });
  });

  test("calls that share an array keep each other's stores, and the caller's", async () => {
    const array = new Int32Array(10_000);
    const calls = [fill.async(array, 0, 4999, 1), fill.async(array, 5000, 10_000, 2), total.async(array)];
    array[0] = -1;
    array[4999] = 3;
    expect((await Promise.all(calls))[2]).toBe(0n);
    expect(array).toEqual(new Int32Array(10_000).fill(1).fill(3, 4999).fill(2, 5000));
  });

  test("faults and wrong arguments reject with the errors of a plain call, after the same stores", async () => {
    const [plain, later] = [new Int32Array(2), new Int32Array(2)];
    expect(await rejection(fill.async(later, 0, 3, 5))).toBe(thrownBy(() => fill(plain, 0, 3, 5)));
    expect([...later]).toEqual([5, 5]);
    transfer(plain);
    for (const args of [[], [[1], 0, 0, 0], [later, 0.5, 1, 1], [plain, 0, 0, 0]]) {
      expect(await rejection(fill.async(...args))).toBe(thrownBy(() => fill(...args)));
    }
  });

  test("losing a buffer meanwhile is an error only if results are lost with it", async () => {
    const moved = new Int32Array(100).fill(1);
    const shrunk = new Int32Array(new ArrayBuffer(16, { maxByteLength: 16 }));
    const calls = [
      total.async(moved),
      fill.async(moved, 0, 1, 2),
      fill.async(shrunk, 0, 1, 3),
      fill.async(shrunk, 1, 4, 4),
    ];
    transfer(moved);
    shrunk.buffer.resize(8);
    const lost =
      "TypeError: fill: argument 1 (a) cannot take its results: its buffer was detached, or shrank, during the call";
    expect(await Promise.all(calls.map(rejection))).toEqual(["100", lost, "undefined", lost]);
    expect([...shrunk]).toEqual([3, 4]);
  });

  test("any number of calls may wait, and dispose() lets them finish", async () => {
    const image = load(IMAGE, { mode });
    const calls = Array.from({ length: 600 }, (_, index) => image.exports.total.async(Int32Array.of(index, 1)));
    image.dispose();
    await expect(image.exports.total.async(new Int32Array(1))).rejects.toThrow(/has been disposed of/);
    expect(await Promise.all(calls)).toEqual(calls.map((_, index) => BigInt(index + 1)));
  });
});

test("a copy is aligned as its original is", async () => {
  const { aligned } = load(IMAGE).exports;
  const array = allocate(Float32Array, 24).fill(1);
  for (let start = 0; start < 20; start++) {
    expect(await rejection(aligned.async(array.subarray(start)))).toMatch(start % 4 === 0 ? /^4$/ : /not aligned/);
  }
});

test("the kernel runs beside the main thread, on the shared buffer itself", async () => {
  const { handshake, total } = load(IMAGE).exports;
  const flags = new Int32Array(new SharedArrayBuffer(12));
  const call = handshake.async(flags);
  await expect.poll(() => Atomics.load(flags, 0), { timeout: 300_000 }).toBe(1);
  expect(total(Int32Array.of(1, 2))).toBe(3n);
  Atomics.store(flags, 1, 1);
  await call;
});

test("running calls survive the loss of their buffers and their image", (context) => {
  // Buffers this large go back to the system when freed, so that a stray access would be a signal.
  const script = `import { load } from "lanegen/loader";
    const path = ${saved(context, IMAGE)};
    const bytes = 40 << 20;
    const start = (buffer, after) => {
      const image = load(path);
      const call = image.exports.scan.async(new Uint32Array(buffer), 5);
      after(buffer, image);
      return call;
    };
    const calls = [
      start(new ArrayBuffer(bytes), (buffer) => structuredClone(buffer, { transfer: [buffer] })),
      start(new ArrayBuffer(bytes, { maxByteLength: bytes }), (buffer) => buffer.resize(0)),
      start(new SharedArrayBuffer(bytes), (_, image) => image.dispose()),
      start(new SharedArrayBuffer(bytes), () => {}),
    ];
    for (let round = 0; round < 3; round++) await new Promise((resume) => setTimeout(resume, 1, gc()));
    console.log(JSON.stringify([...(await Promise.all(calls)), load(path).exports.scan(new Uint32Array(bytes / 4), 5)]));`;
  const { output } = runNode(script, { flags: ["--expose-gc"] });
  expect(output).toEqual(Array(5).fill(output[4]));
});

test("a worker may be stopped, and the process may exit, in the middle of a call", (context) => {
  const begin = `import("lanegen/loader").then(({ load }) => {
    const { churn } = load(${saved(context, IMAGE)}).exports;
    churn(new Uint32Array(1), 1);
    churn.async(new Uint32Array(1 << 16), 1000);
  })`;
  const script = `import { once } from "node:events";
    import { Worker } from "node:worker_threads";
    const begin = ${JSON.stringify(begin)};
    const stopped = new Worker(begin + '.then(() => process.getBuiltinModule("worker_threads").parentPort.postMessage(0))', { eval: true });
    await once(stopped, "message");
    await stopped.terminate();
    const [code] = await once(new Worker(begin + ".then(() => process.exit(5))", { eval: true }), "exit");
    console.log(code);
    await ${begin};
    process.exit();`;
  expect(runNode(script).output).toBe(5);
});
