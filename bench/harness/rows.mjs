// What suites report. A row is `{ figures, ratio, spread, note }`, all but `figures` optional; `figures` maps a column's
// heading to `{ value, unit }`, or to null for a peer that is absent. A verdict holds some rows to a target.
import { ratioOf, typical } from "./statistics.mjs";

export const OURS = "lanegen";

export const nanoseconds = (value) => ({ value, unit: "ns" });

export const megabytes = (bytes) => ({ value: bytes / 1e6, unit: "MB" });

export const timeFigures = (samples, summarize = typical) =>
  Object.fromEntries(Object.entries(samples).map(([name, times]) => [name, nanoseconds(summarize(times))]));

/** Our time over that of the fastest of `peers`. Those without samples are absent. */
export function rowAgainstFastest(samples, peers, summarize = typical) {
  const figures = {
    [OURS]: null,
    ...Object.fromEntries(peers.map((name) => [name, null])),
    ...timeFigures(samples, summarize),
  };
  const [fastest] = peers.filter((name) => samples[name]).sort((a, b) => figures[a].value - figures[b].value);
  return fastest ? { figures, ...ratioOf(samples[OURS], samples[fastest], summarize) } : { figures };
}

export const ratiosOf = (rows) => rows.flatMap(({ ratio }) => ratio ?? []);

export const largest = (values) => Math.max(...values);

function verdict(measure, values, summarize, target, isMet) {
  const value = values.length > 0 ? summarize(values) : null;
  return { measure, value, target, met: value === null ? null : isMet(value) };
}

export const atMost = (limit, measure, values, summarize = largest) =>
  verdict(measure, values, summarize, `at most ${limit}`, (value) => value <= limit);

export const atLeast = (limit, measure, values, summarize) =>
  verdict(measure, values, summarize, `at least ${limit}`, (value) => value >= limit);

/** The values in one column, from the rows that have it. */
export const columnOf = (rows, heading) => rows.flatMap(({ figures }) => figures?.[heading]?.value ?? []);
