// Times contenders against each other. A contender is `{ name, run(times) }`, where `run` does the work that many
// times over and returns the last result.
//
// Each contender gets the number of repeats that fills a short sample. Every round then takes one sample from each,
// starting with a different one, so that a slow spell of the machine falls on all alike.

const EFFORT = {
  full: { sampleNanoseconds: 1e6, rounds: 101, leastRounds: 9, budgetNanoseconds: 1e9 },
  quick: { sampleNanoseconds: 3e5, rounds: 25, leastRounds: 3, budgetNanoseconds: 1e8 },
};

/** V8 optimises on another thread, which a busy machine may keep waiting. */
const JAVASCRIPT_WARM_UP_NANOSECONDS = 4e7;

const now = () => Number(process.hrtime.bigint());

export function timeOf(work) {
  const start = process.hrtime.bigint();
  work();
  return Number(process.hrtime.bigint() - start);
}

function repeatsToFill(run, nanoseconds) {
  for (let times = 1; ; times *= 4) {
    const elapsed = Math.min(...[0, 1].map(() => timeOf(() => run(times))));
    if (elapsed >= nanoseconds / 4) return Math.ceil((times * nanoseconds) / elapsed);
  }
}

/** Returns the number of repeats for a sample, once the contender is up to speed. */
function warmUp({ run, warmUpNanoseconds = 0 }, { sampleNanoseconds }) {
  const deadline = now() + warmUpNanoseconds;
  let times;
  do times = repeatsToFill(run, sampleNanoseconds);
  while (now() < deadline);
  return times;
}

/** The items, starting one further on in each round. */
export const inTurn = (items, round) => items.map((_, index) => items[(index + round) % items.length]);

/** The nanoseconds per repeat in each round, by the contender's name. */
export function sampleTimes(contenders, { quick, leastRounds = 0 }) {
  const effort = EFFORT[quick ? "quick" : "full"];
  const entries = contenders.map((contender) => ({ ...contender, times: warmUp(contender, effort), samples: [] }));
  const deadline = now() + effort.budgetNanoseconds;
  const fewest = Math.max(leastRounds, effort.leastRounds);
  for (let round = 0; round < fewest || (round < effort.rounds && now() < deadline); round++) {
    for (const entry of inTurn(entries, round)) {
      const each = timeOf(() => entry.run(entry.times)) / entry.times;
      entry.samples.push(each);
      // If the first estimate was disturbed, samples would stay so short that they timed the clock.
      entry.times = Math.max(entry.times, Math.floor(effort.sampleNanoseconds / each));
    }
  }
  return Object.fromEntries(entries.map(({ name, samples }) => [name, samples]));
}

/** Keeps each loop's text unique, or V8 would share one call site between contenders. */
let serialNumber = 0;

/** A contender that calls a function from JavaScript, in a loop of its own, as a user's hot loop would. */
export function calling(name, work, args) {
  const list = args.map((_, position) => `a${position}`).join(", ");
  // A result that started as `undefined` would make V8 box each float.
  const body = `let result = 0; // ${serialNumber++}
    for (let i = 0; i < times; i++) result = work(${list});
    return result;`;
  const loop = new Function("times", "work", list, body);
  return { name, run: (times) => loop(times, work, ...args), warmUpNanoseconds: JAVASCRIPT_WARM_UP_NANOSECONDS };
}
