// Seeded arguments for each Math function.

const SEED = 0x9e3779b97f4a7c15n;
let state = SEED;

function random() {
  state = BigInt.asUintN(64, state * 6364136223846793005n + 1442695040888963407n);
  return Number(state >> 11n) / 2 ** 53;
}

const between = (low, high) => () => low + (high - low) * random();
const magnitudes = (low, high) => () => (1 + random()) * 2 ** Math.floor(between(low, high)());
const signed = (draw) => () => (random() < 0.5 ? -draw() : draw());
const around = (centre) => () => centre + signed(magnitudes(-53, -2))();
const whole = (draw) => () => Math.round(draw());
const anyPositive = magnitudes(-1074, 1024);
const anyNumber = signed(anyPositive);
const small = signed(magnitudes(-60, 0));

const unary = (...draws) => draws.map((draw) => () => [draw()]);
const pair = (first, second) => () => [first(), second()];

/** Two numbers of any size, within a factor of 2^spread of each other. */
const alike = (spread) => () => {
  const x = anyNumber();
  return [x, x * signed(magnitudes(-spread, spread))()];
};

/** A base, and an exponent that takes the power anywhere between underflow and overflow. */
const fullRangePower = (base) => () => {
  const x = base();
  return [x, between(-746, 710)() / Math.log(x)];
};

const exponents = unary(between(-1, 1), between(-40, 40), between(-746, 710), small);
const logarithms = unary(between(0, 4), between(0.98, 1.02), around(1), anyPositive);
const angles = unary(
  between(-7, 7),
  between(-2e5, 2e5),
  small,
  anyNumber,
  () => whole(magnitudes(0, 24))() * (Math.PI / 2),
  signed(magnitudes(16, 80)),
);
const sines = unary(
  between(-1, 1),
  between(0.45, 0.55),
  small,
  signed(() => 1 - magnitudes(-53, -2)()),
);
const hyperbolic = unary(between(-2, 2), between(-25, 25), between(-711, 711), small);
const points = [pair(between(-4, 4), between(-4, 4)), pair(anyNumber, anyNumber), alike(6), alike(70)];

export const DRAWS = {
  exp: exponents,
  expm1: [...exponents, ...unary(between(-0.2, 0.2))],
  log: logarithms,
  log2: logarithms,
  log10: logarithms,
  log1p: unary(between(-1, 3), between(-0.02, 0.02), small, anyPositive),
  pow: [
    pair(between(0, 10), between(-10, 10)),
    pair(between(-10, 10), whole(between(-300, 300))),
    ...[anyPositive, between(0.98, 1.02), around(1)].map(fullRangePower),
  ],
  sin: angles,
  cos: angles,
  tan: angles,
  asin: sines,
  acos: sines,
  atan: unary(between(-2, 2), between(0, 0.15), signed(magnitudes(-70, 70)), anyNumber),
  atan2: points,
  sinh: hyperbolic,
  cosh: hyperbolic,
  tanh: hyperbolic,
  asinh: unary(between(-2, 2), signed(magnitudes(-40, 40)), anyNumber),
  acosh: unary(between(1, 3), () => 1 + magnitudes(-53, 40)(), magnitudes(0, 1024)),
  atanh: sines,
  cbrt: unary(between(-10, 10), anyNumber),
  hypot: points,
  remainder: [...points, pair(whole(between(-1e9, 1e9)), whole(between(1, 100)))],
};

export function samplesOf(name, count) {
  // Test files share a process, so the samples must not depend on what ran before.
  state = SEED;
  const draws = DRAWS[name];
  return Array.from({ length: count }, (_, index) => draws[index % draws.length]());
}
