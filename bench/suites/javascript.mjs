// The library against good plain JavaScript, with the cost of our call included.
import { checkAgreement } from "../harness/agreement.mjs";
import { randomData } from "../harness/data.mjs";
import { atLeast, OURS, ratiosOf, timeFigures } from "../harness/rows.mjs";
import { geomean, ratioOf } from "../harness/statistics.mjs";
import { calling, sampleTimes } from "../harness/timing.mjs";
import { CACHED_SIZES, KERNELS, TOLERANCE } from "../library/cases.mjs";
import * as bytes from "../library/javascript/bytes.mjs";
import * as floats from "../library/javascript/floats.mjs";

const PLAIN = "JavaScript";
const LOOPS = { ...floats, ...bytes };

/** 1, 2, 3, 4, 6, 8, 12 and so on, to 4096. */
const LADDER = [1, ...Array.from({ length: 23 }, (_, step) => (2 + (step % 2)) * 2 ** (step >> 1))];

/** Gives the samples of both at a length. */
async function racer({ kernel, inputs, isPrepared }) {
  const ours = (await import("lanegen/kernels"))[kernel];
  return (length, options) => {
    const args = inputs(randomData(), length);
    const ourCall = isPrepared ? calling(OURS, ours.prepare(...args), []) : calling(OURS, ours, args);
    const contenders = [ourCall, calling(PLAIN, LOOPS[kernel], args)];
    checkAgreement(contenders, args, TOLERANCE);
    return sampleTimes(contenders, options);
  };
}

const speedUp = (samples) => ratioOf(samples[PLAIN], samples[OURS]);

/** Goes down the ladder until JavaScript wins. Null if it wins from the top. */
function breakEven(race) {
  const loss = LADDER.findLastIndex((length) => speedUp(race(length, { quick: true })).ratio < 1);
  return LADDER[loss + 1] ?? null;
}

const atSize = (each, size) => ({
  name: `${each.name}/${size}`,
  async measure(options) {
    const samples = (await racer(each))(each.lengths[size], options);
    return { figures: timeFigures(samples), ...speedUp(samples), ...(each.family === "sparse" && { note: "scalar" }) };
  },
});

export const javascript = {
  title: "The library against plain JavaScript",
  ratio: "Speed-up",
  cases: KERNELS.flatMap((each) => CACHED_SIZES.map((size) => atSize(each, size))),
  verdicts(rows) {
    const vectorRows = rows.filter(({ note }) => note !== "scalar");
    return [atLeast(10, "Speed-up of vector kernels over JavaScript, geomean", ratiosOf(vectorRows), geomean)];
  },
};

const PREPARED_DOT = { ...KERNELS.find(({ name }) => name === "dot"), name: "dot/prepared", isPrepared: true };

export const breakEvenLengths = {
  title: "The length from which a kernel beats plain JavaScript",
  cases: [...KERNELS, PREPARED_DOT].map((each) => ({
    name: each.name,
    async measure() {
      const value = breakEven(await racer(each));
      return value ? { figures: { Elements: { value, unit: "count" } } } : { note: `not by ${LADDER.at(-1)}` };
    },
  })),
  verdicts: () => [],
};
