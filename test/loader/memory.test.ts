import { expect, test } from "vitest";
import { runNode } from "../support/run-node.js";
import { imageOf, needsLinux, saved } from "./support.js";

const IMAGE = imageOf(`import type { f32, int } from "lanegen/intrinsics";
const WEIGHTS = new Float32Array([1, 2, 3]);
export function scale(from: Float32Array, to: Float32Array, at: int, by: f32): void { to[at] = from[at] * WEIGHTS[at] * by; }`);

const MEGABYTE = 2 ** 20;
const JIT_CYCLES = process.env.LANEGEN_EXHAUSTIVE ? 10_000 : 500;

/** How much memory some work adds to what a tenth of that work has left. `step(index)` may return a promise. */
function growthOver(context, count, step, moreFlags = []) {
  needsLinux(context);
  const script = `import { load } from "lanegen/loader";
    import { readFileSync } from "node:fs";
    import { setImmediate } from "node:timers/promises";
    const path = ${saved(context, IMAGE)};
    const [from, to] = [new Float32Array(3), new Float32Array(3)];
    const { scale } = load(path).exports;
    const step = ${step};
    const measureAfter = async (tenths) => {
      for (let index = 1; index <= tenths * ${count / 10}; index++) {
        const pending = step(index);
        if (pending || index % 100 === 0) await (pending ?? setImmediate());
        // Resident memory keeps the peak of uncollected garbage, so each tenth gets the same chance to pile it up.
        if (index % ${count / 10} === 0) await setImmediate(gc());
      }
      for (let round = 0; round < 3; round++) await setImmediate(gc());
      const { heapUsed, arrayBuffers, rss } = process.memoryUsage();
      return [heapUsed + arrayBuffers, rss, readFileSync("/proc/self/maps", "utf8").split("\\n").length];
    };
    const before = await measureAfter(1);
    console.log(JSON.stringify((await measureAfter(10)).map((value, index) => value - before[index])));`;
  const flags = ["--expose-gc", "--max-semi-space-size=1", ...moreFlags];
  // Later releases keep generated code in V8's own cache until it has aged, however often a collection is forced.
  // Their second optimiser also takes memory of its own while it warms up.
  if (Number.parseInt(process.versions.node, 10) > 20) flags.push("--no-compilation-cache", "--no-maglev");
  const [heap, resident, mappings] = runNode(script, { flags }).output;
  return { heap, resident, mappings };
}

test.for([
  ["a million calls", 1e6, "() => scale(from, to, 1, 0.5)"],
  ["20,000 faults", 20_000, "() => { try { scale(from, to, 3, 1); } catch {} }"],
  ["3,000 asynchronous calls", 3000, "(index) => scale.async(from, to, index % 4, 1).catch(() => {})"],
  ["10,000 loads and drops", 10_000, "() => load(path).exports.scale(from, to, 1, 1)"],
  // V8 would still be optimising the compiler, and its code counts as heap.
  ["JIT loads and drops", JIT_CYCLES, '() => load(path, { mode: "jit" }).exports.scale(from, to, 1, 1)', ["--no-opt"]],
  [
    "1,000 disposals during a call",
    1000,
    "() => { const image = load(path); const call = image.exports.scale.async(from, to, 1, 1); image.dispose(); return call; }",
  ],
])("%s leave memory flat", ([, count, step, flags], context) => {
  const { heap, resident, mappings } = growthOver(context, count, step, flags);
  expect(heap).toBeLessThan(MEGABYTE);
  // One page kept by each load would be 40 MB.
  expect(resident).toBeLessThan(20 * MEGABYTE);
  expect(mappings).toBeLessThan(100);
});

test("dispose() unmaps at once, or after the last asynchronous call", (context) => {
  needsLinux(context);
  const script = `import { load } from "lanegen/loader";
    import { readFileSync } from "node:fs";
    const codeMappings = () => readFileSync("/proc/self/maps", "utf8").match(/r-xp \\w+ 00:00 0 *$/gm)?.length ?? 0;
    const before = codeMappings();
    const isMapped = () => codeMappings() > before;
    const seen = [];
    for (const way of [(scale) => scale, (scale) => scale.async]) {
      const image = load(${saved(context, IMAGE)});
      const call = way(image.exports.scale)(new Float32Array(3), new Float32Array(3), 1, 1);
      seen.push(isMapped());
      image.dispose();
      seen.push(isMapped());
      await call;
      seen.push(isMapped());
    }
    console.log(JSON.stringify(seen));`;
  expect(runNode(script, { flags: ["--jitless"] }).output).toEqual([true, false, false, true, true, false]);
});

test("an optimised call allocates nothing", (context) => {
  const script = `import { load } from "lanegen/loader";
    import { getHeapStatistics } from "node:v8";
    const { scale } = load(${saved(context, IMAGE)}).exports;
    const [from, to] = [new Float32Array(3), new Float32Array(3)];
    const repeat = () => { for (let call = 0; call < 10000; call++) scale(from, to, 1, 0.5); };
    const growths = Array.from({ length: 100 }, () => {
      const before = getHeapStatistics().used_heap_size;
      repeat();
      return getHeapStatistics().used_heap_size - before;
    });
    console.log(growths.sort((a, b) => a - b)[50]);`;
  // Less than a byte per call, since the measurement itself allocates.
  expect(runNode(script, { flags: ["--no-concurrent-recompilation", "--min-semi-space-size=16"] }).output).toBeLessThan(
    10_000,
  );
});
