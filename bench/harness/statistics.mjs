export function quantile(values, fraction) {
  const sorted = values.toSorted((one, other) => one - other);
  const position = (sorted.length - 1) * fraction;
  const below = Math.floor(position);
  return sorted[below] + (sorted[Math.ceil(position)] - sorted[below]) * (position - below);
}

export const median = (values) => quantile(values, 0.5);

export const geomean = (values) => Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);

/** The figure that stands for a set of samples. Interference only ever adds to a time, so it is a low quantile. */
export const typical = (samples) => quantile(samples, 0.1);

export const least = (samples) => Math.min(...samples);

/** The ratio of two contenders' typical samples, and the quartiles of their ratios round by round. */
export function ratioOf(numerators, denominators, summarize = typical) {
  const paired = numerators.map((sample, round) => sample / denominators[round]);
  return {
    ratio: summarize(numerators) / summarize(denominators),
    spread: [quantile(paired, 0.25), quantile(paired, 0.75)],
  };
}
