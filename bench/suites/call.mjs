// A call with two arrays, through the wrapper that a build writes, against a bare koffi call of a C function.
// And `transfer` against `async`.
import { setImmediate } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { getHeapStatistics } from "node:v8";
import { build } from "lanegen";
import { checkAgreement } from "../harness/agreement.mjs";
import { installedCompilers, loadC } from "../harness/c-compilers.mjs";
import { randomData } from "../harness/data.mjs";
import { outputPath, projectPath } from "../harness/paths.mjs";
import { imageOf } from "../harness/repeaters.mjs";
import { atMost, columnOf, OURS, ratiosOf, rowAgainstFastest, timeFigures } from "../harness/rows.mjs";
import { least, median } from "../harness/statistics.mjs";
import { calling, sampleTimes, timeOf } from "../harness/timing.mjs";

const BARE = "koffi";
const CALLS_PER_SAMPLE = 10_000;
const TRANSFERRED_BYTES = 64 * 2 ** 20;

/** How fast the heap grows, in whole bytes. The median passes over the samples in which it was collected. */
function allocationPerCall({ run }) {
  const samples = Array.from({ length: 21 }, () => {
    const before = getHeapStatistics().used_heap_size;
    run(CALLS_PER_SAMPLE);
    return getHeapStatistics().used_heap_size - before;
  });
  return { value: Math.round(median(samples.filter((growth) => growth >= 0)) / CALLS_PER_SAMPLE), unit: "count" };
}

async function kernel() {
  const out = outputPath("call.r2r");
  imageOf(build({ inputs: [projectPath("bench/overheads/call.simd.ts")], out }));
  return (await import(pathToFileURL(`${out}.js`))).lastProduct;
}

async function measureCall(isPrepared, options) {
  const lastProduct = await kernel();
  const random = randomData();
  const args = [random.floats(16), random.floats(16)];
  const contenders = [isPrepared ? calling(OURS, lastProduct.prepare(...args), []) : calling(OURS, lastProduct, args)];
  for (const compiler of installedCompilers().slice(0, 1)) {
    const library = loadC(compiler, projectPath("bench/overheads/call.c"), { prototypes: "", driver: "" });
    const bare = library.func("float lastProduct(const float *, const float *, size_t)");
    contenders.push(calling(BARE, bare, [...args, args[0].length]));
  }
  checkAgreement(contenders, args);
  const row = rowAgainstFastest(sampleTimes(contenders, options), [BARE], least);
  for (const each of contenders) row.figures[`Bytes allocated by ${each.name}`] = allocationPerCall(each);
  return row;
}

/**
 * The time that the calling thread is busy, which is all but what it spends waiting in the event loop. It includes the
 * collections that V8 starts for a large buffer that is new to it, as a moved one is.
 */
async function measureTransfer({ quick }) {
  const lastProduct = await kernel();
  let values = new Float32Array(TRANSFERRED_BYTES / 4).fill(2);
  const ways = {
    async [OURS]() {
      const { result, args } = await lastProduct.transfer(values, values);
      [values] = args;
      return result;
    },
    async: () => lastProduct.async(values, values),
  };
  const samples = { [OURS]: [], async: [] };
  const untilReturn = { [OURS]: [], async: [] };
  for (let round = 0; round < (quick ? 5 : 21); round++) {
    for (const [name, run] of Object.entries(ways)) {
      await setImmediate();
      const before = performance.eventLoopUtilization();
      let result;
      untilReturn[name].push(timeOf(() => (result = run())));
      if ((await result) !== 4) throw new Error(`${name} gives a wrong product`);
      samples[name].push(1e6 * performance.eventLoopUtilization(before).active);
    }
  }
  const row = rowAgainstFastest(samples, ["async"], least);
  for (const [name, figure] of Object.entries(timeFigures(untilReturn, least)))
    row.figures[`${name}, until it returns`] = figure;
  return row;
}

export const call = {
  title: "The cost of a call, by the least times",
  ratio: "Time over the peer",
  cases: [
    { name: "twoArrays", measure: (options) => measureCall(false, options) },
    { name: "prepared", measure: (options) => measureCall(true, options) },
    { name: "transfer", measure: measureTransfer },
  ],
  verdicts(rows) {
    const ratioOf = (wanted) => ratiosOf(rows.filter(({ name }) => name === wanted));
    const percent = ratioOf("transfer").map((ratio) => 100 * ratio);
    return [
      atMost(0.65, "A call with two arrays: time over bare koffi", ratioOf("twoArrays")),
      atMost(0.25, "A prepared call: time over bare koffi", ratioOf("prepared")),
      atMost(0, "Either call: bytes allocated", columnOf(rows, `Bytes allocated by ${OURS}`)),
      atMost(1, "`transfer` with 64 MiB: the calling thread's time, in % of that of `async`", percent),
    ];
  },
};
